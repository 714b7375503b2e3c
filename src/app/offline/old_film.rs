//! Whether a film whose recipe has version 1 can go on. Its checksum cannot tell, so some frames are drawn again.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, bail};
use egui::{Pos2, Rect, pos2, vec2};
use glam::{UVec2, Vec3};
use image::DynamicImage;

use super::edition::{Edition, FramePainter};
use super::job::Job;
use super::{FilmTimeline, OfflineRenderer, first_checksum};
use crate::app::{Reading, Show};
use crate::display::Encoding;
use crate::settings::Source;
use crate::ui::CaptionCard;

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
pub(super) fn matching_edition(job: &Job, checksum: &str) -> Result<Edition> {
    tracing::info!("an earlier release began this film, so some of its frames are drawn again and compared");
    let (mut renderer, show) = (OfflineRenderer::open(job.settings)?, Show::new(job.settings.clone())?);
    let mut differing =
        |edition: &Edition, ignored: Rect| first_differing_frame(job, edition, ignored, &mut renderer);
    let current = Edition::current(job.film, show.reading());
    let Some(frame) = differing(&current, Rect::NOTHING)? else { return Ok(current) };

    if let Ok(first_show) = Edition::FIRST_RELEASE.new_show(job.settings) {
        // Release 0.1.0 broke its captions' lines elsewhere. For its own tour, the checksum vouches for the words.
        let has_same_words = job.film.captions
            && job.settings.tour.file == Source::Builtin
            && first_checksum::of(job.film, job.options.rate, &first_show).is_ok_and(|sum| sum == checksum);
        let rig = job.film.rig;
        let picture = Rect::from_min_size(Pos2::ZERO, vec2(rig.size.x as f32, rig.size.y as f32));
        let card = CaptionCard::room_on(picture, rig.projection, rig.tilt).0.expand(1.0);
        let has_frames = job.film.script.frames(job.options.rate, &first_show).is_ok();
        let ignored = if has_same_words { card } else { Rect::NOTHING };
        if has_frames && differing(&Edition::FIRST_RELEASE, ignored)?.is_none() {
            return Ok(Edition::FIRST_RELEASE);
        }
    }
    // A video may have been begun with another language's sound, and so with its credits.
    for language in show.captions.languages() {
        let other = Edition::current(job.film, Reading { show: &show, language });
        if other.credits != current.credits && differing(&other, Rect::NOTHING)?.is_none() {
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

/// `ignored` is a part of each eye's picture.
fn first_differing_frame(
    job: &Job,
    edition: &Edition,
    ignored: Rect,
    renderer: &mut OfflineRenderer,
) -> Result<Option<u32>> {
    let (Job { film, options, files, settings, kept }, rate) = (job, job.options.rate);
    // Frames past this run's end become part of the film too.
    let first = film.script.frames(rate, &edition.new_show(settings)?)?.start;
    let end = f64::from(first) + f64::from(kept.last().copied().unwrap_or(0)) + 1.0;
    let timeline = FilmTimeline { until: end / rate.per_second(), ..film.script };
    let chosen = frames_to_compare(job, &timeline, edition.new_show(settings)?)?;

    let mut painter = FramePainter::new(film, options, edition, Encoding::of(&files.frame(0))?);
    // A new frame goes through a file too, since JPEG changes it.
    let (scratch, mut differing) = (tempfile::tempdir()?, None);
    let redrawn = scratch.path().join(files.frame(0).file_name().unwrap_or_default());
    timeline.play(rate, edition.new_show(settings)?, |step| {
        if let Some(frame) = step.frame.filter(|frame| differing.is_none() && chosen.contains(frame)) {
            painter.paint(renderer, &step)?.save(&redrawn)?;
            let has_objects = !step.show.settings().objects.is_empty();
            let is_alike = look_alike(&files.frame(frame), &redrawn, film.rig.size, ignored, has_objects);
            differing = (!is_alike).then_some(frame);
        }
        Ok(())
    })?;
    Ok(differing)
}

/// Some of the kept frames: an even spread, and those on each side of a gap, a new chapter or a new caption.
fn frames_to_compare(job: &Job, timeline: &FilmTimeline, show: Show) -> Result<BTreeSet<u32>> {
    let (kept, rate) = (&job.kept, job.options.rate);
    let stride = (kept.len() / SPREAD_FRAMES).clamp(1, rate.per_second() as usize);
    let mut chosen = BTreeSet::from_iter(kept.iter().step_by(stride).chain(kept.last()).copied());
    let mut before = None;
    timeline.play(rate, show, |step| {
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

fn look_alike(kept: &Path, redrawn: &Path, eye: UVec2, ignored: Rect, has_objects: bool) -> bool {
    let (Some(kept), Some(redrawn)) = (open(kept), open(redrawn)) else { return false };
    if (kept.width(), kept.height()) != (redrawn.width(), redrawn.height()) {
        return false;
    }
    let (mut sum, mut visible) = (0.0, 0.0);
    for (x, y) in (0..kept.height()).flat_map(|y| (0..kept.width()).map(move |x| (x, y))) {
        if !ignored.contains(pos2((x % eye.x) as f32, (y % eye.y) as f32)) {
            let difference = (levels(&kept, x, y) - levels(&redrawn, x, y)).abs();
            sum += f64::from(difference.element_sum()) / 3.0;
            visible += f64::from(difference.max_element() > VISIBLE_DIFFERENCE);
        }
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
