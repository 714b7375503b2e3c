//! Where objects stand, and how they move.

use glam::{DMat3, DQuat, DVec3};

use crate::settings::Object;

/// A sprite with no colour of its own is a warm white.
const SPRITE_COLOUR: DVec3 = DVec3::new(1.0, 0.85, 0.6);

/// One object's place at time 0, in Boyer-Lindquist's r, θ and φ read as if space were flat.
#[derive(Clone, Copy, Debug)]
pub struct Body {
    pub position: DVec3,
    pub orientation: DQuat,
    /// A radius.
    pub size: f64,
    /// A sprite's light, or a tint on a mesh.
    pub colour: DVec3,
    pub orbits: bool,
    /// Whether it is a mesh. The nth such body has the vertices whose `body` is n.
    pub solid: bool,
}

impl Body {
    pub(super) fn of(object: &Object) -> Self {
        let solid = object.mesh.is_some();
        Self {
            position: object.position.into(),
            // Mesh files have +y up and face +z: here that is up the spin axis, and toward azimuth 0.
            orientation: DQuat::from_mat3(&DMat3::from_cols(DVec3::Y, DVec3::Z, DVec3::X)),
            size: object.size,
            colour: object.colour.map_or(if solid { DVec3::ONE } else { SPRITE_COLOUR }, DVec3::from),
            orbits: object.orbit,
            solid,
        }
    }

    /// Ω, the angular velocity about the hole. An orbit is the prograde circle that is highest or lowest at
    /// `position`.
    pub fn spin(&self) -> DVec3 {
        let axis = DVec3::Z.reject_from(self.position).normalize_or(DVec3::NEG_X);
        if self.orbits { axis * self.position.length().powf(-1.5) } else { DVec3::ZERO }
    }

    /// The turn about the hole that the body has made by this Schwarzschild time. It keeps one face inward.
    pub fn turn(&self, time: f64) -> DQuat {
        DQuat::from_scaled_axis(self.spin() * time)
    }
}
