//! A window on the desktop, and the swapchain that fills it.

mod event_loop;
mod handle;
mod libraries;
mod mirror;
mod surface;
mod swapchain;

pub use event_loop::{WindowOptions, probe_screen, run_windowed};
pub use handle::Window;
pub use mirror::{Mirror, MirrorFrame, Pace};
