//! Free fall: timelike geodesics, advanced by proper time.
//!
//! As for light, the state is u = 1/r and the direction n from the hole, with their rates in Mino time,
//! so that nothing is singular at the poles, at a turning point or at the outer horizon.

use std::array::from_fn;
use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3};

use super::{Kerr, Momentum, Observer, Pose, Station, Velocity};
use crate::maths::shortest;

/// Indices into the state: u, its rate, n and its rate (three each), the azimuth from frame dragging, and
/// time.
const U: usize = 0;
const U_RATE: usize = 1;
const N: usize = 2;
const N_RATE: usize = 5;
const DRAG: usize = 8;
const TIME: usize = 9;
type State = [f64; 10];

/// The most that one Runge-Kutta step turns the fastest phase, in radians. Less is more exact, and slower.
const STEP: f64 = 0.004;
/// The proper speed of a launch that is too close to the hole for any speed to circle it.
const MAX_LAUNCH_SPEED: f64 = 10.0;
/// A plunge's share of the least speed that would miss the hole. Nearer to 1, it whirls for longer.
const PLUNGE_SHARE: f64 = 0.9;

/// How fast a body's coordinates change with its proper time. Azimuth and time are the ingoing ones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rates {
    pub radius: f64,
    pub inclination: f64,
    pub azimuth: f64,
    pub time: f64,
}

impl Rates {
    /// The rates of a body of unit mass with this momentum.
    pub fn of(station: Station, momentum: Momentum) -> Self {
        let (sigma, sin) = (station.sigma(), station.inclination.sin());
        let (drag, time) =
            Constants::of(station, momentum).drag_and_time(station.radius, momentum.radial, sin * sin);
        Self {
            radius: momentum.radial / sigma,
            inclination: momentum.polar / sigma,
            azimuth: (drag + momentum.azimuthal / sin.max(1e-9)) / sigma,
            time: time / sigma,
        }
    }
}

/// The constants of motion of a timelike geodesic.
#[derive(Clone, Copy, Debug)]
struct Constants {
    spin: f64,
    energy: f64,
    angular_momentum: f64,
    /// K = Q + (L − aE)².
    carter: f64,
}

impl Constants {
    fn of(station: Station, momentum: Momentum) -> Self {
        let (spin, (sin, cos)) = (station.spin, station.inclination.sin_cos());
        let across = momentum.azimuthal - spin * sin * momentum.energy;
        let carter = momentum.polar.powi(2) + across * across + (spin * cos).powi(2);
        Self { spin, energy: momentum.energy, angular_momentum: momentum.azimuthal * sin, carter }
    }

    /// C = a²E − aL, so that P = Er² + C.
    fn c(self) -> f64 {
        self.spin * (self.spin * self.energy - self.angular_momentum)
    }

    /// u'², which is negative where the body cannot go.
    fn potential(self, u: f64) -> f64 {
        let delta = 1.0 - 2.0 * u + (self.spin * u).powi(2);
        (self.energy + self.c() * u * u).powi(2) - delta * (1.0 + self.carter * u * u)
    }

    /// u'': half the slope of the potential.
    fn u_acceleration(self, u: f64) -> f64 {
        let (a2, c, k) = (self.spin * self.spin, self.c(), self.carter);
        1.0 + u * (2.0 * c * self.energy - a2 - k + u * (3.0 * k + 2.0 * u * (c * c - a2 * k)))
    }

    /// The rates in Mino time of the frame's dragging and of ingoing time.
    fn drag_and_time(self, r: f64, radial: f64, sin_squared: f64) -> (f64, f64) {
        let (a, p) = (self.spin, self.energy * r * r + self.c());
        // Each form of B is 0/0 on the horizon for a body that goes one way.
        let b = if radial > 0.0 {
            (p + radial) / Kerr { spin: a }.delta(r)
        } else {
            (r * r + self.carter) / (p - radial)
        };
        let advanced = (r * r + a * a) * b + a * (self.angular_momentum - a * self.energy * sin_squared);
        (a * (b - self.energy), advanced - radial * (1.0 + 2.0 / r))
    }
}

