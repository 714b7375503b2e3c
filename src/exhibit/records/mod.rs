//! What an unattended exhibit leaves on disk: a log, a heartbeat, visit counts and the end of an evening.
//! A disk that cannot be written is reported once, and never stops the show.

mod disk;
mod log;
mod totals;
mod visits;
mod visits_file;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

pub use log::LogFile;
pub use totals::{Counted, Counts, LENGTH_STEPS, Totals};
pub use visits::read_counts;

use super::local_time::LocalTime;
use super::time_step::valid_dt;
use crate::platform::stderr;
use crate::settings::Source;
use disk::{WarnOnce, make_folder_for};
use visits::{LOCK_FILE, PENDING_FILE, VISITS_FILE};

/// How often the heartbeat is written. Shorter lets a watchdog notice a hang sooner, and writes more often.
const HEARTBEAT_SECONDS: f64 = 5.0;
/// The most that each of the two log files holds.
const LOG_BYTES: u64 = 4 << 20;

/// Holds the Unix time at which an evening ends, so that a restart does not end it.
const EVENING_FILE: &str = "open-until";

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
        EVENING_FILE,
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
            .and_then(|()| fs::write(&temporary, format!("{}\n", unix_seconds(SystemTime::now()))))
            .and_then(|()| fs::rename(&temporary, &path));
        self.warning.on_failure(&path, written);
    }

    /// Adds what happened at these times to `visits.toml`. If that fails, it is tried again until the records are
    /// dropped. Lost time waits for the next heartbeat.
    pub fn count(&mut self, all: impl IntoIterator<Item = (SystemTime, Counted)>) {
        let mut has_visit = false;
        for (time, counted) in all.into_iter().filter(|_| self.folder.is_some()) {
            let time = LocalTime::here(time);
            has_visit |= !matches!(counted, Counted::Lost(_));
            self.unsaved
                .entry(time.date())
                .or_default()
                .add(&Totals::of(counted, time.clock.hour() as usize));
        }
        if has_visit {
            self.save_visits();
        }
    }

    /// The end of the last evening for which the staff opened the exhibit.
    pub fn evening_until(&self) -> Option<SystemTime> {
        let seconds = fs::read_to_string(self.path(EVENING_FILE)?).ok()?.trim().parse().ok()?;
        SystemTime::UNIX_EPOCH.checked_add(Duration::from_secs(seconds))
    }

    /// None ends the evening.
    pub fn save_evening(&self, until: Option<SystemTime>) {
        let Some(path) = self.path(EVENING_FILE) else { return };
        let text = format!("{}\n", until.map_or(0, unix_seconds));
        self.warning.on_failure(&path, make_folder_for(&path).and_then(|()| fs::write(&path, text)));
    }

    /// Tries to save all that has been counted.
    pub fn save_visits(&mut self) {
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
        for (date, Totals { visits: count, .. }) in
            self.unsaved.iter().filter(|(_, totals)| totals.visits > 0)
        {
            stderr::write_line(&format!(
                "warning: {count} visits on {date} are not saved; add them to visits.toml\n"
            ));
        }
    }
}

fn unix_seconds(time: SystemTime) -> u64 {
    time.duration_since(SystemTime::UNIX_EPOCH).map_or(0, |time| time.as_secs())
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
            records.count([(SystemTime::now(), Counted::VisitBegan)]);
            writeln!(log, "a line").unwrap();
        };
        use_all(&mut records);
        assert!(records.warning.has_warned());

        fs::remove_file(&folder).unwrap();
        use_all(&mut records);
        let read = |name| fs::read_to_string(folder.join(name)).unwrap();
        assert_eq!(Totals::sum(read_counts(&folder).unwrap().values()).visits, 2);
        assert_eq!(read("kerrscope.log"), "a line\n");
        assert!(read("heartbeat").trim().parse::<u64>().is_ok());
    }

    #[test]
    fn unsaved_visits_are_saved_by_a_later_heartbeat_or_at_exit() {
        let scratch = tempfile::tempdir().unwrap();
        let folder = scratch.path().join("records");
        let count_while_unusable = |records: &mut Records| {
            fs::write(&folder, "").unwrap();
            (0..3).for_each(|_| records.count([(SystemTime::now(), Counted::VisitBegan)]));
            fs::remove_file(&folder).unwrap();
        };
        let mut records = Records::new(&Source::File(folder.clone()));
        count_while_unusable(&mut records);
        records.beat(HEARTBEAT_SECONDS);
        assert_eq!(Totals::sum(read_counts(&folder).unwrap().values()).visits, 3);

        fs::remove_dir_all(&folder).unwrap();
        count_while_unusable(&mut records);
        drop(records);
        assert_eq!(Totals::sum(read_counts(&folder).unwrap().values()).visits, 3);
    }
}
