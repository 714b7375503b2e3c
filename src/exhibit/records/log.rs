//! A log file that cannot fill the disk.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::disk::{WarnOnce, make_folder_for};

/// Appends to a file and, when that is full, moves it to `NAME.old.log` and starts another.
/// Writing always succeeds; what the disk refuses is dropped.
pub struct LogFile {
    pub(super) path: Option<PathBuf>,
    pub(super) limit: u64,
    pub(super) warning: WarnOnce,
}

impl Write for LogFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(path) = &self.path {
            let kept = &bytes[..bytes.len().min(self.limit as usize)];
            self.warning.on_failure(path, append(path, self.limit, kept));
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The file is opened anew each time, since a kiosk and its supervisor share it, and either may replace it.
fn append(path: &Path, limit: u64, bytes: &[u8]) -> io::Result<()> {
    make_folder_for(path)?;
    if path.metadata().is_ok_and(|file| file.len() + bytes.len() as u64 > limit) {
        fs::rename(path, path.with_extension("old.log"))?;
    }
    File::options().create(true).append(true).open(path)?.write_all(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_size_is_bounded_across_restarts_and_the_newest_lines_are_kept() {
        let folder = tempfile::tempdir().unwrap();
        for run in 0..20 {
            let mut log =
                LogFile { path: Some(folder.path().join("a.log")), limit: 100, warning: WarnOnce::new() };
            for line in 0..7 {
                log.write_all(format!("{run} {line}\n").as_bytes()).unwrap();
            }
        }
        let [old, new] =
            ["a.old.log", "a.log"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
        assert!((95..=100).contains(&old.len()) && new.len() <= 100 && new.ends_with("19 6\n"));
        assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    }
}
