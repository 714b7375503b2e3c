//! Opens a glTF file: either JSON alone, or a GLB of JSON and one binary part.

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::schema::{Document, EXPORT_AGAIN};
use crate::files::text::{self, excerpt};

const CUT_SHORT: &str = "the file is cut short; fetch or export it again";
/// The most JSON objects, each of which takes some hundred bytes however short its text is.
const MOST_OBJECTS: usize = 1_000_000;
/// The longest JSON that is read as a tree of values, which takes up to 20 times its size.
const MOST_LENIENT_BYTES: usize = 16 << 20;

pub fn open(mut bytes: Vec<u8>) -> Result<(Document, Option<Vec<u8>>)> {
    if !bytes.starts_with(b"glTF") {
        return Ok((parse(&bytes)?, None));
    }
    let word = |at: usize| {
        let word = bytes.get(at..).and_then(<[u8]>::first_chunk).context(CUT_SHORT);
        word.map(|word| u32::from_le_bytes(*word) as usize)
    };
    let version = word(4)?;
    ensure!(version == 2, "it is glTF {version}; {EXPORT_AGAIN}");
    let length = word(8)?;
    ensure!(length <= bytes.len(), CUT_SHORT);

    // Each chunk is its length, its kind and its data.
    let (mut at, mut document, mut binary) = (12, None, None);
    while at + 8 <= length && binary.is_none() {
        let data = at + 8..(at + 8).saturating_add(word(at)?);
        ensure!(data.end <= bytes.len(), CUT_SHORT);
        match &bytes[at + 4..at + 8] {
            b"JSON" if document.is_none() => document = Some(parse(&bytes[data.clone()])?),
            b"BIN\0" => binary = Some(data.clone()),
            _ => {}
        }
        at = data.end;
    }
    let document = document.with_context(|| format!("it has no JSON part; {EXPORT_AGAIN}"))?;
    let binary = binary.map(|range| {
        bytes.truncate(range.end);
        bytes.drain(..range.start);
        bytes
    });
    Ok((document, binary))
}

fn parse(bytes: &[u8]) -> Result<Document> {
    let text = text::decode(bytes);
    let text = text.trim_end_matches('\0');
    let objects = text.bytes().filter(|&byte| byte == b'{').count();
    ensure!(
        objects <= MOST_OBJECTS,
        "it has more than {MOST_OBJECTS} parts; join its meshes, and export it again"
    );
    serde_json::from_str(text).or_else(|error| {
        let (line, column, reason) = (error.line(), error.column(), error.to_string());
        let reason = excerpt(reason.split(" at line ").next().unwrap_or_default());
        parse_leniently(text).with_context(|| {
            format!("it is not glTF 2.0 at line {line}, column {column} ({reason}); {EXPORT_AGAIN}")
        })
    })
}

/// The specification lets a file write an integer as `3.0`, and repeat a key.
fn parse_leniently(text: &str) -> Option<Document> {
    fn make_whole(value: &mut Value) {
        match value {
            Value::Array(list) => list.iter_mut().for_each(make_whole),
            Value::Object(object) => object.values_mut().for_each(make_whole),
            _ => {
                if let Some(number) = value.as_f64().filter(|&number| number == number as u32 as f64) {
                    *value = (number as u32).into();
                }
            }
        }
    }
    let mut tree = serde_json::from_str(Some(text).filter(|text| text.len() <= MOST_LENIENT_BYTES)?).ok()?;
    make_whole(&mut tree);
    serde_json::from_value(tree).ok()
}
