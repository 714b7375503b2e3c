//! Writing a file whole or not at all, and finding out beforehand whether that will work.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use tempfile::NamedTempFile;

const REPLACE_RETRIES: u32 = 10;
const REPLACE_PAUSE: Duration = Duration::from_millis(25);

/// Replaces a file so that a reader, or a power cut, finds either the old content or the new.
/// Links are followed, permissions are kept, and a read-only file, a device or a pipe is refused.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    if path.exists() && !path.is_file() {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is not an ordinary file"));
    }
    let permissions = fs::metadata(&path).map(|metadata| metadata.permissions()).ok();
    if permissions.as_ref().is_some_and(Permissions::readonly) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let folder = path.parent().unwrap_or(&path);
    fs::create_dir_all(folder)?;
    let mut file = temporary_file(folder, bytes, permissions)?;
    // Windows refuses to replace a file while another program, such as a virus scanner, is reading it.
    let retries = if cfg!(windows) { REPLACE_RETRIES } else { 0 };
    for _ in 0..retries {
        let Err(refusal) = file.persist(&path) else { return Ok(()) };
        file = refusal.file;
        thread::sleep(REPLACE_PAUSE);
    }
    file.persist(&path)?;
    Ok(())
}

/// Makes a whole file, unless there is one. Of several processes that try at once, exactly one does.
pub fn write_if_absent(path: &Path, bytes: &[u8]) -> io::Result<()> {
    match temporary_file(folder_of(path), bytes, None)?.persist_noclobber(path) {
        Err(refusal) if !path.exists() => Err(refusal.error),
        _ => Ok(()),
    }
}

/// A new file in `folder` whose `bytes` have reached the disk.
fn temporary_file(
    folder: &Path,
    bytes: &[u8],
    permissions: Option<Permissions>,
) -> io::Result<NamedTempFile> {
    // `make_in` gives a new file the usual permissions, where `tempfile_in` would make it private.
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    file.write_all(bytes)?;
    if let Some(permissions) = permissions {
        file.as_file().set_permissions(permissions)?;
    }
    file.as_file().sync_all()?;
    Ok(file)
}

/// Removes from `folder` the temporary files of writers that were killed. None may be at work there.
pub fn remove_unfinished(folder: &Path) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().strip_prefix(".tmp").is_some_and(|rest| rest.len() == 6) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Fails now, rather than after a long render, if nothing can be written at `path`.
pub fn check_writable(path: &Path) -> Result<()> {
    if path.exists() && !path.is_file() {
        let kind = if path.is_dir() { "a folder" } else { "a device or a pipe" };
        bail!("{} is {kind}; name a file", path.display());
    }
    tempfile::tempfile_in(folder_of(path)).map(drop).with_context(|| cannot_write(path))
}

/// The folder that holds `path`, which for a bare name is the working one.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The message for a failure to write `path`.
pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}; check that its folder exists, is writable and has room", path.display())
}

/// The first of the names for 1, 2, 3 and so on that nothing has, not even a broken link.
pub fn first_unused(name_for: impl Fn(u32) -> PathBuf) -> PathBuf {
    (1..u32::MAX).map(name_for).find(|name| name.symlink_metadata().is_err()).unwrap_or_default()
}
