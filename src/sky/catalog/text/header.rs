//! Recognises a header line, and works out from the rows under it how they are cut into cells.

use std::collections::{HashMap, VecDeque};

use super::cells::{Cells, Separator};
use super::lines::{ROWS_LOOKED_AT, comment, is_rule, rows_among};
use super::{aligned, merged};
use crate::sky::catalog::columns::{Columns, Description, Lack};
use crate::sky::catalog::names::normalised_name;
use crate::sky::catalog::position::{Axis, Coordinate};
use crate::sky::catalog::row::Row;
use crate::sky::catalog::tally::Fault;

/// A table counts as aligned if at most one row in this many speaks against it.
const ROWS_PER_MISFIT: usize = 10;

/// Each separator, the least likely to occur by accident first, and whether words such as `V mag` are then joined.
/// Between blanks they may be one title or two.
const WAYS_TO_SPLIT: [(Separator, bool); 7] = [
    (Separator::Byte(b'\t'), false),
    (Separator::Byte(b';'), false),
    (Separator::Byte(b'|'), false),
    (Separator::Byte(b','), false),
    (Separator::Gap, false),
    (Separator::Blank, true),
    (Separator::Blank, false),
];

#[derive(Clone)]
pub struct Header {
    pub columns: Columns,
    separator: Separator,
    /// Where the columns are aligned: the character at which each begins, and then that at which the last ends.
    borders: Vec<usize>,
    /// If not, the borders serve only for rows that blanks cut into too few cells or too many.
    pub is_by_place: bool,
    /// For each column, the text that stands for no value, if the file gives one.
    pub nulls: Vec<String>,
}

impl Header {
    /// `line` has blanks in place of any comment mark. `above` is the line before it, and `below` holds those after it
    /// as far as they are known. `looks` counts how often those are looked at. `units` are by the columns' names.
    pub fn parse(
        line: &str,
        above: &str,
        below: &VecDeque<String>,
        units: Option<&HashMap<String, String>>,
        looks: &mut usize,
    ) -> Result<Self, Lack> {
        let (mut found, mut nearest) = (Vec::new(), Lack::Both);
        for (separator, joins_bands) in WAYS_TO_SPLIT {
            let mut cells = Cells::split(line, separator);
            if separator == Separator::Blank {
                cells.join_where(are_one_title);
            }
            if cells.len() < 2 || joins_bands && !cells.join_where(are_band_and_magnitude) {
                continue;
            }
            let mut titles = Vec::from_iter(cells.iter().map(str::to_owned));
            if titles.iter().any(|title| Axis::named(title).is_some()) {
                *looks += 1;
                if separator.is_byte() {
                    merged::take_headings_above(&mut titles, &cells_of([above], separator).concat());
                }
                merged::spread_headings(&mut titles, &cells_of(below.iter().map(String::as_str), separator));
            }
            let describe = |name: String| {
                let unit = units.and_then(|units| units.get(&name).cloned()).unwrap_or_default();
                Description { name, unit, meaning: String::new() }
            };
            match Columns::find(&Vec::from_iter(titles.into_iter().map(describe))) {
                Ok(columns) => {
                    *looks += 1;
                    let (borders, is_by_place, nulls) = Default::default();
                    let mut header = Self { columns, separator, borders, is_by_place, nulls };
                    header.find_borders(line, &cells, below);
                    if separator.is_byte() {
                        return Ok(header);
                    }
                    found.push(header);
                }
                Err(lack) if nearest == Lack::Both => nearest = lack,
                Err(_) => {}
            }
        }
        // Titles may hold single blanks, or be parted by them. The rows tell which, and of equals the first is taken.
        found.into_iter().rev().max_by_key(|header| header.merit(below)).ok_or(nearest)
    }

