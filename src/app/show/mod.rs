//! The show: settings, tour and flight as they unfold in time. It draws nothing, so films replay it exactly.
//! Frames are drawn from its [`ShowState`].
//!
//! The settings come in layers, each laid over the one before:
//!
//! | layer | is | read with |
//! |---|---|---|
//! | kept | the defaults, the file and `--set`, with the operator's changes since | [`Show::kept`] |
//! | base | that, with what a remote has changed for this visit | [`Show::base`] |
//! | tour | the base with the playing chapter's settings, within the base's limits | |
//! | requested | that, with all changes since the tour began. After a retreat, the base made safe | [`Show::requested`] |
//! | in force | that, with the base's access. A new lens or disc waits for its grids, a new world for the dark, and a sudden change for its turn | [`Show::settings`] |

#[cfg(test)]
mod access_tests;
mod back_to_safety;
mod caption_condition;
mod changes;
mod flash_limits;
mod interruption;
mod pause;
mod pausing;
mod pulses;
mod question;
#[cfg(test)]
mod question_tests;
mod retreat;
mod seek;
mod state;
mod stopwatch;
#[cfg(test)]
mod tests;
mod world_change;
#[cfg(test)]
mod world_tests;

use std::collections::VecDeque;
use std::f64::consts::PI;

use anyhow::Result;
use glam::{DQuat, DVec3, EulerRot};

use super::aim;
use super::visitor::Visitor;
use crate::exhibit::{Captions, Moment, Narration, Tour};
use crate::flight::{Command, EyeDistance, Flight};
use crate::maths::shortest;
use crate::objects::{Beacon, Movers};
use crate::render::{Scene, cabin_from_rest, grid_reach};
use crate::settings::{Motion, Settings, SettingsChange};
use crate::spacetime::{Look, Reach, Station};
use caption_condition::CaptionCondition;
pub use changes::Lasts;
use flash_limits::FlashLimits;
use interruption::Interruption;
use pause::Pause;
pub use pulses::Pulses;
use retreat::Retreat;
pub use state::ShowState;
use state::TourTime;
use stopwatch::Stopwatch;

/// Trails show the motion of this long, or of one frame if that is shorter.
const LONGEST_SHUTTER: f64 = 1.0 / 30.0;
/// The tour fades out over its last moments.
const CLOSING_SECONDS: f64 = 0.5;
/// No flight turns this many radians in a step. Crossing a pole does: it changes the azimuth by half a turn,
/// and the picture not at all, so it must leave no trails.
const POLE_CROSSING_TURN: f64 = 1.0;

/// Whether a frame can be drawn at a station from grids of this reach.
pub type Ready<'a> = &'a dyn Fn(Station, Reach) -> bool;

pub struct Show {
    /// What the operator and the guide chose. The tour plays over it.
    pub base: Settings,
    pub captions: Captions,
    pub tour: Tour,
    pub flight: Flight,
    pub eyes: EyeDistance,
    pub narration: Narration,
    pub visitor: Visitor,
    pub pulses: Pulses,
    /// While this is false, a change to a wormhole waits in the dark. Only a live show ever has to wait.
    pub far_sky_is_loaded: bool,
    /// How many times the tour has been started or stopped, or has jumped.
    pub tour_jumps: u64,
    /// How many times it has played on to its end.
    pub tours_finished: u64,
    /// Whether people watch it as it unfolds, so that `access.limit_flashes` holds. A film is as its author wrote it.
    pub is_live: bool,
    pause: Pause,
    flash_limits: FlashLimits,
    /// The base without this visit's changes.
    kept: Settings,
    /// The base as it was when `tour` was laid over it.
    tour_base: Settings,
    /// What has been changed since this tour began. It overrules the tour.
    overrides: Option<SettingsChange>,
    playing: Option<TourPosition>,
    /// While there is one, it is its answer that is playing.
    interruption: Option<Interruption>,
    retreat: Option<Retreat>,
    in_force: Settings,
    /// The grids that a change of lens or disc is waiting for.
    awaited_grids: Option<Reach>,
    /// 1, or less while the world in force fades out for another, or fades in after a jump.
    scene_fade: f64,
    /// Whether it is fading out. It then goes dark even if that world is asked for again, so that it cannot flicker.
    is_leaving_world: bool,
    /// The length of the last step, in seconds.
    last_step: f64,
    /// The azimuth turned while the last step's shutter was open.
    sweep: f64,
    movers: Movers,
    /// For how long `teaching.drawing` has been what it is.
    drawing_seconds: f64,
    /// `tour_jumps` and the chapter in which the visitor has last steered the eyes. Its glide then leaves them alone.
    eyes_steered_in: Option<(u64, usize)>,
    /// How far into the tour its beacons have been thrown, in seconds.
    thrown_until: f64,
    stopwatch: Stopwatch,
    /// Whether the clocks show in any case: now, and once this visit has ended.
    clocks_requested: bool,
    kept_clocks_requested: bool,
}

