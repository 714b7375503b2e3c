//! A chapter's pictures and labels: reading them, and when each shows.

use std::ops::Range;
use std::path::PathBuf;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::schema::{MARKS, OBJECT_NUMBER, PICTURE_SIZE, PLACES, allow_known_keys};
use crate::maths::smoothstep;
use crate::settings::{Entry, Thing};

/// How long each takes to appear, and to go.
const FADE_SECONDS: f64 = 0.3;
const USUAL_PICTURE_SIZE: f64 = 0.4;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TourPicture {
    pub file: PathBuf,
    /// -1 is left of the hole, 0 in front of it, and 1 to its right.
    pub side: i8,
    /// Its greatest height, as a share of a screen's.
    pub size: f64,
    /// A key or literal words, to go under it.
    pub text: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Label {
    pub on: Thing,
    /// Which object, counted from 0.
    pub index: usize,
    /// A key or literal words.
    pub text: String,
    pub has_ring: bool,
}

impl Label {
    /// With the thing's own name, and the mark that suits it.
    pub fn usual(on: Thing) -> Self {
        let (text, has_ring) = match on {
            Thing::None => ("", false),
            Thing::Shadow => ("label.shadow", true),
            Thing::PhotonRing => ("label.photon_ring", false),
            Thing::EinsteinRing => ("label.einstein_ring", true),
            Thing::DiscFarSide => ("label.disc_far_side", false),
            Thing::DiscApproaching => ("label.disc_approaching", false),
            Thing::DiscReceding => ("label.disc_receding", false),
            Thing::Beacon => ("label.beacon", true),
            Thing::Object => ("label.object", true),
            Thing::TornStar => ("label.torn_star", true),
        };
        Self { on, index: 0, text: text.into(), has_ring }
    }
}

/// Something that shows for these seconds of a chapter, or of a tour.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Timed<T> {
    pub seconds: Range<f64>,
    pub item: T,
}

impl<T: Clone> Timed<T> {
    /// Those of `all` that show at `seconds`, each with its opacity.
    pub(super) fn showing(all: &[Self], seconds: f64) -> Vec<(T, f64)> {
        let with_opacity = |Self { seconds: span, item }: &Self| {
            (item.clone(), smoothstep(0.0, FADE_SECONDS, (seconds - span.start).min(span.end - seconds)))
        };
        all.iter().filter(|timed| timed.seconds.contains(&seconds)).map(with_opacity).collect()
    }

    pub(super) fn retimed(&self, time: impl Fn(f64) -> f64) -> Self {
        Self { seconds: time(self.seconds.start)..time(self.seconds.end), item: self.item.clone() }
    }
}

/// The pictures of a chapter that lasts so many seconds. Each gives way to the next in its place.
pub(super) fn pictures(chapter: &Entry, seconds: f64) -> Result<Vec<Timed<TourPicture>>> {
    let mut all = timed(chapter, "pictures", "[{ file = \"map.png\", at = 2 }]", seconds, |entry| {
        let place = entry.get("place").map_or(Ok(PLACES[0]), |place| place.choice(&PLACES))?;
        Ok(TourPicture {
            file: entry.require("file")?.read_over(PathBuf::new())?,
            side: PLACES.iter().take_while(|&&other| other != place).count() as i8 - 1,
            size: entry.get("size").map_or(Ok(USUAL_PICTURE_SIZE), |size| size.number(PICTURE_SIZE))?,
            text: text(entry)?,
        })
    })?;
    let starts = Vec::from_iter(all.iter().map(|timed| (timed.item.side, timed.seconds.start)));
    for Timed { seconds, item } in &mut all {
        let later = starts.iter().filter(|&&(side, start)| side == item.side && start > seconds.start);
        seconds.end = later.fold(seconds.end, |end, &(_, start)| end.min(start));
    }
    Ok(all)
}

pub(super) fn labels(chapter: &Entry, seconds: f64) -> Result<Vec<Timed<Label>>> {
    timed(chapter, "labels", "[{ on = \"shadow\", at = 2 }]", seconds, |entry| {
        let usual = Label::usual(entry.require("on")?.read_over(Thing::None)?);
        let mark = entry.get("mark").map(|mark| mark.choice(&MARKS)).transpose()?;
        Ok(Label {
            index: entry.get("number").map_or(Ok(1), |number| number.count(OBJECT_NUMBER))? as usize - 1,
            has_ring: mark.map_or(usual.has_ring, |mark| mark == "ring"),
            text: text(entry)?.unwrap_or(usual.text),
            on: usual.on,
        })
    })
}

fn text(entry: &Entry) -> Result<Option<String>> {
    entry.get("text").map(|text| text.text().map(str::to_owned)).transpose()
}

fn timed<T>(
    chapter: &Entry,
    list: &str,
    example: &str,
    seconds: f64,
    read: impl Fn(&Entry) -> Result<T>,
) -> Result<Vec<Timed<T>>> {
    let Some(entries) = chapter.get(list) else { return Ok(Vec::new()) };
    let read = |entry: &Entry| {
        allow_known_keys(entry, &["chapter", list])?;
        let time = |key, usual| entry.get(key).map_or(Ok(usual), |time| time.number(0.0..=seconds));
        let (at, until) = (time("at", 0.0)?, time("until", seconds)?);
        if until <= at {
            return Err(
                entry.fault(format!("this would show from {at} s until {until} s; make `at` earlier"))
            );
        }
        Ok(Timed { seconds: at..until, item: read(entry)? })
    };
    entries.members(&format!("a list such as {example}"))?.iter().map(read).collect()
}
