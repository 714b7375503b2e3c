//! Finding a setting by its name, and reading, writing and copying it whatever its type.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::LazyLock;

use anyhow::{Error, Result, anyhow};
use serde_json::Value;

use super::declarations::{self, Settings};
use super::declare::{Declaration, Table};
use super::document::{Entry, Format, TomlDocument};
use super::field::Kind;
use super::look::LOOK_KEY;
use super::objects::OBJECT_KEYS;
use super::suggest::{advice, suggestion};

/// One setting.
pub type Key = Declaration<Settings>;

pub static TABLES: LazyLock<Vec<Table<Settings>>> = LazyLock::new(declarations::tables);

pub const SETTINGS_FORMAT: Format = Format { newest_version: 2, holds_a_path };

/// Every setting, in the order of their declaration.
pub fn keys() -> impl Iterator<Item = &'static Key> {
    TABLES.iter().flat_map(|table| &table.keys)
}

/// The limits of a numeric setting such as `"hole.spin"`.
pub fn range(name: &str) -> RangeInclusive<f64> {
    Key::named(name).range.clone()
}

fn holds_a_path(leaf: &str) -> bool {
    keys().any(|key| matches!(key.kind, Kind::Source) && key.parts().1 == leaf)
        || OBJECT_KEYS.iter().any(|(name, .., (kind, _))| matches!(kind, Kind::Path) && *name == leaf)
}

impl Key {
    pub fn find(name: &str) -> Option<&'static Key> {
        keys().find(|key| key.name == name)
    }

    /// For a name that stands in the program's own code.
    pub fn named(name: &str) -> &'static Key {
        Self::find(name).unwrap_or_else(|| panic!("{name} is not declared"))
    }

    /// The table, empty for a key at the top, and the name within it.
    pub fn parts(&self) -> (&'static str, &'static str) {
        self.name.split_once('.').unwrap_or(("", self.name))
    }

    /// This key's numbers in `settings`: none unless it can vary smoothly.
    pub fn numbers_in<'a>(&self, settings: &'a mut Settings) -> &'a mut [f64] {
        (self.field.get_mut)(settings).numbers()
    }

    /// The file or folder that it names in `settings`.
    pub fn path_in<'a>(&self, settings: &'a Settings) -> Option<&'a Path> {
        (self.field.get)(settings).path()
    }

    /// Checks `entry` and stores it in `settings`. A look brings all its settings with it.
    pub fn read(&self, settings: &mut Settings, entry: &Entry) -> Result<()> {
        (self.field.get_mut)(settings).read(entry, self.range.clone())?;
        if self.name == LOOK_KEY {
            settings.set_look(settings.scene.look);
        }
        Ok(())
    }

    /// Its value as it is written in a file in `folder`.
    pub(super) fn written(&self, settings: &Settings, folder: &Path) -> toml_edit::Value {
        (self.field.get)(settings).write(folder)
    }

    pub fn value(&self, settings: &Settings) -> Value {
        json_of(&self.written(settings, Path::new("")))
    }

    /// As [`Self::read`], from JSON.
    pub fn set(&self, settings: &mut Settings, value: &Value) -> Result<()> {
        let Self { name, .. } = self;
        let value =
            toml_of(value, 0).ok_or_else(|| anyhow!("{name} needs a number, text, true, false or a list"))?;
        let document =
            TomlDocument::argument("the request".into(), &format!("\"{name}\" = {value}"), Format::PLAIN)?;
        self.read(settings, &document.root().require(name)?)
    }
}

impl Settings {
    /// Copies the keys that differ between `old` and `new`, so that a reloaded file does not undo what
    /// was changed live. The mixture can be a state that [`Settings::check`] refuses.
    pub fn adopt_changes(&mut self, old: &Settings, new: &Settings) {
        self.copy_keys(new, |key| (key.field.differs)(old, new));
    }

    /// Takes the value of each `chosen` key from `other`.
    pub fn copy_keys(&mut self, other: &Settings, chosen: impl Fn(&Key) -> bool) {
        keys().filter(|key| chosen(key)).for_each(|key| (key.field.copy)(self, other));
    }

