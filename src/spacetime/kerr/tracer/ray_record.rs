//! Turns the state of one ray into its crossings of the disc's plane.

use std::f64::consts::PI;

use glam::{DVec2, Vec3Swizzles};

use super::equations::{DISTANCE, DRAG, EXCESS_DELAY};
use crate::spacetime::Crossing;
use crate::spacetime::kerr::Winding;
use crate::spacetime::kerr::geodesic::{N, N_RATE, U, U_RATE, vector};

/// The `u` of an extrapolated crossing differs by at most this from the `u` at the ray's end. The bound keeps
/// neighbouring values in a grid alike; within it, `u` passes through the disc's rims with its true slope.
const SKY_CONTINUATION: f64 = 0.25;
const DARK_CONTINUATION: f64 = 1.0;

/// What is kept for each lane's ray outside the SIMD state, since rays meet things at different steps.
#[derive(Clone, Copy, Default)]
pub struct RayRecord {
    /// The ray's index in its batch.
    pub ray: usize,
    /// How many crossings it has made.
    pub crossed: usize,
    /// The ray's momentum was divided by this.
    pub scale: f64,
    pub inverse_energy_squared: f64,
    /// u'/u at the camera.
    pub initial_log_u_rate: f64,
    /// The horizontal part of n × n' at the camera. Its turn since then is the precession of the ray's plane.
    pub initial_normal: DVec2,
    /// The sign of n_z at the camera.
    pub side: f64,
    pub is_dark: bool,
    /// Present for a dark ray whose state still includes it.
    pub winding: Option<Winding>,
}

impl RayRecord {
    /// The crossing at the state `y`.
    #[inline(always)]
    pub fn crossing(&self, y: &[f64]) -> Crossing {
        let normal = vector(y, N).cross(vector(y, N_RATE)).xy();
        let precession = angle(self.initial_normal.perp_dot(normal), self.initial_normal.dot(normal));
        let (wound_azimuth, wound_delay) = self.winding.map_or((0.0, 0.0), |winding| winding.at(y[U]));
        let scaled_distance =
            y[U] * self.distance_slope(y) - self.inverse_energy_squared * y[U_RATE] / self.scale;
        Crossing {
            u: y[U],
            extra_azimuth: y[DRAG] + precession - wound_azimuth,
            scaled_delay: (y[EXCESS_DELAY] - wound_delay) * y[U],
            scaled_distance,
        }
    }

    /// How the scaled affine distance uλ changes with u.
    #[inline(always)]
    fn distance_slope(&self, y: &[f64]) -> f64 {
        (y[DISTANCE] + self.inverse_energy_squared * self.initial_log_u_rate) / self.scale
    }

    /// Fills in the crossings that would come after the end of the ray, along its tangent there. It has `crossed`
    /// the plane so many times before.
    #[inline(always)]
    pub fn extrapolate(&self, y: &[f64], azimuth_rate: f64, crossed: usize, crossings: &mut [Crossing]) {
        let (last, angular_speed) = (self.crossing(y), vector(y, N_RATE).length() + 1e-12);
        let (delay_slope, limit) = if self.is_dark {
            (last.scaled_delay / y[U], DARK_CONTINUATION)
        } else {
            (y[EXCESS_DELAY], SKY_CONTINUATION)
        };
        let side = if crossed.is_multiple_of(2) { self.side } else { -self.side };
        // Single precision is faster, and enough for crossings that are never seen.
        let mut phase =
            f64::from(((y[N + 2].abs() * angular_speed) as f32).atan2((-side * y[N_RATE + 2]) as f32));
        for crossing in &mut crossings[crossed..] {
            let mino_time = phase / angular_speed;
            let mino_time =
                mino_time / (1.0 + (y[U_RATE].powi(2) + 1e-6) * (mino_time / limit).powi(2)).sqrt();
            let change = if self.is_dark { y[U_RATE].max(0.0) } else { y[U_RATE] } * mino_time;
            *crossing = Crossing {
                u: last.u + change,
                extra_azimuth: last.extra_azimuth + azimuth_rate * mino_time,
                scaled_delay: last.scaled_delay + delay_slope * change,
                scaled_distance: last.scaled_distance + self.distance_slope(y) * change,
            };
            phase += PI;
        }
    }
}

/// `atan2`, with a short series for the small angles that are usual here.
#[inline(always)]
fn angle(sin: f64, cos: f64) -> f64 {
    if sin.abs() < 0.1 * cos {
        let (t, t2) = (sin / cos, (sin / cos).powi(2));
        t * (1.0 - t2 * (1.0 / 3.0 - t2 * (1.0 / 5.0 - t2 * (1.0 / 7.0 - t2 / 9.0))))
    } else {
        sin.atan2(cos)
    }
}
