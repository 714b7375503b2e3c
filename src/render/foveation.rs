//! Foveated shading: a wearer's view is sharp where the eye looks, and coarser toward its rim.
//!
//! `shaders/foveation/fovea.glsl` explains the parts. A frame plans the tiles, shades the two surfaces as it would
//! any other, and joins them.

use std::ops::Range;

use anyhow::Result;

use super::fovea::Fovea;
use super::foveated_buffers::Foveated;
use super::pass::PassContext;
use super::surface::Surface;
use super::tile_list::Workgroup;
use super::variant::Variant;
use super::view::{ViewBlock, tiles_of};
use super::view_buffers::ViewBuffers;
use super::{Sample, View};
use crate::gpu::{Binding, PipelineRecipe, Recorder};
use crate::shader;

/// A coarse pixel is filtered as if it were this share of its width, since enlarging the picture blurs it again.
const COARSE_FOOTPRINT: f32 = 0.7;

/// The surfaces that shade a `share` of a view. A foveated view is so cheap that its last share does all of it.
pub(super) fn surfaces_of<'a>(
    buffers: &'a ViewBuffers,
    variant: Variant,
    sample: Sample,
    share: &Range<f64>,
) -> Vec<Surface<'a>> {
    match &buffers.foveated {
        Some(foveated) if share.end == 1.0 => foveated.surfaces(buffers, variant).into(),
        Some(_) => Vec::new(),
        None => vec![Surface {
            buffers,
            variant,
            block: buffers.view.block(),
            sample,
            tiles: buffers.tiles.share(share),
            light: &buffers.light,
            cover: &buffers.unused_cover,
            foreground: &buffers.foreground,
        }],
    }
}

impl Foveated {
    /// Empties the lists that [`Self::plan`] fills.
    pub fn clear(&self, recorder: &mut Recorder) {
        [&self.sharp, &self.plain, &self.splatted, &self.coarse.tiles]
            .iter()
            .for_each(|list| list.clear(recorder));
        recorder.zero(&self.coarse.marks);
    }

    /// Lists the tiles of the two surfaces. The tiles that hold objects must have been marked, and
    /// the stars sorted into theirs.
    pub fn plan(&self, recorder: &mut Recorder, context: &PassContext, buffers: &ViewBuffers) -> Result<()> {
        let pipeline = context.pipelines.get(&plan_recipe(context.variant, &buffers.view))?;
        let bindings = context.with([
            buffers.binding(recorder)?,
            self.sharp.binding(1),
            self.plain.binding(2),
            self.splatted.binding(7),
            Binding::Texels(0, &buffers.splats.heads),
            Binding::Buffer(3, buffers.object_marks.all()),
            self.coarse.tiles.binding(4),
            Binding::Buffer(5, self.coarse.marks.all()),
            Binding::Buffer(6, self.coarse_shares.all()),
        ]);
        buffers.tiles.all().dispatch(recorder, &pipeline, bindings, &self.fovea, Workgroup::Row);
        Ok(())
    }

    /// The sharp tiles and the coarse picture.
    fn surfaces<'a>(&'a self, buffers: &'a ViewBuffers, variant: Variant) -> [Surface<'a>; 2] {
        let [sharp_variant, coarse_variant] = surface_variants(variant);
        let (block, Self { fovea, coarse, .. }) = (buffers.view.block(), self);
        let size = coarse.light.size();
        let pitch = fovea.coarse_span / fovea.coarse_size;
        [
            Surface {
                buffers,
                variant: sharp_variant,
                block,
                sample: Sample::WHOLE,
                tiles: self.sharp.all(),
                light: &buffers.light,
                cover: &self.cover,
                foreground: &buffers.foreground,
            },
            Surface {
                buffers,
                variant: coarse_variant,
                block: ViewBlock {
                    corner: fovea.coarse_corner,
                    pitch,
                    size,
                    tiles: tiles_of(size),
                    coarseness: (pitch.x / block.pitch.x).max(1.01),
                    ..block
                },
                sample: Sample { footprint: COARSE_FOOTPRINT, ..Sample::WHOLE },
                tiles: coarse.tiles.all(),
                light: &coarse.light,
                cover: &coarse.cover,
                foreground: &coarse.foreground,
            },
        ]
    }

    /// Makes the view's light from the two shaded surfaces and the stars.
    pub fn join(&self, recorder: &mut Recorder, context: &PassContext, buffers: &ViewBuffers) -> Result<()> {
        let own = [
            buffers.binding(recorder)?,
            Binding::Storage(0, &buffers.light),
            Binding::Storage(1, &self.cover),
            Binding::Sampled(2, &self.coarse.light),
            Binding::Sampled(3, &self.coarse.cover),
            Binding::Buffer(6, self.coarse_shares.all()),
        ];
        let bindings =
            context.with(own.into_iter().chain(buffers.splats.to_read()).chain(self.points.to_read()));
        let fovea = Fovea { point_slots: self.points.slots, ..self.fovea };
        for (list, recipe) in
            [&self.plain, &self.splatted, &self.sharp].into_iter().zip(join_recipes(context.variant))
        {
            let pipeline = context.pipelines.get(&recipe)?;
            list.all().dispatch(recorder, &pipeline, bindings.clone(), &fovea, Workgroup::FourTiles);
        }
        Ok(())
    }
}

/// Those of the sharp tiles and of the coarse picture. Neither has stars, and the coarse one has no objects.
pub(super) fn surface_variants(frame: Variant) -> [Variant; 2] {
    let sharp =
        Variant { stars: false, foveated: true, keeps_cover: frame.stars && frame.has_foreground(), ..frame };
    // The coarse pixels are too wide to show the steps of a sampler's weights.
    [sharp, Variant { objects: false, fine_weights: false, follows_curves: false, ..sharp }]
}

pub(super) fn plan_recipe(frame: Variant, view: &View) -> PipelineRecipe {
    let Variant { stars, disc, objects, .. } = frame;
    let variant = Variant { stars, disc, objects, lookup: frame.plain().lookup, ..Variant::default() };
    PipelineRecipe::compute(shader!("fovea_plan.comp"), &variant.constants(Some(view)))
}

/// For the plain tiles, those with splats, and the sharp ones.
pub(super) fn join_recipes(frame: Variant) -> [PipelineRecipe; 3] {
    let shared = Variant { stars: frame.stars, ..Variant::default() }.constants(None);
    [(false, false), (false, true), (true, true)].map(|(is_sharp, has_splats)| {
        let switches =
            [is_sharp, frame.stars && has_splats, frame.stars && frame.has_foreground()].map(u32::from);
        PipelineRecipe::compute(shader!("fovea_join.comp"), &[&shared[..], &switches].concat())
    })
}
