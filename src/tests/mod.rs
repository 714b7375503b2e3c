//! Tests that span several modules, and what the unit tests share.

mod compile_for_radv;
mod damage;
mod damaged_files;
pub mod pipeline;
mod reference;
mod released;

use std::path::{Path, PathBuf};

/// A folder for one test's files.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A copy of a folder under `tests/data`.
    pub fn copy_of(name: &str) -> Self {
        let (copy, original) = (Self::new(), data(name));
        let mut paths = vec![original.clone()];
        while let Some(path) = paths.pop() {
            if path.is_dir() {
                paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            } else {
                copy.save(
                    path.strip_prefix(&original).unwrap().to_str().unwrap(),
                    std::fs::read(&path).unwrap(),
                );
            }
        }
        copy
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// `name` may start with folders.
    pub fn save(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }
}

/// A path under `tests/data`.
pub fn data(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(path)
}

/// The files that other programs wrote of one `kind`: `models`, `maps` or `stars`.
pub fn files_of_other_programs(kind: &str) -> Vec<PathBuf> {
    let mut files =
        Vec::from_iter(data("readers").join(kind).read_dir().unwrap().map(|it| it.unwrap().path()));
    files.sort();
    assert!(files.len() > 5);
    files
}
