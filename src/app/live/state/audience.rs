//! The audience's camera, and the path that their diagram shows.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use crate::app::visitor::Gaze;
use crate::maths::{smoothstep, uptake};
use crate::spacetime::Pose;

/// Long enough to take out a head's tremor, and short enough to show what the wearer is talking about.
const SMOOTHING_SECONDS: f64 = 0.35;
/// The diagram's path has at most this many points, which is most of one orbit.
const PATH_POINTS: usize = 160;
/// The path gets a new point after this share of its distance from the hole.
const PATH_STRIDE: f64 = 0.035;

/// The camera goes from one eye to the other and back in this many seconds, and starts and stops over the second.
const SWING_SECONDS: f64 = 3.0;
const SWING_EASING: f64 = 0.8;

/// What the audience sees from.
#[derive(Default)]
pub struct Audience {
    /// Where the camera looks, in the cabin.
    pub gaze: Gaze,
    /// Where the mouse has turned the independent camera.
    own: Gaze,
    /// The recent path, ending at the present place.
    pub path: Vec<DVec3>,
    /// How far the camera swings between the eyes, from 0 to 1, and for how many seconds it has.
    swing: (f64, f64),
}

impl Audience {
    /// Follows the `wearer`, or with none the mouse, which has dragged the sky by these radians.
    pub fn look(&mut self, dt: f64, wearer: Option<Gaze>, dragged: DVec2) {
        if wearer.is_none() {
            [self.own, self.gaze] = [self.own, self.gaze].map(|gaze| gaze.turned(dragged.x, dragged.y));
        }
        self.gaze = self.gaze.toward(wearer.unwrap_or(self.own), uptake(dt, SMOOTHING_SECONDS));
    }

    /// Swings the camera from eye to eye, or brings it back to the middle.
    pub fn alternate_eyes(&mut self, dt: f64, is_wanted: bool) {
        let share = (self.swing.0 + if is_wanted { dt } else { -dt } / SWING_EASING).clamp(0.0, 1.0);
        self.swing = (share, if share > 0.0 { self.swing.1 + dt } else { 0.0 });
    }

    /// Where the camera is, from -1 at the left eye to 1 at the right. It rests at each.
    pub fn shown_eye(&self) -> f64 {
        let wave = (TAU * self.swing.1 / SWING_SECONDS).sin();
        smoothstep(0.0, 1.0, self.swing.0) * (2.0 * smoothstep(-0.85, 0.85, wave) - 1.0)
    }

    /// Turns the independent camera back to the hole.
    pub fn recentre(&mut self) {
        self.own = Gaze::default();
    }

    /// Extends the path to `pose`. With none, the picture is dark for a jump, and the path starts afresh.
    pub fn travel(&mut self, pose: Option<Pose>) {
        let Some(Pose { station, azimuth, .. }) = pose else { return self.path.clear() };
        let (sin, cos) = station.inclination.sin_cos();
        let here = station.radius * (DVec2::from_angle(azimuth) * sin).extend(cos);
        if matches!(self.path[..], [.., before, _] if before.distance(here) < PATH_STRIDE * station.radius) {
            self.path.pop();
        } else if self.path.len() == PATH_POINTS {
            self.path.remove(0);
        }
        self.path.push(here);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flight::Flight;
    use crate::settings::Settings;

    #[test]
    fn a_shaking_head_is_calmed_and_a_turn_is_followed() {
        let mut audience = Audience::default();
        for frame in 0..180 {
            let yaw = 0.1 * (f64::from(frame) * 0.35).cos();
            audience.look(1.0 / 90.0, Some(Gaze { yaw, pitch: 0.0 }), DVec2::ONE);
            assert!(audience.gaze.yaw.abs() < 0.02);
        }
        audience.look(3.0, Some(Gaze { yaw: 1.0, pitch: 0.0 }), DVec2::ZERO);
        assert!((audience.gaze.yaw - 1.0).abs() < 1e-3);
    }

    #[test]
    fn the_path_stays_bounded() {
        let (mut audience, pose) = (Audience::default(), Flight::new(&Settings::default()).pose());
        (0..10_000).for_each(|step| audience.travel(Some(Pose { azimuth: 0.01 * f64::from(step), ..pose })));
        assert_eq!(audience.path.len(), PATH_POINTS);
    }
}
