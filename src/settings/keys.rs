//! The table of keys: each one's name, its limits, and where it lives in [`Settings`].

use std::ops::RangeInclusive;

use anyhow::{Error, Result};

use super::field::Field;
use super::{Entry, Settings, nearest};

/// One setting.
pub struct Key {
    /// As in `--set`: `table.key`.
    pub name: &'static str,
    /// The limits of a number, or of each number in a list.
    pub range: Option<RangeInclusive<f64>>,
    pub(super) field: fn(&Settings) -> &dyn Field,
    pub(super) field_mut: fn(&mut Settings) -> &mut dyn Field,
    differs: fn(&Settings, &Settings) -> bool,
    copy: fn(&mut Settings, &Settings),
}

macro_rules! keys {
    (@key objects) => { OBJECTS };
    (@key $table:ident . $key:ident $(: $range:expr)?) => {
        Key {
            name: concat!(stringify!($table), ".", stringify!($key)),
            range: keys!(@range $($range)?),
            field: |settings| &settings.$table.$key,
            field_mut: |settings| &mut settings.$table.$key,
            differs: |a, b| a.$table.$key != b.$table.$key,
            copy: |to, from| to.$table.$key.clone_from(&from.$table.$key),
        }
    };
    (@range) => { None };
    (@range $range:expr) => { Some($range) };
    ($($table:ident $(.$key:ident)? $(: $range:expr)?,)*) => {
        &[$(keys!(@key $table $(.$key)? $(: $range)?)),*]
    };
}

/// `[[objects]]` fills two of the settings' fields, so [`Settings`] itself reads and writes it.
const OBJECTS: Key = Key {
    name: "objects",
    range: None,
    field: |settings| settings,
    field_mut: |settings| settings,
    differs: |a, b| !a.has_same_objects(b),
    copy: |to, from| {
        to.objects.clone_from(&from.objects);
        to.object_velocities.clone_from(&from.object_velocities);
    },
};

/// Ten turns either way, so that a tour can circle the hole more than once in one move.
const ANGLE: RangeInclusive<f64> = -3600.0..=3600.0;
const GAIN: RangeInclusive<f64> = 0.0..=1000.0;
const SHARE: RangeInclusive<f64> = 0.0..=1.0;

pub(super) static KEYS: &[Key] = keys! {
    hole.spin: 0.0..=0.999,
    hole.mass: 0.001..=1e12,
    lens.model,
    lens.wipe: SHARE,
    lens.blend_distance: 10.0..=10_000.0,
    camera.radius: 0.2..=1000.0,
    camera.inclination_deg: 0.0..=180.0,
    camera.azimuth_deg: ANGLE,
    camera.motion,
    camera.fov_deg: 0.1..=170.0,
    camera.yaw_deg: ANGLE,
    camera.pitch_deg: ANGLE,
    camera.roll_deg: ANGLE,
    flight.time_scale: 0.0..=1000.0,
    flight.orbit_speed: -3.0..=3.0,
    flight.speed: 0.1..=5.0,
    flight.tilt_deg: 0.0..=90.0,
    flight.eccentricity: 0.0..=0.9,
    flight.lean,
    flight.snap_turn_deg: 0.0..=90.0,
    flight.vignette,
    flight.safe_radius: 10.0..=1000.0,
    stereo.eye_distance: 0.0..=100.0,
    stereo.comfort_deg: 0.1..=10.0,
    sky.map,
    sky.frame,
    sky.orientation_deg: ANGLE,
    sky.brightness: GAIN,
    sky.filter,
    stars.catalog,
    stars.ra_unit,
    stars.brightness: GAIN,
    stars.limit: 0.0..=1e9,
    disc.enabled,
    disc.inner: 0.0..=500.0,
    disc.outer: 2.0..=1000.0,
    disc.temperature: 1000.0..=100_000.0,
    disc.beaming: SHARE,
    disc.brightness: GAIN,
    disc.structure: SHARE,
    disc.thickness: 0.0..=0.15,
    flow.enabled,
    flow.scale: 1.0..=100.0,
    flow.flatness: 0.0..=100.0,
    flow.rotation: -2.0..=2.0,
    flow.spectral_index: -3.0..=5.0,
    flow.absorption: 0.0..=100.0,
    flow.structure: SHARE,
    flow.brightness: GAIN,
    jet.enabled,
    jet.speed: 0.0..=0.99,
    jet.length: 10.0..=500.0,
    jet.knots: SHARE,
    jet.brightness: GAIN,
    hot_spots.count: 0.0..=4.0,
    hot_spots.radius: 1.0..=100.0,
    hot_spots.brightness: GAIN,
    telescope.enabled,
    telescope.blur: 0.0..=40.0,
    telescope.scale_bar,
    effects.bloom,
    effects.spikes,
    effects.trails,
    effects.redshift,
    effects.magnification,
    effects.star_spread,
    effects.tone_mapping,
    effects.dither,
    effects.auto_exposure,
    effects.exposure: -12.0..=12.0,
    quality.governor,
    quality.scale: 0.1..=2.0,
    quality.baked_grids,
    quality.submit_depth,
    quality.foveation,
    quality.fovea_deg: 5.0..=60.0,
    scene.preset,
    scene.look,
    objects,
    beacons.enabled,
    beacons.speed: 0.0..=0.99,
    beacons.size: 0.02..=2.0,
    beacons.trails,
    beacons.gaze,
    teaching.light_path,
    teaching.model,
    teaching.disc_colours,
    teaching.ruled_sky,
    teaching.streamlines,
    teaching.grid,
    teaching.star_magnification,
    teaching.camera_velocity: -1.0..=1.0,
    tour.file,
    tour.builtin,
    tour.language,
    tour.autostart,
    languages.offered,
    languages.choose_seconds: 3.0..=120.0,
    languages.screen,
    sound.enabled,
    sound.volume: 0.0..=2.0,
    sound.mute,
    sound.soundscape: 0.0..=4.0,
    sound.device,
    sound.narration,
    credits.enabled,
    credits.text,
    kiosk.enabled,
    kiosk.idle_seconds: 1.0..=3600.0,
    kiosk.countdown_seconds: 0.0..=600.0,
    kiosk.records,
    audience.view,
    audience.stereo,
    audience.projection,
    audience.fullscreen,
    audience.monitor: 0.0..=64.0,
    audience.diagram,
    audience.tilt_deg: -90.0..=180.0,
    audience.warp,
    remote.enabled,
    remote.address,
    remote.token,
    remote.osc,
    remote.osc_address,
    remote.osc_senders,
    remote.gamepad,
};

