//! A null geodesic of a still hole, in its own plane, and integrals along it.
//!
//! With u = 1/r, x = u − 1/3 and e = 1/b, the orbit equation is w² = (du/dψ)² = ε + x² + 2x³, where
//! ε = e² − 1/27. Putting x = √ε sinh s, or x = xₐ cosh s for a ray that turns at xₐ, makes dψ/ds smooth and
//! of order one: at the apsis, and however long the ray lingers on the photon sphere.

use std::f64::consts::{FRAC_PI_3, PI};
use std::sync::LazyLock;

use glam::DVec3;

/// 1/r of the photon sphere.
pub const PHOTON_SPHERE_U: f64 = 1.0 / 3.0;
/// e² of the ray that winds on to it.
pub const CRITICAL_E_SQUARED: f64 = 1.0 / 27.0;

/// Nodes of the quadrature. The integrands are smooth in s, so few are needed.
const ORDER: usize = 12;

/// Gauss-Legendre nodes and weights over 0 to 1.
static QUADRATURE: LazyLock<[(f64, f64); ORDER]> = LazyLock::new(|| {
    let n = ORDER as f64;
    std::array::from_fn(|i| {
        let (mut x, mut slope) = ((PI * (i as f64 + 0.75) / (n + 0.5)).cos(), 1.0);
        for _ in 0..8 {
            let raise =
                |(last, before), k: f64| (((2.0 * k - 1.0) * x * last - (k - 1.0) * before) / k, last);
            let (value, before) = (1..=ORDER).map(|k| k as f64).fold((1.0, 0.0), raise);
            slope = n * (x * value - before) / (x * x - 1.0);
            x -= value / slope;
        }
        (0.5 - 0.5 * x, 1.0 / ((1.0 - x * x) * slope * slope))
    })
});

/// How far the potential u²(1 − 2u) lies below its peak, so that w² = ε + `below_peak`.
pub fn below_peak(u: f64) -> f64 {
    (u - PHOTON_SPHERE_U).powi(2) * (2.0 * u + PHOTON_SPHERE_U)
}

/// The whole path of a ray. The parameter s picks a point on it.
#[derive(Clone, Copy, Debug)]
pub struct PlanarGeodesic {
    /// 1/b.
    pub e: f64,
    /// Whether the ray has an apsis, which is then at s = 0.
    pub turns: bool,
    /// xₐ if it turns, and √ε if not.
    pub scale: f64,
}

/// A point of a geodesic.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub u: f64,
    /// |du/dψ|.
    pub w: f64,
    /// dψ/ds.
    pub rate: f64,
}

impl PlanarGeodesic {
    /// The geodesic with this ε. Below zero, it is the one outside the photon sphere.
    pub fn new(epsilon: f64) -> Self {
        let e = (epsilon + CRITICAL_E_SQUARED).max(0.0).sqrt();
        if epsilon >= 0.0 {
            return Self { e, turns: false, scale: epsilon.sqrt().max(1e-15) };
        }
        let half = (-epsilon).sqrt().atan2(e) / 3.0;
        Self { e, turns: true, scale: -2.0 / 3.0 * half.sin() * (FRAC_PI_3 + half).sin() }
    }

    /// w² over the distance in u from the apsis.
    fn reduced_potential(&self, x: f64) -> f64 {
        let apsis = self.scale;
        (x + apsis + 2.0 * (x * x + x * apsis + apsis * apsis)).abs()
    }

    /// The s at `u`; negative, for a ray that turns. That case uses w², since u hardly changes near an apsis.
    pub fn s_at(&self, u: f64, w_squared: f64) -> f64 {
        if self.turns {
            let reduced_potential = self.reduced_potential(u - PHOTON_SPHERE_U);
            -2.0 * (w_squared.max(0.0) / (2.0 * self.scale.abs() * reduced_potential)).sqrt().asinh()
        } else {
            ((u - PHOTON_SPHERE_U) / self.scale).asinh()
        }
    }

    pub fn at(&self, s: f64) -> Point {
        let exp_m1 = if self.turns { 0.5 * s } else { s }.abs().exp_m1();
        let sinh = 0.5 * exp_m1 * (exp_m1 + 2.0) / (exp_m1 + 1.0);
        let cosh = exp_m1 + 1.0 - sinh;
        if self.turns {
            let gap = 2.0 * self.scale * sinh * sinh;
            let reduced_potential = self.reduced_potential(self.scale + gap);
            let rate = (2.0 * self.scale.abs() / reduced_potential).sqrt();
            Point {
                u: PHOTON_SPHERE_U + self.scale + gap,
                w: rate * reduced_potential * sinh,
                rate: rate * cosh,
            }
        } else {
            let (x, slope) = (self.scale * sinh.copysign(s), self.scale * cosh);
            let w = (slope * slope + 2.0 * x * x * x).sqrt();
            Point { u: PHOTON_SPHERE_U + x, w, rate: slope / w }
        }
    }

    /// From one s to another: the angle ψ, the part of the travel time that has no closed form,
    /// G = ∫ 2u/(e + w) dψ, and that of the affine distance, S = ∫ u dψ.
    pub fn integrals(&self, from: f64, to: f64) -> DVec3 {
        let term = |&(node, weight): &(f64, f64)| {
            let Point { u, w, rate } = self.at(from + node * (to - from));
            DVec3::new(1.0, 2.0 * u / (self.e + w), u) * (rate * weight)
        };
        QUADRATURE.iter().map(term).sum::<DVec3>() * (to - from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distant_light_bends_as_the_post_newtonian_series_says() {
        let b: f64 = 200.0;
        let geodesic = PlanarGeodesic::new(b.powi(-2) - CRITICAL_E_SQUARED);
        let bend = 2.0 * geodesic.integrals(geodesic.s_at(0.0, b.powi(-2)), 0.0).x - PI;
        let series = 4.0 / b + 15.0 * PI / (4.0 * b * b) + 128.0 / (3.0 * b.powi(3));
        assert!((bend - series).abs() < 2e-7, "{bend} against {series}");
    }

    /// Darwin's limit: the bend is −ln(b/b꜀ − 1) + ln(216 (7 − 4√3)) − π.
    #[test]
    fn nearly_captured_light_winds_as_the_logarithm_says() {
        let e_squared = CRITICAL_E_SQUARED / (1.0 + 1e-6f64).powi(2);
        let geodesic = PlanarGeodesic::new(e_squared - CRITICAL_E_SQUARED);
        let swept = 2.0 * geodesic.integrals(geodesic.s_at(0.0, e_squared), 0.0).x;
        let limit = (216.0 * (7.0 - 4.0 * 3f64.sqrt()) / 1e-6).ln();
        assert!((swept - limit).abs() < 1e-4, "{swept} against {limit}");
    }
}
