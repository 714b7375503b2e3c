//! The keys of a tour file, as a JSON Schema. The reader takes their names and limits from it.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use anyhow::Result;
use serde_json::{Value, json};

use super::question::Question;
use crate::settings::{
    Entry, Format, Kind, SETTINGS_FORMAT, file_schema, range, schema_of_keys, table_schema,
};

pub(super) const TOUR_FORMAT: Format = Format { newest_version: 1, ..SETTINGS_FORMAT };
/// How long the picture takes to go dark before a cut, and to return after it.
pub(super) const FADE_SECONDS: f64 = 0.5;
/// A chapter has room for both fades, which also keeps cuts from flashing faster than once a second.
pub(super) const SECONDS: RangeInclusive<f64> = 2.0 * FADE_SECONDS..=86_400.0;
pub(super) const YAW_DEG: RangeInclusive<f64> = -180.0..=180.0;
pub(super) const PITCH_DEG: RangeInclusive<f64> = -90.0..=90.0;
pub(super) const READOUTS: [&str; 2] = ["gauge", "clocks"];
pub(super) const PLACES: [&str; 3] = ["left", "centre", "right"];
pub(super) const MARKS: [&str; 2] = ["line", "ring"];
pub(super) const PICTURE_SIZE: RangeInclusive<f64> = 0.05..=1.0;
pub(super) const OBJECT_NUMBER: RangeInclusive<f64> = 1.0..=10_000.0;

/// Refuses keys that the schema lacks in the members of these nested `lists`.
pub(super) fn allow_known_keys(entry: &Entry, lists: &[&str]) -> Result<()> {
    static SCHEMA: LazyLock<Value> = LazyLock::new(tour_schema);
    let table = lists.iter().fold(&*SCHEMA, |table, list| &table["properties"][list]["items"]);
    let known = table["properties"].as_object().into_iter().flatten();
    entry.allow_only(&Vec::from_iter(known.map(|(key, _)| key.as_str())))
}

pub fn tour_schema() -> Value {
    let described = |help: &str, mut schema: Value| {
        schema["description"] = json!(help);
        schema
    };
    let number = |help, range: RangeInclusive<f64>| {
        described(help, json!({ "type": "number", "minimum": range.start(), "maximum": range.end() }))
    };
    let text = |help| described(help, json!({ "type": "string" }));
    let list = |help, keys, required| {
        described(help, json!({ "type": "array", "items": table_schema(keys, required) }))
    };
    let at = number("Seconds into the chapter.", 0.0..=*SECONDS.end());
    let words = text("A key from the caption files, or the words themselves.");
    let throw = json!({
        "at": at,
        "yaw_deg": number("Degrees to the left of the hole.", YAW_DEG),
        "pitch_deg": number("Degrees above the hole.", PITCH_DEG),
        "speed": number("In place of beacons.speed.", range("beacons.speed")),
    });
    let until = number("When it goes, if that is before the chapter's end.", 0.0..=*SECONDS.end());
    let picture = json!({
        "file": text("A PNG or JPEG, from the tour's folder."),
        "at": at,
        "until": until,
        "place": described("Beside the hole, or in front of it.", json!({ "enum": PLACES })),
        "size": number("Its greatest height, as a share of the screen's.", PICTURE_SIZE),
        "text": words,
    });
    let things =
        &schema_of_keys(|key| key.name == "teaching.label")["properties"]["teaching"]["properties"]["label"];
    let label = json!({
        "on": described("The thing that it stays on.", json!({ "enum": things["enum"] })),
        "number": number("Which of the objects, counted from 1.", OBJECT_NUMBER),
        "at": at,
        "until": until,
        "mark": described("How it points.", json!({ "enum": MARKS })),
        "text": words,
    });
    let chapter = json!({
        "name": text("What the panel and the tablet call it."),
        "seconds": number("How long it lasts.", SECONDS),
        "caption": words,
        "captions": list("Captions that follow each other.", json!({ "at": at, "text": words }), &["at", "text"]),
        "description": text("What there is to see, for a described visit: a caption's key, or the words themselves."),
        "show": described(
            "Readouts: the eye distance's gauge, the clocks, or both.",
            json!({ "anyOf": [{ "enum": READOUTS }, { "type": "array", "items": { "enum": READOUTS } }] }),
        ),
        "throws": list("Beacons that the tour throws.", throw, &["at"]),
        "pictures": list("Pictures that it shows.", picture, &["file"]),
        "labels": list("Words that point at things.", label, &["on"]),
        "question": described("In place of all other keys: a built-in answer.", json!({ "enum": Question::NAMES })),
        "set": described("Settings that hold from the chapter's start on.", schema_of_keys(|key| key.tour_may_change)),
        "to": described(
            "Numbers that glide to these values by the chapter's end.",
            schema_of_keys(|key| key.tour_may_change && matches!(key.kind, Kind::Number | Kind::Triple)),
        ),
    });
    let mut chapters = list("Start each with [[chapter]].", chapter, &[]);
    chapters["items"]["anyOf"] = json!([{ "required": ["name", "seconds"] }, { "required": ["question"] }]);
    chapters["minItems"] = json!(1);
    file_schema(
        "Kerrscope tour",
        TOUR_FORMAT.newest_version,
        table_schema(json!({ "chapter": chapters }), &["chapter"]),
    )
}
