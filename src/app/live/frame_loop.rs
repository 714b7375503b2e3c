//! The frame loop: wait for a display, gather the input, step the world, and draw it.

use std::path::Path;
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Result, ensure};
use glam::UVec2;
use jiff::tz::TimeZone;
use winit::event::WindowEvent;

use super::expected_texts::expected_texts;
use super::file_writer::{self, FileWriter, WriteJob};
use super::guide::{self, Guide};
use super::options::{Options, Outcome};
use super::output::{FrameContext, NextFrame, WindowMode};
use super::pacing::{IDLE_PERIOD, WorldClock};
use super::recovery::{Displays, inject_faults};
use super::reload::{Edit, Reloader};
use super::report::report;
use super::state::{Requests, World};
use super::stats::Stats;
use crate::display::{Controls, Window, WindowOptions, run_windowed};
use crate::exhibit::{Counted, LocalTime, Phase, Records};
use crate::files::check_writable;
use crate::grid::{BakedGrids, GridCache};
use crate::input::{Controllers, Input, KeyboardMouse};
use crate::platform::{service, stop};
use crate::remote::Remote;
use crate::render::{WarpMesh, make_patterns};
use crate::settings::Settings;
use crate::sound::{DeviceChoice, Player};
use crate::ui::open_fonts_for;

const WINDOW_SIZE: UVec2 = UVec2::new(1280, 720);
/// How often the loop says that it is alive, and writes `--stats`.
const REPORT_EVERY: Duration = Duration::from_millis(500);
/// A longer time between two reports means that the computer has slept.
const LONGEST_LOSS: Duration = Duration::from_secs(60);
/// The time from one black frame to the next while the exhibit is closed, unless the panel is open.
const CLOSED_PERIOD: f64 = 0.25;
/// A timed run must end even if its only display never wakes, so it counts from this many seconds after its start
/// at the latest.
const FIRST_FRAME_PATIENCE: f64 = 10.0;

/// Runs the show until it is told to stop. Call this once, on the main thread.
pub fn run(settings: &Settings, options: &Options, records: Records) -> Result<Outcome> {
    let stats = Stats::default();
    service::catch_signals();
    options.stats.as_deref().filter(|path| !file_writer::is_stream(path)).map(check_writable).transpose()?;
    let mut world = World::new(settings.clone())?;
    world.day.opening.evening_until = records.evening_until();
    let warp = settings.audience.warp_file().map(WarpMesh::load).transpose()?.map(Arc::new);
    let guide = Guide::new(Remote::new(records.folder().map(Path::to_owned)));
    // The patterns are made, the fonts opened and the first grids traced while the window and the device open.
    let texts = expected_texts(settings, &world.show.captions, &world.show.tour);
    let loading = thread::Builder::new().name("loading".into()).spawn(|| {
        make_patterns();
        open_fonts_for(texts);
    })?;
    let mut grids = GridCache::in_background()?;
    grids.add_baked(BakedGrids::read(&settings.quality.baked_grids));
    grids.want(world.show.wanted());
    let reloader = Reloader::start(settings, options.config.clone(), options.sets.clone())?;
    let writer = FileWriter::start(records, options.config.clone(), options.stats.clone())?;
    let (fullscreen, monitor) = (settings.audience.fullscreen, settings.audience.monitor);
    let window = WindowOptions { title: "Kerrscope".into(), size: WINDOW_SIZE, fullscreen, monitor };
    run_windowed(window, move |window| {
        let mut frame_loop = FrameLoop {
            options,
            window: window.as_ref(),
            keyboard: KeyboardMouse::default(),
            controllers: Controllers::default(),
            guide,
            reloader,
            world,
            grids,
            warp,
            displays: Displays::new(options.display, window.as_ref()),
            window_mode: WindowMode::new(&settings.audience),
            player: None,
            writer,
            stats,
            clock: WorldClock::default(),
            time_zone: TimeZone::system(),
            was_at_fault: false,
            window_was_destroyed: false,
            last_report: None,
            quitting: false,
        };
        let outcome = frame_loop.run(loading);
        let finished = frame_loop.finish(outcome.is_ok());
        outcome.and_then(|outcome| finished.map(|()| outcome))
    })
}

/// The frame thread's state, in the order in which data flows through it.
struct FrameLoop<'a> {
    options: &'a Options,
    window: Option<&'a Window>,
    keyboard: KeyboardMouse,
    controllers: Controllers,
    guide: Guide,
    reloader: Reloader,
    world: World,
    grids: GridCache,
    warp: Option<Arc<WarpMesh>>,
    displays: Displays<'a>,
    window_mode: WindowMode,
    /// None while sound is turned off.
    player: Option<Player>,
    writer: FileWriter,
    stats: Stats,
    clock: WorldClock,
    time_zone: TimeZone,
    /// Whether a display was missing at the last report.
    was_at_fault: bool,
    window_was_destroyed: bool,
    last_report: Option<Instant>,
    quitting: bool,
}

