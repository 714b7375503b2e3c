//! What a gaze meets, and the exact answer that the shaders' lenses are held against.

use glam::DVec3;
use rayon::prelude::*;

use super::Scene;
use crate::settings::Flow;
use crate::spacetime::{DiscHit, Observer, Pose, Ray, Shadow, SmoothFlow};

/// What a gaze meets.
#[derive(Clone, Copy, Debug, Default)]
pub struct RayResult {
    /// The unit vector toward the source, and frequency seen over frequency there. None for a dark ray.
    pub sky: Option<(DVec3, f64)>,
    /// The first crossing of the disc.
    pub disc: Option<DiscHit>,
}

impl RayResult {
    /// The exact answers for `gazes`, which are (r, θ, φ) components in the observer's rest frame.
    pub fn trace(scene: &Scene, gazes: &[DVec3]) -> Vec<Self> {
        let sights = scene.pose.sights(scene.disc_rims(), gazes);
        sights.into_iter().map(|sight| Self { sky: sight.source, disc: sight.disc }).collect()
    }
}

/// The exact light of the smooth hot flow along `gazes`, with the disc ignored. It uses every core.
pub fn trace_glow(scene: &Scene, gazes: &[DVec3]) -> Vec<f64> {
    let Pose { station, velocity, .. } = scene.pose;
    let Flow { scale, flatness, rotation, spectral_index, absorption, .. } = scene.settings.flow;
    let flow = SmoothFlow { kerr: station.kerr(), scale, flatness, rotation, spectral_index, absorption };
    let (observer, shadow) = (Observer::new(station, velocity), Shadow::new(station));
    let glow = |&gaze: &DVec3| {
        let (look, frequency) = observer.look(gaze);
        flow.glow(&Ray::new(station, look, shadow.fate(look)), frequency)
    };
    gazes.par_iter().map(glow).collect()
}
