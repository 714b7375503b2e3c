//! The guided tour: settings and captions as a pure function of time.

mod read;
#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::Result;

use crate::maths::smoothstep;
use crate::settings::{Key, Settings, Sheet, Source};

/// The shipped tour, commented as a starting point for an operator's own.
pub const TOUR_TOML: &str = include_str!("../../../config/tour.toml");

/// How long the picture takes to go dark before a cut, and to return after it.
const FADE_SECONDS: f64 = 0.5;

/// A checked tour, laid over the settings that it was loaded with.
pub struct Tour {
    chapters: Vec<Chapter>,
}

/// What the tour shows at one instant.
#[derive(Clone, Debug, PartialEq)]
pub struct Moment {
    pub settings: Settings,
    /// An index into [`Tour::chapters`].
    pub chapter: usize,
    /// A key or literal words; either can be given to `Captions::text`.
    pub caption: Option<String>,
    pub gauge: bool,
    pub clocks: bool,
    /// 1 is the full picture. It dips to 0 at each cut.
    pub fade: f64,
    /// How many cuts have passed. The flight may jump when this changes.
    pub cuts: u32,
}

struct Chapter {
    name: String,
    start: f64,
    seconds: f64,
    /// Seconds into the chapter, ascending, and the caption from then on. An empty one clears it.
    captions: Vec<(f64, String)>,
    gauge: bool,
    clocks: bool,
    opening: Settings,
    glides: Vec<Glide>,
    opens_with_cut: bool,
    cuts: u32,
}

/// A setting that moves during a chapter, and where it ends.
struct Glide {
    key: &'static Key,
    targets: Vec<f64>,
}

impl Tour {
    /// Reads the tour that `base.tour.file` names. `none` gives a tour with no chapters.
    pub fn load(base: &Settings) -> Result<Tour> {
        let sheet = match &base.tour.file {
            Source::None => return Ok(Tour { chapters: Vec::new() }),
            Source::Builtin => Sheet::parse(Path::new("the built-in tour"), TOUR_TOML)?,
            Source::File(path) => Sheet::open(path)?,
        };
        Ok(Tour { chapters: read::chapters(&sheet, base)? })
    }

    /// The length in seconds.
    pub fn duration(&self) -> f64 {
        self.chapters.last().map_or(0.0, Chapter::end)
    }

    /// Each chapter's name, and its start in seconds.
    pub fn chapters(&self) -> Vec<(&str, f64)> {
        self.chapters.iter().map(|chapter| (chapter.name.as_str(), chapter.start)).collect()
    }

    /// The moment at `seconds`, from 0 up to but not including the duration.
    pub fn at(&self, seconds: f64) -> Option<Moment> {
        let index = self.chapters.partition_point(|chapter| chapter.start <= seconds).checked_sub(1)?;
        let chapter = self.chapters.get(index).filter(|chapter| seconds < chapter.end())?;
        let into = seconds - chapter.start;
        let caption = chapter.captions.iter().rfind(|(at, _)| *at <= into).map(|(_, caption)| caption);
        let closes_with_cut = self.chapters.get(index + 1).is_some_and(|next| next.opens_with_cut);
        let dip = |cut: bool, away: f64| if cut { smoothstep(0.0, FADE_SECONDS, away) } else { 1.0 };
        Some(Moment {
            settings: chapter.settings_at(into / chapter.seconds),
            chapter: index,
            caption: caption.filter(|caption| !caption.is_empty()).cloned(),
            gauge: chapter.gauge,
            clocks: chapter.clocks,
            fade: dip(chapter.opens_with_cut, into) * dip(closes_with_cut, chapter.seconds - into),
            cuts: chapter.cuts,
        })
    }
}

impl Chapter {
    fn end(&self) -> f64 {
        self.start + self.seconds
    }

    /// The settings when `share` of the chapter has passed.
    fn settings_at(&self, share: f64) -> Settings {
        let mut settings = self.opening.clone();
        let weight = smoothstep(0.0, 1.0, share);
        for Glide { key, targets } in &self.glides {
            for (number, &to) in key.numbers_in(&mut settings).iter_mut().zip(targets) {
                let from = *number;
                // Equal ratios of radius look like equal steps.
                let between = match key.name {
                    "camera.radius" => from * (to / from).powf(weight),
                    _ => from + (to - from) * weight,
                };
                // Rounding must not carry a value past the end of its range.
                *number = between.max(from.min(to)).min(from.max(to));
            }
        }
        settings
    }
}
