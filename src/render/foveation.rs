//! Foveated shading: a wearer's view is sharp where the eye looks, and coarser toward its rim.
//!
//! `shaders/foveation/fovea.glsl` explains the parts. A frame plans the tiles, shades the two surfaces as it would
//! any other, and joins them.

use std::ops::Range;

use anyhow::Result;

use super::foveated_buffers::Foveated;
use super::surface::Surface;
use super::tile_list::Workgroup;
use super::variant::Variant;
use super::view::{ViewBlock, tiles_of};
use super::view_buffers::ViewBuffers;
use super::{Sample, View};
use crate::gpu::{Binding, PipelineRecipe, Recorder, bind};
use crate::shader;

/// A coarse pixel is filtered as if it were this share of its width, since enlarging the picture blurs it again.
const COARSE_FOOTPRINT: f32 = 0.7;

/// The surfaces that shade a `share` of a view, whose object layer is `objects`. A foveated view is so cheap that its
/// last share does all of it.
pub(super) fn surfaces_of<'a>(
    recorder: &mut Recorder,
    buffers: &'a ViewBuffers,
    objects: &[Binding],
    variant: Variant,
    sample: Sample,
    share: &Range<f64>,
) -> Result<Vec<Surface<'a>>> {
    let (ViewBuffers { view, foreground, .. }, bindings) = (buffers, buffers.bindings(recorder, objects)?);
    let Some(Foveated { fovea, sharp, coarse, .. }) = &buffers.foveated else {
        return Ok(vec![Surface {
            view,
            variant,
            sample,
            tiles: buffers.tiles.share(share),
            foreground,
            bindings,
        }]);
    };
    if share.end < 1.0 {
        return Ok(Vec::new());
    }
    let (block, size, pitch) = (view.block(), coarse.light.size(), fovea.coarse_span / fovea.coarse_size);
    let coarseness = (pitch.x / block.pitch.x).max(1.01);
    let block =
        ViewBlock { corner: fovea.coarse_corner, pitch, size, tiles: tiles_of(size), coarseness, ..block };
    let own =
        [bind::view_block(recorder.stage(&[block])?), bind::light(&coarse.light), bind::cover(&coarse.cover)];
    let [variant, coarse_variant] = surface_variants(variant);
    let coarse = Surface {
        view,
        variant: coarse_variant,
        sample: Sample { footprint: COARSE_FOOTPRINT, ..Sample::WHOLE },
        tiles: coarse.tiles.all(),
        foreground: &coarse.foreground,
        bindings: [&own[..], &coarse.foreground.bindings(), &bindings].concat(),
    };
    Ok(vec![
        Surface { view, variant, sample: Sample::WHOLE, tiles: sharp.all(), foreground, bindings },
        coarse,
    ])
}

impl Foveated {
    /// Empties the lists that [`Self::plan`] fills.
    pub fn clear(&self, recorder: &mut Recorder) {
        for list in [&self.sharp, &self.plain, &self.splatted, &self.coarse.tiles] {
            list.clear(recorder);
        }
        recorder.zero(&self.coarse.marks);
    }

    /// Lists the tiles of the two surfaces. The tiles that hold objects must have been marked, and
    /// the stars sorted into theirs.
    pub fn plan(&self, recorder: &mut Recorder, variant: Variant, buffers: &ViewBuffers) -> Result<()> {
        let (recipe, bindings) = (plan_recipe(variant, &buffers.view), buffers.bindings(recorder, &[])?);
        buffers.tiles.all().dispatch(recorder, &recipe, &bindings, &self.fovea, Workgroup::Row)
    }

    /// Makes the view's light from the two shaded surfaces and the stars.
    pub fn join(&self, recorder: &mut Recorder, variant: Variant, buffers: &ViewBuffers) -> Result<()> {
        let bindings = buffers.bindings(recorder, &[])?;
        for (list, recipe) in [&self.plain, &self.splatted, &self.sharp].iter().zip(join_recipes(variant)) {
            list.all().dispatch(recorder, &recipe, &bindings, &self.fovea, Workgroup::FourTiles)?;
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
    variant.recipe(shader!("fovea_plan.comp"), Some(view), &[])
}

/// For the plain tiles, those with splats, and the sharp ones.
pub(super) fn join_recipes(frame: Variant) -> [PipelineRecipe; 3] {
    let variant = Variant { stars: frame.stars, ..Variant::default() };
    [(false, false), (false, true), (true, true)].map(|(is_sharp, has_splats)| {
        let own = [is_sharp, frame.stars && has_splats, frame.stars && frame.has_foreground()];
        variant.recipe(shader!("fovea_join.comp"), None, &own)
    })
}
