//! Short names for contents, by which a file is known again after it has been moved or copied.

use std::fs::File;
use std::hash::Hasher;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result};
use twox_hash::XxHash64;

/// The XXH64 of `bytes`, in hexadecimal.
pub fn digest(bytes: &[u8]) -> String {
    format!("{:016x}", XxHash64::oneshot(0, bytes))
}

/// The [`digest`] of a file of any size.
pub fn digest_of_file(path: &Path) -> Result<String> {
    let read = || -> io::Result<String> {
        let (mut file, mut chunk, mut hasher) = (File::open(path)?, vec![0; 1 << 16], XxHash64::with_seed(0));
        while let length @ 1.. = file.read(&mut chunk)? {
            hasher.write(&chunk[..length]);
        }
        Ok(format!("{:016x}", hasher.finish()))
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}
