//! The smooth hot flow of Gold et al. (2020, ApJ 897, 148), and its light along a ray in double precision.
//!
//! This is the answer that `shaders/glow/flow.glsl` is held against.

use super::geodesic::{MOTION, N, N_RATE, U, U_RATE, vector};
use super::{Kerr, Ray};
use crate::spacetime::runge_kutta;

/// A step's length, in ln r and in angle together. Halving it changes the glow by less than 0.001%.
const STEP: f64 = 0.05;
/// Beyond this many times its scale, the flow's density is less than 10⁻¹⁰.
const REACH_IN_SCALES: f64 = 7.0;
/// Steps shorten toward the horizon down to this distance from it, where the gas's frequency diverges.
const HORIZON_GAP: f64 = 1e-9;
/// Only a ray on the very edge of the shadow circles for this many steps.
const MOST_STEPS: usize = 20_000;

/// A thick, transparent flow of gas round a hole, outside its horizon.
#[derive(Clone, Copy, Debug)]
pub struct SmoothFlow {
    pub kerr: Kerr,
    /// The density is exp(−((r/`scale`)² + (`flatness` cos θ)²)/2).
    pub scale: f64,
    pub flatness: f64,
    /// The gas's angular momentum is `rotation` R^1.5/(1 + R), with R = r sin θ.
    pub rotation: f64,
    pub spectral_index: f64,
    pub absorption: f64,
}

/// The optical depth and the glow so far.
const DEPTH: usize = MOTION;
const GLOW: usize = MOTION + 1;
type State = [f64; MOTION + 2];

impl SmoothFlow {
    /// The light along `ray`, for an observer who sees it at this `frequency`.
    pub fn glow(&self, ray: &Ray, frequency: f64) -> f64 {
        let (horizon, reach) = (self.kerr.outer_horizon(), REACH_IN_SCALES * self.scale);
        if ray.is_from_beyond_horizon(self.kerr) {
            return 0.0;
        }
        let mut state: State = ray.state(1.0);
        for _ in 0..MOST_STEPS {
            let (r, is_inward) = (1.0 / state[U], state[U_RATE] > 0.0);
            if if is_inward { r < horizon + HORIZON_GAP } else { r > reach } {
                break;
            }
            (state, _) =
                runge_kutta::step(&state, self.step_length(&state), |y| self.rates(ray, frequency, y));
        }
        state[GLOW]
    }

    /// In backward Mino time. Steps are shorter in a flat flow, in opaque gas and next to the horizon.
    fn step_length(&self, y: &State) -> f64 {
        let (u, w, n_rate) = (y[U], y[U_RATE].abs(), vector(y, N_RATE));
        let across_flow = self.flatness * n_rate.z.abs() / (1.0 + 0.25 * self.flatness * y[N + 2].abs());
        let gap = (1.0 / u - self.kerr.outer_horizon()).abs().max(HORIZON_GAP);
        let opacity = self.absorption * self.density(1.0 / u, 0.0) / (u * u);
        STEP / (w / u + n_rate.length() + 0.3 * across_flow + 0.2 * w / (u * u * gap) + 0.1 * opacity)
    }

    fn rates(&self, ray: &Ray, frequency: f64, y: &State) -> State {
        let (a, r, cosine) = (self.kerr.spin, 1.0 / y[U], vector(y, N).normalize().z);
        let mut rates = ray.geodesic(a, 1.0).motion(y);
        if r > self.kerr.outer_horizon() {
            let in_gas = self.frequency_in_gas(ray, r, cosine) / frequency;
            let column = self.density(r, cosine) * (r * r + (a * cosine).powi(2)) * frequency;
            let emitted = column * in_gas.powf(-2.0 - self.spectral_index);
            rates[DEPTH] = self.absorption * emitted * in_gas.sqrt();
            rates[GLOW] = emitted * (-y[DEPTH]).exp();
        }
        rates
    }

    fn density(&self, r: f64, cosine: f64) -> f64 {
        (-0.5 * ((r / self.scale).powi(2) + (self.flatness * cosine).powi(2))).exp()
    }

    /// −p·u, from the inverse metric, for gas whose u_μ is proportional to (−1, 0, 0, l).
    fn frequency_in_gas(&self, ray: &Ray, r: f64, cosine: f64) -> f64 {
        let (a, delta) = (self.kerr.spin, self.kerr.delta(r));
        let sine_squared = (1.0 - cosine * cosine).max(1e-16);
        let from_axis = r * sine_squared.sqrt();
        let l = self.rotation * from_axis.powf(1.5) / (1.0 + from_axis);
        // Σ times minus the product of two momenta, each given by its energy and angular momentum.
        let product = |(e1, l1): (f64, f64), (e2, l2): (f64, f64)| {
            ((r * r + a * a) * e1 - a * l1) * ((r * r + a * a) * e2 - a * l2) / delta
                - (l1 - a * e1 * sine_squared) * (l2 - a * e2 * sine_squared) / sine_squared
        };
        let sigma = r * r + (a * cosine).powi(2);
        product((1.0, l), (ray.energy, ray.angular_momentum)) / (sigma * product((1.0, l), (1.0, l))).sqrt()
    }
}
