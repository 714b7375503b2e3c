//! The distance between the eyes, as a stick or a setting changes it.

use super::easing::{EasedValue, Limits, TimeStep, clamp_dt, clamp_stick};

/// The upper limit of `stereo.eye_distance`.
const MAX_DISTANCE: f64 = 100.0;
/// The distance moves on a scale that is logarithmic above this many M, to span its wide range, and linear
/// below, so that it can reach zero.
const LINEAR_BELOW: f64 = 0.05;
/// E-folds a second at full stick.
const STICK_RATE: f64 = 1.0;
/// The top rate and the acceleration on the way to a changed setting, in e-folds and seconds.
const RATE_TO_GOAL: f64 = 3.0;
const ACCELERATION: f64 = 5.0;
/// An eased value approaches its limits without reaching them. So they lie this far beyond the real range, to
/// which the result is clamped.
const LIMIT_MARGIN: f64 = 0.05;

/// The eye distance in M, from 0 to 100.
#[derive(Clone, Copy, Debug)]
pub struct EyeDistance {
    setting: f64,
    log_distance: EasedValue,
}

impl EyeDistance {
    /// Starts at the setting `distance`.
    pub fn new(distance: f64) -> Self {
        Self { setting: distance, log_distance: EasedValue::at(log_distance(distance)) }
    }

    /// The present distance.
    pub fn get(&self) -> f64 {
        if self.log_distance.value == log_distance(self.setting) {
            return self.setting;
        }
        (LINEAR_BELOW * self.log_distance.value.exp_m1()).clamp(0.0, MAX_DISTANCE)
    }

    /// The distance that the eyes are gliding to, or else the present one.
    pub fn goal(&self) -> f64 {
        if self.log_distance.goal.is_some() { self.setting } else { self.get() }
    }

    /// Makes `setting` the goal, if it has changed since the last call.
    pub fn follow(&mut self, setting: f64) {
        if setting != self.setting {
            self.go_to(setting);
        }
    }

    /// Makes `setting` the goal, also if it was before and the stick has since moved the eyes away.
    pub fn go_to(&mut self, setting: f64) {
        (self.setting, self.log_distance.goal) = (setting, Some(log_distance(setting)));
    }

    /// Advances by `dt` seconds. A positive `stick`, up to 1, parts the eyes, as far as the `widest` distance.
    pub fn step(&mut self, dt: f64, stick: f64, widest: f64) {
        let (eased, is_steered) = (&mut self.log_distance, clamp_stick(stick) != 0.0);
        let max = log_distance(if is_steered || eased.goal.is_none() { widest } else { MAX_DISTANCE })
            + LIMIT_MARGIN;
        // All distances beyond the widest look alike, so the stick need not come down through them.
        if stick < 0.0 {
            eased.value = eased.value.min(max);
        }
        let limits = Limits { rate: RATE_TO_GOAL, acceleration: ACCELERATION, min: -LIMIT_MARGIN, max };
        eased.step(STICK_RATE * clamp_stick(stick), limits, TimeStep::at_full_speed(clamp_dt(dt)));
    }
}

fn log_distance(distance: f64) -> f64 {
    (distance / LINEAR_BELOW).ln_1p()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hold(eyes: &mut EyeDistance, seconds: usize, stick: f64, setting: f64) -> f64 {
        for _ in 0..90 * seconds {
            let before = eyes.get();
            eyes.follow(setting);
            eyes.step(1.0 / 90.0, stick, MAX_DISTANCE);
            assert!((eyes.get() - before).abs() < 0.04 * (before + LINEAR_BELOW));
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

    #[test]
    fn the_stick_stops_at_the_widest_distance_and_leaves_a_wider_setting_at_once() {
        let after = |mut eyes: EyeDistance, steps: u32, stick| {
            (0..steps).for_each(|_| eyes.step(0.1, stick, 3.0));
            eyes.get()
        };
        assert!((3.0..3.2).contains(&after(EyeDistance::new(0.4), 100, 1.0)));
        assert_eq!(after(EyeDistance::new(30.0), 100, 0.0), 30.0);
        assert!(after(EyeDistance::new(30.0), 5, -1.0) < 2.6);
    }
}
