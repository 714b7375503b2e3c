//! A camera rig for a screen or a file: one view or a stereo pair, and where each goes in the picture.

use std::f64::consts::FRAC_PI_2;

use glam::{DQuat, DVec3, EulerRot, UVec2};

use crate::gpu::Rect;
use crate::render::{Optics, Tint, View};
use crate::settings::{Camera, Layout, Projection};

/// Beside a headset, the audience's view gets this share of the two eyes' pixels. More would sharpen the
/// screen at the wearer's expense.
pub(super) const MIRROR_SHARE: f64 = 0.2;

/// One camera or a stereo pair, with its projection and size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rig {
    pub projection: Projection,
    pub layout: Layout,
    /// The size of one eye's view.
    pub size: UVec2,
    /// A pinhole's horizontal field, in radians.
    pub field: f64,
    /// How far above a dome's front edge straight ahead lies, in radians.
    pub tilt: f64,
}

impl Rig {
    /// The usual lean of a planetarium's dome, in degrees.
    pub const USUAL_TILT: f64 = 30.0;

    /// One pinhole with the settings' field.
    pub fn pinhole(camera: &Camera, size: UVec2) -> Self {
        let (field, tilt) = (camera.fov_deg.to_radians(), Self::USUAL_TILT.to_radians());
        Self { projection: Projection::Pinhole, layout: Layout::Mono, size, field, tilt }
    }

    /// The turn of the head that the settings ask for.
    pub fn aim(camera: &Camera) -> DQuat {
        let [yaw, pitch, roll] = [camera.yaw_deg, camera.pitch_deg, camera.roll_deg].map(f64::to_radians);
        DQuat::from_euler(EulerRot::YXZ, yaw, pitch, roll)
    }

    /// The views of a head with this orientation, left eye first.
    pub fn views(&self, head: DQuat, eye_distance: f64) -> Vec<View> {
        let (optics, orientation) = match self.projection {
            Projection::Pinhole => (Optics::pinhole(self.field, self.size), head),
            Projection::Equirect => (Optics::Equirect, head),
            // A dome master looks at the zenith, with the front at the bottom.
            Projection::Fisheye => (Optics::Fisheye, head * DQuat::from_rotation_x(FRAC_PI_2 - self.tilt)),
        };
        let sides: &[f64] = if self.layout == Layout::Mono { &[0.0] } else { &[-0.5, 0.5] };
        sides
            .iter()
            .map(|side| View::new(optics, self.size, orientation, head * DVec3::X * (side * eye_distance)))
            .collect()
    }

    /// How many views wide and high the picture is.
    pub fn arrangement(layout: Layout) -> UVec2 {
        match layout {
            Layout::Mono | Layout::Anaglyph => UVec2::ONE,
            Layout::SideBySide => UVec2::new(2, 1),
            Layout::TopBottom => UVec2::new(1, 2),
        }
    }

    /// The rig whose dome master is warped into this one's picture. A mesh spreads the master's middle over the picture,
    /// so the master is as wide as the picture.
    pub fn dome_master(&self) -> Self {
        Self { projection: Projection::Fisheye, size: UVec2::splat(self.size.max_element()), ..*self }
    }

    /// Where in `picture` each view is drawn, and in which channels.
    pub fn panels(&self, picture: Rect) -> Vec<(Rect, Tint)> {
        let size = picture.size / Self::arrangement(self.layout);
        let first = Rect { size, ..picture };
        match self.layout {
            Layout::Mono => vec![(first, Tint::Full)],
            Layout::Anaglyph => vec![(first, Tint::Red), (first, Tint::Cyan)],
            _ => vec![
                (first, Tint::Full),
                (Rect { corner: picture.corner + picture.size - size, size }, Tint::Full),
            ],
        }
    }
}
