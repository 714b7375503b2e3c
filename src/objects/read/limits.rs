//! The limits on a model's files, each checked before memory is taken.

use std::path::Path;

use anyhow::{Context, Result, ensure};

/// The largest mesh, buffer or texture file.
const MOST_FILE_BYTES: u64 = 128 << 20;
/// The most data that one model may read from other files, or unpack.
const MOST_UNPACKED_BYTES: usize = 512 << 20;

/// Reads a whole file, unless it is absent, is no plain file, or is too large.
pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    let name = path.display();
    let metadata =
        path.metadata().with_context(|| format!("cannot read {name}; check its name and folder"))?;
    ensure!(metadata.is_file(), "{name} is not a file; name one");
    ensure!(
        metadata.len() <= MOST_FILE_BYTES,
        "{name} has {} MiB, and the limit is {}; export it with less detail",
        metadata.len().div_ceil(1 << 20),
        MOST_FILE_BYTES >> 20
    );
    std::fs::read(path).with_context(|| format!("cannot read {name}"))
}

/// Counts the bytes that a model has read from other files or unpacked.
#[derive(Default)]
pub struct Allowance {
    spent: usize,
}

impl Allowance {
    pub fn left(&self) -> usize {
        MOST_UNPACKED_BYTES - self.spent
    }

    /// As [`read_file`], if the file fits in what is left.
    pub fn read_file(&mut self, path: &Path) -> Result<Vec<u8>> {
        self.spend(path.metadata().map_or(0, |about| about.len().min(MOST_FILE_BYTES)) as usize)?;
        read_file(path)
    }

    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        ensure!(
            bytes <= self.left(),
            "its data come to more than the limit of {} MiB; export it with less detail",
            MOST_UNPACKED_BYTES >> 20
        );
        self.spent += bytes;
        Ok(())
    }
}
