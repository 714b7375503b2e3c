//! What all the records need in order to write: a folder, and a way to report failure.

use std::fmt::Display;
use std::fs;
use std::io;
use std::path::Path;
use std::sync::{Arc, Once};

use crate::platform::stderr;

pub(super) fn make_folder_for(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

/// Reports the first failure to write, and no later one. Clones share that state.
#[derive(Clone)]
pub(super) struct WarnOnce(Arc<Once>);

impl WarnOnce {
    pub(super) fn new() -> Self {
        Self(Arc::new(Once::new()))
    }

    #[cfg(test)]
    pub(super) fn has_warned(&self) -> bool {
        self.0.is_completed()
    }

    pub(super) fn on_failure(&self, path: &Path, result: Result<(), impl Display>) {
        let Err(error) = result else { return };
        // Not through `tracing`, which would send it to the very log file that has failed.
        self.0.call_once(|| {
            stderr::write_line(&format!(
                "warning: cannot write {}: {error:#}. The show goes on without records; free some space, or \
                 set kiosk.records to a writable folder\n",
                path.display()
            ));
        });
    }
}
