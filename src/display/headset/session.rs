//! A session: opening it, following the runtime's events, and closing it.

use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use ash::vk::Handle;
use glam::{DQuat, DVec3, UVec2, Vec2};
use openxr as xr;

use super::controls::Actions;
use super::frame::Compositor;
use super::lifecycle::{Lifecycle, RequiredCall};
use super::swapchain::scaled;
use super::wait_thread::WaitThread;
use super::{
    CaptionRequest, Controls, Hand, Runtime, STEREO, Status, Targets, Timing, description, mask, view,
};
use crate::gpu::{Gpu, Image};

/// How long the runtime has to agree to an exit, and then again to let go.
const EXIT_PATIENCE: Duration = Duration::from_secs(2);
/// How long a wait for a frame may hold up the end of a session. It is within the time for an exit.
const WAIT_PATIENCE: Duration = Duration::from_millis(1500);
const EXIT_POLL_INTERVAL: Duration = Duration::from_millis(5);

/// An OpenXR session.
///
/// When a call to the runtime fails, the method returns the error and [`Headset::poll`] says
/// [`Status::Lost`] from then on.
pub struct Headset {
    lifecycle: Lifecycle,
    visible: [Vec<Vec2>; 2],
    /// Each eye's field of view in the latest picture.
    tangents: Option<[[f64; 4]; 2]>,
    /// A frame that was waited for and not begun. A second wait would block for ever.
    waited_frame: Option<Timing>,
    /// When the runtime asked for the session to end, until that has been done.
    end_asked_at: Option<Instant>,
    refresh_period: Option<f64>,
    // These drop in order: the session's children, the session, the instance, and only then the device.
    wait_thread: WaitThread,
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
            .and_then(|size| Compositor::new(&session, runtime.system, stream, gpu, size))
            .with_context(|| runtime.failed("provide images for the eyes"))?;
        let actions = Actions::attach(&session, runtime.tracks_eyes())
            .with_context(|| runtime.failed("set up the controllers"))?;
        let visible = [0, 1].map(|eye| mask::visible_triangles(&session, eye));
        Ok(Self {
            lifecycle: Lifecycle::default(),
            visible,
            tangents: None,
            waited_frame: None,
            end_asked_at: None,
            refresh_period: None,
            wait_thread: WaitThread::start(waiter)?,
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

    /// What the session offers, for a report to the maintainers.
    pub fn describe(&self) -> serde_json::Value {
        serde_json::json!({
            "eye_size": self.eye_size().to_array(),
            "takes_depth": self.takes_depth(),
            "has_visibility_mask": !self.visible[0].is_empty(),
            "offers_eye_gaze": self.actions.gaze.is_some(),
            "formats": description::formats(&self.session),
        })
    }

    /// The full size of each eye's image.
    pub fn eye_size(&self) -> UVec2 {
        self.compositor.eye_size
    }

    /// Handles the runtime's events, beginning and ending the session as it asks. Call this before each
    /// frame, and often while idle. A runtime that has died is [`Status::Lost`], and no error.
    pub fn poll(&mut self) -> Result<Status> {
        if let Err(error) = self.handle_events() {
            tracing::warn!("{} stopped answering: {error:#}", self.runtime.name());
            self.lifecycle.lose();
        }
        Ok(self.lifecycle.status)
    }

    fn handle_events(&mut self) -> Result<()> {
        let mut buffer = xr::EventDataBuffer::new();
        while !self.lifecycle.is_over()
            && let Some(event) = self.runtime.instance.poll_event(&mut buffer)?
        {
            match event {
                xr::Event::SessionStateChanged(change) => {
                    tracing::debug!("the headset's session is {:?}", change.state());
                    match self.lifecycle.enter(change.state()) {
                        Some(RequiredCall::Begin) => {
                            self.session.begin(STEREO)?;
                            self.refresh_period = refresh_period(&self.session);
                        }
                        Some(RequiredCall::End) => self.end_asked_at = Some(Instant::now()),
                        None => {}
                    }
                }
                xr::Event::InstanceLossPending(_) => self.lifecycle.lose(),
                xr::Event::ReferenceSpaceChangePending(change)
                    if change.reference_space_type() == xr::ReferenceSpaceType::LOCAL =>
                {
                    self.lifecycle.announce_recentring(change.change_time().as_nanos());
                }
                xr::Event::UserPresenceChangedEXT(change) => {
                    self.lifecycle.set_presence(change.is_user_present())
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
        self.end_if_asked()
    }

    /// Ends the session once any wait has returned. A wait that does not return may be waiting for just that,
    /// so in time the session is ended all the same, and given up.
    fn end_if_asked(&mut self) -> Result<()> {
        let Some(asked_at) = self.end_asked_at.filter(|_| !self.lifecycle.is_over()) else { return Ok(()) };
        if self.wait_thread.is_waiting && self.take_frame(Duration::ZERO)?.is_none() {
            if asked_at.elapsed() < WAIT_PATIENCE {
                return Ok(());
            }
            self.session.end()?;
            bail!("it asked the session to end, and did not return from waiting for a frame");
        }
        self.skip_frame()?;
        self.end_asked_at = None;
        Ok(self.session.end().map(drop)?)
    }

    /// How often this session has begun.
    pub fn sessions_started(&self) -> u64 {
        self.lifecycle.sessions_started
    }

    /// Whether the wearer sees our frames and we get the controllers, with no system menu in between.
    pub fn focused(&self) -> bool {
        self.lifecycle.focused
    }

    /// Whether our frames are shown, perhaps under a system menu.
    pub fn visible(&self) -> bool {
        self.lifecycle.visible
    }

    /// The seconds between the display's refreshes as the session began, where the runtime tells.
    pub fn refresh_period(&self) -> Option<f64> {
        self.refresh_period
    }

    /// Whether the headset is worn, where the runtime tells.
    pub fn user_present(&self) -> Option<bool> {
        self.lifecycle.user_present()
    }

    /// Whether the presence sensor has said anything, believed or not.
    pub fn sensor_has_spoken(&self) -> bool {
        self.lifecycle.sensor_has_spoken
    }

    /// Whether the runtime has moved LOCAL space since the last call. This turns true when the first
    /// frame whose poses are in the new space has been waited for.
    pub fn take_recentred(&mut self) -> bool {
        self.lifecycle.take_recentred()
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

    /// Starts waiting for the next frame, on another thread. Call it only while [`Status::Running`].
    pub fn request_frame(&mut self) {
        if self.waited_frame.is_none() {
            self.wait_thread.request();
        }
    }

    /// The frame that was requested, if the runtime offers it within `timeout`. It must then be given to
    /// [`Headset::frame`] or skipped.
    pub fn take_frame(&mut self, timeout: Duration) -> Result<Option<Timing>> {
        if self.waited_frame.is_none() {
            let answer = self.wait_thread.take(timeout);
            self.waited_frame = self.checked(answer, "pace a frame")?.map(Timing::new);
        }
        Ok(self.waited_frame.inspect(|timing| self.lifecycle.note_display_time(timing.display_ns())))
    }

    /// Ends the frame that was taken, if there is one, with no picture.
    pub fn skip_frame(&mut self) -> Result<()> {
        let Some(timing) = self.waited_frame else { return Ok(()) };
        let timing = Timing { should_render: false, ..timing };
        self.frame(timing, 1.0, CaptionRequest::Hidden, false, |_, _| Ok(())).map(drop)
    }

    /// Whether the runtime takes depth images.
    pub fn takes_depth(&self) -> bool {
        self.compositor.takes_depth
    }

    /// Each eye's orientation and position in LOCAL space, as foreseen for a frame. None if the head is not
    /// tracked or no picture is wanted. [`Headset::frame`] asks again, for fresher poses to draw from.
    pub fn eye_poses(&mut self, timing: Timing) -> Result<Option<[(DQuat, DVec3); 2]>> {
        if !timing.should_render {
            return Ok(None);
        }
        let views = self.compositor.locate(&self.session, timing.display_time);
        let views = self.checked(views, "find the head")?;
        Ok(views.map(|views| views.map(|eye| (view::orientation(eye.pose), view::position(eye.pose)))))
    }

    /// The left eye's pose, also in a frame that wants no picture. Such a frame's time can be nonsense, so an error
    /// counts as no pose.
    pub fn tracked_eye(&self, timing: Timing) -> Option<(DQuat, DVec3)> {
        let [eye, _] = self.compositor.locate(&self.session, timing.display_time).ok()??;
        Some((view::orientation(eye.pose), view::position(eye.pose)))
    }

    /// The left and the right controller, as foreseen for a frame. Call [`Headset::controls`] first.
    pub fn hands(&mut self, timing: Timing) -> Result<[Option<Hand>; 2]> {
        if !timing.should_render || !self.focused() {
            return Ok([None; 2]);
        }
        let read = |hand: usize| {
            self.actions.hands[hand].read(&self.session, &self.compositor.space, timing.display_time)
        };
        let hands = read(0).and_then(|left| Ok([left, read(1)?]));
        self.checked(hands, "find the controllers")
    }

    /// The turn in LOCAL space that takes -z to the wearer's gaze, if that is known. Call [`Headset::controls`] first.
    pub fn gaze(&self, timing: Timing) -> Option<DQuat> {
        let action = self.actions.gaze.as_ref().filter(|_| timing.should_render && self.focused())?;
        action.read(&self.compositor.space, timing.display_time)
    }

    /// Shows one frame, in which each eye uses `share` of its image's width and height.
    ///
    /// `draw` records and submits the work for every target. It is not called, the frame is empty and the
    /// result is false when the runtime wants no picture or has lost track of the head. If `draw` fails, the
    /// frame ends empty and the session stays usable.
    ///
    /// If depth is wanted and the runtime takes it, `draw` also gets each eye's depth image, and must fill the same
    /// area of it.
    pub fn frame(
        &mut self,
        timing: Timing,
        share: f64,
        caption: CaptionRequest,
        wants_depth: bool,
        draw: impl FnOnce(&Targets, Option<&[Image; 2]>) -> Result<()>,
    ) -> Result<bool> {
        self.waited_frame = None;
        self.compositor.set_depth(&self.session, wants_depth);
        let mut failure = None;
        let drew = self.compositor.frame(&self.session, timing, share, caption, |targets, depth| {
            self.tangents = Some(targets.eyes.each_ref().map(|eye| eye.tangents));
            failure = draw(targets, depth).err();
            failure.is_none()
        });
        let drew = self.checked(drew, "show a frame");
        failure.map_or(drew, Err)
    }

    fn checked<T>(&mut self, result: xr::Result<T>, task: &str) -> Result<T> {
        result.inspect_err(|_| self.lifecycle.lose()).with_context(|| self.runtime.failed(task))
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
        if self.lifecycle.status != Status::Running || self.session.request_exit().is_err() {
            return;
        }
        let deadline = Instant::now() + EXIT_PATIENCE;
        while Instant::now() < deadline && self.handle_events().is_ok() && !self.lifecycle.is_over() {
            if self.lifecycle.status == Status::Running {
                // Some runtimes change state only from one frame to the next.
                self.request_frame();
                let _ = self.take_frame(Duration::ZERO).and_then(|_| self.skip_frame());
            }
            thread::sleep(EXIT_POLL_INTERVAL);
        }
    }
}

fn refresh_period(session: &xr::Session<xr::Vulkan>) -> Option<f64> {
    session.instance().exts().fb_display_refresh_rate?;
    Some(f64::from(session.get_display_refresh_rate().ok()?).recip())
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
