//! The hole's mass, and the real units that follow from it.

use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Result, anyhow};
use serde::{Deserialize, Serialize};
use toml_edit::Value;

use super::document::Entry;
use super::field::{Field, Kind};
use super::syntax::number_hint;

/// GM/c² of the Sun, in kilometres.
const SUN_KILOMETRES: f64 = 1.476_625;
const LIGHT_KILOMETRES_PER_SECOND: f64 = 299_792.458;
const PARSEC_KILOMETRES: f64 = 3.085_677_6e13;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Mass {
    SagittariusA,
    M87,
    Suns(f64),
}

/// How a hole lies in Earth's sky.
#[derive(Clone, Copy, Debug)]
pub struct FromEarth {
    /// The angle that 1 M spans.
    pub microarcseconds_per_m: f64,
    /// The angle between the spin axis and the way to Earth.
    pub inclination_deg: f64,
    /// Where the spin axis points on the sky, from north through east.
    pub position_angle_deg: f64,
}

impl Mass {
    /// How the hole lies in Earth's sky. One with no name is put where it looks as Sgr A* does.
    ///
    /// M87*'s axis points away from its visible jet (Event Horizon Telescope 2019, papers V and VI). Sgr A*'s
    /// distance is from GRAVITY (2022); its axis is known only roughly, from the clockwise orbits of its flares.
    pub fn as_seen_from_earth(self) -> FromEarth {
        let (named, parsecs, inclination_deg, position_angle_deg) = match self {
            Mass::M87 => (Mass::M87, 16.8e6, 163.0, 108.0),
            Mass::SagittariusA | Mass::Suns(_) => (Mass::SagittariusA, 8277.0, 150.0, 180.0),
        };
        let angle = named.kilometres_per_m() / (parsecs * PARSEC_KILOMETRES);
        FromEarth { microarcseconds_per_m: angle.to_degrees() * 3.6e9, inclination_deg, position_angle_deg }
    }

    /// The mass in suns.
    pub fn suns(self) -> f64 {
        match self {
            Mass::SagittariusA => 4.3e6,
            Mass::M87 => 6.5e9,
            Mass::Suns(suns) => suns,
        }
    }

    /// The length of 1 M.
    pub fn kilometres_per_m(self) -> f64 {
        self.suns() * SUN_KILOMETRES
    }

    /// How many M a parsec is.
    pub fn m_per_parsec(self) -> f64 {
        PARSEC_KILOMETRES / self.kilometres_per_m()
    }

    /// The duration of 1 M.
    pub fn seconds_per_m(self) -> f64 {
        self.kilometres_per_m() / LIGHT_KILOMETRES_PER_SECOND
    }
}

impl Field for Mass {
    fn kind() -> Kind {
        Kind::Mass
    }

    fn read(&mut self, entry: &Entry, range: RangeInclusive<f64>) -> Result<()> {
        let is_name = entry.as_str().is_some_and(|text| number_hint(text).is_none());
        *self = if is_name {
            match entry.choice(&["sgr-a", "m87"]).map_err(|error| anyhow!("{error}, or a number of suns"))? {
                "m87" => Mass::M87,
                _ => Mass::SagittariusA,
            }
        } else {
            Mass::Suns(entry.number(range)?)
        };
        Ok(())
    }

    fn write(&self, _: &Path) -> Value {
        match self {
            Mass::SagittariusA => "sgr-a".into(),
            Mass::M87 => "m87".into(),
            Mass::Suns(suns) => (*suns).into(),
        }
    }
}
