//! Joins the rest: the show as it unfolds, live or into files.

pub mod bench;
mod film;
pub mod live;
mod reel;
mod rig;
mod show;
mod studio;

pub use film::{Film, Script, progress_bar};
pub use rig::Rig;
pub use show::Show;
pub use studio::{Shot, Studio};

/// The mirror's pixels, as a share of both eyes'.
const MIRROR_SHARE: f64 = 0.2;
