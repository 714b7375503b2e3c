//! The settings as they are described to people and to editors: a commented file, and a JSON Schema.

use std::fmt::Write;
use std::path::Path;

use serde_json::{Map, Value, json};

use super::declarations::Settings;
use super::declare::title;
use super::field::{Choice, Kind};
use super::keys::{Key, SETTINGS_FORMAT, TABLES};
use super::objects::OBJECT_KEYS;

const INTRODUCTION: &str = "\
# Kerrscope settings. Everything after a # is a comment.
#
# Each setting is shown with its default. To change one, remove the # before its name, give it your
# value, and save: a running Kerrscope takes it up at once. Write numbers with a decimal point (0.5)
# and words in straight quotes (\"orbit\"). A path is counted from the folder that this file is in.
#
# Lengths and times are in M, the hole's own unit. The horizon of a still hole is at radius 2.
# For the hole at the centre of our galaxy, 1 M is 6.3 million kilometres, or 21 seconds.
";

impl Key {
    /// Its help, as one paragraph.
    pub fn help_text(&self) -> String {
        self.help.concat().trim().to_owned()
    }

    /// Lines that say which values it takes, where its help does not.
    pub fn values_text(&self) -> Vec<String> {
        let line = |Choice { word, help, .. }: &Choice| format!("{word:?}:{help}");
        match &self.kind {
            Kind::Choice(choices) if !choices[0].help.is_empty() => choices.iter().map(line).collect(),
            Kind::Choice(choices) => {
                let words = Vec::from_iter(choices.iter().map(|choice| format!("{:?}", choice.word)));
                vec![format!("One of {}.", words.join(", "))]
            }
            Kind::Number | Kind::Count | Kind::Triple | Kind::Mass => {
                vec![format!("From {} to {}.", self.range.start(), self.range.end())]
            }
            _ => Vec::new(),
        }
    }

    /// Its default, as a file gives it.
    pub fn default_text(&self) -> String {
        self.written(&Settings::default(), Path::new("")).to_string()
    }

    fn schema(&self) -> Value {
        let mut schema = schema_of(&self.kind, *self.range.start(), *self.range.end());
        schema["title"] = json!(self.label);
        schema["description"] = json!([vec![self.help_text()], self.values_text()].concat().join("\n"));
        schema["default"] = self.value(&Settings::default());
        schema
    }
}

/// A settings file that changes nothing, with every setting as a comment.
pub fn commented_file() -> String {
    let mut file = format!("{INTRODUCTION}\nversion = {}\n", SETTINGS_FORMAT.newest_version);
    let comment =
        |file: &mut String, lines: &[&str]| file.extend(lines.iter().map(|line| format!("#{line}\n")));
    for table in TABLES.iter() {
        if !table.name.is_empty() {
            let _ = writeln!(file, "\n\n[{}]", table.name);
            comment(&mut file, table.help);
        }
        for key in &table.keys {
            file.push('\n');
            comment(&mut file, key.help);
            file.extend(key.values_text().iter().map(|line| format!("#   {line}\n")));
            if let Kind::Objects = key.kind {
                let _ = writeln!(file, "# [[{}]]", key.name);
                let line = |(name, example, help, _): &(&str, &str, &str, _)| {
                    format!("# {name} = {example}  # {help}\n")
                };
                file.extend(OBJECT_KEYS.iter().map(line));
            } else {
                let _ = writeln!(file, "# {} = {}", key.parts().1, key.default_text());
            }
        }
    }
    file
}

/// The JSON Schema of a settings file.
pub fn settings_schema() -> Value {
    file_schema("Kerrscope settings", SETTINGS_FORMAT.newest_version, schema_of_keys(|_| true))
}

/// A whole file's JSON Schema, from that of its top table.
pub fn file_schema(title: &str, newest_version: u32, mut schema: Value) -> Value {
    schema["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    schema["title"] = json!(title);
    schema["properties"]["version"] = json!({
        "description": "The version of this file's format.",
        "type": "integer", "minimum": 1, "maximum": newest_version, "default": newest_version,
    });
    schema
}

/// The schema of a table that has these keys and no others.
pub fn table_schema(properties: Value, required: &[&str]) -> Value {
    json!({ "type": "object", "properties": properties, "required": required, "additionalProperties": false })
}

/// The schema of a table that may hold the `wanted` settings.
pub fn schema_of_keys(wanted: impl Fn(&Key) -> bool) -> Value {
    let mut top = Map::new();
    for table in TABLES.iter() {
        let keys = table.keys.iter().filter(|key| wanted(key));
        let properties = Map::from_iter(keys.map(|key| (key.parts().1.to_owned(), key.schema())));
        if table.name.is_empty() {
            top.extend(properties);
        } else if !properties.is_empty() {
            let mut schema = table_schema(properties.into(), &[]);
            schema["title"] = json!(title(table.name));
            schema["description"] = json!(table.help.concat().trim());
            top.insert(table.name.to_owned(), schema);
        }
    }
    table_schema(top.into(), &[])
}

fn schema_of(kind: &Kind, low: f64, high: f64) -> Value {
    let number = json!({ "type": "number", "minimum": low, "maximum": high });
    match kind {
        Kind::Switch => json!({ "type": "boolean" }),
        Kind::Number => number,
        Kind::Count => json!({ "type": "integer", "minimum": low, "maximum": high }),
        Kind::Triple => json!({ "type": "array", "items": number, "minItems": 3, "maxItems": 3 }),
        Kind::Text | Kind::Secret | Kind::Path => json!({ "type": "string" }),
        Kind::Source => json!({ "type": "string", "minLength": 1, "examples": ["builtin", "none"] }),
        Kind::Words => json!({ "type": ["array", "string"], "items": { "type": "string" } }),
        Kind::Choice(choices) => json!({ "enum": Vec::from_iter(choices.iter().map(|choice| &choice.word)) }),
        Kind::Mass => json!({ "anyOf": [{ "enum": ["sgr-a", "m87"] }, number] }),
        Kind::Objects => {
            let properties = OBJECT_KEYS.iter().map(|(name, _, help, (kind, range))| {
                let mut schema = schema_of(kind, *range.start(), *range.end());
                schema["description"] = json!(help);
                (*name, schema)
            });
            json!({ "type": "array", "items": table_schema(properties.collect(), &["position", "size"]) })
        }
    }
}
