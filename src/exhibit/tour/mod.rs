//! The guided tour: settings and captions as a pure function of time.

mod chapter;
mod check;
mod description;
mod limits;
mod question;
mod read;
mod schema;
mod shown;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::path::Path;

use anyhow::Result;

use super::shipped::{CLASS_TOUR, M87_TOUR, NEUTRON_STAR_TOUR, TOURS, VISIT_TOUR, WORMHOLE_TOUR};
use crate::files::{text, untouched_copy};
use crate::maths::smoothstep;
use crate::settings::{BuiltinTour, SceneLook, Settings, Source, TomlDocument, WorldKind};
use chapter::{Chapter, TourThrow};
use limits::Limits;
pub use question::Question;
pub use schema::tour_schema;
use schema::{FADE_SECONDS, TOUR_FORMAT};
pub use shown::{Label, Timed, TourPicture};

/// A checked tour, applied on top of the settings that it was loaded with, and within their limits.
pub struct Tour {
    /// As the file has them.
    written: Vec<Chapter>,
    limits: Limits,
    /// As they are played.
    chapters: Vec<Chapter>,
    /// Whether `tour.builtin` has chosen it.
    pub is_builtin: bool,
}

/// What the tour shows at one instant.
#[derive(Clone, Debug, PartialEq)]
pub struct Moment {
    pub settings: Settings,
    /// An index into [`Tour::chapters`].
    pub chapter: usize,
    /// A key or literal words; either can be given to `Captions::text`.
    pub caption: Option<String>,
    /// Each with its opacity.
    pub pictures: Vec<(TourPicture, f64)>,
    pub labels: Vec<(Label, f64)>,
    pub gauge: bool,
    pub clocks: bool,
    /// Whether the flight waits for a description, since it must keep time with the words that follow.
    pub holds_flight: bool,
    /// 1 is the full picture. It dips to 0 at each cut.
    pub fade: f64,
    /// How many cuts have passed. The flight may jump when this changes.
    pub cuts: u32,
}

/// One caption of a tour.
#[derive(Clone, Debug, PartialEq)]
pub struct TimedCaption<'a> {
    /// A key or literal words.
    pub key: &'a str,
    /// When it shows, from the tour's start.
    pub seconds: Range<f64>,
    pub chapter: &'a str,
}

impl Tour {
    /// Reads the tour that `base.tour.file` names. `none` gives a tour with no chapters.
    pub fn load(base: &Settings) -> Result<Tour> {
        let shipped = match &base.tour.file {
            Source::None => return Ok(Tour::within(Limits::of(base), Vec::new(), false)),
            Source::Builtin => VISIT_TOUR,
            Source::File(path) => {
                let own = text::read(path)?;
                let copied = untouched_copy(&own);
                match TOURS.into_iter().find(|&(name, _)| copied == Some(name)) {
                    Some((_, text)) => text,
                    None => return Self::read_own(&TomlDocument::parse(path, &own, TOUR_FORMAT)?, base),
                }
            }
        };
        // The usual tour, and a copy of it, stand for whichever is chosen.
        let text = match (base.tour.builtin, base.spacetime.kind) {
            (BuiltinTour::Visit, _) if shipped != VISIT_TOUR => shipped,
            (BuiltinTour::Visit, WorldKind::Kerr) if base.scene.look != SceneLook::M87 => VISIT_TOUR,
            (BuiltinTour::M87, _) | (BuiltinTour::Visit, WorldKind::Kerr) => M87_TOUR,
            (BuiltinTour::Class, _) => CLASS_TOUR,
            (BuiltinTour::Wormhole, _) | (BuiltinTour::Visit, WorldKind::Wormhole) => WORMHOLE_TOUR,
            (BuiltinTour::NeutronStar, _) | (BuiltinTour::Visit, WorldKind::NeutronStar) => NEUTRON_STAR_TOUR,
        };
        Self::read(
            &TomlDocument::parse(Path::new("the built-in tour"), text, TOUR_FORMAT)?,
            base,
            shipped == VISIT_TOUR,
        )
    }

