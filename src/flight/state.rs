//! The observer's motion, under power or coasting, and the changes between the two.
//!
//! The state is a plain value, so a copy can be stepped ahead to predict the path.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::DVec3;

use super::Command;
use super::easing::{EasedValue, Limits, TimeStep};
use super::plan::Plan;
use super::powered::{CLIMB_RATE, PoweredFlight};
use super::time_rate::{is_end_of_fall, proper_time_rate};
use crate::maths::{shortest, smoothstep};
use crate::settings::Motion;
use crate::spacetime::{Orbit, Pose, Rates, Station, Velocity};

/// How long a change between powered flight and coasting takes. Longer is gentler, and slower to respond.
const TRANSITION_SECONDS: f64 = 1.5;
/// Coasting resumes only when the settings have not changed for this long, so that dragging a slider does not
/// start a new orbit in every frame.
const RELAUNCH_DELAY_SECONDS: f64 = 0.3;
/// A fall that is nearer to the horizon than this, in M, is not braked. It can be left only by a jump.
const MIN_BRAKING_HEIGHT: f64 = 0.3;

/// How briskly the view turns to a new azimuth, in radians. Higher arrives sooner, and is less comfortable.
const AZIMUTH_LIMITS: Limits = Limits::unbounded(0.5, 0.5);
/// How briskly ln(1 + time scale) follows its setting.
const TIME_SCALE_LIMITS: Limits = Limits { min: 0.0, ..Limits::unbounded(2.0, 4.0) };
/// A retreat ends, and the controls work again, when the radius is within this fraction of the safe radius.
const RETREAT_TOLERANCE: f64 = 0.02;

/// The time since the start or the last jump, in M.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clocks {
    /// Proper time.
    pub wearer: f64,
    /// Boyer-Lindquist time, or `None` inside the horizon.
    pub distant: Option<f64>,
}

/// What moves the observer.
#[derive(Clone, Copy, Debug)]
enum Drive {
    Powered(PoweredFlight),
    /// Free fall along `orbit`, which started at `from`.
    Coasting {
        orbit: Orbit,
        from: Station,
    },
}

/// The previous motion, which fades out after a change of [`Drive`].
#[derive(Clone, Copy, Debug)]
struct Transition {
    velocity: Velocity,
    azimuth_rate: f64,
    /// Seconds since the change.
    age: f64,
}

/// The observer, with everything that decides where it goes next.
#[derive(Clone, Copy, Debug)]
pub struct FlightState {
    pub plan: Plan,
    pub pose: Pose,
    /// The motion that is asked for. A coasting one begins once powered flight has come to rest at its start.
    pub motion: Motion,
    pub upside_down: bool,
    pub clocks: Clocks,
    /// As in `Flight`.
    pub most_time_rate: f64,
    drive: Drive,
    transition: Option<Transition>,
    /// In radians a second, without the change of `azimuth_offset`.
    azimuth_rate: f64,
    /// Azimuth that is added to reach a changed `camera.azimuth_deg`.
    azimuth_offset: EasedValue,
    /// ln(1 + time scale).
    log_time_scale: EasedValue,
    /// The seconds since the settings last moved the station.
    seconds_since_edit: f64,
    /// Whether a return to the safe radius is under way.
    retreating: bool,
}

impl FlightState {
    /// Exactly the state that `plan` describes.
    pub fn new(plan: Plan) -> Self {
        let station = plan.station;
        let must_fall = plan.gravity && plan.height(station) <= 0.0;
        let motion = if must_fall { Motion::Fall } else { plan.motion };
        let (drive, velocity, transition) = match plan.geodesic(motion, station) {
            Some(orbit) => {
                let velocity = if motion == Motion::Fall { Velocity::FALL } else { orbit.pose().velocity };
                (Drive::Coasting { orbit, from: station }, velocity, None)
            }
            None => {
                let powered = PoweredFlight::new(station, plan.orbit_speed(motion));
                let allowed = powered.velocity(&plan, station);
                let velocity = if plan.world.is_some() {
                    // Nothing circles a star inside its photon sphere, and a still shows the start.
                    allowed
                } else {
                    // The settings may ask for more speed than powered flight allows. Start at it, and slow down.
                    plan.orbit_velocity(station, plan.orbit_speed(plan.motion)).unwrap_or(Velocity::FALL)
                };
                let too_fast = velocity != allowed;
                let transition = too_fast.then_some(Transition { velocity, azimuth_rate: 0.0, age: 0.0 });
                (Drive::Powered(powered), velocity, transition)
            }
        };
        let rates = match drive {
            Drive::Powered(powered) => powered.coordinate_rates(&plan),
            Drive::Coasting { orbit, .. } => orbit.rates(),
        };
        Self {
            plan,
            pose: Pose { station, azimuth: plan.ingoing_azimuth(station), time: 0.0, velocity },
            motion,
            upside_down: false,
            clocks: Clocks { wearer: 0.0, distant: (plan.height(station) > 0.0).then_some(0.0) },
            most_time_rate: f64::INFINITY,
            drive,
            transition,
            azimuth_rate: proper_time_rate(plan.time_scale, station, rates) * rates.azimuth,
            azimuth_offset: EasedValue::at(0.0),
            log_time_scale: EasedValue::at(plan.time_scale.ln_1p()),
            seconds_since_edit: 0.0,
            retreating: false,
        }
    }

