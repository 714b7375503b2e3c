//! What a gaze meets in any world: the exact answer, which the shaders' lenses are held against.

use glam::{DMat3, DVec3};
use rayon::prelude::*;

use super::{DiscHit, Observer, Path, RayEnd, Reach, Shadow, Spacetime};

/// Light close to a fast hole crosses the plane many times inside the disc's rim.
const ALL_CROSSINGS: usize = 48;
/// The rays that one thread takes at a time: enough to fill a tracer's vector lanes.
const BATCH: usize = 64;
const TOLERANCE: f64 = 1e-12;

/// What a gaze meets.
#[derive(Clone, Copy, Debug)]
pub struct Sight {
    pub end: RayEnd,
    /// The unit vector from the world's centre toward that end, and frequency seen over frequency there. None for a
    /// dark ray.
    pub source: Option<(DVec3, f64)>,
    /// As in [`Path`].
    pub delay: Option<f64>,
    /// The first crossing of the disc.
    pub disc: Option<DiscHit>,
}

impl Sight {
    /// Follows `gazes`, which are in the rest frame of an `observer` at this `azimuth`. It uses every core.
    pub fn trace(
        spacetime: impl Spacetime,
        (observer, azimuth): (Observer, f64),
        rims: Option<(f64, f64)>,
        gazes: &[DVec3],
    ) -> Vec<Self> {
        let reach = rims.map_or(Reach::SkyOnly, |(_, outer)| Reach::Disc(outer.ceil() as u16));
        let sight = move |((ray @ (_, end), frequency), path): ((_, f64), Path<ALL_CROSSINGS>)| {
            let direction = || DMat3::from_rotation_z(azimuth) * path.escape.direction();
            let source = (end != RayEnd::Dark).then(|| (direction(), frequency / path.source_frequency));
            // A crossing beyond the sky is only extrapolated.
            let crossings = path.crossings.iter().enumerate().filter(|(_, crossing)| crossing.u > 0.0);
            let hits = crossings.filter_map(|(order, crossing)| {
                let hit = spacetime.disc_hit(ray, order, crossing)?;
                let (shift, distance) = (hit.shift * frequency, hit.distance * frequency);
                Some(DiscHit { azimuth: azimuth + hit.azimuth, shift, distance, ..hit })
            });
            Self { end, source, delay: path.delay, disc: DiscHit::first(rims, hits) }
        };
        let batch = |gazes: &[DVec3]| {
            let looks = gazes.iter().map(|&gaze| observer.look(gaze));
            let (rays, frequencies): (Vec<_>, Vec<_>) =
                looks.map(|(look, frequency)| ((look, Shadow(spacetime).fate(look)), frequency)).unzip();
            let paths = spacetime.trace(&rays, reach, TOLERANCE);
            rays.into_iter().zip(frequencies).zip(paths).map(&sight)
        };
        gazes.par_chunks(BATCH).flat_map_iter(batch).collect()
    }
}
