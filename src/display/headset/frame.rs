//! One frame: its pace, its images and its layers.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use glam::{DQuat, DVec3, UVec2};
use openxr as xr;

use super::swapchain::{Swapchain, choose_format, scaled};
use super::{STEREO, depth, view};
use crate::gpu::{Gpu, Image, Rect, Shape};

/// The pixels that a caption of the usual size has, at the top of its image.
pub const CAPTION_SIZE: UVec2 = UVec2::new(1536, 512);
/// The whole image, which an enlarged caption uses.
pub const TALL_CAPTION_SIZE: UVec2 = UVec2::new(1536, 1280);

/// The runtime's forecast for one frame.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// The time from this frame's display to the next one's.
    pub period_seconds: f64,
    /// Whether a picture would be seen.
    pub should_render: bool,
    pub(super) display_time: xr::Time,
    pub(super) waited: Duration,
}

impl Timing {
    pub(super) fn new((state, waited): (xr::FrameState, Duration)) -> Self {
        Self {
            period_seconds: state.predicted_display_period.as_nanos() as f64 * 1e-9,
            should_render: state.should_render,
            display_time: state.predicted_display_time,
            waited,
        }
    }

    /// When the frame will be shown, in nanoseconds on the runtime's clock.
    pub fn display_ns(&self) -> i64 {
        self.display_time.as_nanos()
    }

    /// How long the runtime blocked before it offered the frame.
    pub fn waited(&self) -> Duration {
        self.waited
    }
}

/// One eye's image, and the view to draw in it.
#[derive(Clone)]
pub struct Eye {
    /// In an sRGB format, so it takes linear light.
    pub image: Image,
    /// The part of the image that is shown. It spans the whole field of view.
    pub area: Rect,
    /// From the eye's frame, which looks along -z with y up, to LOCAL space.
    pub orientation: DQuat,
    /// In LOCAL space, in metres.
    pub position: DVec3,
    /// Of the angles to the left, right, upper and lower edges; left and lower are negative.
    pub tangents: [f64; 4],
}

/// The images to draw in one frame.
pub struct Targets {
    /// Left, then right.
    pub eyes: [Eye; 2],
    /// Present when the caption must be drawn: sRGB, with premultiplied alpha.
    pub caption: Option<Image>,
}

/// Whether and where a frame shows the caption. It is a layer of its own, and so stays sharp.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CaptionRequest {
    /// No caption.
    Hidden,
    /// A flat panel.
    Show {
        /// In LOCAL space. Unturned, the panel faces +z.
        orientation: DQuat,
        /// Of its centre, in LOCAL space, in metres.
        position: DVec3,
        /// Its height follows from that of its picture.
        width_metres: f64,
        /// Whether that has [`TALL_CAPTION_SIZE`], and not [`CAPTION_SIZE`].
        is_tall: bool,
        /// Whether its picture has changed. If this frame is not drawn, the next one that is takes it up.
        redraw: bool,
    },
}

impl CaptionRequest {
    /// The quad's pose, size and pixels. Nonsense hides the caption, since the runtime would refuse the whole frame.
    fn placement(self) -> Option<(xr::Posef, xr::Extent2Df, UVec2)> {
        let Self::Show { orientation, position, width_metres, is_tall, .. } = self else { return None };
        let width = Some(width_metres as f32).filter(|width| width.is_finite() && *width > 0.0)?;
        let pixels = if is_tall { TALL_CAPTION_SIZE } else { CAPTION_SIZE };
        let height = width * pixels.y as f32 / pixels.x as f32;
        Some((view::pose(orientation, position)?, xr::Extent2Df { width, height }, pixels))
    }
}

/// Hands frames to the runtime's compositor.
pub(super) struct Compositor {
    eyes: [Swapchain; 2],
    pub eye_size: UVec2,
    /// Whether frames can have depth.
    pub takes_depth: bool,
    /// Whether frames are to have depth now.
    submits_depth: bool,
    depth: Option<[Swapchain; 2]>,
    caption: Swapchain,
    /// Whether the caption's last released image holds its present picture.
    caption_is_current: bool,
    blend: xr::EnvironmentBlendMode,
    pub(super) space: xr::Space,
    stream: xr::FrameStream<xr::Vulkan>,
    gpu: Arc<Gpu>,
}

impl Compositor {
    pub(super) fn new(
        session: &xr::Session<xr::Vulkan>,
        system: xr::SystemId,
        stream: xr::FrameStream<xr::Vulkan>,
        gpu: &Arc<Gpu>,
        eye_size: UVec2,
    ) -> Result<Self> {
        let format =
            choose_format(&session.enumerate_swapchain_formats()?).context("it offers no sRGB format")?;
        let swapchain = |name, size| Swapchain::new(session, gpu, name, Shape::flat(format, size));
        let blends = session.instance().enumerate_environment_blend_modes(system, STEREO)?;
        let blend = blends.into_iter().min_by_key(|&blend| blend != xr::EnvironmentBlendMode::OPAQUE);
        Ok(Self {
            eyes: [swapchain("left eye", eye_size)?, swapchain("right eye", eye_size)?],
            eye_size,
            takes_depth: depth::is_supported(session),
            submits_depth: false,
            depth: None,
            caption: swapchain("caption", TALL_CAPTION_SIZE)?,
            caption_is_current: false,
            blend: blend.context("it offers no blend mode")?,
            space: session.create_reference_space(xr::ReferenceSpaceType::LOCAL, xr::Posef::IDENTITY)?,
            stream,
            gpu: gpu.clone(),
        })
    }

