//! Where catalogues come from: the program itself, or a file.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, ensure};

use super::{Catalog, MAX_STARS, RaUnit, form};
use crate::files::catch_panic;

/// Nothing of the table reaches a program that is built without it.
const BUILTIN_TABLE: &[u8] =
    if Catalog::HAS_BUILTIN { include_bytes!("../../../catalogs/hipparcos.csv") } else { &[] };

impl Catalog {
    /// False in a program that was built with the feature `without-star-table`.
    pub(crate) const HAS_BUILTIN: bool = !cfg!(feature = "without-star-table");

    /// The Hipparcos stars that are embedded in the program. With the feature `without-star-table` there are none.
    pub fn builtin() -> Self {
        if !Self::HAS_BUILTIN {
            return Self::default();
        }
        form::read(BUILTIN_TABLE, None, MAX_STARS).expect("the embedded catalogue is valid")
    }

    /// Reads a table in text, JSON, VOTable or FITS, gzipped or not. `ra_unit` settles the unit of decimal right
    /// ascensions where the file does not state it.
    pub fn load(path: &Path, ra_unit: Option<RaUnit>) -> anyhow::Result<Self> {
        let load = || {
            ensure!(!path.is_dir(), "it is a folder; name a file in it");
            form::read(File::open(path)?, ra_unit, MAX_STARS)
        };
        catch_panic(load).with_context(|| format!("cannot read the star catalogue {}", path.display()))
    }
}