impl FrameLoop<'_> {
    /// No frame is drawn until `loading` has ended.
    fn run(&mut self, loading: JoinHandle<()>) -> Result<Outcome> {
        if !self.displays.open_first(&self.world.show, &mut self.grids, &mut self.stats)? {
            return Ok(Outcome::NoDisplay);
        }
        ensure!(loading.join().is_ok(), "the fonts could not be opened");
        let latest_start = self.stats.seconds() + FIRST_FRAME_PATIENCE;
        while !self.quitting && !stop::is_requested() {
            self.handle_window_events()?;
            self.displays.maintain(&self.world.show, &mut self.grids, &mut self.stats)?;
            if let Err(error) = self.frame() {
                self.displays.recover_from(&error, &self.stats)?;
            }
            ensure!(self.grids.is_alive(), "the tracer has stopped; start Kerrscope again");
            self.report_if_due();
            let ran = self.stats.seconds() - self.stats.first_frame_seconds.unwrap_or(latest_start);
            self.quitting |= self.options.seconds.is_some_and(|most| ran >= most);
        }
        self.displays.watchdog.check_anything_was_shown(self.stats.frames()).map(|()| Outcome::Shown)
    }

    /// One frame. After an error the display session must be replaced.
    fn frame(&mut self) -> Result<()> {
        let rest = (!self.world.is_open()).then_some(if self.world.operator.panel_open {
            IDLE_PERIOD
        } else {
            CLOSED_PERIOD
        });
        let next = match &mut self.displays.session {
            Some(session) => session.wait_for_frame(rest, &mut self.stats)?,
            None => {
                thread::sleep(Duration::from_secs_f64(rest.unwrap_or(IDLE_PERIOD)));
                NextFrame::Window
            }
        };
        match next {
            NextFrame::ExitRequested if !self.world.is_kiosk() => {
                self.quitting = true;
                return Ok(());
            }
            NextFrame::ExitRequested | NextFrame::HeadsetLost => {
                tracing::warn!("the headset is gone; it will be taken up again when it is back");
                return self.displays.restart();
            }
            NextFrame::HeadsetStuck => return self.displays.replace_stuck_session(),
            NextFrame::Headset(_) | NextFrame::Window => {}
        }

        let display_ns = if let NextFrame::Headset(timing) = next { Some(timing.display_ns()) } else { None };
        let dt = self.clock.step(self.stats.seconds(), display_ns);
        self.stats.count_step(dt, display_ns);
        self.take_up_edit()?;
        let input = self.gather_input(next, dt)?;
        let started = Instant::now();
        let show = &mut self.world.show;
        show.far_sky_is_loaded = show.may_show_far_sky() && self.displays.request_far_sky();
        let mut requests = self.world.step(dt, &input, &|station, reach| self.grids.is_ready(station, reach));
        self.grids.want(self.world.show.wanted());
        self.play_sound()?;
        self.guide.answer(std::mem::take(&mut requests.remote_outcomes), || {
            guide::state(&self.world, &self.stats, self.displays.has_headset())
        });
        self.stats.add_work(started.elapsed());
        self.carry_out(requests)?;

        let Some(session) = &mut self.displays.session else { return Ok(()) };
        let mut context = FrameContext {
            world: &self.world,
            grids: &self.grids,
            stats: &mut self.stats,
            warp: self.warp.as_ref(),
            remote_link: self.guide.remote.link().map(|link| link.url.as_str()),
        };
        session.renderer.preview.is_wanted = self.guide.wants_preview();
        session.draw(next, dt, &mut context)?;
        if let Some(picture) = session.renderer.preview.finished.take() {
            self.guide.give_preview(picture);
        }
        if let Some(picture) = session.screenshot.take() {
            self.writer.send(WriteJob::Screenshot(picture));
        }
        inject_faults(session, &self.stats)
    }

    fn play_sound(&mut self) -> Result<()> {
        let settings = &self.world.state.settings.sound;
        if !settings.enabled || !self.world.is_open() {
            self.player = None;
            return Ok(());
        }
        let headset_device =
            self.displays.session.as_ref().and_then(|session| session.sound_device.as_deref());
        let choice = DeviceChoice::new(&settings.device, headset_device);
        let player = match &mut self.player {
            Some(player) => player,
            none => none.insert(Player::start(choice.clone())?),
        };
        player.follow(&self.world.cue(), choice);
        Ok(())
    }

    fn handle_window_events(&mut self) -> Result<()> {
        if let Some(window) = self.window {
            for event in window.events() {
                self.window_was_destroyed |= event == WindowEvent::Destroyed;
                let claimed =
                    self.displays.session.as_mut().is_some_and(|session| session.panel_claims(&event));
                self.keyboard.handle(&event, claimed);
            }
            self.window_mode.apply(window, &self.world, self.displays.has_headset());
        }
        if !self.window_was_destroyed {
            return Ok(());
        }
        if self.window.take().is_some() {
            tracing::warn!("the window was destroyed");
            self.displays.forget_window();
            self.keyboard = KeyboardMouse::default();
        }
        self.quitting |= !self.world.is_kiosk() && !self.displays.has_headset();
        // Only a new process gets a new window. A kiosk fails, so that one is started, but not during a visit.
        let is_in_use = self.displays.has_headset() && self.world.phase() != Phase::Attract;
        ensure!(!self.world.is_kiosk() || is_in_use, "the window was destroyed; start Kerrscope again");
        Ok(())
    }

    /// Asks every source of input for its part.
    fn gather_input(&mut self, next: NextFrame, dt: f64) -> Result<Input> {
        let mut input = Input { now: LocalTime::at(SystemTime::now(), &self.time_zone), ..Input::default() };
        let controls = match &mut self.displays.session {
            Some(session) => session.read_into(&mut input, next)?,
            None => Controls::default(),
        };
        let can_snap = self.world.show.settings().flight.snap_turn_deg > 0.0;
        self.controllers.read_into(&mut input, controls, can_snap);
        self.keyboard.read_into(&mut input, dt, self.window.map_or(UVec2::ZERO, Window::size));
        self.guide.read_into(&mut input, &self.world.show.base.remote)?;
        Ok(input)
    }

    fn carry_out(&mut self, requests: Requests) -> Result<()> {
        self.quitting |= requests.quit;
        self.writer.reply().into_iter().for_each(|message| self.world.operator.say(message));
        if requests.look_for_headset {
            self.world.operator.say(self.displays.look_for_headset()?.to_owned());
        }
        requests.counts.into_iter().for_each(|counted| self.writer.count(counted));
        if requests.save_evening {
            self.writer.send(WriteJob::Evening(self.world.day.opening.evening_until));
        }
        if let Some(settings) = requests.save_settings {
            self.writer.send(WriteJob::Settings(settings));
        }
        if let Some(session) = self.displays.session.as_mut().filter(|_| requests.screenshot) {
            session.wants_screenshot = true;
        }
        Ok(())
    }

    /// Takes up an edit on disk, whole or not at all, once its files are loaded.
    fn take_up_edit(&mut self) -> Result<()> {
        let renderer = self.displays.session.as_ref().map(|session| &session.renderer);
        let polled = self.reloader.poll(renderer.map(|renderer| (&renderer.gpu, renderer.meshes())));
        let Some(edit) = polled.transpose() else { return Ok(()) };
        let taken = edit.and_then(|Edit { change, story, pictures, sky, baked_grids, warp }| {
            self.world.show.reload(&change, story)?;
            change.new.notices().iter().for_each(|notice| tracing::warn!("{notice}"));
            tracing::info!("the edited settings are in use");
            (self.reloader.accepted, self.warp, self.world.pictures) = (change.new, warp, pictures);
            baked_grids.into_iter().for_each(|baked| self.grids.add_baked(baked));
            Ok(sky)
        });
        self.world.set_settings_fault(taken.as_ref().err());
        taken.ok().flatten().map_or(Ok(()), |sky| self.displays.set_sky(sky))
    }

    fn report_if_due(&mut self) {
        let since = self.last_report.map_or(REPORT_EVERY, |at| at.elapsed());
        if since < REPORT_EVERY {
            return;
        }
        self.last_report = Some(Instant::now());
        self.stats.sound_device = self.player.as_ref().and_then(Player::device_name);
        self.stats.remote_address = self.guide.remote.link().map(|link| link.address);
        self.stats.osc_address = self.guide.remote.osc_address();
        service::report_alive();
        let is_at_fault = self.world.is_kiosk() && self.world.is_open() && self.displays.lacks_a_display();
        if std::mem::replace(&mut self.was_at_fault, is_at_fault) {
            self.writer.count((SystemTime::now(), Counted::Lost(since.min(LONGEST_LOSS).as_secs_f64())));
        }
        self.writer.send(WriteJob::Heartbeat(since.as_secs_f64()));
        if self.options.stats.is_some() {
            self.writer.send(WriteJob::Stats(report(&self.world, &self.grids, &self.stats)));
        }
    }

    fn finish(mut self, succeeded: bool) -> Result<()> {
        self.world.end_count().into_iter().for_each(|counted| self.writer.count(counted));
        self.writer.finish();
        // Before the device goes, so that the memory reported is that of the running show.
        let last_report = || report(&self.world, &self.grids, &self.stats);
        let written = self.options.stats.as_deref().map(|path| file_writer::write_stats(path, last_report()));
        service::report_finished(succeeded && !matches!(written, Some(Err(_))));
        self.displays.close();
        written.unwrap_or(Ok(()))
    }
}
