//! Rasterises the pieces into each view's object layer: `shaders/objects/objects.{vert,frag}`.

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{DVec3, UVec2, UVec3, Vec2, Vec3};

use super::finishes::FinishEntry;
use super::pieces::Pieces;
use crate::gpu::{
    Binding, Blend, Depth, Format, Groups, Image, PipelineRecipe, Raster, Recorder, Shader, Shape,
};
use crate::render::pass::{NO_CONSTANTS, PassContext};
use crate::render::tile_list::Workgroup;
use crate::render::variant::Variant;
use crate::render::view::assign_to_views;
use crate::render::view_buffers::ViewBuffers;
use crate::render::{Sample, View};
use crate::shader;

const COLOUR: Format = Format::R16G16B16A16_SFLOAT;
/// Where `shaders/common/black_body.glsl` binds its table.
const BLACK_BODY_TABLE: u32 = 4;
/// Multisampled pixels take 48 bytes, so a view is drawn in parts of at most this side.
const LARGEST_PART: u32 = 1536;
/// The workgroups that share a list of pieces, to mark their tiles.
const MARKING_GROUPS: u32 = 128;
/// The four draws of `shaders/objects/objects_draw.glsl`, in order: one of the meshes, then three of the sprites.
const DRAWS: [(Blend, Depth); 4] = [
    (Blend::Replace, Depth::Write),
    (Blend::Replace, Depth::Write),
    (Blend::Add, Depth::Test),
    (Blend::Add, Depth::Write),
];
const LIST: Shader = shader!("objects_list.comp");
const RESOLVE: Shader = shader!("objects_resolve.comp");

/// The push constants of `shaders/objects/objects_draw.glsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Constants {
    pole: Vec3,
    unused: f32,
    corner: Vec2,
    size: Vec2,
    sample: Sample,
    draw: u32,
}

/// Objects whose images have been worked out for this frame.
pub(super) struct Projected<'a> {
    pub pieces: &'a Pieces,
    pub finishes: &'a [FinishEntry],
    pub textures: &'a Image,
    /// The spin axis in the observer's (r, θ, φ) axes.
    pub pole: DVec3,
}

/// Premultiplied colour, and depth as `shaders/objects/depth.glsl` defines it.
struct Layer {
    colour: Image,
    depth: Image,
}

/// The object layer of each view, and the multisampled target that they share.
#[derive(Default)]
pub struct ObjectLayers {
    views: Vec<Layer>,
    target: Option<Layer>,
}

