//! The geodesic equations in Mino time, for light and for falling bodies, one at a time or in SIMD lanes.
//!
//! With u = 1/r and the direction n from the hole as a unit vector, nothing is singular at the poles, at a turning
//! point, at the outer horizon or at the sky, which is u = 0 and is reached in finite time.

use glam::DVec3;

use crate::spacetime::lanes::Real;

/// Indices into a state. n and its rate take three each.
pub const U: usize = 0;
pub const N: usize = 1;
pub const U_RATE: usize = 4;
pub const N_RATE: usize = 5;
/// The length of that part. After it comes whatever a caller sums along the way.
pub const MOTION: usize = 8;

/// n or its rate.
#[inline(always)]
pub fn vector(state: &[f64], index: usize) -> DVec3 {
    DVec3::from_slice(&state[index..])
}

/// The constants of motion. `MASS` is 0 for light, and 1 for a body.
#[derive(Clone, Copy, Debug)]
pub struct Geodesic<T, const MASS: u8> {
    pub spin: f64,
    pub energy: T,
    /// C = a²E − aL, so that P = Er² + C.
    pub c: T,
    /// K = Q + (L − aE)².
    pub carter: T,
}

impl<T: Real, const MASS: u8> Geodesic<T, MASS> {
    #[inline(always)]
    pub fn new(spin: f64, energy: T, angular_momentum: T, carter: T) -> Self {
        Self { spin, energy, c: (energy * spin - angular_momentum) * spin, carter }
    }

    /// The radial potential u'² = (E + Cu²)² − (1 − 2u + a²u²)(m² + Ku²), by rising powers of u.
    #[inline(always)]
    pub fn coefficients(&self) -> [T; 5] {
        let (Self { spin: a, energy, c, carter }, mass) = (*self, f64::from(MASS));
        let square = energy * 2.0 * c - carter - a * a * mass;
        [energy * energy - mass, c.all(2.0 * mass), square, carter * 2.0, c * c - carter * (a * a)]
    }

    /// u'², which is negative where the geodesic cannot go.
    #[inline(always)]
    pub fn potential(&self, u: T) -> T {
        let [c0, c1, c2, c3, c4] = self.coefficients();
        c4.mul_add(u, c3).mul_add(u, c2).mul_add(u * u, c1.mul_add(u, c0))
    }

    /// u'': half the slope of the potential.
    #[inline(always)]
    pub fn u_acceleration(&self, u: T) -> T {
        let [_, _, c2, _, c4] = self.coefficients();
        (c4 * 2.0).mul_add(u, self.carter * 3.0).mul_add(u, c2).mul_add(u, u.all(MASS.into()))
    }

    /// The rates of a state's first [`MOTION`] values, and zero for the rest. They hold for either way of time.
    #[inline(always)]
    pub fn motion<const LEN: usize>(&self, y: &[T; LEN]) -> [T; LEN] {
        let (zero, nz, m) = (y[U].all(0.0), y[N + 2], [y[N_RATE], y[N_RATE + 1], y[N_RATE + 2]]);
        let mut rates = [zero; LEN];
        (rates[U], rates[U_RATE]) = (y[U_RATE], self.u_acceleration(y[U]));
        let polar_force = self.coefficients()[0] * (self.spin * self.spin) * nz;
        let centripetal = zero - m[0].mul_add(m[0], m[1].mul_add(m[1], m[2].mul_add(m[2], polar_force * nz)));
        for axis in 0..3 {
            (rates[N + axis], rates[N_RATE + axis]) = (m[axis], centripetal * y[N + axis]);
        }
        rates[N_RATE + 2] = rates[N_RATE + 2] + polar_force;
        rates
    }

    /// The numerator and the denominator of B = (P + r')/Δ = (m²r² + K)/(P − r'), where `outward` is u²r'. Each form
    /// is 0/0 on the horizon for a geodesic that goes one way.
    #[inline(always)]
    pub fn b_fraction(&self, u: T, outward: T) -> (T, T) {
        let p = self.c.mul_add(u * u, self.energy);
        let delta = u.mul_add(u * (self.spin * self.spin) - 2.0, u.all(1.0));
        let numerator = outward.if_positive(p + outward, self.carter.mul_add(u * u, u.all(MASS.into())));
        (numerator, outward.if_positive(delta, p - outward))
    }

    /// How fast frame dragging turns n about +z, backward in time.
    #[inline(always)]
    pub fn backward_drag_rate(&self, b: T) -> T {
        (self.energy - b) * self.spin
    }

    /// The rate of ingoing time, less EΣ.
    #[inline(always)]
    pub fn excess_time_rate(&self, u: T, r: T, b: T) -> T {
        self.energy.mul_add(r, self.c.mul_add(u, (u.all(2.0) - u * (self.spin * self.spin)) * b)) * 2.0
    }
}
