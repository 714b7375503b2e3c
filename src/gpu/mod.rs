//! A thin safe layer over Vulkan 1.3. It knows no physics.
//!
//! Three choices keep it small:
//!
//! - Resources are pushed under the shaders' own names, so there are no descriptor pools and no written layouts.
//! - Our images stay in the general layout, so one global barrier is enough at the start of each pass.
//! - Each object holds an `Arc` of the device, and each frame holds all the objects that it uses, so they
//!   can be dropped in any order.
//!
//! To use it, open a [`Gpu`], make [`Frames`], and record passes with the [`Recorder`] that
//! [`Frames::submit`] provides.

mod binding;
mod buffer;
mod context;
mod debug;
mod description;
mod driver_cache;
mod frame_slot;
mod frames;
mod image;
mod instance;
mod pipeline;
mod pipeline_recipe;
mod pipelines;
mod provider;
mod quads;
mod recorder;
mod rect;
mod requirements;
mod samplers;

pub use ash::vk::Format;
pub use binding::{Binding, Resource, bind};
pub use buffer::{Buffer, Memory, Slice};
pub use context::Gpu;
pub use debug::validation_wanted;
pub use frame_slot::PassTimes;
pub use frames::{FRAMES_IN_FLIGHT, Frames, Handoff};
pub use image::{Image, Shape, takes_linear_light};
pub use pipeline::Pipeline;
pub use pipeline_recipe::{Blend, Depth, PipelineRecipe, Raster};
pub use pipelines::Pipelines;
pub use provider::{Loader, Provider};
pub use recorder::{Canvas, Groups, Recorder, Vertices};
pub use rect::Rect;
pub use samplers::Sampling;
#[cfg(test)]
pub use {debug::validation_messages, pipelines::MOST_SPARE_PIPELINES};

pub use crate::spirv::Shader;
