//! Counts what was wrong with rows, so that no row is dropped without a report.

use std::collections::BTreeMap;

use crate::files::text::NOT_UTF8;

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
    /// This refuses the whole file, since a sign or a unit may have been lost.
    Undecoded,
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
            Self::Undecoded => NOT_UTF8,
            Self::BadColour => "an unusable colour, which was left out",
            Self::ShortRow => "fewer fields than the header, taken as the first columns",
        }
    }
}

/// For each fault, how many rows have it, and the number of the first.
#[derive(Clone, Debug, Default)]
pub struct Tally(BTreeMap<Fault, (u64, u32)>);

impl Tally {
    pub fn add(&mut self, fault: Fault, number: u32) {
        self.add_many((fault, (1, number)));
    }

    pub fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|entry| self.add_many(entry));
    }

    fn add_many(&mut self, (fault, (rows, first)): (Fault, (u64, u32))) {
        let known = self.0.entry(fault).or_insert((0, first));
        *known = (known.0 + rows, known.1.min(first));
    }

    pub fn skipped(&self) -> u64 {
        self.0.iter().filter(|(fault, _)| fault.skips_row()).map(|(_, (rows, _))| rows).sum()
    }

    /// How many rows should have given a star and did not, and the commonest cause with its mend.
    pub fn failures(&self, place: &str) -> Option<(u64, String)> {
        let failed = || self.0.iter().filter_map(|(fault, &count)| Some((fault, count, fault.mend()?)));
        let (fault, (rows, first), mend) = failed().max_by_key(|&(_, (rows, _), _)| rows)?;
        let cause = format!("{rows} for {} (first on {place} {first}); {mend}", fault.reason());
        Some((failed().map(|(_, (rows, _), _)| rows).sum(), cause))
    }

    pub fn lines(&self, place: &str) -> impl Iterator<Item = String> {
        self.0.iter().map(move |(fault, (rows, first))| {
            let outcome = if fault.skips_row() { "skipped" } else { "kept" };
            format!("  {rows} {outcome}: {} (first on {place} {first})", fault.reason())
        })
    }
}