/// A launch across the radius, along a unit `heading` of (θ, φ) components, at a speed still to be chosen.
#[derive(Clone, Copy)]
struct Launch {
    station: Station,
    hover: Velocity,
    heading: DVec2,
}

impl Launch {
    /// Heads prograde on a plane tilted by `tilt`, or by the station's latitude where that is more.
    fn new(station: Station, tilt: f64) -> Option<Self> {
        let sin = station.inclination.sin();
        let phi = if sin < 1e-6 { 0.0 } else { (tilt.cos() / sin).min(1.0) };
        let theta = (1.0 - phi * phi).sqrt() * if station.inclination < FRAC_PI_2 { 1.0 } else { -1.0 };
        Some(Self { station, hover: Velocity::hover(station)?, heading: DVec2::new(theta, phi) })
    }

    fn momentum(self, speed: f64) -> Momentum {
        let velocity = Velocity { theta: speed * self.heading.x, phi: speed * self.heading.y, ..self.hover };
        let u = Observer::new(self.station, velocity).reference_from_rest.w_axis;
        Momentum { radial: 0.0, polar: self.station.sigma().sqrt() * u.y, ..self.station.momentum(u) }
    }

    /// The least speed that is `enough`, or `most` if none below that is.
    fn least_speed(self, most: f64, enough: impl Fn(Constants) -> bool) -> f64 {
        let (mut low, mut high) = (0.0, most);
        for _ in 0..60 {
            let middle = 0.5 * (low + high);
            if enough(Constants::of(self.station, self.momentum(middle))) {
                high = middle;
            } else {
                low = middle;
            }
        }
        high
    }

    fn circling_speed(self) -> f64 {
        self.least_speed(MAX_LAUNCH_SPEED, |constants| {
            constants.u_acceleration(1.0 / self.station.radius) <= 0.0
        })
    }

    /// The least speed at which the body turns back by the radius `floor`.
    fn turning_speed(self, floor: f64) -> f64 {
        let (far, near) = (1.0 / self.station.radius, 1.0 / floor.max(self.station.kerr().outer_horizon()));
        self.least_speed(self.circling_speed(), |constants| {
            (1..=64).any(|i| constants.potential(far + (near - far) * f64::from(i) / 64.0) <= 0.0)
        })
    }

    fn at(self, speed: f64) -> Orbit {
        let constant_radius = speed < MAX_LAUNCH_SPEED && speed >= self.circling_speed() * (1.0 - 1e-12);
        Orbit { constant_radius, ..Orbit::new(self.station, self.momentum(speed)) }
    }
}

/// A body in free fall, launched at azimuth 0 and time 0.
///
/// Every constructor works at every station. Where the orbit asked for cannot exist, the body falls in.
#[derive(Clone, Copy, Debug)]
pub struct Orbit {
    constants: Constants,
    state: State,
    station: Station,
    /// The azimuth of n, counted through whole turns.
    n_azimuth: f64,
    /// Holds the radius, or rounding would tip an unstable circular orbit in or out.
    constant_radius: bool,
}

impl Orbit {
    fn new(station: Station, momentum: Momentum) -> Self {
        // This form of the cosine is exactly zero on the equator.
        let (sin, cos) = (station.inclination.sin(), (FRAC_PI_2 - station.inclination).sin());
        let Momentum { radial, polar, azimuthal, .. } = momentum;
        let u = 1.0 / station.radius;
        let state = [u, -radial * u * u, sin, 0.0, cos, polar * cos, azimuthal, -polar * sin, 0.0, 0.0];
        Self {
            constants: Constants::of(station, momentum),
            state,
            station,
            n_azimuth: 0.0,
            constant_radius: false,
        }
    }

    /// Dropped from rest at infinity, with no angular momentum.
    pub fn fall(station: Station) -> Self {
        let radial = -(2.0 * station.radius * (station.radius.powi(2) + station.spin.powi(2))).sqrt();
        Self::new(station, Momentum { energy: 1.0, radial, polar: 0.0, azimuthal: 0.0 })
    }

