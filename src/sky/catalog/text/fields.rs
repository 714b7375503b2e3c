//! Splits a line into fields.
//!
//! A CSV parser would take the seconds mark in `"` or one stray quote for the start of a field that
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
    /// The least likely to occur by accident come first.
    pub const ALL: [Self; 6] =
        [Self::Byte(b'\t'), Self::Byte(b';'), Self::Byte(b'|'), Self::Byte(b','), Self::Gap, Self::Blank];

    fn starts(self, rest: &[u8]) -> bool {
        match self {
            Self::Byte(byte) => rest.first() == Some(&byte),
            Self::Gap => matches!(rest, [b'\t', ..] | [b' ', b' ' | b'\t', ..]),
            Self::Blank => matches!(rest, [b' ' | b'\t', ..]),
        }
    }
}

/// Where the fields of a line lie. Reused from row to row, so that rows allocate nothing.
#[derive(Clone, Debug, Default)]
pub struct Fields {
    spans: Vec<Range<usize>>,
    /// A field opened with a quote that this line does not close.
    pub open_quote: bool,
    /// The borders that [`Self::cut`] moved to get them out of a word, each by the field that it ends.
    moved: Vec<usize>,
}

impl Fields {
    pub fn split(&mut self, line: &str, separator: Separator) {
        self.spans.clear();
        self.open_quote = false;
        let by_byte = matches!(separator, Separator::Byte(_));
        let bytes = line.as_bytes();
        let mut at = 0;
        loop {
            while bytes.get(at).is_some_and(|&byte| byte == b' ' || (byte == b'\t' && !by_byte)) {
                at += 1;
            }
            if at == bytes.len() && !by_byte {
                return;
            }
            let start = at;
            let mut span = None;
            if bytes.get(at) == Some(&b'"') && !self.open_quote {
                match closing_quote(bytes, at + 1) {
                    Some(close) if ends_field(&bytes[close + 1..], separator) => {
                        (span, at) = (Some(start + 1..close), close + 1);
                    }
                    Some(_) => {}
                    None => self.open_quote = true,
                }
            }
            while at < bytes.len() && !separator.starts(&bytes[at..]) {
                at += 1;
            }
            self.spans.push(span.unwrap_or(start..at));
            if at == bytes.len() {
                return;
            }
            at += 1;
        }
    }

    /// Cuts a line before each of the characters that `borders` number. A word that lies across one goes to the side
    /// that has most of it, unless it is two numbers that meet at a sign.
    pub fn cut(&mut self, line: &str, borders: &[usize]) {
        self.spans.clear();
        self.moved.clear();
        self.open_quote = false;
        let (bytes, mut offsets) =
            (line.as_bytes(), line.char_indices().map(|(offset, _)| offset).enumerate().peekable());
        let in_word = |byte: &&u8| !b" |".contains(byte);
        let mut start = 0;
        for &border in borders {
            while offsets.next_if(|&(place, _)| place < border).is_some() {}
            let mut end = offsets.peek().map_or(line.len(), |&(_, offset)| offset).max(start);
            let before = bytes[start..end].iter().rev().take_while(in_word).take(LONGEST_WORD).count();
            let after = if before > 0 {
                bytes[end..].iter().take_while(in_word).take(LONGEST_WORD).count()
            } else {
                0
            };
            if after > 0 && !b"+-".contains(&bytes[end]) {
                self.moved.push(self.spans.len());
                end = line.floor_char_boundary(if before > after { end + after } else { end - before });
            }
            self.spans.push(start..end);
            start = end;
        }
        self.spans.push(start..line.len());
        for span in &mut self.spans {
            span.start += usize::from(span.start < span.end && bytes[span.start] == b'|');
        }
    }

    /// Drops the first field and the last, after a cut whose outer borders are margins.
    pub fn drop_margins(&mut self) {
        self.spans.pop();
        self.spans.remove(0);
        self.moved = self.moved.iter().filter_map(|border| border.checked_sub(1)).collect();
    }

    pub fn moved_borders(&self) -> impl Iterator<Item = usize> {
        self.moved.iter().copied()
    }

    /// The characters that each field takes in its line.
    pub fn places(&self, line: &str) -> Vec<Range<usize>> {
        let (mut offset, mut place) = (0, 0);
        let mut place_of = |next: usize| {
            place += line[offset..next].chars().count();
            offset = next;
            place
        };
        self.spans.iter().map(|span| place_of(span.start)..place_of(span.end)).collect()
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// The trimmed text of a field; empty beyond the end of the row.
    pub fn get<'a>(&self, line: &'a str, index: usize) -> &'a str {
        self.spans.get(index).map_or("", |span| line[span.clone()].trim())
    }

    /// Joins each field to the one before it, where the texts of the earlier and the later pass `test`.
    pub fn join_where(&mut self, line: &str, test: impl Fn(&str, &str) -> bool) {
        self.spans.dedup_by(|field, before| {
            let joins = before.len() < LONGEST_WORD && test(&line[before.clone()], &line[field.clone()]);
            before.end = if joins { field.end } else { before.end };
            joins
        });
    }

    /// Makes one field of `count` neighbours.
    pub fn join(&mut self, first: usize, count: usize) {
        if let Some(last) = self.spans.get(first + count - 1) {
            self.spans[first].end = last.end;
            self.spans.drain(first + 1..first + count);
        }
    }
}

/// The row inside a line that is all one quoted field, as a spreadsheet saves a file that it opened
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

fn ends_field(rest: &[u8], separator: Separator) -> bool {
    let padding = rest.iter().take_while(|&&byte| byte == b' ').count();
    padding == rest.len() || separator.starts(rest) || separator.starts(&rest[padding..])
}
