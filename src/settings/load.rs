//! Layering: the defaults, then a file, then each `--set`.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::LazyLock;

use anyhow::{Result, bail};
use toml_edit::Value;

use super::keys::{names_a_path, nearest_key};
use super::syntax::CURLY_QUOTES;
use super::{Entry, Key, Settings, Sheet, visit_keys};

/// The commented settings file that defines every default.
pub const DEFAULT_TOML: &str = include_str!("../../config/default.toml");

impl Default for Settings {
    fn default() -> Self {
        static DEFAULT: LazyLock<Settings> =
            LazyLock::new(|| toml::from_str(DEFAULT_TOML).expect("the embedded defaults are complete"));
        DEFAULT.clone()
    }
}

impl Settings {
    /// The defaults, overlaid with the file `config` and then with each `table.key=VALUE` of `sets`.
    pub fn load(config: Option<&Path>, sets: &[String]) -> Result<Settings> {
        let mut layers = Layers::over(Settings::default());
        if let Some(path) = config {
            layers.apply(&Sheet::open(path)?.root())?;
        }
        for set in sets {
            layers.apply(&parse_set(set)?.root())?;
        }
        layers.checked()
    }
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

    /// Overlays a table of settings.
    pub fn apply(&mut self, table: &Entry) -> Result<()> {
        visit_keys(table, &mut |key, entry| self.set(key, entry))
    }

    /// Overlays one setting.
    pub fn set(&mut self, key: &'static Key, entry: &Entry) -> Result<()> {
        key.read(&mut self.settings, entry)?;
        self.places.insert(key.name, entry.place());
        Ok(())
    }

    /// The result so far, which may be a state that cannot exist.
    pub(super) fn unchecked(&self) -> Settings {
        let mut settings = self.settings.clone();
        // Someone who asks for a feature of still holes should not have to cancel a spin they never chose.
        if !self.places.contains_key("hole.spin") && (settings.has_objects() || settings.lens_ignores_spin())
        {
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

fn parse_set(set: &str) -> Result<Sheet> {
    let name = format!("--set {set}");
    let (key, text) = set.split_once('=').map_or((set, ""), |(key, text)| (key.trim(), text.trim()));
    let Some(key) = Key::find(key) else {
        bail!("{name}: unknown key `{key}`; did you mean `{}`?", nearest_key(key));
    };
    if text.is_empty() {
        bail!("{name}: the value is missing; write --set {}=VALUE", key.name);
    }
    let is_quoted = text.starts_with(['"', '\'']) || text.starts_with(CURLY_QUOTES);
    // A file may be called `2024` or `[old] stars.csv`.
    let is_value =
        !names_a_path(key.parts().1) && (text.starts_with(['[', '{']) || text.parse::<Value>().is_ok());
    let value = if is_quoted || is_value { text.to_owned() } else { Value::from(text).to_string() };
    Sheet::argument(name, &format!("{} = {value}", key.name))
}
