//! Tables as lines of text. This walks the lines, telling titles, comments and rules from headers and rows.

mod aligned;
mod byte_ranges;
mod candidate;
mod ecsv;
mod fields;
mod header;
mod layout;
mod lines;
mod merged;

use std::collections::HashMap;
use std::io::Read;
use std::mem;
use std::ops::ControlFlow;

use anyhow::bail;

use self::byte_ranges::ByteRanges;
use self::candidate::Candidate;
use self::fields::unwrap_row;
use self::header::Header;
use self::lines::{Lines, MAX_LINES_BEFORE_HEADER, comment, is_rule};
use super::columns::{Columns, Description, Lack};
use super::described::Collector;
use super::tally::{Count, Fault, Place};
use super::{Catalog, RaUnit};
use crate::files::text::excerpt;

const MAX_LINES_IN_A_ROW: usize = 16;
const MAX_CANDIDATES: usize = 8;
/// For how many lines that name a coordinate the rows below are looked at. Each look costs as much as reading them.
const MAX_LOOKS_AHEAD: usize = 64;

pub fn read(source: impl Read, ra_unit: Option<RaUnit>, max_stars: usize) -> anyhow::Result<Catalog> {
    let (lines, opening) = Lines::open(source)?;
    if let Some(ranges) = ByteRanges::recognise(&opening) {
        let mut collector = Collector::new(ra_unit, max_stars);
        ranges.read(lines, &opening, &mut collector)?;
        return collector.finish();
    }
    let unwrapped = Vec::from_iter(opening.into_iter().map(|line| unwrap_row(&line).unwrap_or(line)));
    let opening = &unwrapped[..];
    let mut reader = Reader { ra_unit, opening, ecsv: ecsv::descriptions(opening), ..Reader::default() };
    lines.for_each(opening, max_stars, |line, number| {
        let is_unwrapped = number as usize <= opening.len();
        reader.gather(unwrap_row(line).filter(|_| !is_unwrapped).as_deref().unwrap_or(line), number)?;
        let stars = reader.star_count();
        let has_no_header = number > MAX_LINES_BEFORE_HEADER && stars == 0 && reader.tables.is_empty();
        Ok(if has_no_header { ControlFlow::Break(()) } else { ControlFlow::Continue(stars) })
    })?;
    reader.finish()
}

#[derive(Default)]
struct Reader<'a> {
    /// The file's first lines.
    opening: &'a [String],
    looks_ahead: usize,
    /// What the comments say of the columns, if the file is ECSV.
    ecsv: Option<Vec<Description>>,
    ra_unit: Option<RaUnit>,
    catalog: Catalog,
    /// A title such as "RA, Dec, magnitude" looks like a header, so every such line is a candidate, the
    /// likeliest last, until one of them reads a star.
    tables: Vec<Candidate>,
    /// Lines that may make one row, because a quoted field is still open.
    held: Vec<(u32, String)>,
    /// The best account so far of why no line is a header, with a weight: the more specific, the higher.
    diagnosis: Option<(u8, String)>,
}

