//! The smooth hot flow of Gold et al. (2020, ApJ 897, 148), and its light along a ray in double precision.
//!
//! This is the answer that `shaders/glow/flow.glsl` is held against.

use glam::{DVec4, Vec4Swizzles};

use super::runge_kutta::runge_kutta_step;
use super::{Kerr, Ray};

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

/// The direction from the hole and u = 1/r; their rates; and the optical depth and the glow so far.
type State = [DVec4; 3];

impl SmoothFlow {
    /// The light along `ray`, for an observer who sees it at this `frequency`.
    pub fn glow(&self, ray: &Ray, frequency: f64) -> f64 {
        let (horizon, reach) = (self.kerr.outer_horizon(), REACH_IN_SCALES * self.scale);
        if ray.is_from_beyond_horizon(self.kerr) {
            return 0.0;
        }
        let mut state = [ray.n.extend(ray.u), ray.n_rate.extend(ray.u_rate), DVec4::ZERO];
        for _ in 0..MOST_STEPS {
            let (r, is_inward) = (1.0 / state[0].w, state[1].w > 0.0);
            if if is_inward { r < horizon + HORIZON_GAP } else { r > reach } {
                break;
            }
            let rates = |state: &State| self.rates(ray, frequency, state);
            state = runge_kutta_step(state, rates(&state), self.step_length(&state), rates);
        }
        state[2].y
    }

    /// In backward Mino time. Steps are shorter in a flat flow, in opaque gas and next to the horizon.
    fn step_length(&self, [place, rate, _]: &State) -> f64 {
        let (u, w) = (place.w, rate.w.abs());
        let across_flow = self.flatness * rate.z.abs() / (1.0 + 0.25 * self.flatness * place.z.abs());
        let gap = (1.0 / u - self.kerr.outer_horizon()).abs().max(HORIZON_GAP);
        let opacity = self.absorption * self.density(1.0 / u, 0.0) / (u * u);
        STEP / (w / u + rate.xyz().length() + 0.3 * across_flow + 0.2 * w / (u * u * gap) + 0.1 * opacity)
    }

    fn rates(&self, ray: &Ray, frequency: f64, [place, rate, light]: &State) -> State {
        let (a, n, u) = (self.kerr.spin, place.xyz().normalize(), place.w);
        let (r, mut transfer) = (1.0 / u, DVec4::ZERO);
        if r > self.kerr.outer_horizon() {
            let in_gas = self.frequency_in_gas(ray, r, n.z) / frequency;
            let column = self.density(r, n.z) * (r * r + (a * n.z).powi(2)) * frequency;
            let emitted = column * in_gas.powf(-2.0 - self.spectral_index);
            (transfer.x, transfer.y) =
                (self.absorption * emitted * in_gas.sqrt(), emitted * (-light.x).exp());
        }
        [*rate, ray.acceleration(a, n.extend(u), *rate), transfer]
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