    /// The names of the keys that have another value in `other`.
    pub fn keys_that_differ(&self, other: &Settings) -> Vec<&'static str> {
        keys().filter(|key| (key.field.differs)(self, other)).map(|key| key.name).collect()
    }
}

/// None for null, an object, or a list within a list.
fn toml_of(value: &Value, depth: u32) -> Option<toml_edit::Value> {
    Some(match value {
        Value::Bool(flag) => (*flag).into(),
        Value::Number(number) => number.as_f64()?.into(),
        Value::String(text) => text.into(),
        Value::Array(members) if depth == 0 => {
            members.iter().map(|member| toml_of(member, 1)).collect::<Option<toml_edit::Array>>()?.into()
        }
        _ => return None,
    })
}

fn json_of(value: &toml_edit::Value) -> Value {
    match value {
        toml_edit::Value::Boolean(flag) => (*flag.value()).into(),
        toml_edit::Value::Integer(whole) => (*whole.value()).into(),
        toml_edit::Value::Float(number) => (*number.value()).into(),
        toml_edit::Value::Array(members) => members.iter().map(json_of).collect(),
        toml_edit::Value::InlineTable(table) => {
            table.iter().map(|(key, value)| (key, json_of(value))).collect()
        }
        other => other.as_str().into(),
    }
}

/// Calls `visit` for each setting under `entry`, and refuses names that are not settings.
pub fn visit_keys<'a>(
    entry: &Entry<'a>,
    visit: &mut dyn FnMut(&'static Key, &Entry<'a>) -> Result<()>,
) -> Result<()> {
    for child in entry.children()? {
        if let Some(key) = Key::find(&child.name) {
            visit(key, &child)?;
        } else if tables().any(|table| table == child.name) {
            visit_keys(&child, visit)?;
        } else if child.name != "version" {
            return Err(unknown(&child));
        }
    }
    Ok(())
}

fn tables() -> impl Iterator<Item = &'static str> {
    TABLES.iter().map(|table| table.name).filter(|table| !table.is_empty())
}

fn unknown(entry: &Entry) -> Error {
    let name = &entry.name;
    if !name.contains('.') && (entry.is_table() || entry.value().is_none()) {
        let tables = Vec::from_iter(tables().chain(["objects"]));
        return entry.fault(format!("unknown table `{name}`; {}", advice(name, &tables)));
    }
    entry.fault(format!("unknown key `{name}`; {}", key_advice(name)))
}

/// The rest of a message about an unknown setting: the likely one, or else those that there are.
pub(super) fn key_advice(name: &str) -> String {
    let table = name.split_once('.').map_or(name, |(table, _)| table);
    let siblings = Vec::from_iter(keys().filter(|key| key.parts().0 == table).map(|key| key.name));
    match suggested_key(name) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if siblings.is_empty() => format!("the tables are {}", Vec::from_iter(tables()).join(", ")),
        None => format!("choose from {}", siblings.join(", ")),
    }
}

/// The setting that `name` is likely to mean. A right name under the wrong table is likelier than a misspelling.
pub(super) fn suggested_key(name: &str) -> Option<&'static str> {
    let (table, leaf) = name.rsplit_once('.').unwrap_or(("", name));
    let table = suggestion(table, tables());
    let own = || keys().filter(|key| Some(key.parts().0) == table);
    // With no table to go by, the first in the file is the likeliest.
    let with_leaf = |leaf: &str| own().chain(keys()).find(|key| key.parts().1.eq_ignore_ascii_case(leaf));
    let found =
        with_leaf(leaf).or_else(|| with_leaf(suggestion(leaf, own().map(|key| key.parts().1))?)).or_else(
            || with_leaf(suggestion(leaf, keys().map(|key| key.parts().1)).filter(|_| table.is_none())?),
        );
    found.map(|key| key.name).or_else(|| suggestion(name, keys().map(|key| key.name)))
}
