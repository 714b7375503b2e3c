//! A ray of light round a hole, followed backward from the eye.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::geodesic::{Geodesic, MOTION};
use super::{Kerr, Station};
use crate::spacetime::{Crossing, Look, RayEnd};

/// A camera exactly in the disc's plane stands this far above it, so that crossings keep their order.
const LEAST_HEIGHT: f64 = 1e-20;

/// The start of a ray. It has frequency 1 in the reference frame; rates are per unit of backward Mino time.
#[derive(Clone, Copy, Debug)]
pub struct Ray {
    pub fate: RayEnd,
    /// E: the frequency at infinity. In the ergosphere a dark ray's can be negative.
    pub energy: f64,
    /// L, about the spin axis.
    pub angular_momentum: f64,
    /// Carter's K = Q + (L − aE)².
    pub carter: f64,
    /// 1/r.
    pub u: f64,
    /// du/dτ.
    pub u_rate: f64,
    /// The camera's direction from the hole, at azimuth 0.
    pub n: DVec3,
    /// dn/dτ.
    pub n_rate: DVec3,
}

impl Ray {
    pub fn new(station: Station, look: Look, fate: RayEnd) -> Self {
        Self::fan(station)(look, fate)
    }

    /// Whether the camera is inside the horizon, and this light did not come in through it. Such light has
    /// no energy in the frame that turns with the horizon.
    #[inline]
    pub(super) fn is_from_beyond_horizon(&self, kerr: Kerr) -> bool {
        let horizon = kerr.outer_horizon();
        self.u >= 1.0 / horizon && 2.0 * horizon * self.energy <= kerr.spin * self.angular_momentum + 1e-9
    }

    /// Starts rays from one station, sharing the work that depends on the station alone.
    pub fn fan(station: Station) -> impl Fn(Look, RayEnd) -> Self + Sync {
        let (sin, cos) = station.inclination.sin_cos();
        let cos = if cos.abs() < 1e-13 { LEAST_HEIGHT } else { cos };
        let (energy, radial) = (station.covector(|p| p.energy), station.covector(|p| p.radial));
        let (polar, azimuthal) = (station.covector(|p| p.polar), station.covector(|p| p.azimuthal));
        let (sigma, u) = (station.sigma(), 1.0 / station.radius);
        move |Look(look), fate| {
            let photon = (-look).extend(1.0);
            Self {
                fate,
                energy: energy.dot(photon),
                angular_momentum: azimuthal.dot(photon) * sin,
                carter: sigma * look.yz().length_squared(),
                u,
                u_rate: radial.dot(photon) * u * u,
                n: DVec3::new(sin, 0.0, cos),
                n_rate: -DVec3::new(cos, 0.0, -sin) * polar.dot(photon) - DVec3::Y * azimuthal.dot(photon),
            }
        }
    }

    /// Its constants of motion, with its momentum multiplied by `scale`.
    #[inline(always)]
    pub(super) fn geodesic(&self, spin: f64, scale: f64) -> Geodesic<f64, 0> {
        Geodesic::new(spin, self.energy * scale, self.angular_momentum * scale, self.carter * scale * scale)
    }

    /// Its state at the camera, with its momentum multiplied by `scale`, and nothing summed yet.
    #[inline(always)]
    pub(super) fn state<const LEN: usize>(&self, scale: f64) -> [f64; LEN] {
        let (n, m, mut state) = (self.n, self.n_rate * scale, [0.0; LEN]);
        state[..MOTION].copy_from_slice(&[self.u, n.x, n.y, n.z, self.u_rate * scale, m.x, m.y, m.z]);
        state
    }

    /// Where the ray would first cross the equator if the hole did not spin: its line of nodes.
    pub fn node(&self) -> DVec2 {
        (self.n_rate.xy() * self.n.z - self.n.xy() * self.n_rate.z) * self.n.z.signum()
    }
}

/// The part of a dark ray's azimuth and delay that diverges at the horizon.
///
/// A dark ray's light moves outward, and along such light the ingoing coordinates grow without bound near the
/// horizon. That part depends on the radius alone, so crossings are stored without it, and interpolate well.
#[derive(Clone, Copy, Debug)]
pub struct Winding {
    /// The `u` at which a dark ray ends: between the disc's rim and the horizon.
    pub last_u: f64,
    kerr: Kerr,
}

impl Winding {
    pub fn new(kerr: Kerr) -> Self {
        Self { last_u: 1.0 / (0.6 * kerr.outer_horizon() + 0.4 * kerr.innermost_stable_orbit()), kerr }
    }

    /// The azimuth and the delay that are left out at radius 1/u.
    pub fn at(&self, u: f64) -> (f64, f64) {
        let r = 1.0 / u.min(self.last_u);
        (2.0 * self.kerr.azimuth_lead(r), -2.0 * self.kerr.time_lead(r))
    }

    /// Frame dragging's rate, less the rate of the azimuth that [`Self::at`] leaves out.
    #[inline(always)]
    pub(super) fn unwound_drag(&self, u: f64, u_rate: f64, drag_rate: f64) -> f64 {
        drag_rate + 2.0 * self.kerr.spin * u_rate / (u * u * self.kerr.delta(1.0 / u))
    }
}

impl Crossing {
    /// The ingoing azimuth of the crossing that has `order` others before it, and the ingoing time since.
    pub fn azimuth_and_delay(&self, kerr: Kerr, ray: &Ray, order: usize) -> (f64, f64) {
        let (wound_azimuth, wound_delay) =
            if ray.fate == RayEnd::Dark { Winding::new(kerr).at(self.u) } else { (0.0, 0.0) };
        let azimuth =
            ray.node().to_angle() + order as f64 * std::f64::consts::PI + self.extra_azimuth + wound_azimuth;
        (azimuth, (self.scaled_delay + ray.energy * self.scaled_distance) / self.u + wound_delay)
    }
}
