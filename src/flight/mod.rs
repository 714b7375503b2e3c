//! Where the observer is: powered flight, free fall, and the wearer's place in the cabin.
//!
//! Nothing here reads a clock or touches a device: the caller passes in the length of each frame.
//!
//! A frame can be drawn only at a station (a spin, radius and inclination) whose grids have been traced.
//! [`Flight`] therefore predicts its path, asks for the grids along it, and slows down if they are late.
//! Azimuth needs no grids, so it never waits for them under power.

mod calibration;
mod climb_scale;
mod command;
mod easing;
mod eye_distance;
mod lookahead;
mod plan;
mod powered;
mod state;
#[cfg(test)]
mod tests;
mod time_rate;

pub use calibration::Calibration;
pub use command::Command;
pub use eye_distance::EyeDistance;
pub use state::Clocks;

use glam::DVec3;

use crate::maths::{smoothstep, uptake};
use crate::settings::{Motion, Settings};
use crate::spacetime::{Pose, ProperRates, SphericalPlace, Station};
use easing::{TimeStep, clamp_dt};
use lookahead::Lookahead;
use plan::Plan;
use state::FlightState;

/// The seconds that the picture takes to go dark, and to return.
pub const FADE_SECONDS: f64 = 0.5;
/// A cut in the middle of a fade stays dark this long, so that cuts in a row cannot flash faster than 3 Hz.
const MIN_DARK_SECONDS: f64 = 1.0 / 3.0;
/// The vignette's time constant. Shorter follows the motion more closely, and is more noticeable.
const VIGNETTE_SECONDS: f64 = 0.3;
/// The apparent speed at which the vignette starts, where 1 is about full stick and gives the full vignette.
const VIGNETTE_START_SPEED: f64 = 0.15;
/// The time constant with which the view takes up a new `teaching.camera_velocity`.
const BOOST_SECONDS: f64 = 0.4;
/// The fractions of a step that are tried in turn, when the whole step would lead to missing grids.
const STEP_FRACTIONS: [f64; 4] = [1.0, 0.5, 0.25, 0.0];

/// How far one step took the flight.
#[derive(Clone, Copy, Debug)]
pub struct StepTaken {
    /// The share of its full speed that the grids allowed. It is 0 while a jump waits in the dark.
    pub pace: f64,
    /// What the step added to each of the [`Clocks`].
    pub wearer_time: f64,
    pub distant_time: f64,
}

impl StepTaken {
    const IN_THE_DARK: Self = Self { pace: 1.0, wearer_time: 0.0, distant_time: 0.0 };
}

/// The observer's flight. It never moves to a station at which no frame can be drawn.
#[derive(Clone, Debug)]
pub struct Flight {
    /// Whether a fall that has ended starts again. Otherwise it stays at its end.
    pub repeats_falls: bool,
    /// Whether it stands still, as in a pause. Fades and jumps go on.
    pub is_held: bool,
    /// The most of a distant clock's time that may pass in a second, in M.
    pub most_time_rate: f64,
    last_step: StepTaken,
    state: FlightState,
    /// Where a jump leads. It replaces `state` once the picture is dark and its grids are ready.
    destination: Option<FlightState>,
    lookahead: Lookahead,
    /// From 0, dark, to 1. It changes linearly, and [`Self::fade`] smooths it.
    brightness: f64,
    /// The seconds for which the picture must still stay dark.
    dark_seconds_left: f64,
    vignette: f64,
    /// `teaching.camera_velocity`, and the velocity that follows it smoothly.
    boost_goal: DVec3,
    boost: DVec3,
}

impl Flight {
    /// Starts in exactly the state that the settings describe.
    pub fn new(settings: &Settings) -> Self {
        let state = FlightState::new(Plan::of(settings));
        Self {
            repeats_falls: true,
            is_held: false,
            most_time_rate: f64::INFINITY,
            last_step: StepTaken::IN_THE_DARK,
            state,
            destination: None,
            lookahead: Lookahead::new(&state),
            brightness: 1.0,
            dark_seconds_left: 0.0,
            vignette: 0.0,
            boost_goal: settings.teaching.camera_velocity.into(),
            boost: settings.teaching.camera_velocity.into(),
        }
    }

