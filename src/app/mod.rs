//! The show, and the two ways of presenting it: live on displays, or offline into files.

mod aim;
mod hearing;
mod inputs;
pub mod live;
mod marks;
pub mod offline;
mod pictures;
mod reading;
mod rig;
mod show;
mod visitor;

pub use hearing::CaptionTimer;
pub use inputs::{inputs, inputs_without_records, record_files};
pub use marks::Marks;
pub use offline::{Film, FilmTimeline, OfflineRenderer, PictureSpec, progress_bar};
pub use pictures::Pictures;
pub use reading::Reading;
pub use rig::Rig;
pub use show::{Lasts, Show, ShowState};
