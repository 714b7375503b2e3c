//! All that outlives a device: the show, its grids, the visitor and the operator.

use std::time::Instant;

use anyhow::Result;
use glam::{DQuat, DVec2};

use super::audience::Audience;
use super::console::Console;
use super::desk::Desk;
use super::eyes::Mount;
use super::hands::{Hands, Steering};
use super::rehearsal::Rehearsal;
use super::seat::Seat;
use super::stats::Tally;
use super::visit::{Means, Signs, Visit};
use crate::app::{Rig, Show};
use crate::display::Controls;
use crate::exhibit::{Event, Phase, Signals};
use crate::flight::Command;
use crate::grid::{Stock, Supply};
use crate::render::{Scene, grid_reach};
use crate::settings::{AudienceView, Settings, Switch};
use crate::ui::{Action, Placard};

/// A slow frame is made up for in steps that the flight takes whole, and a long stall is not made up for.
const LONGEST_STEP: f64 = 0.1;
const LONGEST_FRAME: f64 = 0.5;
/// Running numbers cannot be read if they change more often than this.
const PLACARD_SECONDS: f64 = 0.1;

/// What a headset says before a frame.
#[derive(Clone, Copy)]
pub struct Sensed {
    pub controls: Controls,
    pub focused: bool,
    pub user_present: Option<bool>,
}

/// The live show, and everyone at it.
pub struct World {
    pub show: Show,
    pub supply: Supply,
    pub rehearsal: Rehearsal,
    pub seat: Seat,
    pub desk: Desk,
    pub visit: Visit,
    pub audience: Audience,
    pub console: Console,
    pub placard: Placard,
    pub tally: Tally,
    /// What keys, buttons and the panel have asked for, and is not done yet.
    pub actions: Vec<Action>,
    /// Whether the next step heads for safety.
    pub retreat: bool,
    /// The window's width in pixels, across which a drag turns the view by its field.
    pub window_width: f64,
    hands: Hands,
    placard_age: f64,
    stepped: Option<Instant>,
}

impl World {
    /// Opens the show, and starts tracing its first grids.
    pub fn new(settings: Settings, started: Instant) -> Result<Self> {
        let mut world = Self {
            supply: Supply::in_background()?,
            rehearsal: Rehearsal::default(),
            seat: Seat::default(),
            desk: Desk::default(),
            visit: Visit::new(&settings.kiosk),
            audience: Audience::default(),
            console: Console::default(),
            placard: Placard::default(),
            tally: Tally::new(started),
            actions: Vec::new(),
            retreat: false,
            window_width: 1.0,
            hands: Hands::default(),
            placard_age: f64::INFINITY,
            stepped: None,
            show: Show::new(settings)?,
        };
        world.supply.stock(Stock::read(&world.show.base.quality.baked_grids));
        if world.show.base.tour.autostart && !world.is_kiosk() {
            world.show.play_from(0.0);
        }
        world.supply.want(world.show.wanted());
        Ok(world)
    }

    /// Whether the exhibit is unattended.
    pub fn is_kiosk(&self) -> bool {
        self.show.base.kiosk.enabled
    }

    /// Waits for the grids of the opening view.
    pub fn await_grids(&mut self) -> Result<()> {
        let station = self.show.flight.pose().station;
        grid_reach(self.show.settings()).map_or(Ok(()), |reach| self.supply.wait_for(station, reach))
    }

    /// Moves on to the present, and returns the seconds that have passed.
    pub fn step(&mut self, sensed: Option<Sensed>) -> f64 {
        let now = Instant::now();
        let dt = self.stepped.replace(now).map_or(0.0, |before| (now - before).as_secs_f64());
        let dt = dt.min(LONGEST_FRAME);
        let means = self.means(sensed);
        let steering = self.steering(dt, sensed, means);
        self.receive_visitors(dt, sensed);
        self.visit.time_hint(dt, means, self.show.playing().is_some());
        self.fly(dt, steering);
        self.seat.step(dt);
        self.aim_audience(dt);
        self.placard_age += dt;
        if self.placard_age >= PLACARD_SECONDS {
            (self.placard, self.placard_age) = (self.visit.placard(&self.show), 0.0);
        }
        self.tally.work(now.elapsed());
        dt
    }

    fn means(&self, sensed: Option<Sensed>) -> Means {
        match sensed {
            None => Means::Desk,
            Some(sensed) if sensed.controls.active => Means::Sticks,
            Some(_) if self.show.settings().flight.lean == Switch::Off => Means::Looking,
            Some(_) => Means::Lean,
        }
    }

