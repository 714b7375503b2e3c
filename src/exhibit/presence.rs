//! Whether someone is wearing the headset. No single signal says so on every runtime.

use glam::{DQuat, DVec3};

use super::time_step::valid_dt;
use crate::maths::uptake;

/// How far from its resting pose the head must be to count as moving. Lower values would take tracking noise
/// for a visitor, and higher ones would miss a visitor who sits still.
const MIN_TURN_RADIANS: f64 = 0.015;
const MIN_SHIFT_METRES: f64 = 0.008;
/// The time constant with which the resting pose follows the head, so that slow tracking drift never adds up
/// to a movement.
const RESTING_SECONDS: f64 = 3.0;
/// How long a still headset counts as worn when it has no proximity sensor. Shorter resets the exhibit
/// sooner, and interrupts more visitors who keep still.
const STILL_SECONDS: f64 = 12.0;
/// The same when the sensor says worn. There is still a limit, because a strap or a stand can cover the
/// sensor.
const STILL_SECONDS_WITH_SENSOR: f64 = 60.0;
/// How long after a movement the head still counts as moving.
const MOVING_SECONDS: f64 = 0.5;

/// What the runtime says in one frame. The default is no headset at all.
#[derive(Clone, Copy, Debug, Default)]
pub struct Signals {
    /// From `XR_EXT_user_presence`, where the runtime has it.
    pub user_present: Option<bool>,
    /// Whether the session is focused.
    pub focused: bool,
    /// The tracked head pose in metres, before any recentring.
    pub head: Option<(DQuat, DVec3)>,
}

/// Combines the proximity sensor, session focus and a stillness timer.
#[derive(Clone, Debug)]
pub struct Presence {
    resting: Option<(DQuat, DVec3)>,
    still_for: f64,
    sensor_says_worn: bool,
}

impl Default for Presence {
    fn default() -> Self {
        Self::new()
    }
}

impl Presence {
    /// Starts with nobody there.
    pub fn new() -> Self {
        Self { resting: None, still_for: f64::INFINITY, sensor_says_worn: false }
    }

    /// Advances by `dt` seconds, and says whether the headset is worn.
    pub fn step(&mut self, dt: f64, signals: Signals) -> bool {
        let dt = valid_dt(dt);
        let sensor_says_worn = signals.user_present == Some(true);
        let moved = self.detect_movement(dt, signals.head);
        let just_put_on = sensor_says_worn && !self.sensor_says_worn;
        self.still_for = if moved || just_put_on { 0.0 } else { self.still_for + dt };
        self.sensor_says_worn = sensor_says_worn;
        signals.focused
            && match signals.user_present {
                Some(present) => present && self.still_for < STILL_SECONDS_WITH_SENSOR,
                None => self.still_for < STILL_SECONDS,
            }
    }

    /// Whether the head has just moved, which the kiosk counts as activity.
    pub fn is_moving(&self) -> bool {
        self.still_for < MOVING_SECONDS
    }

    /// How long ago the head last moved.
    pub fn still_seconds(&self) -> f64 {
        self.still_for
    }

    /// Says whether `head` has left the resting pose. Losing or regaining tracking is no movement.
    fn detect_movement(&mut self, dt: f64, head: Option<(DQuat, DVec3)>) -> bool {
        let head = head
            .map(|(orientation, position)| {
                (DQuat::from_vec4(glam::DVec4::from(orientation).normalize_or_zero()), position)
            })
            .filter(|(orientation, position)| orientation.is_normalized() && position.is_finite());
        let Some(((orientation, position), (resting_orientation, resting_position))) = head.zip(self.resting)
        else {
            self.resting = head;
            return false;
        };
        let moved = orientation.angle_between(resting_orientation) > MIN_TURN_RADIANS
            || position.distance(resting_position) > MIN_SHIFT_METRES;
        let weight = if moved { 1.0 } else { uptake(dt, RESTING_SECONDS) };
        self.resting =
            Some((resting_orientation.lerp(orientation, weight), resting_position.lerp(position, weight)));
        moved
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the headset is worn after `seconds` of yawing by `yaw(time)`.
    fn worn_after(seconds: u32, user_present: Option<bool>, focused: bool, yaw: fn(f64) -> f64) -> bool {
        let mut presence = Presence::new();
        (0..seconds * 10).fold(false, |_, frame| {
            let head = Some((DQuat::from_rotation_y(yaw(f64::from(frame) * 0.1)), DVec3::Y));
            presence.step(0.1, Signals { user_present, focused, head })
        })
    }

    #[test]
    fn each_signal_can_say_no() {
        let swaying = |time: f64| 0.03 * time.sin();
        assert!(worn_after(100, None, true, swaying));
        assert!(worn_after(100, Some(true), true, swaying));
        assert!(!worn_after(100, Some(false), true, swaying));
        assert!(!worn_after(100, Some(true), false, swaying));
        assert!(worn_after(30, Some(true), true, |_| 0.0));
        assert!(!worn_after(100, Some(true), true, |_| 0.0));
    }

    #[test]
    fn drift_and_broken_poses_are_not_a_visitor() {
        assert!((1..40).all(|seconds| !worn_after(seconds, None, true, |time| 0.002 * time)));
        let mut presence = Presence::new();
        for orientation in
            [DQuat::IDENTITY, DQuat::from_array([0.0; 4]), DQuat::from_rotation_x(1.0), DQuat::NAN]
        {
            let head = Some((orientation, DVec3::ZERO));
            assert!(!presence.step(0.1, Signals { user_present: None, focused: true, head }));
        }
    }
}