    /// The built-in answer to a question.
    pub fn answer(question: Question, base: &Settings) -> Result<Tour> {
        Ok(Tour::within(Limits::of(base), read::answer(question, base)?, true))
    }

    /// A tour that only a black hole allows, as one with a fall does, plays there whatever the world in `base` is.
    fn read_own(document: &TomlDocument, base: &Settings) -> Result<Tour> {
        Self::read(document, base, false).or_else(|error| {
            if base.is_hole() {
                return Err(error);
            }
            let mut hole = base.clone();
            hole.set_look(SceneLook::Golden);
            let Ok(tour) = Self::read(document, &hole, false) else { return Err(error) };
            tracing::warn!("{error:#}. Until then, this tour plays at the black hole");
            Ok(tour)
        })
    }

    fn read(document: &TomlDocument, base: &Settings, is_builtin: bool) -> Result<Tour> {
        Ok(Tour::within(Limits::of(base), read::chapters(document, base)?, is_builtin))
    }

    fn within(limits: Limits, written: Vec<Chapter>, is_builtin: bool) -> Tour {
        Tour { chapters: limits.played(&written), written, limits, is_builtin }
    }

    /// This tour within the limits that `base` sets, if those are not the ones that it has.
    pub fn with_new_limits(&self, base: &Settings) -> Option<Tour> {
        let limits = Limits::of(base);
        (limits != self.limits).then(|| Tour::within(limits, self.written.clone(), self.is_builtin))
    }

    /// The time in this tour that is as far through the same chapter as `seconds` is in `other`.
    pub fn same_place(&self, other: &Tour, seconds: f64) -> f64 {
        let pair = other.chapter_at(seconds).and_then(|(index, old)| Some((old, self.chapters.get(index)?)));
        pair.map_or(f64::INFINITY, |(old, new)| {
            new.start + (seconds - old.start) * (new.seconds / old.seconds)
        })
    }

    /// The chapter that plays at `seconds`, and its index.
    fn chapter_at(&self, seconds: f64) -> Option<(usize, &Chapter)> {
        let index = self.chapters.partition_point(|chapter| chapter.start <= seconds).checked_sub(1)?;
        self.chapters.get(index).filter(|chapter| seconds < chapter.end()).map(|chapter| (index, chapter))
    }

    /// The length in seconds.
    pub fn duration(&self) -> f64 {
        self.chapters.last().map_or(0.0, Chapter::end)
    }

    /// Each chapter's name, and its start in seconds.
    pub fn chapters(&self) -> Vec<(&str, f64)> {
        self.chapters.iter().map(|chapter| (chapter.name.as_str(), chapter.start)).collect()
    }

