//! Finds, by their names, the columns that give a star's position.

use super::RaUnit;
use super::names::normalised_name;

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
    pub fn stated(text: &str) -> Option<Self> {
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
    pub fn find(names: &[String]) -> Option<Self> {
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
