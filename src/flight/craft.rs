//! The observer's motion, under power or coasting, and the changes between the two.
//!
//! A craft is a plain value, so a copy can be flown ahead to see where it will be.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::DVec3;

use super::glide::{Glide, Limits, Tick};
use super::plan::{Plan, gap};
use super::rockets::{CLIMB_RATE, Rockets};
use super::tempo::{is_journeys_end, tempo};
use super::{Clocks, Command};
use crate::maths::{shortest, smoothstep};
use crate::settings::Motion;
use crate::spacetime::{Orbit, Pose, Rates, Station, Velocity};

/// The seconds over which one motion gives way to another.
const BLEND_SECONDS: f64 = 1.5;
/// The seconds for which the settings must keep still before an orbit is launched afresh.
const CALM_SECONDS: f64 = 0.3;
/// A fall that is nearer to the horizon than this is too late to brake.
const RESCUE_GAP: f64 = 0.3;

const TURN: Limits = Limits::open(0.5, 0.5);
const TIME_SCALE: Limits = Limits { least: 0.0, ..Limits::open(2.0, 4.0) };

#[derive(Clone, Copy, Debug)]
enum Drive {
    Powered(Rockets),
    Coasting { orbit: Orbit, from: Station },
}

/// The motion that is giving way.
#[derive(Clone, Copy, Debug)]
struct Blend {
    velocity: Velocity,
    swing: f64,
    age: f64,
}

/// The observer, with everything that decides where it goes next.
#[derive(Clone, Copy, Debug)]
pub struct Craft {
    pub plan: Plan,
    pub pose: Pose,
    /// A free fall begins once the rockets have come to rest at its start.
    pub motion: Motion,
    pub upside_down: bool,
    pub clocks: Clocks,
    drive: Drive,
    blend: Option<Blend>,
    /// The azimuth's own rate, in radians a second.
    swing: f64,
    /// Azimuth that is added on the way to a changed setting.
    turn: Glide,
    /// ln(1 + time scale).
    time_scale: Glide,
    /// The seconds since the settings last moved the station.
    calm: f64,
    retreating: bool,
}

impl Craft {
    /// Exactly the state that `plan` describes.
    pub fn new(plan: Plan) -> Self {
        let station = plan.station;
        let must_fall = plan.gravity && gap(station) <= 0.0;
        let motion = if must_fall { Motion::Fall } else { plan.motion };
        let (drive, velocity, blend) = match plan.launch(motion, station) {
            Some(orbit) => {
                let velocity = if motion == Motion::Fall { Velocity::FALL } else { orbit.pose().velocity };
                (Drive::Coasting { orbit, from: station }, velocity, None)
            }
            None => {
                let (rockets, velocity) = (Rockets::new(station, plan.share(motion)), plan.velocity());
                let too_fast = velocity != rockets.velocity(station);
                (
                    Drive::Powered(rockets),
                    velocity,
                    too_fast.then_some(Blend { velocity, swing: 0.0, age: 0.0 }),
                )
            }
        };
        let rates = match drive {
            Drive::Powered(rockets) => rockets.drift(),
            Drive::Coasting { orbit, .. } => orbit.rates(),
        };
        Self {
            plan,
            pose: Pose { station, azimuth: plan.ingoing_azimuth(station), time: 0.0, velocity },
            motion,
            upside_down: false,
            clocks: Clocks::start(station),
            drive,
            blend,
            swing: tempo(plan.time_scale, station, rates) * rates.azimuth,
            turn: Glide::at(0.0),
            time_scale: Glide::at(plan.time_scale.ln_1p()),
            calm: 0.0,
            retreating: false,
        }
    }

    /// A craft under power at the safe radius, straight above this one.
    pub fn at_safety(&self) -> Self {
        let Plan { station, safe_radius, .. } = self.plan;
        let station = Station { radius: safe_radius, inclination: self.pose.station.inclination, ..station };
        Self { plan: self.plan, ..Self::new(Plan { station, motion: Motion::Orbit, ..self.plan }) }
    }

    /// Whether only a fade can lead anywhere else.
    pub fn is_beyond_rescue(&self) -> bool {
        let falling = matches!(self.drive, Drive::Coasting { .. }) && self.is_diving();
        gap(self.pose.station) <= if falling { RESCUE_GAP } else { 0.0 }
    }

    /// Whether a fall is over. One that began at its end has nowhere to return to, and stays.
    pub fn has_finished(&self) -> bool {
        is_journeys_end(self.pose.station) && !is_journeys_end(self.plan.station)
    }

    fn is_diving(&self) -> bool {
        matches!(self.motion, Motion::Fall | Motion::Plunge)
    }

