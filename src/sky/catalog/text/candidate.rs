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
    pub header_line: String,
    layout: Layout,
    fields: Fields,
    /// How many lines between bars have followed the header, and the texts that stand for no value. An IPAC table has
    /// its types, its units and then those.
    barred_lines: usize,
    nulls: Vec<String>,
}

impl Candidate {
    pub fn new(Header { columns, layout }: Header, header_line: &str, commented: bool) -> Self {
        let (table, header_line) = (Table::new(columns, Place::Line), header_line.to_owned());
        let (fields, barred_lines, nulls) = Default::default();
        Self { table, commented, header_line, layout, fields, barred_lines, nulls }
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
        // Text before the first star is the rest of the header.
        if self.star_count() > 0 || has_digit(line) {
            let is_text = !has_digit(line) && !is_empty_row;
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
        if self.star_count() == 0
            && self.layout.is_by_place()
            && self.header_line.starts_with('|')
            && line.starts_with('|')
        {
            self.layout.split(line, &self.table.columns, &mut self.fields)?;
            let cell = |column| self.fields.get(line, column);
            self.barred_lines += 1;
            if self.barred_lines == 3 {
                self.nulls = (0..self.fields.len()).map(|column| cell(column).to_owned()).collect();
            } else {
                self.table.columns.take_units(cell);
            }
            return Ok(());
        }
        match self.parse(line) {
            Ok(row) => self.table.add(row, number),
            // VizieR puts a row of units under the header.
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
        let cell = |column| {
            let text = self.fields.get(line, column);
            if self.nulls.get(column).is_some_and(|null| null == text) { "" } else { text }
        };
        Row::parse(&self.table.columns, cell)
    }
}
