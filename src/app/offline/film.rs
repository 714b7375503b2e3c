//! Films: a tour or a flight as numbered frames, which an interrupted run takes up again.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};

use super::frame_files::FrameFiles;
use super::frame_rate::FrameRate;
use super::job::Job;
use super::timeline::FilmTimeline;
use super::video::{Encoder, VIDEO_ENDINGS};
use crate::app::{Reading, Rig, Show, inputs};
use crate::display::Encoding;
use crate::files::{Inputs, check_writable};
use crate::render::WarpMesh;
use crate::settings::Settings;

/// A film to be rendered.
pub struct Film {
    pub script: FilmTimeline,
    pub rig: Rig,
    pub supersample: u32,
    pub captions: bool,
    /// A video, or the name that the frames' numbers go into: in place of `#`s, or else at its end.
    pub output: PathBuf,
}

/// The rest of what `kerrscope render` can ask of a film.
pub(crate) struct FilmOptions {
    /// In place of the timeline's whole `fps`.
    pub rate: FrameRate,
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

    /// Renders the frames that are missing, or with `restart` all of them. Returns where the film is.
    pub fn make(&self, settings: &Settings, restart: bool) -> Result<PathBuf> {
        let options = FilmOptions {
            rate: FrameRate::whole(self.script.fps),
            restart,
            encoder: Encoder::default(),
            warp: None,
            share: None,
            fonts: Vec::new(),
            inputs: inputs(settings, None),
        };
        self.make_with(settings, &options)
    }

    /// How many frames the whole film has.
    pub(crate) fn count_frames(&self, settings: &Settings, rate: FrameRate) -> Result<usize> {
        Ok(self.script.frames(rate, &Show::new(settings.clone())?)?.len())
    }

    pub(crate) fn make_with(&self, settings: &Settings, options: &FilmOptions) -> Result<PathBuf> {
        let is_video = Self::is_video(&self.output);
        let files = FrameFiles::new(&if is_video {
            self.output.with_extension("frames").join("frame.png")
        } else {
            self.output.clone()
        });
        Encoding::of(&files.frame(0)).or_else(|_| Encoding::of(&self.output))?;
        self.outputs(&files).check_against(&files, &options.inputs)?;
        if is_video && options.share.is_none() {
            check_writable(&self.output)?;
            options.encoder.check(&self.output)?;
        }
        files.make_folder()?;
        for frame in files.kept()? {
            options.inputs.check_output("a frame", &files.frame(frame), "-o")?;
        }
        let lock = files.lock(options.share.is_some());
        let job = Job { film: self, options, settings, files: &files, kept: files.kept()? };
        let made = options.share.clone().map_or_else(|| job.make_whole(), |share| job.make_share(share));
        drop(lock);
        if is_video && options.share.is_none() {
            // The folder stays if anything is left in it.
            let _ = std::fs::remove_dir(files.folder());
        }
        made
    }

    /// Bare frames are for further work, so their credits go only in a file beside them.
    pub(super) fn draws_credits(&self) -> bool {
        self.captions || Self::is_video(&self.output)
    }

    pub(super) fn credits(&self, reading: Reading) -> Option<String> {
        reading.credits(self.script.tour.then_some(reading.language).as_slice())
    }
}

/// A bar on standard error that counts `things` and shows the time left.
pub fn progress_bar(things: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(&format!("{{bar:40}} {things} {{pos}} of {{len}}, {{eta}} left"));
    ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
