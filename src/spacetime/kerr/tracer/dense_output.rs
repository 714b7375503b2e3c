//! The state of rays between the two ends of a step, for finding where they meet the plane, the sky or the hole.

use pulp::Simd;

use super::equations::{DRAG, Equations, SKY_STATE};
use crate::spacetime::kerr::geodesic::{U, U_RATE};
use crate::spacetime::lanes::{Lanes, Real};

/// Rays' states and rates at one instant.
pub struct Endpoint<S: Simd, const LEN: usize> {
    pub y: [Lanes<S>; LEN],
    pub rates: [Lanes<S>; LEN],
}

/// One step of the ray in each lane, as Hermite polynomials over 0 to 1.
pub struct Step<'a, S: Simd, const LEN: usize> {
    pub from: Endpoint<S, LEN>,
    pub to: Endpoint<S, LEN>,
    pub h: Lanes<S>,
    pub equations: &'a Equations<S>,
}

impl<S: Simd, const LEN: usize> Step<'_, S, LEN> {
    /// The quintic of u or a part of n, whose second derivatives the equations give.
    #[inline(always)]
    fn quintic(&self, index: usize) -> [Lanes<S>; 6] {
        let (from, to, h) = (&self.from, &self.to, self.h);
        let (p0, v0, a0) = (from.y[index], from.rates[index] * h, from.rates[index + U_RATE] * (h * h * 0.5));
        let (p1, v1, a1) = (to.y[index], to.rates[index] * h, to.rates[index + U_RATE] * (h * h * 0.5));
        let (p, v, a) = (p1 - p0 - v0 - a0, v1 - v0 - a0 * 2.0, a1 - a0);
        [p0, v0, a0, p * 10.0 - v * 4.0 + a, v * 7.0 - p * 15.0 - a * 2.0, p * 6.0 - v * 3.0 + a]
    }

    /// The share of the step at which u, or a component of n, passes `level`, by Newton's method.
    #[inline(always)]
    pub fn time_of(&self, index: usize, level: Lanes<S>) -> Lanes<S> {
        let quintic = self.quintic(index);
        let mut t = (level - quintic[0]) / (self.to.y[index] - quintic[0]);
        for _ in 0..3 {
            let (value, slope) = horner(&quintic, t);
            t = (t - (value - level) / slope).saturate();
        }
        t
    }

    /// The state at the share `t` of the step. The integrals, which have no second derivatives, are cubics.
    #[inline(always)]
    pub fn at(&self, t: Lanes<S>) -> [Lanes<S>; LEN] {
        let (mut y, rest, inverse_h) = (self.from.y, t.all(1.0) - t, t.all(1.0) / self.h);
        for index in 0..U_RATE {
            let (value, slope) = horner(&self.quintic(index), t);
            (y[index], y[index + U_RATE]) = (value, slope * inverse_h);
        }
        for (index, value) in y.iter_mut().enumerate().skip(DRAG) {
            let change = self.to.y[index] - self.from.y[index];
            let (v0, v1) = (self.from.rates[index] * self.h - change, self.to.rates[index] * self.h - change);
            *value = self.from.y[index] + t * (change + rest * (rest * v0 - t * v1));
        }
        y
    }

    /// Frame dragging is steep near the horizon, where a cubic through the step's ends would miss it by far
    /// more than the step did. This is two-point Gauss quadrature from the nearer end.
    #[inline(always)]
    pub fn drag_at(&self, t: Lanes<S>) -> Lanes<S> {
        const NODES: [f64; 2] = [0.211_324_865_405_187, 0.788_675_134_594_813];
        let is_early = t.below(t.all(0.5));
        let start = is_early.select(t.all(0.0), t.all(1.0));
        let (mut drag, quintic) = (is_early.select(self.from.y[DRAG], self.to.y[DRAG]), self.quintic(U));
        for node in NODES {
            let (u, slope) = horner(&quintic, start + (t - start) * node);
            let mut y = [t.all(0.0); SKY_STATE];
            (y[U], y[U_RATE]) = (u, slope / self.h);
            drag = drag + (t - start) * self.h * self.equations.rates(&y)[DRAG] * 0.5;
        }
        drag
    }
}

/// A polynomial's value and derivative.
#[inline(always)]
fn horner<S: Simd>(coefficients: &[Lanes<S>; 6], t: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    let (mut value, mut slope) = (coefficients[5], t.all(0.0));
    for &coefficient in coefficients[..5].iter().rev() {
        (value, slope) = (value.mul_add(t, coefficient), slope.mul_add(t, value));
    }
    (value, slope)
}
