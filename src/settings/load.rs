//! Layering: the defaults, then a file, then each `--set`.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail};
use toml_edit::Value;

use super::declarations::Settings;
use super::document::{Entry, TomlDocument};
use super::field::Kind;
use super::keys::{Key, SETTINGS_FORMAT, key_advice, suggested_key, visit_keys};
use super::look::LOOK_KEY;
use super::syntax::{CURLY_QUOTES, holds_a_secret};
use super::version_1::unchosen_entries;

impl Settings {
    /// The defaults, overlaid with the file `config` and then with each `table.key=VALUE` of `sets`.
    pub fn load(config: Option<&Path>, sets: &[String]) -> Result<Settings> {
        let mut layers = match config {
            Some(path) => Layers::of_file(&TomlDocument::open(path, SETTINGS_FORMAT)?)?,
            None => Layers::over(Settings::default()),
        };
        let sets: Vec<TomlDocument> = sets.iter().map(|set| parse_set(set)).collect::<Result<_>>()?;
        visit_look_first(&Vec::from_iter(sets.iter().map(TomlDocument::root)), &mut |key, entry| {
            layers.set(key, entry)
        })?;
        layers.checked()
    }
}

/// As [`visit_keys`] for each of `tables`, except that a look comes before all other keys.
pub fn visit_look_first(
    tables: &[Entry],
    visit: &mut dyn FnMut(&'static Key, &Entry) -> Result<()>,
) -> Result<()> {
    for wants_look in [true, false] {
        for table in tables {
            visit_keys(table, &mut |key, entry| {
                if (key.name == LOOK_KEY) == wants_look { visit(key, entry) } else { Ok(()) }
            })?;
        }
    }
    Ok(())
}

/// Settings being built up, with the place at which each key was last given.
pub struct Layers {
    settings: Settings,
    places: BTreeMap<&'static str, String>,
}

impl Layers {
    /// Starts from `base`.
    pub fn over(base: Settings) -> Self {
        Self { settings: base, places: BTreeMap::new() }
    }

    /// The defaults, overlaid with a settings file.
    pub(super) fn of_file(file: &TomlDocument) -> Result<Self> {
        let (mut layers, unchosen) = (Self::over(Settings::default()), unchosen_entries(file)?);
        visit_look_first(&[file.root()], &mut |key, entry| {
            if unchosen.iter().all(|unchosen| unchosen.name != key.name) {
                return layers.set(key, entry);
            }
            layers.places.insert(key.name, entry.place());
            Ok(())
        })?;
        Ok(layers)
    }

    /// Overlays one setting, or all those of a look.
    pub fn set(&mut self, key: &'static Key, entry: &Entry) -> Result<()> {
        key.read(&mut self.settings, entry)?;
        self.places.insert(key.name, entry.place());
        Ok(())
    }

    /// The result so far, which may be a state that cannot exist.
    pub(super) fn unchecked(&self) -> Settings {
        let mut settings = self.settings.clone();
        // A lens that ignores spin gets a still hole unless a spin was chosen.
        if !self.places.contains_key("hole.spin") && settings.lens_ignores_spin() {
            settings.hole.spin = 0.0;
        }
        settings
    }

    /// The result so far, or the conflict in it with the places that caused it.
    pub fn checked(&self) -> Result<Settings> {
        let settings = self.unchecked();
        let Some(conflict) = settings.conflict() else { return Ok(settings) };
        let mut places: Vec<&str> =
            conflict.keys.iter().filter_map(|key| self.places.get(key)).map(String::as_str).collect();
        places.dedup();
        let separator = if places.is_empty() { "" } else { ": " };
        bail!("{}{separator}{}", places.join(" and "), conflict.reason)
    }
}

fn parse_set(set: &str) -> Result<TomlDocument> {
    let (key, text) = set.split_once('=').map_or((set, ""), |(key, text)| (key.trim(), text.trim()));
    let name = format!("--set {}", if holds_a_secret(key) { key } else { set });
    let Some(key) = Key::find(key) else {
        // A mistyped secret is still a secret.
        let word = key.split(|letter: char| !letter.is_alphanumeric() && !"._".contains(letter)).next();
        if let Some(meant) = word.and_then(suggested_key).filter(|meant| holds_a_secret(meant)) {
            bail!("a --set is mistyped; did you mean --set {meant}=VALUE?");
        }
        bail!("{name}: unknown key `{key}`; {}", key_advice(key));
    };
    if text.is_empty() {
        bail!("{name}: the value is missing; write --set {}=VALUE", key.name);
    }
    let is_quoted = text.starts_with(['"', '\'']) || text.starts_with(CURLY_QUOTES);
    // A file may be called `2024` or `[old] stars.csv`.
    let is_value = !matches!(key.kind, Kind::Source | Kind::Secret)
        && (text.starts_with(['[', '{']) || text.parse::<Value>().is_ok());
    let value = if is_quoted || is_value { text.to_owned() } else { Value::from(text).to_string() };
    TomlDocument::argument(name, &format!("{} = {value}", key.name), SETTINGS_FORMAT)
}
