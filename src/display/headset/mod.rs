//! A headset, through OpenXR.
//!
//! [`Seeker::connect`] finds it, the runtime makes the Vulkan device, and [`Headset::new`] opens a session
//! on that device. After a loss all three are made anew.

mod controls;
mod frame;
mod lifecycle;
mod mask;
mod quiet;
mod runtime;
mod session;
mod swapchain;
mod validation;
mod view;
mod vulkan;

pub use controls::Controls;
pub use frame::{CAPTION_SIZE, CaptionRequest, Eye, Targets, Timing};
pub use lifecycle::Status;
pub use quiet::quiet_loader;
pub use runtime::{Runtime, Seeker};
pub use session::Headset;

const STEREO: openxr::ViewConfigurationType = openxr::ViewConfigurationType::PRIMARY_STEREO;
