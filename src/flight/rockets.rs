//! Powered flight: where the controls and the settings' goals take the station.

use std::f64::consts::{PI, TAU};

use super::Command;
use super::glide::{Glide, Limits, Tick, restraint};
use super::plan::{Plan, gap};
use crate::maths::smoothstep;
use crate::spacetime::{Observer, Rates, Station, Velocity};

const MAX_RADIUS: f64 = 1000.0;
/// How near to the horizon the controls can fly.
const LEAST_GAP: f64 = 0.02;
/// At full stick: e-folds of the gap, radians, and multiples of the circular speed, each a second.
pub const CLIMB_RATE: f64 = 0.35;
const INCLINE_RATE: f64 = 0.2;
const SHARE_RATE: f64 = 0.6;
/// The limit of orbital speed, as a share of light's.
const TOP_SPEED: f64 = 0.8;

const SHARE: Limits = Limits { rate: 2.0, acceleration: 3.0, least: -3.0, most: 3.0 };
const SPIN: Limits = Limits::open(0.4, 0.8);

/// The state of powered flight. Inside the horizon there is none, and it stands still.
#[derive(Clone, Copy, Debug)]
pub struct Rockets {
    pub station: Station,
    /// ln(r − r₊).
    height: Glide,
    /// Kept as a radius, because the height that it stands for moves with the horizon.
    radius_goal: Option<f64>,
    inclination: Glide,
    /// The arcsine of the spin, in which the horizon moves evenly even at the highest spins.
    spin: Glide,
    /// Speed round the hole, as a multiple of the circular orbit's.
    pub share: Glide,
}

impl Rockets {
    pub fn new(station: Station, share: f64) -> Self {
        Self {
            station,
            height: Glide::at(0.0),
            radius_goal: None,
            inclination: Glide::at(station.inclination),
            spin: Glide::at(station.spin.asin()),
            share: Glide::at(share),
        }
    }

    /// Takes over a motion that is under way, to brake it gently.
    pub fn moving(mut self, (climb, incline): (f64, f64)) -> Self {
        (self.height.rate, self.inclination.rate) = (climb, incline);
        self
    }

    /// The rates of ln(r − r₊) and of the inclination, at full pace.
    pub fn rates(&self) -> (f64, f64) {
        (self.height.rate, self.inclination.rate)
    }

    pub fn head_for_radius(&mut self, radius: f64) {
        self.radius_goal = Some(radius);
    }

    pub fn head_for_inclination(&mut self, inclination: f64) {
        self.inclination.goal = Some(inclination);
    }

    /// Whether the station has all but come to rest.
    pub fn is_settled(&self, plan: &Plan) -> bool {
        self.height.is_settled() && self.inclination.is_settled() && self.station.spin == plan.station.spin
    }

    /// Flies for one tick, and tells whether that crossed a pole. `command` is for an upright view.
    pub fn step(&mut self, command: &Command, plan: &Plan, tick: Tick) -> bool {
        if gap(self.station) <= 0.0 {
            return false;
        }
        self.share.step(command.orbit * SHARE_RATE * plan.speed, SHARE, Tick::full(tick.dt));
        self.change_spin(plan.station.spin, tick);
        self.climb(-command.inward, plan.speed, tick);
        self.incline(-command.incline, plan.speed, tick)
    }

    fn change_spin(&mut self, goal: f64, tick: Tick) {
        if self.station.spin == goal && self.spin.rate == 0.0 {
            return;
        }
        self.spin.goal = Some(goal.asin());
        self.spin.step(0.0, Limits { least: 0.0, most: 0.999_f64.asin(), ..SPIN }, tick);
        if tick.pace > 0.0 {
            let before = gap(self.station);
            self.station.spin = if self.spin.goal.is_some() { self.spin.value.sin() } else { goal };
            // A horizon that moves close by carries us with it.
            self.station.radius += (before - gap(self.station)) * smoothstep(0.5, 0.1, before);
        }
    }

    fn climb(&mut self, stick: f64, speed: f64, tick: Tick) {
        let (horizon, gap) = (self.station.kerr().outer_horizon(), gap(self.station));
        let (least, most) = (LEAST_GAP.ln(), (MAX_RADIUS - horizon).ln());
        let limits = Limits { rate: 0.8, acceleration: 0.7 * speed.max(1.0), least, most };
        let before = gap.ln();
        self.height.value = before;
        self.height.goal = self.radius_goal.map(|radius| (radius - horizon).max(LEAST_GAP).ln());
        self.height.step(stick * CLIMB_RATE * speed, limits, tick);
        let mut radius = self.station.radius + gap * (self.height.value - before).exp_m1();
        if let Some(goal) = self.radius_goal.take_if(|_| self.height.goal.is_none())
            && stick == 0.0
        {
            radius = goal.max(horizon + LEAST_GAP);
        }
        self.station.radius = radius.min(MAX_RADIUS);
    }

    fn incline(&mut self, stick: f64, speed: f64, tick: Tick) -> bool {
        let angle = &mut self.inclination;
        angle.step(stick * INCLINE_RATE * speed, Limits::open(0.4, 0.4 * speed.max(1.0)), tick);
        let crossed = !(0.0..=PI).contains(&angle.value);
        if crossed {
            angle.value = if angle.value < 0.0 { -angle.value } else { TAU - angle.value };
            angle.rate = -angle.rate;
        }
        self.station.inclination = angle.value;
        crossed
    }

    /// How the velocity moves azimuth and time.
    pub fn drift(&self) -> Rates {
        // On the axis itself, the azimuth's rate is 0/0.
        let beside = Station { inclination: self.station.inclination.clamp(1e-5, PI - 1e-5), ..self.station };
        let u = Observer::new(beside, self.velocity(beside)).reference_from_rest.w_axis;
        Rates { radius: 0.0, ..Rates::of(beside, beside.momentum(u)) }
    }

    /// The velocity at `station`. It fades to hovering toward the photon orbit, and keeps well below c.
    pub fn velocity(&self, station: Station) -> Velocity {
        let share = self.share.value * smoothstep(1.0, 1.5, station.radius / station.kerr().photon_orbit());
        let velocity = Velocity::orbit(station, share).unwrap_or(Velocity::FALL);
        let top = TOP_SPEED / (1.0 - TOP_SPEED * TOP_SPEED).sqrt();
        Velocity { phi: velocity.phi * restraint(velocity.phi.abs(), top), ..velocity }
    }
}
