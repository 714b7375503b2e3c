//! The stars of the imagined sky at a wormhole's other end. `scripts/paint-far-sky` makes its map.

use std::f64::consts::TAU;

use fastrand::Rng;
use glam::DVec3;

use super::{Star, frames};

const FIELD_STARS: usize = 36_000;
const FAINTEST: f64 = 9.5;
/// The count of stars grows by this power of ten with each magnitude. In Earth's sky it is about 0.48, so here more
/// of them are bright.
const STEEPNESS: f64 = 0.42;

struct Cluster {
    /// Right ascension and declination, in degrees.
    place: (f64, f64),
    /// Half of its stars lie within this many degrees.
    radius_deg: f64,
    count: usize,
    faintest: f64,
    /// B-V.
    colour: f64,
}

/// Two old, golden ones beside the galaxy, and two young, blue ones in the nebula.
const CLUSTERS: [Cluster; 4] = [
    Cluster { place: (58.0, 34.0), radius_deg: 1.8, count: 4000, faintest: 9.5, colour: 0.95 },
    Cluster { place: (292.0, -38.0), radius_deg: 1.0, count: 1500, faintest: 9.5, colour: 1.1 },
    Cluster { place: (150.0, -12.0), radius_deg: 4.0, count: 400, faintest: 7.0, colour: -0.15 },
    Cluster { place: (228.0, 20.0), radius_deg: 3.0, count: 300, faintest: 7.0, colour: -0.1 },
];

/// They are the same in every run.
pub fn stars() -> Vec<Star> {
    let mut random = Rng::with_seed(1);
    let mut stars = Vec::from_iter((0..FIELD_STARS).map(|_| {
        let (toward, colour) = (anywhere(&mut random), 1.7 * random.f64().powf(1.4) - 0.2);
        star(&mut random, toward, FAINTEST, colour)
    }));
    for Cluster { place: (ra, dec), radius_deg, count, faintest, colour } in CLUSTERS {
        stars.extend((0..count).map(|_| {
            // Plummer's profile, as it is seen on the sky, less its farthest stars.
            let (centre, within) = (frames::direction(ra, dec), 0.98 * random.f64());
            let offset = radius_deg.to_radians() * (within / (1.0 - within)).sqrt();
            let toward = centre + anywhere(&mut random).reject_from(centre).normalize() * offset;
            let colour = colour + 0.5 * (random.f64() - 0.5);
            star(&mut random, toward.normalize(), faintest, colour)
        }));
    }
    stars
}

fn anywhere(random: &mut Rng) -> DVec3 {
    let (z, (sin, cos)) = (2.0 * random.f64() - 1.0, (TAU * random.f64()).sin_cos());
    (DVec3::new(cos, sin, 0.0) * (1.0 - z * z).sqrt()).with_z(z)
}

fn star(random: &mut Rng, toward: DVec3, faintest: f64, colour: f64) -> Star {
    let (ra_deg, dec_deg) = frames::angles_deg(toward);
    let mag = (faintest + (1.0 - random.f64()).log10() / STEEPNESS).max(-1.5);
    Star { ra_deg, dec_deg, mag: mag as f32, bv: Some(colour as f32) }
}
