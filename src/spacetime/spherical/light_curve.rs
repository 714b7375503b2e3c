//! The light of a neutron star's hot spots, as a distant observer gets it.
//!
//! The star's picture is cut into rings. All the light of one ring left at the same time, from one circle on the star,
//! so the arc of it that lies in a spot has a closed form. Later images need nothing of their own.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::NeutronStar;
use super::quadrature::integral;

/// 2/(h³c²), in photons for each cm², second, steradian and keV³.
const PLANCK_FACTOR: f64 = 3.145_949e31;
/// The rings are closer than this even for a large spot, in radians of the angle at which their light leaves.
const WIDEST_RING: f64 = 0.3;
const TOLERANCE: f64 = 1e-7;

/// Round black bodies that shine alike in all directions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spots {
    /// 1, or 2 opposite ones.
    pub count: u32,
    /// kT in the turning surface.
    pub kev: f64,
    pub radius: f64,
    pub colatitude: f64,
}

struct Ring {
    impact: f64,
    /// Its area in the picture for each radian round it.
    area: f64,
    /// (cos, sin) of the angle swept, and of the turn that the star had yet to make as the light left.
    swept: DVec2,
    behind: DVec2,
}

pub struct LightCurve {
    star: NeutronStar,
    spots: Spots,
    /// (cos, sin) of the observer's inclination.
    observer: DVec2,
    rings: Vec<Ring>,
}

impl LightCurve {
    /// About `fineness` rings cross the radius of a spot.
    pub fn new(star: NeutronStar, spots: Spots, inclination: f64, fineness: f64) -> Self {
        let count = (2.0 * fineness * FRAC_PI_2 / spots.radius.min(WIDEST_RING)).ceil();
        let (width, outline) = (FRAC_PI_2 / count, star.outline());
        let ring = |index: u32| {
            let (sin, cos) = (width * (f64::from(index) + 0.5)).sin_cos();
            let ray = star.follow([0.0, 1.0], outline * sin, true, TOLERANCE);
            Ring {
                impact: outline * sin,
                area: outline * outline * sin * cos * width,
                swept: DVec2::from_angle(ray.angle),
                behind: DVec2::from_angle(-star.angular_velocity * ray.lag),
            }
        };
        let rings = (0..count as u32).map(ring).collect();
        Self { star, spots, observer: DVec2::from_angle(inclination), rings }
    }

    /// Photons of this energy for each cm², second and keV, times the square of the distance in M. The `phase` is in
    /// turns, and is 0 as a radial ray from the first spot's meridian arrives.
    pub fn flux(&self, phase: f64, kev: f64) -> f64 {
        let (turned, (sin, cos)) = (DVec2::from_angle(TAU * phase), self.spots.colatitude.sin_cos());
        let cos_radius = self.spots.radius.cos();
        let of_ring = |ring: &Ring| {
            let first = (turned.rotate(ring.behind) * sin).extend(cos);
            let centres = [first, -first].into_iter().take(self.spots.count as usize);
            ring.area * centres.map(|centre| self.occupation(ring, centre, cos_radius, kev)).sum::<f64>()
        };
        PLANCK_FACTOR * kev * kev * self.rings.iter().map(of_ring).sum::<f64>()
    }

    /// The integral of Planck's occupation number round the arc of `ring` that shows the spot at `centre`.
    fn occupation(&self, ring: &Ring, centre: DVec3, cos_radius: f64, kev: f64) -> f64 {
        // In the observer's axes, which are r, θ and φ.
        let (cos, sin) = self.observer.into();
        let centre = DVec3::new(centre.x * sin + centre.z * cos, centre.x * cos - centre.z * sin, centre.y);
        let (wanting, toward) = (cos_radius - ring.swept.x * centre.x, ring.swept.y * centre.yz());
        if wanting >= toward.length() {
            return 0.0;
        }
        let (middle, half) = (toward.to_angle(), (wanting / toward.length()).max(-1.0).acos());
        integral(middle - half..middle + half, PI, |angle| {
            let around = DVec2::from_angle(angle);
            let z = ring.swept.x * cos - ring.swept.y * around.x * sin;
            let shift = self.star.surface_shift(z, -ring.impact * sin * around.y);
            (kev / (shift * self.spots.kev)).exp_m1().recip()
        })
    }
}
