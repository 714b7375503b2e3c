//! The values and the files' contents that decide a film's pixels, each under a name that its user knows.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::film::Film;
use crate::app::Show;
use crate::files::{digest, digest_of_file};
use crate::objects::Mesh;
use crate::settings::{Kind, Projection, Settings, keys};

/// The words that a frame can show besides the caption, by their keys or tables.
const READOUT_KEYS: [&str; 11] = [
    "heard.",
    "label.",
    "drawing.",
    "diagram.horizon",
    "note.",
    "gauge.",
    "comparison.",
    "clock.",
    "unit.",
    "language.decimal_mark",
    "language.group_mark",
];
/// How the names of those words begin.
const WORDS: &str = "the wording of ";

type Values = BTreeMap<String, Value>;

#[derive(Clone, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Ingredients(Values);

impl Ingredients {
    /// `show` is the film's, before its first step.
    pub fn of(film: &Film, show: &Show) -> Result<Self> {
        let mut files = Digests::default();
        let mut values = pictured_settings(&show.base, &mut files)?;
        if film.timeline.tour {
            values.extend(chapters(show, &values, &mut files)?);
        }
        let has_words =
            film.captions || show.tour.chapter_settings().chain([&show.base]).any(Settings::has_marks);
        if has_words {
            values.extend(captions(show));
        }
        if film.captions {
            values.extend(pictures_and_labels(show, &mut files)?);
        }
        if let Some(logo) = show.base.credits.logo.path().filter(|_| film.draws_credits()) {
            values.insert(
                "the logo".into(),
                json!([files.of(logo, |_| Vec::new())?, show.base.credits.logo_size.to_string()]),
            );
        }
        let has_credits = film.draws_credits() && show.base.credits.enabled;
        if has_credits {
            values.insert("the drawn credits".into(), json!(show.base.credits.text));
        }
        if has_credits || has_words {
            let fonts = film.fonts.iter().map(|font| digest_of_file(font)).collect::<Result<Vec<_>>>()?;
            values.insert("the folder of fonts".into(), json!(fonts));
        }
        let (rig, rate) = (film.rig, film.timeline.rate);
        let warp = film.warp.as_ref().map(|mesh| {
            [digest(bytemuck::cast_slice(&mesh.nodes)), digest(bytemuck::cast_slice(&mesh.indices))]
        });
        let choices = [
            ("--tour", json!(film.timeline.tour)),
            ("--from", json!(film.timeline.frames(show)?.start)),
            ("--fps", json!(rate.to_string())),
            ("--size", json!(rig.size.to_array())),
            ("--projection", json!(rig.projection)),
            ("--stereo", json!(rig.layout)),
            ("--tilt", json!((rig.projection == Projection::Fisheye).then_some(rig.tilt))),
            ("--warp", json!(warp)),
            ("--supersample", json!(film.supersample)),
            ("--captions", json!(film.captions)),
        ];
        values.extend(choices.map(|(name, value)| (name.to_owned(), value)));
        values.retain(|_, value| !value.is_null());
        Ok(Self(values))
    }

    /// The names of those that differ from the `stored` ones. Those may be from a release that had fewer settings and
    /// fewer words, so a setting that they lack is at its default.
    pub fn changed_since(&self, stored: &Self) -> Result<Vec<String>> {
        let defaults = pictured_settings(&Settings::default(), &mut Digests::default())?;
        let mut names = Vec::from_iter(self.0.keys().chain(stored.0.keys()).cloned());
        names.sort();
        names.dedup();
        names.retain(|name| match [self, stored].map(|side| side.0.get(name).or(defaults.get(name))) {
            [None, _] | [_, None] if name.starts_with(WORDS) => false,
            [now, then] => now != then,
        });
        // Another language changes every word, and should be named before them.
        names.sort_by_key(|name| name.starts_with(WORDS));
        Ok(names)
    }
}

/// Each setting that shows in a picture, with digests in place of the names of files.
fn pictured_settings(settings: &Settings, files: &mut Digests) -> Result<Values> {
    let mut values = Values::new();
    for key in keys().filter(|key| key.alters_film) {
        let (mut name, mut value) = (key.name.to_owned(), key.value(settings));
        if let Some(path) = key.path_in(settings) {
            value = json!(files.of(path, |_| Vec::new())?);
        }
        if let Kind::Objects = key.kind {
            name += " and their files";
            for (index, object) in settings.objects.iter().enumerate() {
                if let Some(mesh) = &object.mesh {
                    value[index]["mesh"] = json!(files.of(mesh, Mesh::other_files)?);
                }
            }
        }
        values.insert(name, value);
    }
    Ok(values)
}

