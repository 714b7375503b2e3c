//! A display session: one device with its headset and its window. It is replaced whole.

use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::Result;
use winit::event::WindowEvent;

use super::context::FrameContext;
use super::frame_renderer::{FrameParts, FrameRenderer};
use super::framing::PixelBudget;
use super::headset::{HeadsetOutput, eye_share};
use super::known_views::KnownViews;
use super::pacer_host::{HeadMotion, PacerHost};
use super::window::{WindowFrame, WindowPlan};
use super::window_slot::WindowSlot;
use crate::app::Show;
use crate::app::live::pacing::{Pacer, Turn, WindowResult};
use crate::app::live::stats::Stats;
use crate::app::rig::MIRROR_SHARE;
use crate::display::{Controls, Headset, Pace, Picture, Runtime, Status, Timing, Window};
use crate::exhibit::QualityLevel;
use crate::gpu::{Gpu, Loader};
use crate::input::{HeadPose, HeadsetInput, Input};
use crate::settings::{Foveation, Settings};

/// What the loop has waited for.
#[derive(Clone, Copy)]
pub enum NextFrame {
    /// A frame for the headset, which the window may join.
    Headset(Timing),
    /// A frame for the window alone.
    Window,
    /// The wearer or the runtime has asked the program to end.
    ExitRequested,
    /// The headset is gone, and the session must be closed.
    HeadsetLost,
    /// The runtime has stopped taking pictures from this session, which must be closed.
    HeadsetStuck,
}

/// All that is lost with a device. The fields drop in order: frames hold the displays' images.
pub struct DisplaySession<'w> {
    pub renderer: FrameRenderer,
    pub window: WindowSlot<'w>,
    headset: Option<(HeadsetOutput, Headset)>,
    /// The id of the headset's sound device, where its runtime gives one.
    pub sound_device: Option<String>,
    pub opened: Instant,
    /// The `quality.scale` that the headset's images were made for.
    scale: f64,
    pacer: Pacer,
    /// The head as it was in the headset's latest frame, unless that wanted no picture.
    head: Option<HeadPose>,
    head_motion: HeadMotion,
    has_drawn_eyes: bool,
    has_tried_depth: bool,
    /// Set for a runtime that says that it takes depth, and fails on it.
    pub avoids_depth: bool,
    sessions_counted: u64,
    /// Whether the world has yet to hear that poses come from a new session.
    is_new: bool,
    /// Set this to have the window's next frame put in `screenshot`.
    pub wants_screenshot: bool,
    pub screenshot: Option<Picture>,
}

impl<'w> DisplaySession<'w> {
    /// Opens the runtime's device and its headset, or with no runtime the best device there is.
    /// `stuck_seconds` is for [`Pacer::new`].
    pub fn open(
        window: Option<&'w Window>,
        runtime: Option<Runtime>,
        settings: &Settings,
        stuck_seconds: f64,
        stats: &mut Stats,
    ) -> Result<Self> {
        let extensions = window.map(Window::surface_extensions).transpose()?.unwrap_or_default();
        let gpu = match &runtime {
            Some(runtime) => Gpu::new(runtime, &extensions)?,
            None => Gpu::new(&Loader, &extensions)?,
        };
        let scale = settings.quality.scale;
        let headset = runtime.map(|runtime| Headset::new(runtime, &gpu, scale)).transpose()?;
        let status = match headset.as_ref().map(Headset::runtime) {
            Some(runtime) => {
                format!("{} through {}, on {}", runtime.headset_name(), runtime.name(), gpu.name())
            }
            None => format!("a window with no headset, on {}", gpu.name()),
        };
        let window = WindowSlot::open(window, &gpu, format!("Using {status}"), headset.is_some())?;
        let renderer = FrameRenderer::new(&gpu)?;
        tracing::info!("using {status}");
        if let Some(headset) = &headset {
            stats.runtime = Some(headset.runtime().name().to_owned());
        }
        stats.device = Some(gpu.name());
        stats.devices_opened += 1;
        Ok(Self {
            renderer,
            window,
            sound_device: headset.as_ref().and_then(|headset| headset.runtime().sound_device()),
            headset: headset.map(|headset| (HeadsetOutput::new(), headset)),
            opened: Instant::now(),
            scale,
            pacer: Pacer::new(gpu.is_software(), stuck_seconds),
            head: None,
            head_motion: HeadMotion::default(),
            has_drawn_eyes: false,
            has_tried_depth: false,
            avoids_depth: false,
            sessions_counted: 0,
            is_new: true,
            wants_screenshot: false,
            screenshot: None,
        })
    }

    /// Has the pipelines compiled that its displays need for this show.
    pub fn warm_up(&mut self, show: &Show) -> Result<()> {
        let eye_size = self.headset.as_ref().map(|(_, headset)| headset.eye_size());
        let has_depth = show.settings().quality.submit_depth && self.takes_depth();
        let expected =
            KnownViews::expected(show.settings(), eye_size, has_depth, self.window.output.is_some());
        self.renderer.warm_up(show, expected)
    }

