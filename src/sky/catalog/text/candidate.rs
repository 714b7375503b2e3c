//! A line that may be the header, and the rows that it has read.

use super::fields::Fields;
use super::header::Header;
use super::layout::Layout;
use super::lines::has_digit;
use crate::sky::catalog::row::Row;
use crate::sky::catalog::table::Table;
use crate::sky::catalog::tally::{Fault, Place};

pub struct Candidate {
    pub table: Table,
    /// The header was a comment, and so may be mere prose.
    pub commented: bool,
    layout: Layout,
    fields: Fields,
}

impl Candidate {
    pub fn new(Header { columns, layout }: Header, commented: bool) -> Self {
        Self { table: Table::new(columns, Place::Line), commented, layout, fields: Fields::default() }
    }

    pub fn header(&self) -> Header {
        Header { columns: self.table.columns.clone(), layout: self.layout.clone() }
    }

    pub fn star_count(&self) -> usize {
        self.table.star_count()
    }

    /// Counts a line that gave no star.
    pub fn skip(&mut self, fault: Fault, line: &str, number: u32) {
        let is_empty_row = fault == Fault::NoPosition && self.fields.len() > 1 && !self.layout.is_by_place();
        let is_text = !has_digit(line) && !is_empty_row;
        // A header may have further lines: subheadings, or in an IPAC table the types and the marks for no value.
        let is_header =
            self.star_count() == 0 && (is_text || self.layout.is_by_place() && line.starts_with('|'));
        if !is_header {
            self.table.count(if is_text { Fault::NoNumbers } else { fault }, number);
        }
    }

    /// Whether the text stops inside a quoted field, and so may go on in the next line.
    pub fn is_unfinished(&mut self, text: &str) -> bool {
        text.contains('"') && !self.layout.is_by_place() && {
            self.fields.split(text, self.layout.separator);
            self.fields.open_quote
        }
    }

    /// Whether the text would give a star.
    pub fn accepts(&mut self, text: &str) -> bool {
        self.parse(text).is_ok()
    }

    /// Adds the row's star. A fault is the caller's to count, since the line may not be a row at all.
    pub fn push(&mut self, line: &str, number: u32) -> Result<(), Fault> {
        match self.parse(line) {
            Ok(row) => self.table.add(row, number),
            // VizieR and IPAC put a row of units under the header.
            Err(_)
                if self.star_count() == 0
                    && self.table.columns.take_units(|at| self.fields.get(line, at)) =>
            {
                return Ok(());
            }
            Err(fault) => return Err(fault),
        }
        if self.fields.len() < self.table.columns.titles.len() {
            self.table.count(Fault::ShortRow, number);
        }
        Ok(())
    }

    fn parse(&mut self, line: &str) -> Result<Row, Fault> {
        self.layout.split(line, &self.table.columns, &mut self.fields)?;
        Row::parse(&self.table.columns, |column| self.fields.get(line, column))
    }
}
