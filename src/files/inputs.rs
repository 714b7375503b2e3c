//! The files that a command reads, which it must not write over by any path.

use std::fs::Metadata;
use std::path::{self, Component, Path, PathBuf};

use anyhow::{Result, bail};

#[derive(Default)]
pub struct Inputs(Vec<Input>);

struct Input {
    /// Such as "the sky map".
    role: &'static str,
    path: PathBuf,
    resolved: PathBuf,
    /// None unless it is an ordinary file.
    length: Option<u64>,
}

impl Inputs {
    pub fn add(&mut self, role: &'static str, paths: impl IntoIterator<Item = impl Into<PathBuf>>) {
        self.0.extend(paths.into_iter().map(Into::into).map(|path: PathBuf| {
            let length = path.metadata().ok().filter(Metadata::is_file).map(|about| about.len());
            Input { role, resolved: resolved(&path), length, path }
        }));
    }

    /// Fails if writing `role` at `path` would replace one of these. `option` is what gave that path.
    pub fn check_output(&self, role: &str, path: &Path, option: &str) -> Result<()> {
        let resolved = resolved(path);
        let length = match resolved.metadata() {
            Ok(about) if !about.is_file() => return Ok(()),
            about => about.ok().map(|about| about.len()),
        };
        // Hard links are told only by opening both files, which their lengths nearly always spare.
        let is_same = |input: &&Input| {
            input.resolved == resolved
                || length.is_some()
                    && input.length == length
                    && same_file::is_same_file(&input.resolved, &resolved).unwrap_or(false)
        };
        let Some(input) = self.0.iter().find(is_same) else { return Ok(()) };
        bail!(
            "{role}, {}, would replace {}, {}; give {option} another name",
            path.display(),
            input.role,
            input.path.display()
        )
    }
}

/// Where `path` leads, or will lead once its folders have been made.
fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| {
        let absolute = path::absolute(path).unwrap_or_else(|_| path.to_owned());
        absolute.components().fold(PathBuf::new(), |mut so_far, part| {
            match part {
                Component::ParentDir => _ = so_far.pop(),
                Component::Normal(name) => {
                    so_far.push(name);
                    so_far = so_far.canonicalize().unwrap_or(so_far);
                }
                _ => so_far.push(part),
            }
            so_far
        })
    })
}
