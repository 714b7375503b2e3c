//! What a frame shows that its settings and its pose do not tell.

use glam::DVec3;

use crate::objects::{Figure, Movers};

/// They serve for one frame. The default has no beacons or figures, and objects that set out at time 0.
#[derive(Clone, Default)]
pub struct Props {
    pub movers: Option<Movers>,
    pub figures: Vec<Figure>,
    /// Where the head is among the figures.
    pub head: DVec3,
    /// Where the eyes of the frame's first views are. The other views are seen from the head.
    pub eyes: Vec<DVec3>,
    /// The direction in the cabin along which the wearer looks, if the headset tracks that.
    pub gaze: Option<DVec3>,
    /// How many times the central pixel's angle a coarse pixel of a foveated view spans. None is the best
    /// quality, at which the rim is at its finest and bright gas is not coarse at all.
    pub rim_coarseness: Option<f64>,
    /// Leaves out the image of each mesh whose light goes round the far side of the hole. That halves their rays.
    pub omits_second_mesh_images: bool,
}
