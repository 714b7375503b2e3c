//! Where a camera sees things: a point near the hole, the shadow's edge and the Einstein ring.
//!
//! It is good to a fraction of a degree, which a label needs. `shaders/traced/` finds the images that are drawn.
//! Places are in Boyer-Lindquist azimuth and time, and answers in the camera's rest frame.

use std::f64::consts::PI;

use glam::{DMat3, DVec2, DVec3, Vec3Swizzles};

use super::geodesic::{MOTION, N, N_RATE, U, U_RATE, vector};
use super::{Pose, Ray, Velocity, shadow};
use crate::spacetime::{Look, Observer, RayEnd, runge_kutta};

/// The steps of a trial ray, and of the one that is kept.
const TRIAL_STEPS: u32 = 10;
const FINAL_STEPS: u32 = 48;
const BISECTIONS: u32 = 18;
/// The limits of a *tilt*: ln tan(α/2), for a ray at angle α from the hole as a falling observer sees it.
const TILTS: (f64, f64) = (-14.0, 6.0);
/// Rays are followed down to this height. Below it they are taken to be radial.
const LEAST_HEIGHT: f64 = 0.4;
const MOST_CORRECTIONS: u32 = 12;
/// In radians at the hole, and in M.
const DIRECTION_TOLERANCE: f64 = 0.003;
const TIME_TOLERANCE: f64 = 0.05;

/// After the motion come the turn from frame dragging, ingoing time, and the affine distance.
const DRAG: usize = MOTION;
const DELAY: usize = MOTION + 1;
const DISTANCE: usize = MOTION + 2;

/// A ray from a place to the camera.
struct Link {
    look: Look,
    /// The place's direction from the hole, and the part of its azimuth that frame dragging gave.
    direction: DVec3,
    drag: f64,
    /// When the light left.
    time: f64,
    distance: f64,
}

impl Pose {
    /// The gaze to the first image of a body, times its affine distance. `place` gives the body's direction and the
    /// logarithm of its height at any time. None from beside the horizon or inside, or if no ray is found.
    pub fn image_of(&self, place: impl Fn(f64) -> Option<(DVec3, f64)>) -> Option<DVec3> {
        let (station, kerr) = (self.station, self.station.kerr());
        let own_azimuth = (station.height() > LEAST_HEIGHT).then(|| kerr.azimuth_lead(station.radius))?;
        let from_hole = DMat3::from_rotation_z(own_azimuth - self.azimuth);
        let mut time = self.time - station.radius;
        let (mut drag, mut correction, mut slope, mut last) = (0.0, DVec3::ZERO, 1.0, None);
        for _ in 0..MOST_CORRECTIONS {
            let (direction, ln_height) = place(time)?;
            let (goal, undrag) = (from_hole * direction, DMat3::from_rotation_z(-drag));
            let aim = station.axes(0.0).transpose() * (undrag * goal + correction).normalize();
            let link = self.link(aim, kerr.outer_horizon() + ln_height.exp());
            let (miss, late) = (goal - link.direction, time - link.time);
            if miss.length() < DIRECTION_TOLERANCE && late.abs() < TIME_TOLERANCE {
                let observer = Observer::new(station, self.velocity);
                let gaze = observer.gaze(link.look);
                return Some(gaze * link.distance * observer.look(gaze).1);
            }
            // The next aim allows for the new drag, so the correction takes only the rest of the miss.
            correction += undrag * goal - DMat3::from_rotation_z(-link.drag) * link.direction;
            drag = link.drag;
            if let Some((earlier, was_late)) = last.filter(|&(earlier, _)| f64::abs(time - earlier) > 0.01) {
                slope = f64::clamp((late - was_late) / (time - earlier), 0.25, 2.5);
            }
            last = Some((time, late));
            time -= late / slope;
        }
        None
    }

