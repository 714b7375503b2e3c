//! Easing curves, angles, bisection and the sRGB curve, which every layer needs.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

/// The share of a gap that closes in `dt`, for a time constant of `seconds`.
pub fn uptake(dt: f64, seconds: f64) -> f64 {
    -(-dt / seconds).exp_m1()
}

/// Rises from 0 at `from` to 1 at `to`, with no jolt at either end.
pub fn smoothstep(from: f64, to: f64, x: f64) -> f64 {
    let share = ((x - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// The same turn, from -π to π.
pub fn shortest(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}

/// Narrows `low..high` down to where `is_above` begins to hold.
pub fn bisect(mut low: f64, mut high: f64, is_above: impl Fn(f64) -> bool) -> Range<f64> {
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        (low, high) = if is_above(middle) { (low, middle) } else { (middle, high) };
    }
    low..high
}

/// The light that an sRGB code from 0 to 1 stands for.
pub fn linear_from_srgb(code: f32) -> f32 {
    if code <= 0.04045 { code / 12.92 } else { ((code + 0.055) / 1.055).powf(2.4) }
}
