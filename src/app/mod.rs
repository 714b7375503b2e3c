//! The show, and the two ways of presenting it: live on displays, or offline into files.

mod aim;
mod hearing;
mod inputs;
pub mod live;
pub mod offline;
mod reading;
mod rig;
mod show;

pub(crate) use hearing::CaptionTimer;
pub(crate) use inputs::{inputs, inputs_without_records, record_files};
pub use offline::{Film, FilmTimeline, OfflineRenderer, PictureSpec, progress_bar};
pub(crate) use reading::Reading;
pub use rig::Rig;
pub(crate) use show::Lasts;
pub use show::Show;

pub use crate::deprecated::app::*;
