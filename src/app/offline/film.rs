//! Films: a tour or a flight as numbered frames, which an interrupted run takes up again.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};

use super::timeline::FilmTimeline;
use super::video::{Encoder, VIDEO_ENDINGS};
use crate::app::{Reading, Rig, Show};
use crate::files::Inputs;
use crate::render::WarpMesh;
use crate::settings::Settings;

/// A film to be rendered.
pub struct Film {
    pub timeline: FilmTimeline,
    pub rig: Rig,
    pub supersample: u32,
    pub captions: bool,
    /// A video, or the name that the frames' numbers go into: in place of `#`s, or else at its end.
    pub output: PathBuf,
    /// Replaces the frames that are there, and whatever lies where its video, sound, subtitles and credits go.
    pub restart: bool,
    pub encoder: Encoder,
    /// With one, the rig's size is the projector's.
    pub warp: Option<Arc<WarpMesh>>,
    /// Renders only the frames of these numbers, and makes nothing else.
    pub share: Option<RangeInclusive<u32>>,
    /// The operator's own fonts, which have been loaded.
    pub fonts: Vec<PathBuf>,
    pub inputs: Inputs,
}

impl Film {
    /// Whether a file's name asks for a video.
    pub fn is_video(path: &Path) -> bool {
        path.extension()
            .is_some_and(|ending| VIDEO_ENDINGS.iter().any(|video| ending.eq_ignore_ascii_case(video)))
    }

    /// How many frames the whole film has.
    pub fn count_frames(&self, settings: &Settings) -> Result<usize> {
        Ok(self.timeline.frames(&Show::new(settings.clone())?)?.len())
    }

    /// Bare frames are for further work, so their credits go only in a file beside them.
    pub(super) fn draws_credits(&self) -> bool {
        self.captions || Self::is_video(&self.output)
    }

    /// The pictures that are drawn on its frames.
    pub(super) fn picture_files(&self, show: &Show) -> BTreeSet<PathBuf> {
        let logo = show.base.credits.logo.path().filter(|_| self.draws_credits()).map(Path::to_owned);
        show.tour.pictures().filter(|_| self.captions).map(|timed| timed.item.file).chain(logo).collect()
    }

    pub(super) fn credits(&self, reading: Reading) -> Option<String> {
        reading.credits(self.timeline.tour.then_some(reading.language).as_slice())
    }
}

/// A bar on standard error that counts `things` and shows the time left.
pub fn progress_bar(things: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(&format!("{{bar:40}} {things} {{pos}} of {{len}}, {{eta}} left"));
    ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
