//! The choice between built-in data, no data and a user's file.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

/// Where data comes from: `builtin`, `none`, or a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Source {
    /// The data that is embedded in the program.
    Builtin,
    /// No data at all.
    None,
    /// A file or a folder.
    #[serde(untagged)]
    File(PathBuf),
}

impl Source {
    pub fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}
