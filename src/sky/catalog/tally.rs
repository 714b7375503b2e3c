//! Counts what was wrong with rows, so that no row is dropped without a report.

use std::collections::BTreeMap;
use std::fmt;

/// A place in a file, counted from 1. Forms that are not lines of text count their rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Line(u32),
    Row(u32),
}

impl Place {
    pub fn number(self) -> u32 {
        let (Self::Line(number) | Self::Row(number)) = self;
        number
    }
}

impl Default for Place {
    fn default() -> Self {
        Self::Line(0)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} {}", if matches!(self, Self::Line(_)) { "line" } else { "row" }, self.number())
    }
}

/// Something wrong with a row. The last two still leave a usable star.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    NoPosition,
    BadPosition,
    RaRange,
    DecRange,
    NoMagnitude,
    BadMagnitude,
    FieldCount,
    NoNumbers,
    CommentedOut,
    OtherTable,
    Sun,
    BadColour,
    ShortRow,
}

impl Fault {
    fn skips_row(self) -> bool {
        !matches!(self, Self::BadColour | Self::ShortRow)
    }

    /// What to do when most rows have this fault. Nothing for lines that were never meant to give a star.
    fn mend(self) -> Option<&'static str> {
        match self {
            Self::NoPosition | Self::NoMagnitude => {
                Some("keep only the rows that have a position and a magnitude")
            }
            Self::BadPosition | Self::BadMagnitude | Self::FieldCount => {
                Some("check that each value stands under its own title")
            }
            Self::RaRange | Self::DecRange => {
                Some("check the coordinates' units, and state them as in ra_deg,dec_deg")
            }
            _ => None,
        }
    }

    fn reason(self) -> &'static str {
        match self {
            Self::NoPosition => "no position",
            Self::BadPosition => "a position that is not a number or an angle",
            Self::RaRange => "right ascension out of range",
            Self::DecRange => "declination outside -90 to 90",
            Self::NoMagnitude => "no magnitude",
            Self::BadMagnitude => "a magnitude that is not a number from -20 to 40",
            Self::FieldCount => "fields that do not match the header; quote values that hold the separator",
            Self::NoNumbers => "text without numbers",
            Self::CommentedOut => "commented out",
            Self::OtherTable => "part of a table without positions and magnitudes",
            Self::Sun => "the Sun",
            Self::BadColour => "an unusable colour, which was left out",
            Self::ShortRow => "fewer fields than the header, taken as the first columns",
        }
    }
}

/// How often something happened, and where first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Count {
    pub rows: u64,
    pub first: Place,
}

impl Count {
    pub fn one(first: Place) -> Self {
        Self { rows: 1, first }
    }

    pub fn add(&mut self, other: Self) {
        self.first = if self.rows == 0 { other.first } else { self.first.min(other.first) };
        self.rows += other.rows;
    }
}

#[derive(Clone, Debug, Default)]
pub struct Tally(BTreeMap<Fault, Count>);

impl Tally {
    pub fn add(&mut self, fault: Fault, count: Count) {
        if count.rows > 0 {
            self.0.entry(fault).or_default().add(count);
        }
    }

    pub fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|(fault, count)| self.add(fault, count));
    }

    pub fn skipped(&self) -> u64 {
        self.0.iter().filter(|(fault, _)| fault.skips_row()).map(|(_, count)| count.rows).sum()
    }

    /// How many rows should have given a star and did not, and the commonest cause with its mend.
    pub fn failures(&self) -> Option<(u64, String)> {
        let failed = || self.0.iter().filter_map(|(fault, count)| Some((fault, count, fault.mend()?)));
        let (fault, Count { rows, first }, mend) = failed().max_by_key(|(_, count, _)| count.rows)?;
        let cause = format!("{rows} for {} (first on {first}); {mend}", fault.reason());
        Some((failed().map(|(_, count, _)| count.rows).sum(), cause))
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(fault, Count { rows, first })| {
            let outcome = if fault.skips_row() { "skipped" } else { "kept" };
            format!("  {rows} {outcome}: {} (first on {first})", fault.reason())
        })
    }
}
