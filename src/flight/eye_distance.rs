//! The distance between the eyes, as a stick or a setting changes it.

use super::glide::{Glide, Limits, Tick, deflection, frame_seconds};

const MOST: f64 = 100.0;
/// Below this distance the stick adds to it, and above it the stick multiplies it.
const FINE: f64 = 0.05;
/// E-folds a second at full stick.
const RATE: f64 = 1.0;
/// Soft limits are only ever approached, so they lie this far beyond the ends that must be reached.
const OVERRUN: f64 = 0.05;

/// The eye distance in M, from 0 to 100.
#[derive(Clone, Copy, Debug)]
pub struct EyeDistance {
    distance: f64,
    setting: f64,
    level: Glide,
}

impl EyeDistance {
    /// Starts at the setting `distance`.
    pub fn new(distance: f64) -> Self {
        Self { distance, setting: distance, level: Glide::at(level(distance)) }
    }

    /// The present distance.
    pub fn get(&self) -> f64 {
        self.distance
    }

    /// Makes `setting` the goal, if it has changed since the last call.
    pub fn follow(&mut self, setting: f64) {
        if setting != self.setting {
            (self.setting, self.level.goal) = (setting, Some(level(setting)));
        }
    }

    /// Moves on by `dt` seconds. A positive `stick`, up to 1, parts the eyes.
    pub fn step(&mut self, dt: f64, stick: f64) {
        let limits = Limits { rate: 3.0, acceleration: 5.0, least: -OVERRUN, most: level(MOST) + OVERRUN };
        self.level.step(RATE * deflection(stick), limits, Tick::full(frame_seconds(dt)));
        self.distance = if self.level.value == level(self.setting) {
            self.setting
        } else {
            (FINE * self.level.value.exp_m1()).clamp(0.0, MOST)
        };
    }
}

fn level(distance: f64) -> f64 {
    (distance / FINE).ln_1p()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hold(eyes: &mut EyeDistance, seconds: usize, stick: f64, setting: f64) -> f64 {
        for _ in 0..90 * seconds {
            let before = eyes.get();
            eyes.follow(setting);
            eyes.step(1.0 / 90.0, stick);
            assert!((eyes.get() - before).abs() < 0.04 * (before + FINE));
        }
        eyes.get()
    }

    #[test]
    fn the_stick_reaches_both_ends_and_a_changed_setting_is_met_exactly() {
        let mut eyes = EyeDistance::new(0.4);
        assert_eq!(hold(&mut eyes, 1, 0.0, 0.4), 0.4);
        assert_eq!(hold(&mut eyes, 4, -1.0, 0.4), 0.0);
        assert_eq!(hold(&mut eyes, 3, 0.0, 0.4), 0.0);
        assert_eq!(hold(&mut eyes, 10, 1.0, 0.4), 100.0);
        assert_eq!(hold(&mut eyes, 10, 0.0, 3.0), 3.0);
        assert_eq!(hold(&mut eyes, 10, 0.0, 0.0), 0.0);
    }
}
