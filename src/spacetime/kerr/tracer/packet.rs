//! The rays that are being traced together, one in each SIMD lane.

use glam::Vec3Swizzles;
use pulp::Simd;

use super::equations::{DISC_STATE, DRAG, EXCESS_DELAY, Equations};
use super::ray_record::RayRecord;
use crate::spacetime::RayEnd;
use crate::spacetime::kerr::geodesic::{Geodesic, N_RATE, U_RATE, vector};
use crate::spacetime::kerr::{Ray, Winding};
use crate::spacetime::lanes::Lanes;

/// AVX-512 holds eight `f64`.
const MOST_LANES: usize = 8;

/// The state of each lane's ray. `LEN` is the length of a state.
#[derive(Clone, Copy)]
pub struct RayPacket<S: Simd, const LEN: usize> {
    pub equations: Equations<S>,
    pub y: [Lanes<S>; LEN],
    /// The length of the next step.
    pub h: Lanes<S>,
    /// The `u` at which an inbound ray ends.
    pub last_u: Lanes<S>,
    pub steps: Lanes<S>,
    pub records: [RayRecord; MOST_LANES],
    /// The last `u` whose winding was needed, and that winding. A batch's rays seldom start from more than one.
    start_winding: (f64, (f64, f64)),
}

impl<S: Simd, const LEN: usize> RayPacket<S, LEN> {
    /// A packet whose lanes are all idle.
    #[inline(always)]
    pub fn new(simd: S, spin: f64, least_u: f64) -> Self {
        let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
        let geodesic = Geodesic::new(spin, one, zero, zero);
        let equations =
            Equations { geodesic, least_u, inverse_energy_squared: one, u_weight: one, coordinate_sign: one };
        let (records, start_winding) = Default::default();
        Self { equations, y: [zero; LEN], h: zero, last_u: one, steps: zero, records, start_winding }
    }

    /// The values that stay the same along a ray.
    #[inline(always)]
    pub fn constants(&mut self) -> [&mut Lanes<S>; 7] {
        let Equations { geodesic, inverse_energy_squared, u_weight, coordinate_sign, .. } =
            &mut self.equations;
        let Geodesic { energy, c, carter, .. } = geodesic;
        [energy, c, carter, inverse_energy_squared, u_weight, coordinate_sign, &mut self.last_u]
    }

    /// Starts `ray`, which is number `index` of its batch, in an idle lane.
    #[inline(always)]
    pub fn launch(&mut self, lane: usize, index: usize, ray: &Ray, winding: Winding, first_step: f64) {
        // This scales the ray to turn about a radian per unit of time. The E² term keeps a radial ray, whose
        // K is zero, at a like pace.
        let (scale, is_dark) = ((ray.carter + 9.0 * ray.energy.powi(2)).sqrt(), ray.fate == RayEnd::Dark);
        let Geodesic { energy, c, carter, .. } = ray.geodesic(self.equations.geodesic.spin, 1.0 / scale);
        let mut y: [f64; DISC_STATE] = ray.state(1.0 / scale);
        // Below this energy, 1/u² is integrated as it is. A dark ray with little energy never gets far, so
        // 1/u² stays small along it and the bound can be higher.
        let least_energy = if is_dark { 0.1 } else { 0.005 };
        let inverse_energy_squared = if ray.energy > least_energy { energy.powi(-2) } else { 0.0 };
        // Such a ray never turns back, so its winding is left out from the start.
        let is_unwound = is_dark && ray.u_rate > 0.0 && ray.u < winding.last_u;
        if is_unwound {
            if self.start_winding.0 != ray.u {
                self.start_winding = (ray.u, winding.at(ray.u));
            }
            (y[DRAG], y[EXCESS_DELAY]) = (-self.start_winding.1.0, -self.start_winding.1.1);
        }
        let u_weight = 1.0 / energy.abs().max(0.3 * ray.u);
        let coordinate_sign = if is_unwound { -1.0 } else { 1.0 };
        let last_u = if is_dark { winding.last_u } else { f64::MAX };
        let constants = [energy, c, carter, inverse_energy_squared, u_weight, coordinate_sign, last_u];
        for (lanes, value) in self.constants().iter_mut().zip(&constants) {
            lanes.set(lane, *value);
        }
        for (lanes, value) in self.y.iter_mut().zip(&y) {
            lanes.set(lane, *value);
        }
        self.h.set(lane, first_step);
        self.steps.set(lane, 0.0);
        self.records[lane] = RayRecord {
            ray: index,
            crossed: 0,
            scale,
            inverse_energy_squared,
            initial_log_u_rate: y[U_RATE] / ray.u,
            initial_normal: ray.n.cross(vector(&y, N_RATE)).xy(),
            side: ray.n.z.signum(),
            is_dark,
            winding: (is_dark && !is_unwound).then_some(winding),
        };
    }
}
