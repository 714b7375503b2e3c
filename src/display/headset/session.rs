//! A session: opening it, following the runtime's events, and closing it.

use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use ash::vk::Handle;
use glam::{UVec2, Vec2};
use openxr as xr;

use super::controls::Actions;
use super::frame::Compositor;
use super::lifecycle::{Demand, Lifecycle};
use super::swapchain::scaled;
use super::{CaptionRequest, Controls, Runtime, STEREO, Status, Targets, Timing, mask};
use crate::gpu::Gpu;

/// How long the runtime has to agree to an exit, and then again to let go.
const EXIT_PATIENCE: Duration = Duration::from_secs(2);

/// An OpenXR session.
///
/// When a call to the runtime fails, the method returns the error and [`Headset::poll`] says
/// [`Status::Lost`] from then on.
pub struct Headset {
    life: Lifecycle,
    visible: [Vec<Vec2>; 2],
    /// Each eye's field of view in the latest picture.
    tangents: Option<[[f64; 4]; 2]>,
    /// A frame that was waited for and not begun. A second wait would block for ever.
    unbegun: Option<Timing>,
    // These drop in order: the session's children, the session, the instance, and only then the device.
    compositor: Compositor,
    actions: Actions,
    session: xr::Session<xr::Vulkan>,
    runtime: Runtime,
    _gpu: Arc<Gpu>,
}

impl Headset {
    /// Opens a session on `gpu`, which `runtime` has made. Eyes are `scale` times the size that it advises.
    pub fn new(runtime: Runtime, gpu: &Arc<Gpu>, scale: f64) -> Result<Self> {
        let info = xr::vulkan::SessionCreateInfo {
            instance: gpu.instance().handle().as_raw() as _,
            physical_device: gpu.physical.as_raw() as _,
            device: gpu.device.handle().as_raw() as _,
            queue_family_index: gpu.queue_family,
            queue_index: 0,
        };
        // SAFETY: the handles are live, and the guard keeps them so for as long as the session is.
        let (session, waiter, stream) = unsafe {
            runtime.instance.create_session_with_guard(runtime.system, &info, Box::new(gpu.clone()))
        }
        .with_context(|| runtime.failed("open a session"))?;
        let compositor = eye_size(&runtime, gpu, scale)
            .and_then(|size| Compositor::new(&session, runtime.system, (waiter, stream), gpu, size))
            .with_context(|| runtime.failed("provide images for the eyes"))?;
        let actions = Actions::attach(&session).with_context(|| runtime.failed("set up the controllers"))?;
        let visible = [0, 1].map(|eye| mask::visible_triangles(&session, eye));
        Ok(Self {
            life: Lifecycle::default(),
            visible,
            tangents: None,
            unbegun: None,
            compositor,
            actions,
            session,
            runtime,
            _gpu: gpu.clone(),
        })
    }

    /// The runtime that this session belongs to.
    pub fn runtime(&self) -> &Runtime {
        &self.runtime
    }

    /// The full size of each eye's image.
    pub fn eye_size(&self) -> UVec2 {
        self.compositor.eye_size()
    }

    /// Handles the runtime's events, beginning and ending the session as it asks. Call this before each
    /// frame, and often while idle. A runtime that has died is [`Status::Lost`], and no error.
    pub fn poll(&mut self) -> Result<Status> {
        if let Err(error) = self.handle_events() {
            tracing::warn!("{} stopped answering: {error}", self.runtime.name());
            self.life.lose();
        }
        Ok(self.life.status())
    }

