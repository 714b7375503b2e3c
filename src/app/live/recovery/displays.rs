//! Keeping a display session open: opening the first, taking up a headset, and replacing one that fails.

use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::search::HeadsetSearch;
use super::watchdog::Watchdog;
use crate::app::Show;
use crate::app::live::back_off::BackOff;
use crate::app::live::options::Display;
use crate::app::live::output::{DisplaySession, affordable_sky};
use crate::app::live::pacing::FIRST_STUCK_SECONDS;
use crate::app::live::stats::Stats;
use crate::display::{Runtime, Window};
use crate::grid::GridCache;
use crate::lens::LensModel;
use crate::platform::stop;
use crate::render::{SkyAssets, grid_reach};

/// The window opens without a headset that takes longer than this to answer.
const FIRST_PATIENCE: Duration = Duration::from_secs(1);
/// The longest that a session may take no pictures before it is replaced.
const LAST_STUCK_SECONDS: f64 = 600.0;

/// The present display session, if there is one, and all that it takes to make the next.
#[derive(Default)]
pub struct Displays<'w> {
    pub session: Option<DisplaySession<'w>>,
    choice: Display,
    window: Option<&'w Window>,
    /// Kept so that the next session need not load it again.
    sky: Option<SkyAssets>,
    /// Under way whenever a headset is wanted and the session has none.
    search: Option<HeadsetSearch>,
    back_off: BackOff,
    pub watchdog: Watchdog,
    /// When a session for the window alone may next be tried.
    reopen_at: Option<Instant>,
    /// How long the next session may take no pictures.
    stuck_seconds: f64,
    is_kiosk: bool,
    /// Whether a session has failed on its first frame with depth.
    avoids_depth: bool,
    has_had_headset: bool,
}

impl<'w> Displays<'w> {
    /// With no session yet.
    pub fn new(choice: Display, window: Option<&'w Window>) -> Self {
        Self { choice, window, stuck_seconds: FIRST_STUCK_SECONDS, ..Self::default() }
    }

    /// Opens the first session. Returns false if there is nothing to show on, and nothing to wait for.
    pub fn open_first(&mut self, show: &Show, grids: &mut GridCache, stats: &mut Stats) -> Result<bool> {
        let kiosk = show.base.kiosk.enabled;
        self.is_kiosk = kiosk;
        let needs_headset = self.choice == Display::Headset && !kiosk;
        self.search_after(Duration::ZERO)?;
        let can_go_on = kiosk || self.window.is_some() && !needs_headset;
        let mut answer = None;
        while let Some(search) = self.search.as_ref().filter(|_| answer.is_none() && !stop::is_requested()) {
            answer = search.answer(FIRST_PATIENCE);
            if can_go_on {
                break;
            }
        }
        match answer {
            Some(Ok(runtime)) => {
                self.search = None;
                match self.open(Some(runtime), show, grids, stats) {
                    Err(error) if can_go_on => tracing::warn!("the headset did not start: {error:#}"),
                    opened => return opened.map(|()| true),
                }
            }
            Some(Err(error)) if needs_headset => {
                return Err(error).context("--display headset needs a headset");
            }
            Some(Err(error)) => tracing::info!("no headset: {error:#}"),
            None => {}
        }
        if self.window.is_none() && !(kiosk && self.choice != Display::Desktop) {
            return Ok(stop::is_requested());
        }
        if self.window.is_some() {
            self.open(None, show, grids, stats)?;
        }
        let pause = self.back_off.after(Duration::ZERO);
        self.search_after(pause).map(|()| true)
    }

    /// Takes up a headset that has turned up, and opens the window again when it is time.
    pub fn maintain(&mut self, show: &Show, grids: &mut GridCache, stats: &mut Stats) -> Result<()> {
        // Only a kiosk is started again, so only a kiosk gains by ending over a hung runtime.
        self.is_kiosk = show.base.kiosk.enabled;
        if self.is_kiosk {
            self.watchdog.check_runtime(Instant::now())?;
        }
        if self.search.take_if(|search| search.is_for_kiosk() != self.is_kiosk).is_some() {
            self.search_after(Duration::ZERO)?;
        }
        if self.session.as_ref().is_some_and(|session| !session.suits(&show.base)) {
            self.restart()?;
        }
        let may_reopen = self.reopen_at.is_none_or(|at| Instant::now() >= at);
        let opened = match self.search.as_ref().and_then(|search| search.answer(Duration::ZERO)) {
            Some(Ok(runtime)) => {
                self.search = None;
                self.close_session();
                self.open(Some(runtime), show, grids, stats)
            }
            Some(Err(reason)) => {
                tracing::info!("no headset: {reason:#}");
                Ok(())
            }
            None if self.session.is_none() && self.window.is_some() && may_reopen => {
                self.open(None, show, grids, stats)
            }
            None => Ok(()),
        };
        opened.or_else(|error| self.recover_from(&error, stats))
    }

