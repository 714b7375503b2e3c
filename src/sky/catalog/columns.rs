//! Recognises, by their names, the columns that give a star's position and its light.

use super::RaUnit;
use super::photometry::Photometry;
use super::ra_unit::UnitChoice;

const RA: &[&str] = &["rightascension", "rightasc", "alpha", "ra", "α"];
const DEC: &[&str] = &["declination", "delta", "decl", "dec", "de", "δ"];

/// Words in a coordinate's name that do not change how it is read. Other equinoxes are not among them.
const NEUTRAL: [&str; 11] =
    ["epoch", "ep2000", "ep2016", "j2000", "j2016", "20000", "2000", "icrs", "fk5", "decimal", "sexagesimal"];

/// The unit that a header or a row of units gives to an angle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Stated(RaUnit),
    /// Degrees, where the name says that they are followed by minutes.
    DegreesAndMinutes,
    Unstated,
    Radians,
}

impl Unit {
    /// Reads a unit that stands by itself, where `rad` is no radius.
    fn stated(text: &str) -> Option<Self> {
        Self::parse(&normalised_name(text).replace("radius", "rad"))
    }

    /// Reads a unit that [`normalised_name`] has tidied.
    fn parse(word: &str) -> Option<Self> {
        match word.strip_prefix("in").unwrap_or(word) {
            "" => Some(Self::Unstated),
            "h" | "hr" | "hrs" | "hour" | "hours" | "hourangle" | "hm" | "hms" | "hhmm" | "hhmmss"
            | "hhmmsss" | "hhmmssss" => Some(Self::Stated(RaUnit::Hours)),
            "d" | "deg" | "degs" | "degree" | "degrees" | "mdeg" => Some(Self::Stated(RaUnit::Degrees)),
            "dm" | "dms" | "ddmm" | "ddmmss" | "ddmmsss" | "ddmmssss" | "degms" => {
                Some(Self::DegreesAndMinutes)
            }
            "rad" | "radian" | "radians" => Some(Self::Radians),
            _ => None,
        }
    }
}

/// Where one coordinate is: in one column, or split over several.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coordinate {
    pub column: usize,
    pub unit: Unit,
    pub sign: Option<usize>,
    pub minutes: Option<usize>,
    pub seconds: Option<usize>,
}

impl Coordinate {
    fn whole(column: usize, unit: Unit) -> Self {
        Self { column, unit, sign: None, minutes: None, seconds: None }
    }

