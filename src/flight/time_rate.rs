//! How fast the wearer's time may pass for the motion to be comfortable, and where a fall ends.

use std::f64::consts::PI;

use glam::DVec4;

use super::easing::soft_limit_factor;
use crate::spacetime::{Rates, Station};

// Raising one of the four limits below follows `flight.time_scale` more closely, and is less comfortable.

/// The fastest that orbital motion turns the view, in radians a second.
const MAX_TURN_RATE: f64 = 12.0 * PI / 180.0;
/// The fastest that coordinate time passes, as a multiple of the time scale.
const MAX_TIME_DILATION: f64 = 6.0;
/// The radial speed limit has two terms. The first, which dominates far out, is this fraction of the height
/// above the horizon in a second.
const MAX_HEIGHT_FRACTION: f64 = 0.4;
/// The second is this fraction of [`fall_depth`] in a second, so the inside lasts about as long at any spin.
const MAX_DEPTH_FRACTION: f64 = 0.22;

/// A fall brakes over about the last 1 / this of its depth.
const BRAKING_STEEPNESS: f64 = 4.0;
/// A fall stops this fraction of the way from the outer horizon to the inner one: at r = 0.3 with no spin.
const FALL_END: f64 = 0.85;
/// Braking only approaches the end, so a fall counts as over when this fraction of its depth is left.
const FALL_END_TOLERANCE: f64 = 0.02;

/// The proper time that passes in a second: `time_scale`, or less where that would be too fast.
pub fn proper_time_rate(time_scale: f64, station: Station, rates: Rates) -> f64 {
    let fractions_of_limits = DVec4::new(
        time_scale * rates.azimuth / MAX_TURN_RATE,
        time_scale * rates.inclination / MAX_TURN_RATE,
        time_scale * rates.radius / max_radial_speed(station),
        rates.time / MAX_TIME_DILATION,
    );
    time_scale * soft_limit_factor(fractions_of_limits.length(), 1.0)
}

/// In M a second. It drops to nearly zero at the end of a fall, but never to zero, since it is a divisor.
fn max_radial_speed(station: Station) -> f64 {
    let braking = (BRAKING_STEEPNESS * fall_remaining(station)).tanh().max(1e-12);
    MAX_HEIGHT_FRACTION * station.height().max(0.0) + MAX_DEPTH_FRACTION * fall_depth(station) * braking
}

/// How far below the outer horizon a fall stops, in M.
fn fall_depth(station: Station) -> f64 {
    FALL_END * (station.kerr().outer_horizon() - station.kerr().inner_horizon())
}

/// What is left of a fall: 1 at the horizon, and 0 where it stops.
fn fall_remaining(station: Station) -> f64 {
    1.0 + station.height() / fall_depth(station)
}

/// Whether a fall has nearly stopped here.
pub fn is_end_of_fall(station: Station) -> bool {
    fall_remaining(station) < FALL_END_TOLERANCE
}