    /// Gives the frames that follow depth images, or none. They are made when they are first wanted.
    pub(super) fn set_depth(&mut self, session: &xr::Session<xr::Vulkan>, wanted: bool) {
        if wanted && self.takes_depth && self.depth.is_none() {
            let made = depth::swapchains(session, &self.gpu, self.eye_size);
            self.depth =
                made.inspect_err(|error| tracing::warn!("the runtime goes without depth: {error:#}")).ok();
            self.takes_depth = self.depth.is_some();
        }
        self.submits_depth = wanted && self.takes_depth;
    }

    /// Both eyes' views at `time`, if the runtime knows where the head is.
    pub(super) fn locate(
        &self,
        session: &xr::Session<xr::Vulkan>,
        time: xr::Time,
    ) -> xr::Result<Option<[xr::View; 2]>> {
        let (flags, views) = session.locate_views(STEREO, time, &self.space)?;
        Ok(view::tracked(flags, &views))
    }

    /// Begins and ends a frame, and says whether it has a picture. `draw` says whether it made one.
    pub(super) fn frame(
        &mut self,
        session: &xr::Session<xr::Vulkan>,
        timing: Timing,
        share: f64,
        caption: CaptionRequest,
        draw: impl FnOnce(&Targets, Option<&[Image; 2]>) -> bool,
    ) -> xr::Result<bool> {
        self.caption_is_current &= !matches!(caption, CaptionRequest::Show { redraw: true, .. });
        let placement = caption.placement();
        let area = Rect::whole(scaled(self.eye_size, share, self.eye_size));
        {
            let _queue = self.gpu.queue();
            self.stream.begin()?;
        }
        let views = if timing.should_render {
            self.fill(session, timing.display_time, area, placement.is_some(), draw)?
        } else {
            None
        };
        self.end(timing.display_time, views, area, placement)?;
        Ok(views.is_some())
    }

    /// Has the images drawn, and returns the views that they show.
    fn fill(
        &mut self,
        session: &xr::Session<xr::Vulkan>,
        time: xr::Time,
        area: Rect,
        captioned: bool,
        draw: impl FnOnce(&Targets, Option<&[Image; 2]>) -> bool,
    ) -> xr::Result<Option<[xr::View; 2]>> {
        let images = [self.eyes[0].acquire()?, self.eyes[1].acquire()?];
        let depth_images = match self.depth.as_mut().filter(|_| self.submits_depth) {
            Some([left, right]) => Some([left.acquire()?, right.acquire()?]),
            None => None,
        };
        let redraw = captioned && !self.caption_is_current;
        let caption = redraw.then(|| self.caption.acquire()).transpose()?;
        // After every wait, so that the pose is as fresh as it can be.
        let drawn = self.locate(session, time)?.filter(|views| {
            let eyes = [0, 1].map(|eye| Eye {
                image: images[eye].clone(),
                area,
                orientation: view::orientation(views[eye].pose),
                position: view::position(views[eye].pose),
                tangents: view::tangents(views[eye].fov),
            });
            draw(&Targets { eyes, caption }, depth_images.as_ref())
        });
        self.eyes.iter_mut().try_for_each(Swapchain::release)?;
        self.depth.iter_mut().filter(|_| self.submits_depth).flatten().try_for_each(Swapchain::release)?;
        if redraw {
            self.caption.release()?;
            self.caption_is_current = drawn.is_some();
        }
        Ok(drawn)
    }

    /// Submits the very poses and fields that were drawn; with no `views`, nothing.
    fn end(
        &mut self,
        time: xr::Time,
        views: Option<[xr::View; 2]>,
        area: Rect,
        caption: Option<(xr::Posef, xr::Extent2Df, UVec2)>,
    ) -> xr::Result<()> {
        let _queue = self.gpu.queue();
        let Some(views) = views else { return self.stream.end(time, self.blend, &[]) };
        let depth_swapchains = self.depth.as_ref().filter(|_| self.submits_depth);
        let depths =
            depth_swapchains.map(|both| both.each_ref().map(|swapchain| depth::info(swapchain, area)));
        let views = [0, 1].map(|eye| {
            let view = xr::CompositionLayerProjectionView::new().pose(views[eye].pose).fov(views[eye].fov);
            let view = view.sub_image(self.eyes[eye].sub_image(area));
            match &depths {
                Some(depths) => depth::attach(view, &depths[eye]),
                None => view,
            }
        });
        let scene = xr::CompositionLayerProjection::new().space(&self.space).views(&views);
        let Some((pose, size, pixels)) = caption else { return self.stream.end(time, self.blend, &[&scene]) };
        let caption = xr::CompositionLayerQuad::new()
            .layer_flags(xr::CompositionLayerFlags::BLEND_TEXTURE_SOURCE_ALPHA)
            .space(&self.space)
            .eye_visibility(xr::EyeVisibility::BOTH)
            .sub_image(self.caption.sub_image(Rect::whole(pixels)))
            .pose(pose)
            .size(size);
        self.stream.end(time, self.blend, &[&scene, &caption])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn caption(position: DVec3, width_metres: f64) -> Option<(f32, f32)> {
        let request = CaptionRequest::Show {
            orientation: DQuat::IDENTITY,
            position,
            width_metres,
            is_tall: false,
            redraw: false,
        };
        request.placement().map(|(_, size, _)| (size.width, size.height))
    }

    #[test]
    fn a_caption_has_square_pixels() {
        assert_eq!(caption(DVec3::NEG_Z, 1.5), Some((1.5, 0.5)));
    }

    #[test]
    fn a_caption_that_the_runtime_would_refuse_is_hidden() {
        assert_eq!(
            [caption(DVec3::NAN, 1.0), caption(DVec3::NEG_Z, 0.0), caption(DVec3::NEG_Z, f64::NAN)],
            [None; 3]
        );
    }
}
