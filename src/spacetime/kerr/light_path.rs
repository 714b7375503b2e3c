//! The whole path of one ray, as points to draw.

use glam::{DMat3, DVec3};

use super::geodesic::{Geodesic, MOTION, N, N_RATE, U, U_RATE, vector};
use super::{Pose, Ray};
use crate::spacetime::{Look, Observer, RayEnd, Shadow, runge_kutta};

/// A step's length, in ln r and in angle together.
const STEP: f64 = 0.05;
/// Only a ray on the very edge of the shadow circles for this many steps.
const MOST_STEPS: usize = 600;
/// A dark ray is drawn down to this height over the horizon, round which it would wind for ever.
const LEAST_HEIGHT: f64 = 0.02;
/// A ray that leaves is drawn out to this many times the camera's radius, and at least to the second.
const FAR_SHARE: f64 = 3.0;
const LEAST_FAR_RADIUS: f64 = 100.0;

/// A part of a unit vector that is smaller than this is taken for rounding.
const ROUNDING: f64 = 1e-13;

/// Where a ray's light came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathEnd {
    Sky,
    Disc,
    /// No light comes this way.
    Hole,
}

#[derive(Clone, Debug)]
pub struct LightPath {
    /// From the camera, which is at azimuth 0, back to the source: r and the ingoing angles, read as if space were flat.
    pub points: Vec<DVec3>,
    pub end: PathEnd,
}

/// The azimuth from frame dragging.
const DRAG: usize = MOTION;
type State = [f64; MOTION + 1];

impl LightPath {
    /// The path of the light that a camera sees along `gaze`, in its rest frame. `disc` is the radii of the rims.
    pub fn trace(camera: &Pose, gaze: DVec3, disc: Option<(f64, f64)>) -> Self {
        let (station, horizon) = (camera.station, camera.station.kerr().outer_horizon());
        let look = straightened(Observer::new(station, camera.velocity).look(gaze).0);
        let ray = Ray::new(station, look, Shadow::new(station).fate(look));
        let far = (FAR_SHARE * station.radius).max(LEAST_FAR_RADIUS);
        let is_from_beyond = ray.is_from_beyond_horizon(station.kerr());

        let (geodesic, mut state) = (ray.geodesic(station.spin, 1.0), ray.state(1.0));
        let mut points = vec![position(&state)];
        while points.len() < MOST_STEPS && !is_from_beyond {
            let next = stepped(&geodesic, &state);
            if state[N + 2] * next[N + 2] < 0.0 {
                let share = state[N + 2] / (state[N + 2] - next[N + 2]);
                let crossing = position(&std::array::from_fn(|i| state[i] + share * (next[i] - state[i])));
                if share > 1e-9
                    && disc.is_some_and(|(inner, outer)| (inner..outer).contains(&crossing.length()))
                {
                    points.push(crossing);
                    return Self { points, end: PathEnd::Disc };
                }
            }
            state = next;
            let (r, is_inward) = (1.0 / state[U], state[U_RATE] > 0.0);
            if ray.fate == RayEnd::Dark && is_inward && r < horizon + LEAST_HEIGHT {
                points.push(position(&state).normalize_or(ray.n) * horizon);
                break;
            }
            points.push(position(&state));
            if r > far {
                return Self { points, end: PathEnd::Sky };
            }
        }
        Self { points, end: PathEnd::Hole }
    }
}

/// A look, without the parts across the radius that are only rounding. From a camera in the disc's plane, those would
/// tip the ray into the gas at once.
fn straightened(Look(look): Look) -> Look {
    Look(DVec3::select(look.abs().cmplt(DVec3::splat(ROUNDING)), DVec3::ZERO, look))
}

fn position(y: &State) -> DVec3 {
    DMat3::from_rotation_z(y[DRAG]) * vector(y, N).normalize() / y[U]
}

/// One step backward along the ray.
fn stepped(geodesic: &Geodesic<f64, 0>, y: &State) -> State {
    let rates = |y: &State| {
        let (mut rates, (numerator, denominator)) =
            (geodesic.motion(y), geodesic.b_fraction(y[U], y[U_RATE]));
        // A dark ray's last step may reach the horizon, where B has a pole.
        let least = if y[U_RATE] > 0.0 { 1e-3 } else { 1e-9 };
        rates[DRAG] = geodesic.backward_drag_rate(numerator / denominator.max(least));
        rates
    };
    let h = STEP / (y[U_RATE].abs() / y[U] + vector(y, N_RATE).length() + rates(y)[DRAG].abs());
    runge_kutta::step(y, h, rates).0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spacetime::{Reach, Station, Tracer, Velocity};

    #[test]
    fn a_path_ends_where_the_tracer_says() {
        let (mut random, mut counts) = (fastrand::Rng::with_seed(2), [0; 3]);
        for _ in 0..400 {
            let (spin, radius) = (0.99 * random.f64(), 1.0 + 25.0 * random.f64().powi(2));
            let station = Station { spin, radius, inclination: 0.2 + 1.3 * random.f64() };
            let camera = Pose { station, azimuth: 0.0, time: 0.0, velocity: Velocity::FALL };
            let gaze = DVec3::new(-random.f64(), random.f64() - 0.5, random.f64() - 0.5);
            let look = Observer::new(station, camera.velocity).look(gaze).0;
            let ray = Ray::new(station, look, Shadow::new(station).fate(look));
            let tracer = Tracer { kerr: station.kerr(), reach: Reach::Disc(20), tolerance: 1e-10 };
            let traced = tracer.trace::<4>(&[ray])[0];
            let hit = traced
                .crossings
                .iter()
                .zip(0..)
                .find(|(crossing, _)| (6.0..20.0).contains(&crossing.u.recip()));

            let path = LightPath::trace(&camera, gaze, Some((6.0, 20.0)));
            let [.., before, last] = [&path.points[..1], &path.points].concat()[..] else { unreachable!() };
            match hit {
                Some((crossing, order)) => {
                    let azimuth = crossing.azimuth_and_delay(station.kerr(), &ray, order).0;
                    let expected = DMat3::from_rotation_z(azimuth) * DVec3::X / crossing.u;
                    assert!(path.end == PathEnd::Disc && last.distance(expected) < 0.03, "{last} {expected}");
                }
                None if ray.fate == RayEnd::SKY => {
                    let miss = (last - before).angle_between(traced.escape.direction());
                    assert!(path.end == PathEnd::Sky && miss < 0.01, "{miss}");
                }
                None => assert_eq!(path.end, PathEnd::Hole),
            }
            counts[path.end as usize] += 1;
        }
        assert!(counts.iter().all(|&count| count > 30), "{counts:?}");
    }
}