    /// All its captions in order. One that the next chapter keeps on show counts once.
    pub fn captions(&self) -> Vec<TimedCaption<'_>> {
        let mut all: Vec<TimedCaption> = Vec::new();
        for chapter in &self.chapters {
            let ends = chapter.captions.iter().skip(1).map(|(at, _)| *at).chain([chapter.seconds]);
            for ((at, key), end) in chapter.captions.iter().zip(ends) {
                let seconds = chapter.start + at..chapter.start + end;
                match all.last_mut() {
                    _ if key.is_empty() || seconds.is_empty() => {}
                    Some(last) if last.key == key && last.seconds.end == seconds.start => {
                        last.seconds.end = seconds.end
                    }
                    _ => all.push(TimedCaption { key, seconds, chapter: &chapter.name }),
                }
            }
        }
        all
    }

    /// All its pictures, timed from its start.
    pub fn pictures(&self) -> impl Iterator<Item = Timed<TourPicture>> {
        self.chapters.iter().flat_map(|it| it.pictures.iter().map(|timed| timed.retimed(|at| it.start + at)))
    }

    /// The same for its labels.
    pub fn labels(&self) -> impl Iterator<Item = Timed<Label>> {
        self.chapters.iter().flat_map(|it| it.labels.iter().map(|timed| timed.retimed(|at| it.start + at)))
    }

    /// The key or the literal words of each caption, picture and label, with the seconds in which they show.
    pub fn texts(&self) -> Vec<Timed<String>> {
        let captions =
            self.captions().into_iter().map(|it| Timed { seconds: it.seconds, item: it.key.to_owned() });
        let of_pictures =
            self.pictures().filter_map(|it| Some(Timed { seconds: it.seconds, item: it.item.text? }));
        let of_labels = self.labels().map(|it| Timed { seconds: it.seconds, item: it.item.text });
        captions.chain(of_pictures).chain(of_labels).collect()
    }

    /// The index of the chapter that plays at `seconds`.
    pub fn chapter_index(&self, seconds: f64) -> Option<usize> {
        self.chapter_at(seconds).map(|(index, _)| index)
    }

    /// The name of the chapter that plays at `seconds`.
    pub fn chapter_name(&self, seconds: f64) -> &str {
        self.chapter_at(seconds).map_or("", |(_, chapter)| &chapter.name)
    }

    /// The time of the last cut up to `seconds`, or else 0.
    pub fn scene_start(&self, seconds: f64) -> f64 {
        let cuts = self.chapters.iter().flat_map(|it| {
            [it.opens_with_cut.then_some(0.0), it.inner_cut()].into_iter().flatten().map(|cut| it.start + cut)
        });
        cuts.filter(|&cut| cut <= seconds).fold(0.0, f64::max)
    }

    /// The index of the chapter that plays at `seconds`, and the last time at which its picture is whole.
    pub fn chapter_close(&self, seconds: f64) -> Option<(usize, f64)> {
        self.chapter_at(seconds).map(|(index, chapter)| (index, chapter.end() - FADE_SECONDS))
    }

    /// The settings with which each chapter starts.
    pub fn chapter_settings(&self) -> impl Iterator<Item = &Settings> {
        self.chapters.iter().map(|chapter| &chapter.start_settings)
    }

    /// For each chapter, the settings that glide in it and the numbers that they end at.
    pub fn chapter_targets(&self) -> impl Iterator<Item = Vec<(&'static str, &[f64])>> {
        let glides = self.chapters.iter().map(|chapter| chapter.glides.iter());
        glides.map(|glides| glides.map(|glide| (glide.key.name, glide.targets.as_slice())).collect())
    }

    /// The beacons that are thrown within these seconds of the tour, each with its time.
    pub fn throws(&self, seconds: Range<f64>) -> impl Iterator<Item = (f64, TourThrow)> {
        let all = self
            .chapters
            .iter()
            .flat_map(|chapter| chapter.throws.iter().map(|&(at, throw)| (chapter.start + at, throw)));
        all.filter(move |(at, _)| seconds.contains(at))
    }

    /// The moment at `seconds`, from 0 up to but not including the duration.
    pub fn at(&self, seconds: f64) -> Option<Moment> {
        let (index, chapter) = self.chapter_at(seconds)?;
        let seconds_in = seconds - chapter.start;
        let caption = chapter.captions.iter().rfind(|(at, _)| *at <= seconds_in).map(|(_, caption)| caption);
        let closes_with_cut = self.chapters.get(index + 1).is_some_and(|next| next.opens_with_cut);
        let brightness = |cut: bool, seconds_from_cut: f64| {
            if cut { smoothstep(0.0, FADE_SECONDS, seconds_from_cut) } else { 1.0 }
        };
        let mut settings = chapter.settings_after(seconds_in);
        self.limits.apply_to(&mut settings);
        Some(Moment {
            holds_flight: seconds_in < chapter.lead
                && (settings.camera.motion.falls_in() || settings.shows_torn_star()),
            settings,
            chapter: index,
            caption: caption.filter(|caption| !caption.is_empty()).cloned(),
            pictures: Timed::showing(&chapter.pictures, seconds_in),
            labels: Timed::showing(&chapter.labels, seconds_in),
            gauge: chapter.gauge,
            clocks: chapter.clocks,
            fade: brightness(chapter.opens_with_cut, seconds_in)
                * brightness(closes_with_cut, chapter.seconds - seconds_in)
                * chapter.inner_cut().map_or(1.0, |cut| brightness(true, (seconds_in - cut).abs())),
            cuts: chapter.cuts + u32::from(chapter.inner_cut().is_some_and(|cut| seconds_in >= cut)),
        })
    }
}
