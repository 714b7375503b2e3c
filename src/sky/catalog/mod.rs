//! Star catalogues: the built-in one, and users' own in whatever form they were exported or typed.

mod columns;
mod fields;
mod lines;
mod number;
mod photometry;
mod ra_unit;
mod reader;
mod table;
mod tally;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, ensure};
use glam::DVec3;

use super::frames;
pub use ra_unit::RaUnit;
use tally::Tally;

/// The most stars that a catalogue may hold.
pub const MAX_STARS: usize = 20_000_000;

/// One star, in equatorial (ICRS, J2000) coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Star {
    /// Right ascension, from 0 up to 360.
    pub ra_deg: f64,
    /// Declination, from -90 to 90.
    pub dec_deg: f64,
    /// Apparent visual (V) magnitude.
    pub mag: f32,
    /// The B-V colour index, where it is known.
    pub bv: Option<f32>,
}

impl Star {
    /// The unit vector toward the star: +z is celestial north and +x is RA 0.
    pub fn direction(&self) -> DVec3 {
        frames::direction(self.ra_deg, self.dec_deg)
    }
}

/// A list of stars, with an account of how it was read. The default one is empty.
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    /// In the order of the file.
    pub stars: Vec<Star>,
    tally: Tally,
    /// Sentences on how the columns were understood.
    readings: Vec<String>,
}

impl Catalog {
    /// The Hipparcos stars that are embedded in the program.
    pub fn builtin() -> Self {
        let bytes: &[u8] = include_bytes!("../../../catalogs/hipparcos.csv");
        reader::read(bytes, None, MAX_STARS).expect("the embedded catalogue is valid")
    }

    /// Reads a text table, gzipped or not. `ra_unit` settles the unit of decimal right ascensions
    /// where the file does not state it.
    pub fn load(path: &Path, ra_unit: Option<RaUnit>) -> anyhow::Result<Self> {
        let load = || {
            ensure!(!path.is_dir(), "it is a folder; name a file in it");
            reader::read(File::open(path)?, ra_unit, MAX_STARS)
        };
        load().with_context(|| format!("cannot read the star catalogue {}", path.display()))
    }

    /// Rows read, rows skipped by reason, and how the columns were understood, on a few lines.
    pub fn report(&self) -> String {
        let counts = format!("{} rows read, {} skipped", self.stars.len(), self.tally.skipped());
        let lines = [counts].into_iter().chain(self.tally.lines()).chain(self.readings.iter().cloned());
        lines.collect::<Vec<_>>().join("\n")
    }

    /// Writes the stars as CSV, `ra_deg,dec_deg,mag,bv`, which [`Catalog::load`] reads back.
    pub fn write_csv(&self, output: impl Write) -> io::Result<()> {
        let mut output = io::BufWriter::new(output);
        writeln!(output, "ra_deg,dec_deg,mag,bv")?;
        for star in &self.stars {
            write!(output, "{:.6},{:.6},{:.3},", star.ra_deg, star.dec_deg, star.mag)?;
            match star.bv {
                Some(bv) => writeln!(output, "{bv:.3}")?,
                None => writeln!(output)?,
            }
        }
        output.flush()
    }
}
