//! Rasterises the pieces into each view's object layer: `shaders/objects/objects.{vert,frag}`.

use std::sync::Arc;

use anyhow::Result;
use glam::{UVec2, UVec3, Vec3};

use super::pieces::{PieceList, Pieces};
use crate::gpu::{
    Blend, Buffer, Depth, Format, Gpu, Groups, Image, PipelineRecipe, Raster, Recorder, Sampling, Shape,
    Vertices, bind,
};
use crate::render::tile_list::Workgroup;
use crate::render::variant::Variant;
use crate::render::view_buffers::ViewBuffers;
use crate::render::{Sample, View};
use crate::shader;
use crate::spirv::glsl::{Finish, ObjectDraw};

const COLOUR: Format = Format::R16G16B16A16_SFLOAT;
/// Multisampled pixels take 48 bytes, so a view is drawn in parts of at most this side.
const LARGEST_PART: u32 = 1536;
/// As in `shaders/objects/object_blocks.glsl`.
const BLOCK: u32 = 64;
/// The workgroups that share a list of pieces.
const PIECE_GROUPS: Groups = Groups::Count(UVec3::new(128, 1, 1));
/// The four draws of `shaders/objects/pieces.glsl`, in order: one of the meshes, then three of the sprites.
const DRAWS: [(Blend, Depth); 4] = [
    (Blend::Replace, Depth::TestAndWrite),
    (Blend::Replace, Depth::TestAndWrite),
    (Blend::Add, Depth::Test),
    (Blend::Keep, Depth::TestAndWrite),
];
const LIST: PipelineRecipe = PipelineRecipe::plain(shader!("objects_list.comp"));
const RESOLVE: PipelineRecipe = PipelineRecipe::plain(shader!("objects_resolve.comp"));

/// Objects whose images have been worked out for this frame.
pub(super) struct Projected {
    pub pieces: Pieces,
    pub finishes: Vec<Finish>,
    pub textures: Image,
    /// The spin axis in the observer's (r, θ, φ) axes.
    pub pole: Vec3,
}

/// The multisampled images that all views draw their objects to, part by part.
pub(super) struct ObjectTarget {
    colour: Image,
    /// As `shaders/objects/depth.glsl` defines it.
    depth: Image,
    /// Those that hold objects, in the view that is being drawn.
    blocks: Buffer,
}

impl ObjectTarget {
    /// Makes `target` one that serves views of these sizes, unless it is one.
    pub fn fit(target: &mut Option<Self>, gpu: &Arc<Gpu>, sizes: impl Iterator<Item = UVec2>) -> Result<()> {
        let part = |size: UVec2| size.map(|side| side.div_ceil(side.div_ceil(LARGEST_PART)));
        let size = sizes.map(part).fold(UVec2::ONE, UVec2::max);
        if target.as_ref().is_none_or(|target| target.colour.size() != size) {
            *target = Some(Self {
                colour: Image::multisampled(gpu, "drawn objects", Shape::flat(COLOUR, size))?,
                depth: Image::multisampled(gpu, "drawn depth", Shape::flat(Format::D32_SFLOAT, size))?,
                blocks: Buffer::on_device(
                    gpu,
                    "object blocks",
                    4 * block_count(UVec2::splat(gpu.max_image_size())) as usize,
                )?,
            });
        }
        Ok(())
    }

