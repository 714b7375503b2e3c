//! Reading, checking and writing `[[objects]]`.

use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::Result;
use glam::DVec3;
use toml_edit::{InlineTable, Value};

use super::field::Field;
use super::{Entry, Object, Settings};
use crate::spacetime::Kerr;

/// An object starts at least this far above the horizon, or above the ergosphere if it keeps still.
const LEAST_HEIGHT: f64 = 0.01;
const FURTHEST: f64 = 1000.0;
const ANY: RangeInclusive<f64> = -FURTHEST..=FURTHEST;

/// The settings' value as one key is their objects, with those objects' velocities.
impl Field for Settings {
    fn can_name_a_file(&self) -> bool {
        true
    }

    fn read(&mut self, entry: &Entry, _: RangeInclusive<f64>) -> Result<()> {
        let members = entry.members("a list: start each with [[objects]], in double brackets")?;
        let (objects, velocities): (_, Vec<_>) = members.iter().map(read_object).collect::<Result<_>>()?;
        self.objects = objects;
        self.object_velocities =
            (0..).zip(velocities).filter_map(|(index, velocity)| Some((index, velocity?))).collect();
        Ok(())
    }

    fn write(&self, folder: &Path) -> Value {
        self.objects_with_velocities()
            .map(|(object, velocity)| write_object(object, velocity, folder))
            .collect()
    }
}

impl Settings {
    fn objects_with_velocities(&self) -> impl Iterator<Item = (&Object, Option<[f64; 3]>)> {
        self.objects
            .iter()
            .zip(0..)
            .map(|(object, index)| (object, self.object_velocities.get(&index).copied()))
    }

    pub fn has_same_objects(&self, other: &Self) -> bool {
        self.objects == other.objects && self.object_velocities == other.object_velocities
    }

    /// Why one of the objects cannot be shown round this hole.
    pub(super) fn flaw_in_objects(&self) -> Option<String> {
        let kerr = Kerr { spin: self.spin() };
        self.objects_with_velocities().find_map(|(object, velocity)| {
            flaw(object, velocity).map(|(_, reason)| reason).or_else(|| flaw_at_spin(object, velocity, kerr))
        })
    }
}

fn read_object(entry: &Entry) -> Result<(Object, Option<[f64; 3]>)> {
    entry.allow_only(&["position", "size", "mesh", "colour", "orbit", "velocity"])?;
    let object = Object {
        position: read(&entry.require("position")?, ANY)?,
        size: read(&entry.require("size")?, ANY)?,
        mesh: entry.get("mesh").map(|mesh| read(&mesh, ANY)).transpose()?,
        colour: entry.get("colour").map(|colour| read(&colour, 0.0..=1000.0)).transpose()?,
        orbit: entry.get("orbit").map(|orbit| read(&orbit, ANY)).transpose()?.unwrap_or(false),
    };
    let velocity = entry.get("velocity").map(|velocity| read(&velocity, f64::MIN..=f64::MAX)).transpose()?;
    match flaw(&object, velocity) {
        Some((key, reason)) => Err(entry.require(key)?.fault(reason)),
        None => Ok((object, velocity)),
    }
}

fn read<T: Field + Default>(entry: &Entry, range: RangeInclusive<f64>) -> Result<T> {
    let mut value = T::default();
    value.read(entry, range)?;
    Ok(value)
}

/// The key at fault and the reason, if `object` cannot be shown at any spin.
fn flaw(object: &Object, velocity: Option<[f64; 3]>) -> Option<(&'static str, String)> {
    let Object { position, size, .. } = object;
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

fn flaw_at_spin(object: &Object, velocity: Option<[f64; 3]>, kerr: Kerr) -> Option<String> {
    let (position, spin) = (DVec3::from(object.position), kerr.spin);
    let radius = position.length();
    let [horizon, ergosphere] =
        [kerr.outer_horizon(), kerr.ergosphere(position.angle_between(DVec3::Z))].map(|r| r + LEAST_HEIGHT);
    let is_still = !object.orbit && velocity.is_none();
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

fn write_object(object: &Object, velocity: Option<[f64; 3]>, folder: &Path) -> InlineTable {
    let values = [
        ("position", Some(object.position.write(folder))),
        ("size", Some(object.size.into())),
        ("mesh", object.mesh.as_ref().map(|mesh| mesh.write(folder))),
        ("colour", object.colour.map(|colour| colour.write(folder))),
        ("orbit", object.orbit.then(|| true.into())),
        ("velocity", velocity.map(|velocity| velocity.write(folder))),
    ];
    values.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
}
