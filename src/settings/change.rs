//! A change to the settings, as a value that can be applied to other settings too.

use anyhow::Result;

use super::declarations::Settings;

/// The keys that differ between `old` and `new`. The keys that they agree on are no part of it.
#[derive(Clone, Debug)]
pub struct SettingsChange {
    pub old: Settings,
    pub new: Settings,
}

impl SettingsChange {
    /// The change that `edit` makes to `settings`.
    pub fn made_by(settings: &Settings, edit: impl FnOnce(&mut Settings)) -> Self {
        let mut change = Self { old: settings.clone(), new: settings.clone() };
        edit(&mut change.new);
        change
    }

    /// `settings` with this change made, or why that state cannot exist.
    pub fn applied_to(&self, settings: &Settings) -> Result<Settings> {
        let mut settings = settings.clone();
        let Self { old, new } = self;
        // The change lacks what the new look shares with `old`, and in another world that matters.
        if old.scene.look != new.scene.look && settings.spacetime != new.spacetime {
            settings.set_look(new.scene.look);
            settings.copy_keys(new, |key| {
                matches!(key.name, "spacetime.kind" | "camera.radius" | "camera.motion")
            });
        }
        settings.adopt_changes(old, new);
        settings.check().map(|()| settings)
    }

    /// Adds a `later` change, which wins where both change the same key.
    pub fn add(&mut self, later: &Self) {
        self.old.adopt_changes(&later.new, &later.old);
        self.new.adopt_changes(&later.old, &later.new);
    }
}
