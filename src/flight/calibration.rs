//! Each wearer's place in the cabin, and flying by leaning.
//!
//! Local space is OpenXR's: metres, +y up, −z forward. The cabin is upright too, with the calibrated
//! head at its origin and the hole toward −z.

use glam::{DAffine3, DQuat, DVec3, Vec2, Vec3Swizzles};

use crate::maths::smoothstep;

/// From between the eyes to the point about which the head turns and nods, in the head's own axes.
const NECK_OFFSET: DVec3 = DVec3::new(0.0, -0.09, 0.09);
/// A lean starts to count at the first distance, in metres, and is full at the second. A wider dead zone
/// ignores more fidgeting, and needs a larger lean to fly.
const DEAD_ZONE: f64 = 0.07;
const FULL_LEAN: f64 = 0.25;
/// Between these distances a lean stops counting: the wearer has walked off, or taken the headset off.
const LEAN_FADE_START: f64 = 0.5;
const LEAN_FADE_END: f64 = 0.7;
/// Vertical movement counts this many times toward those distances, so standing up ends a lean sooner.
const VERTICAL_WEIGHT: f64 = 1.5;
/// A gaze whose vertical component exceeds this, within about 11° of straight up or down, has no clear
/// heading.
const MAX_GAZE_SLOPE: f64 = 0.98;

/// One wearer's calibration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Calibration {
    /// The direction of the hole, to the left of local −z.
    yaw: f64,
    /// How far above the horizon it is. It is 0 unless the wearer cannot sit up.
    pitch: f64,
    head: DVec3,
    neck: DVec3,
}

impl Default for Calibration {
    fn default() -> Self {
        Self { yaw: 0.0, pitch: 0.0, head: DVec3::ZERO, neck: NECK_OFFSET }
    }
}

impl Calibration {
    /// Puts the hole straight ahead of this head, level, and makes this the posture of no lean.
    pub fn recentre(&mut self, head_orientation: DQuat, head_position: DVec3) {
        if !(head_orientation.is_finite() && head_position.is_finite()) {
            return;
        }
        let gaze = head_orientation * DVec3::NEG_Z;
        // When looking straight down, the top of the head points ahead. When looking up, it points behind.
        let ahead = if gaze.y.abs() < MAX_GAZE_SLOPE { gaze } else { head_orientation * DVec3::Y * -gaze.y };
        let neck = head_position + head_orientation * NECK_OFFSET;
        *self = Self { yaw: (-ahead.x).atan2(-ahead.z), pitch: 0.0, head: head_position, neck };
    }

    /// Raises the hole by this many radians, until the next recentring.
    pub fn recline(&mut self, pitch: f64) {
        self.pitch = pitch;
    }

    pub fn pitch(&self) -> f64 {
        self.pitch
    }

    /// Turns the wearer to the left, as `camera.yaw_deg` does.
    pub fn snap_turn(&mut self, degrees: f64) {
        self.yaw -= degrees.to_radians();
    }

    /// Takes places and directions from local space to the cabin.
    pub fn cabin_from_local(&self) -> DAffine3 {
        DAffine3::from_rotation_x(-self.pitch)
            * DAffine3::from_rotation_y(-self.yaw)
            * DAffine3::from_translation(-self.head)
    }

    /// How far the wearer leans to the right (x) and toward the hole (y), each from −1 to 1.
    pub fn lean(&self, head_orientation: DQuat, head_position: DVec3) -> Vec2 {
        let neck = head_position + head_orientation * NECK_OFFSET;
        let shift = self.cabin_from_local().transform_vector3(neck - self.neck);
        if !shift.is_finite() {
            return Vec2::ZERO;
        }
        let weight = smoothstep(
            LEAN_FADE_END,
            LEAN_FADE_START,
            shift.xz().length().max(VERTICAL_WEIGHT * shift.y.abs()),
        );
        // Each axis has its own dead zone, so that a lean a little askew does one thing only.
        let axis = |metres: f64| weight * smoothstep(DEAD_ZONE, FULL_LEAN, metres.abs()).copysign(metres);
        Vec2::new(axis(shift.x) as f32, axis(-shift.z) as f32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SEAT: DVec3 = DVec3::new(0.4, 1.2, -2.0);

    fn head(yaw: f64, pitch: f64, roll: f64) -> DQuat {
        DQuat::from_rotation_y(yaw) * DQuat::from_rotation_x(pitch) * DQuat::from_rotation_z(roll)
    }

    fn seated(orientation: DQuat) -> Calibration {
        let mut calibration = Calibration::default();
        calibration.recentre(orientation, SEAT);
        calibration
    }

    #[test]
    fn recentring_takes_yaw_and_position_only() {
        for orientation in [head(1.0, 0.5, -0.3), head(1.0, -1.57, 0.0), head(1.0, 1.57, 0.0)] {
            let cabin = seated(orientation).cabin_from_local();
            let ahead = SEAT + head(1.0, 0.0, 0.0) * DVec3::NEG_Z;
            assert!(cabin.transform_point3(ahead).abs_diff_eq(DVec3::NEG_Z, 1e-12));
            assert!(cabin.transform_point3(SEAT + DVec3::Y).abs_diff_eq(DVec3::Y, 1e-12));
        }
    }

    #[test]
    fn a_snap_turn_to_the_left_leaves_the_hole_on_the_right() {
        let mut calibration = seated(DQuat::IDENTITY);
        calibration.snap_turn(90.0);
        assert!(
            calibration.cabin_from_local().transform_point3(SEAT + DVec3::X).abs_diff_eq(DVec3::NEG_Z, 1e-12)
        );
    }

    #[test]
    fn only_a_real_lean_counts() {
        let facing = head(2.0, 0.0, 0.0);
        let calibration = seated(facing);
        let lean = |x, y, z| calibration.lean(facing, SEAT + facing * DVec3::new(x, y, z));
        assert!(lean(0.03, -0.05, -0.25).abs_diff_eq(Vec2::Y, 1e-6));
        assert!(lean(0.16, 0.0, 0.3).abs_diff_eq(Vec2::new(0.5, -1.0), 1e-6));
        for idle in
            [lean(0.06, 0.0, -0.06), lean(0.0, 0.0, -1.0), lean(0.0, -0.6, -0.3), lean(f64::NAN, 0.0, 0.0)]
        {
            assert_eq!(idle, Vec2::ZERO);
        }
        // Turning the head is no lean, even if the real neck is a little away from `NECK_OFFSET`.
        let neck = DVec3::new(0.0, -0.12, 0.11);
        for turned in [head(3.5, 0.0, 0.0), head(2.0, -1.0, 0.0), head(1.0, 0.7, 0.5)] {
            assert_eq!(calibration.lean(turned, SEAT + facing * neck - turned * neck), Vec2::ZERO);
        }
    }
}