    /// A powered orbit at the safe radius and the present inclination. A calm flight hovers there.
    pub fn at_safe_radius(&self) -> Self {
        let Plan { station, safe_radius, .. } = self.plan;
        let station = Station { radius: safe_radius, inclination: self.pose.station.inclination, ..station };
        let motion = if self.plan.is_calm { Motion::Hover } else { Motion::Orbit };
        Self { plan: self.plan, ..Self::new(Plan { station, motion, ..self.plan }) }
    }

    /// Whether the observer is inside the horizon, or falling and too near it to brake.
    pub fn is_past_braking(&self) -> bool {
        let falling = matches!(self.drive, Drive::Coasting { .. }) && self.motion.falls_in();
        self.plan.height(self.pose.station) <= if falling { MIN_BRAKING_HEIGHT } else { 0.0 }
    }

    /// Whether a fall has ended and should start again. A fall that was set to start at its end never does.
    pub fn has_finished_falling(&self) -> bool {
        self.plan.world.is_none() && is_end_of_fall(self.pose.station) && !is_end_of_fall(self.plan.station)
    }

    /// The radius that powered flight is making for, or else the present one.
    pub fn radius_goal(&self) -> f64 {
        let goal = if let Drive::Powered(powered) = self.drive { powered.radius_goal } else { None };
        goal.unwrap_or(self.pose.station.radius)
    }

    /// How fast the view moves, where 1 is about full stick. The height counts as at least 1 M in free fall,
    /// since the rate of its logarithm grows without bound at the horizon.
    pub fn apparent_speed(&self, speed_fraction: f64) -> f64 {
        let (climb, incline) = self.station_rates(1.0);
        let turn = self.azimuth_rate + self.azimuth_offset.rate;
        DVec3::new(climb * speed_fraction, incline * speed_fraction, turn).length() / CLIMB_RATE
    }

    /// Starts moving toward whatever differs in `plan`. Returns false if that needs a jump instead.
    pub fn follow(&mut self, plan: Plan) -> bool {
        let old = std::mem::replace(&mut self.plan, plan);
        if plan.time_scale != old.time_scale {
            self.log_time_scale.goal = Some(plan.time_scale.ln_1p());
        }
        if plan.azimuth != old.azimuth {
            let difference = plan.ingoing_azimuth(self.pose.station) - self.pose.azimuth;
            self.azimuth_offset.goal = Some(self.azimuth_offset.value + shortest(difference));
        }
        let motion_changed = plan.motion != old.motion;
        let orbit_shape_changed = match self.motion {
            Motion::Orbit => plan.orbit_speed != old.orbit_speed,
            Motion::Inclined => plan.tilt != old.tilt,
            Motion::Eccentric => plan.eccentricity != old.eccentricity,
            _ => false,
        };
        if !(motion_changed || orbit_shape_changed || plan.station != old.station) {
            let gravity_turned_on = plan.gravity && !old.gravity;
            return !(gravity_turned_on && self.is_past_braking());
        }
        if self.is_past_braking() || plan.height(plan.station) <= 0.0 {
            return false;
        }
        // An edited orbit starts again from its first station, not from wherever it has coasted to.
        let resume_from = match self.drive {
            Drive::Coasting { from, .. } if !motion_changed && !self.motion.falls_in() => Some(from),
            _ => None,
        };
        if motion_changed {
            (self.motion, self.retreating) = (plan.motion, false);
        }
        let mut powered = self.powered_flight();
        if let Some(from) = resume_from {
            powered.radius_goal = Some(from.radius);
            powered.inclination.goal = Some(from.inclination);
        }
        if plan.station.radius != old.station.radius {
            powered.radius_goal = Some(plan.station.radius);
            self.retreating = false;
        }
        if plan.station.inclination != old.station.inclination {
            powered.inclination.goal = Some(plan.station.inclination);
        }
        if motion_changed || orbit_shape_changed {
            powered.orbit_speed.goal = Some(plan.orbit_speed(self.motion));
        }
        (self.drive, self.seconds_since_edit) = (Drive::Powered(powered), 0.0);
        true
    }

