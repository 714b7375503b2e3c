//! `kerrscope pulse`.

use std::io::{self, BufWriter, Write};

use anyhow::{Result, ensure};
use clap::Args;
use rayon::prelude::*;

use crate::settings::Settings;
use crate::spacetime::LightCurve;

/// Rings across a spot's radius. With these, the reference curves are met to a thousandth of their peaks.
const FINENESS: f64 = 100.0;

#[derive(Args)]
pub struct Options {
    /// How many rows to write, evenly over one turn
    #[arg(long, value_name = "N", default_value_t = 64, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    phases: u32,
    /// The photons' energy as they arrive
    #[arg(long, value_name = "E", default_value_t = 1.0, allow_negative_numbers = true)]
    energy_kev: f64,
    /// The star's distance, in parsecs
    #[arg(long, value_name = "D", default_value_t = 325.0, allow_negative_numbers = true)]
    distance_pc: f64,
}

pub fn execute(&Options { phases, energy_kev, distance_pc }: &Options, settings: &Settings) -> Result<()> {
    ensure!((1e-6..=1e6).contains(&energy_kev), "--energy-kev is {energy_kev}; give 0.000001 to 1000000");
    ensure!((1e-6..=1e12).contains(&distance_pc), "--distance-pc is {distance_pc}; give 0.000001 to 1e12");
    let (shown, inclination) = (&settings.neutron_star, settings.camera.inclination_deg.to_radians());
    let curve = LightCurve::new(settings.star_in_any_world(), shown.hot_spots(), inclination, FINENESS);
    let distance = distance_pc * shown.unit().m_per_parsec();
    let row = |index: u32| {
        let phase = f64::from(index) / f64::from(phases);
        format!("{phase},{:.6e}\n", curve.flux(phase, energy_kev) / (distance * distance))
    };
    let mut out = BufWriter::new(io::stdout().lock());
    write!(out, "phase,flux\n{}", (0..phases).into_par_iter().map(row).collect::<String>())?;
    Ok(out.flush()?)
}
