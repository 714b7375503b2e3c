//! Tables whose columns lie at known bytes: famous catalogues as they are distributed, with no header, and the
//! machine-readable tables of the journals, which start with a byte-by-byte description.

use std::io::Read;
use std::ops::Range;

use anyhow::Result;

use super::lines::{Lines, is_rule, rows_among};
use crate::sky::catalog::collector::Collector;
use crate::sky::catalog::columns::Description;

/// A catalogue's columns by name, first byte and last byte, counted from 1 as in its ReadMe at the CDS.
type Known = &'static [(&'static str, usize, usize)];

/// The Bright Star Catalogue, 5th edition (Hoffleit and Warren 1991; V/50).
const YALE: Known = &[
    ("RAh", 76, 77),
    ("RAm", 78, 79),
    ("RAs", 80, 83),
    ("DE-", 84, 84),
    ("DEd", 85, 86),
    ("DEm", 87, 88),
    ("DEs", 89, 90),
    ("Vmag", 103, 107),
    ("B-V", 110, 114),
];
/// The main table of the Hipparcos Catalogue (ESA 1997; I/239).
const HIPPARCOS: Known = &[("RAhms", 18, 28), ("DEdms", 30, 40), ("Vmag", 42, 46), ("B-V", 246, 251)];

/// Each catalogue, with the byte from which its rows follow a pattern. There `9` is any digit and `+` either sign.
const KNOWN: [(Known, usize, &str); 2] =
    [(YALE, 61, "999999.9+999999999999.9+999999"), (HIPPARCOS, 17, "|99 99 99.99|+99 99 99.9|")];

pub struct ByteRanges {
    descriptions: Vec<Description>,
    ranges: Vec<Range<usize>>,
    header_lines: usize,
}

impl ByteRanges {
    pub fn recognise(opening: &[String]) -> Option<Self> {
        Self::described(opening).or_else(|| Self::known(opening))
    }

    fn known(opening: &[String]) -> Option<Self> {
        let rows = rows_among(opening);
        let follows = |row: &str, first: usize, pattern: &str| {
            let bytes = row.as_bytes().get(first - 1..first - 1 + pattern.len());
            bytes.is_some_and(|bytes| {
                bytes.iter().zip(pattern.bytes()).all(|(&byte, wanted)| match wanted {
                    b'9' => byte.is_ascii_digit(),
                    b'+' => b"+-".contains(&byte),
                    _ => byte == wanted,
                })
            })
        };
        let fits = |&(_, first, pattern): &(Known, usize, &str)| {
            2 * rows.iter().filter(|row| follows(row, first, pattern)).count() > rows.len()
        };
        let (columns, ..) = KNOWN.into_iter().find(fits)?;
        let (descriptions, ranges) =
            columns.iter().map(|&(name, first, last)| (Description::named(name), first - 1..last)).unzip();
        Some(Self { descriptions, ranges, header_lines: 0 })
    }

    /// The description has a line such as ` 12- 20 F9.5 deg RAdeg Right ascension` for each column. Notes may follow
    /// it, and the rows follow the last rule.
    fn described(opening: &[String]) -> Option<Self> {
        let is_long_rule = |line: &String| line.len() > 20 && line.starts_with("---") && is_rule(line);
        let start = opening.iter().position(|line| line.starts_with("Byte-by-byte Description"))?;
        let column = |line: &String| {
            let (bytes, rest) = line.split_at(line.find(|c: char| c.is_ascii_alphabetic())?);
            let (first, last) = bytes.split_once('-').unwrap_or((bytes, bytes));
            let [first, last] = [first, last].map(|number| number.trim().parse::<usize>().ok());
            let mut words = rest.split_whitespace();
            let (format, unit, name) = (words.next()?, words.next()?, words.next()?);
            let is_format =
                format.starts_with(['A', 'I', 'F', 'E']) && format[1..].starts_with(char::is_numeric);
            let description = Description { unit: unit.to_owned(), ..Description::named(name) };
            is_format.then_some((description, first?.checked_sub(1)?..last?))
        };
        let first = start + opening[start..].iter().position(|line| column(line).is_some())?;
        let (descriptions, ranges) =
            opening[first..].iter().take_while(|it| !is_long_rule(it)).filter_map(column).unzip();
        let last_row = opening.iter().rposition(|line| !is_rule(line))?;
        let header_lines = opening[..last_row].iter().rposition(is_long_rule)? + 1;
        Some(Self { descriptions, ranges, header_lines })
    }

    pub fn read(&self, mut lines: Lines<impl Read>, collector: &mut Collector) -> Result<()> {
        let holds_stars = collector.begin_described(&self.descriptions)?;
        while holds_stars && let Some(line) = lines.next()? {
            if lines.number as usize > self.header_lines && !is_rule(&line) && !line.starts_with('#') {
                collector.push(|column| cell(&line, &self.ranges[column]), lines.number)?;
            }
            collector.check_progress(lines.number, lines.bytes)?;
        }
        Ok(())
    }
}

/// The characters of `line` in this range. A line may have lost its trailing blanks.
fn cell<'a>(line: &'a str, range: &Range<usize>) -> &'a str {
    let offset = |place: usize| match line.is_ascii() {
        true => place.min(line.len()),
        false => line.char_indices().nth(place).map_or(line.len(), |(offset, _)| offset),
    };
    line.get(offset(range.start)..offset(range.end)).unwrap_or_default()
}
