//! What a built-in caption says of the scene. It is held back while a guide, the visitor's own steering or a limit
//! makes it untrue.

use crate::exhibit::{EYES_TOGETHER_BELOW, Moment};
use crate::flight::Flight;
use crate::settings::{Mass, Motion, Settings};

/// The horizon is near within this many M.
const NEAR_HORIZON: f64 = 4.0;
/// A tour that parts the eyes by this many M means them to be a giant's.
const GIANTS_EYES: f64 = 0.4;
/// The radii at which an orbit has about a third of the speed of light.
const CLOSE_ORBIT: std::ops::Range<f64> = 7.0..14.0;

#[derive(Clone, Copy)]
pub(super) enum CaptionCondition {
    Settings(fn(&Settings) -> bool),
    Flight(fn(&Flight) -> bool),
    EyeDistance(fn(f64) -> bool),
}

impl CaptionCondition {
    /// None unless the tour's own settings set out to make the caption true. A tour may quote it for other ends.
    pub fn of(Moment { caption, settings, .. }: &Moment) -> Option<Self> {
        let (camera, eyes) = (&settings.camera, settings.stereo.eye_distance);
        let of_settings = |holds: fn(&Settings) -> bool| holds(settings).then_some(Self::Settings(holds));
        let of_flight = |is_meant: bool, holds| is_meant.then_some(Self::Flight(holds));
        let of_eyes = |is_meant: bool, holds| is_meant.then_some(Self::EyeDistance(holds));
        let orbits_close = camera.motion == Motion::Orbit && CLOSE_ORBIT.contains(&camera.radius);
        match caption.as_deref()? {
            "tour.name" | "class.unit" | "class.sgr_a" => {
                of_settings(|now| now.hole.mass == Mass::SagittariusA)
            }
            "class.m87" => of_settings(|now| now.hole.mass == Mass::M87),
            "class.jet" => of_settings(|now| now.jet.enabled),
            "class.horizon" => of_settings(|now| now.spin() == 0.0),
            "tour.spin_shadow" | "class.dragged" => of_settings(|now| now.spin() > 0.0),
            "tour.no_gas" => of_settings(|now| !now.disc.enabled && !now.flow.enabled),
            "tour.disc_arch" | "tour.disc_beaming" | "class.coded_disc" => {
                of_settings(|now| now.disc.enabled)
            }
            "tour.orbit" => of_flight(orbits_close, |flight| {
                flight.motion() != Motion::Hover && CLOSE_ORBIT.contains(&flight.pose().station.radius)
            }),
            "tour.horizon" => of_flight(camera.motion.falls_in(), |flight| flight.height() < NEAR_HORIZON),
            "tour.inside" => of_flight(camera.motion.falls_in(), |flight| flight.height() <= 0.0),
            "tour.eyes_together" => of_eyes(eyes == 0.0, |now| now < EYES_TOGETHER_BELOW),
            "tour.eyes_apart" => of_eyes(eyes >= GIANTS_EYES, |now| now >= EYES_TOGETHER_BELOW),
            _ => None,
        }
    }

    pub fn holds(self, settings: &Settings, flight: &Flight, eye_distance: f64) -> bool {
        match self {
            Self::Settings(holds) => holds(settings),
            Self::Flight(holds) => holds(flight),
            Self::EyeDistance(holds) => holds(eye_distance),
        }
    }
}
