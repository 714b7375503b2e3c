//! A neutron star's slowed turning, and the pulses that it sends the visitor's way.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use crate::settings::Settings;
use crate::spacetime::{LightCurve, NeutronStar, Pose, Spots};

/// The points of the curve in one turn.
const PHASES: u32 = 64;
/// Enough for a curve that looks smooth.
const FINENESS: f64 = 8.0;
/// A smaller spot's curve has the same shape, and takes longer to work out.
const LEAST_SPOT_DEG: f64 = 5.0;
/// The curve is that of photons with this many times the spots' kT, which is near their commonest energy.
const ENERGY_PER_KT: f64 = 2.0;
/// Below this height, in radii of the star, it turns slower. A surface that filled the view and rushed past would make
/// a visitor feel sick.
const SLOWED_BELOW: f64 = 1.8;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Pulses {
    /// The turns that the star has made since the scene began.
    pub turns: f64,
    /// The phase at which the visitor sees it, in turns.
    pub phase: f64,
    /// One turn's flux as a share of its peak, from far away in the visitor's direction. It is empty with no star.
    curve: Vec<f32>,
    /// What `curve` is of, with the inclination in whole degrees.
    #[serde(skip)]
    source: Option<(NeutronStar, Spots, f64)>,
}

impl Pulses {
    /// Moves on by `dt` seconds.
    pub(super) fn step(&mut self, dt: f64, settings: &Settings, pose: &Pose) {
        let (Some(star), shown) = (settings.star(), &settings.neutron_star) else {
            return *self = Self::default();
        };
        if star.angular_velocity > 0.0 {
            let height = pose.station.radius / star.radius - 1.0;
            self.turns += dt / shown.seconds_per_turn * (height / SLOWED_BELOW).clamp(0.0, 1.0);
        }
        self.phase = self.turns + shown.phase - pose.azimuth / TAU;
        let spots =
            Spots { radius: shown.spot_radius_deg.max(LEAST_SPOT_DEG).to_radians(), ..shown.hot_spots() };
        let degrees = pose.station.inclination.to_degrees().round();
        if self.source.replace((star, spots, degrees)) != self.source {
            let curve = LightCurve::new(star, spots, degrees.to_radians(), FINENESS);
            let flux = |index| curve.flux(f64::from(index) / f64::from(PHASES), ENERGY_PER_KT * spots.kev);
            let fluxes = Vec::from_iter((0..PHASES).map(flux));
            let peak = fluxes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            self.curve = fluxes.iter().map(|flux| (flux / peak) as f32).collect();
        }
    }

    /// The flux at any phase, as a share of its peak. It is 0 with no star.
    pub fn flux_at(&self, phase: f64) -> f64 {
        let place = phase.rem_euclid(1.0) * f64::from(PHASES);
        let at = |index: usize| self.curve.get(index % PHASES as usize).copied().map_or(0.0, f64::from);
        at(place as usize) * (1.0 - place.fract()) + at(place as usize + 1) * place.fract()
    }

    /// From 0 between pulses to about 1 at their peak. A star that hardly pulses stays near 0.
    pub fn strength(&self) -> f64 {
        let least = f64::from(self.curve.iter().copied().reduce(f32::min).unwrap_or_default());
        (self.flux_at(self.phase) - least).max(0.0) / (1.02 - least)
    }
}