    /// With this velocity at the start.
    pub(super) fn thrown(station: Station, velocity: Velocity) -> Self {
        Self::new(station, station.momentum(Observer::new(station, velocity).reference_from_rest.w_axis))
    }

    /// At a constant radius, along a unit `heading` of (θ, φ) components.
    pub(super) fn circling(station: Station, heading: DVec2) -> Self {
        let launch = Velocity::hover(station).map(|hover| Launch { station, hover, heading });
        launch.map_or(Self::fall(station), |launch| launch.at(launch.circling_speed()))
    }

    /// For an orbit at its start: the one that retraces its past, once time and azimuth change their signs.
    pub(super) fn reversed(mut self) -> Self {
        for index in [U_RATE, N_RATE, N_RATE + 2] {
            self.state[index] = -self.state[index];
        }
        self
    }

    /// Prograde at a constant radius. Off the equator, the station is the orbit's highest latitude.
    pub fn circular(station: Station) -> Self {
        Self::inclined(station, 0.0)
    }

    /// At a constant radius, tilted by `tilt` radians, or by the station's latitude where that is more.
    pub fn inclined(station: Station, tilt: f64) -> Self {
        Launch::new(station, tilt).map_or(Self::fall(station), |launch| launch.at(launch.circling_speed()))
    }

    /// From its apoapsis, and rounder than asked if it would otherwise be captured.
    pub fn eccentric(station: Station, eccentricity: f64) -> Self {
        let periapsis = station.radius * (1.0 - eccentricity) / (1.0 + eccentricity);
        Launch::new(station, 0.0).map_or(Self::fall(station), |launch| {
            // A little faster than the speed that just escapes capture, at which the body would circle for
            // ever.
            let safe = 0.99 * launch.turning_speed(0.0) + 0.01 * launch.circling_speed();
            launch.at(launch.turning_speed(periapsis).max(safe))
        })
    }

    /// From its apoapsis, a little too slow to miss the hole.
    pub fn plunge(station: Station) -> Self {
        Launch::new(station, 0.0)
            .map_or(Self::fall(station), |launch| launch.at(PLUNGE_SHARE * launch.turning_speed(0.0)))
    }

