//! The live show, in a headset and in a window.
//!
//! A `World` holds the show and the people at it, and lasts the whole run. A `Stage` holds a device and its
//! displays, and is replaced whenever one of them comes, goes or fails.

mod audience;
mod clerk;
mod console;
mod desk;
mod easel;
mod eyes;
mod gaze;
mod hands;
mod operator;
mod pacing;
mod rehearsal;
mod reload;
mod screen;
mod search;
mod seat;
mod service;
mod stage;
mod stats;
mod upkeep;
mod visit;
mod visor;
mod vitals;
mod world;

use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
pub use clerk::unused_name;
use glam::UVec2;
use winit::event::WindowEvent;

use self::clerk::{Clerk, Errand};
use self::reload::Reloader;
use self::search::{BackOff, Search};
use self::stage::{IDLE_PERIOD, Stage};
use self::vitals::Vitals;
use self::world::World;
use crate::display::{Status, Window, WindowOptions, check_writable, run_windowed};
use crate::exhibit::Records;
use crate::render::Heavens;
use crate::settings::Settings;

const WINDOW_SIZE: UVec2 = UVec2::new(1280, 720);
const REPORT_EVERY: Duration = Duration::from_millis(500);
/// A timed run must end even if its only display never wakes, so it counts from here at the latest.
const FIRST_FRAME_PATIENCE: Duration = Duration::from_secs(10);

/// Where to show it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Display {
    /// A headset whenever there is one, and the window in any case
    #[default]
    Auto,
    /// The same, but outside kiosk mode it is an error to start without a headset
    Headset,
    /// The window alone
    Desktop,
}

/// How to run.
pub struct Options {
    pub display: Display,
    /// Ends the run this long after its first frame.
    pub seconds: Option<f64>,
    /// Where to keep a report in JSON.
    pub stats: Option<PathBuf>,
    /// The settings file to watch and to save to, and the overrides that are laid over it.
    pub config: Option<PathBuf>,
    pub sets: Vec<String>,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Shown,
    /// There was neither a window nor a headset.
    NoDisplay,
}

/// Runs the show until it is told to stop. Call this once, on the main thread.
pub fn run(settings: &Settings, options: &Options, records: Records) -> Result<Outcome> {
    let started = Instant::now();
    service::catch_signals();
    options.stats.as_deref().filter(|path| !clerk::is_stream(path)).map(check_writable).transpose()?;
    let world = World::new(settings.clone(), started)?;
    let reloader = Reloader::start(settings, options.config.clone(), options.sets.clone())?;
    let clerk = Clerk::start(records, options.config.clone(), options.stats.clone())?;
    let (fullscreen, monitor) = (settings.audience.fullscreen, settings.audience.monitor);
    let window = WindowOptions { title: "Kerrscope".into(), size: WINDOW_SIZE, fullscreen, monitor };
    run_windowed(window, move |window| {
        let mut live = Live {
            options,
            window: window.as_ref(),
            world,
            stage: None,
            heavens: None,
            search: None,
            back_off: BackOff::default(),
            vitals: Vitals::default(),
            reopen_at: started,
            reloader,
            clerk,
            fullscreen: (fullscreen, monitor),
            pointer_hidden: false,
            reported: None,
            visits_recorded: 0,
            quitting: false,
        };
        let outcome = live.run();
        let finished = live.finish();
        outcome.and_then(|outcome| finished.map(|()| outcome))
    })
}

/// The frame thread's state.
struct Live<'a> {
    options: &'a Options,
    window: Option<&'a Window>,
    world: World,
    stage: Option<Stage<'a>>,
    /// The sky, kept for the next stage.
    heavens: Option<Heavens>,
    /// Under way whenever a headset is wanted and the stage has none.
    search: Option<Search>,
    back_off: BackOff,
    vitals: Vitals,
    reopen_at: Instant,
    reloader: Reloader,
    clerk: Clerk,
    /// What the window was last told: whether to fill a monitor, and which.
    fullscreen: (bool, u32),
    pointer_hidden: bool,
    reported: Option<Instant>,
    visits_recorded: u64,
    quitting: bool,
}

