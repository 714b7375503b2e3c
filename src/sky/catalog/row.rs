//! Reads one row's cells. The units of its angles are left open until all rows are in.

use super::columns::Columns;
use super::number::{self, Angle, MINUS_SIGNS};
use super::position::Coordinate;
use super::tally::Fault;
use super::{RaUnit, Star};
use crate::files::text::is_decoded;

/// How a row wrote its right ascension.
#[derive(Clone, Copy, PartialEq)]
pub enum Spelling {
    Decimal,
    Sexagesimal,
    /// With its unit, as in `6h45m`. It has been turned into degrees.
    Marked,
}

#[derive(PartialEq)]
pub struct Row {
    /// Its angles are as the row wrote them.
    pub star: Star,
    pub spelling: Spelling,
    pub bad_colour: bool,
}

/// The rows of one table that gave a star. A list for each part takes less memory than one of [`Row`]s.
#[derive(Default)]
pub struct Rows {
    pub stars: Vec<Star>,
    pub spellings: Vec<Spelling>,
    /// Of their lines or rows in the file.
    pub numbers: Vec<u32>,
}

impl Rows {
    pub fn push(&mut self, row: Row, number: u32) {
        self.stars.push(row.star);
        self.spellings.push(row.spelling);
        self.numbers.push(number);
    }
}

impl Row {
    pub fn parse<'a>(columns: &Columns, cell: impl Fn(usize) -> &'a str + Copy) -> Result<Self, Fault> {
        let position = &columns.position;
        let (mut first, mut second) = (cell(position.longitude.column), cell(position.latitude.column));
        if !columns.used.iter().all(|&it| is_decoded(cell(it))) && is_numeric(first) && is_numeric(second) {
            return Err(Fault::Undecoded);
        }
        if number::is_missing(first) || number::is_missing(second) {
            return Err(Fault::NoPosition);
        }
        if position.longitude.column == position.latitude.column {
            (first, second) = number::split_pair(first).ok_or(Fault::BadPosition)?;
        }
        let ra = assemble(first, &position.longitude, cell).ok_or(Fault::BadPosition)?;
        let dec = assemble(second, &position.latitude, cell)
            .filter(|dec| dec.unit != Some(RaUnit::Hours))
            .ok_or(Fault::BadPosition)?;
        // No unit and no exchange of the columns could make these right.
        if ra.value.abs() > 360.0 {
            return Err(Fault::RaRange);
        }
        if dec.value.abs() > 360.0 {
            return Err(Fault::DecRange);
        }
        let (ra_deg, spelling) = match ra.unit {
            Some(unit) => (ra.value * unit.degrees(), Spelling::Marked),
            None => (ra.value, if ra.sexagesimal { Spelling::Sexagesimal } else { Spelling::Decimal }),
        };
        let light = columns.photometry.read(cell)?;
        let star = Star { ra_deg, dec_deg: dec.value, mag: light.mag, bv: light.bv };
        Ok(Self { star, spelling, bad_colour: light.bad_colour })
    }
}

/// Tells an angle, even one whose marks cannot be decoded, from a piece of a title or a footnote.
fn is_numeric(text: &str) -> bool {
    let count = |test: fn(&u8) -> bool| text.bytes().filter(test).count();
    count(u8::is_ascii_digit) >= count(u8::is_ascii_alphabetic).max(1)
}

/// Reads a coordinate, with the minutes, seconds and sign that other columns may hold for it.
fn assemble<'a>(text: &str, coordinate: &Coordinate, field: impl Fn(usize) -> &'a str) -> Option<Angle> {
    let mut angle = number::angle(text)?;
    if coordinate.minutes.is_some() && angle.value.fract() == 0.0 && !angle.sexagesimal {
        let [minutes, seconds] = [coordinate.minutes, coordinate.seconds].map(|at| at.map_or("", &field));
        if minutes.is_empty() {
            return None;
        }
        let whole = number::angle(format!("{} {minutes} {seconds}", angle.value).trim_end())?;
        angle = Angle { unit: angle.unit, ..whole };
    }
    match coordinate.sign.map_or("", &field) {
        "" | "N" | "n" => {}
        sign if sign.starts_with(|c: char| c == '+' || c.is_ascii_digit()) => {}
        sign if ["S", "s"].contains(&sign) || sign.starts_with(MINUS_SIGNS) => {
            angle.value = -angle.value.abs()
        }
        _ => return None,
    }
    Some(angle)
}