    fn find(names: &[String], prefixes: &[&str]) -> Option<Self> {
        let suffix = |name: &String| {
            let rest = prefixes.iter().find_map(|prefix| name.strip_prefix(prefix))?;
            Some(NEUTRAL.iter().fold(rest.to_owned(), |rest, word| rest.replace(word, "")))
        };
        let suffixes: Vec<_> = names.iter().map(suffix).collect();
        let part = |words: &[&str]| {
            suffixes.iter().position(|it| it.as_deref().is_some_and(|it| words.contains(&it)))
        };
        let minutes = part(&["m", "min", "minute", "minutes", "arcmin"]);
        let units =
            suffixes.iter().enumerate().filter_map(|(at, it)| Some((at, Unit::parse(it.as_deref()?)?)));
        let (column, unit) = units.min_by_key(|&(at, unit)| match unit {
            // A column that holds the whole angle is better than the first of several parts.
            Unit::Stated(_) | Unit::DegreesAndMinutes => u8::from(minutes == Some(at + 1)),
            Unit::Unstated => 2,
            Unit::Radians => 3,
        })?;
        let seconds = part(&["s", "sec", "second", "seconds", "arcsec"]);
        // Yale heads its sign column `DE-`, which tidies to the bare name.
        let bare = || minutes.and(part(&[""])).filter(|&at| at != column);
        let unlabelled = || {
            let before = minutes.and(column.checked_sub(1)).filter(|&at| names[at].is_empty());
            names.iter().position(|name| name == "sign" || name == "ns").or(before)
        };
        let sign = part(&["sign"]).or_else(bare).or_else(unlabelled).filter(|_| prefixes == DEC);
        Some(Self { column, unit, sign, minutes, seconds })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Axis {
    Ra,
    Dec,
}

impl Axis {
    /// The coordinate that a title names, and the unit that it gives.
    pub fn named(title: &str) -> Option<(Self, Unit)> {
        let name = [normalised_name(title)];
        let find = |(axis, prefixes)| Some((axis, Coordinate::find(&name, prefixes)?.unit));
        [(Self::Ra, RA), (Self::Dec, DEC)].into_iter().find_map(find)
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Ra => "RA",
            Self::Dec => "Dec",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    /// Right ascension, or galactic longitude. SIMBAD puts the latitude in the same column.
    pub longitude: Coordinate,
    pub latitude: Coordinate,
    pub galactic: bool,
}

impl Position {
    fn find(names: &[String]) -> Option<Self> {
        let position = |longitude, latitude, galactic| Self { longitude, latitude, galactic };
        let degrees = |column| Coordinate::whole(column, Unit::Stated(RaUnit::Degrees));
        let separate = || Some(position(Coordinate::find(names, RA)?, Coordinate::find(names, DEC)?, false));
        let together = || {
            names.iter().enumerate().find_map(|(column, name)| {
                let rest = ["coordinates", "coords", "coord", "radec"]
                    .iter()
                    .find_map(|it| name.strip_prefix(it))?;
                let frame = rest.trim_start_matches(['1', '2', '3', '4']);
                let both = Coordinate::whole(column, Unit::Unstated);
                if frame.starts_with("gal") {
                    return Some(position(degrees(column), degrees(column), true));
                }
                let modern = ["", "icrs"].contains(&frame) || frame.starts_with("icrsj");
                (modern || frame.starts_with("fk5j2000") || frame == "j2000")
                    .then(|| position(both, both, false))
            })
        };
        let galactic = || {
            let find = |wanted| names.iter().position(|name| name.trim_end_matches("deg") == wanted);
            let pair = |(l, b)| Some(position(degrees(find(l)?), degrees(find(b)?), true));
            [("glon", "glat"), ("l", "b")].into_iter().find_map(pair)
        };
        separate().or_else(together).or_else(galactic)
    }
}

/// A header that names both a position and a magnitude.
#[derive(Clone, Debug, PartialEq)]
pub struct Columns {
    /// The names as they are written.
    pub titles: Vec<String>,
    pub position: Position,
    pub photometry: Photometry,
    /// The unit of RA in the catalogue that the columns' names point to.
    pub convention: Option<UnitChoice>,
}

/// Whether the columns under this heading hold something else than their own names say.
pub fn is_of_other_quantity(heading: &str) -> bool {
    let name = normalised_name(heading);
    ["1855", "1875", "1900", "1950", "motion", "veloc", "uncertain"].iter().any(|word| name.contains(word))
        || ["pm", "err", "abs", "sigma"].iter().any(|word| name.starts_with(word))
}

/// What a table lacks.
#[derive(Clone, Copy, PartialEq)]
pub enum Lack {
    Magnitude,
    Position,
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
        let is_old_equinox = is_of_other_quantity(&self.name);
        match self.meaning.to_lowercase().trim_end_matches(";meta.main") {
            "pos.eq.ra" | "pos_eq_ra_main" if !is_old_equinox => "ra",
            "pos.eq.dec" | "pos_eq_dec_main" if !is_old_equinox => "dec",
            "phot.mag;em.opt.v" | "phot_jhn_v" => "vmag",
            "phot.color;em.opt.b;em.opt.v" | "phot_jhn_b-v" => "bv",
            _ => "",
        }
    }
}

impl Columns {
    pub fn find(titles: Vec<String>) -> Result<Self, Lack> {
        Self::find_with(titles, &[])
    }

    pub fn from_descriptions(described: &[Description]) -> Result<Self, Lack> {
        let mut columns = Self::find_with(described.iter().map(|it| it.name.clone()).collect(), described)?;
        columns.state_units(|column| &described[column].unit);
        Ok(columns)
    }

    /// Where the titles do not tell, their last parts are tried, as in `coord.ra`, and then the descriptors.
    fn find_with(titles: Vec<String>, described: &[Description]) -> Result<Self, Lack> {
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
                Ok(Self { titles, position, photometry, convention })
            }
            (Some(_), None) => Err(Lack::Magnitude),
            (None, Some(_)) => Err(Lack::Position),
            (None, None) => Err(Lack::Both),
        }
    }

    /// Takes the units that a file states for its columns. They count for more than those in the names.
    pub fn state_units<'a>(&mut self, unit: impl Fn(usize) -> &'a str) {
        for coordinate in [&mut self.position.longitude, &mut self.position.latitude] {
            let stated = Unit::stated(unit(coordinate.column)).filter(|&it| it != Unit::Unstated);
            coordinate.unit = stated.unwrap_or(coordinate.unit);
        }
    }

    /// Takes in a row of units, and says whether these cells are one.
    pub fn take_units<'a>(&mut self, cell: impl Fn(usize) -> &'a str) -> bool {
        let unit = |of: Coordinate| Unit::stated(cell(of.column));
        let is_units = unit(self.position.longitude).is_some_and(|unit| unit != Unit::Unstated)
            && unit(self.position.latitude).is_some();
        if is_units {
            self.state_units(cell);
        }
        is_units
    }

    /// Whether a column's cells are ever read.
    pub fn uses(&self, column: usize) -> bool {
        let parts = |it: Coordinate| [Some(it.column), it.sign, it.minutes, it.seconds];
        let position = [self.position.longitude, self.position.latitude].map(parts);
        position.as_flattened().contains(&Some(column)) || self.photometry.uses(column)
    }
}

/// A column's name in lower case, without spaces or punctuation.
pub fn normalised_name(title: &str) -> String {
    let lower = title.to_lowercase();
    match lower.as_str() {
        // Otherwise a radius would pass for `RA_d`, and an error for the value itself.
        "rad" if title != "RAd" => "radius".to_owned(),
        _ if lower.starts_with(['±', 'σ']) => String::new(),
        _ => lower.replace(['°', 'º'], "deg").chars().filter(|c| c.is_alphanumeric()).collect(),
    }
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
