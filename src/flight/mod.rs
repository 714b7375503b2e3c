//! Where the observer is: powered flight, free fall, and the wearer's place in the cabin.
//!
//! All of it is pure logic, driven by the length of each frame.

mod craft;
mod eye_distance;
mod glide;
mod lookout;
mod plan;
mod rockets;
mod tempo;
#[cfg(test)]
mod tests;
mod wearer;

pub use eye_distance::EyeDistance;
pub use wearer::Wearer;

use crate::maths::{smoothstep, uptake};
use crate::settings::{Motion, Settings};
use crate::spacetime::{Pose, Station};
use craft::Craft;
use glide::{Tick, deflection, frame_seconds};
use lookout::Lookout;
use plan::{Plan, gap};

/// The seconds that the picture takes to go dark, and to return.
const FADE_SECONDS: f64 = 0.5;
/// A cut in the middle of a fade stays dark this long, so that cuts in a row cannot flash faster than 3 Hz.
const HOLD_SECONDS: f64 = 1.0 / 3.0;
const VIGNETTE_SECONDS: f64 = 0.3;

/// What the wearer asks for. Each axis runs from −1 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Command {
    /// Toward the hole.
    pub inward: f64,
    /// Adds orbital speed toward the wearer's right.
    pub orbit: f64,
    /// Toward the wearer's up, which is +z at the start.
    pub incline: f64,
    /// Back to `flight.safe_radius`. One frame of it is enough.
    pub retreat: bool,
}

impl Command {
    fn steers(&self) -> bool {
        self.inward != 0.0 || self.orbit != 0.0 || self.incline != 0.0
    }

    fn within_range(&self) -> Self {
        let [inward, orbit, incline] = [self.inward, self.orbit, self.incline].map(deflection);
        Self { inward, orbit, incline, retreat: self.retreat }
    }
}

/// The time since the start or the last jump, in M.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clocks {
    /// Proper time.
    pub wearer: f64,
    /// Boyer-Lindquist time, of which there is none inside the horizon.
    pub distant: Option<f64>,
}

impl Clocks {
    fn start(station: Station) -> Self {
        Self { wearer: 0.0, distant: (gap(station) > 0.0).then_some(0.0) }
    }
}

/// The observer's flight. It never moves to a station at which no frame can be drawn.
#[derive(Clone, Debug)]
pub struct Flight {
    craft: Craft,
    /// The craft that takes over once the picture is dark and its grids are there.
    destination: Option<Craft>,
    lookout: Lookout,
    /// The fade, before easing.
    light: f64,
    /// The seconds for which the picture must still stay dark.
    hold: f64,
    vignette: f64,
}

impl Flight {
    /// Starts in exactly the state that the settings describe.
    pub fn new(settings: &Settings) -> Self {
        let craft = Craft::new(Plan::of(settings));
        Self { craft, destination: None, lookout: Lookout::new(&craft), light: 1.0, hold: 0.0, vignette: 0.0 }
    }

    /// Where and when the observer is, and how it moves.
    pub fn pose(&self) -> Pose {
        self.craft.pose
    }

    /// Whether the view needs a half-turn of roll, which keeps it continuous over a pole.
    pub fn upside_down(&self) -> bool {
        self.craft.upside_down
    }

    /// The present motion. Steering turns a bound orbit into [`Motion::Orbit`].
    pub fn motion(&self) -> Motion {
        self.craft.motion
    }

    /// From 0, dark, to 1, the full picture.
    pub fn fade(&self) -> f64 {
        smoothstep(0.0, 1.0, self.light)
    }

    /// How much to darken the edge of the view, 0 to 1.
    pub fn vignette(&self) -> f64 {
        self.vignette
    }

    /// The wearer's clock and a distant one.
    pub fn clocks(&self) -> Clocks {
        self.craft.clocks
    }

    /// The stations that need grids, the most urgent first: here, a jump's destination, and the path ahead.
    pub fn wanted(&self) -> Vec<Station> {
        let destination = self.destination.map(|craft| craft.pose.station);
        let mut wanted = vec![self.craft.pose.station];
        wanted.extend(destination.into_iter().chain(self.lookout.stations()));
        wanted.dedup();
        wanted
    }

    /// Glides to whichever settings changed since the last call, and leaves the rest to the wearer.
    ///
    /// A change that would lead into or out of the horizon is a [`Self::jump`].
    pub fn follow(&mut self, settings: &Settings) {
        if !self.destination.as_mut().unwrap_or(&mut self.craft).follow(Plan::of(settings)) {
            self.jump(settings);
        }
    }

    /// Fades out, waits in the dark for the grids at the settings' start, and fades in there.
    pub fn jump(&mut self, settings: &Settings) {
        self.destination = Some(Craft::new(Plan::of(settings)));
    }

    /// A [`Self::jump`] with no fade out, for a caller that has darkened the picture itself.
    pub fn cut(&mut self, settings: &Settings) {
        self.jump(settings);
        self.hold = if self.light < 1.0 { HOLD_SECONDS } else { 0.0 };
        self.light = 0.0;
    }

    /// Moves on by `dt` seconds. `ready` tells whether a frame can be drawn at a station.
    pub fn step(&mut self, dt: f64, command: &Command, ready: &dyn Fn(Station) -> bool) {
        let dt = frame_seconds(dt);
        if dt == 0.0 {
            return;
        }
        self.choose_destination(command);
        let command = if self.destination.is_some() { Command::default() } else { command.within_range() };
        self.hold -= dt;
        let brightening = if self.destination.is_some() || self.hold > 0.0 { -dt } else { dt };
        self.light = (self.light + brightening / FADE_SECONDS).clamp(0.0, 1.0);
        if self.light > 0.0 {
            self.advance(dt, &command, ready);
        } else if let Some(craft) = self.destination.take_if(|craft| ready(craft.pose.station)) {
            (self.craft, self.lookout) = (craft, Lookout::new(&craft));
        } else {
            return;
        }
        self.lookout.survey(&self.craft, &command, dt, ready);

        let flow = if self.craft.plan.vignette { self.craft.flow(self.lookout.pace) } else { 0.0 };
        // Aiming a little below zero reaches it exactly.
        let aim = 1.01 * smoothstep(0.15, 1.0, flow) - 0.01;
        self.vignette = (self.vignette + (aim - self.vignette) * uptake(dt, VIGNETTE_SECONDS)).max(0.0);
    }

    fn choose_destination(&mut self, command: &Command) {
        let latest = self.destination.as_ref().unwrap_or(&self.craft);
        if command.retreat && (self.destination.is_some() || self.craft.is_beyond_rescue()) {
            self.destination = Some(latest.at_safety());
        } else if self.destination.is_none() && self.craft.has_finished() {
            self.destination = Some(Craft::new(latest.plan));
        }
    }

    /// Takes the step at the lookout's pace, or as a last resort as much of it as is ready.
    fn advance(&mut self, dt: f64, command: &Command, ready: &dyn Fn(Station) -> bool) {
        for share in [1.0, 0.5, 0.25, 0.0] {
            let (mut craft, pace) = (self.craft, share * self.lookout.pace);
            craft.step(command, Tick { dt, pace });
            if craft.pose.station == self.craft.pose.station || ready(craft.pose.station) {
                (self.craft, self.lookout.pace) = (craft, pace);
                return;
            }
        }
    }
}
