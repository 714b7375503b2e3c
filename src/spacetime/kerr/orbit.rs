//! Free fall: timelike geodesics, advanced by proper time.

use std::f64::consts::FRAC_PI_2;

use glam::DVec2;

use super::geodesic::{Geodesic, MOTION, N, N_RATE, U, U_RATE, vector};
use super::{Momentum, Pose, Station, Velocity};
use crate::maths::{bisect, shortest};
use crate::spacetime::runge_kutta;

/// The azimuth from frame dragging, and time. The state's rates are in forward Mino time.
const DRAG: usize = MOTION;
const TIME: usize = MOTION + 1;
type State = [f64; MOTION + 2];

/// The most that one Runge-Kutta step turns the fastest phase, in radians. Less is more exact, and slower.
const STEP: f64 = 0.006;
/// The step of a body that is one of thousands. A test holds it against the other.
const COARSE_STEP: f64 = 0.14;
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
        let u = 1.0 / station.radius;
        let (drag, time) = drag_and_time(&geodesic(station, momentum), u, momentum.radial * u * u, sigma);
        Self {
            radius: momentum.radial / sigma,
            inclination: momentum.polar / sigma,
            azimuth: (drag + momentum.azimuthal / sin.max(1e-9)) / sigma,
            time: time / sigma,
        }
    }
}

/// The geodesic of a body of unit mass.
fn geodesic(station: Station, momentum: Momentum) -> Geodesic<f64, 1> {
    let (spin, (sin, cos)) = (station.spin, station.inclination.sin_cos());
    let across = momentum.azimuthal - spin * sin * momentum.energy;
    let carter = momentum.polar.powi(2) + across * across + (spin * cos).powi(2);
    Geodesic::new(spin, momentum.energy, momentum.azimuthal * sin, carter)
}

/// The rates in forward Mino time of the frame's dragging and of ingoing time. `outward` is u²r'.
fn drag_and_time(geodesic: &Geodesic<f64, 1>, u: f64, outward: f64, sigma: f64) -> (f64, f64) {
    let (numerator, denominator) = geodesic.b_fraction(u, outward);
    let b = numerator / denominator;
    (-geodesic.backward_drag_rate(b), geodesic.energy * sigma + geodesic.excess_time_rate(u, 1.0 / u, b))
}

/// The heading that is prograde on a plane tilted by `tilt`, or by the station's latitude where that is more.
fn prograde(station: Station, tilt: f64) -> DVec2 {
    let sin = station.inclination.sin();
    let phi = if sin < 1e-6 { 0.0 } else { (tilt.cos() / sin).min(1.0) };
    DVec2::new((1.0 - phi * phi).sqrt() * if station.inclination < FRAC_PI_2 { 1.0 } else { -1.0 }, phi)
}

/// A launch across the radius, along a unit `heading` of (θ, φ) components, at a speed still to be chosen.
#[derive(Clone, Copy)]
struct Launch {
    station: Station,
    hover: Velocity,
    heading: DVec2,
}

impl Launch {
    fn momentum(self, speed: f64) -> Momentum {
        let velocity = Velocity { theta: speed * self.heading.x, phi: speed * self.heading.y, ..self.hover };
        Momentum { radial: 0.0, ..self.station.momentum_at(velocity) }
    }

    /// The least speed that is `enough`, or `most` if none below that is.
    fn least_speed(self, most: f64, enough: impl Fn(Geodesic<f64, 1>) -> bool) -> f64 {
        bisect(0.0, most, |speed| enough(geodesic(self.station, self.momentum(speed)))).end
    }

    fn circling_speed(self) -> f64 {
        self.least_speed(MAX_LAUNCH_SPEED, |geodesic| {
            geodesic.u_acceleration(1.0 / self.station.radius) <= 0.0
        })
    }

    /// The least speed at which the body turns back by the radius `floor`.
    fn turning_speed(self, floor: f64) -> f64 {
        let (far, near) = (1.0 / self.station.radius, 1.0 / floor.max(self.station.kerr().outer_horizon()));
        self.least_speed(self.circling_speed(), |geodesic| {
            (1..=64).any(|i| geodesic.potential(far + (near - far) * f64::from(i) / 64.0) <= 0.0)
        })
    }
}

/// A body in free fall, launched at azimuth 0 and time 0.
///
/// Every constructor works at every station. Where the orbit asked for cannot exist, the body falls in.
#[derive(Clone, Copy, Debug)]
pub struct Orbit {
    geodesic: Geodesic<f64, 1>,
    state: State,
    station: Station,
    /// The azimuth of n, counted through whole turns.
    n_azimuth: f64,
    /// Holds the radius, or rounding would tip an unstable circular orbit in or out.
    constant_radius: bool,
    /// [`STEP`], unless it is coarse.
    step: f64,
}

