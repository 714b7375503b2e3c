//! The pictures that a tour shows, and the logo.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};

use crate::exhibit::Tour;
use crate::settings::Settings;
use crate::ui::{Mark, Picture, PicturePlace};

/// Each may take 22 MiB of memory.
const MOST_PICTURES: usize = 64;

#[derive(Default)]
pub struct Pictures(BTreeMap<PathBuf, Arc<Picture>>);

impl Pictures {
    pub fn files(settings: &Settings, tour: &Tour) -> BTreeSet<PathBuf> {
        let logo = settings.credits.logo.path().map(Path::to_owned);
        tour.pictures().map(|timed| timed.item.file).chain(logo).collect()
    }

    /// Fails if any cannot be read.
    pub fn load(files: BTreeSet<PathBuf>) -> Result<Self> {
        let count = files.len();
        ensure!(
            count <= MOST_PICTURES,
            "the tour has {count} pictures, and {MOST_PICTURES} is the most; remove some"
        );
        let load = |path: PathBuf| Picture::load(&path).map(|picture| (path, Arc::new(picture)));
        files.into_iter().map(load).collect::<Result<_>>().map(Self)
    }

    /// For a live show, which goes on without those that cannot be read.
    pub fn load_or_warn(files: BTreeSet<PathBuf>) -> Self {
        let load = |path| {
            Self::load([path].into())
                .inspect_err(|error| tracing::warn!("{error:#}; the show goes on without it"))
        };
        if files.len() > MOST_PICTURES {
            tracing::warn!("the show goes on with only {MOST_PICTURES} of its {} pictures", files.len());
        }
        Self(files.into_iter().take(MOST_PICTURES).flat_map(load).flat_map(|one| one.0).collect())
    }

    pub fn get(&self, path: &Path) -> Option<Arc<Picture>> {
        self.0.get(path).cloned()
    }

    /// The logo with its opacity, if there is one.
    pub fn logo(&self, settings: &Settings) -> Option<(Mark, f32)> {
        let (picture, size) = (self.get(settings.credits.logo.path()?)?, settings.credits.logo_size as f32);
        Some((Mark::Picture { picture, place: PicturePlace::Corner, size, words: None }, 1.0))
    }
}
