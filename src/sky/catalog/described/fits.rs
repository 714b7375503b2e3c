//! FITS files: their binary and ASCII table extensions (FITS Standard 4.0, sections 7.2 and 7.3).
//!
//! Rows are read one at a time, so that a gzipped or piped file of any size needs no more memory than its stars.

use std::collections::HashMap;
use std::io::{self, BufRead, Read};
use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};

use super::binary::{Encoding, Kind};
use crate::sky::catalog::collector::{Collector, MAX_LINE_BYTES};
use crate::sky::catalog::columns::Description;

const BLOCK_BYTES: usize = 2880;
const CARD_BYTES: usize = 80;
/// The most bytes of headers, pictures and other tables that are passed over.
const MOST_PASSED_BYTES: u64 = 1 << 30;
const MOST_HEADER_BLOCKS: usize = 10_000;
const CUT_SHORT: &str = "it is damaged or cut short; fetch it again";

/// The values of a header's cards, by their keywords.
struct Header {
    cards: HashMap<String, String>,
    bytes: u64,
}

impl Header {
    fn read(source: &mut dyn BufRead) -> Result<Self> {
        let (mut cards, mut block) = (HashMap::new(), [0; BLOCK_BYTES]);
        for blocks in 1..=MOST_HEADER_BLOCKS {
            source.read_exact(&mut block).ok().context(CUT_SHORT)?;
            for card in block.chunks_exact(CARD_BYTES) {
                let [keyword, rest] = [&card[..8], &card[8..]].map(String::from_utf8_lossy);
                if keyword.trim_end() == "END" {
                    return Ok(Self { cards, bytes: (blocks * BLOCK_BYTES) as u64 });
                }
                if let Some(value) = rest.strip_prefix('=').map(str::trim_start) {
                    let quoted = value.strip_prefix('\'').and_then(|text| text.split('\'').next());
                    let value = quoted.or(value.split('/').next()).unwrap_or_default();
                    cards.insert(keyword.trim_end().to_owned(), value.trim().to_owned());
                }
            }
        }
        bail!("a header has no END; fetch it again")
    }

    fn text(&self, keyword: &str) -> &str {
        self.cards.get(keyword).map_or("", String::as_str)
    }

    fn count(&self, keyword: &str) -> Result<u64> {
        self.text(keyword)
            .parse()
            .ok()
            .with_context(|| format!("its header has no usable {keyword}; export it again"))
    }

    /// The length of the data that follow, before they are padded to whole blocks.
    fn data_bytes(&self) -> Result<u64> {
        let axes = self.count("NAXIS")?.min(999);
        let mut samples = u64::from(axes > 0);
        for axis in 1..=axes {
            samples = samples.saturating_mul(self.count(&format!("NAXIS{axis}"))?);
        }
        let bits: u64 = self.text("BITPIX").trim_start_matches('-').parse().unwrap_or(8);
        let group = samples.saturating_add(self.count("PCOUNT").unwrap_or(0));
        Ok(group.saturating_mul(self.count("GCOUNT").unwrap_or(1)).saturating_mul(bits / 8))
    }
}

/// A number as Fortran writes it, with `E` or `D` before any exponent.
fn fortran_number(text: &str) -> Option<f64> {
    text.trim().replace(['D', 'd'], "E").parse().ok()
}

struct Column {
    bytes: Range<usize>,
    encoding: Encoding,
    /// In an ASCII table: the text that stands for no value, and for numbers the digits after an unwritten point.
    ascii: Option<(String, Option<i32>)>,
}

impl Column {
    /// Column `number`, counted from 1. In a binary table it starts where the one before it ends.
    fn describe(header: &Header, number: u64, previous_end: usize, is_ascii: bool) -> Option<Self> {
        let card = |keyword: &str| header.text(&format!("{keyword}{number}"));
        let (repeat, form) = card("TFORM").split_at(card("TFORM").find(|c: char| !c.is_ascii_digit())?);
        let (letter, detail) = form.split_at_checked(1)?;
        let (kind, start, length, ascii) = if is_ascii {
            let (width, decimals) = detail.split_once('.').unwrap_or((detail, "0"));
            let start = card("TBCOL").parse::<usize>().ok()?.checked_sub(1)?;
            let ascii = (card("TNULL").to_owned(), decimals.parse().ok().filter(|_| letter != "A"));
            (Kind::Text, start, width.parse().ok()?, Some(ascii))
        } else {
            let kind = binary_kind(letter)?;
            (kind, previous_end, kind.bytes(if repeat.is_empty() { 1 } else { repeat.parse().ok()? }), None)
        };
        let encoding = Encoding {
            kind,
            null: card("TNULL").parse().ok(),
            scale: fortran_number(card("TSCAL")).unwrap_or(1.0),
            zero: fortran_number(card("TZERO")).unwrap_or(0.0),
        };
        Some(Self { bytes: start..start.checked_add(length)?, encoding, ascii })
    }