    fn steering(&mut self, dt: f64, sensed: Option<Sensed>, means: Means) -> Steering {
        let flight = &self.show.settings().flight;
        let controls = sensed.map(|sensed| sensed.controls).unwrap_or_default();
        let hands = self.hands.read(controls, flight.snap_turn_deg > 0.0, &mut self.actions);
        self.seat.wearer.snap_turn(hands.turns * flight.snap_turn_deg);
        let leans = (means == Means::Lean || flight.lean == Switch::On)
            && sensed.is_some_and(|sensed| sensed.focused && sensed.user_present != Some(false))
            && self.show.playing().is_none()
            && self.visit.phase() == Phase::Visit;
        let lean = if leans { self.seat.lean().as_dvec2() } else { DVec2::ZERO };
        let retreat = std::mem::take(&mut self.retreat);
        let body = Command { inward: lean.y, orbit: lean.x, incline: 0.0, retreat };
        let desk = self.desk.steer(dt) + Steering { command: body, ..Steering::default() };
        match self.visit.phase() {
            Phase::Attract if self.console.panel => desk,
            // Neither a passer-by nor a controller left lying on its stick may fly the attract loop away.
            Phase::Attract => Steering::default(),
            _ => desk + hands,
        }
    }

    fn receive_visitors(&mut self, dt: f64, sensed: Option<Sensed>) {
        let touched = self.desk.take_touched();
        self.console.step(dt, self.is_kiosk(), touched);
        let head = self.seat.head().map(|head| (head.orientation, head.position));
        let headset =
            sensed.map(|Sensed { focused, user_present, .. }| Signals { user_present, focused, head });
        let signs = Signs { headset, hands: self.hands.are_busy(), desk: touched && !self.console.panel };
        match self.visit.step(dt, &self.show.base.kiosk, signs) {
            Some(Event::Begin) => {
                tracing::info!("a visit begins");
                self.tally.visits += 1;
                self.seat.welcome();
                self.audience.recentre();
                self.show.play_from(0.0);
            }
            Some(Event::Reset) => {
                tracing::info!("the visit is over");
                self.reset();
            }
            None => {}
        }
    }

    /// Undoes all that a visitor can change.
    pub fn reset(&mut self) {
        self.show.reset();
        self.recentre();
    }

    /// Puts the hole straight ahead, in the headset and on the screen.
    pub fn recentre(&mut self) {
        self.seat.recentre();
        self.audience.recentre();
    }

    fn fly(&mut self, dt: f64, Steering { command, eyes, .. }: Steering) {
        if eyes != 0.0 {
            self.visit.call_gauge();
        }
        let steps = (dt / LONGEST_STEP).ceil().max(1.0);
        for _ in 0..steps as u32 {
            self.show
                .step(dt / steps, &command, eyes, &|station, reach| self.supply.is_ready(station, reach));
        }
        self.supply.want(self.show.wanted().into_iter().chain(self.rehearsal.grids()));
    }

    fn aim_audience(&mut self, dt: f64) {
        let settings = self.show.settings();
        let follows = settings.audience.view == AudienceView::Wearer && self.visit.phase() == Phase::Visit;
        let dragged = self.desk.take_drag() * settings.camera.fov_deg.to_radians() / self.window_width;
        let may_turn = self.visit.phase() != Phase::Attract || self.console.panel;
        self.audience.look(dt, self.seat.gaze().filter(|_| follows), dragged * f64::from(may_turn));
        self.audience.travel((self.show.flight.fade() > 0.0).then(|| self.show.flight.pose()));
    }

    /// The turn of a head that looks straight ahead.
    pub fn ahead(&self) -> DQuat {
        self.show.facing() * Rig::aim(&self.show.settings().camera)
    }

    /// The radii of the disc's rims, if there is a disc.
    pub fn disc_rims(&self) -> Option<(f64, f64)> {
        Scene::still(self.show.settings(), self.show.flight.pose()).disc_rims()
    }

    /// How the wearer's room sits in the scene now.
    pub fn mount(&self) -> Mount {
        let over_disc = self.disc_rims().map(|_| self.show.flight.pose().station);
        Mount { ahead: self.ahead(), wearer: self.seat.wearer, eye_distance: self.show.eyes.get(), over_disc }
    }

    /// Changes the settings that differ between `old` and `new`, or tells the operator why not.
    pub fn amend(&mut self, old: &Settings, new: &Settings) {
        match self.show.amend(old, new) {
            Ok(()) if old.stereo != new.stereo => self.visit.call_gauge(),
            Ok(()) if old.notices() != new.notices() => {
                new.notices().into_iter().for_each(|notice| self.console.say(notice))
            }
            Ok(()) => {}
            Err(error) => self.console.say(format!("{error:#}")),
        }
    }
}
