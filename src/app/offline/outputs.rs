//! The files that a film makes besides its frames.

use std::path::PathBuf;

use anyhow::Result;

use super::film::Film;
use super::frame_files::FrameFiles;
use super::video::unfinished_names;
use crate::files::Inputs;

// What messages call them.
pub(super) const VIDEO: &str = "the video";
pub(super) const UNFINISHED_VIDEO: &str = "the unfinished video";
pub(super) const SOUND: &str = "the film's sound";
pub(super) const SUBTITLES: &str = "the film's subtitles";
pub(super) const CREDITS: &str = "the film's credits";

pub(super) struct Outputs {
    pub video: Option<PathBuf>,
    pub unfinished_videos: Vec<PathBuf>,
    pub sound: PathBuf,
    pub subtitles: PathBuf,
    /// A video holds its credits itself.
    pub credits: Option<PathBuf>,
}

impl Film {
    pub(super) fn outputs(&self, files: &FrameFiles) -> Outputs {
        let video = Self::is_video(&self.output).then_some(&self.output);
        let unfinished = video.into_iter().flat_map(|video| unfinished_names(video));
        Outputs {
            video: video.cloned(),
            unfinished_videos: unfinished.map(|name| files.folder().join(name)).collect(),
            sound: files.beside("sound.wav"),
            subtitles: video
                .map_or_else(|| files.beside("subtitles.srt"), |video| video.with_extension("srt")),
            credits: video.is_none().then(|| files.beside("credits.txt")),
        }
    }
}

impl Outputs {
    /// Fails if one of these, or a recipe or the lock of `files`, would replace an input.
    pub fn check_against(&self, files: &FrameFiles, inputs: &Inputs) -> Result<()> {
        let check = |role: &str, paths: &[PathBuf]| {
            paths.iter().try_for_each(|path| inputs.check_output(role, path, "-o"))
        };
        check(VIDEO, self.video.as_slice())?;
        check(UNFINISHED_VIDEO, &self.unfinished_videos)?;
        check(SOUND, std::slice::from_ref(&self.sound))?;
        check(SUBTITLES, std::slice::from_ref(&self.subtitles))?;
        check(CREDITS, self.credits.as_slice())?;
        check("the film's recipe", &files.recipes())?;
        check("the film's lock", &[files.lock_file()])
    }
}
