//! The stage: one device with its headset and its window, and one frame on them. It is replaced whole.

use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::audience::Allowance;
use super::easel::{Easel, Job};
use super::pacing::{Cadence, Quality};
use super::screen::{Screen, Showing};
use super::visor::{Visor, eye_share, sense};
use super::world::World;
use crate::app::MIRROR_SHARE;
use crate::display::{Headset, Pace, Runtime, Status, Window};
use crate::exhibit::Level;
use crate::gpu::{Gpu, Loader};

/// A quicker monitor is no reason to lower the resolution.
const SHORTEST_SCREEN_PERIOD: f64 = 1.0 / 60.0;
const LONGEST_HEADSET_PERIOD: f64 = 1.0 / 60.0;
/// The pace of the loop when no display sets it.
pub const IDLE_PERIOD: Duration = Duration::from_millis(20);

/// All that is lost with a device. The fields drop in order: frames hold the displays' images.
pub struct Stage<'w> {
    pub easel: Easel,
    pub screen: Option<Screen<'w>>,
    headset: Option<(Visor, Headset)>,
    pub opened: Instant,
    /// The `quality.scale` that the headset's images were made for.
    scale: f64,
    /// The window alone costs far less than the eyes, so what it learns must not carry over to them.
    screen_quality: Quality,
    headset_quality: Quality,
    /// The shortest that the headset has given, since a runtime lengthens it to suit a late program.
    period: f64,
    cadence: Cadence,
    sessions_counted: u64,
}

impl<'w> Stage<'w> {
    /// Opens the runtime's device and its headset, or with no runtime the best device there is.
    pub fn open(window: Option<&'w Window>, runtime: Option<Runtime>, world: &mut World) -> Result<Self> {
        let extensions = window.map(Window::surface_extensions).transpose()?.unwrap_or_default();
        let gpu = match &runtime {
            Some(runtime) => Gpu::new(runtime, &extensions)?,
            None => Gpu::new(&Loader, &extensions)?,
        };
        let scale = world.show.base.quality.scale;
        let headset = runtime.map(|runtime| Headset::new(runtime, &gpu, scale)).transpose()?;
        let status = match headset.as_ref().map(Headset::runtime) {
            Some(runtime) => {
                format!("{} through {}, on {}", runtime.headset_name(), runtime.name(), gpu.name())
            }
            None => format!("a window with no headset, on {}", gpu.name()),
        };
        let screen =
            match window.map(|window| Screen::new(&gpu, window, format!("Using {status}"))).transpose() {
                Err(error) if headset.is_some() => {
                    tracing::warn!("the headset runs without its audience screen: {error:#}");
                    None
                }
                screen => screen?,
            };
        let easel = Easel::new(&gpu)?;
        tracing::info!("using {status}");
        if let Some(headset) = &headset {
            world.tally.runtime = Some(headset.runtime().name().to_owned());
        }
        world.tally.device = Some(gpu.name());
        world.tally.devices_opened += 1;
        world.seat.recentre();
        Ok(Self {
            easel,
            screen,
            headset: headset.map(|headset| (Visor::new(&gpu), headset)),
            opened: Instant::now(),
            scale,
            screen_quality: Quality::new(gpu.is_software()),
            headset_quality: Quality::new(gpu.is_software()),
            period: LONGEST_HEADSET_PERIOD,
            cadence: Cadence::default(),
            sessions_counted: 0,
        })
    }

    /// Whether it has a headset, awake or not.
    pub fn has_headset(&self) -> bool {
        self.headset.is_some()
    }

    /// Whether the headset's images are the size that the settings ask for.
    pub fn suits(&self, world: &World) -> bool {
        !self.has_headset() || self.scale == world.show.base.quality.scale
    }

    /// Lets go of the device, the window and the runtime. Returns any thread that is stuck in the runtime.
    pub fn close(self) -> Option<JoinHandle<()>> {
        let Self { easel, screen, headset, .. } = self;
        drop((easel, screen));
        let (visor, headset) = headset?;
        drop(visor);
        headset.close()
    }

