//! Splits a line into cells.
//!
//! A CSV parser would take the seconds mark in `"` or one stray quote for the start of a cell that
//! swallows the rest of the file. Splitting line by line confines the harm to one row.

use std::ops::Range;

/// How far from a border the end of a word that lies across it is sought.
const LONGEST_WORD: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Byte(u8),
    /// Two or more blanks, as in columns aligned by eye, whose values may hold single spaces.
    Gap,
    /// Any run of blanks.
    Blank,
}

impl Separator {
    pub fn is_byte(self) -> bool {
        matches!(self, Self::Byte(_))
    }

    fn starts(self, rest: &[u8]) -> bool {
        match self {
            Self::Byte(byte) => rest.first() == Some(&byte),
            Self::Gap => matches!(rest, [b'\t', ..] | [b' ', b' ' | b'\t', ..]),
            Self::Blank => matches!(rest, [b' ' | b'\t', ..]),
        }
    }
}

pub struct Cells<'a> {
    line: &'a str,
    spans: Vec<Range<usize>>,
    /// A cell opened with a quote that this line does not close.
    pub has_open_quote: bool,
    /// The borders that [`Self::cut`] moved to get them out of a word, each by the cell that it ends.
    pub moved_borders: Vec<usize>,
}

impl<'a> Cells<'a> {
    pub fn split(line: &'a str, separator: Separator) -> Self {
        let (mut spans, mut has_open_quote, by_byte) = (Vec::with_capacity(64), false, separator.is_byte());
        let bytes = line.as_bytes();
        let mut at = 0;
        loop {
            while bytes.get(at).is_some_and(|&byte| byte == b' ' || (byte == b'\t' && !by_byte)) {
                at += 1;
            }
            if at == bytes.len() && !by_byte {
                break;
            }
            let start = at;
            let mut span = None;
            if bytes.get(at) == Some(&b'"') && !has_open_quote {
                match closing_quote(bytes, at + 1) {
                    Some(close) if ends_cell(&bytes[close + 1..], separator) => {
                        (span, at) = (Some(start + 1..close), close + 1);
                    }
                    Some(_) => {}
                    None => has_open_quote = true,
                }
            }
            while at < bytes.len() && !separator.starts(&bytes[at..]) {
                at += 1;
            }
            spans.push(span.unwrap_or(start..at));
            if at == bytes.len() {
                break;
            }
            at += 1;
        }
        Self { line, spans, has_open_quote, moved_borders: Vec::new() }
    }

    /// The cells between the characters that `borders` number. A word that lies across a border goes to the side that
    /// has most of it, unless it is two numbers that meet at a sign.
    pub fn cut(line: &'a str, borders: &[usize]) -> Self {
        let (mut spans, mut moved_borders, bytes) =
            (Vec::with_capacity(borders.len()), Vec::new(), line.as_bytes());
        let mut offsets = line.char_indices().map(|(offset, _)| offset).enumerate().peekable();
        let in_word = |byte: &&u8| !b" |".contains(byte);
        let mut start = 0;
        for (index, &border) in borders.iter().enumerate() {
            while offsets.next_if(|&(place, _)| place < border).is_some() {}
            let mut end = offsets.peek().map_or(line.len(), |&(_, offset)| offset).max(start);
            let before = bytes[start..end].iter().rev().take_while(in_word).take(LONGEST_WORD).count();
            let after = bytes[end..].iter().take_while(in_word).take(LONGEST_WORD).count();
            if before > 0 && after > 0 && !b"+-".contains(&bytes[end]) {
                moved_borders.extend(index.checked_sub(1));
                end = line.floor_char_boundary(if before > after { end + after } else { end - before });
            }
            // What lies before the first border is a margin.
            if index > 0 {
                spans.push(start + usize::from(start < end && bytes[start] == b'|')..end);
            }
            start = end;
        }
        Self { line, spans, has_open_quote: false, moved_borders }
    }

    /// The characters that each cell takes in the line.
    pub fn places(&self) -> Vec<Range<usize>> {
        let (mut offset, mut place) = (0, 0);
        let mut place_of = |next: usize| {
            place += self.line[offset..next].chars().count();
            offset = next;
            place
        };
        self.spans.iter().map(|span| place_of(span.start)..place_of(span.end)).collect()
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// The trimmed text of a cell; empty beyond the end of the row.
    pub fn get(&self, column: usize) -> &'a str {
        self.spans.get(column).map_or("", |span| self.line[span.clone()].trim())
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).map(|column| self.get(column))
    }

    /// Joins each cell to the one before it, where the texts of the earlier and the later pass `test`. Returns whether
    /// any did.
    pub fn join_where(&mut self, test: impl Fn(&str, &str) -> bool) -> bool {
        let (line, count) = (self.line, self.len());
        self.spans.dedup_by(|cell, before| {
            let joins = before.len() < LONGEST_WORD && test(&line[before.clone()], &line[cell.clone()]);
            before.end = if joins { cell.end } else { before.end };
            joins
        });
        self.len() < count
    }

    /// Makes one cell of the `first` and the two after it.
    pub fn join_three(&mut self, first: usize) {
        self.spans[first].end = self.spans[first + 2].end;
        self.spans.drain(first + 1..first + 3);
    }
}

/// The row inside a line that is all one quoted cell, as a spreadsheet saves a file that it opened
/// with the wrong separator.
pub fn unwrap_row(line: &str) -> Option<String> {
    let inner = line.strip_prefix('"')?;
    let (row, after) = inner.split_at(closing_quote(inner.as_bytes(), 0)?);
    after[1..].bytes().all(|byte| b",;\t ".contains(&byte)).then(|| row.replace("\"\"", "\""))
}

fn closing_quote(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += bytes[at..].iter().position(|&byte| byte == b'"')?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

fn ends_cell(rest: &[u8], separator: Separator) -> bool {
    let padding = rest.iter().take_while(|&&byte| byte == b' ').count();
    padding == rest.len() || separator.starts(rest) || separator.starts(&rest[padding..])
}
