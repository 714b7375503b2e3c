//! The keys of a tour file, as a JSON Schema. The reader takes their names and limits from it.

use std::ops::RangeInclusive;

use serde_json::{Value, json};

use super::chapter::FADE_SECONDS;
use crate::settings::{Format, Kind, SETTINGS_FORMAT, file_schema, range, schema_of_keys, table_schema};

pub(super) const TOUR_FORMAT: Format = Format { newest_version: 1, ..SETTINGS_FORMAT };
/// A chapter has room for both fades, which also keeps cuts from flashing faster than once a second.
pub(super) const SECONDS: RangeInclusive<f64> = 2.0 * FADE_SECONDS..=86_400.0;
pub(super) const YAW_DEG: RangeInclusive<f64> = -180.0..=180.0;
pub(super) const PITCH_DEG: RangeInclusive<f64> = -90.0..=90.0;
pub(super) const READOUTS: [&str; 2] = ["gauge", "clocks"];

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
    let chapter = json!({
        "name": text("What the panel and the tablet call it."),
        "seconds": number("How long it lasts.", SECONDS),
        "caption": words,
        "captions": list("Captions that follow each other.", json!({ "at": at, "text": words }), &["at", "text"]),
        "show": described(
            "Readouts: the eye distance's gauge, the clocks, or both.",
            json!({ "anyOf": [{ "enum": READOUTS }, { "type": "array", "items": { "enum": READOUTS } }] }),
        ),
        "throws": list("Beacons that the tour throws.", throw, &["at"]),
        "set": described("Settings that hold from the chapter's start on.", schema_of_keys(|key| key.tour_may_change)),
        "to": described(
            "Numbers that glide to these values by the chapter's end.",
            schema_of_keys(|key| key.tour_may_change && matches!(key.kind, Kind::Number | Kind::Triple)),
        ),
    });
    let mut chapters = list("Start each with [[chapter]].", chapter, &["name", "seconds"]);
    chapters["minItems"] = json!(1);
    file_schema(
        "Kerrscope tour",
        TOUR_FORMAT.newest_version,
        table_schema(json!({ "chapter": chapters }), &["chapter"]),
    )
}
