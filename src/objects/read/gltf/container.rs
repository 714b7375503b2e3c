//! Opens a glTF file: either JSON alone, or a GLB of JSON and one binary part.

use anyhow::{Context, Result, anyhow, ensure};

use super::schema::{Document, EXPORT_AGAIN};
use crate::files::text;
use crate::objects::read::model::excerpt;

const CUT_SHORT: &str = "the file is cut short; fetch or export it again";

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
    serde_json::from_str(text::decode(bytes).trim_end_matches('\0')).map_err(|error| {
        let (line, column, reason) = (error.line(), error.column(), error.to_string());
        let reason = excerpt(reason.split(" at line ").next().unwrap_or_default());
        anyhow!("it is not glTF 2.0 at line {line}, column {column} ({reason}); {EXPORT_AGAIN}")
    })
}
