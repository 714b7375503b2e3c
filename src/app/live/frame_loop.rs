//! The frame loop: wait for a display, gather the input, step the world, and draw it.

use std::path::Path;
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use glam::UVec2;
use winit::event::WindowEvent;

use super::expected_texts::expected_texts;
use super::file_writer::{self, FileWriter, WriteJob};
use super::guide::{self, Guide};
use super::options::{Options, Outcome};
use super::output::{NextFrame, WindowMode};
use super::pacing::{IDLE_PERIOD, WorldClock};
use super::recovery::{Displays, LoopState, inject_faults};
use super::reload::Reloader;
use super::report::report;
use super::state::{Requests, Snapshot, World};
use super::stats::Stats;
use crate::display::{Controls, Window, WindowOptions, run_windowed};
use crate::exhibit::{Phase, Records};
use crate::files::check_writable;
use crate::grid::{BakedGrids, GridCache};
use crate::input::{Controllers, Input, KeyboardMouse};
use crate::platform::service;
use crate::remote::Remote;
use crate::render::{WarpMesh, make_patterns};
use crate::settings::Settings;
use crate::sound::{DeviceChoice, Player};
use crate::ui::open_fonts_for;

const WINDOW_SIZE: UVec2 = UVec2::new(1280, 720);
/// How often the loop says that it is alive, and writes `--stats`.
const REPORT_EVERY: Duration = Duration::from_millis(500);
/// A timed run must end even if its only display never wakes, so it counts from this long after its start
/// at the latest.
const FIRST_FRAME_PATIENCE: Duration = Duration::from_secs(10);

/// Runs the show until it is told to stop. Call this once, on the main thread.
pub fn run(settings: &Settings, options: &Options, records: Records) -> Result<Outcome> {
    let stats = Stats::new(Instant::now());
    service::catch_signals();
    options.stats.as_deref().filter(|path| !file_writer::is_stream(path)).map(check_writable).transpose()?;
    let world = World::new(settings.clone())?;
    let warp = settings.audience.warp_file().map(WarpMesh::load).transpose()?.map(Arc::new);
    let guide = Guide::new(Remote::new(records.folder().map(Path::to_owned)));
    // The patterns are made, the fonts opened and the first grids traced while the window and the device open.
    let show = world.snapshot().show;
    let texts = expected_texts(settings, &show.captions, &show.tour);
    let loading = thread::Builder::new().name("loading".into()).spawn(|| {
        make_patterns();
        open_fonts_for(texts);
    })?;
    let mut grids = GridCache::in_background()?;
    grids.add_baked(BakedGrids::read(&settings.quality.baked_grids));
    grids.want(world.snapshot().show.wanted());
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
            messages: Vec::new(),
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
    /// News for the operator, to go into the next input.
    messages: Vec<String>,
    window_was_destroyed: bool,
    last_report: Option<Instant>,
    quitting: bool,
}