impl ObjectLayers {
    pub(super) fn fit(&mut self, recorder: &Recorder, views: &[View]) -> Result<()> {
        let gpu = recorder.gpu();
        let make = |view: &View| {
            Ok(Layer {
                colour: Image::storage(gpu, "object colour", Shape::flat(COLOUR, view.size))?,
                depth: Image::storage(gpu, "object depth", Shape::flat(Format::R32_SFLOAT, view.size))?,
            })
        };
        assign_to_views(&mut self.views, views, |layer, view| layer.colour.size() == view.size, make)?;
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

    /// Draws one sample of every view's layer.
    pub(super) fn draw(
        &self,
        recorder: &mut Recorder,
        context: &PassContext,
        objects: &Projected,
        view_buffers: &[ViewBuffers],
        sample: Sample,
    ) -> Result<()> {
        let Some(target) = &self.target else { return Ok(()) };
        let size = target.colour.size();
        let resolve = context.pipelines.plain(RESOLVE)?;
        let finishes = Binding::Buffer(6, recorder.stage(objects.finishes)?);
        for (buffers, layer) in view_buffers.iter().zip(&self.views) {
            let view = &buffers.view;
            list_covered_tiles(recorder, context, objects.pieces, buffers)?;
            // An image's first use needs a barrier, which is not allowed while drawing. The disc's images may not
            // have been used yet, so only the bindings that these shaders read are passed on.
            let used = |binding: &&Binding| {
                matches!(binding, Binding::Uniform(..) | Binding::Sampled(BLACK_BODY_TABLE, _))
            };
            let own = [buffers.binding(recorder)?, finishes.clone(), Binding::Tiled(9, objects.textures)];
            let mut bindings: Vec<_> = context.bindings.iter().filter(used).cloned().chain(own).collect();
            let along = |axis: usize| (0..view.size[axis]).step_by(size[axis] as usize);
            for corner in along(1).flat_map(|y| along(0).map(move |x| UVec2::new(x, y))) {
                let constants = Constants {
                    pole: objects.pole.as_vec3(),
                    unused: 0.0,
                    corner: corner.as_vec2(),
                    size: size.as_vec2(),
                    sample,
                    draw: 0,
                };
                recorder.pass(c"objects");
                recorder.draw(&target.colour, Some(&target.depth), |canvas| {
                    for (recipe, draw) in draw_recipes(context.variant, view).zip(0..) {
                        let pipeline = context.pipelines.get(&recipe)?;
                        let pieces = if draw == 0 { &objects.pieces.meshes } else { &objects.pieces.sprites };
                        bindings.push(Binding::Buffer(5, pieces.all()));
                        canvas.indirect(&pipeline, &bindings, &Constants { draw, ..constants }, pieces);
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
                let covered = buffers.foreground.simple.all();
                covered.dispatch(recorder, &resolve, images.into(), &corner, Workgroup::OneTile);
            }
        }
        Ok(())
    }
}

/// Marks the tiles of a view that the pieces may cover, and lists them in its `foreground`.
fn list_covered_tiles(
    recorder: &mut Recorder,
    context: &PassContext,
    pieces: &Pieces,
    buffers: &ViewBuffers,
) -> Result<()> {
    let bindings = context.with([
        buffers.binding(recorder)?,
        buffers.foreground.simple.binding(1),
        Binding::Buffer(3, buffers.object_marks.all()),
    ]);
    recorder.pass(c"object tiles");
    recorder.zero(&buffers.object_marks);
    buffers.foreground.simple.clear(recorder);
    let mark = context.pipelines.get(&mark_recipe(&buffers.view))?;
    for list in [&pieces.meshes, &pieces.sprites] {
        recorder.pass(c"object tiles");
        let bindings = [&bindings[..], &[Binding::Buffer(5, list.all())]].concat();
        recorder.dispatch(&mark, &bindings, NO_CONSTANTS, Groups::Count(UVec3::new(MARKING_GROUPS, 1, 1)));
    }
    let list = context.pipelines.plain(LIST)?;
    let tiles = buffers.tiles.all();
    recorder.pass(c"object tiles");
    tiles.dispatch(recorder, &list, bindings, &tiles.pass(Sample::WHOLE), Workgroup::Row);
    Ok(())
}

/// The pipelines that fill a view's layer.
pub fn layer_recipes(frame: Variant, view: &View) -> impl Iterator<Item = PipelineRecipe> {
    let plain = [LIST, RESOLVE].map(|shader| PipelineRecipe::compute(shader, &[]));
    draw_recipes(frame, view).chain([mark_recipe(view)]).chain(plain)
}

fn mark_recipe(view: &View) -> PipelineRecipe {
    PipelineRecipe::compute(shader!("objects_mark.comp"), &Variant::default().constants(Some(view)))
}

/// One for each of [`DRAWS`].
fn draw_recipes(frame: Variant, view: &View) -> impl Iterator<Item = PipelineRecipe> {
    let shared = Variant { disc: frame.disc, ..Variant::default() }.constants(Some(view));
    DRAWS.into_iter().enumerate().map(move |(draw, (blend, depth))| {
        let (vertex, fragment) = (shader!("objects.vert"), shader!("objects.frag"));
        let raster = Raster { vertex, fragment, format: COLOUR, blend, depth: true };
        PipelineRecipe::multisampled(raster, depth, &[&shared[..], &[u32::from(draw == 0)]].concat())
    })
}
