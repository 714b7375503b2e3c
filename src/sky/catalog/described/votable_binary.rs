//! The rows of a VOTable that are stored as `BINARY` or `BINARY2`, in base 64.

use std::io::{self, BufRead, BufReader, Read};

use anyhow::{Context, Result, ensure};
use base64::engine::general_purpose::STANDARD;
use base64::read::DecoderReader;

use super::binary::{Encoding, Kind};
use crate::files::text::excerpt;
use crate::sky::catalog::collector::{Collector, MAX_LINE_BYTES};

/// The most blanks in a row, and the most bytes of a table without stars, that are passed over.
const MOST_PASSED_BYTES: u64 = 64 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Serialisation {
    Binary,
    /// Each row starts with a bit for each column, which is set where it has no value.
    Binary2,
}

/// How a column is stored, in the words of its `FIELD` element.
pub struct Field {
    pub datatype: String,
    pub array_size: String,
    pub null: Option<String>,
}

impl Field {
    /// Its encoding, and how many values each cell has. Where that varies, each cell starts with its count.
    fn layout(&self) -> Option<(Encoding, Option<usize>)> {
        let kind = match self.datatype.as_str() {
            "char" => Kind::Text,
            "unicodeChar" => Kind::WideText,
            "unsignedByte" => Kind::Unsigned8,
            "short" => Kind::Signed16,
            "int" => Kind::Signed32,
            "long" => Kind::Signed64,
            "float" => Kind::Float32,
            "double" => Kind::Float64,
            "bit" => Kind::Bits,
            "boolean" => Kind::Other(1),
            "floatComplex" => Kind::Other(8),
            "doubleComplex" => Kind::Other(16),
            _ => return None,
        };
        let encoding =
            Encoding { null: self.null.as_ref().and_then(|it| it.parse().ok()), ..Encoding::plain(kind) };
        if self.array_size.ends_with('*') {
            return Some((encoding, None));
        }
        let mut sides = self.array_size.split('x').filter(|side| !side.is_empty());
        Some((
            encoding,
            Some(sides.try_fold(1usize, |count, side| count.checked_mul(side.trim().parse().ok()?))?),
        ))
    }
}

/// An element's text without its blanks. It ends before the next tag.
struct Digits<R> {
    source: R,
}

impl<R: BufRead> Read for Digits<R> {
    fn read(&mut self, digits: &mut [u8]) -> io::Result<usize> {
        let (mut count, mut passed) = (0, 0);
        while count == 0 && passed < MOST_PASSED_BYTES {
            let waiting = self.source.fill_buf()?;
            let text = waiting[..waiting.len().min(digits.len())]
                .split(|&byte| byte == b'<')
                .next()
                .unwrap_or_default();
            for &digit in text.iter().filter(|byte| !byte.is_ascii_whitespace()) {
                digits[count] = digit;
                count += 1;
            }
            let length = text.len();
            if length == 0 {
                break;
            }
            self.source.consume(length);
            passed += length as u64;
        }
        Ok(count)
    }
}

/// The bytes that the text up to the next tag holds in base 64.
pub fn decoded(source: impl BufRead) -> impl BufRead {
    BufReader::new(DecoderReader::new(Digits { source }, &STANDARD))
}

pub fn skip_rest(bytes: impl Read) -> io::Result<()> {
    io::copy(&mut bytes.take(MOST_PASSED_BYTES), &mut io::sink()).map(drop)
}

/// Returns how many rows there were.
pub fn read_rows(
    source: &mut dyn BufRead,
    serialisation: Serialisation,
    fields: &[Field],
    collector: &mut Collector,
) -> Result<u32> {
    let unknown = |it: &Field| {
        format!("a column's type, `{}`, is unknown; export it as TABLEDATA", excerpt(&it.datatype))
    };
    let layouts = fields.iter().map(|field| field.layout().with_context(|| unknown(field)));
    let layouts: Vec<_> = layouts.collect::<Result<_>>()?;
    let mut null_flags =
        vec![0; if serialisation == Serialisation::Binary2 { fields.len().div_ceil(8) } else { 0 }];
    let (mut cells, mut stored, mut total, mut rows) = (vec![String::new(); fields.len()], Vec::new(), 0, 0);
    loop {
        let damaged = || format!("it is damaged or cut short after row {rows}; fetch it again");
        if source.fill_buf().ok().with_context(damaged)?.is_empty() {
            return Ok(rows);
        }
        let mut fill = |bytes: &mut [u8]| source.read_exact(bytes).ok().with_context(damaged);
        fill(&mut null_flags)?;
        for (column, &(encoding, count)) in layouts.iter().enumerate() {
            let mut word = [0; 4];
            fill(if count.is_none() { &mut word } else { &mut [] })?;
            let length = encoding.kind.bytes(count.unwrap_or(u32::from_be_bytes(word) as usize));
            ensure!(
                length <= MAX_LINE_BYTES,
                "after row {rows} a cell is longer than 1 MiB; export it as TABLEDATA"
            );
            stored.resize(length, 0);
            fill(&mut stored)?;
            // An empty cell costs time too.
            total += length as u64 + 1;
            if null_flags.get(column / 8).is_some_and(|flags| flags & 0x80 >> (column % 8) != 0) {
                cells[column].clear();
            } else if collector.uses(column) {
                encoding.write(&stored, &mut cells[column]);
            }
        }
        rows += 1;
        collector.push(|column| &cells[column], rows)?;
        collector.check_progress(rows, total)?;
    }
}
