//! How fast the wearer's time may pass for the motion to be comfortable, and where a fall ends.

use std::f64::consts::PI;

use glam::DVec4;

use super::glide::restraint;
use super::plan::gap;
use crate::spacetime::{Rates, Station};

/// The fastest that free motion turns the view, in radians a second.
const TURN_RATE: f64 = 12.0 * PI / 180.0;
/// The fastest that the world's time passes, as a multiple of the time scale.
const DILATION: f64 = 6.0;

/// The proper time that passes in a second: `time_scale`, or less where that would be too fast.
pub fn tempo(time_scale: f64, station: Station, rates: Rates) -> f64 {
    let haste = DVec4::new(
        time_scale * rates.azimuth / TURN_RATE,
        time_scale * rates.inclination / TURN_RATE,
        time_scale * rates.radius / radial_limit(station),
        rates.time / DILATION,
    );
    time_scale * restraint(haste.length(), 1.0)
}

/// The most radius to cover in a second. The inside lasts about as long at any spin, and ends at rest.
fn radial_limit(station: Station) -> f64 {
    let braking = (4.0 * fall_left(station)).tanh().max(1e-12);
    0.4 * gap(station).max(0.0) + 0.22 * depth(station) * braking
}

/// How far below the outer horizon a fall stops: short of the inner one, and at r = 0.3 with no spin.
fn depth(station: Station) -> f64 {
    0.85 * (station.kerr().outer_horizon() - station.kerr().inner_horizon())
}

/// What is left of a fall: 1 at the horizon, and 0 where it stops.
fn fall_left(station: Station) -> f64 {
    1.0 + gap(station) / depth(station)
}

/// Whether a fall has all but stopped.
pub fn is_journeys_end(station: Station) -> bool {
    fall_left(station) < 0.02
}
