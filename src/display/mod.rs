//! Where pictures go: a headset, a window or a file. Each gives views and takes images.

mod file;
mod headset;
mod window;

pub use file::{Encoding, Picture, Readback, check_writable, folder_of};
pub use headset::{
    CAPTION_SIZE, CaptionRequest, Controls, Eye, Headset, Runtime, Seeker, Status, Targets, Timing,
    quiet_loader,
};
pub use window::{Mirror, MirrorFrame, Pace, Window, WindowOptions, probe_screen, run_windowed};
