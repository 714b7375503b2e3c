//! Turns a file into lines of bounded length, and lets a reader look at those that follow.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};

use anyhow::{Context, Result, ensure};
use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

use super::cells::unwrap_row;
use crate::sky::catalog::collector::MAX_LINE_BYTES;

pub const MAX_LINES_BEFORE_HEADER: usize = 10_000;
/// How many rows under a header are looked at to tell how they are laid out.
pub const ROWS_LOOKED_AT: usize = 300;
const MOST_BYTES_AHEAD: usize = 4 << 20;

pub struct Lines<R> {
    source: BufReader<DecodeReaderBytes<R, Vec<u8>>>,
    /// The lines not yet taken. At first these are all that may be a header, and the rows under those.
    pub ahead: VecDeque<String>,
    bytes_ahead: usize,
    /// How many lines have been taken, and their bytes.
    pub number: u32,
    pub bytes: u64,
}

impl<R: Read> Lines<R> {
    pub fn open(source: R) -> Result<Self> {
        // UTF-8 is passed on unchecked, for `one_character_per_bad_byte`.
        let source = BufReader::new(DecodeReaderBytesBuilder::new().utf8_passthru(true).build(source));
        let mut lines = Self { source, ahead: VecDeque::new(), bytes_ahead: 0, number: 0, bytes: 0 };
        lines.read_ahead()?;
        Ok(lines)
    }

    /// The next line, without its end.
    pub fn next(&mut self) -> Result<Option<String>> {
        let Some(line) = self.ahead.pop_front() else { return Ok(None) };
        self.number += 1;
        self.bytes += line.len() as u64;
        self.bytes_ahead -= line.len();
        self.read_ahead()?;
        Ok(Some(line))
    }

    fn read_ahead(&mut self) -> Result<()> {
        while self.ahead.len() < MAX_LINES_BEFORE_HEADER + ROWS_LOOKED_AT
            && self.bytes_ahead < MOST_BYTES_AHEAD
        {
            let read = self.number as usize + self.ahead.len();
            let damaged = || format!("it is damaged or cut short after line {read}; fetch it again");
            let Some(bytes) = read_line(&mut self.source).with_context(damaged)? else { break };
            ensure!(
                bytes.len() < MAX_LINE_BYTES,
                "line {} is longer than 1 MiB; give one star a line",
                read + 1
            );
            let mut line =
                String::from_utf8(bytes).unwrap_or_else(|it| one_character_per_bad_byte(it.as_bytes()));
            // Each of several joined files may have a byte-order mark.
            line.drain(..line.len() - line.trim_start_matches('\u{feff}').len());
            let line = unwrap_row(&line).unwrap_or(line);
            self.bytes_ahead += line.len();
            self.ahead.push_back(line);
        }
        Ok(())
    }
}

/// Reads up to LF, CRLF or CR, or until the line is too long. Nothing at the end of the file.
fn read_line(source: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    while line.len() < MAX_LINE_BYTES {
        let waiting = source.fill_buf()?;
        let length = waiting.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(waiting.len());
        let end = waiting.get(length).copied();
        line.extend_from_slice(&waiting[..length]);
        source.consume(length + usize::from(end.is_some()));
        if end == Some(b'\r') && source.fill_buf()?.starts_with(b"\n") {
            source.consume(1);
        }
        match end {
            Some(_) => return Ok(Some(line)),
            None if length == 0 => break,
            None => {}
        }
    }
    Ok(Some(line).filter(|line| !line.is_empty()))
}

/// A decoder makes one U+FFFD of up to three bytes, so a name in Latin-1 could shift the fixed columns after it.
fn one_character_per_bad_byte(bytes: &[u8]) -> String {
    bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().to_owned() + &"\u{fffd}".repeat(chunk.invalid().len()))
        .collect()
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
pub fn rows_among<'a>(lines: impl IntoIterator<Item = &'a String>) -> Vec<&'a str> {
    let is_row = |line: &&str| comment(line).is_none() && has_digit(line);
    lines.into_iter().map(String::as_str).filter(is_row).take(ROWS_LOOKED_AT).collect()
}
