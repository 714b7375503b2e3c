//! Recognises a header line, and works out from the rows under it how they are cut into cells.

use super::fields::{Fields, Separator};
use super::layout::{Alignment, Layout};
use super::lines::{ROWS_LOOKED_AT, comment, is_rule, rows_among};
use super::{aligned, merged};
use crate::sky::catalog::columns::{Columns, Lack};
use crate::sky::catalog::names::normalised_name;
use crate::sky::catalog::position::{Axis, Coordinate};
use crate::sky::catalog::row::Row;

/// A table counts as aligned if at most one row in this many speaks against it.
const ROWS_PER_MISFIT: usize = 10;

#[derive(Clone)]
pub struct Header {
    pub columns: Columns,
    pub layout: Layout,
}

impl Header {
    /// `line` has blanks in place of any comment mark. `above` is the line before it, and `below` holds those after it
    /// as far as they are known. `looks` counts how often those are looked at.
    pub fn parse(line: &str, above: &str, below: &[String], looks: &mut usize) -> Result<Self, Lack> {
        let (mut fields, mut nearest) = (Fields::default(), Lack::Both);
        let mut best: Option<(Self, (usize, usize))> = None;
        for (separator, joins_bands) in ways_to_split() {
            fields.split(line, separator);
            if fields.len() < 2 {
                continue;
            }
            if separator == Separator::Blank {
                fields.join_where(line, are_one_title);
            }
            if joins_bands {
                let count = fields.len();
                fields.join_where(line, are_band_and_magnitude);
                if fields.len() == count {
                    continue;
                }
            }
            let mut titles = Vec::from_iter((0..fields.len()).map(|at| fields.get(line, at).to_owned()));
            if titles.iter().any(|title| Axis::named(title).is_some()) {
                *looks += 1;
                if matches!(separator, Separator::Byte(_)) {
                    merged::take_headings_above(
                        &mut titles,
                        &cells_of(&[above.to_owned()], separator).concat(),
                    );
                }
                merged::spread_headings(&mut titles, &cells_of(below, separator));
            }
            match Columns::find(titles) {
                Ok(columns) => {
                    let header = Self { columns, layout: Layout { separator, alignment: None } };
                    *looks += 1;
                    let header = header.aligned_if_possible(line, &fields, below);
                    if matches!(separator, Separator::Byte(_)) {
                        return Ok(header);
                    }
                    // Titles may hold single blanks, or be parted by them. The rows tell which.
                    let merit = header.merit(below);
                    if best.as_ref().is_none_or(|(_, other)| merit > *other) {
                        best = Some((header, merit));
                    }
                }
                Err(lack) if nearest == Lack::Both => nearest = lack,
                Err(_) => {}
            }
        }
        best.map(|(header, _)| header).ok_or(nearest)
    }

    /// How many of the rows `below` give a star, and how many a colour too.
    fn merit(&self, below: &[String]) -> (usize, usize) {
        let mut fields = Fields::default();
        let read = |row| self.read(&self.layout, row, &mut fields);
        let rows = Vec::from_iter(rows_among(below).into_iter().filter_map(read));
        (rows.len(), rows.iter().filter(|row| row.star.bv.is_some()).count())
    }

    /// The star that a `line` gives if it has this `layout`.
    fn read(&self, layout: &Layout, line: &str, fields: &mut Fields) -> Option<Row> {
        layout.split(line, &self.columns, fields).ok()?;
        let has_parts = |it: Coordinate| fields.get(line, it.column).split_whitespace().count() > 1;
        // Otherwise a border lies within the right ascension, or has put another column into one of the two.
        let position = self.columns.position;
        (has_parts(position.longitude) == has_parts(position.latitude) || !layout.is_by_place())
            .then_some(())?;
        Row::parse(&self.columns, |column| fields.get(line, column))
            .ok()
            .filter(|row| row.star.dec_deg.abs() <= 90.0)
    }

    fn aligned_if_possible(mut self, line: &str, titles: &Fields, below: &[String]) -> Self {
        let rows = rows_among(below);
        if self.layout.separator == Separator::Byte(b'|') {
            // IPAC tables, and some almanacs, have bars in their header alone.
            if 2 * rows.iter().filter(|row| !row.contains('|')).count() >= rows.len().max(1) {
                let alignment = Alignment { borders: aligned::borders_at_bars(line), is_sure: true };
                self.layout.alignment = Some(alignment);
            }
            return self;
        }
        if matches!(self.layout.separator, Separator::Byte(_)) || rows.is_empty() || line.contains('\t') {
            return self;
        }
        let mut rules =
            below.iter().take(3).map(|line| comment(line).map_or(line.clone(), |_| line.replace('#', " ")));
        let marked =
            rules.find_map(|rule| aligned::borders_in_rule(&rule, titles.len()).filter(|_| is_rule(&rule)));
        let at_gutters =
            |right_aligned| aligned::borders_at_gutters(&titles.places(line), &rows, right_aligned);
        let choices =
            marked.map_or_else(|| vec![at_gutters(true), at_gutters(false)], |borders| vec![borders]);
        let judged =
            choices.into_iter().filter_map(|borders| Some((self.gain_from(&borders, &rows)?, borders)));
        let best = judged.max_by_key(|&(gain, _)| gain);
        self.layout.alignment = best.map(|(gain, borders)| Alignment { borders, is_sure: gain > 0 });
        self
    }

    /// How many more of the `rows` give a star when they are cut at these `borders`. Nothing if they do not fit them.
    fn gain_from(&self, borders: &[usize], rows: &[&str]) -> Option<isize> {
        let alignment = Some(Alignment { borders: borders.to_vec(), is_sure: true });
        let by_place = Layout { alignment, separator: self.layout.separator };
        let (mut fields, mut misfits, mut gain) = (Fields::default(), 0, 0);
        for row in rows {
            let [separated, placed] =
                [&self.layout, &by_place].map(|layout| self.read(layout, row, &mut fields));
            let cuts_a_value =
                fields.moved_borders().any(|it| self.columns.uses(it) || self.columns.uses(it + 1));
            misfits +=
                usize::from(placed.is_some() && cuts_a_value || separated.is_some() && separated != placed);
            gain += isize::from(placed.is_some()) - isize::from(separated.is_some());
        }
        (misfits <= rows.len() / ROWS_PER_MISFIT).then_some(gain)
    }
}

/// Each separator, and whether words such as `V mag` are then joined. Between blanks they may be one title or two.
fn ways_to_split() -> impl Iterator<Item = (Separator, bool)> {
    let ways = Separator::ALL.into_iter().flat_map(|separator| [(separator, true), (separator, false)]);
    ways.filter(|&(separator, joins_bands)| separator == Separator::Blank || !joins_bands)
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
fn cells_of(lines: &[String], separator: Separator) -> Vec<Vec<&str>> {
    let mut fields = Fields::default();
    let rows = lines.iter().filter(|line| !is_rule(line) && comment(line).is_none()).take(ROWS_LOOKED_AT);
    Vec::from_iter(rows.map(|line| {
        fields.split(line, separator);
        (0..fields.len()).map(|at| fields.get(line, at)).collect()
    }))
}
