//! Where pictures go: a headset and a window. Each gives views and takes images.

mod headset;
mod window;

pub use headset::{
    CAPTION_SIZE, CaptionRequest, Controls, Eye, Headset, Runtime, Status, Targets, Timing, quiet_loader,
};
pub use window::{Mirror, MirrorFrame, Pace, Window, WindowOptions, run_windowed};