/// How far the tour has got, and what it shows there. The overrides are already in the moment's settings.
struct TourPosition {
    seconds: f64,
    moment: Moment,
    condition: Option<CaptionCondition>,
}

impl Show {
    /// The opening view, with the tour loaded and not playing.
    pub fn new(base: Settings) -> Result<Self> {
        let in_force = base.clone().with_access(&base.access);
        let (flight, Story { tour, captions, narration }) = (Flight::new(&in_force), Story::load(&base)?);
        Ok(Self {
            captions,
            tour,
            narration,
            visitor: Visitor::default(),
            tour_jumps: 0,
            tours_finished: 0,
            is_live: false,
            pause: Pause::default(),
            flash_limits: FlashLimits::default(),
            is_leaving_world: false,
            stopwatch: Stopwatch::ZERO,
            clocks_requested: false,
            kept_clocks_requested: false,
            kept: base.clone(),
            retreat: None,
            eyes: EyeDistance::new(base.stereo.eye_distance),
            in_force,
            tour_base: base.clone(),
            overrides: None,
            awaited_grids: None,
            scene_fade: 1.0,
            far_sky_is_loaded: true,
            pulses: Pulses::default(),
            playing: None,
            interruption: None,
            drawing_seconds: 0.0,
            eyes_steered_in: None,
            last_step: 0.0,
            sweep: 0.0,
            movers: Movers::since_time_zero(&base, &flight.pose()),
            flight,
            thrown_until: 0.0,
            base,
        })
    }

    /// The settings in force.
    pub fn settings(&self) -> &Settings {
        &self.in_force
    }

    /// The settings that will be in force once their grids are there.
    pub fn requested(&self) -> &Settings {
        match (&self.playing, &self.retreat) {
            (Some(position), _) => &position.moment.settings,
            (None, Some(retreat)) => retreat.settings(),
            (None, None) => &self.base,
        }
    }

    /// Those, as the visitor's access allows them.
    fn allowed(&self) -> Settings {
        self.requested().clone().with_access(&self.base.access)
    }

    fn limits_flashes(&self) -> bool {
        self.is_live && self.base.access.limit_flashes
    }

    /// How far the tour has got, in seconds, and what it shows there.
    pub fn playing(&self) -> Option<(f64, &Moment)> {
        self.playing.as_ref().map(|position| (position.seconds, &position.moment))
    }

    /// The chapter of the visit's tour that is playing or waiting, counted from 0.
    pub fn chapter(&self) -> Option<usize> {
        self.tour.chapter_index(self.tour_seconds()?)
    }

    /// The key of the tour's caption, or its literal words.
    pub fn caption_key(&self) -> Option<&str> {
        let TourPosition { moment, condition, .. } = self.playing.as_ref()?;
        let is_true =
            condition.is_none_or(|condition| condition.holds(&self.in_force, &self.flight, self.eyes.get()));
        moment.caption.as_deref().filter(|_| is_true)
    }

    /// Whether the tour or a person has called for the clocks.
    fn shows_clocks(&self) -> bool {
        self.clocks_requested || self.playing().is_some_and(|(_, moment)| moment.clocks)
    }

    /// The code of the language that the visitor reads.
    pub fn language(&self) -> &str {
        self.visitor.language.as_deref().unwrap_or(&self.base.tour.language)
    }

    /// The requested settings, with what the visitor has changed: the language, the place and the eye distance. The
    /// operator's and the guide's changes start from these.
    pub fn as_shown(&self) -> Settings {
        let mut settings = self.requested().clone();
        let station = self.flight.pose().station;
        settings.tour.language = self.language().to_owned();
        if settings.is_same_world(&self.in_force) {
            (settings.camera.radius, settings.camera.inclination_deg) =
                (station.radius, station.inclination.to_degrees());
        }
        settings.stereo.eye_distance = self.eyes.get();
        settings
    }