    /// Where and when the observer is, and how it moves.
    pub fn pose(&self) -> Pose {
        let pose = self.state.pose;
        if self.boost == DVec3::ZERO {
            return pose;
        }
        let station =
            self.state.plan.world.map_or(pose.station, |it| SphericalPlace::new(it, pose.station).station());
        Pose { velocity: pose.velocity.boosted(station, self.boost), ..pose }
    }

    /// How the observer's clock runs, and how fast it goes round.
    pub fn proper_rates(&self) -> ProperRates {
        let pose @ Pose { station, velocity, .. } = self.pose();
        let Some(wormhole) = self.state.plan.wormhole() else { return ProperRates::of(&pose) };
        let across = velocity.theta.hypot(velocity.phi);
        let clock_rate = (across.hypot(1.0) * velocity.rapidity.cosh()).recip();
        ProperRates { clock_rate, turning: across / wormhole.radius_at(station.radius) }
    }

    /// Whether the view needs a half-turn of roll, which keeps it continuous over a pole.
    pub fn upside_down(&self) -> bool {
        self.state.upside_down
    }

    /// The present motion. Steering turns a bound orbit into [`Motion::Orbit`].
    pub fn motion(&self) -> Motion {
        self.state.motion
    }

    /// From 0, dark, to 1, the full picture.
    pub fn fade(&self) -> f64 {
        smoothstep(0.0, 1.0, self.brightness)
    }

    /// How much to darken the edge of the view, 0 to 1.
    pub fn vignette(&self) -> f64 {
        self.vignette
    }

    /// The wearer's clock and a distant one.
    pub fn clocks(&self) -> Clocks {
        self.state.clocks
    }

    /// How far above the horizon the observer is, in M. It is negative inside.
    pub fn height(&self) -> f64 {
        self.state.plan.height(self.state.pose.station)
    }

    pub fn last_step(&self) -> StepTaken {
        self.last_step
    }

    /// The radius that the flight is making for, or else the present one.
    pub fn radius_goal(&self) -> f64 {
        self.destination.as_ref().unwrap_or(&self.state).radius_goal()
    }

    /// The stations that need grids, the most urgent first: here, a jump's destination, and the path ahead.
    pub fn wanted(&self) -> Vec<Station> {
        let destination = self.destination.map(|state| state.pose.station);
        let mut wanted = vec![self.state.pose.station];
        wanted.extend(destination.into_iter().chain(self.lookahead.stations()));
        wanted.dedup();
        wanted
    }

    /// Moves smoothly to those settings that changed since the last call. The others stay as the wearer has
    /// steered them.
    ///
    /// A change that would lead into or out of the horizon is a [`Self::jump`]. So is a new place for a flight that is
    /// calm or held.
    pub fn follow(&mut self, settings: &Settings) {
        self.boost_goal = settings.teaching.camera_velocity.into();
        let latest = self.destination.as_mut().unwrap_or(&mut self.state);
        let (old, new) = (latest.plan, Plan::of(settings));
        let place = |plan: Plan| [plan.station.radius, plan.station.inclination, plan.azimuth];
        let must_fade = match self.is_held {
            true => place(new) != place(old) || new.station.spin != old.station.spin,
            false => place(new) != place(old) && new.is_calm && !new.motion.falls_in(),
        };
        if must_fade || !latest.follow(new) {
            self.jump(settings);
        }
    }

    /// Fades out, waits in the dark for the grids at the settings' start, and fades in there.
    pub fn jump(&mut self, settings: &Settings) {
        self.destination = Some(FlightState::new(Plan::of(settings)));
    }

