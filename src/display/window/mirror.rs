//! Acquires and presents a window's images, and rebuilds the swapchain when it is resized or lost.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use ash::vk;
use glam::UVec2;

use super::handle::SharedWindow;
use super::surface::Surface;
use super::swapchain::{MirrorFrame, Swapchain};
use super::throttle::Throttle;
use super::{Pace, Window};
use crate::gpu::{Gpu, Handoff};

/// Acquiring an image may take 100 ms in all, and waits three times: for an earlier frame of ours to finish,
/// for the swapchain to choose an image, and for the screen to stop showing that image.
const ACQUIRE_STEP_TIMEOUT_NS: u64 = 100_000_000 / 3;
/// Rebuilding a swapchain waits until the device is idle, which delays the headset's frames. So with
/// [`Pace::Never`] rebuilds are this far apart, and a window that is being resized skips frames meanwhile.
const MIN_REBUILD_INTERVAL: Duration = Duration::from_millis(250);

/// A swapchain, and what it was made for.
struct SwapchainState {
    swapchain: Swapchain,
    /// The window's size, and the pace.
    made_for: (UVec2, Pace),
    /// Whether it replaced a suboptimal one. Some surfaces are always suboptimal, so we rebuild only once.
    replaced_suboptimal: bool,
    /// Whether it shows every frame, each at a refresh of its own.
    is_synchronised: bool,
    suboptimal: bool,
    out_of_date: bool,
    /// The semaphores of an image that has been acquired and not yet presented.
    unpresented: Option<Handoff>,
}

impl SwapchainState {
    fn is_usable_for(&self, wanted: (UVec2, Pace)) -> bool {
        // An image that was never presented would be lost to the swapchain for good.
        let broken = self.out_of_date || self.unpresented.is_some();
        self.made_for == wanted && !broken && (self.replaced_suboptimal || !self.suboptimal)
    }
}

/// Presents to a window. A window can have only one mirror at a time: drop the last before making the next.
pub struct Mirror {
    current: Option<SwapchainState>,
    surface: Option<Arc<Surface>>,
    last_rebuild: Option<Instant>,
    throttle: Throttle,
    opened: Instant,
    gpu: Arc<Gpu>,
    window: Arc<SharedWindow>,
}

impl Mirror {
    /// `gpu` must have been made with the window's [`Window::surface_extensions`].
    pub fn new(gpu: &Arc<Gpu>, window: &Window) -> Result<Self> {
        let surface = Some(Surface::new(gpu, &window.shared)?);
        Ok(Self {
            current: None,
            surface,
            last_rebuild: None,
            throttle: Throttle::default(),
            opened: Instant::now(),
            gpu: gpu.clone(),
            window: window.shared.clone(),
        })
    }

    /// An image for a window of `size`, or none if this frame must be skipped. With no image this may return
    /// at once whatever the pace, so a loop that nothing else paces should then sleep.
    pub fn acquire(&mut self, size: UVec2, pace: Pace) -> Result<Option<MirrorFrame>> {
        if size.min_element() == 0 {
            return Ok(None);
        }
        self.try_acquire(size, pace).or_else(|error| self.recover(error).map(|()| None))
    }

    /// Whether frames are held back until the monitor is ready for them. If not, surplus ones are discarded.
    pub fn is_synchronised(&self) -> bool {
        self.current.as_ref().is_some_and(|current| current.is_synchronised)
    }

    fn try_acquire(&mut self, size: UVec2, pace: Pace) -> Result<Option<MirrorFrame>> {
        if !self.current.as_ref().is_some_and(|current| current.is_usable_for((size, pace))) {
            if pace == Pace::Never && self.last_rebuild.is_some_and(|at| at.elapsed() < MIN_REBUILD_INTERVAL)
            {
                return Ok(None);
            }
            self.rebuild(size, pace)?;
        }
        let Some(current) = &mut self.current else { return Ok(None) };
        let now = self.opened.elapsed().as_secs_f64();
        let is_throttled = pace == Pace::Never && current.is_synchronised;
        if is_throttled && !self.throttle.allows(now) {
            return Ok(None);
        }
        let (frame, suboptimal) =
            current.swapchain.acquire(if pace == Pace::Never { 0 } else { ACQUIRE_STEP_TIMEOUT_NS })?;
        if is_throttled {
            self.throttle.count_frame(now, self.window.monitor_period());
        }
        current.suboptimal |= suboptimal;
        current.unpresented = Some(frame.handoff);
        Ok(Some(frame))
    }

    fn rebuild(&mut self, size: UVec2, pace: Pace) -> Result<()> {
        self.last_rebuild = Some(Instant::now());
        let old = self.current.take();
        let surface = match &self.surface {
            Some(surface) => surface,
            None => self.surface.insert(Surface::new(&self.gpu, &self.window)?),
        };
        if let Some(info) = surface.swapchain_info(size, pace)? {
            let info = info.old_swapchain(old.as_ref().map(|old| old.swapchain.raw).unwrap_or_default());
            self.current = Some(SwapchainState {
                swapchain: Swapchain::new(surface, &info)?,
                made_for: (size, pace),
                is_synchronised: info.present_mode == vk::PresentModeKHR::FIFO,
                replaced_suboptimal: old.is_some_and(|old| old.suboptimal && old.made_for == (size, pace)),
                suboptimal: false,
                out_of_date: false,
                unpresented: None,
            });
        }
        Ok(())
    }

    /// Shows `frame`, once the work that draws it has been submitted with its handoff. A frame that could not
    /// be drawn is dropped instead.
    pub fn present(&mut self, frame: MirrorFrame) -> Result<()> {
        let Some(current) = &mut self.current else { return Ok(()) };
        let unpresented = current.unpresented.take_if(|unpresented| unpresented.drawn == frame.handoff.drawn);
        ensure!(unpresented.is_some(), "only the window's latest image can be shown");
        let shown = current.swapchain.present(&frame).map(|suboptimal| current.suboptimal |= suboptimal);
        shown.or_else(|error| self.recover(error.into()))
    }

    /// Ignores a timeout, marks an outdated swapchain or a lost surface for rebuilding, and returns any other
    /// error.
    fn recover(&mut self, error: anyhow::Error) -> Result<()> {
        match error.downcast_ref() {
            Some(&(vk::Result::TIMEOUT | vk::Result::NOT_READY)) => {}
            Some(&vk::Result::ERROR_OUT_OF_DATE_KHR) => {
                if let Some(current) = &mut self.current {
                    current.out_of_date = true;
                }
            }
            Some(&vk::Result::ERROR_SURFACE_LOST_KHR) => (self.current, self.surface) = (None, None),
            _ => return Err(error.context("the window could not be drawn")),
        }
        Ok(())
    }
}
