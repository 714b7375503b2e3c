//! Bloom: a pyramid of blurs, weighted by their angle so that the halo is the same at any resolution.

use std::sync::Arc;

use anyhow::Result;
use glam::{UVec2, Vec2};

use super::images::light_image;
use super::view_buffers::ViewBuffers;
use super::{Optics, View};
use crate::gpu::{Gpu, Groups, Image, PipelineRecipe, Recorder, Rect, Resource, Sampling, bind};
use crate::shader;
use crate::spirv::glsl::BloomStep;

/// The share of all light that is scattered into the halo.
pub const SHARE: f32 = 0.1;
/// The halo's light is spread over blurs between these angles.
const NARROWEST: f64 = 0.002;
const WIDEST: f64 = 0.25;
/// The first level has this many times fewer pixels along a side. Less costs more, and more shows as blocks.
/// `shaders/foveation/composite.comp` relies on it.
const FIRST_SHRINK: u32 = 4;
/// How the halo's light is shared between its widths. Above 1, more of it stays near the source.
const FALLOFF: f64 = 1.6;
/// Enough to bring the largest picture down to one texel.
const MOST_LEVELS: usize = 12;

/// The share of the halo that is wider than one texel of a level.
fn wider_than(view: &View, level: usize) -> f64 {
    let angle = view.pixel_angle() * f64::from(FIRST_SHRINK << level) / view.zoom();
    if level == 0 {
        1.0
    } else {
        ((WIDEST / angle).ln() / (WIDEST / NARROWEST).ln()).clamp(0.0, 1.0).powf(FALLOFF)
    }
}

/// The images that a view's halo is blurred through, each half the size of the last.
pub fn pyramid(gpu: &Arc<Gpu>, view: &View) -> Result<Vec<Image>> {
    let level = |level: usize| {
        let size =
            (view.size.as_dvec2() / f64::from(FIRST_SHRINK << level)).round().as_uvec2().max(UVec2::ONE);
        light_image(gpu, "bloom", size)
    };
    (0..MOST_LEVELS).take_while(|&level| wider_than(view, level) > 0.0).map(level).collect()
}

/// For a panorama `image` repeats sideways, so that the halo crosses the seam.
pub fn sampled(view: &View, image: &Image) -> Resource {
    image.sampled(if view.optics == Optics::Equirect { Sampling::Wrapped } else { Sampling::Clamped })
}

/// The view's size over that of its pyramid's first level. A foveated view's texels are whole blocks of its pixels, so
/// they may not end just where the view does.
pub fn share_in_view(buffers: &ViewBuffers) -> Vec2 {
    let covered =
        if buffers.foveated().is_some() { FIRST_SHRINK * buffers.bloom[0].size() } else { buffers.view.size };
    buffers.view.size.as_vec2() / covered.as_vec2()
}

/// For the way down the pyramid, or for the way back up.
pub fn recipe(rising: bool) -> PipelineRecipe {
    PipelineRecipe::specialised(shader!("bloom.comp"), &[rising.into()])
}

/// Shrinks each view's light down its pyramid, and then adds the levels together on the way back up. A foveated view's
/// first level was filled as it was composited.
pub fn record(recorder: &mut Recorder, view_buffers: &[ViewBuffers]) -> Result<()> {
    let depth = view_buffers.iter().map(|buffers| buffers.bloom.len()).max().unwrap_or_default();
    let steps = (0..depth).map(|level| (false, level)).chain((1..depth).rev().map(|level| (true, level)));
    for (rising, level) in steps {
        recorder.pass(c"bloom");
        for buffers in view_buffers {
            if level < buffers.bloom.len() && (level > 0 || buffers.foveated().is_none()) {
                step(recorder, buffers, rising, level, None)?;
            }
        }
    }
    Ok(())
}

/// Fills a foveated view's first level again, where something has been drawn over an `area` of its light.
pub fn renew_first_level(recorder: &mut Recorder, buffers: &ViewBuffers, area: Rect) -> Result<()> {
    recorder.pass(c"bloom");
    let texels = Rect { corner: area.corner / FIRST_SHRINK, size: area.size / FIRST_SHRINK + 2 };
    step(recorder, buffers, false, 0, Some(texels))
}

/// Goes down to a `level`, or rises from it. It fills these `texels`, or else all.
fn step(
    recorder: &mut Recorder,
    buffers: &ViewBuffers,
    rising: bool,
    level: usize,
    texels: Option<Rect>,
) -> Result<()> {
    let ViewBuffers { view, light, bloom, .. } = buffers;
    // Four bilinear taps, this many source texels out, make a box of 4, a (1, 3, 3, 1) and a tent.
    let (source, target, reach) = match (rising, level) {
        (false, 0) => (light, &bloom[0], 1.0),
        (false, _) => (&bloom[level - 1], &bloom[level], 0.75),
        (true, _) => (&bloom[level], &bloom[level - 1], 0.5),
    };
    let texels = texels.unwrap_or(Rect::whole(target.size()));
    let kept = 1.0 - wider_than(view, level) / wider_than(view, level.saturating_sub(1)).max(1e-9);
    let constants = BloomStep {
        corner: texels.corner.as_ivec2(),
        texel_size: 1.0
            / (target.size().as_vec2() * if level == 0 { share_in_view(buffers) } else { Vec2::ONE }),
        tap_offset: Vec2::splat(reach) / source.size().as_vec2(),
        kept: kept as f32,
        ..Default::default()
    };
    let bindings = [bind::source(sampled(view, source)), bind::target(target)];
    recorder.dispatch(&recipe(rising), &bindings, &constants, Groups::for_texels(texels.size))
}
