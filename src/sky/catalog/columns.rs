//! Recognises, by their names, the columns that give a star's position and its light.

use super::RaUnit;
use super::names::{is_of_other_quantity, normalised_name};
use super::photometry::Photometry;
use super::position::{Axis, Coordinate, Position, Unit};
use crate::files::text::is_decoded;

/// A unit, and the reason for choosing it.
pub type UnitChoice = (RaUnit, &'static str);

/// A header that names both a position and a magnitude.
#[derive(Clone, Debug, PartialEq)]
pub struct Columns {
    /// The names as they are written.
    pub titles: Vec<String>,
    pub position: Position,
    pub photometry: Photometry,
    /// The columns whose cells are ever read.
    pub used: Vec<usize>,
    /// One of those whose name or unit could not be decoded.
    pub undecoded: Option<usize>,
    /// The unit of RA in the catalogue that the columns' names point to.
    pub convention: Option<UnitChoice>,
}

/// What a table lacks.
#[derive(Clone, Copy, PartialEq)]
pub enum Lack {
    Magnitude,
    Position,
    /// It places its stars in space, and not on the sky.
    Angles,
    Both,
}

impl Lack {
    pub fn advice(self) -> &'static str {
        match self {
            Self::Magnitude => {
                "it has no magnitudes; export it again with a column named such as mag, Vmag or phot_g_mean_mag"
            }
            Self::Position => {
                "it has no coordinates; export it again with J2000 right ascension and declination, in columns named \
                 such as RA and Dec"
            }
            Self::Angles => {
                "its positions are Cartesian x, y and z, in a frame that it does not state; export it again with \
                 J2000 right ascension and declination, in columns named such as RA and Dec"
            }
            Self::Both => {
                "it has no coordinates or magnitudes; name their columns such as ra_deg, dec_deg and mag"
            }
        }
    }
}

/// What a file says of one of its columns. What it does not say is empty.
#[derive(Default)]
pub struct Description {
    pub name: String,
    pub unit: String,
    /// Its unified content descriptor, the archives' word for what it holds, such as `pos.eq.ra;meta.main`.
    pub meaning: String,
}

impl Description {
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    /// Whether its unit shows that it holds no coordinate or magnitude, as that of a velocity named `v` does.
    fn has_unit_of_other_quantity(&self) -> bool {
        let unit = normalised_name(&self.unit);
        let is_offset =
            ["arcmin", "arcsec", "mas"].contains(&unit.as_str()) && Axis::named(&self.name).is_some();
        is_offset
            || ["kms", "kms1", "ms", "ms1", "jy", "mjy", "masyr", "masyr1", "pc", "kpc"]
                .contains(&unit.as_str())
    }

    /// The usual name for what the column holds, or nothing if its descriptor does not tell.
    fn usual_name(&self) -> &'static str {
        match self.meaning.to_lowercase().trim_end_matches(";meta.main") {
            "pos.eq.ra" | "pos_eq_ra_main" if !is_of_other_quantity(&self.name) => "ra",
            "pos.eq.dec" | "pos_eq_dec_main" if !is_of_other_quantity(&self.name) => "dec",
            "phot.mag;em.opt.v" | "phot_jhn_v" => "vmag",
            "phot.color;em.opt.b;em.opt.v" | "phot_jhn_b-v" => "bv",
            _ => "",
        }
    }
}

