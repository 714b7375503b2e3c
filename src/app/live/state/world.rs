//! The show and the people at it. It lasts the whole run, whatever happens to the displays.

use std::time::SystemTime;

use anyhow::{Error, Result};
use glam::DVec2;

use super::audience::Audience;
use super::day::Day;
use super::operator::OperatorView;
use super::visit::{FlightControl, Visit};
use super::words::Words;
use crate::app::show::Ready;
use crate::app::{Lasts, Marks, Pictures, Show, ShowState};
use crate::exhibit::{Counted, Phase};
use crate::flight::Command;
use crate::input::{HeadsetInput, Input, Steering};
use crate::settings::{AudienceView, Layout, Projection, Settings, SettingsChange, Switch};
use crate::sound::Cue;
use crate::ui::Action;

/// The flight takes no longer step than this, so a slow frame is flown in several.
const LONGEST_FLIGHT_STEP: f64 = 0.1;

/// The displays and the statistics read its fields between steps.
pub struct World {
    pub show: Show,
    /// The show after the latest step. Frames are drawn from this.
    pub state: ShowState,
    pub words: Words,
    pub pictures: Pictures,
    /// Those of `state`.
    pub marks: Marks,
    pub audience: Audience,
    pub operator: OperatorView,
    /// How many visits have begun in this run.
    pub visits: u64,
    pub day: Day,
    pub(super) visit: Visit,
    /// Where the mouse points, unless there is a wearer or an open panel. It is as in [`Input::pointer`].
    pub(super) pointer: Option<DVec2>,
}

/// What a step asks of the rest of the program.
#[derive(Default)]
pub struct Requests {
    pub quit: bool,
    pub screenshot: bool,
    pub look_for_headset: bool,
    /// Write these settings to the operator's file.
    pub save_settings: Option<Box<Settings>>,
    /// Add these to the records.
    pub counts: Vec<(SystemTime, Counted)>,
    /// Record when the evening ends.
    pub save_evening: bool,
    /// What became of each of the input's remote commands.
    pub remote_outcomes: Vec<Result<()>>,
}

impl World {
    /// The opening view, with nobody there yet.
    pub fn new(settings: Settings) -> Result<Self> {
        let mut show = Show::new(settings)?;
        show.is_live = true;
        let mut world = Self {
            state: show.state(),
            words: Words::default(),
            pictures: Pictures::load_or_warn(Pictures::files(&show.base, &show.tour)),
            marks: Marks::new(),
            audience: Audience::default(),
            operator: OperatorView::default(),
            visits: 0,
            day: Day::default(),
            visit: Visit::new(&show.base.kiosk),
            pointer: None,
            show,
        };
        world.start_tour_if_automatic();
        world.state = world.show.state();
        Ok(world)
    }

    pub(super) fn start_tour_if_automatic(&mut self) {
        if self.show.base.tour.autostart && !self.is_kiosk() {
            self.start_tour();
        }
    }

    /// Moves on by `dt` seconds. The flight goes only where `ready` says that grids have been traced.
    pub fn step(&mut self, dt: f64, input: &Input, ready: Ready) -> Requests {
        let mut requests = Requests::default();
        self.show.visitor.head.pose = input.headset.and_then(|headset| headset.head);
        if input.headset.is_some_and(|headset| headset.origin_moved) {
            self.show.visitor.head.recentre();
        }
        self.follow_hours(dt, input, &mut requests);
        input.settings_changes.iter().for_each(|change| self.change_settings(change));
        for &action in &input.actions {
            // A passer-by may not fly the waiting view away.
            let is_waiting = self.visit.phase() == Phase::Attract && self.show.playing().is_none();
            let is_stray = action == Action::Retreat && is_waiting && !self.operator.panel_open;
            if self.operator.permits(action, self.is_kiosk()) && !is_stray {
                self.act(action, Lasts::Run, &mut requests);
            }
        }
        for command in &input.remote_commands {
            let outcome = self.obey(command, &mut requests);
            requests.remote_outcomes.push(outcome);
        }

        self.operator.step(dt, self.is_kiosk(), input.keyboard_used);
        if !self.is_open() {
            // It is dark, so a change can be taken up at once.
            self.show.reset();
            self.state = ShowState { fade: 0.0, ..self.show.state() };
            (self.words, self.marks) = Default::default();
            return requests;
        }

        let presses_switch = self.follow_switch(input);
        let control = self.flight_control(input.headset);
        self.visit.can_tilt = match self.show.settings().stereo.tilt {
            Switch::Auto => control == FlightControl::Lean,
            switch => switch == Switch::On && control != FlightControl::Keyboard,
        };
        let turned = input.controller_steering.turns * self.show.settings().flight.snap_turn_deg;
        self.show.visitor.head.calibration.snap_turn(turned);
        let steering = self.steering(input, control);
        self.follow_visit(dt, input, &mut requests);
        self.visit.time_hint(dt, control, self.is_guided());
        self.fly(dt, steering, ready);
        // Aiming needs the pose that has just been reached, and may then change the show again.
        self.state = self.show.state();
        self.show.visitor.head.step(dt);
        self.aim_audience(dt, input.drag);
        let throws = self.follow_throws(dt, input, control);
        // A still visitor's trigger or pinch is their switch too.
        let pulls_trigger = !throws.is_empty() && !input.asks_for(Action::Throw);
        if self.show.visitor.menu.is_some() {
            if self.follow_menu(dt, input, presses_switch || !throws.is_empty(), &mut requests) {
                self.throw_beacons(vec![self.throw_by_head(None)]);
            }
        } else if presses_switch
            || pulls_trigger && self.show.base.access.still && self.wearer(input).is_some()
        {
            self.open_pause_menu();
        } else {
            self.throw_beacons(throws);
        }
        self.state = self.show.state();
        self.words.step(dt, &self.show, &self.state, &self.visit, self.operator.help_open);
        self.marks = self.state.marks(Some(&self.pictures));
        requests
    }