    /// A [`Self::jump`] with no fade out, for a caller that has darkened the picture itself. It is the only way into
    /// another kind of world.
    pub fn cut(&mut self, settings: &Settings) {
        self.jump(settings);
        // The old pose means nothing there, even in the dark.
        if let Some(state) = self.destination.filter(|state| !state.plan.has_kind_of(&self.state.plan)) {
            (self.state, self.lookahead) = (state, Lookahead::new(&state));
        }
        self.dark_seconds_left = if self.brightness < 1.0 { MIN_DARK_SECONDS } else { 0.0 };
        self.brightness = 0.0;
    }

    /// Advances by `dt` seconds. `ready` tells whether a frame can be drawn at a station.
    pub fn step(&mut self, dt: f64, command: &Command, ready: &dyn Fn(Station) -> bool) {
        let dt = clamp_dt(dt);
        (self.last_step.wearer_time, self.last_step.distant_time) = (0.0, 0.0);
        if dt == 0.0 {
            return;
        }
        self.choose_destination(command);
        self.boost = if self.brightness > 0.0 && self.boost.distance(self.boost_goal) > 1e-6 {
            self.boost.lerp(self.boost_goal, uptake(dt, BOOST_SECONDS))
        } else {
            self.boost_goal
        };
        let command = if self.destination.is_some() { Command::default() } else { command.clamped() };
        self.dark_seconds_left -= dt;
        let brightening = if self.destination.is_some() || self.dark_seconds_left > 0.0 { -dt } else { dt };
        self.brightness = (self.brightness + brightening / FADE_SECONDS).clamp(0.0, 1.0);
        self.state.most_time_rate = self.most_time_rate;
        if self.brightness > 0.0 && self.is_held {
            self.last_step.pace = 1.0;
            return;
        } else if self.brightness > 0.0 {
            self.advance(dt, &command, ready);
        } else if let Some(state) = self.destination.take_if(|state| ready(state.pose.station)) {
            (self.state, self.lookahead) = (state, Lookahead::new(&state));
            self.last_step = StepTaken::IN_THE_DARK;
        } else {
            self.last_step.pace = f64::from(self.destination.is_none());
            return;
        }
        self.lookahead.update(&self.state, &command, dt, ready);
        self.update_vignette(dt);
    }

    fn update_vignette(&mut self, dt: f64) {
        let Self { state, lookahead, .. } = self;
        let apparent_speed =
            if state.plan.vignette { state.apparent_speed(lookahead.speed_fraction) } else { 0.0 };
        // Easing never quite arrives, so the target goes down to -0.01 and the result is clamped at 0.
        let target = 1.01 * smoothstep(VIGNETTE_START_SPEED, 1.0, apparent_speed) - 0.01;
        self.vignette = (self.vignette + (target - self.vignette) * uptake(dt, VIGNETTE_SECONDS)).max(0.0);
    }

    /// Starts a jump if a retreat cannot be flown, or if a fall has ended and must start again.
    fn choose_destination(&mut self, command: &Command) {
        let latest = self.destination.as_ref().unwrap_or(&self.state);
        if command.retreat
            && (self.destination.is_some() || latest.plan.is_calm || self.state.is_past_braking())
        {
            self.destination = Some(latest.at_safe_radius());
        } else if self.repeats_falls && self.destination.is_none() && self.state.has_finished_falling() {
            self.destination = Some(FlightState::new(latest.plan));
        }
    }

    /// Steps at the speed that the lookahead allows. If that leads to missing grids, tries shorter steps.
    fn advance(&mut self, dt: f64, command: &Command, ready: &dyn Fn(Station) -> bool) {
        for fraction in STEP_FRACTIONS {
            let (mut state, speed_fraction) = (self.state, fraction * self.lookahead.speed_fraction);
            state.step(command, TimeStep { dt, speed_fraction });
            if state.pose.station == self.state.pose.station || ready(state.pose.station) {
                let (before, after) = (self.state.clocks, state.clocks);
                let wearer_time = after.wearer - before.wearer;
                let distant_time = after.distant.zip(before.distant).map_or(0.0, |(to, from)| to - from);
                self.last_step = StepTaken { pace: speed_fraction, wearer_time, distant_time };
                (self.state, self.lookahead.speed_fraction) = (state, speed_fraction);
                return;
            }
        }
    }
}