impl Orbit {
    fn new(station: Station, momentum: Momentum) -> Self {
        // This form of the cosine is exactly zero on the equator.
        let (sin, cos) = (station.inclination.sin(), (FRAC_PI_2 - station.inclination).sin());
        let Momentum { radial, polar, azimuthal, .. } = momentum;
        let u = 1.0 / station.radius;
        let state = [u, sin, 0.0, cos, -radial * u * u, polar * cos, azimuthal, -polar * sin, 0.0, 0.0];
        Self {
            geodesic: geodesic(station, momentum),
            state,
            station,
            n_azimuth: 0.0,
            constant_radius: false,
            step: STEP,
        }
    }

    /// Dropped from rest at infinity, with no angular momentum.
    pub fn fall(station: Station) -> Self {
        let radial = -(2.0 * station.radius * (station.radius.powi(2) + station.spin.powi(2))).sqrt();
        Self::new(station, Momentum { energy: 1.0, radial, polar: 0.0, azimuthal: 0.0 })
    }

    /// With this velocity at the start.
    pub(super) fn thrown(station: Station, velocity: Velocity) -> Self {
        Self::new(station, station.momentum_at(velocity))
    }

    /// Across the radius, at the speed that `choose` gives.
    fn launched(station: Station, heading: DVec2, choose: impl Fn(Launch) -> f64) -> Self {
        let Some(hover) = Velocity::hover(station) else { return Self::fall(station) };
        let launch = Launch { station, hover, heading };
        let speed = choose(launch);
        let constant_radius = speed < MAX_LAUNCH_SPEED && speed >= launch.circling_speed() * (1.0 - 1e-12);
        Self { constant_radius, ..Self::new(station, launch.momentum(speed)) }
    }

    /// At a constant radius, along a unit `heading` of (θ, φ) components.
    pub(super) fn circling(station: Station, heading: DVec2) -> Self {
        Self::launched(station, heading, Launch::circling_speed)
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
        Self::circling(station, prograde(station, tilt))
    }

    /// From its apoapsis, and rounder than asked if it would otherwise be captured.
    pub fn eccentric(station: Station, eccentricity: f64) -> Self {
        let periapsis = station.radius * (1.0 - eccentricity) / (1.0 + eccentricity);
        Self::launched(station, prograde(station, 0.0), |launch| {
            // A little faster than the speed that just escapes capture, at which the body would circle for ever.
            let safe = 0.99 * launch.turning_speed(0.0) + 0.01 * launch.circling_speed();
            launch.turning_speed(periapsis).max(safe)
        })
    }

    /// From its apoapsis, a little too slow to miss the hole.
    pub fn plunge(station: Station) -> Self {
        Self::grazing(station, 0.0, PLUNGE_SHARE)
    }

    /// From its apoapsis, at this `share` of the least speed that would miss the hole.
    pub(super) fn grazing(station: Station, tilt: f64, share: f64) -> Self {
        Self::launched(station, prograde(station, tilt), |launch| share * launch.turning_speed(0.0))
    }

    /// The same orbit, followed in long steps.
    pub(super) fn coarse(self) -> Self {
        Self { step: COARSE_STEP, ..self }
    }

    /// Moves on by `proper_time`, or until the inner horizon or the singularity is at hand.
    pub fn advance(&mut self, proper_time: f64) {
        let last_u = 1.0 / self.station.kerr().inner_horizon().max(0.01);
        let mut left = proper_time;
        while left > 0.0 && self.state[U] < last_u {
            let (y, r) = (self.state, 1.0 / self.state[U]);
            let frequency = (vector(&y, N_RATE).length_squared() + (y[U_RATE] * r).powi(2) + r + 1.0).sqrt();
            let h = left.min(self.step * r * r / frequency);
            (self.state, _) = runge_kutta::step(&y, h, |y| self.derivative(y));
            self.finish_step();
            left -= h;
        }
    }

    /// The state's rate of change with proper time.
    fn derivative(&self, y: &State) -> State {
        let sigma = y[U].powi(-2) + (self.station.spin * y[N + 2]).powi(2);
        let mut rates = self.geodesic.motion(y);
        (rates[DRAG], rates[TIME]) = drag_and_time(&self.geodesic, y[U], -y[U_RATE], sigma);
        if self.constant_radius {
            rates[U_RATE] = 0.0;
        }
        rates.map(|rate| rate * sigma.recip())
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
            energy: self.geodesic.energy,
            radial: -self.state[U_RATE] * self.station.radius.powi(2),
            polar: cos * outward.dot(m.truncate()) - sin * m.z,
            azimuthal: outward.perp_dot(m.truncate()),
        }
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

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use glam::DVec3;

    use super::*;

    fn at(spin: f64, radius: f64, degrees: f64) -> Station {
        Station { spin, radius, inclination: degrees.to_radians() }
    }

    /// E, L and Q, from the pose alone.
    fn constants(orbit: &Orbit) -> DVec3 {
        let Pose { station, velocity, .. } = orbit.pose();
        let momentum = station.momentum_at(velocity);
        let Geodesic { spin, energy, carter, .. } = geodesic(station, momentum);
        let angular_momentum = momentum.azimuthal * station.inclination.sin();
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
