//! A film's frames on disk, and the names of the files beside them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::frame_lock::FrameLock;
use crate::files::{check_writable, folder_of, remove_unfinished};

/// No film is long enough to need more digits. A longer number in a name is something else, such as a date.
const MOST_DIGITS: usize = 7;

/// The names of a film's frames.
#[derive(Clone)]
pub struct FrameFiles {
    folder: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl FrameFiles {
    /// Numbers go in place of the `#`s in `path`, or else at the end of its stem.
    pub fn new(path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let (before, digits, after) = match name.split_once('#') {
            Some((before, rest)) => {
                let after = rest.trim_start_matches('#');
                (before.to_owned(), 1 + rest.len() - after.len(), after)
            }
            None => {
                let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
                (format!("{stem}-"), 5, extension)
            }
        };
        Self { folder: folder_of(path).to_owned(), before, digits, after: after.to_owned() }
    }

    pub fn frame(&self, number: u32) -> PathBuf {
        self.folder.join(format!("{}{number:0digits$}{}", self.before, self.after, digits = self.digits))
    }

    pub fn pattern(&self) -> PathBuf {
        self.folder.join(format!("{}{}{}", self.before, "#".repeat(self.digits), self.after))
    }

    /// The same without its folder, as ffmpeg takes it.
    pub fn printf_pattern(&self) -> String {
        format!("{}%0{}d{}", self.before, self.digits, self.after)
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The path of a file that goes with the frames, such as their `sound.wav`.
    pub fn beside(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{}{name}", self.before))
    }

    pub fn digits(&self) -> usize {
        self.digits
    }

    /// The recipe's usual path, and the one that it takes where another recipe has that.
    pub fn recipes(&self) -> [PathBuf; 2] {
        ["film".to_owned(), format!("film-{}-digits", self.digits)]
            .map(|name| self.beside(&format!("{name}{}.toml", self.after)))
    }

    /// The names that differ from these only in their least number of digits.
    pub fn with_other_digits(&self) -> impl Iterator<Item = Self> {
        (1..=MOST_DIGITS)
            .filter(|&digits| digits != self.digits)
            .map(|digits| Self { digits, ..self.clone() })
    }

    pub fn lock_file(&self) -> PathBuf {
        self.beside("film.lock")
    }

    /// Makes the frames' folder, and fails now if it cannot be written.
    pub fn make_folder(&self) -> Result<()> {
        fs::create_dir_all(&self.folder)
            .with_context(|| format!("cannot make the folder {}", self.folder.display()))?;
        check_writable(&self.frame(0))
    }

    /// Waits until this run may work on the frames, as one of several shares or else alone.
    pub(super) fn lock(&self, is_share: bool) -> FrameLock {
        FrameLock::wait_for(self.lock_file(), is_share)
    }

    /// The numbers of all the files that are named as frames.
    pub fn numbered(&self) -> Result<BTreeSet<u32>> {
        // The system is asked, since only it knows whether the case of a name's letters matters.
        Ok(self
            .numbers_in_names()?
            .map(|(number, _)| number)
            .filter(|&number| self.frame(number).exists())
            .collect())
    }

    /// Whether any file is named as a frame is, with however many digits.
    pub fn has_any_numbered(&self) -> bool {
        let is_frame = |name: String| name.starts_with(&self.before) && name.ends_with(&self.after);
        self.numbers_in_names().is_ok_and(|mut names| names.any(|(_, name)| is_frame(name)))
    }

    /// The names in the folder that have a number where a frame's name has, each after that number.
    fn numbers_in_names(&self) -> Result<impl Iterator<Item = (u32, String)>> {
        let entries =
            self.folder.read_dir().with_context(|| format!("cannot list {}", self.folder.display()))?;
        Ok(entries.flatten().filter_map(|entry| {
            let name = entry.file_name().into_string().ok()?;
            let digits = name.get(self.before.len()..name.len().checked_sub(self.after.len())?)?;
            let number = digits.parse().ok().filter(|_| digits.len() <= MOST_DIGITS.max(self.digits))?;
            Some((number, name))
        }))
    }

    pub fn remove(&self, frames: impl Iterator<Item = u32>) -> Result<()> {
        frames.map(|frame| self.frame(frame)).try_for_each(|path| {
            fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))
        })
    }

    /// Removes what killed runs have left, and the recipe unless some frames still need it.
    pub fn tidy_up(&self) -> Result<()> {
        remove_unfinished(&self.folder);
        if !self.has_any_numbered() {
            self.recipes().iter().filter(|path| path.exists()).try_for_each(fs::remove_file)?;
        }
        Ok(())
    }
}
