//! The settings that a remote may read and change, as JSON.

use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
use serde_json::{Map, Value};

use super::keys::{KEYS, nearest_key};
use super::{Key, LOOK_KEY, Settings, TomlDocument};

/// The keys, and whole tables, that are the operator's alone. So is every key that can name a file.
const OPERATORS_KEYS: [&str; 12] = [
    "remote.",
    "kiosk.",
    "credits.",
    "sound.device",
    "tour.autostart",
    "audience.fullscreen",
    "audience.monitor",
    // These make the program load its sky again, or reopen the headset.
    "sky.frame",
    "stars.ra_unit",
    "stars.limit",
    "quality.scale",
    "quality.submit_depth",
];
/// No key is this long. A longer name is not repeated in a message.
const LONGEST_NAME: usize = 40;

/// New values for some settings. Each has passed its own key's checks.
#[derive(Clone, Debug)]
pub struct LiveValues(Vec<(&'static str, toml_edit::Value)>);

impl LiveValues {
    /// From `{"table.key": value}`.
    pub fn new(values: Map<String, Value>) -> Result<Self> {
        ensure!(!values.is_empty(), "name a setting, as in {{\"stereo.eye_distance\": 2}}");
        let (mut defaults, mut checked) = (Settings::default(), Vec::new());
        for (name, value) in &values {
            let Some(key) = Key::find(name) else {
                let name = String::from_iter(name.chars().take(LONGEST_NAME));
                bail!("unknown key {name:?}; did you mean `{}`?", nearest_key(&name));
            };
            ensure!(is_live(key, &defaults), "a remote cannot change {name}; set it in the settings file");
            checked.push((
                key.name,
                toml_of(value, 0)
                    .ok_or_else(|| anyhow!("{name} needs a number, text, true, false or a list"))?,
            ));
        }
        // A look comes first, so that the other values can adjust it.
        checked.sort_by_key(|(name, _)| *name != LOOK_KEY);
        let values = Self(checked);
        values.write_into(&mut defaults)?;
        // The panel leaves out what could stall a graphics card.
        ensure!(
            defaults.lens.model.lens().panel_label.is_some(),
            "that lens.model is too slow for a live show; use it with `kerrscope render`"
        );
        Ok(values)
    }

    /// Whether the key of this name is true or false.
    pub fn is_switch(name: &str) -> bool {
        Key::find(name).is_some_and(|key| (key.field)(&Settings::default()).write(Path::new("")).is_bool())
    }

    /// The result can be a state that [`Settings::check`] refuses.
    pub fn write_into(&self, settings: &mut Settings) -> Result<()> {
        for (key, value) in self.0.iter().filter_map(|(name, value)| Some((Key::find(name)?, value))) {
            let document =
                TomlDocument::argument("the request".into(), &format!("\"{}\" = {value}", key.name))?;
            key.read(settings, &document.root().require(key.name)?)?;
            if key.name == LOOK_KEY {
                settings.set_look(settings.scene.look);
            }
        }
        Ok(())
    }
}

impl Settings {
    /// Every setting that a remote may change, by its dotted name.
    pub fn live_values(&self) -> Map<String, Value> {
        let value = |key: &Key| json_of(&(key.field)(self).write(Path::new("")));
        KEYS.iter().filter(|key| is_live(key, self)).map(|key| (key.name.to_owned(), value(key))).collect()
    }
}

fn is_live(key: &Key, settings: &Settings) -> bool {
    !(key.field)(settings).can_name_a_file() && !OPERATORS_KEYS.iter().any(|own| key.name.starts_with(own))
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
        other => other.as_str().into(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn values(json: Value) -> Result<LiveValues> {
        LiveValues::new(json.as_object().unwrap().clone())
    }

    #[test]
    fn what_is_read_can_be_written_back_and_a_look_yields_to_its_neighbours() {
        let mut settings = Settings::default();
        values(json!({"hole.spin": 0.1, "scene.look": "m87", "hot_spots.count": 3}))
            .unwrap()
            .write_into(&mut settings)
            .unwrap();
        assert!(settings.jet.enabled && settings.hole.spin == 0.1 && settings.hot_spots.count == 3);
        let mut copy = Settings::default();
        LiveValues::new(settings.live_values()).unwrap().write_into(&mut copy).unwrap();
        assert_eq!(copy, settings);
    }

    #[test]
    fn no_file_can_be_named_and_no_secret_read() {
        let files = [
            "sky.map",
            "stars.catalog",
            "quality.baked_grids",
            "tour.file",
            "kiosk.records",
            "sound.narration",
            "audience.warp",
            "objects",
        ];
        for name in files.into_iter().chain(["remote.token", "remote.address", "kiosk.enabled"]) {
            assert!(values(json!({name: "x"})).unwrap_err().to_string().contains("cannot change"), "{name}");
            assert!(!Settings::default().live_values().contains_key(name));
        }
    }

    #[test]
    fn values_pass_the_settings_own_checks() {
        for (json, words) in [
            (json!({"hole.spin": 1.5}), "out of range"),
            (json!({"hole.spin": "NaN"}), "hole.spin must be"),
            (json!({"hole.spin": null}), "needs a number"),
            (json!({"hole.spn": 0.5}), "did you mean `hole.spin`"),
            (json!({"lens.model": "kerr\"\nsky.map = \"x"}), "lens.model"),
            (json!({"lens.model": "direct"}), "too slow"),
            (json!({}), "name a setting"),
        ] {
            let error = values(json).unwrap_err().to_string();
            assert!(error.contains(words), "{error}");
        }
    }
}
