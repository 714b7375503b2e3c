//! A thin safe layer over Vulkan 1.3. It knows no physics.
//!
//! Three choices keep it small. Every pipeline shares one layout of push descriptors, so there are no
//! descriptor pools. Our images stay in the general layout, so one global barrier opens each pass. And
//! children keep their parents alive, as a recording keeps all it touches, so drop order is always right.

mod buffer;
mod context;
mod debug;
mod frames;
mod image;
mod pipeline;
mod recorder;

pub use ash::vk::Format;
pub use buffer::{Buffer, Memory, Slice};
pub use context::{Gpu, Loader, Provider};
pub use debug::{validation_messages, validation_wanted};
pub use frames::{Frames, Handoff, PassTimes};
pub use image::{Image, Shape};
pub use pipeline::{Binding, Blend, Depth, Pipeline, Pipelines, Raster, Shader};
pub use recorder::{Canvas, Groups, Recorder, Rect, Start};