    /// Whether it has a headset, awake or not.
    pub fn has_headset(&self) -> bool {
        self.headset.is_some()
    }

    /// Whether the headset's images are the size that `settings` ask for.
    pub fn suits(&self, settings: &Settings) -> bool {
        !self.has_headset() || self.scale == settings.quality.scale
    }

    /// Lets go of the device, the window and the runtime. Returns any thread that is stuck in the runtime.
    pub fn close(self) -> Option<JoinHandle<()>> {
        let Self { renderer, window, headset, .. } = self;
        drop((renderer, window));
        let (output, headset) = headset?;
        drop(output);
        headset.close()
    }

    /// Offers a window's event to the panel, and says whether it was meant for it.
    pub fn panel_claims(&mut self, event: &WindowEvent) -> bool {
        self.window.output.as_mut().is_some_and(|window| window.claims(event))
    }

    /// Whether the runtime takes depth images.
    fn takes_depth(&self) -> bool {
        !self.avoids_depth && self.headset.as_ref().is_some_and(|(_, headset)| headset.takes_depth())
    }

    /// Whether the headset has taken pictures for long enough to show that this session is sound.
    pub fn has_worked(&self) -> bool {
        self.pacer.has_worked()
    }

    /// Whether it has offered the runtime depth, and no frame has yet gone through.
    pub fn may_have_failed_on_depth(&self) -> bool {
        self.has_tried_depth && !self.has_drawn_eyes
    }

    /// Waits until a frame is due, for whichever display needs one first. With a `rest`, it waits for that many
    /// seconds instead.
    pub fn wait_for_frame(&mut self, rest: Option<f64>, stats: &mut Stats) -> Result<NextFrame> {
        self.window.reopen_if_due()?;
        let mut host =
            PacerHost { epoch: self.opened, headset: None, timing: None, head_motion: &mut self.head_motion };
        if let Some((_, headset)) = &mut self.headset {
            let status = headset.poll()?;
            let counted = std::mem::replace(&mut self.sessions_counted, headset.sessions_started());
            stats.sessions_started += self.sessions_counted - counted;
            match status {
                Status::Running => host.headset = Some(headset),
                Status::Idle => self.head = None,
                Status::Exiting => return Ok(NextFrame::ExitRequested),
                Status::Lost => return Ok(NextFrame::HeadsetLost),
            }
        }
        let turn = match rest {
            Some(seconds) => self.pacer.rest(&mut host, seconds)?,
            None => self.pacer.wait(&mut host)?,
        };
        stats.headset_is_watched = self.pacer.is_watched();
        Ok(match (turn, host.timing) {
            (Turn::Headset { missed }, Some(timing)) => {
                stats.missed_frames += missed;
                NextFrame::Headset(timing)
            }
            (Turn::Stuck, _) => NextFrame::HeadsetStuck,
            (_, skipped) => {
                self.head.take_if(|_| skipped.is_some());
                NextFrame::Window
            }
        })
    }

    /// Adds to `input` what the panel and the headset say. Returns the state of the controllers.
    pub fn read_into(&mut self, input: &mut Input, next: NextFrame) -> Result<Controls> {
        if let Some(window) = &mut self.window.output {
            window.read_panel_into(input);
        }
        let Some((_, headset)) = &mut self.headset else { return Ok(Controls::default()) };
        let controls = headset.controls()?;
        let mut origin_moved = false;
        // Poses come only with the headset's frames. The window's frames in between keep the last one.
        if let NextFrame::Headset(timing) = next {
            let pose = |(orientation, position)| HeadPose { orientation, position };
            self.head = headset.eye_poses(timing)?.map(|eyes| HeadPose::between(eyes.map(pose)));
            input.hands = Some(headset.hands(timing)?);
            origin_moved = headset.take_recentred() | std::mem::take(&mut self.is_new);
        }
        input.headset = Some(HeadsetInput {
            head: self.head,
            origin_moved,
            has_controllers: controls.active,
            focused: headset.focused(),
            user_present: headset.user_present(),
        });
        Ok(controls)
    }

    /// Draws the frame that was waited for. It comes `dt` seconds after the last.
    pub fn draw(&mut self, next: NextFrame, dt: f64, context: &mut FrameContext) -> Result<()> {
        if let NextFrame::Headset(timing) = next {
            return self.draw_headset_frame(timing, dt, context);
        }
        let result = self.draw_window_frame(context)?;
        self.pacer.window_had_turn(result, dt);
        Ok(())
    }

