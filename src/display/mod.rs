//! Where pictures go: a headset, a window or a file. Each gives views and takes images.

mod file;
mod headset;
mod window;

pub use file::{Encoding, Picture, Readback};
pub use headset::Hand;
pub use headset::{
    CAPTION_SIZE, CaptionRequest, Controls, Headset, HeadsetFinder, Runtime, Status, Targets, Timing,
    quiet_loader,
};
pub use headset::{DEPTH_RANGE_METRES, RECONNECT_AFTER};
pub use window::{Mirror, MirrorFrame, Pace, Window, WindowOptions, probe_screen, run_windowed};
