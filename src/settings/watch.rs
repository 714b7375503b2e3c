//! Noticing that the settings file has been edited.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use anyhow::Result;

use super::Settings;

/// Editors empty or remove a file before they write it, and an empty file would load as the defaults.
const SETTLING: Duration = Duration::from_millis(200);

/// A file's time and length, or `None` while it is missing.
type Stamp = Option<(Option<SystemTime>, u64)>;

/// Reloads a settings file when it changes.
pub struct Watcher {
    config: PathBuf,
    sets: Vec<String>,
    stamp: Stamp,
    changed_at: Option<Instant>,
}

impl Watcher {
    /// Watches `config` from its present state. `sets` are laid over it at each reload.
    pub fn new(config: PathBuf, sets: Vec<String>) -> Self {
        Self { stamp: stamp(&config), config, sets, changed_at: None }
    }

    /// The new settings or what is wrong with them, once for each edit, when the file has been still for
    /// a fifth of a second. It costs one look at the file's metadata.
    pub fn poll(&mut self) -> Option<Result<Settings>> {
        self.poll_at(Instant::now())
    }

    pub(super) fn poll_at(&mut self, now: Instant) -> Option<Result<Settings>> {
        let stamp = stamp(&self.config);
        if stamp != self.stamp {
            self.stamp = stamp;
            self.changed_at = Some(now);
        }
        self.changed_at.take_if(|changed_at| now - *changed_at >= SETTLING)?;
        Some(Settings::load(Some(&self.config), &self.sets))
    }
}

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|metadata| (metadata.modified().ok(), metadata.len()))
}