    /// Gives up the session after an error, to open another. Fails if that has not helped for too long.
    pub fn recover_from(&mut self, error: &anyhow::Error, stats: &Stats) -> Result<()> {
        self.watchdog.fault(error, stats.frames(), Instant::now())?;
        tracing::warn!("the display starts again after a fault: {error:#}");
        if self.session.as_ref().is_some_and(DisplaySession::may_have_failed_on_depth) {
            tracing::warn!("the runtime may not take depth after all, so the headset now goes without it");
            self.avoids_depth = true;
        }
        self.restart()
    }

    /// Closes the session. What failed is tried again after a pause, but the window does not wait for a headset.
    pub fn restart(&mut self) -> Result<()> {
        let lasted = self.session.as_ref().map_or(Duration::ZERO, |session| session.opened.elapsed());
        let was_headset = self.search.is_none() && self.choice != Display::Desktop;
        self.close_session();
        let pause = self.back_off.after(lasted);
        self.reopen_at = (!was_headset).then(|| Instant::now() + pause);
        self.search_after(pause)
    }

    /// Replaces a session whose runtime has stopped taking pictures.
    ///
    /// If new sessions soon stop too, each waits twice as long as the last, so that the audience's screen is
    /// seldom interrupted.
    pub fn replace_stuck_session(&mut self) -> Result<()> {
        self.stuck_seconds = (2.0 * self.stuck_seconds).min(LAST_STUCK_SECONDS);
        tracing::warn!("the headset has stopped taking pictures, so it gets a new session");
        self.restart()
    }

    /// Looks for a headset at once, and gives one that is in use a new session. Returns words for the operator, who
    /// asked for that.
    pub fn look_for_headset(&mut self) -> Result<&'static str> {
        if self.has_headset() {
            tracing::info!("the headset gets a new session, as the operator asked");
            self.restart()?;
        }
        let Some(search) = &self.search else { return Ok("No headset is used with --display desktop") };
        search.retry_now();
        Ok("Looking for a headset")
    }

    pub fn has_headset(&self) -> bool {
        self.session.as_ref().is_some_and(DisplaySession::has_headset)
    }

    /// Whether there is nothing to show on, or no headset though one has been asked for or has been there.
    pub fn lacks_a_display(&self) -> bool {
        self.session.is_none()
            || (self.choice == Display::Headset || self.has_had_headset) && !self.has_headset()
    }

    /// Goes on without a window that no longer exists.
    pub fn forget_window(&mut self) {
        self.window = None;
        if let Some(session) = &mut self.session {
            session.window.forget();
        }
    }

    /// Shows another sky, in this session and in later ones.
    pub fn set_sky(&mut self, sky: SkyAssets) -> Result<()> {
        let sky = self.sky.insert(sky);
        self.session.as_mut().map_or(Ok(()), |session| session.renderer.set_sky(sky))
    }

    /// Whether the far sky has been loaded. If not, it starts to load.
    pub fn request_far_sky(&self) -> bool {
        self.sky.as_ref().is_some_and(SkyAssets::request_far_sky)
    }

    /// Ends the search and the session.
    pub fn close(mut self) {
        self.search = None;
        self.close_session();
    }

    fn close_session(&mut self) {
        if self.session.as_ref().is_some_and(DisplaySession::has_worked) {
            self.stuck_seconds = FIRST_STUCK_SECONDS;
        }
        if let Some(stuck) = self.session.take().and_then(DisplaySession::close) {
            self.watchdog.watch(stuck, Instant::now());
        }
    }

    fn search_after(&mut self, pause: Duration) -> Result<()> {
        if self.search.is_none() && self.choice != Display::Desktop {
            self.search = Some(HeadsetSearch::start(pause, self.is_kiosk)?);
        }
        Ok(())
    }

    fn open(
        &mut self,
        runtime: Option<Runtime>,
        show: &Show,
        grids: &mut GridCache,
        stats: &mut Stats,
    ) -> Result<()> {
        let (is_first, settings) = (stats.first_frame_seconds.is_none(), &show.base);
        let mut session = DisplaySession::open(self.window, runtime, settings, self.stuck_seconds, stats)?;
        session.avoids_depth = self.avoids_depth;
        let gpu = session.renderer.gpu.clone();
        if is_first && !gpu.is_software() {
            // The panel offers every lens, and a lens's tables take a while to read or to build.
            let loaders = LensModel::ALL.iter().filter_map(|model| model.lens().load_tables);
            thread::Builder::new().name("tables".into()).spawn(move || loaders.for_each(|load| load()))?;
        }
        let sky = match self.sky.take().filter(|sky| sky.fit(&gpu)) {
            Some(sky) => sky,
            None => affordable_sky(settings, &gpu)?,
        };
        session.renderer.set_sky(self.sky.insert(sky))?;
        if is_first {
            session.renderer.meshes().load(settings)?;
            if let Some(reach) = grid_reach(show.settings()) {
                grids.wait_for(show.flight.pose().station, reach)?;
            }
        }
        session.warm_up(show)?;
        self.has_had_headset |= session.has_headset();
        self.session = Some(session);
        Ok(())
    }
}
