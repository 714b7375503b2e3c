//! Each day's totals on disk, and nothing about who made the visits.
//!
//! Every change is made under a lock, since several copies of the program may share the folder.

use std::fs::{self, File, TryLockError};
use std::io::{self, Seek, Write};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use super::totals::Counts;
use super::visits_file::{Stored, VisitsFile};
use crate::files::{first_unused, write_atomically};

pub(super) const VISITS_FILE: &str = "visits.toml";
/// Takes the counts while that file is a newer program's.
pub(super) const PENDING_FILE: &str = "visits.pending.toml";
pub(super) const LOCK_FILE: &str = "visits.lock";

/// A copy that has hung with the lock must not hang this one.
const LOCK_PATIENCE: Duration = Duration::from_secs(2);
const LOCK_PAUSE: Duration = Duration::from_millis(2);

/// The counts that have been saved in `folder`.
pub fn read_counts(folder: &Path) -> Result<Counts> {
    let mut all = VisitsFile::default();
    for path in [VISITS_FILE, PENDING_FILE].map(|name| folder.join(name)) {
        match Stored::read(&path)? {
            Stored::Understood(file) => all.add(&file.counts()),
            Stored::Newer => bail!("{} is from a newer Kerrscope; update this one", path.display()),
            Stored::Damaged(fault) => {
                bail!("{fault}; mend that line before the next visit sets the file aside")
            }
        }
    }
    Ok(all.counts())
}

/// Adds `new` to the counts in `folder`. After an error none of it has been added.
pub(super) fn add(folder: &Path, new: &Counts) -> Result<()> {
    fs::create_dir_all(folder)?;
    let _lock = lock(&folder.join(LOCK_FILE))?;
    let [path, pending_path] = [VISITS_FILE, PENDING_FILE].map(|name| folder.join(name));
    let Some(mut file) = open(&path)? else {
        let mut pending = open(&pending_path)?.context("it is from a newer Kerrscope; update this one")?;
        if pending.visits.is_empty() {
            let (path, pending_path) = (path.display(), pending_path.display());
            tracing::warn!(
                "{path} is from a newer Kerrscope, so this one counts in {pending_path}; update it"
            );
        }
        pending.add(new);
        return save(&pending_path, &pending);
    };
    file.add(new);
    save(&path, &file)?;
    if let Ok(Some(pending)) = open(&pending_path)
        && !pending.visits.is_empty()
    {
        let mut merged = file.clone();
        merged.add(&pending.counts());
        // They must be in one of the two files, and not in both.
        if save(&path, &merged).is_ok() && fs::remove_file(&pending_path).is_err() {
            let _ = save(&path, &file);
        }
    }
    Ok(())
}

/// Held until the file is closed, or the process ends.
fn lock(path: &Path) -> Result<File> {
    // Another user's lock file can be locked without the right to write it.
    let file = File::options().create(true).write(true).truncate(false).open(path);
    let file = file.or_else(|error| File::open(path).map_err(|_| error))?;
    let deadline = Instant::now() + LOCK_PATIENCE;
    // Any other error means a file system that has no locks, where it is better to count without one.
    while let Err(TryLockError::WouldBlock) = file.try_lock() {
        ensure!(Instant::now() < deadline, "another program holds {}", path.display());
        thread::sleep(LOCK_PAUSE);
    }
    Ok(file)
}

/// None if it is a newer program's. A damaged file is renamed, so that its counts are not overwritten.
fn open(path: &Path) -> Result<Option<VisitsFile>> {
    match Stored::read(path)? {
        Stored::Understood(file) => Ok(Some(file)),
        Stored::Newer => Ok(None),
        Stored::Damaged(fault) => {
            let aside = first_unused(|number| path.with_extension(format!("damaged-{number}.toml")));
            fs::rename(path, &aside)?;
            tracing::warn!("{fault}. The file is kept as {}, and counting starts again", aside.display());
            Ok(Some(VisitsFile::default()))
        }
    }
}

fn save(path: &Path, file: &VisitsFile) -> Result<()> {
    let text = file.to_text()?;
    Ok(write_atomically(path, text.as_bytes()).or_else(|error| match error.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
            overwrite(path, &text).map_err(|_| error)
        }
        _ => Err(error),
    })?)
}

