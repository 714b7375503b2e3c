//! The aberration and the Doppler shift of a moving observer.
//!
//! Four-vectors in a frame are `DVec4`s of (r, θ, φ, t) components.

use glam::{DMat4, DVec3, Vec4Swizzles};

/// A unit direction of gaze in a place's reference frame, as (r, θ, φ) components.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look(pub DVec3);

/// An observer's rest frame at one place.
#[derive(Clone, Copy, Debug)]
pub struct Observer {
    /// The Lorentz transformation. Its last column is the observer's four-velocity.
    pub reference_from_rest: DMat4,
}

impl Observer {
    /// Where a gaze in the rest frame points in the reference frame, and the frequency that the observer
    /// sees of light that has frequency 1 there.
    pub fn look(&self, gaze: DVec3) -> (Look, f64) {
        let photon = self.reference_from_rest * (-gaze.normalize()).extend(1.0);
        (Look(-photon.xyz().normalize()), 1.0 / photon.w)
    }

    /// The inverse of [`Self::look`].
    pub fn gaze(&self, look: Look) -> DVec3 {
        -(self.reference_from_rest.inverse() * (-look.0).extend(1.0)).xyz().normalize()
    }
}

/// The pure boost to proper velocity `u`.
pub fn boost(u: DVec3) -> DMat4 {
    let gamma = u.length().hypot(1.0);
    let [x, y, z] = DVec3::AXES.map(|axis| (axis + u * (u.dot(axis) / (1.0 + gamma))).extend(u.dot(axis)));
    DMat4::from_cols(x, y, z, u.extend(gamma))
}