    /// Advances by one step. At a speed fraction of zero the station stays exactly as it is.
    pub fn step(&mut self, command: &Command, frame: TimeStep) {
        let command = self.apply_command(command);
        self.seconds_since_edit += frame.dt;
        self.coast_when_settled();
        self.log_time_scale.step(0.0, TIME_SCALE_LIMITS, TimeStep::at_full_speed(frame.dt));
        self.transition =
            self.transition.map(|transition| Transition { age: transition.age + frame.dt, ..transition });
        self.transition.take_if(|transition| transition.age >= TRANSITION_SECONDS);

        let before = self.pose;
        let proper_time = match self.drive {
            Drive::Powered(powered) => self.step_powered(powered, &command, frame),
            Drive::Coasting { orbit, from } => self.step_coasting(orbit, from, frame),
        };
        self.clocks.wearer += proper_time;
        self.clocks.distant = self.distant_clock(before);

        if let Some(transition) = self.transition {
            self.pose.velocity = transition.velocity.lerp(self.pose.velocity, self.transition_progress());
        }
        let old_offset = self.azimuth_offset.value;
        self.azimuth_offset.step(0.0, AZIMUTH_LIMITS, TimeStep::at_full_speed(frame.dt));
        self.pose.azimuth += self.azimuth_offset.value - old_offset;
    }

    /// Switches to powered flight if the wearer retreats or steers, and that is allowed. Returns the command
    /// to fly by: idle if steering is not allowed, and mirrored if the view is upside down.
    fn apply_command(&mut self, command: &Command) -> Command {
        if command.retreat && !self.is_past_braking() {
            if self.motion != Motion::Hover {
                self.motion = Motion::Orbit;
            }
            let mut powered = self.powered_flight();
            powered.radius_goal = Some(self.plan.safe_radius);
            powered.orbit_speed.goal = Some(self.plan.orbit_speed(self.motion));
            (self.drive, self.retreating) = (Drive::Powered(powered), true);
        }
        // A startled wearer may still be pushing or leaning, which must not cut the retreat short.
        self.retreating &= (self.pose.station.radius / self.plan.safe_radius - 1.0).abs() > RETREAT_TOLERANCE;
        if self.retreating || self.motion.falls_in() || self.is_past_braking() || !command.is_steering() {
            return Command::default();
        }
        if self.motion != Motion::Hover || command.orbit != 0.0 {
            self.motion = Motion::Orbit;
        }
        self.drive = Drive::Powered(self.powered_flight());
        let up = if self.upside_down { -1.0 } else { 1.0 };
        Command { orbit: up * command.orbit, incline: up * command.incline, ..*command }
    }

    /// The present powered flight. If coasting, this starts a transition to one that has the same rates.
    fn powered_flight(&mut self) -> PoweredFlight {
        if let Drive::Powered(powered) = self.drive {
            return powered;
        }
        let mut powered = PoweredFlight::new(self.pose.station, self.plan.orbit_speed(self.motion));
        (powered.scaled_radius.rate, powered.inclination.rate) = self.station_rates(MIN_BRAKING_HEIGHT);
        self.begin_transition();
        powered
    }

    fn coast_when_settled(&mut self) {
        let from = self.pose.station;
        if let Drive::Powered(powered) = self.drive
            && self.seconds_since_edit > RELAUNCH_DELAY_SECONDS
            && powered.is_settled(&self.plan)
            && let Some(orbit) = self.plan.geodesic(self.motion, from)
        {
            self.begin_transition();
            self.drive = Drive::Coasting { orbit, from };
        }
    }

    fn begin_transition(&mut self) {
        self.transition =
            Some(Transition { velocity: self.pose.velocity, azimuth_rate: self.azimuth_rate, age: 0.0 });
    }

