//! Drawing one frame. The live show, stills, films, the warm-up and the benchmark all do it here.

use std::ops::Range;
use std::time::{Duration, Instant};

use anyhow::Result;
use glam::UVec2;

use super::{DepthRange, Renderer, Sample, Scene, Tint, View};
use crate::gpu::{Canvas, Frames, Handoff, Image, Recorder, Rect};
use crate::grid::GridCache;
use crate::lens::Lookup;

/// The most pixels in one dispatch of a lens that integrates a geodesic for each. A driver can interrupt a
/// frame between dispatches, and no other lens makes long ones.
const DIRECT_DISPATCH_PIXELS: u32 = 1 << 21;
/// The pixels shaded in one of several submissions, usually and by such a lens. A slow GPU stays well inside the two
/// seconds that a driver allows.
const SUBMISSION_PIXELS: u32 = 1 << 21;
const DIRECT_SUBMISSION_PIXELS: u32 = 1 << 17;
/// A compositor's filter may read beyond the part of an image that it shows, so this many more pixels are black.
const BLEED_PIXELS: u32 = 32;

/// All that one frame draws.
pub struct Frame<'scene, 'targets> {
    pub lighting: Lighting<'scene>,
    pub targets: Vec<Target<'targets>>,
    /// The semaphores of a window's image, if one is among the targets.
    pub handoff: Option<Handoff>,
}

/// Where the light of a frame's views comes from.
#[derive(Clone, Copy)]
pub enum Lighting<'a> {
    /// There is none: the targets are black under their overlays.
    Dark,
    /// These views of this scene are shaded. The grids at the scene's station must be ready.
    Shade(&'a Scene<'a>, &'a [View], Submissions),
    /// The views are shown as the last frame left them.
    Unchanged,
}

/// How shading is handed to the device.
#[derive(Clone, Copy)]
pub enum Submissions {
    /// The whole frame at once, which is fastest.
    One,
    /// One for each small step. A large picture then cannot keep the device busy for so long that its driver resets it.
    Several,
}

/// An image to fill.
pub struct Target<'a> {
    pub image: &'a Image,
    /// The size of the part that is shown, from the top left corner, unless all of it is. The rest is left undefined.
    pub shown: Option<UVec2>,
    pub regions: Vec<Region>,
    pub overlay: Option<&'a mut dyn TargetOverlay>,
    /// Only for a target whose views are a wearer's, in a scene with `quality.submit_depth`.
    pub depth: Option<DepthTarget<'a>>,
}

/// An image of the target's size that takes each pixel's distance.
#[derive(Clone, Copy)]
pub struct DepthTarget<'a> {
    pub image: &'a Image,
    pub range: DepthRange,
}

impl<'a> Target<'a> {
    /// The same target, borrowed for a shorter time, so that it can share a list with others.
    pub fn shortened<'b>(self) -> Target<'b>
    where
        'a: 'b,
    {
        let Self { image, shown, regions, overlay, depth } = self;
        Target {
            image,
            shown,
            regions,
            overlay: overlay.map(|overlay| overlay as &mut dyn TargetOverlay),
            depth,
        }
    }

    /// A target that shows one view over its whole area.
    pub fn filled_by(view: usize, image: &'a Image) -> Self {
        Self {
            image,
            shown: None,
            regions: vec![Region { view, area: Rect::whole(image.size()), tint: Tint::Full }],
            overlay: None,
            depth: None,
        }
    }
}

/// Where in a target a view is shown, and in which colour channels.
#[derive(Clone, Copy)]
pub struct Region {
    /// The view's index in its frame.
    pub view: usize,
    pub area: Rect,
    pub tint: Tint,
}

/// Something that is drawn over a target's views, such as text.
pub trait TargetOverlay {
    /// Records what must reach the device before drawing begins.
    fn upload(&mut self, _: &mut Recorder) -> Result<()> {
        Ok(())
    }

    /// Whether it samples the image of a target that comes before its own.
    fn reads_earlier_targets(&self) -> bool {
        false
    }

    /// Draws over `target`, which `canvas` is open on.
    fn paint(&self, _: &mut Canvas, _target: &Image) -> Result<()> {
        Ok(())
    }

    /// Records what is to be done with the finished `target`.
    fn after_drawing(&mut self, _: &mut Recorder, _target: &Image) -> Result<()> {
        Ok(())
    }
}

