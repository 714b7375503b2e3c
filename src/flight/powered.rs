//! Powered flight: where the controls and the settings' goals take the station.

use std::f64::consts::{PI, TAU};

use super::Command;
use super::climb_scale::ClimbScale;
use super::easing::{EasedValue, Limits, TimeStep, soft_limit_factor};
use super::plan::Plan;
use crate::maths::smoothstep;
use crate::spacetime::{Rates, Spherical, Station, Velocity};

/// The upper limit of `hole.spin`.
const MAX_SPIN: f64 = 0.999;
/// The limit of orbital speed, as a fraction of the speed of light.
const MAX_SPEED: f64 = 0.8;

// The rates and accelerations below are per second. Higher ones respond sooner, and are less comfortable.
// `flight.speed` multiplies the rates at full stick and, if it is above 1, the two accelerations.

/// At full stick, on the [`ClimbScale`].
pub const CLIMB_RATE: f64 = 0.35;
/// The top rate on the way to a radius that the settings or a retreat ask for.
const CLIMB_RATE_TO_GOAL: f64 = 0.8;
const CLIMB_ACCELERATION: f64 = 0.7;
/// At full stick, in radians.
const INCLINE_RATE: f64 = 0.2;
/// The top rate on the way to an inclination that the settings ask for.
const INCLINE_RATE_TO_GOAL: f64 = 0.4;
const INCLINE_ACCELERATION: f64 = 0.4;
/// At full stick, in multiples of the circular orbit's speed.
const ORBIT_SPEED_RATE: f64 = 0.6;
/// The bounds are those of `flight.orbit_speed`.
const ORBIT_SPEED_LIMITS: Limits = Limits { rate: 2.0, acceleration: 3.0, min: -3.0, max: 3.0 };
/// For the arcsine of the spin.
const SPIN_LIMITS: Limits = Limits::unbounded(0.4, 0.8);

/// A change of spin moves the horizon. Below the first height, in M, the observer moves with it and so stays
/// outside. Above the second, the observer keeps its radius.
const FOLLOW_HORIZON_BELOW: f64 = 0.1;
const KEEP_RADIUS_ABOVE: f64 = 0.5;
/// Circular orbits reach the speed of light at the photon orbit. So orbital speed fades to zero between this
/// multiple of that radius and the radius itself.
const ORBIT_FADE_START: f64 = 1.5;
/// How far from the spin axis rates are evaluated at least, in radians. On it the azimuth's rate is 0/0.
const AXIS_MARGIN: f64 = 1e-5;

/// The state of powered flight. Inside the horizon, stepping it does nothing.
#[derive(Clone, Copy, Debug)]
pub struct PoweredFlight {
    pub station: Station,
    /// On the [`ClimbScale`].
    pub scaled_radius: EasedValue,
    /// The goal of `scaled_radius`. It is stored as a radius, because a change of spin moves the horizon.
    pub radius_goal: Option<f64>,
    pub inclination: EasedValue,
    /// The arcsine of the spin, in which the horizon moves evenly even at the highest spins.
    spin: EasedValue,
    /// Speed round the hole, as a multiple of the circular orbit's.
    pub orbit_speed: EasedValue,
}

impl PoweredFlight {
    pub fn new(station: Station, orbit_speed: f64) -> Self {
        Self {
            station,
            scaled_radius: EasedValue::at(0.0),
            radius_goal: None,
            inclination: EasedValue::at(station.inclination),
            spin: EasedValue::at(station.spin.asin()),
            orbit_speed: EasedValue::at(orbit_speed),
        }
    }

    /// Whether the station has nearly come to rest.
    pub fn is_settled(&self, plan: &Plan) -> bool {
        self.scaled_radius.is_settled()
            && self.inclination.is_settled()
            && self.station.spin == plan.station.spin
    }

    /// Flies for one step, and tells whether that crossed a pole. `command` is for an upright view.
    pub fn step(&mut self, command: &Command, plan: &Plan, frame: TimeStep) -> bool {
        if plan.height(self.station) <= 0.0 {
            return false;
        }
        self.orbit_speed.step(
            command.orbit * ORBIT_SPEED_RATE * plan.speed,
            ORBIT_SPEED_LIMITS,
            TimeStep::at_full_speed(frame.dt),
        );
        self.change_spin(plan.station.spin, frame);
        self.climb(-command.inward, plan, frame);
        self.incline(-command.incline, plan.speed, frame)
    }

