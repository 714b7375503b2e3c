//! Reading a tour file, and checking every state that it passes through.

use std::path::Path;

use anyhow::Result;

use super::chapter::{Chapter, GlidingSetting, TourThrow};
use super::question::Question;
use super::schema::{PITCH_DEG, READOUTS, SECONDS, TOUR_FORMAT, YAW_DEG, allow_known_keys};
use super::shown;
use crate::settings::{
    Entry, Key, Kind, Layers, Motion, Settings, TomlDocument, range, visit_keys, visit_look_first,
};

/// Radius and spin can glide together through an impossible state between two possible ones, so each chapter
/// is checked at this many points. More would catch briefer faults, and slow the loading.
const CHECKS_PER_CHAPTER: u32 = 64;

pub(super) fn chapters(document: &TomlDocument, base: &Settings) -> Result<Vec<Chapter>> {
    let root = document.root();
    allow_known_keys(&root, &[])?;
    let entries = match root.get("chapter") {
        Some(list) => list.members("a list: start each with [[chapter]], in double brackets")?,
        None => Vec::new(),
    };
    if entries.is_empty() {
        return Err(root.fault("the tour has no chapters; start each with [[chapter]]"));
    }
    let mut layers = Layers::over(base.clone());
    let mut chapters: Vec<Chapter> = Vec::new();
    // An answer starts from the base and its settings end with it, so it has a cut on each side.
    let mut follows_answer = false;
    for entry in &entries {
        let question = question(entry)?;
        let mut next = match question {
            Some(question) => answer(question, base)?,
            None => vec![chapter(entry, &mut layers)?],
        };
        next[0].opens_with_cut |= follows_answer || question.is_some();
        follows_answer = question.is_some();
        chapters.extend(next);
    }
    chapters[0].opens_with_cut = false;
    Ok(chapters)
}

fn question(entry: &Entry) -> Result<Option<Question>> {
    let Some(name) = entry.get("question") else { return Ok(None) };
    if entry.children()?.len() > 1 {
        return Err(name.fault("a question brings its own chapters; remove this chapter's other keys"));
    }
    let name = name.choice(&Question::NAMES)?;
    Ok(Question::ALL.into_iter().zip(Question::NAMES).find(|&(_, known)| known == name).map(|(it, _)| it))
}

pub(super) fn answer(question: Question, base: &Settings) -> Result<Vec<Chapter>> {
    chapters(&TomlDocument::parse(Path::new("the built-in answer"), question.answer(), TOUR_FORMAT)?, base)
}

fn chapter(entry: &Entry, layers: &mut Layers) -> Result<Chapter> {
    refuse_bare_settings(entry)?;
    allow_known_keys(entry, &["chapter"])?;
    let name = entry.require("name")?.text()?.to_owned();
    let seconds = entry.require("seconds")?.number(SECONDS)?;
    let shown = entry.get("show").map(|show| readouts(&show)).transpose()?.unwrap_or_default();

    let before = layers.checked();
    let mut places_camera = false;
    if let Some(set) = entry.get("set") {
        visit_look_first(&[set.as_root()], &mut |key, value| {
            places_camera |= matches!(key.name, "camera.radius" | "camera.inclination_deg");
            change(layers, key, value)
        })?;
    }
    let start_settings = layers.checked()?;
    let opens_with_cut = is_cut(&before?, &start_settings, places_camera);

    let chapter = Chapter {
        name,
        start: 0.0,
        seconds,
        captions: captions(entry, seconds)?,
        description: entry.get("description").map(|words| words.text().map(str::to_owned)).transpose()?,
        throws: throws(entry, seconds)?,
        pictures: shown::pictures(entry, seconds)?,
        labels: shown::labels(entry, seconds)?,
        gauge: shown.contains(&"gauge"),
        clocks: shown.contains(&"clocks"),
        start_settings,
        glides: entry.get("to").map(|to| glides(&to, layers)).transpose()?.unwrap_or_default(),
        opens_with_cut,
        lead: 0.0,
        is_calmed: false,
        cuts: 0,
    };
    for step in 1..CHECKS_PER_CHAPTER {
        let settings = chapter.settings_at(f64::from(step) / f64::from(CHECKS_PER_CHAPTER));
        settings.check().map_err(|error| entry.fault(format!("partway through this chapter, {error}")))?;
    }
    Ok(chapter)
}

