//! The secret that every request to the guide's page and the API must carry.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use subtle::ConstantTimeEq;

use crate::settings::{Format, TomlDocument};

/// Among the exhibit's records, so that a tablet goes on working after a restart.
pub const TOKEN_FILE: &str = "remote-token.toml";

/// It has no `Debug` or `Display`, so that no message can hold it by accident.
#[derive(Clone)]
pub struct Token(String);

impl Token {
    /// The one that is `set`, or else the one kept in `records`, or else a new one.
    pub fn obtain(set: &str, records: Option<&Path>) -> Result<Self> {
        if !set.is_empty() {
            return Ok(Self(set.to_owned()));
        }
        let path = records.map(|folder| folder.join(TOKEN_FILE));
        if let Some(kept) = path.as_deref().and_then(read) {
            return Ok(Self(kept));
        }
        let token = Self(random_hex()?);
        if let Some(Err(error)) = path.as_deref().map(|path| token.keep(path)) {
            tracing::warn!("{error:#}; tablets will need a new token after each start");
        }
        Ok(token)
    }

    fn keep(&self, path: &Path) -> Result<()> {
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let text = format!(
            "# The key to the guide's page. Delete this file to get a new one.\nversion = 1\ntoken = \"{}\"\n",
            self.0
        );
        let written = fs::create_dir_all(path.parent().unwrap_or(path))
            .and_then(|()| options.write(true).create(true).truncate(true).open(path))
            .and_then(|mut file| file.write_all(text.as_bytes()));
        written.with_context(|| format!("cannot write {}", path.display()))
    }

    /// The time that this takes does not tell how much of `offered` is right.
    pub fn matches(&self, offered: &str) -> bool {
        self.0.as_bytes().ct_eq(offered.as_bytes()).into()
    }

    /// For the panel, and for nothing that is logged or stored.
    pub fn reveal(&self) -> &str {
        &self.0
    }
}

fn read(path: &Path) -> Option<String> {
    let document = TomlDocument::open(path, Format::PLAIN).ok()?;
    Some(document.root().get("token")?.as_str().filter(|token| !token.is_empty())?.to_owned())
}

/// 128 bits from the system's generator.
pub fn random_hex() -> Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes)
        .map_err(|error| anyhow!("the system gives no random numbers ({error}); set remote.token"))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_generated_token_lasts_until_its_file_goes_and_a_set_one_wins() {
        let folder = tempfile::tempdir().unwrap();
        let obtain = |set| Token::obtain(set, Some(&folder.path().join("records"))).unwrap();
        let first = obtain("");
        assert!(
            first.reveal().len() == 32
                && obtain("").matches(first.reveal())
                && obtain("mine").matches("mine")
        );
        assert!(!first.matches("") && !first.matches(&first.reveal()[..31]));
        fs::write(folder.path().join("records").join(TOKEN_FILE), "token = ''").unwrap();
        assert!(!obtain("").matches("") && !obtain("").matches(first.reveal()));
    }
}
