//! What the tracer integrates along a ray in backward Mino time, and how it judges a step.

use pulp::Simd;

use crate::spacetime::kerr::geodesic::{Geodesic, MOTION, N, U, U_RATE};
use crate::spacetime::lanes::{Lanes, Real};
use crate::spacetime::runge_kutta;

/// The azimuth that frame dragging has added.
pub const DRAG: usize = MOTION;
/// The travel time, less E times the affine distance.
pub const EXCESS_DELAY: usize = MOTION + 1;
/// The affine distance, less the part that has a closed form: see [`Equations::inverse_energy_squared`].
pub const DISTANCE: usize = MOTION + 2;
/// The length of the state without a disc, and with one. Only a disc needs delay and distance.
pub const SKY_STATE: usize = DRAG + 1;
pub const DISC_STATE: usize = DISTANCE + 1;

/// The weight of delay and distance in a step's error. They need far fewer digits than directions do, and
/// more weight would only shorten the steps.
const TIMING_WEIGHT: f64 = 5e-3;

/// The equations for one ray in each lane.
#[derive(Clone, Copy)]
pub struct Equations<S: Simd> {
    pub geodesic: Geodesic<Lanes<S>, 0>,
    /// On the way out, r is capped at about 1/`least_u` in the delay's integrand, which would diverge at the
    /// sky. The cap lies beyond the disc, so it affects no visible crossing.
    pub least_u: f64,
    /// The distance's integrand 1/u² is steep far from the hole, but equals (Ku + (C² − a²K) u² − (u'/u)') / E².
    /// This is 1/E², or zero where E is too small to divide by and 1/u² is integrated as it is.
    pub inverse_energy_squared: Lanes<S>,
    /// Turns an error in u into an angle.
    pub u_weight: Lanes<S>,
    /// 1 to integrate the ingoing azimuth and time, or -1 for the outgoing ones. Those are the same less the
    /// `Winding`, so they stay smooth along a ray that runs straight down to the horizon.
    pub coordinate_sign: Lanes<S>,
}

impl<S: Simd> Equations<S> {
    #[inline(always)]
    pub fn rates<const LEN: usize>(&self, y: &[Lanes<S>; LEN]) -> [Lanes<S>; LEN] {
        let (geodesic, u, w, nz) = (&self.geodesic, y[U], y[U_RATE], y[N + 2]);
        let (mut rates, a2) = (geodesic.motion(y), geodesic.spin * geodesic.spin);
        let (numerator, denominator) = geodesic.b_fraction(u, w * self.coordinate_sign);
        let b = if LEN == DISC_STATE {
            let capped_u = u.max((w * self.u_weight).mul_add(u.all(-self.least_u), u.all(1e-12)));
            // One division gives both B and r.
            let reciprocal = u.all(1.0) / (denominator * capped_u);
            let (b, r) = (numerator * reciprocal * capped_u, reciprocal * denominator);
            rates[EXCESS_DELAY] = geodesic.excess_time_rate(u, r, b);
            let smooth_part =
                geodesic.coefficients()[4].mul_add(u, geodesic.carter) * u * self.inverse_energy_squared;
            rates[DISTANCE] =
                (nz * a2).mul_add(nz, self.inverse_energy_squared.if_positive(smooth_part, r * r));
            b
        } else {
            numerator / denominator
        };
        rates[DRAG] = geodesic.backward_drag_rate(b);
        rates
    }

    /// The state after a step of `h` from `y`, and the error of that step as an angle.
    #[inline(always)]
    pub fn step<const LEN: usize>(&self, y: &[Lanes<S>; LEN], h: Lanes<S>) -> ([Lanes<S>; LEN], Lanes<S>) {
        let (mut next, errors) = runge_kutta::step(
            y,
            h,
            #[inline(always)]
            |y| self.rates(y),
        );
        let mut square = h.all(0.0);
        for (index, &error) in errors.iter().enumerate() {
            let error = match index {
                U | U_RATE => error * self.u_weight,
                EXCESS_DELAY | DISTANCE => error * TIMING_WEIGHT,
                _ => error,
            };
            square = error.mul_add(error, square);
        }
        // Moves (u, u') back onto the radial potential. Without this, rays closer to the shadow's edge than the
        // tolerance would meet the wrong fate.
        let (u, w) = (next[U], next[U_RATE]);
        let u_acceleration = self.geodesic.u_acceleration(u);
        let correction = (w * w - self.geodesic.potential(u))
            / (w.mul_add(w, u_acceleration * u_acceleration) * 2.0 + 1e-18);
        (next[U], next[U_RATE]) = (correction.mul_add(u_acceleration, u), w - correction * w);
        (next, square.sqrt())
    }
}