    fn handle_events(&mut self) -> xr::Result<()> {
        let mut buffer = xr::EventDataBuffer::new();
        while !self.life.is_over()
            && let Some(event) = self.runtime.instance.poll_event(&mut buffer)?
        {
            match event {
                xr::Event::SessionStateChanged(change) => {
                    tracing::debug!("the headset's session is {:?}", change.state());
                    match self.life.enter(change.state()) {
                        Some(Demand::Begin) => _ = self.session.begin(STEREO)?,
                        Some(Demand::End) => _ = self.session.end()?,
                        None => {}
                    }
                }
                xr::Event::InstanceLossPending(_) => self.life.lose(),
                xr::Event::ReferenceSpaceChangePending(change)
                    if change.reference_space_type() == xr::ReferenceSpaceType::LOCAL =>
                {
                    self.life.announce_recentring(change.change_time().as_nanos());
                }
                xr::Event::UserPresenceChangedEXT(change) => {
                    self.life.sense_presence(change.is_user_present())
                }
                xr::Event::VisibilityMaskChangedKHR(change) => {
                    let eye = change.view_index() as usize;
                    if let Some(visible) = self.visible.get_mut(eye) {
                        *visible = mask::visible_triangles(&self.session, eye);
                    }
                }
                xr::Event::EventsLost(lost) => {
                    tracing::warn!("{} OpenXR events were lost", lost.lost_event_count())
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// How often this session has begun.
    pub fn sessions_started(&self) -> u64 {
        self.life.sessions_started()
    }

    /// Whether the wearer sees our frames and we get the controllers, with no system menu in between.
    pub fn focused(&self) -> bool {
        self.life.focused()
    }

    /// Whether the headset is worn, where the runtime tells.
    pub fn user_present(&self) -> Option<bool> {
        self.life.user_present()
    }

    /// Whether the runtime has moved LOCAL space since the last call. This turns true in the
    /// [`Headset::wait_frame`] of the first frame whose poses are in the new space.
    pub fn take_recentred(&mut self) -> bool {
        self.life.take_recentred()
    }

    /// What the lens shows of an eye (0 is left), as a list of triangles on the plane z = -1 of its view,
    /// with y up. Empty if unknown. Ask before each frame, since it can change.
    pub fn visible_triangles(&self, eye: usize) -> &[Vec2] {
        let fits = |mesh: &&Vec<Vec2>| self.tangents.is_none_or(|tangents| mask::fits(mesh, tangents[eye]));
        self.visible.get(eye).filter(fits).map_or(&[], Vec::as_slice)
    }

    /// The controllers now; at rest and inactive without focus.
    pub fn controls(&mut self) -> Result<Controls> {
        if !self.focused() {
            return Ok(Controls::default());
        }
        let controls = self.actions.read(&self.session);
        self.checked(controls, "read the controllers")
    }

    /// Waits until the runtime wants the next frame. Call it only while [`Status::Running`], and follow it
    /// with exactly one [`Headset::frame`] before the next [`Headset::poll`].
    pub fn wait_frame(&mut self) -> Result<Timing> {
        let timing = self.unbegun.map_or_else(|| self.compositor.wait(), Ok);
        let timing = self.checked(timing, "pace a frame")?;
        self.unbegun = Some(timing);
        self.life.reach(timing.display_time.as_nanos());
        Ok(timing)
    }

    /// Shows one frame, in which each eye uses `share` of its image's width and height.
    ///
    /// `draw` records and submits the work for every target. It is not called, the frame is empty and the
    /// result is false when the runtime wants no picture or has lost track of the head. If `draw` fails, the
    /// frame ends empty and the session stays usable.
    pub fn frame(
        &mut self,
        timing: Timing,
        share: f64,
        caption: CaptionRequest,
        draw: impl FnOnce(&Targets) -> Result<()>,
    ) -> Result<bool> {
        self.unbegun = None;
        let mut failure = None;
        let drew = self.compositor.frame(&self.session, timing, share, caption, |targets| {
            self.tangents = Some(targets.eyes.each_ref().map(|eye| eye.tangents));
            failure = draw(targets).err();
            failure.is_none()
        });
        let drew = self.checked(drew, "show a frame");
        failure.map_or(drew, Err)
    }

    fn checked<T>(&mut self, result: xr::Result<T>, task: &str) -> Result<T> {
        result.inspect_err(|_| self.life.lose()).with_context(|| self.runtime.failed(task))
    }

    /// Ends the session and lets go of the runtime, within a few seconds even if the runtime hangs.
    /// In that case it returns the thread that is still waiting.
    pub fn close(self) -> Option<JoinHandle<()>> {
        let (done, finished) = mpsc::channel::<()>();
        // A runtime can block in any of these calls. A thread left behind keeps the device alive.
        let exit = thread::Builder::new().name("headset exit".into()).spawn(move || {
            self.exit();
            drop(done);
        });
        let hangs = finished.recv_timeout(2 * EXIT_PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout);
        exit.ok().filter(|_| hangs).inspect(|_| tracing::warn!("the OpenXR runtime did not let go in time"))
    }

    fn exit(mut self) {
        if self.life.status() != Status::Running || self.session.request_exit().is_err() {
            return;
        }
        let deadline = Instant::now() + EXIT_PATIENCE;
        while Instant::now() < deadline && self.handle_events().is_ok() && !self.life.is_over() {
            if self.life.status() == Status::Running {
                // Some runtimes change state only from one frame to the next.
                let _ = self.wait_frame().and_then(|timing| {
                    self.frame(Timing { should_render: false, ..timing }, 1.0, CaptionRequest::Hidden, |_| {
                        Ok(())
                    })
                });
            } else {
                thread::sleep(Duration::from_millis(5));
            }
        }
    }
}

/// One size for both eyes, within what the runtime and the device allow.
fn eye_size(runtime: &Runtime, gpu: &Gpu, scale: f64) -> Result<UVec2> {
    let limits = runtime.instance.system_properties(runtime.system)?.graphics_properties;
    let mut most = UVec2::new(limits.max_swapchain_image_width, limits.max_swapchain_image_height)
        .min(UVec2::splat(gpu.max_image_size()));
    let mut advised = UVec2::ONE;
    for view in runtime.instance.enumerate_view_configuration_views(runtime.system, STEREO)? {
        advised =
            advised.max(UVec2::new(view.recommended_image_rect_width, view.recommended_image_rect_height));
        most = most.min(UVec2::new(view.max_image_rect_width, view.max_image_rect_height));
    }
    Ok(scaled(advised, scale, most))
}