impl Columns {
    /// Where the titles do not tell, their last parts are tried, as in `coord.ra`, and then the descriptors.
    pub fn find(described: &[Description]) -> Result<Self, Lack> {
        let titles = Vec::from_iter(described.iter().map(|it| it.name.clone()));
        let last_part = |title: &String| {
            let (parent, last) = title.rsplit_once('.').unwrap_or(("", title));
            if is_of_other_quantity(parent) { String::new() } else { normalised_name(last) }
        };
        let mut namings: [Vec<String>; 3] = [
            titles.iter().map(|title| normalised_name(title)).collect(),
            titles.iter().map(last_part).collect(),
            described.iter().map(|it| it.usual_name().to_owned()).collect(),
        ];
        for (column, _) in described.iter().enumerate().filter(|(_, it)| it.has_unit_of_other_quantity()) {
            namings.iter_mut().for_each(|names| names[column].clear());
        }
        let position = namings.iter().find_map(|names| Position::find(names));
        match (position, namings.iter().find_map(|names| Photometry::find(names))) {
            (Some(position), Some(photometry)) => {
                let convention = convention(&namings[0], &titles[position.longitude.column]);
                let parts = |it: Coordinate| [Some(it.column), it.sign, it.minutes, it.seconds];
                let used = [position.longitude, position.latitude].into_iter().flat_map(parts).flatten();
                let used = Vec::from_iter(used.chain(photometry.columns()));
                let undecoded = used.iter().copied().find(|&column| !is_decoded(&titles[column]));
                let mut columns = Self { titles, position, photometry, used, undecoded, convention };
                columns.state_units(|column| &described[column].unit);
                Ok(columns)
            }
            (Some(_), None) => Err(Lack::Magnitude),
            (None, _) if is_cartesian(&namings[0]) => Err(Lack::Angles),
            (None, Some(_)) => Err(Lack::Position),
            (None, None) => Err(Lack::Both),
        }
    }

    /// Takes the units that a file states for its columns. They count for more than those in the names.
    fn state_units<'a>(&mut self, unit: impl Fn(usize) -> &'a str) {
        // A lost degree sign matters only here, since declinations are in degrees anyway.
        let ra = self.position.longitude.column;
        self.undecoded = self.undecoded.or(Some(ra).filter(|_| !is_decoded(unit(ra))));
        for coordinate in [&mut self.position.longitude, &mut self.position.latitude] {
            let stated = Unit::stated(unit(coordinate.column)).filter(|&it| it != Unit::Unstated);
            coordinate.unit = stated.unwrap_or(coordinate.unit);
        }
    }

    /// Takes in a row of units, and says whether these cells are one. A degree sign that was not decoded makes it one.
    pub fn take_units<'a>(&mut self, cell: impl Fn(usize) -> &'a str) -> bool {
        let [ra, dec] = [self.position.longitude, self.position.latitude].map(|it| cell(it.column));
        let is_units = Unit::stated(ra).is_some_and(|unit| unit != Unit::Unstated || !is_decoded(ra))
            && Unit::stated(dec).is_some();
        if is_units {
            self.state_units(cell);
        }
        is_units
    }
}

fn is_cartesian(names: &[String]) -> bool {
    let has = |axis: &str| {
        names
            .iter()
            .filter_map(|name| name.strip_prefix(axis))
            .any(|rest| ["", "0", "pc", "kpc", "ly"].contains(&rest))
    };
    ["x", "y", "z"].into_iter().all(has)
}

fn convention(names: &[String], ra_title: &str) -> Option<UnitChoice> {
    let has = |wanted: &[&str]| names.iter().any(|name| wanted.contains(&name.as_str()));
    let hyg = has(&["proper", "bayerflamsteed"])
        || (has(&["starid"]) && has(&["propername"]))
        || (has(&["ci", "colorindex"]) && has(&["rarad", "hyg", "bf", "gl", "gliese", "spect", "absmag"]));
    let ra_title = ra_title.to_lowercase();
    if ra_title.starts_with("_ra") || ra_title.contains("icrs") {
        Some((RaUnit::Degrees, "as VizieR and SIMBAD give it"))
    } else if hyg {
        Some((RaUnit::Hours, "as HYG gives it"))
    } else if has(&["photgmeanmag", "mainid"]) {
        Some((RaUnit::Degrees, "as the Gaia and SIMBAD archives give it"))
    } else {
        None
    }
}