    /// A line's cells, and the star that they give.
    pub fn read<'a>(&self, line: &'a str) -> (Cells<'a>, Result<Row, Fault>) {
        let (cells, fits) = self.split(line);
        let cell = |column| {
            let text = cells.get(column);
            if self.nulls.get(column).is_some_and(|null| null == text) { "" } else { text }
        };
        let row = if fits { Row::parse(&self.columns, cell) } else { Err(Fault::FieldCount) };
        (cells, row)
    }

    /// Whether a line gives a star, or would if it could be decoded.
    pub fn accepts(&self, line: &str) -> bool {
        matches!(self.read(line).1, Ok(_) | Err(Fault::Undecoded))
    }

    /// Whether the text stops inside a quoted cell, and so may go on in the next line.
    pub fn ends_within_quotes(&self, text: &str) -> bool {
        text.contains('"') && !self.is_by_place && Cells::split(text, self.separator).has_open_quote
    }

    /// A line's cells, and whether they match the header.
    fn split<'a>(&self, line: &'a str) -> (Cells<'a>, bool) {
        if !self.is_by_place {
            let (cells, fits) = self.separate(line);
            if fits || self.borders.is_empty() {
                return (cells, fits);
            }
        }
        let cells = Cells::cut(line, &self.borders);
        let fits = self.is_by_place || cells.moved_borders.is_empty();
        (cells, fits)
    }

    /// As [`Self::split`], by the separator alone.
    fn separate<'a>(&self, line: &'a str) -> (Cells<'a>, bool) {
        let expected = self.columns.titles.len();
        if self.separator.is_byte() {
            let cells = Cells::split(line, self.separator);
            // A value beyond the last column means that others have been pushed out of theirs.
            let fits = (expected..cells.len()).all(|column| cells.get(column).is_empty());
            return (cells, fits);
        }
        let mut cells = Cells::split(line, Separator::Gap);
        if cells.len() != expected {
            cells = Cells::split(line, Separator::Blank);
        }
        let (ra, dec) = (self.columns.position.longitude.column, self.columns.position.latitude.column);
        if dec == ra + 1 && cells.len() == expected + 4 {
            cells.join_three(ra);
            cells.join_three(dec);
        }
        // Blanks do not show which value is absent, so here the count must be exact.
        let fits = cells.len() == expected;
        (cells, fits)
    }

    /// How many of the rows `below` give a star, and how many a colour too.
    fn merit(&self, below: &VecDeque<String>) -> (usize, usize) {
        let rows = Vec::from_iter(rows_among(below).into_iter().filter_map(|row| self.read_plausibly(row)));
        (rows.len(), rows.iter().flatten().filter(|row| row.star.bv.is_some()).count())
    }

    /// What a `line` gives, if that speaks for this layout: a star, or numbers that cannot be decoded.
    fn read_plausibly(&self, line: &str) -> Option<Result<Row, Fault>> {
        let ((cells, row), position) = (self.read(line), self.columns.position);
        let has_parts = |it: Coordinate| cells.get(it.column).split_whitespace().count() > 1;
        // Then a border lies within the right ascension, or has put another column into one of the two.
        let is_miscut = self.is_by_place && has_parts(position.longitude) != has_parts(position.latitude);
        let is_row =
            row.as_ref().map_or_else(|&it| it == Fault::Undecoded, |it| it.star.dec_deg.abs() <= 90.0);
        (is_row && !is_miscut).then_some(row)
    }

    /// Gives the header borders, if the rows `below` are aligned under the `titles` of its `line`.
    fn find_borders(&mut self, line: &str, titles: &Cells, below: &VecDeque<String>) {
        let rows = rows_among(below);
        // IPAC tables, and some almanacs, have bars in their header alone.
        let unbarred = rows.iter().filter(|row| !row.contains('|')).count();
        if self.separator == Separator::Byte(b'|') && 2 * unbarred >= rows.len().max(1) {
            (self.borders, self.is_by_place) = (aligned::borders_at_bars(line), true);
        }
        if self.separator.is_byte() || rows.is_empty() || line.contains('\t') {
            return;
        }
        let mut rules =
            below.iter().take(3).map(|line| comment(line).map_or(line.clone(), |_| line.replace('#', " ")));
        let marked =
            rules.find_map(|rule| aligned::borders_in_rule(&rule, titles.len()).filter(|_| is_rule(&rule)));
        let at_gutters = |right_aligned| aligned::borders_at_gutters(&titles.places(), &rows, right_aligned);
        let choices =
            marked.map_or_else(|| vec![at_gutters(true), at_gutters(false)], |borders| vec![borders]);
        let judged =
            choices.into_iter().filter_map(|borders| Some((self.gain_from(&borders, &rows)?, borders)));
        if let Some((gain, borders)) = judged.max_by_key(|&(gain, _)| gain) {
            (self.borders, self.is_by_place) = (borders, gain > 0);
        }
    }

    /// How many more of the `rows` give a star when they are cut at these `borders`. Nothing if they do not fit them.
    fn gain_from(&self, borders: &[usize], rows: &[&str]) -> Option<isize> {
        let by_place = Self { borders: borders.to_vec(), is_by_place: true, ..self.clone() };
        let is_beside_value =
            |&it: &usize| self.columns.used.contains(&it) || self.columns.used.contains(&(it + 1));
        let (mut misfits, mut gain) = (0, 0);
        for row in rows {
            let [separated, placed] = [self, &by_place].map(|header| header.read_plausibly(row));
            let cuts_a_value = Cells::cut(row, borders).moved_borders.iter().any(is_beside_value);
            misfits +=
                usize::from(placed.is_some() && cuts_a_value || separated.is_some() && separated != placed);
            gain += isize::from(placed.is_some()) - isize::from(separated.is_some());
        }
        (misfits <= rows.len() / ROWS_PER_MISFIT).then_some(gain)
    }
}

/// Whether two neighbouring words could name a magnitude in one band, as `V mag` and `Visual magnitude` do.
fn are_band_and_magnitude(first: &str, second: &str) -> bool {
    ["u", "b", "v", "r", "i", "g", "bt", "vt", "hp", "vis", "visual"]
        .contains(&normalised_name(first).as_str())
        && ["mag", "magnitude"].contains(&normalised_name(second).as_str())
}

/// Whether two neighbouring words belong to one title, as in `RA (h m s)`, `Dec 2000` and `Abs Mag`.
fn are_one_title(first: &str, second: &str) -> bool {
    let is_open = first.matches(['(', '[']).count() > first.matches([')', ']']).count();
    let qualifies =
        ["2000", "j2000", "20000", "j20000", "h", "d", "deg"].contains(&normalised_name(second).as_str());
    is_open
        || second.starts_with(['(', '['])
        || qualifies
            && Axis::named(first)
                .is_some_and(|(axis, _)| axis == Axis::Ra || !second.eq_ignore_ascii_case("h"))
        || ["abs", "absolute", "app", "apparent"].contains(&normalised_name(first).as_str())
            && normalised_name(second).starts_with("mag")
}

/// The cells of the first lines that are neither rules nor comments.
fn cells_of<'a>(lines: impl IntoIterator<Item = &'a str>, separator: Separator) -> Vec<Vec<&'a str>> {
    let rows = lines.into_iter().filter(|line| !is_rule(line) && comment(line).is_none());
    rows.take(ROWS_LOOKED_AT).map(|line| Cells::split(line, separator).iter().collect()).collect()
}
