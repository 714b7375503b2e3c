//! Keeping a stage standing: opening the first, taking up a headset, and replacing one that fails.

use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::pacing::afforded_heavens;
use super::rehearsal::Rehearsal;
use super::search::Search;
use super::stage::Stage;
use super::{Display, Live, service};
use crate::display::Runtime;
use crate::tables::LensTables;

/// The window opens without a headset that takes longer than this to answer.
const FIRST_PATIENCE: Duration = Duration::from_secs(1);
/// How long a stage may rehearse. A kiosk, at which nobody waits yet, takes all the time that it needs.
const REHEARSAL: Duration = Duration::from_millis(1200);
const KIOSK_REHEARSAL: Duration = Duration::from_secs(15);

impl Live<'_> {
    /// Opens the first stage. Returns false if there is nothing to show on, and nothing to wait for.
    pub(super) fn open_first(&mut self) -> Result<bool> {
        let (display, kiosk) = (self.options.display, self.world.is_kiosk());
        let insists = display == Display::Headset && !kiosk;
        self.search_after(Duration::ZERO)?;
        let can_go_on = kiosk || self.window.is_some() && !insists;
        let mut answer = None;
        while let Some(search) = self.search.as_ref().filter(|_| answer.is_none() && !service::must_stop()) {
            answer = search.answer(FIRST_PATIENCE);
            if can_go_on {
                break;
            }
        }
        match answer {
            Some(Ok(runtime)) => {
                self.search = None;
                match self.open(Some(runtime)) {
                    Err(error) if can_go_on => tracing::warn!("the headset did not start: {error:#}"),
                    opened => return opened.map(|()| true),
                }
            }
            Some(Err(error)) if insists => return Err(error).context("--display headset needs a headset"),
            Some(Err(error)) => tracing::info!("no headset: {error:#}"),
            None => {}
        }
        if self.window.is_none() && !(kiosk && display != Display::Desktop) {
            return Ok(service::must_stop());
        }
        if self.window.is_some() {
            self.open(None)?;
        }
        let pause = self.back_off.after(Duration::ZERO);
        self.search_after(pause).map(|()| true)
    }

    /// Takes up a headset that has turned up, and opens the window again when it is time.
    pub(super) fn tend_stage(&mut self) -> Result<()> {
        // With someone in attendance, the window is worth more than a restart that nothing would make.
        if self.world.is_kiosk() {
            self.vitals.check_runtime(Instant::now())?;
        }
        if self.stage.as_ref().is_some_and(|stage| !stage.suits(&self.world)) {
            self.strike()?;
        }
        let opened = match self.search.as_ref().and_then(|search| search.answer(Duration::ZERO)) {
            Some(Ok(runtime)) => {
                self.search = None;
                self.close_stage();
                self.open(Some(runtime))
            }
            Some(Err(reason)) => {
                tracing::info!("no headset: {reason:#}");
                Ok(())
            }
            None if self.stage.is_none() && self.window.is_some() && Instant::now() >= self.reopen_at => {
                self.open(None)
            }
            None => Ok(()),
        };
        opened.or_else(|error| self.fail(&error))
    }

    /// Gives up the stage after an error, to open another.
    pub(super) fn fail(&mut self, error: &anyhow::Error) -> Result<()> {
        self.vitals.fault(error, self.world.tally.frames(), Instant::now())?;
        tracing::warn!("the display starts again after a fault: {error:#}");
        self.strike()
    }

    /// Closes the stage. What failed waits its turn, but the audience does not wait for a headset.
    pub(super) fn strike(&mut self) -> Result<()> {
        let lasted = self.stage.as_ref().map_or(Duration::ZERO, |stage| stage.opened.elapsed());
        let was_headset = self.search.is_none() && self.options.display != Display::Desktop;
        self.close_stage();
        let pause = self.back_off.after(lasted);
        self.reopen_at = Instant::now() + if was_headset { Duration::ZERO } else { pause };
        self.search_after(pause)
    }

    pub(super) fn close_stage(&mut self) {
        self.world.seat.track(None);
        if let Some(stuck) = self.stage.take().and_then(Stage::close) {
            self.vitals.watch(stuck, Instant::now());
        }
    }

    fn search_after(&mut self, pause: Duration) -> Result<()> {
        if self.search.is_none() && self.options.display != Display::Desktop {
            self.search = Some(Search::start(pause)?);
        }
        Ok(())
    }

    fn open(&mut self, runtime: Option<Runtime>) -> Result<()> {
        let is_first = self.world.tally.first_frame.is_none();
        let mut stage = Stage::open(self.window, runtime, &mut self.world)?;
        let (world, gpu) = (&mut self.world, stage.easel.gpu.clone());
        // On a processor, compiling takes longer than the hitches that it would save.
        if is_first && !gpu.is_software() {
            world.rehearsal = Rehearsal::of(&world.show.base);
            world.supply.want(world.show.wanted().into_iter().chain(world.rehearsal.grids()));
            // The panel offers the still hole's lens, whose tables take a while to read or to build.
            thread::Builder::new().name("tables".into()).spawn(LensTables::get)?;
        }
        let heavens = match self.heavens.take().filter(|heavens| heavens.fit(&gpu)) {
            Some(heavens) => heavens,
            None => afforded_heavens(&world.show.base, &gpu)?,
        };
        stage.easel.set_heavens(self.heavens.insert(heavens))?;
        if is_first {
            stage.easel.renderer.objects().load(&world.show.base)?;
            world.await_grids()?;
        }
        let deadline =
            Instant::now() + if is_first && world.is_kiosk() { KIOSK_REHEARSAL } else { REHEARSAL };
        world.rehearsal.perform(&mut stage.easel, &world.supply, deadline)?;
        self.stage = Some(stage);
        Ok(())
    }
}
