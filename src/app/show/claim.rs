//! What a built-in caption says of the scene. It is held back while a guide, the visitor's own steering or a limit
//! makes it untrue.

use super::Show;
use crate::exhibit::{EYES_TOGETHER_BELOW, Moment};
use crate::settings::{Mass, Motion, Settings};

/// The horizon is near within this many M.
const NEAR_HORIZON: f64 = 4.0;
/// A tour that parts the eyes by this many M means them to be a giant's.
const GIANTS_EYES: f64 = 0.4;
/// The radii at which an orbit has about a third of the speed of light.
const CLOSE_ORBIT: std::ops::Range<f64> = 7.0..14.0;

#[derive(Clone, Copy)]
pub(super) enum Claim {
    OfSettings(fn(&Settings) -> bool),
    OfShow(fn(&Show) -> bool),
}

impl Claim {
    /// None unless the tour's own settings set out to make the caption true. A tour may quote it for other ends.
    pub fn of(Moment { caption, settings, .. }: &Moment) -> Option<Self> {
        let (camera, eyes) = (&settings.camera, settings.stereo.eye_distance);
        let of_settings = |holds: fn(&Settings) -> bool| holds(settings).then_some(Self::OfSettings(holds));
        let of_show = |is_meant: bool, holds| is_meant.then_some(Self::OfShow(holds));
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
            "tour.orbit" => {
                of_show(camera.motion == Motion::Orbit && CLOSE_ORBIT.contains(&camera.radius), |show| {
                    show.flight.motion() != Motion::Hover
                        && CLOSE_ORBIT.contains(&show.flight.pose().station.radius)
                })
            }
            "tour.horizon" => of_show(camera.motion.falls_in(), |show| show.flight.height() < NEAR_HORIZON),
            "tour.inside" => of_show(camera.motion.falls_in(), |show| show.flight.height() <= 0.0),
            "tour.eyes_together" => of_show(eyes == 0.0, |show| show.eyes.get() < EYES_TOGETHER_BELOW),
            "tour.eyes_apart" => of_show(eyes >= GIANTS_EYES, |show| show.eyes.get() >= EYES_TOGETHER_BELOW),
            _ => None,
        }
    }

    pub fn holds_in(self, show: &Show) -> bool {
        match self {
            Self::OfSettings(holds) => holds(show.settings()),
            Self::OfShow(holds) => holds(show),
        }
    }
}
