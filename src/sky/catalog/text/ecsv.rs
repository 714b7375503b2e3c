//! The header of an ECSV file: YAML behind comment marks, which gives each column's unit (Astropy's APE 6).

use std::collections::HashMap;

use yaml_rust2::parser::{Event, Parser};

use crate::sky::catalog::columns::Description;

/// The units that a file's opening gives, by their columns' names, or nothing if it is not ECSV.
pub fn units(opening: &[String]) -> Option<HashMap<String, String>> {
    opening.first().filter(|first| first.starts_with("# %ECSV"))?;
    let commented =
        opening[1..].iter().map_while(|line| line.strip_prefix('#')).filter(|it| !it.starts_with('#'));
    let yaml = Vec::from_iter(commented.map(|line| line.strip_prefix(' ').unwrap_or(line))).join("\n");

    // The parser's events are used as they come, since building the values would expand aliases without limit.
    // For each open collection: its description if it is a mapping, and the key that awaits a value.
    let mut open: Vec<(Option<Description>, Option<String>)> = Vec::new();
    let (mut parser, mut found) = (Parser::new_from_str(&yaml), HashMap::new());
    while let Ok((event, _)) = parser.next_token() {
        let text = match event {
            Event::StreamEnd => break,
            Event::MappingStart(..) | Event::SequenceStart(..) => {
                open.push((matches!(event, Event::MappingStart(..)).then(Description::default), None));
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => {
                if let Some((Some(column), _)) = open.pop() {
                    found.entry(column.name).or_insert(column.unit);
                }
                String::new()
            }
            Event::Scalar(text, ..) => text,
            _ => String::new(),
        };
        let Some((Some(description), key)) = open.last_mut() else { continue };
        match key.take().as_deref() {
            None => *key = Some(text),
            Some("name") => description.name = text,
            Some("unit") => description.unit = text,
            Some(_) => {}
        }
    }
    Some(found)
}