    /// How fast the view moves, where 1 is about full stick.
    pub fn flow(&self, pace: f64) -> f64 {
        let (climb, incline) = self.station_rates(1.0);
        DVec3::new(climb * pace, incline * pace, self.swing + self.turn.rate).length() / CLIMB_RATE
    }

    /// Makes goals of whatever differs in `plan`. Returns false if they cannot be flown to.
    pub fn follow(&mut self, plan: Plan) -> bool {
        let old = std::mem::replace(&mut self.plan, plan);
        if plan.time_scale != old.time_scale {
            self.time_scale.goal = Some(plan.time_scale.ln_1p());
        }
        if plan.azimuth != old.azimuth {
            let miss = plan.ingoing_azimuth(self.pose.station) - self.pose.azimuth;
            self.turn.goal = Some(self.turn.value + shortest(miss));
        }
        let new_motion = plan.motion != old.motion;
        let reshaped = match self.motion {
            Motion::Orbit => plan.orbit_speed != old.orbit_speed,
            Motion::Inclined => plan.tilt != old.tilt,
            Motion::Eccentric => plan.eccentricity != old.eccentricity,
            _ => false,
        };
        if !(new_motion || reshaped || plan.station != old.station) {
            return !(plan.gravity && !old.gravity && self.is_beyond_rescue());
        }
        if self.is_beyond_rescue() || gap(plan.station) <= 0.0 {
            return false;
        }
        let resume_from = match self.drive {
            Drive::Coasting { from, .. } if !new_motion && !self.is_diving() => Some(from),
            _ => None,
        };
        if new_motion {
            (self.motion, self.retreating) = (plan.motion, false);
        }
        let mut rockets = self.take_over();
        if let Some(from) = resume_from {
            rockets.head_for_radius(from.radius);
            rockets.head_for_inclination(from.inclination);
        }
        if plan.station.radius != old.station.radius {
            rockets.head_for_radius(plan.station.radius);
            self.retreating = false;
        }
        if plan.station.inclination != old.station.inclination {
            rockets.head_for_inclination(plan.station.inclination);
        }
        if new_motion || reshaped {
            rockets.share.goal = Some(plan.share(self.motion));
        }
        (self.drive, self.calm) = (Drive::Powered(rockets), 0.0);
        true
    }

    /// Moves on by one tick. At a pace of zero the station stays exactly as it is.
    pub fn step(&mut self, command: &Command, tick: Tick) {
        let command = self.obey(command);
        self.calm += tick.dt;
        self.launch_when_settled();
        self.time_scale.step(0.0, TIME_SCALE, Tick::full(tick.dt));
        self.blend = self.blend.map(|blend| Blend { age: blend.age + tick.dt, ..blend });
        self.blend.take_if(|blend| blend.age >= BLEND_SECONDS);

        let before = self.pose;
        let proper_time = match self.drive {
            Drive::Powered(rockets) => self.fly(rockets, &command, tick),
            Drive::Coasting { orbit, from } => self.coast(orbit, from, tick),
        };
        self.clocks.wearer += proper_time;
        self.clocks.distant = self.distant_clock(before);

        if let Some(blend) = self.blend {
            self.pose.velocity = blend.velocity.lerp(self.pose.velocity, self.engagement());
        }
        let turned = self.turn.value;
        self.turn.step(0.0, TURN, Tick::full(tick.dt));
        self.pose.azimuth += self.turn.value - turned;
    }

    /// Hands control to the wearer where that is allowed, and gives the command for an upright view.
    fn obey(&mut self, command: &Command) -> Command {
        if command.retreat && !self.is_beyond_rescue() {
            if self.motion != Motion::Hover {
                self.motion = Motion::Orbit;
            }
            let mut rockets = self.take_over();
            rockets.head_for_radius(self.plan.safe_radius);
            rockets.share.goal = Some(self.plan.share(self.motion));
            (self.drive, self.retreating) = (Drive::Powered(rockets), true);
        }
        // A startled wearer may still be pushing or leaning, which must not cut the retreat short.
        self.retreating &= (self.pose.station.radius / self.plan.safe_radius - 1.0).abs() > 0.02;
        if self.retreating || self.is_diving() || self.is_beyond_rescue() || !command.steers() {
            return Command::default();
        }
        if self.motion != Motion::Hover || command.orbit != 0.0 {
            self.motion = Motion::Orbit;
        }
        self.drive = Drive::Powered(self.take_over());
        let up = if self.upside_down { -1.0 } else { 1.0 };
        Command { orbit: up * command.orbit, incline: up * command.incline, ..*command }
    }

