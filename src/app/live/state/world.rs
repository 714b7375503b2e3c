//! The show and the people at it. It lasts the whole run, whatever happens to the displays.

use anyhow::{Error, Result, ensure};
use glam::DVec2;

use super::actions::settings_change;
use super::audience::Audience;
use super::operator::OperatorView;
use super::visit::{Activity, FlightControl, Visit};
use super::words::Words;
use crate::app::show::Ready;
use crate::app::visitor::{Chosen, LanguageChoice, MenuAim, aim_on_card};
use crate::app::{Lasts, Marks, Pictures, Show, ShowState};
use crate::exhibit::{Event, Phase, Question, Signals};
use crate::flight::Command;
use crate::input::{HeadsetInput, Input, Steering};
use crate::remote;
use crate::settings::{AudienceView, Layout, Projection, Settings, SettingsChange, Switch};
use crate::ui::{Action, LanguageMenu};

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
    visit: Visit,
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
    /// Add a visit to the records.
    pub count_visit: bool,
    /// What became of each of the input's remote commands.
    pub remote_outcomes: Vec<Result<()>>,
}

impl World {
    /// The opening view, with nobody there yet.
    pub fn new(settings: Settings) -> Result<Self> {
        let show = Show::new(settings)?;
        let mut world = Self {
            state: show.state(),
            words: Words::default(),
            pictures: Pictures::load_or_warn(Pictures::files(&show.base, &show.tour)),
            marks: Marks::new(),
            audience: Audience::default(),
            operator: OperatorView::default(),
            visits: 0,
            visit: Visit::new(&show.base.kiosk),
            pointer: None,
            show,
        };
        if world.show.base.tour.autostart && !world.is_kiosk() {
            world.start_tour();
            world.state = world.show.state();
        }
        Ok(world)
    }

    /// Moves on by `dt` seconds. The flight goes only where `ready` says that grids have been traced.
    pub fn step(&mut self, dt: f64, input: &Input, ready: Ready) -> Requests {
        let mut requests = Requests::default();
        self.show.visitor.head.pose = input.headset.and_then(|headset| headset.head);
        if input.headset.is_some_and(|headset| headset.origin_moved) {
            self.show.visitor.head.recentre();
        }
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

        let control = self.flight_control(input.headset);
        self.visit.can_tilt = match self.show.settings().stereo.tilt {
            Switch::Auto => control == FlightControl::Lean,
            switch => switch == Switch::On && control != FlightControl::Keyboard,
        };
        let turned = input.controller_steering.turns * self.show.settings().flight.snap_turn_deg;
        self.show.visitor.head.calibration.snap_turn(turned);
        let steering = self.steering(input, control);
        self.operator.step(dt, self.is_kiosk(), input.keyboard_used);
        requests.count_visit = self.follow_visit(dt, input);
        self.visit.time_hint(dt, control, self.is_guided());
        self.fly(dt, steering, ready);
        // Aiming needs the pose that has just been reached, and may then change the show again.
        self.state = self.show.state();
        self.show.visitor.head.step(dt);
        self.aim_audience(dt, input.drag);
        let throws = self.follow_throws(dt, input, control);
        if self.show.visitor.language_choice.is_some() {
            self.follow_language_choice(dt, input, !throws.is_empty());
        } else {
            self.throw_beacons(throws);
        }
        self.state = self.show.state();
        let choice =
            self.show.visitor.language_choice.as_ref().filter(|_| self.visit.phase() == Phase::Visit);
        let menu = choice.map(|choice| choice.menu(&self.show.captions));
        self.words.step(dt, &self.show, &self.state, &self.visit, menu, self.operator.help_open);
        self.marks = self.state.marks(Some(&self.pictures));
        requests
    }

    pub fn phase(&self) -> Phase {
        self.visit.phase()
    }

    /// Whether the exhibit is unattended.
    pub fn is_kiosk(&self) -> bool {
        self.show.base.kiosk.enabled
    }

    /// Whether the tour is playing or about to, so that the visitor does not fly.
    fn is_guided(&self) -> bool {
        self.show.playing().is_some() || self.show.visitor.language_choice.is_some()
    }