impl FrameLoop<'_> {
    /// No frame is drawn until `loading` has ended.
    fn run(&mut self, loading: JoinHandle<()>) -> Result<Outcome> {
        let show = self.world.snapshot().show;
        if !self.displays.open_first(&mut LoopState {
            show,
            grids: &mut self.grids,
            stats: &mut self.stats,
        })? {
            return Ok(Outcome::NoDisplay);
        }
        ensure!(loading.join().is_ok(), "the fonts could not be opened");
        let latest_start = Instant::now() + FIRST_FRAME_PATIENCE;
        while !self.quitting && !service::must_stop() {
            self.handle_window_events()?;
            let show = self.world.snapshot().show;
            self.displays.maintain(&mut LoopState {
                show,
                grids: &mut self.grids,
                stats: &mut self.stats,
            })?;
            if let Err(error) = self.frame() {
                self.displays.recover_from(&error, &self.stats)?;
            }
            ensure!(self.grids.is_alive(), "the tracer has stopped; start Kerrscope again");
            self.report_if_due();
            let ran = Instant::now().checked_duration_since(self.stats.first_frame.unwrap_or(latest_start));
            self.quitting |=
                ran.zip(self.options.seconds).is_some_and(|(ran, most)| ran.as_secs_f64() >= most);
        }
        self.displays.check_anything_was_shown(&self.stats).map(|()| Outcome::Shown)
    }

    /// One frame. After an error the display session must be replaced.
    fn frame(&mut self) -> Result<()> {
        let next = match &mut self.displays.session {
            Some(session) => session.wait_for_frame(&mut self.stats)?,
            None => {
                thread::sleep(Duration::from_secs_f64(IDLE_PERIOD));
                NextFrame::Window
            }
        };
        match next {
            NextFrame::ExitRequested if !self.world.snapshot().is_kiosk() => {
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
        let dt = self.clock.step(self.stats.started.elapsed().as_secs_f64(), display_ns);
        self.stats.count_step(dt, display_ns);
        let input = self.gather_input(next, dt)?;
        let started = Instant::now();
        let mut requests = self.world.step(dt, &input, &|station, reach| self.grids.is_ready(station, reach));
        self.grids.want(self.world.snapshot().show.wanted());
        self.play_sound()?;
        self.guide.answer(std::mem::take(&mut requests.remote_outcomes), || {
            guide::state(&self.world.snapshot(), &self.grids, &self.stats, self.displays.has_headset())
        });
        self.stats.add_work(started.elapsed());
        self.carry_out(requests)?;

        let Some(session) = &mut self.displays.session else { return Ok(()) };
        let remote_link = self.guide.remote.link().map(|link| link.url.as_str());
        let snapshot = Snapshot { warp: self.warp.as_ref(), remote_link, ..self.world.snapshot() };
        session.renderer.want_preview(self.guide.wants_preview());
        session.draw(next, dt, &snapshot, &self.grids, &mut self.stats)?;
        session.renderer.take_preview().into_iter().for_each(|picture| self.guide.give_preview(picture));
        if let Some(picture) = session.take_screenshot() {
            self.writer.send(WriteJob::Screenshot(picture));
        }
        inject_faults(session, &self.stats)
    }

    fn play_sound(&mut self) -> Result<()> {
        let snapshot = self.world.snapshot();
        let settings = &snapshot.show.settings().sound;
        if !settings.enabled {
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
        player.follow(&snapshot.words.cue(snapshot.show, snapshot.phase), choice);
        Ok(())
    }

    fn handle_window_events(&mut self) -> Result<()> {
        let snapshot = self.world.snapshot();
        if let Some(window) = self.window {
            for event in window.events() {
                self.window_was_destroyed |= event == WindowEvent::Destroyed;
                let claimed =
                    self.displays.session.as_mut().is_some_and(|session| session.panel_claims(&event));
                self.keyboard.handle(&event, claimed);
            }
            self.window_mode.apply(window, &snapshot, self.displays.has_headset());
        }
        if !self.window_was_destroyed {
            return Ok(());
        }
        if self.window.take().is_some() {
            tracing::warn!("the window was destroyed");
            self.displays.forget_window();
            self.keyboard = KeyboardMouse::default();
        }
        self.quitting |= !snapshot.is_kiosk() && !self.displays.has_headset();
        // Only a new process gets a new window. A kiosk fails, so that one is started, but not during a visit.
        let is_in_use = self.displays.has_headset() && snapshot.phase != Phase::Attract;
        ensure!(!snapshot.is_kiosk() || is_in_use, "the window was destroyed; start Kerrscope again");
        Ok(())
    }

    /// Asks every source of input for its part.
    fn gather_input(&mut self, next: NextFrame, dt: f64) -> Result<Input> {
        let mut input = Input::default();
        let controls = match &mut self.displays.session {
            Some(session) => session.read_into(&mut input, next)?,
            None => Controls::default(),
        };
        let can_snap = self.world.snapshot().show.settings().flight.snap_turn_deg > 0.0;
        self.controllers.read_into(&mut input, controls, can_snap);
        self.keyboard.read_into(&mut input, dt, self.window.map_or(UVec2::ZERO, Window::size));
        self.guide.read_into(&mut input, &self.world.snapshot().show.base.remote)?;
        let renderer = self.displays.session.as_ref().map(|session| &session.renderer);
        input.file_edit = self.reloader.poll(renderer.map(|renderer| (renderer.gpu(), renderer.meshes())));
        input.messages.extend(self.messages.drain(..).chain(self.writer.reply()));
        Ok(input)
    }

    fn carry_out(&mut self, requests: Requests) -> Result<()> {
        self.quitting |= requests.quit;
        if requests.look_for_headset {
            self.messages.push(self.displays.look_for_headset()?.to_owned());
        }
        if requests.count_visit {
            self.writer.send(WriteJob::Visit);
        }
        if let Some(settings) = requests.save_settings {
            self.writer.send(WriteJob::Settings(settings));
        }
        if let Some(session) = self.displays.session.as_mut().filter(|_| requests.screenshot) {
            session.request_screenshot();
        }
        if !requests.use_edited_files {
            return Ok(());
        }
        let loaded = self.reloader.accept();
        self.warp = loaded.warp;
        if let Some(baked) = loaded.baked_grids {
            self.grids.add_baked(baked);
        }
        loaded.sky.map_or(Ok(()), |sky| self.displays.set_sky(sky))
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
        self.writer.send(WriteJob::Heartbeat(since.as_secs_f64()));
        if self.options.stats.is_some() {
            self.writer.send(WriteJob::Stats(report(&self.world.snapshot(), &self.grids, &self.stats)));
        }
    }

    fn finish(self, succeeded: bool) -> Result<()> {
        self.writer.finish();
        // Before the device goes, so that the memory reported is that of the running show.
        let last_report = || report(&self.world.snapshot(), &self.grids, &self.stats);
        let written = self.options.stats.as_deref().map(|path| file_writer::write_stats(path, last_report()));
        service::report_finished(succeeded && !matches!(written, Some(Err(_))));
        self.displays.close();
        written.unwrap_or(Ok(()))
    }
}
