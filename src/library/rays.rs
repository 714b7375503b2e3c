//! Tracing rays back from an observer's eye.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use anyhow::{Context, Result, ensure};
use glam::DVec3;

use crate::flight::Flight;
use crate::render::Scene;
use crate::settings::{Key, Motion, Settings, Source};
use crate::spacetime::{Pose, RayEnd, Sight};

/// A hole, and an observer near it at azimuth 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewpoint {
    /// The hole's spin a/M, from 0 to 0.999.
    pub spin: f64,
    /// The observer's radius, up to 1000. Only [`Motion::Fall`] can be inside the horizon.
    pub radius: f64,
    /// The observer's angle from the spin axis, from 0 to 180.
    pub inclination_deg: f64,
    /// How the observer moves, which decides aberration and Doppler shift.
    pub motion: Motion,
}

/// Where the light from one direction comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TracedRay {
    /// Its source on the sky, if the disc were not there. None for a direction inside the hole's shadow.
    pub sky: Option<SkySource>,
    /// The first place where the ray meets the disc, going back from the eye.
    pub disc: Option<DiscCrossing>,
}

/// A source of light at infinity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SkySource {
    /// The unit vector toward it. The hole spins about +z, and the observer is on the +x side.
    pub direction: [f64; 3],
    /// The frequency seen over the frequency at infinity.
    pub shift: f64,
}

/// A point of the thin disc in the equator, whose gas follows circular orbits.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DiscCrossing {
    /// Its radius.
    pub radius: f64,
    /// Its azimuth in radians, from 0 to 2π.
    pub azimuth: f64,
    /// The coordinate time since the light left it. None inside the horizon, which that time does not cover.
    pub delay: Option<f64>,
    /// The frequency seen over the frequency in the gas.
    pub shift: f64,
    /// The affine distance to it, scaled to be ordinary distance near the observer.
    pub distance: f64,
}

/// Follows the light from each of `gazes` back along its geodesic, in double precision and on every core.
///
/// A gaze is a direction of any length in the observer's own rest frame, as its components along r, θ and φ.
/// So `[-1, 0, 0]` faces the hole, `[0, -1, 0]` is up, and `[0, 0, 1]` is to the right, the way that the hole
/// spins. The disc reaches from the innermost stable orbit to r = 20.
///
/// The gas that comes toward the observer is blueshifted, and the gas that leaves is redshifted:
///
/// ```
/// use kerrscope::{Motion, Viewpoint, trace_rays};
///
/// let viewpoint = Viewpoint { spin: 0.9, radius: 50.0, inclination_deg: 80.0, motion: Motion::Hover };
/// let rays = trace_rays(&viewpoint, &[[-1.0, 0.0, -0.2], [-1.0, 0.0, 0.2]])?;
/// let [left, right] = [0, 1].map(|ray| rays[ray].disc.expect("both meet the disc").shift);
/// assert!(left > 1.0 && right < 1.0);
///
/// // Nothing can hover inside the horizon.
/// assert!(trace_rays(&Viewpoint { radius: 1.0, ..viewpoint }, &[]).is_err());
/// # anyhow::Ok(())
/// ```
///
/// # Errors
/// If a number is out of range, the observer cannot move so at that radius, or a gaze is no direction.
pub fn trace_rays(viewpoint: &Viewpoint, gazes: &[[f64; 3]]) -> Result<Vec<TracedRay>> {
    let settings = viewpoint.in_settings(&Settings::default())?;
    let unit =
        |(index, &gaze): (usize, &[f64; 3])| unit_gaze(gaze.into()).with_context(|| format!("gaze {index}"));
    let gazes: Vec<DVec3> = gazes.iter().enumerate().map(unit).collect::<Result<_>>()?;
    let scene = Scene::still(&settings, Flight::new(&settings).pose());
    let sights = scene.pose.sights(scene.disc_rims(), &gazes);
    Ok(sights.into_iter().map(|sight| TracedRay::new(&scene.pose, sight)).collect())
}

pub(crate) fn unit_gaze(gaze: DVec3) -> Result<DVec3> {
    gaze.try_normalize().context("the look has no length; give a direction")
}

pub(crate) fn in_range(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<f64> {
    ensure!(range.contains(&value), "{name} is {value}; give {} to {}", range.start(), range.end());
    Ok(value)
}

impl Viewpoint {
    /// `base` with this hole and this camera, and no stars.
    pub(crate) fn in_settings(&self, base: &Settings) -> Result<Settings> {
        let checked =
            |name: &str, value: f64, key: &str| in_range(name, value, Key::named(key).range_in(base));
        let mut settings = base.clone();
        settings.hole.spin = checked("spin", self.spin, "hole.spin")?;
        settings.camera.radius = checked("radius", self.radius, "camera.radius")?;
        settings.camera.inclination_deg =
            checked("inclination_deg", self.inclination_deg, "camera.inclination_deg")?;
        (settings.camera.motion, settings.camera.azimuth_deg) = (self.motion, 0.0);
        (settings.flight.orbit_speed, settings.stars.catalog) = (1.0, Source::None);
        settings.telescope.enabled = false;
        settings.check().map(|()| settings)
    }
}

impl TracedRay {
    /// Converts from the tracer's ingoing azimuth and time to Boyer and Lindquist's.
    pub(crate) fn new(pose: &Pose, sight: Sight) -> Self {
        let (kerr, r) = (pose.station.kerr(), pose.station.radius);
        let on_sky = sight.source.filter(|_| matches!(sight.end, RayEnd::Sky(_)));
        Self {
            sky: on_sky.map(|(direction, shift)| SkySource { direction: direction.into(), shift }),
            disc: sight.disc.map(|hit| DiscCrossing {
                radius: hit.radius,
                azimuth: (hit.azimuth - kerr.azimuth_lead(hit.radius)).rem_euclid(TAU),
                delay: (r > kerr.outer_horizon())
                    .then(|| hit.delay - kerr.time_lead(r) + kerr.time_lead(hit.radius)),
                shift: hit.shift,
                distance: hit.distance,
            }),
        }
    }
}
