//! A ray of light, followed backward from the eye, and what it meets.

use glam::{DMat3, DVec2, DVec3, DVec4, Vec3Swizzles};

use super::{Fate, Kerr, Look, Station};

/// A camera exactly in the disc's plane stands this far above it, so that crossings keep their order.
const LEAST_HEIGHT: f64 = 1e-20;

/// The start of a ray. It has frequency 1 in the reference frame; rates are per unit of backward Mino time.
#[derive(Clone, Copy, Debug)]
pub struct Ray {
    pub fate: Fate,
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
    pub fn new(station: Station, look: Look, fate: Fate) -> Self {
        Self::fan(station)(look, fate)
    }

    /// Whether the camera is inside the horizon, and this light did not come in through it. Such light has
    /// no energy in the frame that turns with the horizon.
    pub(super) fn is_from_beyond_horizon(&self, kerr: Kerr) -> bool {
        let horizon = kerr.outer_horizon();
        self.u >= 1.0 / horizon && 2.0 * horizon * self.energy <= kerr.spin * self.angular_momentum
    }

    /// Starts rays from one station, sharing the work that depends on the station alone.
    pub fn fan(station: Station) -> impl Fn(Look, Fate) -> Self + Sync {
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

    /// The second derivative of (n, u), where that is `place` and its first is `rate`. `a` is the spin.
    pub(super) fn acceleration(&self, a: f64, place: DVec4, rate: DVec4) -> DVec4 {
        let (n, u) = (place.truncate(), place.w);
        let polar_force = (a * self.energy).powi(2) * n.z;
        let n_acceleration =
            DVec3::Z * polar_force - (rate.truncate().length_squared() + polar_force * n.z) * n;
        // Half the slope of the radial potential u'² = (E + Cu²)² − K u⁴ Δ.
        let c = a * (a * self.energy - self.angular_momentum);
        n_acceleration.extend(
            2.0 * c * u * (self.energy + c * u * u)
                - self.carter * u * (1.0 - 3.0 * u + 2.0 * (a * u).powi(2)),
        )
    }

    /// Where the ray would first cross the equator if the hole did not spin: its line of nodes.
    pub fn node(&self) -> DVec2 {
        (self.n_rate.xy() * self.n.z - self.n.xy() * self.n_rate.z) * self.n.z.signum()
    }
}

/// Where on the sky a ray started.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Escape {
    /// The direction before frame dragging.
    pub n: DVec3,
    /// The turn about +z that frame dragging adds. It is not wrapped, so it interpolates well.
    pub drag: f64,
}

impl Escape {
    /// The unit vector toward the source, with the camera at ingoing azimuth 0.
    pub fn direction(&self) -> DVec3 {
        DMat3::from_rotation_z(self.drag) * self.n.normalize()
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
    spin: f64,
    outer: f64,
}

impl Winding {
    pub fn new(kerr: Kerr) -> Self {
        let outer = kerr.outer_horizon();
        Self { last_u: 1.0 / (0.6 * outer + 0.4 * kerr.innermost_stable_orbit()), spin: kerr.spin, outer }
    }

    /// The azimuth and the delay that are left out at radius 1/u. They are −2 times [`Kerr::time_lead`] for
    /// the delay, and 2 times [`Kerr::azimuth_lead`] for the azimuth.
    #[inline(always)]
    pub fn at(&self, u: f64) -> (f64, f64) {
        let (u, outer, inner) = (u.min(self.last_u), self.outer, 2.0 - self.outer);
        let (near, far) = ((1.0 - outer * u).ln(), (1.0 - inner * u).ln());
        let scale = 2.0 / (outer - inner);
        (scale * self.spin * (near - far), -2.0 * scale * (outer * near - inner * far))
    }

    /// Frame dragging's rate, less the rate of the azimuth that [`Self::at`] leaves out.
    #[inline(always)]
    pub(super) fn unwound_drag(&self, u: f64, u_rate: f64, drag_rate: f64) -> f64 {
        drag_rate + 2.0 * self.spin * u_rate / (1.0 - 2.0 * u + (self.spin * u).powi(2))
    }
}

/// A crossing of the equatorial plane, in quantities that vary smoothly from ray to ray.
///
/// They are extrapolated past the sky and the horizon, so that each rim of the disc is a smooth contour of
/// `u`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Crossing {
    /// 1/r. It is negative if the ray left for the sky first.
    pub u: f64,
    /// Δφ, the azimuth offset: the ingoing azimuth, less that of [`Ray::node`], π for each earlier crossing,
    /// and a dark ray's [`Winding`]. It is zero around a still hole.
    pub extra_azimuth: f64,
    /// u (Δt − Eλ), the scaled excess delay. Δt is the light's travel time, less a dark ray's [`Winding`].
    pub scaled_delay: f64,
    /// uλ, the scaled affine distance. Unlike λ it stays finite at the sky.
    pub scaled_distance: f64,
}

impl Crossing {
    /// The ingoing azimuth of the crossing that has `order` others before it, and the ingoing time since.
    pub fn azimuth_and_delay(&self, kerr: Kerr, ray: &Ray, order: usize) -> (f64, f64) {
        let (wound_azimuth, wound_delay) =
            if ray.fate == Fate::Dark { Winding::new(kerr).at(self.u) } else { (0.0, 0.0) };
        let azimuth =
            ray.node().to_angle() + order as f64 * std::f64::consts::PI + self.extra_azimuth + wound_azimuth;
        (azimuth, (self.scaled_delay + ray.energy * self.scaled_distance) / self.u + wound_delay)
    }

    /// The affine distance in the reference frame.
    pub fn distance(&self) -> f64 {
        self.scaled_distance / self.u
    }
}

/// What one ray met.
#[derive(Clone, Copy, Debug)]
pub struct Path<const CROSSINGS: usize> {
    /// Meaningless for a dark ray.
    pub escape: Escape,
    pub crossings: [Crossing; CROSSINGS],
}
