//! The settings and the state of a retreat.

use crate::settings::{Settings, SettingsChange};

/// What takes the base's place, from a retreat until the next tour or reset.
pub(super) struct Retreat {
    pub safe: Settings,
    /// The scene that is being left, while it fades. It already flies as `safe` does.
    pub fading: Option<Settings>,
    /// 1 is the full picture.
    pub fade: f64,
    /// Whether the flight has yet to be told.
    pub is_new: bool,
    /// Whether the eyes' stick has yet to be let go.
    pub holds_eyes: bool,
}

impl Retreat {
    pub fn settings(&self) -> &Settings {
        self.fading.as_ref().unwrap_or(&self.safe)
    }

    /// None if the change cannot hold in the safe view, so that the base takes over again.
    pub fn amended(self, change: &SettingsChange) -> Option<Self> {
        let fading = self.fading.and_then(|fading| change.applied_to(&fading).ok());
        Some(Self { safe: change.applied_to(&self.safe).ok()?, fading, ..self })
    }
}