/// Records and submits `frame`, and does not wait for the device to finish it.
///
/// Returns the time spent recording its last submission, which for a live frame is all of it.
pub fn draw_frame(
    frames: &mut Frames,
    renderer: &mut Renderer,
    grids: &GridCache,
    frame: Frame,
) -> Result<Duration> {
    let Frame { lighting, mut targets, handoff } = frame;
    if let Lighting::Shade(scene, views, Submissions::Several) = lighting {
        frames.submit(None, |recorder| renderer.prepare(recorder, scene, views, grids))?;
        for (sample, earlier) in Sample::square(scene.supersample).zip(0..) {
            for share in shares(scene, views, SUBMISSION_PIXELS, DIRECT_SUBMISSION_PIXELS) {
                frames.submit(None, |recorder| renderer.shade(recorder, sample, share))?;
            }
            if scene.supersample > 1 {
                frames.submit(None, |recorder| renderer.accumulate(recorder, earlier))?;
            }
        }
        frames.submit(None, |recorder| renderer.bloom(recorder))?;
    }
    frames.submit(handoff, |recorder| {
        let started = Instant::now();
        if let Lighting::Shade(scene, views, Submissions::One) = lighting {
            light(recorder, renderer, scene, views, grids)?;
        }
        for overlay in targets.iter_mut().filter_map(|target| target.overlay.as_mut()) {
            overlay.upload(recorder)?;
        }
        recorder.pass(c"present");
        for Target { image, shown, regions, overlay, depth } in &targets {
            if overlay.as_ref().is_some_and(|overlay| overlay.reads_earlier_targets()) {
                recorder.pass(c"warp");
            }
            let is_lit =
                |region: &&Region| !matches!(lighting, Lighting::Dark) && renderer.has_lit(region.view);
            let lit = Vec::from_iter(regions.iter().filter(is_lit));
            recorder.draw(image, depth.map(|depth| depth.image), |canvas| {
                let size = shown.map_or(image.size(), |size| image.size().min(size + BLEED_PIXELS));
                clear_around(canvas, size, lit.first().map(|region| region.area));
                for &Region { view, area, tint } in lit {
                    renderer.present(canvas, image, view, area, tint, depth.map(|depth| depth.range))?;
                }
                overlay.as_ref().map_or(Ok(()), |overlay| overlay.paint(canvas, image))
            })?;
        }
        for Target { image, overlay, .. } in &mut targets {
            overlay.as_mut().map_or(Ok(()), |overlay| overlay.after_drawing(recorder, image))?;
        }
        Ok(started.elapsed())
    })
}

/// Clears this `size` of a canvas, but not an area in its corner that is about to be `covered`. On some GPUs a clear
/// costs nearly as much as drawing the view.
fn clear_around(canvas: &mut Canvas, size: UVec2, covered: Option<Rect>) {
    let covered =
        covered.filter(|area| area.corner == UVec2::ZERO).map_or(UVec2::ZERO, |area| area.size.min(size));
    canvas.clear(Rect { corner: covered.with_y(0), size: covered.with_x(size.x - covered.x) });
    canvas.clear(Rect { corner: covered.with_x(0), size: size.with_y(size.y - covered.y) });
}

/// Records all that lights a frame's views, with one sample a pixel.
pub(super) fn light(
    recorder: &mut Recorder,
    renderer: &mut Renderer,
    scene: &Scene,
    views: &[View],
    grids: &GridCache,
) -> Result<()> {
    renderer.prepare(recorder, scene, views, grids)?;
    for share in shares(scene, views, u32::MAX, DIRECT_DISPATCH_PIXELS) {
        renderer.shade(recorder, Sample::WHOLE, share)?;
    }
    renderer.bloom(recorder)
}

/// Cuts the shading of `views` into equal shares of at most so many pixels: `usual`, or `direct` under that lens.
fn shares(scene: &Scene, views: &[View], usual: u32, direct: u32) -> impl Iterator<Item = Range<f64>> {
    let most_pixels = if scene.lookup() == Lookup::Direct { direct } else { usual };
    let count = views.iter().map(|view| view.size.element_product()).sum::<u32>().div_ceil(most_pixels);
    (0..count).map(move |share| f64::from(share) / f64::from(count)..f64::from(share + 1) / f64::from(count))
}
