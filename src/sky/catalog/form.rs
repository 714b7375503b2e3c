//! Opens a catalogue: unpacks it, tells its form from its first bytes, and hands it to the reader of that form.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use flate2::read::MultiGzDecoder;

use super::collector::{Collector, MAX_STARS};
use super::described::{fits, json, votable};
use super::{Catalog, RaUnit, text};
use crate::files::catch_panic;
use crate::files::text::{NOT_UTF8, decode, decoding_reader};

/// Nothing of the table reaches a program that is built without it.
const BUILTIN_TABLE: &[u8] =
    if Catalog::HAS_BUILTIN { include_bytes!("../../../catalogs/hipparcos.csv") } else { &[] };
/// Enough to pass the declarations and comments that can open an XML file.
const PEEKED_BYTES: u64 = 4096;

/// Files that people may well take for a catalogue, by their first bytes.
const OTHER_FORMATS: [(&[u8], &str); 17] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet; save the sheet as CSV"),
    (b"<!DOCTYPE html", "a web page; download the raw table as CSV"),
    (b"<html", "a web page; download the raw table as CSV"),
    (b"version https://git-lfs", "a Git LFS pointer; fetch the real file with `git lfs pull`"),
    (b"PAR1", "a Parquet file; export the table as CSV or FITS"),
    (b"\x89HDF", "an HDF5 file; export the table as CSV or FITS"),
    (b"ARROW1", "an Arrow or Feather file; export the table as CSV or FITS"),
    (b"\x93NUMPY", "a NumPy array; export the table as CSV or FITS"),
    (b"#ASDF", "an ASDF file; export the table as CSV or FITS"),
    (b"CELSTARS", "a Celestia star database; export its source table as CSV"),
    (b"\x0a\x04\x5f\x83", "a Stellarium star catalogue; export its source table as CSV"),
    (b"\x83\x5f\x04\x0a", "a Stellarium star catalogue; export its source table as CSV"),
    (b"v/1\x01", "an OpenEXR picture; if it shows the sky, give it as sky.map"),
    (b"BZh9", "compressed with bzip2; unpack it first"),
    (b"\xfd7zXZ", "compressed with xz; unpack it first"),
    (b"\x1f\x8b", "gzipped twice; unpack it first"),
];

/// Other programs' text formats, by words that all open lines in them.
const OTHER_TEXT_FORMATS: [(&[&str], &str); 4] = [
    (&["datavar"], "a Partiview or OpenSpace speck file, whose positions are x, y and z"),
    (&["RA", "Dec", "Distance", "}"], "a Celestia star file (.stc)"),
    (&["ply", "element"], "a PLY point cloud"),
    (&["FIELDS", "POINTS"], "a PCD point cloud"),
];

impl Catalog {
    /// False in a program that was built with the feature `without-star-table`.
    pub(crate) const HAS_BUILTIN: bool = !cfg!(feature = "without-star-table");

    /// The Hipparcos stars that are embedded in the program. With the feature `without-star-table` there are none.
    pub fn builtin() -> Self {
        if !Self::HAS_BUILTIN {
            return Self::default();
        }
        read(BUILTIN_TABLE, None, MAX_STARS).expect("the embedded catalogue is valid")
    }

    /// Reads a table in text, JSON, VOTable or FITS, gzipped or not. `ra_unit` settles the unit of decimal right
    /// ascensions where the file does not state it.
    pub fn load(path: &Path, ra_unit: Option<RaUnit>) -> Result<Self> {
        let load = || {
            ensure!(!path.is_dir(), "it is a folder; name a file in it");
            read(File::open(path)?, ra_unit, MAX_STARS)
        };
        catch_panic(load).with_context(|| format!("cannot read the star catalogue {}", path.display()))
    }
}

pub fn read(source: impl Read, ra_unit: Option<RaUnit>, max_stars: usize) -> Result<Catalog> {
    let (mut start, mut source) = peek(source)?;
    if start.starts_with(b"\x1f\x8b") {
        (start, source) = peek(MultiGzDecoder::new(source))
            .context("its gzip data is damaged or cut short; fetch it again")?;
    }
    let opening = decode(&start);
    let opening = opening.trim_start();
    let opens_with = |bytes: &[u8], magic: &[u8]| {
        bytes.get(..magic.len()).is_some_and(|it| it.eq_ignore_ascii_case(magic))
    };
    let is_other =
        |(magic, _): &&(&[u8], _)| opens_with(&start, magic) || opens_with(opening.as_bytes(), magic);
    if let Some((_, what)) = OTHER_FORMATS.iter().find(is_other) {
        bail!("it is {what}");
    }

    let is_list =
        opening.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']', '"']));
    let mut collector = Collector::new(ra_unit, max_stars, "row");
    if start.starts_with(b"SIMPLE  =") {
        fits::read(&mut BufReader::new(source), &mut collector)?;
    } else if opening.lines().next().is_some_and(|line| line.contains('\0')) {
        let unknown = || anyhow!("line 1 holds binary data, or UTF-16 without a byte-order mark: {NOT_UTF8}");
        return Err(other_format(&start, opening).unwrap_or_else(unknown));
    } else if opening.starts_with("<?xml") || opening.starts_with('<') && opening.contains("VOTABLE") {
        votable::read(BufReader::new(decoding_reader(source)), &mut collector)?;
    } else if is_list || opening.starts_with('{') {
        json::read(decoding_reader(source), &mut collector)?;
    } else {
        collector = Collector::new(ra_unit, max_stars, "line");
        let catalog = text::read(source, &mut collector).and_then(|()| collector.finish());
        return catalog.map_err(|error| other_format(&start, opening).unwrap_or(error));
    }
    collector.finish()
}

/// Names a file that could not be read as text. A table may look like one of these, so it is asked only then.
fn other_format(start: &[u8], opening: &str) -> Option<Error> {
    let opens_line = |word: &&str| opening.lines().any(|line| line.split_whitespace().next() == Some(word));
    let text = OTHER_TEXT_FORMATS.iter().find(|(words, _)| words.iter().all(opens_line));
    // Some kinds are told by two letters, which a table's first name may begin with too.
    let is_plain =
        str::from_utf8(start).is_ok_and(|text| text.starts_with(char::is_alphabetic) && !text.contains('\0'));
    let kind = infer::get(start).filter(|_| !is_plain);
    let name = kind.map(|kind| format!("a file in the {} format", kind.extension().to_uppercase()));
    let name = text.map(|(_, name)| name.to_string()).or(name)?;
    Some(anyhow!("it is {name}; export the stars as CSV, with right ascension, declination and magnitude"))
}

/// Copies the first bytes without seeking, which a pipe cannot do.
fn peek<'a>(mut source: impl Read + 'a) -> io::Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut start = Vec::new();
    (&mut source).take(PEEKED_BYTES).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(source))))
}
