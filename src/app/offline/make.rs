//! Makes a film, or one share of its frames.

use std::fs;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::OfflineRenderer;
use super::edition::{CREDIT_SECONDS, Edition, FramePainter};
use super::film::{Film, progress_bar};
use super::frame_files::FrameFiles;
use super::job::Job;
use super::outputs::{CREDITS, SOUND, SUBTITLES, UNFINISHED_VIDEO, VIDEO};
use super::recipe_in_use::{RecipeInUse, kept_frames};
use super::soundtrack::{check_length, write_soundtrack};
use super::subtitles::{held_back, subtitles};
use super::video::Video;
use crate::app::{Pictures, Show};
use crate::display::Encoding;
use crate::files::{cannot_write, check_writable, digest, digest_of_file, write_atomically};
use crate::settings::{Projection, Settings};

impl Film {
    /// Renders the frames that are missing, or with `restart` all of them. Returns where the film is.
    pub fn make(&self, settings: &Settings) -> Result<PathBuf> {
        let is_video = Self::is_video(&self.output);
        let files = FrameFiles::new(&if is_video {
            self.output.with_extension("frames").join("frame.png")
        } else {
            self.output.clone()
        });
        Encoding::of(&files.frame(0)).or_else(|_| Encoding::of(&self.output))?;
        self.outputs(&files).check_against(&files, &self.inputs)?;
        if is_video && self.share.is_none() {
            check_writable(&self.output)?;
            self.encoder.check(&self.output)?;
        }
        // A picture that cannot be read stops the film before anything is written or removed.
        Pictures::load(self.picture_files(&Show::new(settings.clone())?))?;
        files.make_folder()?;
        let count = self.count_frames(settings).unwrap_or(0) as u32;
        for frame in kept_frames(&files, count)? {
            self.inputs.check_output("a frame", &files.frame(frame), "-o")?;
        }
        let lock = files.lock(self.share.is_some());
        let job = Job { film: self, settings, files: &files, kept: kept_frames(&files, count)? };
        let made = self.share.clone().map_or_else(|| job.make_whole(), |share| job.make_share(share));
        drop(lock);
        if is_video && self.share.is_none() {
            // The folder stays if anything is left in it.
            let _ = std::fs::remove_dir(files.folder());
        }
        made
    }
}

