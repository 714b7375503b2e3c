//! The window, as the frame thread sees it.

use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, mpsc};

use anyhow::{Context, Result};
use glam::UVec2;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::EventLoopProxy;

/// In millihertz. Virtual screens report no rate, or one below the least, and count as the usual one.
const LEAST_MONITOR_RATE: u32 = 20_000;
const USUAL_MONITOR_RATE: u32 = 60_000;

/// What the frame thread asks of the event loop. Windows blocks direct calls while the window is dragged.
pub(super) enum Request {
    Fullscreen { on: bool, monitor: u32 },
    Pointer { visible: bool },
    Exit,
}

/// The window's state, which the event loop and the frame thread share.
pub(super) struct SharedWindow {
    pub(super) winit: Arc<winit::window::Window>,
    pub(super) raw_display: RawDisplayHandle,
    pub(super) raw_window: RawWindowHandle,
    /// The width and the height, packed so that they change together.
    size: AtomicU64,
    minimised: AtomicBool,
    /// The refresh rate of the monitor that it is on, in millihertz.
    monitor_rate: AtomicU32,
}

// SAFETY: `winit` keeps the raw handles valid, and they go only to Vulkan, which takes them on any thread.
unsafe impl Send for SharedWindow {}
// SAFETY: as above; the handles never change.
unsafe impl Sync for SharedWindow {}

impl SharedWindow {
    /// Call this on the event loop's thread: Windows gives the raw handles to no other.
    pub(super) fn new(winit: winit::window::Window) -> Result<Self> {
        let (raw_display, raw_window) = (winit.display_handle()?.as_raw(), winit.window_handle()?.as_raw());
        let first_size = winit.inner_size();
        let (size, minimised, monitor_rate) = Default::default();
        let shared = Self { winit: Arc::new(winit), raw_display, raw_window, size, minimised, monitor_rate };
        shared.resize(first_size);
        shared.check_monitor();
        Ok(shared)
    }

    pub(super) fn resize(&self, size: PhysicalSize<u32>) {
        self.size.store(bytemuck::cast([size.width, size.height]), Ordering::Relaxed);
    }

    /// Call this on the event loop's thread.
    pub(super) fn check_minimised(&self) {
        self.minimised.store(self.winit.is_minimized() == Some(true), Ordering::Relaxed);
    }

    pub(super) fn monitor_period(&self) -> f64 {
        1e3 / f64::from(self.monitor_rate.load(Ordering::Relaxed))
    }

    /// Reads the rate of the monitor that the window is on now. Call this on the event loop's thread.
    pub(super) fn check_monitor(&self) {
        let rate = self.winit.current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz());
        let believable = rate.filter(|&rate| rate >= LEAST_MONITOR_RATE);
        self.monitor_rate.store(believable.unwrap_or(USUAL_MONITOR_RATE), Ordering::Relaxed);
    }
}

/// A window whose event loop runs on another thread. No method here waits for that thread.
pub struct Window {
    pub(super) shared: Arc<SharedWindow>,
    pub(super) events: mpsc::Receiver<WindowEvent>,
    pub(super) requests: EventLoopProxy<Request>,
}

impl Window {
    /// The events since the last call.
    pub fn events(&self) -> impl Iterator<Item = WindowEvent> {
        self.events.try_iter()
    }

    /// winit's own window. On Windows, methods that change it can block while it is dragged.
    pub fn winit(&self) -> &Arc<winit::window::Window> {
        &self.shared.winit
    }

    /// The size in pixels; 0x0 while minimised.
    pub fn size(&self) -> UVec2 {
        if self.shared.minimised.load(Ordering::Relaxed) {
            return UVec2::ZERO;
        }
        UVec2::from_array(bytemuck::cast(self.shared.size.load(Ordering::Relaxed)))
    }

    /// The seconds between the frames of the monitor that the window is on.
    pub fn monitor_period(&self) -> f64 {
        self.shared.monitor_period()
    }

    /// The instance extensions that a device needs in order to present here.
    pub fn surface_extensions(&self) -> Result<Vec<&'static CStr>> {
        let names = ash_window::enumerate_required_extensions(self.shared.raw_display)
            .context("Vulkan cannot draw to this kind of window")?;
        // SAFETY: these point to ash's static C strings.
        Ok(names.iter().map(|&name| unsafe { CStr::from_ptr(name) }).collect())
    }

    /// Fills `monitor`, counted from 1 with 0 for the primary one, or returns to a window.
    pub fn set_fullscreen(&self, on: bool, monitor: u32) {
        // If the loop has ended there is no window to change.
        let _ = self.requests.send_event(Request::Fullscreen { on, monitor });
    }

    /// Shows or hides the mouse's pointer.
    pub fn set_pointer(&self, visible: bool) {
        let _ = self.requests.send_event(Request::Pointer { visible });
    }
}
