//! A film's recipe: the file beside its frames that says what they show, and which other files are the film's own.
//! `docs/manual/formats.md` gives its keys.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::edition::DrawnCredits;
use super::frame_files::FrameFiles;
use super::ingredients::Ingredients;
use crate::files::{cannot_write, text, write_atomically, write_if_absent};

pub(super) const RECIPE_VERSION: u32 = 2;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Recipe {
    pub version: u32,
    /// The least number of digits in a frame's name.
    pub digits: usize,
    /// The most frames that the film has been asked to have. No higher number is one of them.
    pub frames: u32,
    pub flat_disc: bool,
    #[serde(flatten)]
    pub own_files: OwnFiles,
    pub credits: Option<DrawnCredits>,
    pub ingredients: Ingredients,
}

/// The digests of the sound, the subtitles, the credits and the video that a film may put others in place of.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct OwnFiles {
    /// Those that it wrote, or that `--restart` gave it.
    pub replaceable: BTreeSet<String>,
    /// Those that lay beside a recipe of version 1, and look as if that release wrote them. They may have been edited.
    pub inherited: BTreeSet<String>,
}

/// What is found in a recipe's place.
pub(super) enum Stored {
    Nothing,
    /// A checksum, which does not say what has changed, and misses some changes.
    Version1,
    Version2(Box<Recipe>),
    /// With the reason, to follow the file's name.
    Unusable(&'static str),
}

impl Stored {
    /// The recipe of these frames, and its path.
    pub fn find(files: &FrameFiles) -> (PathBuf, Self) {
        let [usual, second] = files.recipes();
        match Self::read(&usual) {
            _ if second.exists() => (second.clone(), Self::read(&second)),
            Self::Version2(recipe) if recipe.digits != files.digits() => (second, Self::Nothing),
            stored => (usual, stored),
        }
    }

    pub fn read(path: &Path) -> Self {
        if !path.exists() {
            return Self::Nothing;
        }
        let table =
            text::read(path).ok().and_then(|text| text.parse::<toml::Table>().ok()).unwrap_or_default();
        let stored = match table.get("version").and_then(toml::Value::as_integer) {
            Some(1) => table.contains_key("recipe").then_some(Self::Version1),
            Some(2) => table.try_into().ok().map(Self::Version2),
            Some(3..) => {
                Some(Self::Unusable("is from a newer release of Kerrscope, which can finish this film"))
            }
            _ => None,
        };
        stored.unwrap_or(Self::Unusable("is damaged, or is no film's recipe"))
    }
}

impl Recipe {
    pub fn save(&self, path: &Path) -> Result<()> {
        write_atomically(path, toml::to_string(self)?.as_bytes()).with_context(|| cannot_write(path))
    }

    /// Of several processes that try this at once, exactly one writes.
    pub fn save_if_absent(&self, path: &Path) -> Result<()> {
        write_if_absent(path, toml::to_string(self)?.as_bytes()).with_context(|| cannot_write(path))
    }
}