/// The limits of a numeric setting such as `"hole.spin"`, for a slider.
pub fn range(key: &str) -> Option<RangeInclusive<f64>> {
    Key::find(key)?.range.clone()
}

impl Key {
    pub(super) fn find(name: &str) -> Option<&'static Key> {
        KEYS.iter().find(|key| key.name == name)
    }

    /// The table, empty for a key at the top, and the name within it.
    pub(super) fn parts(&self) -> (&'static str, &'static str) {
        self.name.split_once('.').unwrap_or(("", self.name))
    }

    /// This key's numbers in `settings`: none unless it can vary smoothly.
    pub fn numbers_in<'a>(&self, settings: &'a mut Settings) -> &'a mut [f64] {
        (self.field_mut)(settings).numbers()
    }

    /// Checks `entry` and stores it in `settings`.
    pub fn read(&self, settings: &mut Settings, entry: &Entry) -> Result<()> {
        (self.field_mut)(settings).read(entry, self.range.clone().unwrap_or(f64::MIN..=f64::MAX))
    }
}

impl Settings {
    /// Copies the keys that differ between `old` and `new`, so that a reloaded file does not undo what
    /// was changed live. The mixture can be a state that [`Settings::check`] refuses.
    pub fn adopt_changes(&mut self, old: &Settings, new: &Settings) {
        for key in KEYS.iter().filter(|key| (key.differs)(old, new)) {
            (key.copy)(self, new);
        }
    }

    /// Takes the value of each key whose name is `chosen` from `other`.
    pub fn copy_keys(&mut self, other: &Settings, chosen: impl Fn(&str) -> bool) {
        KEYS.iter().filter(|key| chosen(key.name)).for_each(|key| (key.copy)(self, other));
    }

    /// The names of the keys that have another value in `other`.
    pub fn keys_that_differ(&self, other: &Settings) -> Vec<&'static str> {
        KEYS.iter().filter(|key| (key.differs)(self, other)).map(|key| key.name).collect()
    }
}

/// Calls `visit` for each setting under `entry`, and refuses names that are not settings.
pub fn visit_keys(entry: &Entry, visit: &mut dyn FnMut(&'static Key, &Entry) -> Result<()>) -> Result<()> {
    for child in entry.children()? {
        if let Some(key) = Key::find(&child.name) {
            visit(key, &child)?;
        } else if tables().any(|table| table == child.name) {
            visit_keys(&child, visit)?;
        } else if child.name != "version" {
            return Err(unknown(&child));
        }
    }
    Ok(())
}

fn tables() -> impl Iterator<Item = &'static str> {
    KEYS.iter().map(|key| key.parts().0).filter(|table| !table.is_empty())
}

fn unknown(entry: &Entry) -> Error {
    let name = &entry.name;
    if !name.contains('.') && (entry.is_table() || entry.value().is_none()) {
        let guess = nearest(name, tables().chain(["objects"]));
        return entry.fault(format!("unknown table `{name}`; did you mean `{guess}`?"));
    }
    entry.fault(format!("unknown key `{name}`; did you mean `{}`?", nearest_key(name)))
}

/// The key most like `name`. A right name under the wrong table is likelier than a misspelling.
pub(super) fn nearest_key(name: &str) -> &'static str {
    let (table, leaf) = name.rsplit_once('.').unwrap_or(("", name));
    let among = |keep: &dyn Fn(&Key) -> bool| {
        let names: Vec<_> = KEYS.iter().filter(|key| keep(key)).map(|key| key.name).collect();
        (!names.is_empty()).then(|| nearest(name, names))
    };
    let leaf = if table.is_empty() { nearest(leaf, KEYS.iter().map(|key| key.parts().1)) } else { leaf };
    let has_leaf = |key: &Key| key.parts().1.eq_ignore_ascii_case(leaf);
    // With no table to go by, the first in the file is the likeliest.
    let first = KEYS.iter().find(|key| table.is_empty() && has_leaf(key)).map(|key| key.name);
    first
        .or_else(|| among(&has_leaf))
        .or_else(|| among(&|key| key.parts().0 == table))
        .or_else(|| among(&|_| true))
        .unwrap_or_default()
}
