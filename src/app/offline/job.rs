//! What one run on a film works from.

use std::collections::BTreeSet;

use anyhow::Result;

use super::edition::Edition;
use super::film::Film;
use super::frame_files::FrameFiles;
use crate::settings::Settings;

pub(super) struct Job<'a> {
    pub film: &'a Film,
    pub settings: &'a Settings,
    pub files: &'a FrameFiles,
    /// The frames that were there before the recipe was read. Another share writes its recipe before its first frame.
    pub kept: BTreeSet<u32>,
}

impl Job<'_> {
    /// How many frames this edition of the film has.
    pub fn count_frames(&self, edition: &Edition) -> Result<u32> {
        Ok(self.film.timeline.frames(&edition.new_show(self.settings)?)?.len() as u32)
    }
}