    /// Moves on by `proper_time`, or until the inner horizon or the singularity is at hand.
    pub fn advance(&mut self, proper_time: f64) {
        let last_u = 1.0 / self.station.kerr().inner_horizon().max(0.01);
        let mut left = proper_time;
        while left > 0.0 && self.state[U] < last_u {
            let (y, r) = (self.state, 1.0 / self.state[U]);
            let frequency = (vector(&y, N_RATE).length_squared() + (y[U_RATE] * r).powi(2) + r + 1.0).sqrt();
            let h = left.min(STEP * r * r / frequency);
            let ahead = |k: &State, h: f64| self.derivative(&from_fn(|i| y[i] + h * k[i]));
            let k1 = self.derivative(&y);
            let k2 = ahead(&k1, 0.5 * h);
            let k3 = ahead(&k2, 0.5 * h);
            let k4 = ahead(&k3, h);
            self.state = from_fn(|i| y[i] + h / 6.0 * (k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]));
            self.finish_step();
            left -= h;
        }
    }

    /// The state's rate of change with proper time.
    fn derivative(&self, y: &State) -> State {
        let Constants { spin: a, energy, .. } = self.constants;
        let (r, n, m) = (1.0 / y[U], vector(y, N), vector(y, N_RATE));
        let polar_force = a * a * (energy * energy - 1.0) * n.z;
        // m is the rate of n, so this is its acceleration.
        let m_rate = DVec3::Z * polar_force - n * (m.length_squared() + polar_force * n.z);
        let u_acceleration = if self.constant_radius { 0.0 } else { self.constants.u_acceleration(y[U]) };
        let (drag, time) = self.constants.drag_and_time(r, -y[U_RATE] * r * r, 1.0 - n.z * n.z);
        let inverse_sigma = 1.0 / (r * r + (a * n.z).powi(2));
        [y[U_RATE], u_acceleration, m.x, m.y, m.z, m_rate.x, m_rate.y, m_rate.z, drag, time]
            .map(|rate| rate * inverse_sigma)
    }

    /// Puts n back on its sphere, and brings the station and the azimuth up to date.
    fn finish_step(&mut self) {
        let n = vector(&self.state, N).normalize();
        vector(&self.state, N_RATE).reject_from_normalized(n).write_to_slice(&mut self.state[N_RATE..]);
        n.write_to_slice(&mut self.state[N..]);
        self.station.inclination = n.truncate().length().atan2(n.z);
        self.n_azimuth += shortest(n.y.atan2(n.x) - self.n_azimuth);
        if !self.constant_radius {
            self.station.radius = 1.0 / self.state[U];
        }
    }

    fn momentum(&self) -> Momentum {
        let (sin, cos) = self.station.inclination.sin_cos();
        let (outward, m) = (DVec2::from_angle(self.n_azimuth), vector(&self.state, N_RATE));
        Momentum {
            energy: self.constants.energy,
            radial: -self.state[U_RATE] * self.station.radius.powi(2),
            polar: cos * outward.dot(m.truncate()) - sin * m.z,
            azimuthal: outward.perp_dot(m.truncate()),
        }
    }

    /// Where the body is.
    #[cfg(test)]
    pub fn station(&self) -> Station {
        self.station
    }

    /// How fast its coordinates change.
    pub fn rates(&self) -> Rates {
        Rates::of(self.station, self.momentum())
    }

    /// Its pose. The azimuth counts whole turns, and steps by π straight over a pole.
    pub fn pose(&self) -> Pose {
        let velocity = Velocity::of(self.station, self.station.four_velocity(self.momentum()));
        let (azimuth, time) = (self.n_azimuth + self.state[DRAG], self.state[TIME]);
        Pose { station: self.station, azimuth, time, velocity }
    }
}

