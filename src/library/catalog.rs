//! Reading a table of stars.

use std::path::Path;

use anyhow::Result;

use crate::sky::Catalog;

/// Reads a table of stars in text, JSON, VOTable or FITS, gzipped or not, finding its columns and units by itself.
///
/// Rows that cannot be read are skipped, and [`Catalog::report`] counts them. [`Catalog::load`] also lets you
/// state the unit of right ascension, and [`Catalog::builtin`] gives the embedded Hipparcos stars.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("stars.csv");
/// std::fs::write(&path, "Name;RA;Dec;Vmag\nSirius;06 45 08.9;-16 42 58;-1.46\n")?;
/// let catalog = kerrscope::read_catalog(&path)?;
/// let sirius = catalog.stars[0];
/// assert!((sirius.ra_deg - 101.287).abs() < 0.001 && sirius.mag == -1.46);
/// # anyhow::Ok(())
/// ```
///
/// # Errors
/// If the file cannot be read, has no columns of position and brightness, or loses most of its rows.
pub fn read_catalog(path: impl AsRef<Path>) -> Result<Catalog> {
    Catalog::load(path.as_ref(), None)
}