    fn write(&self, row: &[u8], cell: &mut String) {
        self.encoding.write(&row[self.bytes.clone()], cell);
        let Some((null, decimals)) = &self.ascii else { return };
        if cell.trim() == null {
            cell.clear();
        } else if let Some((decimals, value)) = decimals.zip(fortran_number(cell)) {
            let shift = if cell.contains('.') { 0 } else { decimals };
            self.encoding.write_scaled(value / 10f64.powi(shift), cell);
        }
    }
}

fn binary_kind(letter: &str) -> Option<Kind> {
    Some(match letter {
        "A" => Kind::Text,
        "B" => Kind::Unsigned8,
        "I" => Kind::Signed16,
        "J" => Kind::Signed32,
        "K" => Kind::Signed64,
        "E" => Kind::Float32,
        "D" => Kind::Float64,
        "X" => Kind::Bits,
        "L" => Kind::Other(1),
        "C" | "P" => Kind::Other(8),
        "M" | "Q" => Kind::Other(16),
        _ => return None,
    })
}

pub fn read(source: &mut dyn BufRead, collector: &mut Collector) -> Result<()> {
    let (mut passed, mut row_bytes) = (0u64, 0);
    for extension in 0.. {
        // After the last extension come the file's end, or zeros.
        if extension > 0 && !source.fill_buf().context(CUT_SHORT)?.starts_with(b"X") {
            break;
        }
        let header = Header::read(source)?;
        ensure!(header.text("ZTABLE") != "T", "its table is tile-compressed; unpack it with funpack");
        let length = header.data_bytes()?;
        let is_table = ["BINTABLE", "A3DTABLE", "TABLE"].contains(&header.text("XTENSION"));
        let before = row_bytes;
        if is_table {
            read_table(&header, source, collector, &mut row_bytes)
                .with_context(|| format!("extension {extension}"))?;
        }
        let left = length.saturating_sub(row_bytes - before);
        passed = passed.saturating_add(left).saturating_add(header.bytes);
        if passed > MOST_PASSED_BYTES {
            ensure!(
                collector.star_count() > 0,
                "it starts with over 1 GiB of other data; save the table by itself"
            );
            break;
        }
        // The last block's padding is often left off.
        let padding = (BLOCK_BYTES as u64 - length % BLOCK_BYTES as u64) % BLOCK_BYTES as u64;
        let skipped = io::copy(&mut source.take(left + padding), &mut io::sink()).context(CUT_SHORT)?;
        ensure!(skipped >= left, CUT_SHORT);
    }
    Ok(())
}

/// Reads a table's rows if it holds stars, and adds their length to `row_bytes`.
fn read_table(
    header: &Header,
    source: &mut dyn BufRead,
    collector: &mut Collector,
    row_bytes: &mut u64,
) -> Result<()> {
    let numbers = 1..=header.count("TFIELDS")?.min(999);
    let descriptions = Vec::from_iter(numbers.clone().map(|number| {
        let [name, unit, meaning] =
            ["TTYPE", "TUNIT", "TUCD"].map(|it| header.text(&format!("{it}{number}")).into());
        Description { name, unit, meaning }
    }));
    if !collector.begin_described(&descriptions)? {
        return Ok(());
    }
    let (width, rows, max_stars) = (header.count("NAXIS1")?, header.count("NAXIS2")?, collector.max_stars);
    ensure!(
        width <= MAX_LINE_BYTES as u64,
        "a row is longer than 1 MiB; export only the columns that are needed"
    );
    ensure!(
        rows <= max_stars as u64,
        "its {rows} rows pass the limit of {max_stars} stars; keep the brightest"
    );

    let mut columns: Vec<Column> = Vec::new();
    for number in numbers {
        let previous_end = columns.last().map_or(0, |column| column.bytes.end);
        let column = Column::describe(header, number, previous_end, header.text("XTENSION") == "TABLE");
        let column = column.filter(|column| column.bytes.end <= width as usize);
        columns
            .push(column.with_context(|| format!("TFORM{number} does not fit its table; export it again"))?);
    }
    let (mut row, mut cells) = (vec![0; width as usize], vec![String::new(); columns.len()]);
    for number in 1..=rows as u32 {
        source.read_exact(&mut row).ok().with_context(|| format!("row {number} of {rows}: {CUT_SHORT}"))?;
        for column in (0..columns.len()).filter(|&column| collector.uses(column)) {
            columns[column].write(&row, &mut cells[column]);
        }
        collector.push(|column| &cells[column], number)?;
        *row_bytes += width;
        collector.check_progress(number, *row_bytes)?;
    }
    Ok(())
}
