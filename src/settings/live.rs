//! The settings that a remote may read and change, as JSON.

use anyhow::{Result, bail, ensure};
use serde_json::{Map, Value};

use super::declarations::Settings;
use super::keys::{Key, key_advice, keys};
use super::look::LOOK_KEY;

/// No key is this long. A longer name is not repeated in a message.
const LONGEST_NAME: usize = 40;

/// New values for some settings. Each has passed its own key's checks.
#[derive(Clone, Debug)]
pub struct LiveValues(Vec<(&'static str, Value)>);

impl LiveValues {
    /// From `{"table.key": value}`.
    pub fn new(values: Map<String, Value>) -> Result<Self> {
        ensure!(!values.is_empty(), "name a setting, as in {{\"stereo.eye_distance\": 2}}");
        let mut allowed = Vec::new();
        for (name, value) in values {
            let Some(key) = Key::find(&name) else {
                let name = String::from_iter(name.chars().take(LONGEST_NAME));
                bail!("unknown key {name:?}; {}", key_advice(&name));
            };
            ensure!(key.remote_may_change, "a remote cannot change {name}; set it in the settings file");
            allowed.push((key.name, value));
        }
        // A look comes first, so that the other values can adjust it.
        allowed.sort_by_key(|(name, _)| *name != LOOK_KEY);
        let (values, mut trial) = (Self(allowed), Settings::default());
        values.write_into(&mut trial)?;
        // The panel leaves out what could stall a graphics card.
        ensure!(
            trial.lens.model.lens().panel_label.is_some(),
            "that lens.model is too slow for a live show; use it with `kerrscope render`"
        );
        Ok(values)
    }

    /// The result can be a state that [`Settings::check`] refuses.
    pub fn write_into(&self, settings: &mut Settings) -> Result<()> {
        self.0.iter().try_for_each(|(name, value)| Key::named(name).set(settings, value))
    }
}

impl Settings {
    /// Every setting that a remote may change, by its dotted name.
    pub fn live_values(&self) -> Map<String, Value> {
        keys().filter(|key| key.remote_may_change).map(|key| (key.name.to_owned(), key.value(self))).collect()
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
