//! Paints what egui lays out.

use std::collections::HashMap;

use anyhow::Result;
use egui::epaint::{ClippedPrimitive, ImageData, ImageDelta, Primitive};
use egui::{Context, LayerId, Painter, Pos2, RawInput, TextureId};
use glam::{UVec2, Vec2};

use super::theme;
use crate::gpu::{
    Blend, Canvas, Depth, Format, Image, PipelineRecipe, Raster, Recorder, Rect, Shape, Vertices, bind,
    takes_linear_light,
};
use crate::render::frame::TargetOverlay;
use crate::shader;

/// The largest image that every Vulkan device takes.
const LARGEST_TEXTURE: usize = 4096;

/// One surface's worth of egui: [`Overlay::compose`] it, and then give it to a frame's target.
pub struct Overlay {
    context: Context,
    textures: HashMap<TextureId, Image>,
    /// Changes that have not reached the device yet, oldest first.
    patches: Vec<(TextureId, ImageDelta)>,
    /// Textures that only the present primitives still need.
    spent: Vec<TextureId>,
    primitives: Vec<ClippedPrimitive>,
    pixels_per_point: f32,
}

impl Overlay {
    /// An overlay with nothing on it.
    pub fn new() -> Self {
        let context = Context::default();
        theme::apply(&context);
        let (textures, patches, spent, primitives) = Default::default();
        Self { context, textures, patches, spent, primitives, pixels_per_point: 1.0 }
    }

    /// The pipeline that draws to an image of this format, with or without a depth image beside it.
    pub fn recipe(format: Format, has_depth: bool) -> PipelineRecipe {
        let flat = Raster::flat(shader!("overlay.vert"), format, Blend::Over);
        PipelineRecipe::specialised(shader!("overlay.frag"), &[takes_linear_light(format).into()])
            .drawn(Raster { depth: has_depth.then_some(Depth::Ignore), ..flat })
    }

    /// egui's state for this overlay.
    pub fn context(&self) -> &Context {
        &self.context
    }

    /// Replaces the content with what `draw` puts on a surface of `size` pixels. The painter spans all of it.
    pub fn compose(&mut self, size: UVec2, mut input: RawInput, mut draw: impl FnMut(&Painter)) {
        let points = size.as_vec2() / input.viewport().native_pixels_per_point.unwrap_or(1.0);
        input.screen_rect = Some(egui::Rect::from_min_size(Pos2::ZERO, points.to_array().into()));
        input.max_texture_side = Some(LARGEST_TEXTURE);
        let mut output = self.context.run_pass(input, |context| {
            draw(&context.layer_painter(LayerId::background()));
        });
        for id in self.spent.drain(..) {
            self.textures.remove(&id);
        }
        for (id, patches) in output.textures_delta.set.drain() {
            self.patches.extend(patches.into_iter().map(|patch| (id, patch)));
        }
        self.spent.extend(output.textures_delta.free.drain());
        self.pixels_per_point = output.pixels_per_point;
        self.primitives = self.context.tessellate(output.shapes, output.pixels_per_point);
    }
}

impl TargetOverlay for Overlay {
    /// Sends new glyphs to the device.
    fn upload(&mut self, recorder: &mut Recorder) -> Result<()> {
        let pair = |[x, y]: [usize; 2]| UVec2::new(x as u32, y as u32);
        for (id, ImageDelta { image: ImageData::Color(image), pos, .. }) in self.patches.drain(..) {
            let area = Rect { corner: pair(pos.unwrap_or_default()), size: pair(image.resolution()) };
            if pos.is_none() {
                let shape = Shape::flat(Format::R8G8B8A8_UNORM, area.size);
                self.textures.insert(id, Image::texture(recorder.gpu(), "glyphs", shape)?);
            }
            if let Some(texture) = self.textures.get(&id).filter(|_| area.size.min_element() > 0) {
                // Patches can overlap, so each has a pass of its own.
                recorder.pass(c"upload");
                recorder.write_image(texture, 0, area, image.pixels())?;
            }
        }
        Ok(())
    }

    fn paint(&self, canvas: &mut Canvas, target: &Image) -> Result<()> {
        let whole = Rect::whole(target.size());
        let recipe = Self::recipe(target.shape().format, canvas.has_depth);
        let size_in_points = whole.size.as_vec2() / self.pixels_per_point;
        let pixel = |at: Pos2| (Vec2::new(at.x, at.y) * self.pixels_per_point).round().as_uvec2();
        for ClippedPrimitive { clip_rect, primitive } in &self.primitives {
            let Primitive::Mesh(mesh) = primitive else { continue };
            let Some(texture) = self.textures.get(&mesh.texture_id) else { continue };
            let [corner, end] = [clip_rect.min, clip_rect.max].map(|at| pixel(at).min(whole.size));
            if mesh.indices.is_empty() || corner.cmpge(end).any() {
                continue;
            }
            canvas.frame(whole, Rect { corner, size: end - corner });
            let bindings = [bind::vertices(canvas.stage(&mesh.vertices)?), bind::glyphs(texture)];
            let indices = Vertices::Indexed(canvas.stage(&mesh.indices)?);
            canvas.draw(&recipe, &bindings, &size_in_points, indices)?;
        }
        Ok(())
    }
}