    /// The gaze to the shadow's edge along a `heading` of (θ, φ) parts, with tan(α/2) multiplied by `scale`.
    pub fn gaze_to_edge(&self, heading: DVec2, scale: f64) -> DVec3 {
        let tangent = scale * shadow::edge(self.station, heading.y);
        Observer::new(self.station, self.velocity).gaze(Look(off_the_hole(heading, tangent)))
    }

    /// The gaze along a `heading` to light that has come half way round the hole from the sky. Round a still hole that
    /// is the Einstein ring. With spin it is close to the ring of greatest magnification.
    pub fn gaze_to_einstein_ring(&self, heading: DVec2) -> Option<DVec3> {
        let observer = Observer::new(self.station, self.velocity);
        (self.station.height() > LEAST_HEIGHT).then(|| observer.gaze(self.look_reaching(heading, PI, 0.0)))
    }

    /// The look along `heading` whose ray is at this `u` when it has swept an angle.
    fn look_reaching(&self, heading: DVec2, sweep: f64, u: f64) -> Look {
        let (falling, start) = (Observer::new(self.station, Velocity::FALL), Ray::fan(self.station));
        let look = |tilt: f64| falling.look(off_the_hole(heading, tilt.exp())).0;
        let last_u = 1.0 / self.station.kerr().outer_horizon();
        let passes_outside = |tilt| {
            let ray = start(look(tilt), RayEnd::SKY);
            let (geodesic, h) = (ray.geodesic(self.station.spin, 1.0), step(&ray, sweep, TRIAL_STEPS));
            let mut y: [f64; MOTION] = ray.state(1.0);
            for _ in 0..TRIAL_STEPS {
                // A step that would leap past the sky or the horizon is not taken.
                let reached = y[U] + h * y[U_RATE];
                if !(-last_u..2.0 * last_u).contains(&reached) || !(0.0..last_u).contains(&y[U]) {
                    return reached < 0.0 || y[U] < 0.0;
                }
                y = runge_kutta::step(&y, h, |y| geodesic.motion(y)).0;
            }
            y[U] < u
        };
        let (low, high) = (0..BISECTIONS).fold(TILTS, |(low, high), _| {
            let middle = low.midpoint(high);
            if passes_outside(middle) { (low, middle) } else { (middle, high) }
        });
        look(low.midpoint(high))
    }

    /// The ray that would end at `radius` toward `aim`, in the camera's (r, θ, φ) axes, if the hole did not twist it.
    fn link(&self, aim: DVec3, radius: f64) -> Link {
        let (kerr, own_radius) = (self.station.kerr(), self.station.radius);
        let lowest = radius.max(kerr.outer_horizon() + LEAST_HEIGHT);
        let sweep = aim.angle_between(DVec3::X).max(1e-4);
        let look = self.look_reaching(aim.yz().normalize_or(DVec2::NEG_X), sweep, 1.0 / lowest);
        let ray = Ray::new(self.station, look, RayEnd::SKY);
        let (geodesic, h) = (ray.geodesic(kerr.spin, 1.0), step(&ray, sweep, FINAL_STEPS));
        let rates = |y: &[f64; MOTION + 3]| {
            let (mut rates, (numerator, denominator)) =
                (geodesic.motion(y), geodesic.b_fraction(y[U], y[U_RATE]));
            let (b, r) = (numerator / denominator, 1.0 / y[U]);
            rates[DISTANCE] = r * r + (kerr.spin * y[N + 2]).powi(2);
            rates[DRAG] = geodesic.backward_drag_rate(b);
            rates[DELAY] = geodesic.energy * rates[DISTANCE] + geodesic.excess_time_rate(y[U], r, b);
            rates
        };
        let (mut y, mut left) = (ray.state(1.0), h * f64::from(FINAL_STEPS));
        // Far from the hole r changes fast, and steps are shorter.
        for _ in 0..4 * FINAL_STEPS {
            let h = h.min(left).min(0.2 * y[U] / y[U_RATE].abs());
            if h > 0.0 {
                (y, left) = (runge_kutta::step(&y, h, rates).0, left - h);
            }
        }
        // From ingoing coordinates at the lowest radius, and then along a ray that comes straight out.
        let [at_camera, at_lowest, at_place] = [own_radius, lowest, radius].map(|r| kerr.azimuth_lead(r));
        let drag = y[DRAG] + at_camera - 2.0 * at_lowest + at_place;
        let time =
            self.time - y[DELAY] - kerr.time_lead(lowest) - kerr.tortoise(lowest) + kerr.tortoise(radius);
        let direction = DMat3::from_rotation_z(drag) * vector(&y, N).normalize();
        Link { look, direction, drag, time, distance: y[DISTANCE] }
    }
}

