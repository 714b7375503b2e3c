//! A star, the unit of its right ascension, and a list of stars.

use std::io::{self, Write};

use anyhow::{bail, ensure};
use glam::DVec3;

use super::tally::Tally;
use crate::sky::frames;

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

/// The unit of a right ascension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RaUnit {
    /// 24 to the circle.
    Hours,
    /// 360 to the circle.
    Degrees,
}

impl RaUnit {
    pub(super) fn degrees(self) -> f64 {
        match self {
            Self::Hours => 15.0,
            Self::Degrees => 1.0,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Hours => "hours",
            Self::Degrees => "degrees",
        }
    }
}

/// A list of stars, with an account of how it was read. The default one is empty.
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    /// In the order of the file.
    pub stars: Vec<Star>,
    pub(super) tally: Tally,
    /// What the tally's numbers count: `line`, or `row` in forms that are not lines of text.
    pub(super) place: &'static str,
    /// Sentences on how the columns were understood.
    pub(super) readings: Vec<String>,
}

impl Catalog {
    /// Refuses a catalogue that lost most of its rows, since its sky would be wrong with nobody the wiser.
    pub(super) fn checked(self) -> anyhow::Result<Self> {
        let read = self.stars.len() as u64;
        if let Some((failed, cause)) = self.tally.failures(self.place).filter(|&(failed, _)| failed > read) {
            let understood = String::from_iter(self.readings.iter().map(|reading| format!("\n{reading}")));
            bail!("{failed} of its {} rows are skipped, {cause}{understood}", failed + read);
        }
        ensure!(read > 0, "no row under its header gives a star: {}", self.report());
        Ok(self)
    }

    /// Rows read, rows skipped by reason, and how the columns were understood, on a few lines.
    pub fn report(&self) -> String {
        let counts = format!("{} rows read, {} skipped", self.stars.len(), self.tally.skipped());
        let lines =
            [counts].into_iter().chain(self.tally.lines(self.place)).chain(self.readings.iter().cloned());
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