    /// Moves the world on and shows it, at the headset's pace if that is running. Returns its status.
    pub fn frame(&mut self, world: &mut World) -> Result<Status> {
        let mut status = Status::Idle;
        if let Some((_, headset)) = &mut self.headset {
            status = headset.poll()?;
            let counted = std::mem::replace(&mut self.sessions_counted, headset.sessions_started());
            world.tally.sessions_started += self.sessions_counted - counted;
        }
        match status {
            Status::Running => self.headset_frame(world)?,
            Status::Idle => self.screen_frame(world)?,
            Status::Exiting | Status::Lost => {}
        }
        Ok(status)
    }

    fn headset_frame(&mut self, world: &mut World) -> Result<()> {
        let Self { headset: Some((visor, headset)), easel, screen, headset_quality: quality, .. } = self
        else {
            return Ok(());
        };
        let timing = headset.wait_frame()?;
        if headset.take_recentred() {
            world.seat.recentre();
        }
        if timing.period_seconds > 0.0 {
            self.period = self.period.min(timing.period_seconds);
        }
        let (dt, period) = (world.step(Some(sense(headset)?)), self.period);
        let level = quality.level(world.show.settings());
        let share = eye_share(headset, level.scale);
        let eye_pixels = 2.0 * (headset.eye_size().as_dvec2() * share).element_product();
        let terms = (Pace::Never, Allowance::Pixels(MIRROR_SHARE * eye_pixels));
        let showing = match screen.as_mut().filter(|_| self.cadence.is_due(dt, period)) {
            Some(screen) => screen.begin(world, terms, quality, easel.frames.times())?,
            None => None,
        };

        let caption = visor.prepare(headset, world);
        let seen = headset.frame(timing, share, caption, |targets| {
            // The eyes come first, so that a frame without the mirror leaves every plate in its place.
            let mut job = visor.job(targets, world);
            if let Some((screen, showing)) = screen.as_mut().zip(showing.as_ref()) {
                screen.join(showing, world, &mut job);
            }
            easel.draw(world, level, job)
        })?;
        if !seen {
            world.seat.track(None);
            return showing.map_or(Ok(()), |showing| self.show_alone(world, level, showing));
        }
        world.tally.headset_frames += 1;
        quality.observe(easel.frames.times().total(), period, dt);
        screen.as_mut().zip(showing).map_or(Ok(()), |(screen, showing)| screen.end(showing, world, easel))
    }

    fn screen_frame(&mut self, world: &mut World) -> Result<()> {
        let started = Instant::now();
        world.seat.track(None);
        let dt = world.step(self.headset.as_mut().map(|(_, headset)| sense(headset)).transpose()?);
        let mut pause = IDLE_PERIOD;
        if let Some(screen) = &mut self.screen {
            let (level, period) = (self.screen_quality.level(world.show.settings()), screen.period);
            let terms = (Pace::Monitor, Allowance::Share(level.scale * world.show.settings().quality.scale));
            if let Some(showing) =
                screen.begin(world, terms, &self.screen_quality, self.easel.frames.times())?
            {
                self.show_alone(world, level, showing)?;
                let gpu_ms = self.easel.frames.times().total();
                self.screen_quality.observe(gpu_ms, period.max(SHORTEST_SCREEN_PERIOD), dt);
                // A little under the period, so that a monitor that does set the pace is never missed.
                pause = Duration::from_secs_f64(0.9 * period);
            }
        }
        thread::sleep(pause.saturating_sub(started.elapsed()));
        Ok(())
    }

    fn show_alone(&mut self, world: &mut World, level: Level, showing: Showing) -> Result<()> {
        let Some(screen) = &mut self.screen else { return Ok(()) };
        let mut job = Job::default();
        screen.join(&showing, world, &mut job);
        self.easel.draw(world, level, job)?;
        screen.end(showing, world, &mut self.easel)
    }
}
