//! A headset, through OpenXR.
//!
//! [`HeadsetFinder::connect`] finds it, the runtime makes the Vulkan device, and [`Headset::new`] opens a session
//! on that device. After a loss all three are made anew.

mod controls;
mod depth;
mod description;
mod frame;
mod gaze;
mod hands;
mod lifecycle;
mod loader;
mod mask;
mod quiet;
mod runtime;
mod session;
mod sound_device;
mod swapchain;
mod validation;
mod view;
mod vulkan;
mod wait_thread;

pub use controls::Controls;
pub use depth::DEPTH_RANGE_METRES;
pub use frame::{CAPTION_SIZE, CaptionRequest, TALL_CAPTION_SIZE, Targets, Timing};
pub use hands::Hand;
pub use lifecycle::Status;
pub use quiet::quiet_loader;
pub use runtime::{HeadsetFinder, RECONNECT_AFTER, Runtime};
pub use session::Headset;

const STEREO: openxr::ViewConfigurationType = openxr::ViewConfigurationType::PRIMARY_STEREO;
