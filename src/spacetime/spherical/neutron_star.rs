//! A turning sphere in Schwarzschild's spacetime: the approximation of tests SD1a to SD1f in Bogdanov et al. (2019,
//! Astrophysical Journal Letters 887, L26). It leaves out flattening and frame dragging.

use std::f64::consts::PI;

use super::ray::{Heading, Swept};
use crate::spacetime::runge_kutta;

/// Only a ray on the very edge of a star inside its photon sphere needs a tenth of these.
const MOST_STEPS: u32 = 20_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NeutronStar {
    /// 1, or 0 with gravity off.
    pub mass: f64,
    pub radius: f64,
    /// About +z, by a distant clock.
    pub angular_velocity: f64,
}

impl NeutronStar {
    /// The rate of a clock that hovers at `r`, over a distant one's.
    pub fn lapse(self, r: f64) -> f64 {
        (1.0 - 2.0 * self.mass / r).sqrt()
    }

    /// As a share of light's, past an observer who hovers there.
    pub fn equator_speed(self) -> f64 {
        self.angular_velocity * self.radius / self.lapse(self.radius)
    }

    /// The time that light takes straight up from the surface to `r`.
    pub fn radial_delay(self, r: f64) -> f64 {
        let horizon = 2.0 * self.mass;
        r - self.radius + horizon * ((r - horizon) / (self.radius - horizon)).ln()
    }

    /// Frequency far away over frequency in the surface, for light that leaves at the height `z` on the unit sphere
    /// with this angular momentum about +z for each unit of its energy.
    pub fn surface_shift(self, z: f64, angular_momentum: f64) -> f64 {
        let speed_squared = self.equator_speed().powi(2) * (1.0 - z * z);
        self.lapse(self.radius) * (1.0 - speed_squared).sqrt()
            / (1.0 - self.angular_velocity * angular_momentum)
    }

    /// The impact parameter of the star's outline: that of its limb, or of the photon sphere if that lies outside.
    pub(super) fn outline(self) -> f64 {
        let r = self.radius.max(3.0 * self.mass);
        r / self.lapse(r)
    }

    /// The angle from −r within which the surface shows.
    pub(super) fn edge(self, r: f64) -> f64 {
        let angle = (self.outline() * self.lapse(r) / r).min(1.0).asin();
        if r < 3.0 * self.mass { PI - angle } else { angle }
    }

    pub(super) fn swept(self, r: f64, heading: Heading, meets_surface: bool, tolerance: f64) -> Swept {
        let impact = r * heading.across / self.lapse(r);
        self.follow([r.recip(), -heading.outward], impact, meets_surface, tolerance)
    }

    /// Follows a ray back from u = 1/r, and its rate, in Mino time. There u'' = −b²u(1 − 3mu), and the angle grows
    /// at the rate b. Each step aims at the ray's end, so the last ones are Newton's method.
    pub(super) fn follow(
        self,
        [u, rate]: [f64; 2],
        impact: f64,
        meets_surface: bool,
        tolerance: f64,
    ) -> Swept {
        let (last_u, way) = if meets_surface { (self.radius.recip(), 1.0) } else { (0.0, -1.0) };
        let (squared, length) = (impact * impact, impact + self.radius);
        let rates = |&[u, rate, _]: &[f64; 3]| {
            let lag_rate = if meets_surface { squared / (1.0 + rate) } else { 0.0 };
            [rate, -squared * u * (1.0 - 3.0 * self.mass * u), lag_rate]
        };
        let (mut state, mut time, mut longest) = ([u, rate, 0.0], 0.0, 0.2 / length);
        for _ in 0..MOST_STEPS {
            let [u, rate, _] = state;
            let h = if rate * way > 0.0 { longest.min((last_u - u) / rate) } else { longest };
            // Rounding can turn back a ray that just grazes the surface.
            let has_missed = meets_surface && rate <= 0.0 && 3.0 * self.mass * u < 1.0;
            if h.abs() * length < tolerance || has_missed {
                break;
            }
            let (next, miss) = runge_kutta::step(&state, h, rates);
            let error = (miss[0].abs() * length + miss[1].abs() + miss[2].abs() / length) / tolerance;
            if error <= 1.0 {
                (state, time) = (next, time + h);
            }
            if error > 1.0 || h == longest {
                // A ray on the photon sphere has no error at all, so a step is also held to a radian.
                longest = (h.abs() * (0.9 * error.powf(-0.2)).clamp(0.2, 3.0)).min(impact.recip());
            }
        }
        Swept { angle: impact * time, lag: state[2] }
    }
}