/// Refuses a setting that stands in a chapter with neither `set` nor `to` before it.
fn refuse_bare_settings(chapter: &Entry) -> Result<()> {
    for child in chapter.as_root().children()? {
        let inner = child.children().unwrap_or_default();
        let mut names = inner.iter().chain([&child]).map(|entry| entry.name.as_str());
        if let Some(name) = names.find(|name| Key::find(name).is_some()) {
            return Err(child.fault(format!(
                "{name} is a setting; write `set.{name}` to change it as the chapter starts, or `to.{name}` to glide"
            )));
        }
    }
    Ok(())
}

fn change(layers: &mut Layers, key: &'static Key, value: &Entry) -> Result<()> {
    if !key.tour_may_change {
        return Err(value.fault(format!("a tour cannot change {}; move it to the settings file", key.name)));
    }
    layers.set(key, value)
}

/// Whether the picture jumps between two chapters.
fn is_cut(before: &Settings, after: &Settings, places_camera: bool) -> bool {
    let scene = |settings: &Settings| {
        let Settings { camera, lens, disc, flow, jet, telescope, scene, .. } = settings;
        let position = [camera.radius, camera.inclination_deg, camera.azimuth_deg];
        let shown = [disc.enabled, flow.enabled, jet.enabled, telescope.enabled];
        (lens.model, shown, position, settings.spin(), scene.preset)
    };
    // These motions carry the camera away from where the settings put it.
    let has_moved_away =
        matches!(before.camera.motion, Motion::Fall | Motion::Plunge | Motion::Eccentric | Motion::Inclined);
    scene(before) != scene(after)
        || !before.is_same_world(after)
        || before.objects != after.objects
        || before.shows_torn_star().then(|| before.encounter())
            != after.shows_torn_star().then(|| after.encounter())
        || (has_moved_away && (places_camera || before.camera.motion != after.camera.motion))
}

fn glides(to: &Entry, layers: &mut Layers) -> Result<Vec<GlidingSetting>> {
    let mut keys = Vec::new();
    visit_keys(&to.as_root(), &mut |key, value| {
        if !matches!(key.kind, Kind::Number | Kind::Triple) {
            return Err(
                value.fault(format!("{} cannot change gradually; move it from `to` to `set`", key.name))
            );
        }
        keys.push(key);
        change(layers, key, value)
    })?;
    let mut end_settings = layers.checked()?;
    Ok(keys
        .into_iter()
        .map(|key| GlidingSetting { key, targets: key.numbers_in(&mut end_settings).to_vec() })
        .collect())
}

fn readouts(show: &Entry) -> Result<Vec<&'static str>> {
    let members = match show.as_str() {
        Some(_) => vec![show.clone()],
        None => show.members("a list such as [\"gauge\", \"clocks\"]")?,
    };
    members.iter().map(|member| member.choice(&READOUTS)).collect()
}

fn throws(chapter: &Entry, seconds: f64) -> Result<Vec<(f64, TourThrow)>> {
    let Some(list) = chapter.get("throws") else { return Ok(Vec::new()) };
    let read = |throw: &Entry| {
        allow_known_keys(throw, &["chapter", "throws"])?;
        let optional = |key, range| throw.get(key).map(|value| value.number(range)).transpose();
        let yaw_deg = optional("yaw_deg", YAW_DEG)?.unwrap_or(0.0);
        let pitch_deg = optional("pitch_deg", PITCH_DEG)?.unwrap_or(0.0);
        let speed = optional("speed", range("beacons.speed"))?;
        Ok((throw.require("at")?.number(0.0..=seconds)?, TourThrow { yaw_deg, pitch_deg, speed }))
    };
    list.members("a list such as [{ at = 2, yaw_deg = 10 }]")?.iter().map(read).collect()
}

fn captions(chapter: &Entry, seconds: f64) -> Result<Vec<(f64, String)>> {
    let mut captions = Vec::new();
    if let Some(caption) = chapter.get("caption") {
        captions.push((0.0, caption.text()?.to_owned()));
    }
    let Some(list) = chapter.get("captions") else { return Ok(captions) };
    for timed in list.members("a list such as [{ at = 0, text = \"Look up\" }]")? {
        allow_known_keys(&timed, &["chapter", "captions"])?;
        let at = timed.require("at")?.number(0.0..=seconds)?;
        if captions.iter().any(|(other, _)| *other == at) {
            return Err(timed.fault(format!("two captions start at {at} seconds; move or remove one")));
        }
        captions.push((at, timed.require("text")?.text()?.to_owned()));
    }
    captions.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(captions)
}
