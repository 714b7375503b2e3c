//! Reading and writing `[[objects]]`.

use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::Result;
use toml_edit::{InlineTable, Value};

use super::field::Field;
use super::{Entry, Object};

/// The distances from the centre that the object tables cover.
const NEAREST: f64 = 2.01;
const FURTHEST: f64 = 1000.0;
const PHOTON_ORBIT: f64 = 3.0;
const ANY: RangeInclusive<f64> = -FURTHEST..=FURTHEST;

impl Field for Vec<Object> {
    fn read(&mut self, entry: &Entry, _: RangeInclusive<f64>) -> Result<()> {
        let members = entry.members("a list: start each with [[objects]], in double brackets")?;
        *self = members.iter().map(read_object).collect::<Result<_>>()?;
        Ok(())
    }

    fn write(&self, folder: &Path) -> Value {
        self.iter().map(|object| write_object(object, folder)).collect()
    }
}

fn read_object(entry: &Entry) -> Result<Object> {
    entry.allow_only(&["position", "size", "mesh", "colour", "orbit"])?;
    let object = Object {
        position: read(&entry.require("position")?, ANY)?,
        size: read(&entry.require("size")?, ANY)?,
        mesh: entry.get("mesh").map(|mesh| read(&mesh, ANY)).transpose()?,
        colour: entry.get("colour").map(|colour| read(&colour, 0.0..=1000.0)).transpose()?,
        orbit: entry.get("orbit").map(|orbit| read(&orbit, ANY)).transpose()?.unwrap_or(false),
    };
    match flaw(&object) {
        Some((key, reason)) => Err(entry.require(key)?.fault(reason)),
        None => Ok(object),
    }
}

fn read<T: Field + Default>(entry: &Entry, range: RangeInclusive<f64>) -> Result<T> {
    let mut value = T::default();
    value.read(entry, range)?;
    Ok(value)
}

/// The key at fault and the reason, if `object` cannot be shown.
pub(super) fn flaw(object: &Object) -> Option<(&'static str, String)> {
    let Object { position, size, .. } = object;
    let radius = position.iter().map(|x| x * x).sum::<f64>().sqrt();
    if size.is_nan() || *size <= 0.0 {
        Some(("size", format!("objects.size = {size} is no size; give a radius above 0, such as 0.5")))
    } else if object.orbit && radius > NEAREST && radius <= PHOTON_ORBIT {
        let reason = format!(
            "objects.orbit = true is impossible {radius:.3} from the centre, where circling is faster than \
             light; move objects.position to more than {PHOTON_ORBIT}"
        );
        Some(("orbit", reason))
    } else if radius > NEAREST && radius <= FURTHEST {
        None
    } else {
        let reason = format!(
            "objects.position = {position:?} is {radius:.3} from the centre; move it to more than {NEAREST} \
             (outside the horizon) and at most {FURTHEST}"
        );
        Some(("position", reason))
    }
}

fn write_object(object: &Object, folder: &Path) -> InlineTable {
    let values = [
        ("position", Some(object.position.write(folder))),
        ("size", Some(object.size.into())),
        ("mesh", object.mesh.as_ref().map(|mesh| mesh.write(folder))),
        ("colour", object.colour.map(|colour| colour.write(folder))),
        ("orbit", object.orbit.then(|| true.into())),
    ];
    values.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
}
