//! Reading, checking and writing `[[objects]]`.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::Result;
use glam::DVec3;
use serde::{Deserialize, Serialize};
use toml_edit::{InlineTable, Value};

use super::document::Entry;
use super::field::{Field, Kind};
use crate::spacetime::Kerr;

/// An object starts at least this far above the horizon, or above the ergosphere if it keeps still.
const LEAST_HEIGHT: f64 = 0.01;
const FURTHEST: f64 = 1000.0;
const ANY: RangeInclusive<f64> = -FURTHEST..=FURTHEST;
const COLOUR: RangeInclusive<f64> = 0.0..=1000.0;

/// A solid object near the hole. [`OBJECT_KEYS`] explains its fields.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Object {
    pub position: [f64; 3],
    pub size: f64,
    pub mesh: Option<PathBuf>,
    pub colour: Option<[f64; 3]>,
    pub orbit: bool,
    /// As a hovering observer there measures it.
    pub velocity: Option<[f64; 3]>,
}

type Limited = (Kind, RangeInclusive<f64>);

/// Each key of an object: its name, an example, its help, and its type and range.
pub(super) static OBJECT_KEYS: [(&str, &str, &str, Limited); 6] = [
    ("position", "[0, 0, 8]", "x, y and z, outside the horizon", (Kind::Triple, ANY)),
    ("size", "0.5", "its radius", (Kind::Number, 0.0..=FURTHEST)),
    ("mesh", "\"probe.obj\"", "OBJ, glTF or STL; leave it out for a glowing dot", (Kind::Path, ANY)),
    ("colour", "[1, 0.8, 0.5]", "linear red, green and blue; may be left out", (Kind::Triple, COLOUR)),
    ("orbit", "false", "true circles the hole, from more than 3 away", (Kind::Switch, ANY)),
    (
        "velocity",
        "[0, 0.3, 0]",
        "lets it fall, in shares of light's speed; may be left out",
        (Kind::Triple, -1.0..=1.0),
    ),
];

impl Field for Vec<Object> {
    fn kind() -> Kind {
        Kind::Objects
    }

    fn read(&mut self, entry: &Entry, _: RangeInclusive<f64>) -> Result<()> {
        let members = entry.members("a list: start each with [[objects]], in double brackets")?;
        members.iter().map(read_object).collect::<Result<_>>().map(|objects| *self = objects)
    }

    fn write(&self, folder: &Path) -> Value {
        self.iter().map(|object| write_object(object, folder)).collect()
    }
}

impl Object {
    /// Why it cannot be shown round this hole.
    pub(super) fn flaw(&self, kerr: Kerr) -> Option<String> {
        flaw(self).map(|(_, reason)| reason).or_else(|| flaw_at_spin(self, kerr))
    }
}

fn read_object(entry: &Entry) -> Result<Object> {
    entry.allow_only(&OBJECT_KEYS.each_ref().map(|(name, ..)| *name))?;
    // `flaw` has more to say of a size below 0 or a velocity above light's than their ranges have.
    let object = Object {
        position: read(&entry.require("position")?, ANY)?,
        size: read(&entry.require("size")?, ANY)?,
        mesh: entry.get("mesh").map(|mesh| read(&mesh, ANY)).transpose()?,
        colour: entry.get("colour").map(|colour| read(&colour, COLOUR)).transpose()?,
        orbit: entry.get("orbit").map(|orbit| read(&orbit, ANY)).transpose()?.unwrap_or(false),
        velocity: entry.get("velocity").map(|velocity| read(&velocity, f64::MIN..=f64::MAX)).transpose()?,
    };
    match flaw(&object) {
        Some((key, reason)) => Err(entry.require(key)?.fault(reason)),
        None => Ok(object),
    }
}

fn read<T: Field + Default>(entry: &Entry, range: RangeInclusive<f64>) -> Result<T> {
    let mut value = T::default();
    value.read(entry, range).map(|()| value)
}

/// The key at fault and the reason, if `object` cannot be shown at any spin.
fn flaw(object: &Object) -> Option<(&'static str, String)> {
    let Object { position, size, velocity, .. } = object;
    let (radius, speed) =
        (DVec3::from(*position).length(), velocity.map_or(0.0, |v| DVec3::from(v).length()));
    let photon_orbit = Kerr { spin: 0.0 }.photon_orbit();
    if size.is_nan() || *size <= 0.0 {
        Some(("size", format!("objects.size = {size} is no size; give a radius above 0, such as 0.5")))
    } else if speed.is_nan() || speed >= 1.0 {
        let reason = format!(
            "objects.velocity is {speed:.3} times the speed of light, which nothing solid can reach; give parts \
             whose length is below 1, such as [0, 0.3, 0]"
        );
        Some(("velocity", reason))
    } else if object.orbit && velocity.is_some() {
        Some(("velocity", "objects.orbit = true sets the velocity itself; remove one of the two".into()))
    } else if object.orbit && radius <= photon_orbit {
        let reason = format!(
            "objects.orbit = true is impossible {radius:.3} from the centre, where circling can be faster than \
             light; move objects.position to more than {photon_orbit:.0}"
        );
        Some(("orbit", reason))
    } else if radius > 1.0 && radius <= FURTHEST {
        None
    } else {
        let reason = format!(
            "objects.position = {position:?} is {radius:.3} from the centre; move it outside the horizon (more than \
             2.01 is safe at any spin) and to at most {FURTHEST}"
        );
        Some(("position", reason))
    }
}

fn flaw_at_spin(object: &Object, kerr: Kerr) -> Option<String> {
    let (position, spin) = (DVec3::from(object.position), kerr.spin);
    let radius = position.length();
    let [horizon, ergosphere] =
        [kerr.outer_horizon(), kerr.ergosphere(position.angle_between(DVec3::Z))].map(|r| r + LEAST_HEIGHT);
    let is_still = !object.orbit && object.velocity.is_none();
    let least = if is_still { ergosphere } else { horizon };
    let (place, or_else) = if radius <= horizon {
        ("the horizon", "")
    } else {
        (
            "the ergosphere, where the hole drags everything round and nothing can keep still",
            ", or give it a velocity",
        )
    };
    (radius <= least).then(|| {
        format!(
            "objects.position = {:?} is {radius:.3} from the centre, which at spin {spin} is at or inside {place}; move \
             it to more than {least:.3}{or_else}",
            object.position
        )
    })
}

fn write_object(object: &Object, folder: &Path) -> InlineTable {
    let values = [
        ("position", Some(object.position.write(folder))),
        ("size", Some(object.size.into())),
        ("mesh", object.mesh.as_ref().map(|mesh| mesh.write(folder))),
        ("colour", object.colour.map(|colour| colour.write(folder))),
        ("orbit", object.orbit.then(|| true.into())),
        ("velocity", object.velocity.map(|velocity| velocity.write(folder))),
    ];
    values.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
}
