//! Tables as lines of text. This walks the lines, telling titles, comments and rules from headers and rows.

mod aligned;
mod byte_ranges;
mod cells;
mod ecsv;
mod header;
mod lines;
mod merged;

use std::cmp::Reverse;
use std::collections::{HashMap, VecDeque};
use std::io::Read;

use anyhow::{Result, bail};

use self::byte_ranges::ByteRanges;
use self::cells::Cells;
use self::header::Header;
use self::lines::{Lines, MAX_LINES_BEFORE_HEADER, comment, has_digit, is_rule, rows_among};
use super::collector::Collector;
use super::columns::Lack;
use super::tally::Fault;
use crate::files::text::{NOT_UTF8, excerpt};

const MAX_LINES_IN_A_ROW: usize = 16;
/// For how many lines that name a coordinate the rows below are looked at. Each look costs as much as reading them.
const MAX_LOOKS_AHEAD: usize = 64;
/// After those looks, this many lines still tell a header from a remark.
const FEWEST_LINES_AHEAD: usize = 8;
const NO_HEADER: &str = "no line names the columns of coordinates and magnitude; start the table with a header \
                         such as ra_deg,dec_deg,mag,bv";

pub fn read(source: impl Read, collector: &mut Collector) -> Result<()> {
    let mut lines = Lines::open(source)?;
    let opening = lines.ahead.make_contiguous();
    if let Some(ranges) = ByteRanges::recognise(opening) {
        return ranges.read(lines, collector);
    }
    let ecsv_units = ecsv::units(opening);
    let mut reader =
        Reader { lines, collector, ecsv_units, table: None, above: String::new(), looks_ahead: 0 };
    while let Some(line) = reader.lines.next()? {
        let number = reader.lines.number;
        let line = reader.whole_row(line)?;
        reader.take(&line, number)?;
        reader.above = line;
        reader.collector.check_progress(number, reader.lines.bytes)?;
        let has_no_header = reader.table.is_none() && reader.collector.star_count() == 0;
        if has_no_header && number as usize > MAX_LINES_BEFORE_HEADER {
            break;
        }
    }
    Ok(())
}

struct Reader<'a, R> {
    lines: Lines<R>,
    collector: &'a mut Collector,
    /// Each column's unit by its name, if the file is ECSV.
    ecsv_units: Option<HashMap<String, String>>,
    table: Option<Table>,
    /// The line before the present one.
    above: String,
    looks_ahead: usize,
}

/// The table that is being read.
struct Table {
    header: Header,
    header_line: String,
    /// Its header was a comment, and so may be mere prose.
    is_commented: bool,
    /// The line to name if a column's name or unit could not be decoded.
    number: u32,
}

impl Table {
    /// Takes in a row of units, and says whether the `cells` of this line are one.
    fn take_units(&mut self, cells: &Cells, number: u32) -> bool {
        let columns = &mut self.header.columns;
        let (was_decoded, is_units) = (columns.undecoded.is_none(), columns.take_units(|it| cells.get(it)));
        if was_decoded && is_units {
            self.number = number;
        }
        is_units
    }

    /// A title such as "RA, Dec, magnitude" looks like a header. The likelier one is the first to read a star.
    fn likelihood(&self, rows: &[&str]) -> impl Ord + use<> {
        let first_star = rows.iter().position(|row| self.header.accepts(row));
        (Reverse(first_star.unwrap_or(usize::MAX)), !self.is_commented)
    }
}

