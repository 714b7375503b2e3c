//! Reading a tour file, and checking every state that it passes through.

use anyhow::Result;

use super::{Chapter, FADE_SECONDS, Glide};
use crate::settings::{Entry, Key, Layers, Motion, Settings, Sheet, visit_keys};

/// Room for both fades, which also keeps cuts from flashing faster than once a second.
const SHORTEST_SECONDS: f64 = 2.0 * FADE_SECONDS;
const LONGEST_SECONDS: f64 = 86_400.0;
/// Radius and spin can glide together through an impossible state between two possible ones.
const CHECKS_PER_CHAPTER: u32 = 64;
/// The keys, and whole tables, that belong to the exhibit and hold for all of a tour.
const FIXED: [&str; 11] = [
    "sky.map",
    "sky.frame",
    "stars.catalog",
    "stars.ra_unit",
    "stars.limit",
    "quality.scale",
    "quality.baked_grids",
    "audience.fullscreen",
    "audience.monitor",
    "tour.",
    "kiosk.",
];

pub(super) fn chapters(sheet: &Sheet, base: &Settings) -> Result<Vec<Chapter>> {
    let root = sheet.root();
    root.allow_only(&["version", "chapter"])?;
    let entries = match root.get("chapter") {
        Some(list) => list.members("a list: start each with [[chapter]], in double brackets")?,
        None => Vec::new(),
    };
    if entries.is_empty() {
        return Err(root.fault("the tour has no chapters; start each with [[chapter]]"));
    }
    let mut layers = Layers::over(base.clone());
    let mut chapters = Vec::new();
    for entry in &entries {
        chapters.push(chapter(entry, chapters.last(), &mut layers)?);
    }
    Ok(chapters)
}

fn chapter(entry: &Entry, previous: Option<&Chapter>, layers: &mut Layers) -> Result<Chapter> {
    entry.allow_only(&["name", "seconds", "caption", "captions", "show", "set", "to"])?;
    let name = entry.require("name")?.text()?.to_owned();
    let seconds = entry.require("seconds")?.number(SHORTEST_SECONDS..=LONGEST_SECONDS)?;
    let shown = entry.get("show").map(|show| readouts(&show)).transpose()?.unwrap_or_default();

    let before = layers.checked();
    let mut places_camera = false;
    if let Some(set) = entry.get("set") {
        visit_keys(&set.as_root(), &mut |key, value| {
            places_camera |= matches!(key.name, "camera.radius" | "camera.inclination_deg");
            change(layers, key, value)
        })?;
    }
    let opening = layers.checked()?;
    let opens_with_cut = previous.is_some() && is_cut(&before?, &opening, places_camera);

    let chapter = Chapter {
        name,
        start: previous.map_or(0.0, Chapter::end),
        seconds,
        captions: captions(entry, seconds)?,
        gauge: shown.contains(&"gauge"),
        clocks: shown.contains(&"clocks"),
        opening,
        glides: entry.get("to").map(|to| glides(&to, layers)).transpose()?.unwrap_or_default(),
        opens_with_cut,
        cuts: previous.map_or(0, |previous| previous.cuts) + u32::from(opens_with_cut),
    };
    for step in 1..CHECKS_PER_CHAPTER {
        let settings = chapter.settings_at(f64::from(step) / f64::from(CHECKS_PER_CHAPTER));
        settings.check().map_err(|error| entry.fault(format!("partway through this chapter, {error}")))?;
    }
    Ok(chapter)
}

fn change(layers: &mut Layers, key: &'static Key, value: &Entry) -> Result<()> {
    if FIXED.iter().any(|fixed| key.name.starts_with(fixed)) {
        return Err(value.fault(format!("a tour cannot change {}; move it to the settings file", key.name)));
    }
    layers.set(key, value)
}

/// Whether the picture jumps between two chapters.
fn is_cut(before: &Settings, after: &Settings, places_camera: bool) -> bool {
    let scene = |settings: &Settings| {
        let Settings { camera, lens, disc, scene, .. } = settings;
        let position = [camera.radius, camera.inclination_deg, camera.azimuth_deg];
        (lens.model, disc.enabled, position, settings.spin(), scene.preset)
    };
    // These motions carry the camera away from where the settings put it.
    let has_strayed =
        matches!(before.camera.motion, Motion::Fall | Motion::Plunge | Motion::Eccentric | Motion::Inclined);
    scene(before) != scene(after)
        || before.objects != after.objects
        || (has_strayed && (places_camera || before.camera.motion != after.camera.motion))
}

fn glides(to: &Entry, layers: &mut Layers) -> Result<Vec<Glide>> {
    let mut keys = Vec::new();
    let mut sample = Settings::default();
    visit_keys(&to.as_root(), &mut |key, value| {
        if key.numbers_in(&mut sample).is_empty() {
            return Err(
                value.fault(format!("{} cannot change gradually; move it from `to` to `set`", key.name))
            );
        }
        keys.push(key);
        change(layers, key, value)
    })?;
    let mut closing = layers.checked()?;
    Ok(keys.into_iter().map(|key| Glide { key, targets: key.numbers_in(&mut closing).to_vec() }).collect())
}

fn readouts(show: &Entry) -> Result<Vec<&'static str>> {
    let members = match show.as_str() {
        Some(_) => vec![show.clone()],
        None => show.members("a list such as [\"gauge\", \"clocks\"]")?,
    };
    members.iter().map(|member| member.choice(&["gauge", "clocks"])).collect()
}

fn captions(chapter: &Entry, seconds: f64) -> Result<Vec<(f64, String)>> {
    let mut captions = Vec::new();
    if let Some(caption) = chapter.get("caption") {
        captions.push((0.0, caption.text()?.to_owned()));
    }
    let Some(list) = chapter.get("captions") else { return Ok(captions) };
    for timed in list.members("a list such as [{ at = 0, text = \"Look up\" }]")? {
        timed.allow_only(&["at", "text"])?;
        let at = timed.require("at")?.number(0.0..=seconds)?;
        if captions.iter().any(|(other, _)| *other == at) {
            return Err(timed.fault(format!("two captions start at {at} seconds; move or remove one")));
        }
        captions.push((at, timed.require("text")?.text()?.to_owned()));
    }
    captions.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(captions)
}
