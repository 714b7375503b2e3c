//! A direction with no roll, and easing toward one.

use std::f64::consts::FRAC_PI_2;

use glam::{DQuat, DVec3, EulerRot};

use crate::maths::shortest;

/// Radians to the left of straight ahead, and upward.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Gaze {
    pub yaw: f64,
    pub pitch: f64,
}

impl Gaze {
    /// Where a head with this orientation looks.
    pub fn of(orientation: DQuat) -> Self {
        let ahead = orientation * DVec3::NEG_Z;
        Self { yaw: (-ahead.x).atan2(-ahead.z), pitch: ahead.y.clamp(-1.0, 1.0).asin() }
    }

    /// The upright head that looks this way.
    pub fn orientation(self) -> DQuat {
        DQuat::from_euler(EulerRot::YXZ, self.yaw, self.pitch, 0.0)
    }

    /// Turned by these angles, but never over the top.
    pub fn turned(self, yaw: f64, pitch: f64) -> Self {
        Self { yaw: shortest(self.yaw + yaw), pitch: (self.pitch + pitch).clamp(-FRAC_PI_2, FRAC_PI_2) }
    }

    /// A `share` of the short way to `goal`.
    pub fn toward(self, goal: Self, share: f64) -> Self {
        self.turned(share * shortest(goal.yaw - self.yaw), share * (goal.pitch - self.pitch))
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn roll_is_dropped_and_the_direction_kept() {
        let head = DQuat::from_euler(EulerRot::YXZ, 2.0, -0.4, 0.9);
        let level = Gaze::of(head).orientation();
        assert!((level * DVec3::NEG_Z).abs_diff_eq(head * DVec3::NEG_Z, 1e-12));
        assert!((level * DVec3::X).y.abs() < 1e-12);
    }

    #[test]
    fn easing_takes_the_short_way_round() {
        let [from, to] = [3.0, -3.0].map(|yaw| Gaze { yaw, pitch: 0.0 });
        assert!((from.toward(to, 0.5).yaw.abs() - PI).abs() < 1e-12);
    }
}