impl Live<'_> {
    fn run(&mut self) -> Result<Outcome> {
        if !self.open_first()? {
            return Ok(Outcome::NoDisplay);
        }
        let latest_start = Instant::now() + FIRST_FRAME_PATIENCE;
        while !self.quitting && !service::must_stop() {
            self.attend_window()?;
            self.obey();
            self.tend_stage()?;
            match self.reload().and_then(|()| self.frame()) {
                Ok(Status::Idle | Status::Running) => {}
                Ok(Status::Exiting) if !self.world.is_kiosk() => self.quitting = true,
                Ok(Status::Exiting | Status::Lost) => {
                    tracing::warn!("the headset is gone; it will be taken up again when it is back");
                    self.strike()?;
                }
                Err(error) => self.fail(&error)?,
            }
            ensure!(self.world.supply.is_alive(), "the tracer has stopped; start Kerrscope again");
            self.keep_records();
            let start = self.world.tally.first_frame.unwrap_or(latest_start);
            let ran = Instant::now().checked_duration_since(start).map(|ran| ran.as_secs_f64());
            self.quitting |= ran.zip(self.options.seconds).is_some_and(|(ran, most)| ran >= most);
        }
        if let Some(fault) = self.vitals.fault_before_any_frame(self.world.tally.frames()) {
            bail!("no frame could be shown: {fault}");
        }
        Ok(Outcome::Shown)
    }

    fn attend_window(&mut self) -> Result<()> {
        let Some(window) = self.window else { return Ok(()) };
        let mut screen = self.stage.as_mut().and_then(|stage| stage.screen.as_mut());
        for event in window.events() {
            if event == WindowEvent::Destroyed {
                // Only a new process gets a new window, and a failure has the service manager start one.
                ensure!(!self.world.is_kiosk(), "the window was destroyed; start Kerrscope again");
                self.quitting = true;
            }
            let claimed = screen.as_mut().is_some_and(|screen| screen.claims(&event));
            self.world.actions.extend(self.world.desk.handle(&event, claimed));
        }
        let audience = &self.world.show.base.audience;
        if self.fullscreen != (audience.fullscreen, audience.monitor) {
            self.fullscreen = (audience.fullscreen, audience.monitor);
            window.set_fullscreen(audience.fullscreen, audience.monitor);
        }
        let for_watching = audience.fullscreen && self.stage.as_ref().is_some_and(Stage::has_headset);
        if self.pointer_hidden != (for_watching && !self.world.console.panel) {
            self.pointer_hidden ^= true;
            window.set_pointer(!self.pointer_hidden);
        }
        Ok(())
    }

    fn reload(&mut self) -> Result<()> {
        let easel = self.stage.as_ref().map(|stage| &stage.easel);
        let Some(heavens) = self.reloader.poll(&mut self.world, easel) else { return Ok(()) };
        let heavens = self.heavens.insert(heavens);
        self.stage.as_mut().map_or(Ok(()), |stage| stage.easel.set_heavens(heavens))
    }

    fn frame(&mut self) -> Result<Status> {
        let Some(stage) = &mut self.stage else {
            self.world.step(None);
            thread::sleep(IDLE_PERIOD);
            return Ok(Status::Idle);
        };
        stage.frame(&mut self.world)
    }

    fn keep_records(&mut self) {
        if let Some(picture) = self.stage.as_mut().and_then(|stage| stage.screen.as_mut()?.screenshot.take())
        {
            self.clerk.send(Errand::Screenshot(picture));
        }
        if let Some(reply) = self.clerk.reply() {
            self.world.console.say(reply);
        }
        if self.visits_recorded < self.world.tally.visits {
            self.visits_recorded += 1;
            self.clerk.send(Errand::Visit);
        }
        let since = self.reported.map_or(REPORT_EVERY, |at| at.elapsed());
        if since >= REPORT_EVERY {
            self.reported = Some(Instant::now());
            service::report_alive();
            self.clerk.send(Errand::Beat(since.as_secs_f64()));
            if self.options.stats.is_some() {
                self.clerk.send(Errand::Stats(stats::report(&self.world)));
            }
        }
    }

    fn finish(mut self) -> Result<()> {
        self.search = None;
        self.clerk.finish();
        // Before the device goes, so that the memory reported is that of the running show.
        let written =
            self.options.stats.as_deref().map(|path| clerk::write_stats(path, stats::report(&self.world)));
        if let Some(stage) = self.stage {
            stage.close();
        }
        written.unwrap_or(Ok(()))
    }
}
