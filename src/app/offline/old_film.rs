//! Whether a film whose recipe has version 1 can go on. Its checksum cannot tell, so some frames are drawn again.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, bail};
use glam::Vec3;
use image::DynamicImage;

use super::edition::{Edition, FramePainter};
use super::job::Job;
use super::{FilmTimeline, OfflineRenderer};
use crate::app::{Reading, Show};
use crate::display::Encoding;

/// So many frames are spread over those that are kept, besides one in each second.
const SPREAD_FRAMES: usize = 24;
/// In levels of 255. Another GPU's rounding stays below this mean, and 0.05 stops of exposure go above it.
const MOST_MEAN_DIFFERENCE: f64 = 0.15;
/// A few pixels may differ by more than this, as where a release finds one more image of a star. With
/// objects none may, since a small one with another material would look the same as that.
const VISIBLE_DIFFERENCE: f32 = 8.0;
const MOST_VISIBLE_PIXELS: f64 = 100.0;
const MOST_VISIBLE_SHARE: f64 = 0.001;

/// The edition in which today's program draws the frames that are kept.
pub(super) fn matching_edition(job: &Job) -> Result<Edition> {
    tracing::info!("an earlier release began this film, so some of its frames are drawn again and compared");
    let (mut renderer, show) = (OfflineRenderer::open(job.settings)?, Show::new(job.settings.clone())?);
    let current = Edition::current(job.film, show.reading());
    let Some(frame) = first_differing_frame(job, &current, &mut renderer)? else { return Ok(current) };

    // A video may have been begun with another language's sound, and so with its credits.
    let in_language = |language| Edition::current(job.film, Reading { show: &show, language });
    let others = show
        .captions
        .languages()
        .into_iter()
        .map(in_language)
        .filter(|other| other.credits != current.credits);
    for other in [Edition { has_flat_disc: true, credits: None }].into_iter().chain(others) {
        if first_differing_frame(job, &other, &mut renderer)?.is_none() {
            return Ok(other);
        }
    }
    bail!(
        "{} is not what this release draws there: its film was begun with other settings or files, or by a release \
         that drew this scene differently. The frames stay; finish them with the options and the release that began \
         them, choose another name, or add --restart to replace them",
        job.files.frame(frame).display()
    )
}

fn first_differing_frame(
    job: &Job,
    edition: &Edition,
    renderer: &mut OfflineRenderer,
) -> Result<Option<u32>> {
    let (Job { film, files, settings, kept }, rate) = (job, job.film.timeline.rate);
    // Frames past this run's end become part of the film too.
    let first = film.timeline.frames(&edition.new_show(settings)?)?.start;
    let end = f64::from(first) + f64::from(kept.last().copied().unwrap_or(0)) + 1.0;
    let timeline = FilmTimeline { until: end / rate.per_second(), ..film.timeline };
    let chosen = frames_to_compare(job, &timeline, edition.new_show(settings)?)?;

    let show = edition.new_show(settings)?;
    let mut painter = FramePainter::new(film, edition, &show, Encoding::of(&files.frame(0))?)?;
    // A new frame goes through a file too, since JPEG changes it.
    let (scratch, mut differing) = (tempfile::tempdir()?, None);
    let redrawn = scratch.path().join(files.frame(0).file_name().unwrap_or_default());
    timeline.play(show, |step| {
        if let Some(frame) = step.frame.filter(|frame| differing.is_none() && chosen.contains(frame)) {
            painter.paint(renderer, &step)?.save(&redrawn)?;
            let has_objects = !step.show.settings().objects.is_empty();
            let is_alike = look_alike(&files.frame(frame), &redrawn, has_objects);
            differing = (!is_alike).then_some(frame);
        }
        Ok(())
    })?;
    Ok(differing)
}

/// Some of the kept frames: an even spread, and those on each side of a gap, a new chapter or a new caption.
fn frames_to_compare(job: &Job, timeline: &FilmTimeline, show: Show) -> Result<BTreeSet<u32>> {
    let (kept, rate) = (&job.kept, job.film.timeline.rate);
    let stride = (kept.len() / SPREAD_FRAMES).clamp(1, rate.per_second() as usize);
    let mut chosen = BTreeSet::from_iter(kept.iter().step_by(stride).chain(kept.last()).copied());
    let mut before = None;
    timeline.play(show, |step| {
        let Some(frame) = step.frame else { return Ok(()) };
        let caption = step.show.caption_key().filter(|_| job.film.captions).map(str::to_owned);
        let now = Some((kept.contains(&frame), step.show.chapter(), caption));
        if now != before {
            chosen.extend([frame.saturating_sub(1), frame].into_iter().filter(|frame| kept.contains(frame)));
        }
        before = now;
        Ok(())
    })?;
    Ok(chosen)
}

fn look_alike(kept: &Path, redrawn: &Path, has_objects: bool) -> bool {
    let (Some(kept), Some(redrawn)) = (open(kept), open(redrawn)) else { return false };
    if (kept.width(), kept.height()) != (redrawn.width(), redrawn.height()) {
        return false;
    }
    let (mut sum, mut visible) = (0.0, 0.0);
    for (x, y) in (0..kept.height()).flat_map(|y| (0..kept.width()).map(move |x| (x, y))) {
        let difference = (levels(&kept, x, y) - levels(&redrawn, x, y)).abs();
        sum += f64::from(difference.element_sum()) / 3.0;
        visible += f64::from(difference.max_element() > VISIBLE_DIFFERENCE);
    }
    let pixels = f64::from(kept.width()) * f64::from(kept.height());
    let most_visible = if has_objects { 0.0 } else { MOST_VISIBLE_PIXELS.min(MOST_VISIBLE_SHARE * pixels) };
    sum <= MOST_MEAN_DIFFERENCE * pixels && visible <= most_visible
}

fn open(path: &Path) -> Option<DynamicImage> {
    let mut reader = image::ImageReader::open(path).ok()?;
    // The largest frames are over the usual limit.
    reader.no_limits();
    crate::files::catch_panic(|| Ok(reader.decode()?)).ok()
}

/// A pixel from 0 to 255. Linear light is taken roughly as a screen would show it.
fn levels(picture: &DynamicImage, x: u32, y: u32) -> Vec3 {
    match picture.as_rgb32f() {
        Some(linear) => {
            let light = Vec3::from(linear[(x, y)].0).clamp(Vec3::ZERO, Vec3::MAX);
            255.0 * (light / (1.0 + light)).map(f32::sqrt)
        }
        None => Vec3::from_slice(&image::GenericImageView::get_pixel(picture, x, y).0.map(f32::from)),
    }
}
