//! Rasterises the pieces into each view's object layer: `shaders/objects.{vert,frag}`.

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2, Vec3};

use super::Objects;
use crate::gpu::{Binding, Blend, Depth, Format, Image, Raster, Recorder, Shape, Start};
use crate::render::plate::Plate;
use crate::render::scene::Variant;
use crate::render::{Sample, Shared, View, texel_groups};
use crate::shader;

const COLOUR: Format = Format::R16G16B16A16_SFLOAT;
/// Where `shaders/black_body.glsl` binds its table.
const PALETTE: u32 = 4;
/// Multisampled pixels take 48 bytes, so a view is drawn in parts of at most this side.
const LARGEST_PART: u32 = 1536;
/// The coats of `shaders/objects_draw.glsl`, in order. The first is the meshes'.
const COATS: [(Blend, Depth); 4] = [
    (Blend::Replace, Depth::Write),
    (Blend::Replace, Depth::Write),
    (Blend::Add, Depth::Test),
    (Blend::Add, Depth::Write),
];

/// The push constants of `shaders/objects_draw.glsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Constants {
    pole: Vec3,
    presence: f32,
    corner: Vec2,
    size: Vec2,
    sample: Sample,
    coat: u32,
}

/// Premultiplied colour, and depth as `shaders/foreground.comp` reads it.
struct Layer {
    colour: Image,
    depth: Image,
}

/// The object layer of each view, and the multisampled target that they share.
#[derive(Default)]
pub struct Layers {
    views: Vec<Layer>,
    target: Option<Layer>,
}

impl Layers {
    pub(super) fn fit(&mut self, recorder: &Recorder, views: &[View]) -> Result<()> {
        let gpu = recorder.gpu();
        for (index, view) in views.iter().enumerate() {
            let make = || -> Result<Layer> {
                Ok(Layer {
                    colour: Image::storage(gpu, "object colour", Shape::flat(COLOUR, view.size))?,
                    depth: Image::storage(gpu, "object depth", Shape::flat(Format::R32_SFLOAT, view.size))?,
                })
            };
            match self.views.get_mut(index) {
                Some(layer) if layer.colour.size() == view.size => {}
                Some(layer) => *layer = make()?,
                None => self.views.push(make()?),
            }
        }
        let part = |layer: &Layer| layer.colour.size().map(|side| side.div_ceil(side.div_ceil(LARGEST_PART)));
        let size = self.views.iter().map(part).fold(UVec2::ONE, UVec2::max);
        if self.target.as_ref().is_none_or(|target| target.colour.size() != size) {
            self.target = Some(Layer {
                colour: Image::multisampled(gpu, "drawn objects", Shape::flat(COLOUR, size))?,
                depth: Image::multisampled(gpu, "drawn depth", Shape::flat(Format::D32_SFLOAT, size))?,
            });
        }
        Ok(())
    }

    /// The colour and depth of the view at `index`, if there are objects.
    pub fn images(&self, index: usize) -> Option<[&Image; 2]> {
        self.views.get(index).map(|layer| [&layer.colour, &layer.depth])
    }
}

impl Objects {
    /// Draws one sample of every view's layer, if [`Self::prepare`] found objects.
    pub(in crate::render) fn record(
        &self,
        recorder: &mut Recorder,
        shared: &Shared,
        plates: &[Plate],
        sample: Sample,
    ) -> Result<()> {
        let (Some(stage), Some(target), true) = (&self.stage, &self.layers.target, self.presence > 0.0)
        else {
            return Ok(());
        };
        let (projector, size) = (&stage.projector, target.colour.size());
        let variant = Variant { disc: shared.variant.disc, ..Variant::default() };
        let resolve = shared.pipelines.compute(shader!("objects_resolve.comp"), &[])?;
        for (plate, layer) in plates.iter().zip(&self.layers.views) {
            let (view, special) = (&plate.view, variant.constants(Some(&plate.view)));
            // An image cannot have its first use inside a drawing, and the disc's may have had none.
            let used =
                |binding: &&Binding| matches!(binding, Binding::Uniform(..) | Binding::Sampled(PALETTE, _));
            let own = [plate.binding(recorder)?, Binding::Tiled(9, &stage.meshes.textures)];
            let mut bindings: Vec<_> = shared.bindings.iter().filter(used).cloned().chain(own).collect();
            let along = |axis: usize| (0..view.size[axis]).step_by(size[axis] as usize);
            for corner in along(1).flat_map(|y| along(0).map(move |x| UVec2::new(x, y))) {
                let constants = Constants {
                    pole: projector.pole.as_vec3(),
                    presence: self.presence as f32,
                    corner: corner.as_vec2(),
                    size: size.as_vec2(),
                    sample,
                    coat: 0,
                };
                recorder.pass(c"objects");
                recorder.draw(&target.colour, Start::Clear, Some(&target.depth), |canvas| {
                    for ((blend, depth), coat) in COATS.into_iter().zip(0..) {
                        let (vertex, fragment) = (shader!("objects.vert"), shader!("objects.frag"));
                        let raster = Raster { vertex, fragment, format: COLOUR, blend, depth: true };
                        let pipeline = shared.pipelines.multisampled(raster, depth, &special)?;
                        let pieces =
                            if coat == 0 { &projector.mesh_pieces } else { &projector.sprite_pieces };
                        bindings.push(Binding::Buffer(5, pieces.all()));
                        canvas.indirect(&pipeline, &bindings, &Constants { coat, ..constants }, pieces);
                        bindings.pop();
                    }
                    Ok(())
                })?;
                let images = [
                    Binding::Fetched(0, &target.colour),
                    Binding::Fetched(1, &target.depth),
                    Binding::Storage(0, &layer.colour),
                    Binding::Storage(1, &layer.depth),
                ];
                recorder.pass(c"objects");
                recorder.dispatch(&resolve, &images, &corner, texel_groups(size));
            }
        }
        Ok(())
    }
}
