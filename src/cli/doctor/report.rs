//! The file that `doctor --report` writes. `docs/manual/formats.md` lists its keys.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::{Value, json};

use crate::files::{cannot_write, check_writable, text, write_atomically};

const VERSION: u32 = 1;
/// The checks whose words are kept. Those of the others can name the user's files and folders, or quote them.
const ABOUT_HARDWARE: [&str; 6] = ["display", "GPU", "runtime", "headset", "self-check", "benchmark"];

/// A report under way. It is saved after every addition, so that it shows how far a run got that then crashed.
pub struct Report {
    path: PathBuf,
    content: Value,
}

impl Report {
    /// Fails now if the file cannot be written.
    pub fn create(path: &Path) -> Result<Self> {
        check_writable(path)?;
        let content = json!({
            "version": VERSION,
            "finished": false,
            "kerrscope": env!("CARGO_PKG_VERSION"),
            "system": std::env::consts::OS,
            "architecture": std::env::consts::ARCH,
            "cores": rayon::current_num_threads(),
            "checks": {},
        });
        let report = Self { path: path.to_owned(), content };
        report.save().map(|()| report)
    }

    /// Whether the file at `path` is an earlier report, or is empty.
    pub fn is_at(path: &Path) -> bool {
        let is_report =
            |text: &str| serde_json::from_str::<Value>(text).is_ok_and(|json| json["kerrscope"].is_string());
        text::read(path).is_ok_and(|text| text.is_empty() || is_report(&text))
    }

    pub fn add_check(&mut self, subject: &str, verdict: &str, words: &str) {
        let words = ABOUT_HARDWARE.contains(&subject).then(|| without_paths(words));
        self.content["checks"][subject] = json!({ "verdict": verdict, "words": words });
        // The last save reports a failure.
        let _ = self.save();
    }

    pub fn add_section(&mut self, name: &str, details: Value) {
        self.content[name] = details;
        let _ = self.save();
    }

    /// Gives the file's path.
    pub fn finish(mut self) -> Result<PathBuf> {
        self.content["finished"] = true.into();
        self.save().map(|()| self.path)
    }

    fn save(&self) -> Result<()> {
        write_atomically(&self.path, format!("{:#}\n", self.content).as_bytes())
            .with_context(|| cannot_write(&self.path))
    }
}

/// `words` up to the first path in them, in case a driver's message names one. A path can hold spaces, so
/// nothing after its start is safe to keep.
fn without_paths(words: &str) -> String {
    let is_path = |word: &str| {
        word.contains('\\')
            || word.trim_start_matches(['"', '\'', '(', '`']).starts_with(['/', '~'])
            || word.contains(":/")
    };
    let all = Vec::from_iter(words.split(' '));
    match all.iter().position(|word| is_path(word)) {
        Some(first) => [&all[..first], &["(a path, left out)"]].concat().join(" "),
        None => words.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_part_of_a_path_is_kept() {
        for path in ["/home/ana/x.so", "\"C:\\Users\\Ana Ruiz\\x.dll\"", "C:/Users/Ana Ruiz", "(~/x)"] {
            assert_eq!(without_paths(&format!("cannot load {path} today")), "cannot load (a path, left out)");
        }
        assert_eq!(without_paths("GeForce RTX 3060/PCIe drew a frame"), "GeForce RTX 3060/PCIe drew a frame");
    }
}
