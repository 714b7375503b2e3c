//! Makes one catalogue of those tables of a file that have positions and magnitudes, within the limits on its size.

use std::mem;

use anyhow::{Result, bail, ensure};

use super::columns::{Columns, Description, Lack};
use super::row::{Row, Rows};
use super::tally::{Fault, Tally};
use super::units::Reading;
use super::{Catalog, RaUnit};
use crate::files::text::{NOT_UTF8, excerpt, is_decoded};
use crate::sky::frames;

/// The most stars that a catalogue may hold.
pub const MAX_STARS: usize = 20_000_000;
/// The longest line, row or cell.
pub const MAX_LINE_BYTES: usize = 1 << 20;
/// More sentences than this would bury the first.
const MOST_READINGS: usize = 20;
/// How many of a table's names an error shows.
const MOST_NAMES_SHOWN: usize = 12;

#[derive(Default)]
pub struct Collector {
    ra_unit: Option<RaUnit>,
    pub max_stars: usize,
    catalog: Catalog,
    /// Those of the table that is being read, if it holds stars.
    columns: Option<Columns>,
    /// That table's stars, and what is wrong with its rows.
    rows: Rows,
    tally: Tally,
    has_had_table: bool,
    /// The best account so far of why no table holds stars, with a weight: the more specific, the higher.
    diagnosis: Option<(u8, String)>,
}

impl Collector {
    /// `place` is the word for what the file's reader counts: `line` or `row`.
    pub fn new(ra_unit: Option<RaUnit>, max_stars: usize, place: &'static str) -> Self {
        Self { ra_unit, max_stars, catalog: Catalog { place, ..Catalog::default() }, ..Self::default() }
    }

    /// Starts a table. What has been counted since the last one was closed is forgotten.
    pub fn begin(&mut self, columns: Columns) {
        (self.columns, self.tally, self.has_had_table) = (Some(columns), Tally::default(), true);
    }

    /// Closes any table, and starts one whose file describes its columns. Returns whether it holds stars.
    pub fn begin_described(&mut self, described: &[Description]) -> Result<bool> {
        self.close()?;
        match Columns::find(described) {
            Ok(Columns { undecoded: Some(column), titles, .. }) => {
                bail!("the name or unit of its column `{}`: {NOT_UTF8}", excerpt(&titles[column]))
            }
            Ok(columns) => self.begin(columns),
            Err(lack) => {
                let names =
                    Vec::from_iter(described.iter().take(MOST_NAMES_SHOWN).map(|it| excerpt(&it.name)));
                let more = if described.len() > MOST_NAMES_SHOWN { ", ..." } else { "" };
                let weight = if lack == Lack::Both { 1 } else { 2 };
                self.diagnose(weight, lack.advice(), &format!("its columns are {}{more}", names.join(", ")));
            }
        }
        Ok(self.columns.is_some())
    }

    /// Offers an account of why the file gives no stars, with the `evidence` from it.
    pub fn diagnose(&mut self, weight: u8, advice: &str, evidence: &str) {
        if self.diagnosis.as_ref().is_none_or(|(best, _)| weight > *best) {
            let encoding = if is_decoded(evidence) { String::new() } else { format!("; {NOT_UTF8}") };
            self.diagnosis = Some((weight, format!("{advice} ({evidence}){encoding}")));
        }
    }

    /// Whether the current table's `column` is ever read.
    pub fn uses(&self, column: usize) -> bool {
        self.columns.as_ref().is_some_and(|columns| columns.used.contains(&column))
    }

    /// Takes a row of the current table.
    pub fn push<'a>(&mut self, cell: impl Fn(usize) -> &'a str, number: u32) -> Result<()> {
        let Some(columns) = &self.columns else { return Ok(()) };
        match Row::parse(columns, |column| cell(column).trim()) {
            Ok(row) => self.add(row, number),
            Err(Fault::Undecoded) => bail!("{} {number}: {NOT_UTF8}", self.catalog.place),
            Err(fault) => self.count(fault, number),
        }
        Ok(())
    }

    pub fn add(&mut self, row: Row, number: u32) {
        if row.bad_colour {
            self.count(Fault::BadColour, number);
        }
        self.rows.push(row, number);
    }

    pub fn count(&mut self, fault: Fault, number: u32) {
        let tally = if self.columns.is_some() { &mut self.tally } else { &mut self.catalog.tally };
        tally.add(fault, number);
    }

    pub fn star_count(&self) -> usize {
        self.catalog.stars.len() + self.rows.stars.len()
    }

    pub fn table_has_stars(&self) -> bool {
        !self.rows.stars.is_empty()
    }

    /// Stops a reader that has found too many stars by this line or row, or has read too many `bytes` for so few.
    pub fn check_progress(&self, number: u32, bytes: u64) -> Result<()> {
        let (place, stars, most) = (self.catalog.place, self.star_count() as u64, self.max_stars as u64);
        ensure!(stars <= most, "{place} {number} passes the limit of {most} stars; keep the brightest");
        // Tying the work allowed to the stars found stops a small gzip file that unpacks without end.
        ensure!(
            u64::from(number) <= 1_000_000 + 16 * stars && bytes <= (64 << 20) + 8192 * stars,
            "only {stars} stars were found up to {place} {number}; remove the rows and columns that are not needed"
        );
        Ok(())
    }

    /// Ends the current table: settles its units, and brings its angles to degrees.
    pub fn close(&mut self) -> Result<()> {
        let Some(columns) = self.columns.take() else { return Ok(()) };
        let (mut rows, catalog) = (mem::take(&mut self.rows), &mut self.catalog);
        catalog.tally.merge(mem::take(&mut self.tally));
        if rows.stars.is_empty() {
            return Ok(());
        }
        let reading = Reading::settle(&columns, &mut rows, self.ra_unit, catalog.place)?;
        let light = columns.photometry.describe(&columns.titles, rows.stars.iter().any(|it| it.bv.is_some()));
        for sentence in reading.sentences.iter().cloned().chain([light]) {
            if !catalog.readings.contains(&sentence) && catalog.readings.len() < MOST_READINGS {
                catalog.readings.push(sentence);
            }
        }

        let equatorial_from_galactic = frames::galactic_from_equatorial().transpose();
        let mut origins = rows.spellings.into_iter().zip(rows.numbers);
        rows.stars.retain_mut(|star| {
            let Some((spelling, number)) = origins.next() else { return false };
            let angles =
                reading.degrees(star, spelling).inspect_err(|&fault| catalog.tally.add(fault, number));
            let Ok((mut longitude, mut latitude)) = angles else { return false };
            if columns.position.galactic {
                (longitude, latitude) =
                    frames::angles_deg(equatorial_from_galactic * frames::direction(longitude, latitude));
            }
            (star.ra_deg, star.dec_deg) = (longitude.rem_euclid(360.0) % 360.0, latitude);
            true
        });
        // Copying the only table's stars would double the memory.
        if catalog.stars.is_empty() {
            catalog.stars = rows.stars;
        } else {
            catalog.stars.append(&mut rows.stars);
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Catalog> {
        self.close()?;
        match self.diagnosis {
            _ if self.has_had_table => self.catalog.checked(),
            Some((_, account)) => bail!(account),
            None => bail!(
                "it is empty or holds no table; export the stars with columns such as ra_deg,dec_deg,mag,bv"
            ),
        }
    }
}