impl<R: Read> Reader<'_, R> {
    /// Joins the lines of a row that has a line break inside quotes.
    fn whole_row(&mut self, line: String) -> Result<String> {
        let Some(Table { header, .. }) = &self.table else { return Ok(line) };
        if !header.ends_within_quotes(&line) || comment(&line).is_some() {
            return Ok(line);
        }
        let (mut joined, mut count) = (line.clone(), 0);
        // A line that is a star by itself shows that the open quote was a typing error.
        let continues = |next: &&String| next.contains('"') || !header.accepts(next);
        for next in self.lines.ahead.iter().take(MAX_LINES_IN_A_ROW - 1).take_while(continues) {
            (joined, count) = (joined + " " + next, count + 1);
            if !header.ends_within_quotes(&joined) {
                break;
            }
        }
        if header.ends_within_quotes(&joined) || !header.accepts(&joined) {
            return Ok(line);
        }
        (0..count).try_for_each(|_| self.lines.next().map(drop))?;
        Ok(joined)
    }

    fn take(&mut self, line: &str, number: u32) -> Result<()> {
        if is_rule(line) {
            return Ok(());
        }
        if let Some(remark) = comment(line) {
            return self.take_comment(line, remark, number);
        }
        let Some(table) = &mut self.table else {
            if !self.take_header(line, line, number)? && self.collector.star_count() > 0 {
                self.collector.count(Fault::OtherTable, number);
            }
            return Ok(());
        };
        let (cells, row) = table.header.read(line);
        let fault = match (row, table.header.columns.undecoded) {
            // A header's names matter once it gives a star, since until then it may be a title.
            (Ok(_) | Err(Fault::Undecoded), Some(_)) => bail!("line {}: {NOT_UTF8}", table.number),
            (Err(Fault::Undecoded), None) => bail!("line {number}: {NOT_UTF8}"),
            (Ok(row), None) => {
                self.collector.add(row, number);
                if cells.len() < table.header.columns.titles.len() {
                    self.collector.count(Fault::ShortRow, number);
                }
                return Ok(());
            }
            (Err(fault), _) => fault,
        };
        // VizieR puts a row of units under the header.
        let is_reading = self.collector.table_has_stars();
        if !is_reading && table.take_units(&cells, number) {
            self.collector.begin(table.header.columns.clone());
            return Ok(());
        }
        let is_empty_row = fault == Fault::NoPosition && cells.len() > 1 && !table.header.is_by_place;
        let has_position = matches!(fault, Fault::NoMagnitude | Fault::BadMagnitude | Fault::Sun);
        // Text before the first star is the rest of the header.
        if (has_position || !self.take_header(line, line, number)?) && (is_reading || has_digit(line)) {
            let fault = if has_digit(line) || is_empty_row { fault } else { Fault::NoNumbers };
            self.collector.count(fault, number);
        }
        Ok(())
    }

    fn take_comment(&mut self, line: &str, remark: &str, number: u32) -> Result<()> {
        let is_reading = self.collector.table_has_stars();
        match &self.table {
            // VizieR starts another table, whose rows must not be read under the last one's header.
            _ if is_reading && (line.starts_with("#RESOURCE=") || line.starts_with("#Table\t")) => {
                self.table = None;
                self.collector.close()?;
            }
            None if self.ecsv_units.is_some() => {}
            Some(table) if table.header.accepts(remark) => self.collector.count(Fault::CommentedOut, number),
            Some(table) if is_reading && !table.is_commented => {}
            _ => _ = self.take_header(line, remark, number)?,
        }
        Ok(())
    }

    /// Returns whether `names`, which is the line without any comment mark, looks like a header.
    fn take_header(&mut self, line: &str, names: &str, number: u32) -> Result<bool> {
        // Joined files and paged listings repeat their header.
        if self.table.as_ref().is_some_and(|table| table.header_line == line) {
            return Ok(true);
        }
        let is_commented = names.len() < line.len();
        let below = if self.looks_ahead < MAX_LOOKS_AHEAD { &self.lines.ahead } else { &VecDeque::new() };
        let in_place = " ".repeat(line.len() - names.len()) + names;
        let units = self.ecsv_units.as_ref();
        let header = match Header::parse(&in_place, &self.above, below, units, &mut self.looks_ahead) {
            Ok(header) => header,
            Err(lack) => {
                let (weight, advice) = if lack == Lack::Both { (1, NO_HEADER) } else { (4, lack.advice()) };
                let weight = if is_commented { weight / 2 } else { weight };
                self.collector.diagnose(weight, advice, &format!("line {number} reads `{}`", excerpt(line)));
                return Ok(false);
            }
        };
        let mut table = Table { header, header_line: line.to_owned(), is_commented, number };

        let is_reading = self.collector.table_has_stars();
        if let Some(present) = &self.table {
            let rows = rows_among(self.lines.ahead.iter().take(below.len().max(FEWEST_LINES_AHEAD)));
            let is_likelier =
                is_reading && !is_commented || table.likelihood(&rows) >= present.likelihood(&rows);
            if !is_likelier || present.header.columns.titles == table.header.columns.titles {
                return Ok(true);
            }
        }
        if is_reading {
            self.collector.close()?;
        }
        if table.header.is_by_place && line.starts_with('|') {
            self.take_ipac_lines(&mut table)?;
        }
        self.collector.begin(table.header.columns.clone());
        self.table = Some(table);
        Ok(true)
    }

    /// Under its names an IPAC table may have its types, then its units, and then the texts that stand for no value.
    fn take_ipac_lines(&mut self, table: &mut Table) -> Result<()> {
        for index in 0..self.lines.ahead.iter().take(3).take_while(|line| line.starts_with('|')).count() {
            let line = self.lines.next()?.unwrap_or_default();
            let (cells, _) = table.header.read(&line);
            if index == 2 {
                table.header.nulls = cells.iter().map(str::to_owned).collect();
            } else {
                table.take_units(&cells, self.lines.number);
            }
        }
        Ok(())
    }
}
