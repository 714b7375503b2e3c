//! Drawing a view's light to a display's image.

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec4};

use super::{Optics, Renderer, Scene, bloom};
use crate::gpu::{Binding, Blend, Canvas, Format, Image, Raster, Rect};
use crate::shader;

/// Which channels a view takes. The two halves of an anaglyph are drawn in this order, over each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tint {
    Full,
    /// Grey in the red channel, so that a red disc does not shine in one eye alone.
    Red,
    Cyan,
}

/// The part of the push constants of `shaders/present.frag` that the scene decides.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub(super) struct Finish {
    bloom_share: f32,
    exposure: f32,
    fade: f32,
    vignette: f32,
    tone_mapping: f32,
    dither: f32,
}

impl Finish {
    pub fn new(scene: &Scene) -> Self {
        let effects = &scene.settings.effects;
        Self {
            bloom_share: bloom::SHARE * f32::from(effects.bloom),
            exposure: effects.exposure.exp2() as f32,
            fade: (scene.fade * scene.fade) as f32,
            vignette: scene.vignette as f32,
            tone_mapping: effects.tone_mapping.into(),
            dither: effects.dither.into(),
        }
    }

    pub fn has_bloom(&self) -> bool {
        self.bloom_share > 0.0
    }
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Constants {
    coloured: Vec4,
    grey: Vec4,
    window: Vec4,
    finish: Finish,
    round_mask: f32,
    unused: f32,
}

impl Renderer {
    /// Draws the view at `index` of the frame into `area` of `target`, which `canvas` is open on.
    ///
    /// A half-float target takes linear light, before tone mapping.
    pub fn present(
        &self,
        canvas: &mut Canvas,
        target: &Image,
        index: usize,
        area: Rect,
        tint: Tint,
    ) -> Result<()> {
        let (plate, format) = (&self.plates[index], target.shape().format);
        let view = &plate.view;
        let encoding = if format == Format::R16G16B16A16_SFLOAT { 2 } else { u32::from(!target.is_srgb()) };
        let blend = if tint == Tint::Cyan { Blend::Add } else { Blend::Replace };
        let raster = Raster {
            vertex: shader!("present.vert"),
            fragment: shader!("present.frag"),
            format,
            blend,
            depth: false,
        };
        let has_bloom = self.frame.finish.has_bloom();
        let pipeline = self.pipelines.raster(raster, &[encoding, has_bloom.into()])?;

        let (coloured, grey) = match tint {
            Tint::Full => (Vec3::ONE, Vec3::ZERO),
            Tint::Red => (Vec3::ZERO, Vec3::X),
            Tint::Cyan => (Vec3::new(0.0, 1.0, 1.0), Vec3::ZERO),
        };
        let (corner, span) = view.window();
        let mut finish = self.frame.finish;

        finish.vignette *= f32::from(view.worn);
        let constants = Constants {
            coloured: coloured.extend(0.0),
            grey: grey.extend(0.0),
            window: (span.as_vec2(), corner.as_vec2()).into(),
            finish,
            round_mask: f32::from(view.optics == Optics::Fisheye),
            unused: 0.0,
        };
        let bindings = [
            Binding::Uniform(0, self.meter.exposure.all()),
            bloom::sampled(0, view, &plate.light),
            bloom::sampled(1, view, if has_bloom { &plate.bloom[0] } else { &plate.light }),
        ];
        canvas.frame(area, area);
        canvas.triangles(&pipeline, &bindings, &constants, 3, 1);
        Ok(())
    }
}
