//! The forms that describe their own columns, so that nothing has to be guessed from the look of a line.

mod binary;
pub mod fits;
pub mod json;
mod json_values;
pub mod votable;
mod votable_binary;

use anyhow::{Result, bail};

use super::columns::{Columns, Description, Lack};
use super::limits::check_progress;
use super::row::Row;
use super::table::Table;
use super::tally::{Fault, Place};
use super::{Catalog, RaUnit};
use crate::files::text::excerpt;

/// How many of a table's names an error shows.
const MOST_NAMES_SHOWN: usize = 12;

/// Makes one catalogue of those tables of a file that have positions and magnitudes.
pub struct Collector {
    ra_unit: Option<RaUnit>,
    pub max_stars: usize,
    catalog: Catalog,
    table: Option<Table>,
    has_had_table: bool,
    /// Why the likeliest of the other tables was passed over.
    diagnosis: Option<(Lack, String)>,
}

impl Collector {
    pub fn new(ra_unit: Option<RaUnit>, max_stars: usize) -> Self {
        Self {
            ra_unit,
            max_stars,
            catalog: Catalog::default(),
            table: None,
            has_had_table: false,
            diagnosis: None,
        }
    }

    /// Starts a table, whose rows' numbers `place` makes into places. Returns which of its columns are needed, or
    /// nothing if it holds no stars.
    pub fn begin(&mut self, described: &[Description], place: fn(u32) -> Place) -> Result<Option<Vec<bool>>> {
        self.close()?;
        match Columns::from_descriptions(described) {
            Ok(columns) => {
                let needed = (0..described.len()).map(|column| columns.uses(column)).collect();
                (self.table, self.has_had_table) = (Some(Table::new(columns, place)), true);
                Ok(Some(needed))
            }
            Err(lack) => {
                if self.diagnosis.as_ref().is_none_or(|(best, _)| *best == Lack::Both && lack != Lack::Both) {
                    let names = described.iter().take(MOST_NAMES_SHOWN).map(|it| excerpt(&it.name));
                    let more = if described.len() > MOST_NAMES_SHOWN { ", ..." } else { "" };
                    self.diagnosis = Some((lack, Vec::from_iter(names).join(", ") + more));
                }
                Ok(None)
            }
        }
    }

    /// Takes a row of the current table.
    pub fn push<'a>(&mut self, cell: impl Fn(usize) -> &'a str + Copy, number: u32) {
        let Some(table) = &mut self.table else { return };
        match Row::parse(&table.columns, |column| cell(column).trim()) {
            Ok(row) => table.add(row, number),
            Err(fault) => table.count(fault, number),
        }
    }

    pub fn skip(&mut self, fault: Fault, number: u32) {
        self.table.iter_mut().for_each(|table| table.count(fault, number));
    }

    pub fn star_count(&self) -> usize {
        self.catalog.stars.len() + self.table.as_ref().map_or(0, Table::star_count)
    }

    /// Checks the limits, where `bytes` of the file have been read.
    pub fn check_progress(&self, place: Place, bytes: u64) -> Result<()> {
        check_progress(place, bytes, self.star_count(), self.max_stars)
    }

    fn close(&mut self) -> Result<()> {
        self.table.take().map_or(Ok(()), |table| table.finish(self.ra_unit, &mut self.catalog))
    }

    pub fn finish(mut self) -> Result<Catalog> {
        self.close()?;
        match self.diagnosis {
            _ if self.has_had_table => Ok(self.catalog),
            Some((lack, names)) => bail!("{} (its columns are {names})", lack.advice()),
            None => {
                bail!("it holds no table; export the stars as a table, with their coordinates and magnitudes")
            }
        }
    }
}
