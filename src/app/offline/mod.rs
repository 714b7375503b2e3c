//! Rendering with no window: stills, films and the benchmark.

pub mod bench;
mod edition;
mod film;
mod flash_check;
mod frame_files;
mod frame_lock;
mod frame_rate;
mod ingredients;
mod job;
mod make;
mod moment;
mod old_film;
mod outputs;
mod overlays;
mod recipe;
mod recipe_in_use;
mod renderer;
mod self_check;
mod soundtrack;
mod spherical;
mod subtitles;
mod timeline;
mod video;

pub use film::{Film, progress_bar};
pub use flash_check::{FlashCheck, TourFlashes};
pub use frame_rate::FrameRate;
pub use renderer::{LARGEST_SIDE, MOST_SUPERSAMPLING, OfflineRenderer, PictureSpec};
pub use renderer::{StillOptions, Viewer};
pub use self_check::SelfCheck;
pub use timeline::FilmTimeline;
pub use video::Encoder;