    /// Draws one sample of every view's layer.
    pub fn draw(
        &self,
        recorder: &mut Recorder,
        variant: Variant,
        objects: &Projected,
        view_buffers: &[ViewBuffers],
        sample: Sample,
    ) -> Result<()> {
        let (size, Pieces { meshes, sprites }) = (self.colour.size(), &objects.pieces);
        let finishes = recorder.stage(&objects.finishes)?;
        for (buffers, layer) in view_buffers.iter().filter_map(|it| Some((it, it.objects()?))) {
            let (view, covered) = (&buffers.view, &buffers.foreground.simple);
            let own = [
                bind::finishes(finishes.clone()),
                bind::textures(objects.textures.sampled(Sampling::Tiled)),
                bind::covered(&covered.buffer),
                bind::object_blocks(&self.blocks),
                bind::drawn_colour(self.colour.sampled(Sampling::Unfiltered)),
                bind::drawn_depth(self.depth.sampled(Sampling::Unfiltered)),
                bind::colour(&layer.colour),
                bind::nearness(&layer.nearness),
            ];
            let bindings = buffers.bindings(recorder, &own)?;
            let with = |list: &PieceList| {
                [&[bind::pieces(&list.all), bind::chosen(&list.chosen)], &bindings[..]].concat()
            };

            recorder.pass(c"object tiles");
            recorder.zero(&buffers.object_marks);
            covered.clear(recorder);
            recorder.zero(&self.blocks);
            for list in [meshes, sprites] {
                recorder.pass(c"object tiles");
                recorder.dispatch(&mark_recipe(view), &with(list), &(), PIECE_GROUPS)?;
            }
            let tiles = buffers.tiles.all();
            recorder.pass(c"object tiles");
            tiles.dispatch(recorder, &LIST, &bindings, &tiles.pass(Sample::WHOLE), Workgroup::Row)?;

            let along = |axis: usize| (0..view.size[axis]).step_by(size[axis] as usize);
            for part in along(1).flat_map(|y| along(0).map(move |x| UVec2::new(x, y))) {
                let (corner, size, Sample { jitter, footprint }) = (part.as_vec2(), size.as_vec2(), sample);
                let constants =
                    ObjectDraw { pole: objects.pole, corner, size, jitter, footprint, ..Default::default() };
                [meshes, sprites].iter().for_each(|list| recorder.write_words(&list.chosen, &[0; 4]));
                recorder.pass(c"object tiles");
                for list in [meshes, sprites] {
                    recorder.dispatch(&choose_recipe(view), &with(list), &constants, PIECE_GROUPS)?;
                }
                recorder.pass(c"objects");
                recorder.draw(&self.colour, Some(&self.depth), |canvas| {
                    canvas.draw(
                        &clear_recipe(),
                        &bindings,
                        &constants,
                        Vertices::Count(6 * block_count(view.size)),
                    )?;
                    draw_recipes(variant, view).zip(0..).try_for_each(|(recipe, draw)| {
                        let list = if draw == 0 { meshes } else { sprites };
                        let constants = ObjectDraw { draw_mode: draw, ..constants };
                        canvas.draw(&recipe, &with(list), &constants, Vertices::Indirect(&list.chosen))
                    })
                })?;
                recorder.pass(c"object resolve");
                covered.all().dispatch(recorder, &RESOLVE, &bindings, &part, Workgroup::OneTile)?;
            }
        }
        Ok(())
    }
}

/// The pipelines that fill a view's layer.
pub fn layer_recipes(frame: Variant, view: &View) -> impl Iterator<Item = PipelineRecipe> {
    draw_recipes(frame, view).chain([mark_recipe(view), choose_recipe(view), clear_recipe(), LIST, RESOLVE])
}

fn block_count(size: UVec2) -> u32 {
    size.map(|side| side.div_ceil(BLOCK)).element_product()
}

fn clear_recipe() -> PipelineRecipe {
    let flat = Raster::flat(shader!("objects_clear.vert"), COLOUR, Blend::Replace);
    let raster = Raster { depth: Some(Depth::Write), is_multisampled: true, ..flat };
    PipelineRecipe::plain(shader!("objects_clear.frag")).drawn(raster)
}

fn mark_recipe(view: &View) -> PipelineRecipe {
    Variant::default().recipe(shader!("objects_mark.comp"), Some(view), &[])
}

fn choose_recipe(view: &View) -> PipelineRecipe {
    Variant::default().recipe(shader!("objects_choose.comp"), Some(view), &[])
}

/// One for each of [`DRAWS`].
fn draw_recipes(frame: Variant, view: &View) -> impl Iterator<Item = PipelineRecipe> {
    let (variant, vertex) = (Variant { disc: frame.disc, ..Variant::default() }, shader!("objects.vert"));
    DRAWS.into_iter().enumerate().map(move |(draw, (blend, depth))| {
        let raster = Raster { vertex, format: COLOUR, blend, depth: Some(depth), is_multisampled: true };
        variant.recipe(shader!("objects.frag"), Some(view), &[draw == 0]).drawn(raster)
    })
}
