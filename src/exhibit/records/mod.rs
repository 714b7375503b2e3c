//! What an unattended exhibit leaves on disk: a log, a heartbeat and visit counts.
//! A disk that cannot be written is reported once, and never stops the show.

mod log;
mod visits;

use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Once};
use std::time::SystemTime;

pub use log::Log;

use super::elapsed;
use crate::settings::Source;

const HEARTBEAT_SECONDS: f64 = 5.0;
const LOG_BYTES: u64 = 4 << 20;

/// The records in one folder.
pub struct Records {
    folder: Option<PathBuf>,
    warning: Warning,
    since_heartbeat: f64,
    /// Counts that have not reached the disk yet.
    unsaved: visits::Counts,
}

impl Records {
    /// Uses the folder that `kiosk.records` names. With `none`, nothing is written.
    pub fn new(source: &Source) -> Self {
        let folder = match source {
            Source::Builtin => dirs::data_local_dir().map(|folder| folder.join("kerrscope")),
            Source::None => None,
            Source::File(folder) => Some(folder.clone()),
        };
        Self {
            folder,
            warning: Warning::new(),
            since_heartbeat: f64::INFINITY,
            unsaved: visits::Counts::new(),
        }
    }

    /// Where the records go.
    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// The writer of `kerrscope.log`. Make only one, since each keeps its own count of the size.
    pub fn log(&self) -> Log {
        Log::new(self.path("kerrscope.log"), LOG_BYTES, self.warning.clone())
    }

    /// Call every frame. Every five seconds it writes the Unix time to `heartbeat`, for a watchdog.
    pub fn beat(&mut self, dt: f64) {
        self.since_heartbeat += elapsed(dt);
        if self.since_heartbeat < HEARTBEAT_SECONDS {
            return;
        }
        self.since_heartbeat = 0.0;
        let Some(path) = self.path("heartbeat") else { return };
        // Renamed into place so that it is never seen empty, but not synced, which could cost a frame.
        let draft = path.with_extension("new");
        let written = make_folder_for(&path)
            .and_then(|()| fs::write(&draft, format!("{}\n", unix_seconds())))
            .and_then(|()| fs::rename(&draft, &path));
        self.warning.on_failure(&path, written);
    }

    /// Adds one to today's count in `visits.toml`. A count that cannot be saved goes with the next.
    pub fn count_visit(&mut self) {
        let Some(path) = self.path("visits.toml") else { return };
        *self.unsaved.entry(visits::date(unix_seconds())).or_default() += 1;
        let saved = visits::add(&path, &self.unsaved).map(|()| self.unsaved.clear());
        self.warning.on_failure(&path, saved);
    }

    fn path(&self, name: &str) -> Option<PathBuf> {
        Some(self.folder()?.join(name))
    }
}

fn make_folder_for(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

fn unix_seconds() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs())
}

/// The one warning that all the records share.
#[derive(Clone)]
struct Warning(Arc<Once>);

impl Warning {
    fn new() -> Self {
        Self(Arc::new(Once::new()))
    }

    fn on_failure(&self, path: &Path, result: Result<(), impl Display>) {
        let Err(error) = result else { return };
        // Not through `tracing`, which may be the caller and be holding the log's lock.
        self.0.call_once(|| {
            let _ = writeln!(
                io::stderr(),
                "warning: cannot write {}: {error:#}. The show goes on without records; free some space, or \
                 set kiosk.records to a writable folder",
                path.display()
            );
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unusable_folder_is_survived_and_taken_up_later() {
        let scratch = tempfile::tempdir().unwrap();
        let folder = scratch.path().join("records");
        // A file in the folder's place stops even an administrator, which permissions would not.
        fs::write(&folder, "").unwrap();
        let mut records = Records::new(&Source::File(folder.clone()));
        let mut log = records.log();
        let mut use_all = |records: &mut Records| {
            records.beat(HEARTBEAT_SECONDS);
            records.count_visit();
            writeln!(log, "a line").unwrap();
        };
        use_all(&mut records);
        assert!(records.warning.0.is_completed());

        fs::remove_file(&folder).unwrap();
        use_all(&mut records);
        let read = |name| fs::read_to_string(folder.join(name)).unwrap();
        assert_eq!(visits::parse(&folder, &read("visits.toml")).unwrap().values().sum::<u32>(), 2);
        assert_eq!(read("kerrscope.log"), "a line\n");
        assert!(read("heartbeat").trim().parse::<u64>().is_ok());
    }
}