/// Each chapter as the changes that it makes, starting from the `base` values.
fn chapters(show: &Show, base: &Values, files: &mut Digests) -> Result<Values> {
    let (tour, mut values, mut before) = (&show.tour, Values::new(), base.clone());
    let chapters = tour.chapters().into_iter().zip(tour.chapter_settings()).zip(tour.chapter_targets());
    for ((((_, start), settings), targets), number) in chapters.zip(1..) {
        let settings = pictured_settings(settings, files)?;
        let mut set = settings.clone();
        set.retain(|name, value| before.get(name) != Some(value));
        let mut to = BTreeMap::from_iter(targets);
        to.retain(|name, _| settings.contains_key(*name));
        let cuts = tour.at(start).map_or(0, |moment| moment.cuts);
        let chapter = json!({ "start": start, "set": set, "to": to, "cuts": cuts });
        values.insert(format!("the tour's chapter {number}"), chapter);
        before = settings;
    }
    let throws = tour
        .throws(0.0..f64::MAX)
        .map(|(at, throw)| json!([at, throw.yaw_deg, throw.pitch_deg, throw.speed.as_slice()]));
    values.insert("the tour's throws".into(), throws.collect());
    values.insert("the tour's length".into(), json!(tour.duration()));
    Ok(values)
}

/// What the caption's card says, and when.
fn captions(show: &Show) -> Values {
    let timed = show.tour.captions().into_iter();
    let timed =
        timed.map(|caption| json!([caption.seconds.start, caption.seconds.end, show.text(caption.key)]));
    let moments = show.tour.chapters().into_iter().filter_map(|(_, start)| show.tour.at(start));
    let mut values = Values::from([
        ("tour.language".into(), json!(show.language().to_lowercase())),
        ("the tour's captions".into(), timed.collect()),
        ("the tour's readouts".into(), moments.map(|moment| json!([moment.gauge, moment.clocks])).collect()),
    ]);
    if show.base.access.has_larger_captions() {
        values.insert("whether sounds are described".into(), json!(show.base.sound.plays_soundscape()));
    }
    for key in show.captions.keys() {
        if READOUT_KEYS.iter().any(|readout| key.starts_with(readout)) {
            values.insert(format!("{WORDS}{key}"), json!(show.text(key)));
        }
    }
    values
}

/// Each as one line of text. A tour that has none adds nothing.
fn pictures_and_labels(show: &Show, files: &mut Digests) -> Result<Values> {
    let (mut pictures, mut labels) = (Vec::new(), Vec::new());
    for mut timed in show.tour.pictures() {
        timed.item.file = files.of(&timed.item.file, |_| Vec::new())?.into();
        timed.item.text = timed.item.text.map(|key| show.text(&key).to_owned());
        pictures.push(json!(timed).to_string());
    }
    for mut timed in show.tour.labels() {
        timed.item.text = show.text(&timed.item.text).to_owned();
        labels.push(json!(timed).to_string());
    }
    let both = [("the tour's pictures", pictures), ("the tour's labels", labels)];
    Ok(both
        .into_iter()
        .filter(|(_, all)| !all.is_empty())
        .map(|(name, all)| (name.into(), json!(all)))
        .collect())
}

/// Reads each file once, however many chapters show it.
#[derive(Default)]
struct Digests(BTreeMap<PathBuf, String>);

impl Digests {
    /// What stands for the contents of `path`, and of the `other_files` that it names.
    fn of(&mut self, path: &Path, other_files: fn(&Path) -> Vec<PathBuf>) -> Result<String> {
        if !self.0.contains_key(path) {
            let mut digests = digest_of_file(path)?;
            // A mesh is shown without a texture that cannot be read.
            digests.extend(other_files(path).iter().flat_map(|file| digest_of_file(file)));
            self.0.insert(path.to_owned(), digest(digests.as_bytes()));
        }
        Ok(self.0[path].clone())
    }
}
