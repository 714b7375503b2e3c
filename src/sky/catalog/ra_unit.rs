//! Decides whether right ascensions are in hours or degrees, and refuses to guess.

use anyhow::bail;

use super::tally::{Count, Place};

/// The unit of a right ascension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RaUnit {
    /// 24 to the circle.
    Hours,
    /// 360 to the circle.
    Degrees,
}

impl RaUnit {
    pub(super) fn degrees(self) -> f64 {
        match self {
            Self::Hours => 15.0,
            Self::Degrees => 1.0,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Hours => "hours",
            Self::Degrees => "degrees",
        }
    }
}

/// A unit, and the reason for choosing it.
pub type UnitChoice = (RaUnit, &'static str);

/// What a column's values say about their unit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Evidence {
    pub rows: u64,
    pub above_24: Count,
}

impl Evidence {
    pub fn add(&mut self, value: f64, place: Place) {
        self.rows += 1;
        if value > 24.0 {
            self.above_24.add(Count::one(place));
        }
    }

    /// A few slips in a column of hours must not turn all of it into degrees.
    pub fn is_beyond_hours(&self) -> bool {
        self.above_24.rows * 4 > self.rows
    }

    /// Weighs the user's setting, then the values, then the convention of the file's source.
    pub fn settle(
        &self,
        setting: Option<RaUnit>,
        convention: Option<UnitChoice>,
    ) -> anyhow::Result<UnitChoice> {
        let (beyond_hours, place) = (self.is_beyond_hours(), self.above_24.first);
        match (setting, convention) {
            (Some(RaUnit::Hours), _) if beyond_hours => bail!(
                "stars.ra_unit says hours, but RA exceeds 24 on {place}; set stars.ra_unit = \"degrees\""
            ),
            (Some(unit), _) => Ok((unit, "as stars.ra_unit says")),
            _ if beyond_hours => Ok((RaUnit::Degrees, "since values exceed 24")),
            (_, Some((RaUnit::Hours, _))) | (_, None) if self.above_24.rows > 1 + self.rows / 100 => {
                self.undecided()
            }
            (_, Some(verdict)) => Ok(verdict),
            _ => self.undecided(),
        }
    }

    fn undecided(&self) -> anyhow::Result<UnitChoice> {
        let values = match self.above_24 {
            Count { rows: 0, .. } => "no value exceeds 24".to_owned(),
            Count { rows, first } => {
                format!("only {rows} of {} values exceed 24 (first on {first})", self.rows)
            }
        };
        bail!(
            "cannot tell whether RA is in hours or degrees: the header does not say, and {values}; set \
             stars.ra_unit = \"hours\" or \"degrees\", or name the column ra_hours or ra_deg"
        )
    }
}