fn vector(state: &State, place: usize) -> DVec3 {
    DVec3::from_slice(&state[place..])
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    fn at(spin: f64, radius: f64, degrees: f64) -> Station {
        Station { spin, radius, inclination: degrees.to_radians() }
    }

    /// E, L and Q, from the pose alone.
    fn constants(orbit: &Orbit) -> DVec3 {
        let Pose { station, velocity, .. } = orbit.pose();
        let momentum = station.momentum(Observer::new(station, velocity).reference_from_rest.w_axis);
        let Constants { spin, energy, angular_momentum, carter } = Constants::of(station, momentum);
        DVec3::new(energy, angular_momentum, carter - (angular_momentum - spin * energy).powi(2))
    }

    /// Advances to where `sign` next turns negative.
    fn until(mut orbit: Orbit, sign: impl Fn(&Orbit) -> f64) -> Orbit {
        let mut step = 1.0;
        while step > 1e-13 {
            let mut next = orbit;
            next.advance(step);
            if sign(&orbit) > 0.0 && sign(&next) <= 0.0 { step *= 0.5 } else { orbit = next }
        }
        orbit
    }

    fn assert_close(what: &str, measured: f64, exact: f64, tolerance: f64) {
        let error = (measured / exact - 1.0).abs();
        println!("{what}: relative error {error:.1e}");
        assert!(error < tolerance, "{what}: {measured}, not {exact}");
    }

    #[test]
    fn constants_of_motion_keep_over_a_hundred_turns() {
        for mut orbit in [
            Orbit::circular(at(0.999, 2.0, 90.0)),
            Orbit::inclined(at(0.9, 8.0, 83.0), 0.6),
            Orbit::inclined(at(0.9, 10.0, 90.0), FRAC_PI_2),
            Orbit::eccentric(at(0.9, 28.0, 60.0), 0.5),
            Orbit::eccentric(at(0.999, 60.0, 20.0), 0.9),
        ] {
            let (start, period) = (constants(&orbit), TAU * (orbit.station.radius.powf(1.5) + 1.0));
            let mut drift = DVec3::ZERO;
            for _ in 0..1100 {
                orbit.advance(0.1 * period);
                drift = drift.max((constants(&orbit) - start).abs());
            }
            println!("{:.0} turns: drift {:.1e}", orbit.pose().azimuth.abs() / TAU, drift.max_element());
            assert!(drift.max_element() < 1e-9, "{drift} for {orbit:?}");
        }
    }

    #[test]
    fn the_circular_period_is_keplers() {
        let station = at(0.9, 6.0, 90.0);
        let turn = until(Orbit::circular(station), |orbit| TAU - orbit.pose().azimuth).pose();
        assert_eq!(turn.station, station);
        assert_close("period", turn.time, TAU / station.kerr().orbital_rate(6.0), 1e-10);
    }

    #[test]
    fn the_periapsis_precesses_by_darwins_elliptic_integral() {
        let (e, p) = (0.5, 14.0);
        let periapsis = until(Orbit::eccentric(at(0.0, 28.0, 90.0), e), |orbit| -orbit.rates().radius);
        assert_close("periapsis", periapsis.station.radius, p / (1.0 + e), 1e-10);
        let (mut x, mut y) = ((1.0 - (6.0 - 2.0 * e) / p).sqrt(), (1.0 - (6.0 + 2.0 * e) / p).sqrt());
        for _ in 0..8 {
            (x, y) = (0.5 * (x + y), (x * y).sqrt());
        }
        assert_close("periapsis precession", 2.0 * periapsis.pose().azimuth - TAU, TAU / x - TAU, 1e-9);
    }

    #[test]
    fn the_node_precesses_as_the_vertical_frequency_says() {
        let (a, r) = (0.9, 8.0_f64);
        let node = until(Orbit::inclined(at(a, r, 90.0), 1e-4), |orbit| orbit.state[N + 2]);
        let vertical = (1.0 - 4.0 * a / r.powf(1.5) + 3.0 * (a / r).powi(2)).sqrt();
        assert_close("nodal precession", 2.0 * node.pose().azimuth - TAU, TAU / vertical - TAU, 1e-7);
    }

    #[test]
    fn the_fall_keeps_time_through_the_horizon() {
        let proper = |r: f64| 2f64.sqrt() / 3.0 * (28f64.powf(1.5) - r.powf(1.5));
        let ingoing = |r: f64| proper(r) - (8.0 * r).sqrt() + 4.0 * (1.0 + (2.0 / r).sqrt()).ln();
        let mut orbit = Orbit::fall(at(0.0, 28.0, 40.0));
        orbit.advance(proper(0.5));
        assert_close("fall, proper time", proper(orbit.station.radius), proper(0.5), 1e-10);
        assert_close("fall, ingoing time", orbit.pose().time, ingoing(0.5) - ingoing(28.0), 1e-9);
        assert!(orbit.pose().velocity.rapidity.abs() < 1e-9);
    }

    #[test]
    fn launches_do_as_they_are_named_from_anywhere() {
        for (spin, radius) in [(0.0, 4.5), (0.0, 12.0), (0.9, 7.0), (0.999, 30.0), (0.5, 1000.0)] {
            for station in [0.0, 30.0, 90.0, 140.0, 180.0].map(|degrees| at(spin, radius, degrees)) {
                let [inclined, eccentric, plunge] =
                    [Orbit::inclined(station, 0.6), Orbit::eccentric(station, 0.9), Orbit::plunge(station)]
                        .map(|mut orbit| {
                            orbit.advance(20.0 * radius.powf(1.5));
                            orbit.station.radius
                        });
                let horizon = station.kerr().outer_horizon();
                assert!(inclined == radius && plunge < horizon, "{station:?}");
                assert!(eccentric > horizon && eccentric < radius * 1.000_001, "{station:?}");
            }
        }
    }
}