impl Reader<'_> {
    fn star_count(&self) -> usize {
        self.catalog.stars.len() + self.tables.last().map_or(0, Candidate::star_count)
    }

    /// Joins the lines of a row that has a line break inside quotes.
    fn gather(&mut self, line: &str, number: u32) -> anyhow::Result<()> {
        let Some(table) = self.tables.last_mut() else { return self.take(line, number) };
        if self.held.is_empty() && (comment(line).is_some() || !table.is_unfinished(line)) {
            return self.take(line, number);
        }
        // A line that is a star by itself shows that the open quote was a typing error.
        let stands_alone = !self.held.is_empty() && !line.contains('"') && table.accepts(line);
        self.held.push((number, line.to_owned()));
        let joined = self.held.iter().map(|(_, line)| line.as_str()).collect::<Vec<_>>().join(" ");
        if stands_alone || self.held.len() > MAX_LINES_IN_A_ROW {
            self.release()
        } else if table.is_unfinished(&joined) {
            Ok(())
        } else if table.accepts(&joined) {
            let first = mem::take(&mut self.held)[0].0;
            self.take(&joined, first)
        } else {
            self.release()
        }
    }

    fn release(&mut self) -> anyhow::Result<()> {
        mem::take(&mut self.held).into_iter().try_for_each(|(number, line)| self.take(&line, number))
    }

    fn take(&mut self, line: &str, number: u32) -> anyhow::Result<()> {
        if is_rule(line) {
            return Ok(());
        }
        if let Some(remark) = comment(line) {
            return self.take_comment(line, remark, number);
        }
        let mut faults = [Fault::NoPosition; MAX_CANDIDATES];
        for at in (0..self.tables.len()).rev() {
            match self.tables[at].push(line, number) {
                Err(fault) => faults[at] = fault,
                Ok(()) => {
                    if self.tables[at].star_count() > 0 {
                        self.tables.swap(0, at);
                        self.tables.truncate(1);
                    }
                    return Ok(());
                }
            }
        }
        let has_position = |fault| matches!(fault, &Fault::NoMagnitude | &Fault::BadMagnitude | &Fault::Sun);
        if !faults.iter().any(has_position) && self.take_header(line, line, number)? {
            return Ok(());
        }
        if self.tables.is_empty() && !self.catalog.stars.is_empty() {
            self.catalog.tally.add(Fault::OtherTable, Count::one(Place::Line(number)));
        }
        self.tables.iter_mut().zip(faults).for_each(|(table, fault)| table.skip(fault, line, number));
        Ok(())
    }

    fn take_comment(&mut self, line: &str, remark: &str, number: u32) -> anyhow::Result<()> {
        let reading = self.tables.last().is_some_and(|table| table.star_count() > 0);
        if reading && (line.starts_with("#RESOURCE=") || line.starts_with("#Table\t")) {
            // VizieR starts another table, whose rows must not be read under the last one's header.
            return self.close();
        }
        match self.tables.last_mut() {
            None if self.ecsv.is_some() => {}
            Some(table) => {
                if table.accepts(remark) {
                    table.skip(Fault::CommentedOut, line, number);
                } else if !reading || table.commented {
                    self.take_header(line, remark, number)?;
                }
            }
            None => _ = self.take_header(line, remark, number)?,
        }
        Ok(())
    }

    /// Returns whether `names`, which is the line without any comment mark, is a header.
    fn take_header(&mut self, line: &str, names: &str, number: u32) -> anyhow::Result<bool> {
        let commented = names.len() < line.len();
        // Joined files and paged listings repeat their header.
        if self.tables.last().is_some_and(|last| last.header_line == line) {
            return Ok(true);
        }
        let above = self.opening.get((number as usize).wrapping_sub(2)).map_or("", String::as_str);
        let below = self.opening.get(number as usize..).filter(|_| self.looks_ahead < MAX_LOOKS_AHEAD);
        let in_place = format!("{}{names}", " ".repeat(line.len() - names.len()));
        let parsed = Header::parse(&in_place, above, below.unwrap_or_default(), &mut self.looks_ahead);
        let (weight, advice) = match parsed.and_then(|header| self.with_ecsv_units(header)) {
            Ok(header) => {
                match self.tables.last() {
                    Some(last) if last.table.columns.titles == header.columns.titles => return Ok(true),
                    Some(last) if last.star_count() > 0 => {
                        // The old header stays a candidate, in case this line is only a remark.
                        let resumed = Candidate::new(last.header(), &last.header_line, true);
                        self.close()?;
                        self.tables.extend(commented.then_some(resumed));
                    }
                    _ => {}
                }
                self.tables.push(Candidate::new(header, line, commented));
                self.tables.sort_by_key(|table| !table.commented);
                if self.tables.len() > MAX_CANDIDATES {
                    self.tables.remove(0);
                }
                return Ok(true);
            }
            Err(Lack::Both) => (1, NO_HEADER),
            Err(lack) => (4, lack.advice()),
        };
        let weight = if commented { weight / 2 } else { weight };
        if self.diagnosis.as_ref().is_none_or(|(best, _)| weight > *best) {
            self.diagnosis = Some((weight, format!("{advice} (line {number} reads `{}`)", excerpt(line))));
        }
        Ok(false)
    }

    fn with_ecsv_units(&self, header: Header) -> Result<Header, Lack> {
        let Some(described) = &self.ecsv else { return Ok(header) };
        let units: HashMap<_, _> = described.iter().rev().map(|it| (&it.name, &it.unit)).collect();
        let describe = |title: &String| Description {
            unit: units.get(title).map_or_else(String::new, |&unit| unit.clone()),
            ..Description::named(title)
        };
        let columns =
            Columns::from_descriptions(&Vec::from_iter(header.columns.titles.iter().map(describe)))?;
        Ok(Header { columns, ..header })
    }

    fn close(&mut self) -> anyhow::Result<()> {
        let likeliest = mem::take(&mut self.tables).pop();
        likeliest.map_or(Ok(()), |it| it.table.finish(self.ra_unit, &mut self.catalog))
    }

    fn finish(mut self) -> anyhow::Result<Catalog> {
        self.release()?;
        if self.tables.is_empty() && self.catalog.stars.is_empty() {
            bail!(self.diagnosis.map_or_else(|| format!("it is empty; {NO_HEADER}"), |(_, text)| text));
        }
        self.close()?;
        Ok(self.catalog)
    }
}

const NO_HEADER: &str = "no line names the columns of coordinates and magnitude; start the table with a header \
                         such as ra_deg,dec_deg,mag,bv";
