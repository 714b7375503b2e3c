//! Turns a file into lines of bounded length, and lets a reader look ahead among the first of them.

use std::io::{BufRead, Read};
use std::ops::ControlFlow;

use anyhow::{Context, Result, ensure};

use crate::files::text;
use crate::sky::catalog::limits::{MAX_LINE_BYTES, check_progress};
use crate::sky::catalog::tally::Place;

pub const MAX_LINES_BEFORE_HEADER: u32 = 10_000;
/// How many rows under a header are looked at to tell how they are laid out.
pub const ROWS_LOOKED_AT: usize = 300;
const MOST_OPENING_BYTES: usize = 4 << 20;

pub struct Lines<R> {
    text: text::Reader<R>,
    line: Vec<u8>,
    number: u32,
}

impl<R: Read> Lines<R> {
    /// Also returns the file's opening: all its lines that may be a header, and the rows under those.
    pub fn open(source: R) -> Result<(Self, Vec<String>)> {
        let mut lines = Self { text: text::Reader::new(source), line: Vec::new(), number: 0 };
        let (mut opening, mut bytes) = (Vec::new(), 0);
        while opening.len() < MAX_LINES_BEFORE_HEADER as usize + ROWS_LOOKED_AT
            && bytes < MOST_OPENING_BYTES
            && let Some(line) = lines.next()?
        {
            bytes += line.len();
            opening.push(line.to_owned());
        }
        Ok((lines, opening))
    }

    /// Hands `take` each line of the `opening` and of the rest, with its number, counted from 1. It returns how many
    /// stars there are so far, or that it has seen enough.
    pub fn for_each(
        mut self,
        opening: &[String],
        max_stars: usize,
        mut take: impl FnMut(&str, u32) -> Result<ControlFlow<(), usize>>,
    ) -> Result<()> {
        let mut bytes = 0;
        for number in 1.. {
            let line = match opening.get(number as usize - 1) {
                Some(line) => Some(line.as_str()),
                None => self.next()?,
            };
            let Some(line) = line else { break };
            let ControlFlow::Continue(stars) = take(line, number)? else { break };
            bytes += line.len() as u64;
            check_progress(Place::Line(number), bytes, stars, max_stars)?;
        }
        Ok(())
    }

    /// The next line, without its end.
    fn next(&mut self) -> Result<Option<&str>> {
        self.line.clear();
        self.number += 1;
        let number = self.number;
        let length =
            (&mut self.text).take(MAX_LINE_BYTES as u64 + 1).read_until(b'\n', &mut self.line).with_context(
                || format!("it is damaged or cut short after line {}; fetch it again", number - 1),
            )?;
        ensure!(length <= MAX_LINE_BYTES, "line {number} is longer than 1 MiB; give one star a line");
        ensure!(number > 1 || !self.line.contains(&0), "it holds binary data; export the table as CSV");
        let line = str::from_utf8(&self.line)?;
        Ok((length > 0).then(|| line.trim_end_matches('\n').trim_start_matches('\u{feff}')))
    }
}

/// Whether a line is blank, or is only drawn across a table.
pub fn is_rule(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || "-=+_|:;,\"\u{1a}".contains(c))
}

/// What follows the comment mark, if the line has one. A column that is headed `#` is kept.
pub fn comment(line: &str) -> Option<&str> {
    let text = line.trim_start_matches(' ');
    // IPAC tables start their comments with a backslash.
    let remark = text.strip_prefix(['#', '\\']).or_else(|| text.strip_prefix("//"))?;
    let heads_column = remark.trim_start_matches(' ').starts_with(['\t', ',', ';', '|']);
    (!heads_column && !text.starts_with("\\N")).then_some(remark)
}

pub fn has_digit(text: &str) -> bool {
    text.chars().any(char::is_numeric)
}

/// The first of these lines that may be rows.
pub fn rows_among(lines: &[String]) -> Vec<&str> {
    let is_row = |line: &&str| comment(line).is_none() && has_digit(line);
    lines.iter().map(String::as_str).filter(is_row).take(ROWS_LOOKED_AT).collect()
}
