//! Easing: a number that moves with bounded acceleration, and the curves that soften limits.

use crate::maths::uptake;

/// The seconds in which a rate takes up a change.
const RESPONSE: f64 = 0.18;
/// The rate of the last approach to a goal, per unit of distance: about the fastest that never overshoots.
const GAIN: f64 = 0.24 / RESPONSE;
/// Distances and rates below this are too small to see.
const NEGLIGIBLE: f64 = 1e-6;

/// One frame's time.
#[derive(Clone, Copy, Debug)]
pub struct Tick {
    /// Real seconds. Rates respond in these, so the controls answer however slow the pace is.
    pub dt: f64,
    /// The share of them for which anything that needs a grid moves.
    pub pace: f64,
}

impl Tick {
    pub fn full(dt: f64) -> Self {
        Self { dt, pace: 1.0 }
    }
}

/// How a [`Glide`] may move.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The top rate on the way to a goal.
    pub rate: f64,
    pub acceleration: f64,
    pub least: f64,
    pub most: f64,
}

impl Limits {
    pub const fn open(rate: f64, acceleration: f64) -> Self {
        Self { rate, acceleration, least: f64::NEG_INFINITY, most: f64::INFINITY }
    }

    /// The rate from which to stop within `distance`, with half the acceleration to spare.
    fn approach(self, distance: f64) -> f64 {
        let knee = 0.5 * self.acceleration / GAIN;
        (self.acceleration * distance.max(0.0) + knee * knee).sqrt() - knee
    }
}

/// A number that is pushed by a control or drawn to a goal.
#[derive(Clone, Copy, Debug)]
pub struct Glide {
    pub value: f64,
    pub rate: f64,
    /// Cleared on arrival, which is exact, and by any push.
    pub goal: Option<f64>,
}

impl Glide {
    pub fn at(value: f64) -> Self {
        Self { value, rate: 0.0, goal: None }
    }

    /// Moves on, easing toward the rate `push`, or toward the goal if that is zero.
    pub fn step(&mut self, push: f64, limits: Limits, tick: Tick) {
        // A value that starts out of range may stay there, but not go further.
        let (least, most) = (limits.least.min(self.value), limits.most.max(self.value));
        self.goal = self.goal.filter(|_| push == 0.0).map(|goal| goal.max(least).min(most));
        let miss = self.goal.map_or(0.0, |goal| goal - self.value);
        if push == 0.0 && miss.abs() < NEGLIGIBLE && self.rate.abs() < 10.0 * NEGLIGIBLE && tick.pace > 0.0 {
            *self = Self::at(self.goal.unwrap_or(self.value));
            return;
        }
        let wanted = push + limits.approach(miss.abs()).min(limits.rate).copysign(miss);
        let wanted = wanted.min(limits.approach(most - self.value)).max(-limits.approach(self.value - least));
        let most_change = limits.acceleration * tick.dt;
        self.rate += ((wanted - self.rate) * uptake(tick.dt, RESPONSE)).min(most_change).max(-most_change);
        self.value += self.rate * tick.dt * tick.pace;
        if !(least..=most).contains(&self.value) {
            (self.value, self.rate) = (self.value.max(least).min(most), 0.0);
        }
    }

    /// Whether what is left of the motion could be dropped unnoticed.
    pub fn is_settled(&self) -> bool {
        self.rate.abs() < 2e-3 && self.goal.is_none_or(|goal| (goal - self.value).abs() < 1e-3)
    }
}

/// The factor that keeps `size` below `limit`. It is exactly 1 up to three quarters of the limit.
pub fn restraint(size: f64, limit: f64) -> f64 {
    let (knee, room) = (0.75 * limit, 0.25 * limit);
    if size <= knee { 1.0 } else { (knee + room * ((size - knee) / room).tanh()) / size }
}

/// A control's deflection within −1 to 1. One that is no number counts as released.
pub fn deflection(stick: f64) -> f64 {
    if stick.is_nan() { 0.0 } else { stick.clamp(-1.0, 1.0) }
}

/// A frame's length, cut short after a stall so that nothing leaps.
pub fn frame_seconds(dt: f64) -> f64 {
    if dt > 0.0 { dt.min(0.1) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_glide_arrives_exactly_without_overshoot_or_jolt() {
        for dt in [1.0 / 144.0, 0.1] {
            let mut glide = Glide { goal: Some(3.0), ..Glide::at(0.0) };
            for _ in 0..(15.0 / dt) as usize {
                let before = glide.rate;
                glide.step(0.0, Limits::open(1.0, 0.7), Tick::full(dt));
                assert!(glide.value <= 3.0 && (glide.rate - before).abs() <= 0.7 * dt + 1e-12);
            }
            assert_eq!((glide.value, glide.rate, glide.goal), (3.0, 0.0, None));
        }
    }
}