    fn act(&mut self, action: Action, lasts: Lasts, requests: &mut Requests) {
        let chapter = self.show.chapter();
        match action {
            Action::Panel | Action::Unlock => self.operator.panel_open ^= true,
            Action::Help => self.operator.help_open ^= true,
            Action::Back if self.operator.help_open => self.operator.help_open = false,
            Action::Back if self.operator.panel_open => self.operator.panel_open = false,
            Action::Back | Action::Quit => requests.quit = true,
            Action::Retreat => {
                self.show.retreat();
                self.show.visitor.language_choice = None;
            }
            // `follow_throws` does the throw.
            Action::Throw => {}
            Action::Tour if self.show.playing().is_some() => self.show.reset(),
            Action::NextChapter if self.show.question().is_some() => self.show.end_answer(),
            Action::AskSize => self.ask(Question::Size),
            Action::AskStar => self.ask(Question::Star),
            Action::AskEvidence => self.ask(Question::Evidence),
            Action::AskInside => self.ask(Question::Inside),
            Action::Seek(seconds) => {
                self.show.seek(seconds);
                self.show.visitor.language_choice = None;
            }
            Action::Tour | Action::NextChapter if !self.is_guided() => self.start_tour(),
            Action::Tour => self.play_chapter(0),
            Action::NextChapter => self.play_chapter(chapter.map_or(0, |chapter| chapter + 1)),
            Action::PreviousChapter => self.play_chapter(self.show.previous_chapter()),
            Action::Chapter(chapter) => self.play_chapter(chapter),
            Action::Recentre => self.recentre(),
            Action::Reset => self.reset(),
            Action::OpeningView => {
                self.show.show_opening_view();
                self.show.visitor.language_choice = None;
                self.recentre();
            }
            Action::Keep => self.show.keep_changes(),
            Action::Clocks => self.show.toggle_clocks(lasts),
            Action::Language
            | Action::Gravity
            | Action::Disc
            | Action::Fullscreen
            | Action::Stereo
            | Action::Mute => {
                self.change_settings(&settings_change(action, &self.show));
            }
            Action::FindHeadset => requests.look_for_headset = true,
            Action::Screenshot => requests.screenshot = true,
            Action::Save => {
                let lasting = if self.is_kiosk() { self.show.kept() } else { &self.show.base };
                requests.save_settings = Some(Box::new(lasting.clone()));
            }
        }
    }

    /// Carries out a remote's command, or says why not.
    fn obey(&mut self, command: &remote::Command, requests: &mut Requests) -> Result<()> {
        match command {
            remote::Command::Set(values) => {
                let change_to = |old: Settings| {
                    let mut new = old.clone();
                    values.write_into(&mut new).map(|()| SettingsChange { old, new })
                };
                let change = change_to(self.show.as_shown())?;
                change.applied_to(self.show.requested())?;
                if self.show.tours_another_world() {
                    return self.amend(&change, Lasts::Visit);
                }
                change_to(self.show.base.clone())?.new.check()?;
                self.amend(&change, Lasts::Visit)?;
                // A value that the tour happens to show now is no change, but must outlast the tour too.
                self.amend(&change_to(self.show.base.clone())?, Lasts::Visit)?;
            }
            &remote::Command::Act(action) => {
                let chapters = self.show.tour.chapters().len();
                ensure!(
                    !matches!(action, Action::Chapter(index) if index >= chapters),
                    "the tour has {chapters} chapters"
                );
                let length = self.show.tour.duration();
                ensure!(
                    !matches!(action, Action::Seek(seconds) if seconds >= length),
                    "the tour ends at {length} s"
                );
                self.act(action, Lasts::Visit, requests);
            }
            remote::Command::Language(code) => {
                let (code, known) = (code.to_ascii_lowercase(), self.show.captions.languages());
                ensure!(known.contains(&code.as_str()), "the languages are {}", known.join(", "));
                self.show.visitor.language = Some(code);
                if self.show.visitor.language_choice.is_some() {
                    self.play_chapter(0);
                }
            }
        }
        Ok(())
    }

    /// Plays the tour from its start, once the visitor has had any choice of language.
    fn start_tour(&mut self) {
        self.show.visitor.language_choice = LanguageChoice::open(&self.show.base.languages);
        if self.show.visitor.language_choice.is_none() {
            self.show.play_from(0.0);
        }
    }