/// A full disk has no room for a second copy, but seldom lacks it for one more line in the first.
fn overwrite(path: &Path, text: &str) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    // It grows first, by blank lines, so that a refusal leaves the old counts whole.
    let length = file.seek(io::SeekFrom::End(0))? as usize;
    file.write_all("\n".repeat(text.len().saturating_sub(length)).as_bytes())?;
    file.rewind()?;
    file.write_all(text.as_bytes())?;
    // The counts are in the file now. An error would have them added twice.
    let _ = file.set_len(text.len() as u64).and_then(|()| file.sync_all());
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::process::Command;
    use std::time::SystemTime;

    use super::*;
    use crate::exhibit::{LocalTime, Totals};

    fn date(unix_seconds: u64) -> String {
        LocalTime::here(SystemTime::UNIX_EPOCH + Duration::from_secs(unix_seconds)).date()
    }

    fn one() -> Counts {
        Counts::from([("2030-01-02".to_owned(), Totals { visits: 1, ..Totals::default() })])
    }

    fn read(folder: &Path) -> Option<BTreeMap<String, u64>> {
        Some(read_counts(folder).ok()?.into_iter().map(|(date, totals)| (date, totals.visits)).collect())
    }

    /// A process has one time zone, so this runs again in another.
    #[test]
    fn dates_follow_the_local_calendar() {
        const ZONE: &str = "America/Los_Angeles";
        if std::env::var("TZ").is_ok_and(|zone| zone == ZONE) {
            // The last two are a second either side of a midnight in summer time.
            let dates = [0, 951_868_800, 1_751_353_199, 1_751_353_200].map(date);
            return assert_eq!(dates, ["1969-12-31", "2000-02-29", "2025-06-30", "2025-07-01"]);
        }
        let mut again = Command::new(std::env::current_exe().unwrap());
        let output = again.arg("dates_follow_the_local_calendar").env("TZ", ZONE).output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(report.contains("ok. 1 passed"), "{report}");
    }

    #[test]
    fn an_absurd_clock_gives_the_last_date() {
        assert!(date(1 << 39).starts_with("9999-12-3"), "{}", date(1 << 39));
    }

    #[test]
    fn counts_add_up_and_damaged_files_are_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(VISITS_FILE);
        for (number, damaged) in [(1, "[visits]\n2030-01-01 = "), (2, "version = 2\nvisitors = 5")] {
            fs::write(&path, damaged).unwrap();
            add(folder.path(), &one()).unwrap();
            add(folder.path(), &one()).unwrap();
            assert!(fs::read_to_string(&path).unwrap().ends_with("[visits]\n2030-01-02 = 2\n"));
            let aside = folder.path().join(format!("visits.damaged-{number}.toml"));
            assert_eq!(fs::read_to_string(aside).unwrap(), damaged);
        }
    }

    #[test]
    fn a_released_file_of_utc_days_keeps_every_count() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(VISITS_FILE);
        fs::copy(crate::tests::data("release-0.1.0/exhibit/records/visits.toml"), &path).unwrap();
        add(folder.path(), &one()).unwrap();
        add(folder.path(), &one()).unwrap();
        let expected =
            "version = 2\nlast_utc_day = \"2026-12-21\"\n\n[visits]\n2026-12-21 = 4\n2030-01-02 = 2\n";
        assert_eq!(fs::read_to_string(path).unwrap().split_once('\n').unwrap().1, expected);
    }

    #[test]
    fn a_newer_file_is_left_alone_and_the_counts_wait_beside_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(VISITS_FILE);
        for newer in ["version = 3\n[visits]\n2030-01-01 = 5\n", "# Later.\nversion = 99\n<not TOML>"] {
            fs::write(&path, newer).unwrap();
            add(folder.path(), &one()).unwrap();
            assert_eq!((fs::read_to_string(&path).unwrap().as_str(), read(folder.path())), (newer, None));
        }
        fs::write(&path, "[visits]\n2030-01-02 = 10").unwrap();
        assert_eq!(read(folder.path()).unwrap()["2030-01-02"], 12);
        add(folder.path(), &one()).unwrap();
        assert!(fs::read_to_string(&path).unwrap().ends_with("2030-01-02 = 13\n"));
        assert_eq!(read(folder.path()).unwrap()["2030-01-02"], 13);
    }

    #[test]
    fn copies_that_share_a_folder_lose_nothing() {
        let folder = tempfile::tempdir().unwrap();
        thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| (0..10).for_each(|_| add(folder.path(), &one()).unwrap()));
            }
        });
        assert_eq!(read(folder.path()).unwrap()["2030-01-02"], 40);
    }

    #[test]
    fn a_file_is_overwritten_in_its_place_by_a_longer_or_a_shorter_text() {
        let file = tempfile::NamedTempFile::new().unwrap();
        for text in ["a = 9\n", "a = 10\nb = 1\n", "a = 11\n"] {
            overwrite(file.path(), text).unwrap();
            assert_eq!(fs::read_to_string(&file).unwrap(), text);
        }
    }
}