    fn draw_headset_frame(&mut self, timing: Timing, dt: f64, context: &mut FrameContext) -> Result<()> {
        let Some((_, headset)) = &self.headset else { return Ok(()) };
        let (world, settings) = (context.world, &context.world.state.settings);
        let level = self.pacer.headset_quality.level(settings);
        let share = eye_share(headset, level.scale);
        let eye_pixels = 2.0 * (headset.eye_size().as_dvec2() * share).element_product();
        let window_frame = if self.pacer.window_joins_headset() {
            let (pixels, budget_ms) =
                (PixelBudget::Pixels(MIRROR_SHARE * eye_pixels), self.pacer.headset_quality.budget_ms());
            self.begin_window(Pace::Never, pixels, budget_ms, true, context)?
        } else {
            None
        };

        let wants_depth = settings.quality.submit_depth && self.takes_depth();
        self.has_tried_depth |= wants_depth;
        let Self { headset: Some((output, headset)), renderer, window, .. } = self else { return Ok(()) };
        let caption = output.prepare(headset, world, context.stats);
        let gaze = (settings.quality.foveation == Foveation::Gaze).then(|| headset.gaze(timing)).flatten();
        let rim_coarseness = self.pacer.headset_quality.rim_coarseness(settings);
        let (started, mut drawing) = (Instant::now(), Duration::ZERO);
        let eyes_drawn = headset.frame(timing, share, caption, wants_depth, |images, depth| {
            let drawing_began = Instant::now();
            let parts = FrameParts { rim_coarseness, ..output.frame_parts(images, depth, gaze, world) };
            let mut draw = |parts: FrameParts| renderer.draw(context, level, parts);
            let drawn = match window.output.as_mut().zip(window_frame.as_ref()) {
                Some((window, frame)) => window.draw_with(parts, frame, world, draw),
                None => draw(parts),
            };
            drawing = drawing_began.elapsed();
            drawn
        })?;
        if eyes_drawn {
            context.stats.headset_frames += 1;
            context.stats.frames_with_gaze += u64::from(gaze.is_some());
            self.has_drawn_eyes = true;
            let blocked = started.elapsed().saturating_sub(drawing).as_secs_f64();
            self.pacer.headset_was_drawn(self.renderer.pass_times().total(), dt, blocked);
        }
        match window_frame {
            Some(frame) if eyes_drawn => self.present_window(frame, 2, context),
            Some(frame) => self.draw_window_alone(frame, level, context),
            None => Ok(()),
        }
    }

    fn draw_window_frame(&mut self, context: &mut FrameContext) -> Result<WindowResult> {
        let (settings, quality) = (&context.world.state.settings, &self.pacer.window_quality);
        let (level, budget_ms) = (quality.level(settings), quality.budget_ms());
        let waits = self.pacer.window_waits_for_monitor(self.opened.elapsed().as_secs_f64());
        let pace = if waits { Pace::Monitor } else { Pace::Never };
        let pixels = PixelBudget::Share(level.scale * settings.quality.scale);
        let Some(frame) = self.begin_window(pace, pixels, budget_ms, false, context)? else {
            let is_visible = self.window.output.as_ref().is_some_and(|window| window.is_visible());
            return Ok(if is_visible { WindowResult::Refused } else { WindowResult::Absent });
        };
        self.draw_window_alone(frame, level, context)?;
        Ok(self.window.output.as_ref().map_or(WindowResult::Absent, |window| WindowResult::Drawn {
            period: window.monitor_period(),
            is_synchronised: window.is_synchronised(),
            gpu_ms: self.renderer.pass_times().total(),
        }))
    }

    /// The window's next image, unless it has none free, or has just failed and been dropped.
    fn begin_window(
        &mut self,
        pace: Pace,
        pixels: PixelBudget,
        budget_ms: f64,
        is_beside_wearer: bool,
        context: &mut FrameContext,
    ) -> Result<Option<WindowFrame>> {
        let Some(window) = &mut self.window.output else { return Ok(None) };
        let plan =
            WindowPlan { pace, is_beside_wearer, pixels, budget_ms, passes: self.renderer.pass_times() };
        window.begin(context, &plan).or_else(|error| self.window.fail(error).map(|()| None))
    }

    fn draw_window_alone(
        &mut self,
        frame: WindowFrame,
        level: QualityLevel,
        context: &mut FrameContext,
    ) -> Result<()> {
        let Some(window) = &mut self.window.output else { return Ok(()) };
        let world = context.world;
        let draw = |parts: FrameParts| self.renderer.draw(context, level, parts);
        window.draw_with(FrameParts::default(), &frame, world, draw)?;
        self.present_window(frame, 0, context)
    }

    /// Shows a window's frame that has been drawn. `first_view` is the index that its first view had.
    fn present_window(
        &mut self,
        frame: WindowFrame,
        first_view: usize,
        context: &mut FrameContext,
    ) -> Result<()> {
        let Some(window) = &mut self.window.output else { return Ok(()) };
        let (size, regions) = (frame.size(), frame.regions(first_view));
        if let Err(error) = window.present(frame) {
            return self.window.fail(error);
        }
        self.pacer.cadence.window_was_drawn();
        context.stats.mirror_frames += 1;
        if std::mem::take(&mut self.wants_screenshot) {
            self.screenshot = Some(self.renderer.screenshot(context.grids, size, regions)?);
        }
        Ok(())
    }
}
