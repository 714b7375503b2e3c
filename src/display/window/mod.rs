//! A window on the desktop, and the swapchain that fills it.
//!
//! The event loop runs on the main thread. The frame thread gets a [`Window`] for events and requests, and
//! draws to it through a [`Mirror`], so called because it usually mirrors the headset's view.

mod event_loop;
mod handle;
mod libraries;
mod mirror;
mod surface;
mod swapchain;
mod throttle;

pub use event_loop::{WindowOptions, probe_screen, run_windowed};
pub use handle::Window;
pub use mirror::Mirror;
pub use surface::Pace;
pub use swapchain::MirrorFrame;
