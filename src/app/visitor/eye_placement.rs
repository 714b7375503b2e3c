//! From the headset's poses in metres to the eyes' places in M.

use glam::{DQuat, DVec3};

use crate::flight::Calibration;
use crate::input::HeadPose;
use crate::render::{USUAL_PUPIL_DISTANCE, cabin_from_rest};
use crate::spacetime::Station;

/// The most that a moving head shifts the view. Parallax comes from shifting one traced picture, which looks
/// wrong far from the point that it was traced at.
const MOST_SHIFT_METRES: f64 = 0.3;
/// Some runtimes give both eyes one position. Eyes closer than the least distance count as the usual one apart.
const LEAST_PUPIL_DISTANCE: f64 = 0.02;

/// How the wearer's room sits in the scene.
pub struct EyePlacement {
    /// The turn of a head that looks straight ahead.
    pub ahead: DQuat,
    pub calibration: Calibration,
    /// In M.
    pub eye_distance: f64,
    /// The camera's station, if there is a disc for the head to keep clear of.
    pub over_disc: Option<Station>,
}

impl EyePlacement {
    /// How many M of the scene a metre of the room stands for, so that these eyes are the chosen distance apart.
    pub fn scene_units_per_metre(&self, [left, right]: [HeadPose; 2]) -> f64 {
        let apart = left.position.distance(right.position);
        self.eye_distance / if apart < LEAST_PUPIL_DISTANCE { USUAL_PUPIL_DISTANCE } else { apart }
    }

    pub fn cabin_from_room(&self) -> DQuat {
        self.ahead * DQuat::from_affine3(&self.calibration.cabin_from_local())
    }

    /// A pose in the room, in the cabin's axes and still in metres.
    pub fn in_cabin(&self, pose: HeadPose) -> HeadPose {
        let position = self.ahead * self.calibration.cabin_from_local().transform_point3(pose.position);
        HeadPose { orientation: self.cabin_from_room() * pose.orientation, position }
    }

    /// Each eye's orientation in the cabin, and its offset in M from the point that the lens is traced at.
    pub fn place(&self, eyes: [HeadPose; 2]) -> [(DQuat, DVec3); 2] {
        let (turn, between) = (self.cabin_from_room(), HeadPose::between(eyes));
        let (shift, scale) = (self.in_cabin(between).position, self.scene_units_per_metre(eyes));
        let mut head = shift.normalize_or_zero() * softly_within(MOST_SHIFT_METRES, shift.length()) * scale;
        if let Some(station) = self.over_disc {
            // The head may go at most half way to the disc's plane.
            let (sin, cos) = station.inclination.sin_cos();
            let normal = cabin_from_rest() * DVec3::new(cos, -sin, 0.0);
            let rise = head.dot(normal);
            head += normal * (softly_within(0.5 * station.radius * cos.abs(), rise) - rise);
        }
        eyes.map(|eye| (turn * eye.orientation, head + turn * (eye.position - between.position) * scale))
    }
}

/// `value` while it is small, and never beyond `limit`.
fn softly_within(limit: f64, value: f64) -> f64 {
    if limit > 0.0 { limit * (value / limit).tanh() } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn offsets(eye_distance: f64, over_disc: Option<Station>, roll: f64, position: DVec3) -> [DVec3; 2] {
        let orientation = DQuat::from_rotation_z(roll);
        let eyes =
            [-0.03, 0.03].map(|x| HeadPose { orientation, position: position + orientation * DVec3::X * x });
        let placement = EyePlacement {
            ahead: DQuat::IDENTITY,
            calibration: Calibration::default(),
            eye_distance,
            over_disc,
        };
        placement.place(eyes).map(|(_, offset)| offset)
    }

    #[test]
    fn the_eyes_are_the_chosen_distance_apart_along_the_rolled_head() {
        let [left, right] = offsets(0.4, None, 0.5, DVec3::new(0.1, 0.2, 0.0));
        assert!((right - left).abs_diff_eq(DQuat::from_rotation_z(0.5) * DVec3::X * 0.4, 1e-12));
        assert_eq!(offsets(0.0, None, 0.5, DVec3::ONE), [DVec3::ZERO; 2]);
    }

    #[test]
    fn a_small_shift_gives_parallax_to_scale_and_a_walk_is_limited() {
        let head = |shift: f64| offsets(0.6, None, 0.0, DVec3::Z * shift)[0].z;
        assert!((head(0.01) - 0.1).abs() < 1e-4);
        assert!((2.99..=3.0 + 1e-9).contains(&head(5.0)));
    }

    #[test]
    fn a_crouch_never_carries_the_head_through_the_disc() {
        for degrees in [83.0f64, 90.0, 97.0] {
            let station = Station { spin: 0.9, radius: 28.0, inclination: degrees.to_radians() };
            let (sin, cos) = station.inclination.sin_cos();
            let [left, _] = offsets(5.0, Some(station), 0.0, DVec3::NEG_Y * 0.3);
            assert!(left.dot(DVec3::new(0.0, sin, cos)).abs() <= 14.0 * cos.abs() + 1e-9);
        }
    }
}