    fn change_spin(&mut self, goal: f64, frame: TimeStep) {
        if self.station.spin == goal && self.spin.rate == 0.0 {
            return;
        }
        self.spin.goal = Some(goal.asin());
        self.spin.step(0.0, Limits { min: 0.0, max: MAX_SPIN.asin(), ..SPIN_LIMITS }, frame);
        if frame.speed_fraction > 0.0 {
            let before = self.station.height();
            self.station.spin = if self.spin.goal.is_some() { self.spin.value.sin() } else { goal };
            self.station.radius += (before - self.station.height())
                * smoothstep(KEEP_RADIUS_ABOVE, FOLLOW_HORIZON_BELOW, before);
        }
    }

    fn climb(&mut self, stick: f64, plan: &Plan, frame: TimeStep) {
        let scale = ClimbScale::of(plan.world, self.station);
        // A star that grows lifts the observer.
        if matches!(plan.world, Some(Spherical::NeutronStar(star)) if self.station.radius <= star.radius) {
            self.station.radius = scale.lowest();
        }
        let ((min, max), acceleration) = (scale.ends(), CLIMB_ACCELERATION * plan.speed.max(1.0));
        let limits = Limits { rate: CLIMB_RATE_TO_GOAL, acceleration, min, max };
        self.scaled_radius.value = scale.coordinate(self.station.radius);
        self.scaled_radius.goal = self.radius_goal.map(|radius| scale.coordinate(radius.max(scale.lowest())));
        self.scaled_radius.step(stick * CLIMB_RATE * plan.speed, limits, frame);
        self.station.radius = scale.climbed(self.station.radius, self.scaled_radius.value);
        // On arrival, take the exact radius, free of the rounding in the logarithm.
        if let Some(goal) = self.radius_goal.take_if(|_| self.scaled_radius.goal.is_none())
            && stick == 0.0
        {
            self.station.radius = goal.max(scale.lowest());
        }
    }

    /// Returns whether a pole was crossed.
    fn incline(&mut self, stick: f64, speed: f64, frame: TimeStep) -> bool {
        let angle = &mut self.inclination;
        let limits = Limits::unbounded(INCLINE_RATE_TO_GOAL, INCLINE_ACCELERATION * speed.max(1.0));
        angle.step(stick * INCLINE_RATE * speed, limits, frame);
        let crossed = !(0.0..=PI).contains(&angle.value);
        if crossed {
            angle.value = if angle.value < 0.0 { -angle.value } else { TAU - angle.value };
            angle.rate = -angle.rate;
        }
        self.station.inclination = angle.value;
        crossed
    }

    /// The rates of azimuth and time, per unit of proper time, that the orbital velocity gives.
    pub fn coordinate_rates(&self, plan: &Plan) -> Rates {
        let inclination = self.station.inclination.clamp(AXIS_MARGIN, PI - AXIS_MARGIN);
        let off_axis = Station { inclination, ..self.station };
        let velocity = self.velocity(plan, off_axis);
        if let Some(wormhole) = plan.wormhole() {
            let azimuth = velocity.phi / (wormhole.radius_at(off_axis.radius) * inclination.sin());
            return Rates { radius: 0.0, inclination: 0.0, azimuth, time: velocity.phi.hypot(1.0) };
        }
        Rates { radius: 0.0, ..Rates::of(off_axis, off_axis.momentum_at(velocity)) }
    }

    /// The velocity at `station`. It fades to hovering toward the photon orbit, and keeps well below c.
    pub fn velocity(&self, plan: &Plan, station: Station) -> Velocity {
        let fade = smoothstep(1.0, ORBIT_FADE_START, station.radius / station.kerr().photon_orbit());
        let orbit_speed = self.orbit_speed.value * if plan.wormhole().is_some() { 1.0 } else { fade };
        let velocity = plan.orbit_velocity(station, orbit_speed).unwrap_or(Velocity::FALL);
        let max_proper_velocity = MAX_SPEED / (1.0 - MAX_SPEED * MAX_SPEED).sqrt();
        Velocity {
            phi: velocity.phi * soft_limit_factor(velocity.phi.abs(), max_proper_velocity),
            ..velocity
        }
    }
}