    /// Plays the tour from `seconds`. Past its end, that is a return to the opening view.
    pub fn play_from(&mut self, seconds: f64) {
        self.play(|_| seconds);
    }

    /// Plays the tour from a chapter, counted from 0. After the last one comes the opening view.
    pub fn play_chapter(&mut self, chapter: usize) {
        self.play(|tour| tour.chapters().get(chapter).map_or(f64::INFINITY, |&(_, start)| start));
    }

    /// The chapter before the playing one, passing over any that is skipped.
    pub fn previous_chapter(&self) -> usize {
        let chapters = self.tour.chapters();
        let now = self.chapter().map_or(0.0, |chapter| chapters[chapter].1);
        chapters.iter().rposition(|&(_, start)| start < now).unwrap_or(0)
    }

    fn play(&mut self, start_in: impl Fn(&Tour) -> f64) {
        (self.overrides, self.interruption) = (None, None);
        if start_in(&self.tour) < self.tour.duration() {
            self.lay_tour_over_base();
        }
        let seconds = start_in(&self.tour);
        if seconds == 0.0 || self.playing.is_none() {
            self.stopwatch = Stopwatch::ZERO;
        }
        (self.thrown_until, self.retreat) = (seconds, None);
        self.tour_jumps += 1;
        self.cut_to(seconds);
        self.pause.after_jump(self.playing.is_some());
    }

    fn lay_tour_over_base(&mut self) {
        self.tour.with_new_limits(&self.base).into_iter().for_each(|tour| self.tour = tour);
        if self.tour_base == self.base {
            return;
        }
        match Tour::load(&self.base) {
            Ok(tour) => (self.tour, self.tour_base) = (tour, self.base.clone()),
            Err(error) => {
                tracing::warn!("{error:#}. The tour plays as it was last read");
                self.overrides = Some(SettingsChange { old: self.tour_base.clone(), new: self.base.clone() });
            }
        }
    }

    /// Takes `tour` in place of the one that may be playing, and goes on from the same place in the same chapter.
    fn replace_tour(&mut self, tour: Tour) {
        let old = std::mem::replace(&mut self.tour, tour);
        if let Some(Interruption { visit, .. }) = &mut self.interruption {
            visit.seconds = visit.seconds.map(|seconds| self.tour.same_place(&old, seconds));
            return;
        }
        let Some(before) = self.playing.take() else { return };
        let seconds = self.tour.same_place(&old, before.seconds);
        self.thrown_until = self.tour.same_place(&old, self.thrown_until);
        match self.position_at(seconds) {
            Some(next) if next.moment.chapter == before.moment.chapter => self.playing = Some(next),
            _ => self.cut_to(seconds),
        }
    }

    /// Jumps to `seconds` into the tour, with no fade out.
    fn cut_to(&mut self, seconds: f64) {
        self.playing = self.position_at(seconds);
        if self.playing.is_none() {
            self.stopwatch = Stopwatch::ZERO;
        }
        self.begin_scene();
    }

    /// Returns to the opening view, with no tour.
    pub fn reset(&mut self) {
        self.play_from(f64::INFINITY);
    }

    /// None past the tour's end. Overrides that cannot hold together with that moment are left out of it.
    fn position_at(&self, seconds: f64) -> Option<TourPosition> {
        let mut moment = self.tour_in_play().at(seconds)?;
        let condition = CaptionCondition::of(&moment);
        if let Some(Ok(mut settings)) =
            self.overrides.as_ref().map(|change| change.applied_to(&moment.settings))
        {
            // A quicker fall would leave its words behind.
            if moment.settings.camera.motion.falls_in() {
                settings.flight.time_scale =
                    settings.flight.time_scale.min(moment.settings.flight.time_scale);
            }
            moment.settings = settings;
        }
        Some(TourPosition { seconds, moment, condition })
    }