    /// From 0, when the drive has just changed, to 1, when the previous motion has faded out.
    fn transition_progress(&self) -> f64 {
        self.transition.map_or(1.0, |transition| smoothstep(0.0, TRANSITION_SECONDS, transition.age))
    }

    fn proper_time_rate(&self, rates: Rates) -> f64 {
        let is_easing = self.log_time_scale.goal.is_some();
        let time_scale = if is_easing { self.log_time_scale.value.exp_m1() } else { self.plan.time_scale };
        proper_time_rate(time_scale, self.pose.station, rates).min(self.most_time_rate / rates.time.abs())
    }

    /// The rates of the scaled radius and of the inclination. In free fall, r − r₊ counts as `min_height` or more.
    fn station_rates(&self, min_height: f64) -> (f64, f64) {
        match self.drive {
            Drive::Powered(powered) => (powered.scaled_radius.rate, powered.inclination.rate),
            Drive::Coasting { orbit, .. } => {
                let rates = orbit.rates();
                let time_rate = self.proper_time_rate(rates) * self.transition_progress();
                let height = self.pose.station.height().max(min_height);
                (time_rate * rates.radius / height, time_rate * rates.inclination)
            }
        }
    }

    /// A step under power. Returns the proper time that it took.
    fn step_powered(&mut self, mut powered: PoweredFlight, command: &Command, frame: TimeStep) -> f64 {
        let crossed_pole = powered.step(command, &self.plan, frame);
        if crossed_pole {
            self.pose.azimuth += PI;
            self.cross_pole();
        }
        let station = powered.station;
        self.drive = Drive::Powered(powered);
        (self.pose.station, self.pose.velocity) = (station, powered.velocity(&self.plan, station));

        let rates = powered.coordinate_rates(&self.plan);
        let (time_rate, max_change) = (self.proper_time_rate(rates), AZIMUTH_LIMITS.acceleration * frame.dt);
        self.azimuth_rate += (time_rate * rates.azimuth - self.azimuth_rate).clamp(-max_change, max_change);
        self.pose.azimuth += self.azimuth_rate * frame.dt;
        self.pose.time += time_rate * rates.time * frame.dt;
        time_rate * frame.dt
    }

    /// A step of free fall. Returns the proper time that it took.
    fn step_coasting(&mut self, mut orbit: Orbit, from: Station, frame: TimeStep) -> f64 {
        let (rates, before) = (orbit.rates(), orbit.pose());
        let time_rate = self.proper_time_rate(rates) * self.transition_progress() * frame.speed_fraction;
        orbit.advance(time_rate * frame.dt);
        let after = orbit.pose();
        // Azimuth jumps by about π in one step only when the orbit passes over a pole.
        if (after.azimuth - before.azimuth).abs() > FRAC_PI_2 {
            self.cross_pole();
        }
        // A geodesic that is rotated about the spin axis is still a geodesic. So the previous motion's
        // azimuth rate can be added while it fades out.
        let old_azimuth_rate = self
            .transition
            .map_or(0.0, |transition| transition.azimuth_rate * (1.0 - self.transition_progress()));
        let azimuth = self.pose.azimuth + (after.azimuth - before.azimuth) + old_azimuth_rate * frame.dt;
        self.pose = Pose { azimuth, time: self.pose.time + (after.time - before.time), ..after };
        (self.drive, self.azimuth_rate) =
            (Drive::Coasting { orbit, from }, time_rate * rates.azimuth + old_azimuth_rate);
        time_rate * frame.dt
    }

    /// Past a pole, θ and φ point the other way.
    fn cross_pole(&mut self) {
        self.upside_down = !self.upside_down;
        if let Some(Transition { velocity, .. }) = &mut self.transition {
            (velocity.theta, velocity.phi) = (-velocity.theta, -velocity.phi);
        }
    }

    /// The distant clock after a step from `before`. Poses keep ingoing time, which is ahead of
    /// Boyer-Lindquist time by an amount that depends on the radius.
    fn distant_clock(&self, before: Pose) -> Option<f64> {
        let lead = |station: Station| station.kerr().time_lead(station.radius);
        let elapsed = self.pose.time - before.time;
        let clock = self.clocks.distant.filter(|_| self.plan.height(self.pose.station) > 0.0)?;
        Some(match self.drive {
            // The controls move the station without entering the velocity, so a change of radius adds no
            // time.
            Drive::Powered(_) => clock + elapsed,
            Drive::Coasting { .. } => clock + elapsed - (lead(self.pose.station) - lead(before.station)),
        })
    }
}