    pub fn phase(&self) -> Phase {
        self.visit.phase()
    }

    /// What is to be heard now.
    pub fn cue(&self) -> Cue {
        let leads_to_hole =
            self.show.base.access.described && self.phase() == Phase::Visit && self.words.menu.is_none();
        Cue { hole: leads_to_hole.then(|| self.hole_from_head()), ..self.words.cue(&self.show, self.phase()) }
    }

    /// Whether the exhibit is unattended.
    pub fn is_kiosk(&self) -> bool {
        self.show.base.kiosk.enabled
    }

    /// Whether the tour is playing or about to, so that the visitor does not fly.
    pub(super) fn is_guided(&self) -> bool {
        self.show.playing().is_some() || self.show.visitor.menu.is_some()
    }

    /// Undoes all that a visitor can change, and in a kiosk all that a remote has changed for them.
    pub(super) fn reset(&mut self) {
        if self.is_kiosk() {
            self.show.end_visit();
        } else {
            self.show.reset();
        }
        self.show.visitor.end_visit();
        self.audience.recentre();
    }

    /// Puts the hole straight ahead, in the headset and on the screen.
    pub(super) fn recentre(&mut self) {
        self.show.visitor.head.recentre();
        self.audience.recentre();
    }

    /// Makes a change, or tells the operator why not.
    pub(super) fn change_settings(&mut self, change: &SettingsChange) {
        if let Err(error) = self.amend(change, Lasts::Run) {
            self.operator.say(format!("{error:#}"));
        }
    }

    pub(super) fn amend(&mut self, change: &SettingsChange, lasts: Lasts) -> Result<()> {
        self.show.amend(change, lasts)?;
        let SettingsChange { old, new } = change;
        if old.stereo != new.stereo {
            self.visit.show_gauge();
        }
        if old.notices() != new.notices() {
            new.notices().into_iter().for_each(|notice| self.operator.say(notice));
        }
        Ok(())
    }

    /// Tells the operator what is wrong with the latest edit on disk, or takes that back.
    pub fn set_settings_fault(&mut self, error: Option<&Error>) {
        self.operator.settings_fault = error.map(|error| format!("{error:#}. The last good settings stay"));
        if let Some(fault) = self.operator.settings_fault.clone() {
            tracing::warn!("{fault}");
            self.operator.say(fault);
        }
    }

    fn flight_control(&self, headset: Option<HeadsetInput>) -> FlightControl {
        match headset {
            None => FlightControl::Keyboard,
            Some(_) if self.show.base.access.still => FlightControl::OneSwitch,
            Some(headset) if headset.has_controllers => FlightControl::Sticks,
            Some(_) if self.show.settings().flight.lean == Switch::Off => FlightControl::None,
            Some(_) => FlightControl::Lean,
        }
    }

    /// The sum of the keys, the controllers and the wearer's lean, as far as each may steer now.
    fn steering(&self, input: &Input, control: FlightControl) -> Steering {
        let is_worn =
            input.headset.is_some_and(HeadsetInput::may_be_watched) && self.visit.phase() == Phase::Visit;
        let may_lean = (control == FlightControl::Lean || self.show.settings().flight.lean == Switch::On)
            && is_worn
            && !self.is_guided();
        let lean = if may_lean { self.show.visitor.head.lean().as_dvec2() } else { DVec2::ZERO };
        let may_tilt =
            self.visit.can_tilt && is_worn && (!self.is_guided() || self.words.card.gauge.is_some());
        let eyes = if may_tilt { self.show.visitor.head.tilt() } else { 0.0 };
        let command = Command { inward: lean.y, orbit: lean.x, ..Command::default() };
        let without_controllers = input.keyboard_steering + Steering { command, eyes, ..Steering::default() };
        match self.visit.phase() {
            Phase::Attract if self.operator.panel_open => without_controllers,
            // Neither a passer-by nor a controller left lying on its stick may fly the waiting view away.
            Phase::Attract => Steering::default(),
            _ => without_controllers + input.controller_steering,
        }
    }

    fn fly(&mut self, dt: f64, Steering { command, eyes, .. }: Steering, ready: Ready) {
        if eyes != 0.0 {
            self.visit.show_gauge();
        }
        let steps = (dt / LONGEST_FLIGHT_STEP).ceil().max(1.0);
        for _ in 0..steps as u32 {
            self.show.step(dt / steps, &command, eyes, ready);
        }
    }

    /// Whether the audience's view turns with a visitor's head.
    pub fn audience_follows_wearer(&self) -> bool {
        self.show.settings().audience.view == AudienceView::Wearer && self.visit.phase() == Phase::Visit
    }

    fn aim_audience(&mut self, dt: f64, drag: DVec2) {
        let (settings, follows) = (self.show.settings(), self.audience_follows_wearer());
        // A drag across the whole window turns the view by its field.
        let dragged = drag * settings.camera.fov_deg.to_radians();
        let may_turn = self.visit.phase() != Phase::Attract || self.operator.panel_open;
        self.audience.look(
            dt,
            self.show.visitor.head.gaze().filter(|_| follows),
            dragged * f64::from(may_turn),
        );
        // A dome that swayed would make its audience ill, and a stereo screen shows both eyes already.
        let screen = &settings.audience;
        let is_plain = screen.stereo == Layout::Mono && screen.shown_projection() == Projection::Pinhole;
        self.audience
            .alternate_eyes(dt, screen.alternate_eyes && is_plain && self.words.card.gauge.is_some());
        self.audience.travel((self.show.flight.fade() > 0.0).then(|| self.show.flight.pose()));
    }
}
