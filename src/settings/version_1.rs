//! Settings files of version 1. `kerrscope init` wrote every default into them, so in such a file a default that
//! stands beside a look was nobody's choice, and the look overrules it.

use anyhow::Result;

use super::document::{Entry, TomlDocument};
use super::keys::visit_keys;
use crate::files::digest;

/// A file with more keys than this came from `init`. It is half of those that version 1 had.
const MOST_KEYS_OF_A_SHORT_FILE: usize = 63;
/// What `init` wrote for each key that a look sets.
const WRITTEN_DEFAULTS: &str = r#"
hole = { spin = 0.8, mass = "sgr-a" }
disc = { enabled = true }
flow = { enabled = false, scale = 4, flatness = 7, rotation = 1, spectral_index = 0.5, absorption = 0.02, structure = 1, brightness = 1 }
jet = { enabled = false, speed = 0.5, length = 80, knots = 1, brightness = 1 }
hot_spots = { count = 2, radius = 5, brightness = 1 }
"#;

/// The digests of the tours that `init` copied beside such files.
const COPIED_TOURS: [&str; 3] = ["5c95a8984dc662a9", "54e920c1033cb581", "8aa1b363812a4464"];

/// Whether `text` is one of those tours, unedited. It plays as it is, since translations and cues may rely on it.
pub(super) fn is_old_copied_tour(text: &str) -> bool {
    COPIED_TOURS.contains(&digest(text.as_bytes()).as_str())
}

/// The entries of `file` that count as if they were not written. A file of version 2 has none.
pub(super) fn unchosen_entries(file: &TomlDocument) -> Result<Vec<Entry<'_>>> {
    let mut written = Vec::new();
    visit_keys(&file.root(), &mut |_, entry| {
        written.push(entry.clone());
        Ok(())
    })?;
    if file.version() > 1 || written.len() <= MOST_KEYS_OF_A_SHORT_FILE {
        return Ok(Vec::new());
    }
    let defaults: toml::Table = WRITTEN_DEFAULTS.parse()?;
    written.retain(|entry| {
        match entry.name.split_once('.').and_then(|(table, key)| defaults.get(table)?.get(key)) {
            Some(&toml::Value::Boolean(flag)) => {
                entry.value().and_then(toml_edit::Value::as_bool) == Some(flag)
            }
            Some(toml::Value::String(word)) => entry.choice(&[word]).is_ok(),
            Some(&toml::Value::Integer(whole)) => entry.number(whole as f64..=whole as f64).is_ok(),
            Some(&toml::Value::Float(number)) => entry.number(number..=number).is_ok(),
            _ => false,
        }
    });
    Ok(written)
}

/// `text`, from which `file` was parsed, with each unchosen line made a comment. So a look still chooses those keys
/// once the file has version 2.
pub(super) fn comment_out_unchosen(file: &TomlDocument, text: &str) -> Result<String> {
    let mut lines = Vec::from_iter(text.split_inclusive('\n').map(str::to_owned));
    for entry in unchosen_entries(file)? {
        // An inline table shares its line with other keys.
        let line = entry.line().and_then(|number| lines.get_mut(number - 1));
        if let Some(line) =
            line.filter(|line| !line.split('#').next().unwrap_or_default().contains(['{', ',']))
        {
            line.insert_str(0, "# ");
        }
    }
    Ok(lines.concat())
}