    /// Moves on by `dt` seconds. `eye_stick`, from -1 to 1, moves the eyes together or apart.
    pub fn step(&mut self, dt: f64, command: &Command, eye_stick: f64, ready: Ready) {
        self.wait_if_chapter_ends(dt);
        // A fade is let finish, or a pause could leave the visitor in the dark.
        self.flight.is_held = self.is_paused() && self.story_fade() >= 1.0;
        let story_dt = if self.flight.is_held { 0.0 } else { dt };
        if let Some(before) = self.playing.take() {
            // The words follow the flight, which slows down while its grids are late.
            let seconds = before.seconds + story_dt * self.flight.last_step().pace;
            match self.position_at(seconds) {
                Some(next) if next.moment.cuts == before.moment.cuts => self.playing = Some(next),
                None if self.interruption.is_some() => return self.end_answer(),
                next => {
                    self.tours_finished += u64::from(next.is_none());
                    self.cut_to(seconds);
                }
            }
        }
        let (command, eye_stick) = &self.step_retreat(dt, *command, eye_stick);
        self.flight.repeats_falls = self.playing.is_none();
        let drawing = self.in_force.teaching.drawing;
        if !self.fade_to_requested_world(dt, ready) {
            self.put_requested_in_force(dt, ready);
        }
        // A guide's own drawing unfolds during a pause too.
        self.drawing_seconds += if self.playing.is_some() { story_dt } else { dt };
        if self.in_force.teaching.drawing != drawing {
            self.drawing_seconds = 0.0;
        }
        self.flight.most_time_rate = if self.limits_flashes() {
            FlashLimits::most_time_rate(&self.in_force, self.flight.pose().station.radius)
        } else {
            f64::INFINITY
        };
        self.flight.follow(&self.in_force);
        self.flight.is_held |= self.playing().is_some_and(|(_, moment)| moment.holds_flight);
        self.step_eyes(dt, *eye_stick);

        let (before, reach) = (self.flight.pose(), grid_reach(&self.in_force));
        let may_move =
            self.awaited_grids.is_none() && (self.far_sky_is_loaded || !self.in_force.shows_far_sky());
        self.flight.step(dt, command, &|station| may_move && reach.is_none_or(|reach| ready(station, reach)));
        self.flash_limits.follow(dt, &self.in_force, [before, self.flight.pose()]);
        let turned = shortest(self.flight.pose().azimuth - before.azimuth);
        let open_share = (LONGEST_SHUTTER / dt.max(1e-6)).min(1.0);
        self.sweep = if turned.abs() < POLE_CROSSING_TURN { turned * open_share } else { 0.0 };
        self.last_step = dt;
        let starts_clocks = self.playing.is_none() || self.shows_clocks();
        self.stopwatch.follow(&self.flight, self.in_force.unit(), starts_clocks);
        self.movers.follow(&self.in_force, &self.flight.pose());
        self.pulses.step(story_dt, &self.in_force, &self.flight.pose());
        self.throw_for_tour();
    }

    fn step_eyes(&mut self, dt: f64, stick: f64) {
        let chapter = self.playing().map(|(_, moment)| (self.tour_jumps, moment.chapter));
        self.eyes_steered_in = chapter.filter(|_| stick != 0.0 || self.eyes_steered_in == chapter);
        if self.eyes_steered_in.is_none() {
            self.eyes.follow(self.in_force.stereo.eye_distance);
        }
        self.eyes.step(dt, stick, self.in_force.widest_eyes(self.flight.pose().station.radius));
    }

    /// Throws the tour's beacons that are due. Those due in the dark of a cut wait for the new scene.
    fn throw_for_tour(&mut self) {
        let Some((now, _)) = self.playing().filter(|_| self.flight.fade() > 0.0) else { return };
        for (_, throw) in Vec::from_iter(self.tour_in_play().throws(self.thrown_until..now)) {
            let turn = DQuat::from_euler(
                EulerRot::YXZ,
                throw.yaw_deg.to_radians(),
                throw.pitch_deg.to_radians(),
                0.0,
            );
            let speed = throw.speed.unwrap_or(self.in_force.beacons.speed);
            self.throw(self.facing() * aim::UNHANDED_START, self.facing() * turn * DVec3::NEG_Z, speed);
        }
        self.thrown_until = now;
    }

    /// Throws a beacon from a place in the cabin, in M, at this share of light's speed, if one can be thrown now.
    pub fn throw(&mut self, from: DVec3, direction: DVec3, speed: f64) {
        if self.in_force.shows_beacons() && self.flight.fade() > 0.0 {
            self.movers.throw(
                &self.in_force,
                &self.flight.pose(),
                aim::throw_in_cabin(from, direction, speed),
            );
        }
    }

    pub fn beacons(&self) -> &VecDeque<Beacon> {
        self.movers.beacons()
    }

