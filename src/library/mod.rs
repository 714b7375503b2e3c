//! What the crate offers to other programs. It takes and gives plain numbers.

mod catalog;
mod rays;
mod still;

pub use catalog::read_catalog;
pub use rays::{DiscCrossing, SkySource, TracedRay, Viewpoint, trace_rays};
pub(crate) use rays::{in_range, unit_gaze};
pub use still::Still;