impl Job<'_> {
    pub fn make_share(&self, share: RangeInclusive<u32>) -> Result<PathBuf> {
        let in_use = RecipeInUse::new(self)?;
        let count = self.count_frames(&in_use.edition())?;
        ensure!(
            *share.start() < count,
            "--frames starts at {}, but this film's frames are 0-{}",
            share.start(),
            count - 1
        );
        let mut renderer = OfflineRenderer::open(self.settings)?;
        let edition = in_use.take_up_as_share(self)?.edition();
        announce(&edition);
        self.render_frames(
            &mut renderer,
            &edition,
            *share.start()..count.min(share.end().saturating_add(1)),
        )?;
        Ok(self.files.pattern())
    }

    pub fn make_whole(&self) -> Result<PathBuf> {
        let Self { film, settings, files, .. } = *self;
        let (rate, restart, encoder) = (film.timeline.rate, film.restart, film.encoder);
        let (mut in_use, outputs) = (RecipeInUse::new(self)?, film.outputs(files));
        let edition = in_use.edition();
        let show = edition.new_show(settings)?;
        let frames = film.timeline.frames(&show)?;
        let count = frames.len() as u32;
        let seconds = f64::from(frames.start) / rate.per_second()..f64::from(frames.end) / rate.per_second();
        if settings.sound.enabled {
            check_length(seconds.end - seconds.start)?;
        }
        let credits = film.credits(show.reading());
        let credits_file =
            outputs.credits.as_deref().map(|path| (path, credits.clone().map(|text| text + "\n")));
        let subtitles = if film.timeline.tour {
            let held_back = held_back(&film.timeline, edition.new_show(settings)?)?;
            Some(subtitles(show.reading(), seconds, &held_back)).filter(|text| !text.is_empty())
        } else {
            None
        };

        let mut reserve = |role: &str, path: &Path, wanted: Option<String>| {
            if restart {
                in_use.allow_replacing(path)?;
            }
            in_use.check_replaceable(role, path, wanted.as_deref())
        };
        if let Some(path) = &outputs.video {
            reserve(VIDEO, path, None)?;
        }
        // Players take these up by their name, so even a film with no subtitles leaves no others there.
        reserve(SUBTITLES, &outputs.subtitles, subtitles.as_ref().map(|text| digest(text.as_bytes())))?;
        if let Some((path, Some(text))) = &credits_file {
            reserve(CREDITS, path, Some(digest(text.as_bytes())))?;
        }
        // Beside a recipe, these are what an interrupted ffmpeg has left.
        if !files.recipes().iter().any(|path| path.exists()) {
            outputs.unfinished_videos.iter().try_for_each(|path| reserve(UNFINISHED_VIDEO, path, None))?;
        }
        let mut sound = None;
        if settings.sound.enabled {
            let mixed = write_soundtrack(&film.timeline, edition.new_show(settings)?, &outputs.sound)?;
            let digest = digest_of_file(&mixed)?;
            reserve(SOUND, &outputs.sound, Some(digest.clone()))?;
            sound = Some((mixed, digest));
        }
        // The machine that finishes a farm's film needs no GPU.
        let is_rendered = !restart && (0..count).all(|frame| self.kept.contains(&frame));
        let renderer = (!is_rendered).then(|| OfflineRenderer::open(settings)).transpose()?;

        announce(&edition);
        let drawn_credits = edition.credits.as_ref().map(|credits| &credits.text);
        if film.draws_credits() && !edition.has_flat_disc && drawn_credits != credits.as_ref() {
            tracing::info!(
                "the credits on the picture stay as they were begun; to renew them, remove the frames of the first \
                 {CREDIT_SECONDS} seconds"
            );
        }
        in_use.take_up(self)?;
        match sound {
            Some((mixed, digest)) => {
                in_use.make_room(SOUND, &outputs.sound, &digest)?;
                mixed.persist(&outputs.sound).with_context(|| cannot_write(&outputs.sound))?;
            }
            None => in_use.remove_own(&outputs.sound)?,
        }
        if let Some((path, text)) = credits_file {
            put_text(&mut in_use, CREDITS, path, text.as_deref())?;
            put_text(&mut in_use, SUBTITLES, &outputs.subtitles, subtitles.as_deref())?;
        }
        in_use.forget_what_is_gone(&outputs)?;
        renderer.map_or(Ok(()), |mut renderer| self.render_frames(&mut renderer, &edition, 0..count))?;
        let Some(path) = &outputs.video else { return Ok(files.pattern()) };

        let video = Video {
            frames: count,
            rate,
            encoder,
            panorama: (film.rig.projection == Projection::Equirect).then_some(film.rig.layout),
            sound: settings.sound.enabled.then_some(&outputs.sound),
            credits: credits.as_deref(),
        };
        // An earlier video keeps its subtitles until the new one is whole.
        let encoded = video.encode(files, path)?;
        in_use.make_room(VIDEO, path, &digest_of_file(&encoded)?)?;
        put_text(&mut in_use, SUBTITLES, &outputs.subtitles, subtitles.as_deref())?;
        fs::rename(encoded, path).with_context(|| cannot_write(path))?;
        in_use.remove_own(&outputs.sound)?;
        files.remove(0..count)?;
        files.tidy_up().map(|()| path.clone())
    }

    /// Renders those of the `wanted` frames that are missing. The show is always played from its start, so a frame is
    /// the same whichever run renders it.
    fn render_frames(
        &self,
        renderer: &mut OfflineRenderer,
        edition: &Edition,
        wanted: Range<u32>,
    ) -> Result<()> {
        let (Self { film, files, .. }, bar) = (self, progress_bar("frame"));
        let show = edition.new_show(self.settings)?;
        let mut painter = FramePainter::new(film, edition, &show, Encoding::of(&files.frame(0))?)?;
        bar.set_length(wanted.len() as u64);
        film.timeline.play(show, |step| {
            let Some(frame) = step.frame.filter(|frame| wanted.contains(frame)) else { return Ok(()) };
            let done = frame - wanted.start + 1;
            // A frame appears under its name only once it is whole.
            if files.frame(frame).exists() {
                bar.set_position(done.into());
                bar.reset_eta();
                return Ok(());
            }
            painter.paint(renderer, &step)?.save(&files.frame(frame))?;
            bar.set_position(done.into());
            if bar.is_hidden() {
                tracing::info!(
                    "frame {done} of {}, {} left",
                    wanted.len(),
                    indicatif::HumanDuration(bar.eta())
                );
            }
            Ok(())
        })?;
        bar.finish_and_clear();
        Ok(())
    }
}

fn announce(edition: &Edition) {
    if edition.has_flat_disc {
        tracing::warn!(
            "this film was begun by release 0.1.0, and keeps its flat disc; add --restart to renew it"
        );
    }
}

/// Writes `text` at `path`, or with none removes the film's earlier one.
fn put_text(in_use: &mut RecipeInUse, role: &str, path: &Path, text: Option<&str>) -> Result<()> {
    let Some(text) = text else { return in_use.remove_own(path) };
    in_use.make_room(role, path, &digest(text.as_bytes()))?;
    write_atomically(path, text.as_bytes()).with_context(|| cannot_write(path))
}