/// The unit vector at angle α from −r along `heading`, where `tangent` is tan(α/2).
fn off_the_hole(heading: DVec2, tangent: f64) -> DVec3 {
    let across = 2.0 * tangent * heading;
    DVec3::new(tangent * tangent - 1.0, across.x, across.y).normalize()
}

/// The Mino time of each of so many steps, in which a ray sweeps about this angle.
fn step(ray: &Ray, sweep: f64, steps: u32) -> f64 {
    sweep / (vector(&ray.state::<MOTION>(1.0), N_RATE).length() * f64::from(steps))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::maths::shortest;
    use crate::spacetime::{Shadow, Station};

    fn orbiting(spin: f64, radius: f64, degrees: f64) -> Pose {
        let station = Station { spin, radius, inclination: degrees.to_radians() };
        Pose { station, azimuth: 0.7, time: 50.0, velocity: Velocity::orbit(station, 1.0).unwrap() }
    }

    /// The tracer says which gas of the disc lies along each gaze, and when its light left.
    #[test]
    fn the_tracer_finds_circling_gas_where_its_image_is_said_to_be() {
        let mut random = fastrand::Rng::with_seed(28);
        for case in 0..300 {
            let camera =
                orbiting([0.0, 0.6, 0.9][case % 3], 9.0 + 60.0 * random.f64(), 15.0 + 65.0 * random.f64());
            let (kerr, radius, start) =
                (camera.station.kerr(), 6.0 + 14.0 * random.f64(), 6.3 * random.f64());
            let azimuth_at = |time: f64| start + kerr.orbital_rate(radius) * time;
            let place = |time| {
                Some((DVec2::from_angle(azimuth_at(time)).extend(0.0), (radius - kerr.outer_horizon()).ln()))
            };
            let seen = camera.image_of(place).unwrap_or_else(|| panic!("{case}: no image"));
            let hit = camera.sights(Some((4.5, 40.0)), &[seen.normalize()])[0].disc.unwrap();
            let time = camera.time - hit.delay - kerr.time_lead(hit.radius);
            let turn = shortest(hit.azimuth - kerr.azimuth_lead(hit.radius) - azimuth_at(time));
            let misses = [hit.radius / radius - 1.0, turn, hit.distance / seen.length() - 1.0];
            assert!(misses.iter().all(|miss| miss.abs() < 0.02), "{case}: {misses:?}");
        }
    }

    #[test]
    fn the_einstein_ring_shows_the_sky_behind_and_the_edge_parts_dark_from_light() {
        for (radius, angle) in
            [5.0, 24.0, 300.0].into_iter().flat_map(|radius| (0..6).map(move |it| (radius, it)))
        {
            let (heading, camera) = (DVec2::from_angle(f64::from(angle)), orbiting(0.0, radius, 70.0));
            let gaze = camera.gaze_to_einstein_ring(heading).unwrap();
            let source = camera.sights(None, &[gaze])[0].source.unwrap().0;
            assert!(
                source.distance(-camera.station.axes(camera.azimuth).x_axis) < 1e-3,
                "{radius}: {source}"
            );

            let camera = orbiting(0.9, radius, 70.0);
            let observer = Observer::new(camera.station, camera.velocity);
            let end = |scale| {
                Shadow::new(camera.station).fate(observer.look(camera.gaze_to_edge(heading, scale)).0)
            };
            assert_eq!([end(0.999), end(1.001)], [RayEnd::Dark, RayEnd::SKY]);
        }
    }
}
