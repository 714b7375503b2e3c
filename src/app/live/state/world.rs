//! The show and the people at it. It lasts the whole run, whatever happens to the displays.

use anyhow::{Result, ensure};
use glam::{DQuat, DVec2};

use super::actions::settings_change;
use super::aiming::Aiming;
use super::audience::Audience;
use super::eye_placement::EyePlacement;
use super::head_tracking::HeadTracking;
use super::language_choice::{Chosen, LanguageChoice, MenuAim, aim_on_card};
use super::operator::OperatorView;
use super::snapshot::Snapshot;
use super::thrower::{CabinThrow, Thrower};
use super::visit::{Activity, FlightControl, Visit};
use super::words::Words;
use crate::app::show::Ready;
use crate::app::{Lasts, Rig, Show};
use crate::exhibit::{Event, Phase, Signals};
use crate::flight::Command;
use crate::input::{HeadPose, HeadsetInput, Input, Steering};
use crate::remote;
use crate::render::{Scene, USUAL_PUPIL_DISTANCE};
use crate::settings::{AudienceView, Settings, SettingsChange, Switch};
use crate::ui::{Action, LanguageMenu};

/// The flight takes no longer step than this, so a slow frame is flown in several.
const LONGEST_FLIGHT_STEP: f64 = 0.1;
/// A throw is scaled from metres to M as if the eyes were at least this far apart.
const LEAST_THROWING_SCALE: f64 = 0.4;

/// The live show's state. Only [`World::step`] changes it.
pub struct World {
    show: Show,
    head: HeadTracking,
    thrower: Thrower,
    /// Where the mouse points, unless there is a wearer or an open panel. It is as in [`Input::pointer`].
    pointer: Option<DVec2>,
    visit: Visit,
    visits: u64,
    audience: Audience,
    operator: OperatorView,
    /// While this is open, the tour waits.
    language_choice: Option<LanguageChoice>,
    words: Words,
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
    /// The input's file edit was accepted, so the sky and the grids that came with it are to be used.
    pub use_edited_files: bool,
    /// What became of each of the input's remote commands.
    pub remote_outcomes: Vec<Result<()>>,
}

impl World {
    /// The opening view, with nobody there yet.
    pub fn new(settings: Settings) -> Result<Self> {
        let show = Show::new(settings)?;
        let mut world = Self {
            head: HeadTracking::default(),
            visit: Visit::new(&show.base.kiosk),
            visits: 0,
            thrower: Thrower::default(),
            pointer: None,
            audience: Audience::default(),
            operator: OperatorView::default(),
            language_choice: None,
            words: Words::default(),
            show,
        };
        if world.show.base.tour.autostart && !world.is_kiosk() {
            world.start_tour();
        }
        Ok(world)
    }