    /// Puts the requested settings in force. A new lens or disc waits for its grids, and the flight with it.
    fn put_requested_in_force(&mut self, dt: f64, ready: Ready) {
        let mut requested = self.allowed();
        let (reach, station) = (grid_reach(&requested), self.flight.pose().station);
        if self.limits_flashes() {
            requested.flight.speed = requested.flight.speed.min(FlashLimits::most_speed(&requested, station));
            if !self.flash_limits.admit(dt, &self.in_force, &requested) {
                return;
            }
        }
        if requested.lens.model != self.in_force.lens.model && requested.spin() != self.in_force.spin() {
            // A lens that ignores spin cannot be shown while the spin glides away.
            self.flight.cut(&requested);
        }
        let changes = reach != grid_reach(&self.in_force) && self.flight.fade() > 0.0;
        self.awaited_grids = reach.filter(|&reach| changes && !ready(station, reach));
        if self.awaited_grids.is_some() {
            let Settings { lens, disc, flow, jet, telescope, .. } = self.in_force.clone();
            (requested.lens.model, requested.disc, requested.telescope) = (lens.model, disc, telescope);
            (requested.flow, requested.jet) = (flow, jet);
        }
        self.in_force = requested;
    }

    /// The grids to trace, most urgent first.
    pub fn wanted(&self) -> Vec<(Station, Reach)> {
        let awaited = self.awaited_grids.map(|reach| (self.flight.pose().station, reach));
        let ahead = grid_reach(&self.in_force)
            .map(|reach| self.flight.wanted().into_iter().map(move |at| (at, reach)));
        awaited.into_iter().chain(ahead.into_iter().flatten()).collect()
    }

    /// The show as it stands.
    pub fn state(&self) -> ShowState {
        let mut settings = self.in_force.clone();
        settings.tour.language.clone_from(&self.base.tour.language);
        settings.remote.token = Default::default();
        let mut state = ShowState {
            settings,
            tour: self.playing().map(|(seconds, moment)| TourTime {
                question: self.question(),
                chapter: moment.chapter,
                seconds,
            }),
            pictures: self.playing().map(|(_, moment)| moment.pictures.clone()).unwrap_or_default(),
            labels: self.playing().map(|(_, moment)| moment.labels.clone()).unwrap_or_default(),
            drawing_seconds: self.drawing_seconds,
            pose: self.flight.pose(),
            facing: self.facing(),
            is_coasting: !matches!(self.flight.motion(), Motion::Hover | Motion::Orbit),
            movers: self.movers.clone(),
            pulses: self.pulses.clone(),
            eye_distance: self.eyes.get(),
            sweep: self.sweep,
            elapsed: (self.last_step > 0.0).then_some(self.last_step),
            fade: self.flight.fade().min(self.story_fade()).min(self.scene_fade),
            vignette: self.flight.vignette(),
            caption: self.caption_key().map(str::to_owned),
            shows_gauge: self.playing().is_some_and(|(_, moment)| moment.gauge),
            shows_clocks: self.shows_clocks(),
            stopwatch: self.stopwatch,
            is_paused: self.is_paused(),
        };
        if self.limits_flashes() {
            self.flash_limits.soften(&mut state);
        }
        state
    }

    /// How far the tour or a retreat has dimmed the picture. 1 is not at all.
    fn story_fade(&self) -> f64 {
        match self.playing() {
            Some((seconds, moment)) => {
                moment.fade.min((self.tour_in_play().duration() - seconds) / CLOSING_SECONDS)
            }
            None => self.retreat.as_ref().map_or(1.0, |retreat| retreat.fade),
        }
    }

    /// The turn that keeps the hole straight ahead, though aberration carries it toward the way we fly.
    fn facing(&self) -> DQuat {
        if self.in_force.shows_telescope() {
            return DQuat::IDENTITY;
        }
        let observer = Scene::still(&self.in_force, self.flight.pose()).observer();
        let hole = cabin_from_rest() * observer.gaze(Look(DVec3::NEG_X));
        let roll = if self.flight.upside_down() { PI } else { 0.0 };
        DQuat::from_euler(EulerRot::YXZ, (-hole.x).atan2(-hole.z), hole.y.clamp(-1.0, 1.0).asin(), roll)
    }
}

/// A tour, with its captions and their recordings.
pub struct Story {
    pub tour: Tour,
    pub captions: Captions,
    narration: Narration,
}

impl Story {
    /// The one that `base` names.
    pub fn load(base: &Settings) -> Result<Self> {
        let (captions, tour) = (Captions::load(base)?, Tour::load(base)?);
        captions.check_tour(&tour)?;
        Ok(Self { tour, captions, narration: Narration::load(base)? })
    }
}
