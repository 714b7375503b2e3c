//! Where pictures go: a headset, a window or a file. Each gives views and takes images.

mod file;
mod headset;
mod window;

pub use file::{Encoding, Picture, Readback};
pub use headset::{
    CAPTION_SIZE, CaptionRequest, Controls, DEPTH_RANGE_METRES, Hand, Headset, HeadsetFinder,
    RECONNECT_AFTER, Runtime, Status, TALL_CAPTION_SIZE, Targets, Timing, quiet_loader,
};
pub use window::{Mirror, MirrorFrame, Pace, Window, WindowOptions, probe_screen, run_windowed};
