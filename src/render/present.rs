//! Drawing a view's light to a display's image.

use anyhow::Result;
use glam::{Vec2, Vec3};

use super::view_buffers::ViewBuffers;
use super::{Optics, Scene, bloom};
use crate::gpu::{
    Blend, Buffer, Canvas, Depth, Format, Image, PipelineRecipe, Raster, Rect, Vertices, bind,
    takes_linear_light,
};
use crate::shader;
pub(super) use crate::spirv::glsl::PresentPass;

/// Which channels a view takes. The two halves of an anaglyph are drawn in this order, over each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tint {
    Full,
    /// Grey in the red channel, so that a red disc does not shine in one eye alone.
    Red,
    Cyan,
}

/// How a depth image stands for distances.
#[derive(Clone, Copy, Debug)]
pub struct DepthRange {
    /// The distances along the eye's axis at which depth is 0 and 1. It is linear in one over the distance.
    pub metres: [f32; 2],
    /// How many M of the scene a metre stands for.
    pub scene_units_per_metre: f64,
}

impl DepthRange {
    /// Depth is x plus y times the nearness along the axis, in 1/M.
    fn line(self) -> Vec2 {
        let [near, far] = self.metres;
        Vec2::new(far, -near * far * self.scene_units_per_metre as f32) / (far - near)
    }
}

impl PresentPass {
    /// The part that the scene decides.
    pub fn new(scene: &Scene) -> Self {
        let effects = &scene.settings.effects;
        Self {
            bloom_share: bloom::SHARE * f32::from(effects.bloom),
            exposure: effects.exposure.exp2() as f32,
            fade: (scene.fade * scene.fade) as f32,
            vignette: scene.vignette as f32,
            tone_mapping: effects.tone_mapping.into(),
            dither: effects.dither.into(),
            ..Self::default()
        }
    }

    pub fn has_bloom(&self) -> bool {
        self.bloom_share > 0.0
    }
}

/// A view whose light is finished.
pub(super) struct LitView<'a> {
    pub buffers: &'a ViewBuffers,
    pub tone: PresentPass,
    pub exposure: &'a Buffer,
}

impl LitView<'_> {
    /// Draws it into `area` of `target`, which `canvas` is open on.
    pub fn draw(
        &self,
        canvas: &mut Canvas,
        target: &Image,
        area: Rect,
        tint: Tint,
        depth: Option<DepthRange>,
    ) -> Result<()> {
        let (buffers, has_bloom) = (self.buffers, self.tone.has_bloom());
        let view = &buffers.view;
        let recipe = recipe(target.shape().format, tint, depth.is_some(), has_bloom);
        let (coloured, grey) = match tint {
            Tint::Full => (Vec3::ONE, Vec3::ZERO),
            Tint::Red => (Vec3::ZERO, Vec3::X),
            Tint::Cyan => (Vec3::new(0.0, 1.0, 1.0), Vec3::ZERO),
        };
        let (corner, span) = view.extent();
        let constants = PresentPass {
            coloured: coloured.extend(0.0),
            grey: grey.extend(0.0),
            extent: (span.as_vec2(), corner.as_vec2()).into(),
            vignette: self.tone.vignette * f32::from(view.worn),
            round_mask: f32::from(view.optics == Optics::Fisheye),
            depth_line: depth.map_or(Vec2::ZERO, DepthRange::line),
            bloom_scale: bloom::share_in_view(buffers),
            ..self.tone
        };
        let [light, halo] = [&buffers.light, if has_bloom { &buffers.bloom[0] } else { &buffers.light }]
            .map(|image| bloom::sampled(view, image));
        let bindings = [bind::exposure(self.exposure), bind::light(light), bind::bloom(halo)];
        canvas.frame(area, area);
        canvas.draw(&recipe, &bindings, &constants, Vertices::Count(3))
    }
}

fn recipe(format: Format, tint: Tint, has_depth: bool, has_bloom: bool) -> PipelineRecipe {
    // `TARGET` of the shader: 0 where the hardware encodes sRGB, 1 where the shader must, 2 for linear light.
    let encoding =
        if format == Format::R16G16B16A16_SFLOAT { 2 } else { u32::from(!takes_linear_light(format)) };
    let fragment = if has_depth { shader!("present_with_depth.frag") } else { shader!("present.frag") };
    let flat = Raster::flat(
        shader!("present.vert"),
        format,
        if tint == Tint::Cyan { Blend::Add } else { Blend::Replace },
    );
    let raster = Raster { depth: has_depth.then_some(Depth::Write), ..flat };
    PipelineRecipe::specialised(fragment, &[encoding, has_bloom.into()]).drawn(raster)
}

/// Every pipeline that may draw a view to an image of this format.
pub fn present_recipes(format: Format) -> impl Iterator<Item = PipelineRecipe> {
    let kinds = [(Tint::Full, false), (Tint::Cyan, false), (Tint::Full, true)].into_iter();
    kinds.flat_map(move |(tint, has_depth)| [false, true].map(|bloom| recipe(format, tint, has_depth, bloom)))
}