    /// Plays the tour from a chapter. After the last one comes the opening view.
    fn play_chapter(&mut self, chapter: usize) {
        self.show.play_chapter(chapter);
        self.show.visitor.language_choice = None;
    }

    /// Answers a question. A tour that was waiting for a language then starts.
    fn ask(&mut self, question: Question) {
        if self.show.visitor.language_choice.is_some() {
            self.play_chapter(0);
        }
        if let Err(error) = self.show.ask(question) {
            tracing::warn!("{error:#}");
            self.operator.say(format!("{error:#}"));
        }
    }

    /// Undoes all that a visitor can change, and in a kiosk all that a remote has changed for them.
    fn reset(&mut self) {
        if self.is_kiosk() {
            self.show.end_visit();
        } else {
            self.show.reset();
        }
        self.show.visitor.end_visit();
        self.audience.recentre();
    }

    /// Puts the hole straight ahead, in the headset and on the screen.
    fn recentre(&mut self) {
        self.show.visitor.head.recentre();
        self.audience.recentre();
    }

    /// Makes a change, or tells the operator why not.
    fn change_settings(&mut self, change: &SettingsChange) {
        if let Err(error) = self.amend(change, Lasts::Run) {
            self.operator.say(format!("{error:#}"));
        }
    }

    fn amend(&mut self, change: &SettingsChange, lasts: Lasts) -> Result<()> {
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

    /// Begins and ends the kiosk's visits, and says whether one has just begun.
    fn follow_visit(&mut self, dt: f64, input: &Input) -> bool {
        let headset = input.headset.map(|HeadsetInput { head, focused, user_present, .. }| Signals {
            user_present,
            focused,
            head: head.map(|head| (head.orientation, head.position)),
        });
        // Whoever uses the keys while the panel is open is the operator, and no visitor.
        let keyboard = input.keyboard_used && !self.operator.panel_open;
        let activity = Activity { headset, controllers: input.controllers_used, keyboard };
        let event = self.visit.step(dt, &self.show.base.kiosk, activity);
        match event {
            Some(Event::Begin) => {
                tracing::info!("a visit begins");
                self.visits += 1;
                self.show.visitor.head.recentre_for_new_wearer();
                self.audience.recentre();
                if self.show.has_own_language() { self.play_chapter(0) } else { self.start_tour() }
            }
            Some(Event::Reset) => {
                tracing::info!("the visit is over");
                self.reset();
            }
            None => {}
        }
        event == Some(Event::Begin)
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

    /// `confirms` is what would otherwise throw: a trigger or a click.
    fn follow_language_choice(&mut self, dt: f64, input: &Input, confirms: bool) {
        let aim = match self.wearer(input) {
            // A headset that is being put on sweeps over the names.
            Some(_) if self.show.visitor.head.is_settling() => MenuAim::default(),
            Some(head) => {
                let pointer = self.show.visitor.thrower.pointing().unwrap_or(head);
                let at =
                    self.show.visitor.head.caption_pose(true).and_then(|card| aim_on_card(pointer, card));
                MenuAim { at, confirms, is_mouse: false }
            }
            // On a dome with no headset, nobody could choose.
            None if input.headset.is_none() && !self.takes_pointer() => {
                self.play_chapter(0);
                return;
            }
            None => {
                let pointer = self.pointer.filter(|_| self.takes_pointer());
                let at = pointer.map(|at| LanguageMenu::aim_of_pointer(at.as_vec2().to_array().into()));
                MenuAim { at, confirms, is_mouse: true }
            }
        };
        let choice =
            self.show.visitor.language_choice.as_mut().filter(|_| self.visit.phase() == Phase::Visit);
        let Some(chosen) = choice.and_then(|choice| choice.step(dt, aim, &self.show.base.languages)) else {
            return;
        };
        match chosen {
            Chosen::Language(code) => self.show.visitor.language = Some(code),
            // In a kiosk it is the same visitor, who keeps their language. Elsewhere it may be the next.
            Chosen::Nothing if self.is_kiosk() => {}
            Chosen::Nothing => self.show.visitor.language = None,
        }
        self.play_chapter(0);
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
