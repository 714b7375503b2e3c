//! Keeps runs that work on one film's frames out of each other's way.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::path::{Path, PathBuf};

use crate::files::folder_of;

/// Shares can all hold this at once. A run that makes the whole film holds it alone, since it may remove frames.
///
/// The system releases the lock of a run that is killed. On a file system with no locks, nobody waits.
pub(super) struct FrameLock {
    file: Option<File>,
    path: PathBuf,
    is_shared: bool,
}

impl FrameLock {
    /// Locks the file at `path`, and waits for as long as that takes.
    pub fn wait_for(path: PathBuf, is_shared: bool) -> Self {
        loop {
            let file = open_and_lock(&path, is_shared);
            // The run that was waited for may have removed the file, and a lock on that would keep nobody out.
            if file.is_none() || path.exists() {
                return Self { file, path, is_shared };
            }
        }
    }
}

impl Drop for FrameLock {
    fn drop(&mut self) {
        // A lock file is empty, so any other of that name is the user's.
        let is_empty = self.path.metadata().is_ok_and(|about| about.len() == 0);
        if is_empty && (!self.is_shared || self.file.is_none()) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

fn open_and_lock(path: &Path, is_shared: bool) -> Option<File> {
    fs::create_dir_all(folder_of(path)).ok()?;
    let file = OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path).ok()?;
    match if is_shared { file.try_lock_shared() } else { file.try_lock() } {
        Ok(()) => {}
        Err(TryLockError::Error(_)) => return None,
        Err(TryLockError::WouldBlock) => {
            tracing::info!(
                "waiting for another run that works on the frames in {}",
                folder_of(path).display()
            );
            if is_shared { file.lock_shared() } else { file.lock() }.ok()?;
        }
    }
    Some(file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_work_together_and_the_whole_film_waits_for_them_and_leaves_no_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("frames/film.lock");
        let shares = [true; 2].map(|is_shared| FrameLock::wait_for(path.clone(), is_shared));
        assert!(matches!(File::open(&path).unwrap().try_lock(), Err(TryLockError::WouldBlock)));
        let whole = std::thread::scope(|scope| {
            let whole = scope.spawn(|| FrameLock::wait_for(path.clone(), false));
            drop(shares);
            whole.join().unwrap()
        });
        assert!(matches!(File::open(&path).unwrap().try_lock_shared(), Err(TryLockError::WouldBlock)));
        drop(whole);
        assert!(!path.exists());
    }
}
