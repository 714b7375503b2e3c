//! Lends a window's images, and keeps its swapchain fit through all that happens to a window.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use ash::vk;
use glam::UVec2;

use super::Window;
use super::handle::Shared;
use super::surface::Surface;
use super::swapchain::Swapchain;
use crate::gpu::{Gpu, Handoff, Image};

/// The wait has three parts: for our own frames, for an image, and for the screen to let go of it.
const MONITOR_PATIENCE_NS: u64 = 100_000_000 / 3;
/// Replacing a swapchain drains the device, so beside a headset a window being resized is followed seldom.
const REBUILD_PAUSE: Duration = Duration::from_millis(250);

/// What sets the frame rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// The monitor does: acquiring may wait up to 100 ms.
    Monitor,
    /// Something else does, such as a headset: a frame is skipped rather than waited for.
    Never,
}

/// A window's image, lent for one frame.
pub struct MirrorFrame {
    /// Its size can lag behind the window's. Unless it [`Image::is_srgb`], it takes encoded values.
    pub image: Image,
    /// For the one submission that draws the image.
    pub handoff: Handoff,
    pub(super) index: u32,
}

/// A swapchain, and what it was made for.
struct Current {
    chain: Swapchain,
    made_for: (UVec2, Pace),
    /// Whether it replaced a suboptimal one. Some surfaces are always so, and one attempt is enough.
    is_second_try: bool,
    suboptimal: bool,
    out_of_date: bool,
    lent: Option<Handoff>,
}

impl Current {
    fn suits(&self, wanted: (UVec2, Pace)) -> bool {
        // An image that was never presented would be lost to the swapchain for good.
        let broken = self.out_of_date || self.lent.is_some();
        self.made_for == wanted && !broken && (self.is_second_try || !self.suboptimal)
    }
}

/// Presents to a window. A window takes one mirror at a time: drop the last before making the next.
pub struct Mirror {
    current: Option<Current>,
    surface: Option<Arc<Surface>>,
    rebuilt: Option<Instant>,
    gpu: Arc<Gpu>,
    window: Arc<Shared>,
}

impl Mirror {
    /// `gpu` must have been made with the window's [`Window::surface_extensions`].
    pub fn new(gpu: &Arc<Gpu>, window: &Window) -> Result<Self> {
        let surface = Some(Surface::new(gpu, &window.shared)?);
        Ok(Self { current: None, surface, rebuilt: None, gpu: gpu.clone(), window: window.shared.clone() })
    }

    /// An image for a window of `size`, or none if this frame must be skipped. With no image this may return
    /// at once whatever the pace, so a loop that nothing else paces should then sleep.
    pub fn acquire(&mut self, size: UVec2, pace: Pace) -> Result<Option<MirrorFrame>> {
        if size.min_element() == 0 {
            return Ok(None);
        }
        self.try_acquire(size, pace).or_else(|error| self.recover(error).map(|()| None))
    }

    fn try_acquire(&mut self, size: UVec2, pace: Pace) -> Result<Option<MirrorFrame>> {
        if !self.current.as_ref().is_some_and(|current| current.suits((size, pace))) {
            if pace == Pace::Never && self.rebuilt.is_some_and(|at| at.elapsed() < REBUILD_PAUSE) {
                return Ok(None);
            }
            self.rebuild(size, pace)?;
        }
        let Some(current) = &mut self.current else { return Ok(None) };
        let (frame, suboptimal) =
            current.chain.acquire(if pace == Pace::Never { 0 } else { MONITOR_PATIENCE_NS })?;
        current.suboptimal |= suboptimal;
        current.lent = Some(frame.handoff);
        Ok(Some(frame))
    }

    fn rebuild(&mut self, size: UVec2, pace: Pace) -> Result<()> {
        self.rebuilt = Some(Instant::now());
        let old = self.current.take();
        let surface = match &self.surface {
            Some(surface) => surface,
            None => self.surface.insert(Surface::new(&self.gpu, &self.window)?),
        };
        if let Some(info) = surface.plan(size, pace)? {
            let info = info.old_swapchain(old.as_ref().map(|old| old.chain.raw).unwrap_or_default());
            self.current = Some(Current {
                chain: Swapchain::new(surface, &info)?,
                made_for: (size, pace),
                is_second_try: old.is_some_and(|old| old.suboptimal && old.made_for == (size, pace)),
                suboptimal: false,
                out_of_date: false,
                lent: None,
            });
        }
        Ok(())
    }

    /// Shows `frame`, once the work that draws it has been submitted with its handoff. A frame that could not
    /// be drawn is dropped instead.
    pub fn present(&mut self, frame: MirrorFrame) -> Result<()> {
        let Some(current) = &mut self.current else { return Ok(()) };
        let lent = current.lent.take_if(|lent| lent.drawn == frame.handoff.drawn);
        ensure!(lent.is_some(), "only the window's latest image can be shown");
        let shown = current.chain.present(&frame).map(|suboptimal| current.suboptimal |= suboptimal);
        shown.or_else(|error| self.recover(error.into()))
    }

    /// Arranges for the next frame to mend what it can, and passes on any other error.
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