    /// What there is to show now.
    pub fn snapshot(&self) -> Snapshot<'_> {
        let (show, pose) = (&self.show, self.show.flight.pose());
        let ahead = self.ahead();
        let disc_rims = Scene::still(show.settings(), pose).disc_rims();
        Snapshot {
            show,
            words: &self.words,
            caption_pose: self.head.caption_pose(self.words.menu.is_some()),
            eye_placement: EyePlacement {
                ahead,
                calibration: self.head.calibration(),
                eye_distance: show.eyes.get(),
                over_disc: disc_rims.map(|_| pose.station),
            },
            audience_orientation: ahead * self.audience.gaze().orientation(),
            path: self.audience.path(),
            disc_rims,
            aim: self.aiming().direction(&self.thrower),
            head: self.head.pose(),
            thrower: &self.thrower,
            operator: &self.operator,
            phase: self.visit.phase(),
            visits: self.visits,
            warp: None,
            remote_link: None,
        }
    }

    /// Moves on by `dt` seconds. The flight goes only where `ready` says that grids have been traced.
    pub fn step(&mut self, dt: f64, input: &Input, ready: Ready) -> Requests {
        let mut requests = Requests::default();
        self.head.track(input.headset.and_then(|headset| headset.head));
        if input.headset.is_some_and(|headset| headset.origin_moved) {
            self.head.recentre();
        }
        input.messages.iter().for_each(|message| self.operator.say(message.clone()));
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
        requests.use_edited_files = input.file_edit.as_ref().is_some_and(|edit| self.take_up_file_edit(edit));

        let control = self.flight_control(input.headset);
        self.head.snap_turn(input.controller_steering.turns * self.show.settings().flight.snap_turn_deg);
        let steering = self.steering(input, control);
        self.operator.step(dt, self.is_kiosk(), input.keyboard_used);
        requests.count_visit = self.follow_visit(dt, input);
        self.visit.time_hint(dt, control, self.is_guided());
        self.fly(dt, steering, ready);
        self.head.step(dt);
        self.aim_audience(dt, input.drag);
        let throws = self.follow_throws(dt, input, control);
        if self.language_choice.is_some() {
            self.follow_language_choice(dt, input, !throws.is_empty());
        } else {
            self.throw_beacons(throws);
        }
        let choice = self.language_choice.as_ref().filter(|_| self.visit.phase() == Phase::Visit);
        let menu = choice.map(|choice| choice.menu(&self.show.captions));
        self.words.step(dt, &self.show, &self.visit, menu, self.operator.help_open);
        requests
    }

    fn is_kiosk(&self) -> bool {
        self.show.base.kiosk.enabled
    }

    /// Whether the tour is playing or about to, so that the visitor does not fly.
    fn is_guided(&self) -> bool {
        self.show.playing().is_some() || self.language_choice.is_some()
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
                self.language_choice = None;
            }
            // `follow_throws` does the throw.
            Action::Throw => {}
            Action::Tour if chapter.is_some() => self.show.reset(),
            Action::Tour | Action::NextChapter if !self.is_guided() => self.start_tour(),
            Action::Tour => self.play_chapter(0),
            Action::NextChapter => self.play_chapter(chapter.map_or(0, |chapter| chapter + 1)),
            Action::PreviousChapter => self.play_chapter(self.show.previous_chapter()),
            Action::Chapter(chapter) => self.play_chapter(chapter),
            Action::Recentre => self.recentre(),
            Action::Reset => self.reset(),
            Action::OpeningView => {
                self.show.show_opening_view();
                self.language_choice = None;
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
                change.applied_to(self.show.wished())?;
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
                self.act(action, Lasts::Visit, requests);
            }
            remote::Command::Language(code) => {
                let (code, known) = (code.to_ascii_lowercase(), self.show.captions.languages());
                ensure!(known.contains(&code.as_str()), "the languages are {}", known.join(", "));
                self.show.choose_language(Some(code));
                if self.language_choice.is_some() {
                    self.play_chapter(0);
                }
            }
        }
        Ok(())
    }

    /// Plays the tour from its start, once the visitor has had any choice of language.
    fn start_tour(&mut self) {
        self.language_choice = LanguageChoice::open(&self.show.base.languages);
        if self.language_choice.is_none() {
            self.show.play_from(0.0);
        }
    }

    /// Plays the tour from a chapter. After the last one comes the opening view.
    fn play_chapter(&mut self, chapter: usize) {
        self.show.play_chapter(chapter);
        self.language_choice = None;
    }

    /// Undoes all that a visitor can change, and in a kiosk all that a remote has changed for them.
    fn reset(&mut self) {
        if self.is_kiosk() {
            self.show.end_visit();
        } else {
            self.show.reset();
            self.show.choose_language(None);
        }
        self.language_choice = None;
        self.recentre();
    }

    /// Puts the hole straight ahead, in the headset and on the screen.
    fn recentre(&mut self) {
        self.head.recentre();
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

    /// Takes up an edit on disk whole or not at all, and says which.
    fn take_up_file_edit(&mut self, edit: &Result<SettingsChange>) -> bool {
        let describe = |error: &anyhow::Error| format!("{error:#}. The last good settings stay");
        self.operator.settings_fault = match edit {
            Ok(change) => self.show.reload(change).err().as_ref().map(describe),
            Err(error) => Some(describe(error)),
        };
        let Some(fault) = self.operator.settings_fault.clone() else { return true };
        tracing::warn!("{fault}");
        self.operator.say(fault);
        false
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
        let may_lean = (control == FlightControl::Lean || self.show.settings().flight.lean == Switch::On)
            && input.headset.is_some_and(HeadsetInput::may_be_watched)
            && !self.is_guided()
            && self.visit.phase() == Phase::Visit;
        let lean = if may_lean { self.head.lean().as_dvec2() } else { DVec2::ZERO };
        let command = Command { inward: lean.y, orbit: lean.x, ..Command::default() };
        let without_controllers = input.keyboard_steering + Steering { command, ..Steering::default() };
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
                self.head.recentre_for_new_wearer();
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

    /// The turn of a head that looks straight ahead.
    fn ahead(&self) -> DQuat {
        self.show.facing() * Rig::aim(&self.show.settings().camera)
    }

    fn aiming(&self) -> Aiming<'_> {
        let (ahead, wearer) =
            (self.ahead(), self.head.gaze().filter(|_| self.visit.phase() != Phase::Attract));
        Aiming {
            settings: self.show.settings(),
            cabin_from_room: ahead * DQuat::from_affine3(&self.head.calibration().cabin_from_local()),
            screen: ahead * self.audience.gaze().orientation(),
            viewer: ahead * wearer.unwrap_or(self.audience.gaze()).orientation(),
            pointer: self.pointer,
        }
    }

    /// The head in the room, while a visitor wears the headset.
    fn wearer(&self, input: &Input) -> Option<HeadPose> {
        let is_worn = input.headset.is_some_and(HeadsetInput::may_be_watched);
        self.head.pose().filter(|_| is_worn && self.visit.phase() != Phase::Attract)
    }

    /// Follows the hands, the gaze and the mouse, and gives what they throw in this step.
    fn follow_throws(&mut self, dt: f64, input: &Input, control: FlightControl) -> Vec<CabinThrow> {
        let wearer = self.wearer(input);
        self.pointer = input.pointer.filter(|_| wearer.is_none() && !self.operator.panel_open);
        let (settings, mut thrower) = (self.show.settings(), std::mem::take(&mut self.thrower));
        let gaze_may_throw = settings.shows_beacons()
            && self.language_choice.is_none()
            && match settings.beacons.gaze {
                Switch::Auto => control != FlightControl::Sticks && self.show.playing().is_none(),
                switch => switch == Switch::On,
            };
        let throws = self.aiming().throws(&mut thrower, dt, input, wearer, gaze_may_throw);
        self.thrower = thrower;
        throws
    }

    fn throw_beacons(&mut self, throws: Vec<CabinThrow>) {
        // A beacon starts where the eyes see the hand, but never so near that it fills the view.
        let scale = self.show.eyes.get().max(LEAST_THROWING_SCALE) / USUAL_PUPIL_DISTANCE;
        let speed = self.show.settings().beacons.speed;
        for CabinThrow { from, direction, effort } in throws {
            self.show.throw(scale * from, direction, (effort * speed.atanh()).tanh());
        }
    }

    /// `confirms` is what would otherwise throw: a trigger or a click.
    fn follow_language_choice(&mut self, dt: f64, input: &Input, confirms: bool) {
        let aim = match self.wearer(input) {
            // A headset that is being put on sweeps over the names.
            Some(_) if self.head.is_settling() => MenuAim::default(),
            Some(head) => {
                let pointer = self.thrower.pointing().unwrap_or(head);
                let at = self.head.caption_pose(true).and_then(|card| aim_on_card(pointer, card));
                MenuAim { at, confirms, is_mouse: false }
            }
            // On a dome with no headset, nobody could choose.
            None if input.headset.is_none() && !self.aiming().takes_pointer() => {
                self.play_chapter(0);
                return;
            }
            None => {
                let pointer = self.pointer.filter(|_| self.aiming().takes_pointer());
                let at = pointer.map(|at| LanguageMenu::aim_of_pointer(at.as_vec2().to_array().into()));
                MenuAim { at, confirms, is_mouse: true }
            }
        };
        let choice = self.language_choice.as_mut().filter(|_| self.visit.phase() == Phase::Visit);
        let Some(chosen) = choice.and_then(|choice| choice.step(dt, aim, &self.show.base.languages)) else {
            return;
        };
        match chosen {
            Chosen::Language(code) => self.show.choose_language(Some(code)),
            // In a kiosk it is the same visitor, who keeps their language. Elsewhere it may be the next.
            Chosen::Nothing if self.is_kiosk() => {}
            Chosen::Nothing => self.show.choose_language(None),
        }
        self.play_chapter(0);
    }

    fn aim_audience(&mut self, dt: f64, drag: DVec2) {
        let settings = self.show.settings();
        let follows = settings.audience.view == AudienceView::Wearer && self.visit.phase() == Phase::Visit;
        // A drag across the whole window turns the view by its field.
        let dragged = drag * settings.camera.fov_deg.to_radians();
        let may_turn = self.visit.phase() != Phase::Attract || self.operator.panel_open;
        self.audience.look(dt, self.head.gaze().filter(|_| follows), dragged * f64::from(may_turn));
        self.audience.travel((self.show.flight.fade() > 0.0).then(|| self.show.flight.pose()));
    }
}
