//! Settles what a table's angles mean, from its header and from their values. Values overrule a name that they
//! show cannot be right.

use std::f64::consts::{FRAC_PI_2, TAU};

use anyhow::{Result, bail};

use super::columns::{Columns, UnitChoice};
use super::position::{Position, Unit};
use super::row::{Rows, Spelling};
use super::tally::Fault;
use super::{RaUnit, Star};

/// By how much an angle in radians may pass its range, through rounding.
const ROUNDING: f64 = 1e-3;
const BEYOND_HOURS: UnitChoice = (RaUnit::Degrees, "since values exceed 24");

/// How a table's angles become degrees.
pub struct Reading {
    /// By [`Spelling`]: the degrees in a unit of longitude, and the least longitude in degrees.
    longitudes: [(f64, f64); 3],
    /// The degrees in a unit of latitude.
    latitude_scale: f64,
    /// What the user is told.
    pub sentences: Vec<String>,
}

/// Whether so many stars pass `test` that they cannot be a few slips.
fn many(stars: &[Star], test: impl Fn(&Star) -> bool) -> bool {
    4 * stars.iter().filter(|star| test(star)).count() > stars.len()
}

/// Whether the column of declinations holds right ascensions, and the other way round.
fn are_exchanged(stars: &[Star]) -> bool {
    many(stars, |star| star.dec_deg > 90.0)
        && stars.iter().all(|star| star.ra_deg.abs() <= 90.0)
        // Otherwise the declinations could be distances from the pole.
        && stars.iter().any(|star| star.ra_deg < 0.0 || star.dec_deg > 180.0)
}

/// What the right ascensions that have one spelling say about their unit.
struct Evidence {
    rows: usize,
    above_24: usize,
    /// The line or row of the first that exceeds 24.
    first: String,
}

impl Evidence {
    fn of(rows: &Rows, spelling: Spelling, place: &str) -> Self {
        let spelt = || (0..rows.stars.len()).filter(|&row| rows.spellings[row] == spelling);
        let above_24 = || spelt().filter(|&row| rows.stars[row].ra_deg > 24.0);
        let first = format!("{place} {}", above_24().next().map_or(0, |row| rows.numbers[row]));
        Self { rows: spelt().count(), above_24: above_24().count(), first }
    }

    /// A few slips in a column of hours must not turn all of it into degrees.
    fn is_beyond_hours(&self) -> bool {
        self.above_24 * 4 > self.rows
    }

    /// Weighs the user's setting, then the values, then the convention of the file's source. It refuses to guess.
    fn settle(&self, setting: Option<RaUnit>, convention: Option<UnitChoice>) -> Result<UnitChoice> {
        let Self { rows, above_24, first } = self;
        let values = match (setting, convention) {
            (Some(RaUnit::Hours), _) if self.is_beyond_hours() => bail!(
                "stars.ra_unit says hours, but RA exceeds 24 on {first}; set stars.ra_unit = \"degrees\""
            ),
            (Some(unit), _) => return Ok((unit, "as stars.ra_unit says")),
            _ if self.is_beyond_hours() => return Ok(BEYOND_HOURS),
            (_, Some(choice)) if choice.0 == RaUnit::Degrees || *above_24 <= 1 + rows / 100 => {
                return Ok(choice);
            }
            _ if *above_24 == 0 => "no value exceeds 24".to_owned(),
            _ => format!("only {above_24} of {rows} values exceed 24 (first on {first})"),
        };
        bail!(
            "cannot tell whether RA is in hours or degrees: the header does not say, and {values}; set \
             stars.ra_unit = \"hours\" or \"degrees\", or name the column ra_hours or ra_deg"
        )
    }
}