    /// The rockets, lit at the present motion if they were off.
    fn take_over(&mut self) -> Rockets {
        if let Drive::Powered(rockets) = self.drive {
            return rockets;
        }
        let rates = self.station_rates(RESCUE_GAP);
        self.begin_blend();
        Rockets::new(self.pose.station, self.plan.share(self.motion)).moving(rates)
    }

    fn launch_when_settled(&mut self) {
        let from = self.pose.station;
        if let Drive::Powered(rockets) = self.drive
            && self.calm > CALM_SECONDS
            && rockets.is_settled(&self.plan)
            && let Some(orbit) = self.plan.launch(self.motion, from)
        {
            self.begin_blend();
            self.drive = Drive::Coasting { orbit, from };
        }
    }

    fn begin_blend(&mut self) {
        self.blend = Some(Blend { velocity: self.pose.velocity, swing: self.swing, age: 0.0 });
    }

    /// How far the present motion has taken over from the last, 0 to 1.
    fn engagement(&self) -> f64 {
        self.blend.map_or(1.0, |blend| smoothstep(0.0, BLEND_SECONDS, blend.age))
    }

    fn tempo(&self, rates: Rates) -> f64 {
        let gliding = self.time_scale.goal.is_some();
        let time_scale = if gliding { self.time_scale.value.exp_m1() } else { self.plan.time_scale };
        tempo(time_scale, self.pose.station, rates)
    }

    /// The rates of ln(r − r₊) and of the inclination. In free fall, r − r₊ counts as `least_gap` or more.
    fn station_rates(&self, least_gap: f64) -> (f64, f64) {
        match self.drive {
            Drive::Powered(rockets) => rockets.rates(),
            Drive::Coasting { orbit, .. } => {
                let rates = orbit.rates();
                let tempo = self.tempo(rates) * self.engagement();
                (tempo * rates.radius / gap(self.pose.station).max(least_gap), tempo * rates.inclination)
            }
        }
    }

    /// A tick under power. Returns the proper time that it took.
    fn fly(&mut self, mut rockets: Rockets, command: &Command, tick: Tick) -> f64 {
        if rockets.step(command, &self.plan, tick) {
            self.pose.azimuth += PI;
            self.turn_over();
        }
        let station = rockets.station;
        self.drive = Drive::Powered(rockets);
        (self.pose.station, self.pose.velocity) = (station, rockets.velocity(station));

        let rates = rockets.drift();
        let (tempo, most) = (self.tempo(rates), TURN.acceleration * tick.dt);
        self.swing += (tempo * rates.azimuth - self.swing).clamp(-most, most);
        self.pose.azimuth += self.swing * tick.dt;
        self.pose.time += tempo * rates.time * tick.dt;
        tempo * tick.dt
    }

    /// A tick of free fall. Returns the proper time that it took.
    fn coast(&mut self, mut orbit: Orbit, from: Station, tick: Tick) -> f64 {
        let (rates, before) = (orbit.rates(), orbit.pose());
        let tempo = self.tempo(rates) * self.engagement() * tick.pace;
        orbit.advance(tempo * tick.dt);
        let after = orbit.pose();
        if (after.azimuth - before.azimuth).abs() > FRAC_PI_2 {
            self.turn_over();
        }
        // A geodesic turned about the axis is still one, so the last motion's swing can die away on top.
        let carried = self.blend.map_or(0.0, |blend| blend.swing * (1.0 - self.engagement()));
        let azimuth = self.pose.azimuth + (after.azimuth - before.azimuth) + carried * tick.dt;
        self.pose = Pose { azimuth, time: self.pose.time + (after.time - before.time), ..after };
        (self.drive, self.swing) = (Drive::Coasting { orbit, from }, tempo * rates.azimuth + carried);
        tempo * tick.dt
    }

    /// Past a pole, θ and φ point the other way.
    fn turn_over(&mut self) {
        self.upside_down = !self.upside_down;
        if let Some(Blend { velocity, .. }) = &mut self.blend {
            (velocity.theta, velocity.phi) = (-velocity.theta, -velocity.phi);
        }
    }

    fn distant_clock(&self, before: Pose) -> Option<f64> {
        let lead = |station: Station| station.kerr().time_lead(station.radius);
        let elapsed = self.pose.time - before.time;
        let clock = self.clocks.distant.filter(|_| gap(self.pose.station) > 0.0)?;
        Some(match self.drive {
            // Steering is no part of the velocity, so it costs no time on either clock.
            Drive::Powered(_) => clock + elapsed,
            Drive::Coasting { .. } => clock + elapsed - (lead(self.pose.station) - lead(before.station)),
        })
    }
}
