//! Showing the world, in a headset and in a window.

mod affordable;
mod context;
mod diagrams;
mod frame_renderer;
mod framing;
mod headset;
mod known_views;
mod pacer_host;
mod preview;
mod session;
mod warm_up;
mod warped_dome;
mod window;
mod window_mode;
mod window_slot;

pub use affordable::affordable_sky;
pub use context::FrameContext;
pub use session::{DisplaySession, NextFrame};
pub use window_mode::WindowMode;