impl Reading {
    /// Exchanged angles are put back. `place` is the word for what the rows' numbers count.
    pub fn settle(columns: &Columns, rows: &mut Rows, setting: Option<RaUnit>, place: &str) -> Result<Self> {
        let stars = &mut rows.stars;
        let Position { mut longitude, mut latitude, galactic } = columns.position;
        let (mut convention, mut sentences) = (columns.convention, Vec::new());
        if rows.spellings.iter().all(|&it| it == Spelling::Decimal) && are_exchanged(stars) {
            stars.iter_mut().for_each(|star| (star.ra_deg, star.dec_deg) = (star.dec_deg, star.ra_deg));
            (longitude.column, latitude.column) = (latitude.column, longitude.column);
            (longitude.unit, latitude.unit) = (Unit::Unstated, Unit::Unstated);
            convention = Some(BEYOND_HOURS);
            sentences.push(
                "notice: the two coordinates are exchanged, since the second one's values pass 90".into(),
            );
        }
        let (ra, dec) = (&columns.titles[longitude.column], &columns.titles[latitude.column]);

        let too_large_for_radians = longitude.unit == Unit::Radians
            && many(stars, |it| it.ra_deg > TAU + ROUNDING)
            || latitude.unit == Unit::Radians && many(stars, |it| it.dec_deg.abs() > FRAC_PI_2 + ROUNDING);
        if too_large_for_radians {
            for unit in
                [&mut longitude.unit, &mut latitude.unit].into_iter().filter(|unit| **unit == Unit::Radians)
            {
                *unit = Unit::Unstated;
            }
            // VizieR gives these columns of the new Hipparcos reduction in degrees, under their old names.
            convention = (ra == "RArad").then_some((RaUnit::Degrees, "as VizieR gives it")).or(convention);
            sentences.push(format!(
                "notice: `{ra}` and `{dec}` are not read as radians, since their values are too large"
            ));
        }

        let (mut longitudes, mut understood) = ([(1.0, -180.0); 3], Vec::new());
        for spelling in [Spelling::Decimal, Spelling::Sexagesimal, Spelling::Marked] {
            let evidence = Evidence::of(rows, spelling, place);
            if evidence.rows == 0 {
                continue;
            }
            let is_sexagesimal = spelling == Spelling::Sexagesimal;
            let could_be_hms = is_sexagesimal && longitude.minutes.is_none() && evidence.above_24 == 0;
            let mut overrule = |choice: UnitChoice, named: &str| {
                let (unit, reason) = choice;
                sentences
                    .push(format!("notice: `{ra}` is read in {} and not in {named}, {reason}", unit.name()));
                choice
            };
            let (unit, reason) = match longitude.unit {
                _ if spelling == Spelling::Marked => {
                    understood.push("in the unit marked on each value".to_owned());
                    continue;
                }
                Unit::Radians => {
                    longitudes[spelling as usize].0 = 1f64.to_degrees();
                    understood.push("in radians, as the file says".to_owned());
                    continue;
                }
                _ if galactic => (RaUnit::Degrees, "converted from galactic coordinates"),
                Unit::Stated(RaUnit::Hours) if evidence.is_beyond_hours() => overrule(BEYOND_HOURS, "hours"),
                Unit::Stated(RaUnit::Degrees) if could_be_hms => {
                    overrule((RaUnit::Hours, "being sexagesimal and under 24"), "degrees")
                }
                Unit::Stated(unit) => (unit, "as the file says"),
                Unit::DegreesAndMinutes => (RaUnit::Degrees, "as the file says"),
                Unit::Unstated => {
                    // Some sources run from -180 to 180, but only a stated unit makes that safe to accept.
                    longitudes[spelling as usize].1 = 0.0;
                    // Minutes and seconds mean hours by so firm a convention that the setting is ignored.
                    let hours = Some((RaUnit::Hours, "being sexagesimal"));
                    if is_sexagesimal {
                        evidence.settle(None, hours)
                    } else {
                        evidence.settle(setting, convention)
                    }?
                }
            };
            longitudes[spelling as usize].0 = unit.degrees();
            understood.push(format!("in {}, {reason}", unit.name()));
        }
        let setting_is_used = longitude.unit == Unit::Unstated && rows.spellings.contains(&Spelling::Decimal);
        let unused = if setting.is_some() && !setting_is_used { " (stars.ra_unit is not used)" } else { "" };
        sentences.push(format!("RA from `{ra}`, {}{unused}; Dec from `{dec}`", understood.join(", or ")));
        let latitude_scale = if latitude.unit == Unit::Radians { 1f64.to_degrees() } else { 1.0 };
        Ok(Self { longitudes, latitude_scale, sentences })
    }

    /// The longitude and latitude of a star whose angles are still as they were written.
    pub fn degrees(&self, star: &Star, spelling: Spelling) -> Result<(f64, f64), Fault> {
        let (scale, least) = self.longitudes[spelling as usize];
        let (longitude, latitude) = (star.ra_deg * scale, star.dec_deg * self.latitude_scale);
        if !(least..=360.0).contains(&longitude) {
            return Err(Fault::RaRange);
        }
        if latitude.abs() > 90.0 { Err(Fault::DecRange) } else { Ok((longitude, latitude)) }
    }
}
