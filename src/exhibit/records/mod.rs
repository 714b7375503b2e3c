//! What an unattended exhibit leaves on disk: a log, a heartbeat and visit counts.
//! A disk that cannot be written is reported once, and never stops the show.

mod disk;
mod log;
mod visits;
mod visits_file;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub use log::LogFile;

use super::time_step::valid_dt;
use crate::platform::stderr;
use crate::settings::Source;
use disk::{WarnOnce, make_folder_for};
use visits::{LOCK_FILE, PENDING_FILE, VISITS_FILE};
use visits_file::Counts;

/// How often the heartbeat is written. Shorter lets a watchdog notice a hang sooner, and writes more often.
const HEARTBEAT_SECONDS: f64 = 5.0;
/// The most that each of the two log files holds.
const LOG_BYTES: u64 = 4 << 20;

/// The sums of the visits that have been saved.
#[derive(Clone, Copy)]
pub struct VisitCounts {
    pub today: u32,
    pub total: u64,
}

impl VisitCounts {
    /// Those in this folder of records. None if its file is damaged, or a newer program's.
    pub fn read(folder: &Path) -> Option<Self> {
        let counts = visits::read(folder)?;
        let today = counts.get(&visits::local_date(SystemTime::now())).copied().unwrap_or(0);
        Some(Self { today, total: counts.values().map(|&count| u64::from(count)).sum() })
    }
}

/// The records in one folder.
pub struct Records {
    folder: Option<PathBuf>,
    warning: WarnOnce,
    since_heartbeat: f64,
    /// Counts that have not reached the disk yet.
    unsaved: Counts,
}

impl Records {
    /// The name of every file that is written in the folder.
    pub const FILES: &[&str] = &[
        "kerrscope.log",
        "kerrscope.old.log",
        "heartbeat",
        "heartbeat.new",
        VISITS_FILE,
        PENDING_FILE,
        LOCK_FILE,
    ];

    /// Uses the folder that `kiosk.records` names. With `none`, nothing is written.
    pub fn new(source: &Source) -> Self {
        let folder = match source {
            Source::Builtin => dirs::data_local_dir().map(|folder| folder.join("kerrscope")),
            Source::None => None,
            Source::File(folder) => Some(folder.clone()),
        };
        Self { folder, warning: WarnOnce::new(), since_heartbeat: f64::INFINITY, unsaved: Counts::new() }
    }

    /// Where the records go.
    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// The writer of `kerrscope.log`.
    pub fn log(&self) -> LogFile {
        LogFile { path: self.path("kerrscope.log"), limit: LOG_BYTES, warning: self.warning.clone() }
    }

    /// Call every frame. Every five seconds it writes the Unix time to `heartbeat`, for a watchdog, and saves
    /// any visits that could not be saved before.
    pub fn beat(&mut self, dt: f64) {
        self.since_heartbeat += valid_dt(dt);
        if self.since_heartbeat < HEARTBEAT_SECONDS {
            return;
        }
        self.since_heartbeat = 0.0;
        self.save_visits();
        let Some(path) = self.path("heartbeat") else { return };
        // Renamed into place so that it is never seen empty, but not synced, which could cost a frame.
        let temporary = path.with_extension("new");
        let written = make_folder_for(&path)
            .and_then(|()| fs::write(&temporary, format!("{}\n", unix_seconds())))
            .and_then(|()| fs::rename(&temporary, &path));
        self.warning.on_failure(&path, written);
    }

    /// Counts visits that began at these times in `visits.toml`. If that fails, it is tried again until the records
    /// are dropped.
    pub fn count_visits(&mut self, times: impl IntoIterator<Item = SystemTime>) {
        let dates = Vec::from_iter(times.into_iter().map(visits::local_date));
        if self.folder.is_some() && !dates.is_empty() {
            dates.into_iter().for_each(|date| *self.unsaved.entry(date).or_default() += 1);
            self.save_visits();
        }
    }

    fn save_visits(&mut self) {
        let Some(folder) = self.folder.as_deref().filter(|_| !self.unsaved.is_empty()) else { return };
        let saved = visits::add(folder, &self.unsaved).map(|()| self.unsaved.clear());
        self.warning.on_failure(&folder.join(VISITS_FILE), saved);
    }

    fn path(&self, name: &str) -> Option<PathBuf> {
        Some(self.folder()?.join(name))
    }
}

impl Drop for Records {
    fn drop(&mut self) {
        self.save_visits();
        for (date, count) in &self.unsaved {
            stderr::write_line(&format!(
                "warning: {count} visits on {date} are not saved; add them to visits.toml\n"
            ));
        }
    }
}

fn unix_seconds() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs())
}

#[cfg(test)]
mod tests {
    use std::io::Write;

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
            records.count_visits([SystemTime::now()]);
            writeln!(log, "a line").unwrap();
        };
        use_all(&mut records);
        assert!(records.warning.has_warned());

        fs::remove_file(&folder).unwrap();
        use_all(&mut records);
        let read = |name| fs::read_to_string(folder.join(name)).unwrap();
        assert_eq!(VisitCounts::read(&folder).unwrap().total, 2);
        assert_eq!(read("kerrscope.log"), "a line\n");
        assert!(read("heartbeat").trim().parse::<u64>().is_ok());
    }

    #[test]
    fn unsaved_visits_are_saved_by_a_later_heartbeat_or_at_exit() {
        let scratch = tempfile::tempdir().unwrap();
        let folder = scratch.path().join("records");
        let count_while_unusable = |records: &mut Records| {
            fs::write(&folder, "").unwrap();
            (0..3).for_each(|_| records.count_visits([SystemTime::now()]));
            fs::remove_file(&folder).unwrap();
        };
        let mut records = Records::new(&Source::File(folder.clone()));
        count_while_unusable(&mut records);
        records.beat(HEARTBEAT_SECONDS);
        assert_eq!(VisitCounts::read(&folder).unwrap().total, 3);

        fs::remove_dir_all(&folder).unwrap();
        count_while_unusable(&mut records);
        drop(records);
        assert_eq!(VisitCounts::read(&folder).unwrap().total, 3);
    }
}
