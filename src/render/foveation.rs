//! Foveated shading: all but the sharp gas is shaded once, in a picture that is sharp where the wearer looks and coarse
//! elsewhere. Each eye composites its light from that, and so does an audience's view that follows the wearer.
//!
//! `shaders/foveation/fovea.glsl` explains the parts.

use anyhow::Result;

use super::shared_layout::{Fovea, SharedLayout};
use super::shared_picture::SharedPicture;
use super::surface::Surface;
use super::tile_list::Workgroup;
use super::variant::{Shading, Variant};
use super::view_buffers::ViewBuffers;
use super::{Sample, View, disc, sky};
use crate::gpu::{Groups, PipelineRecipe, Recorder, bind};
use crate::lens::Lookup;
use crate::shader;

/// Lights those of the views that are foveated. Their objects must have been drawn, and their stars sorted into tiles.
pub(super) fn shade(
    recorder: &mut Recorder,
    frame: Variant,
    (picture, layout): (&SharedPicture, &SharedLayout),
    view_buffers: &[ViewBuffers],
) -> Result<()> {
    let all = Vec::from_iter(view_buffers.iter().filter(|it| it.foveated().is_some()).map(|it| &it.view));
    let mut views = Vec::new();
    for buffers in view_buffers {
        let Some(lists) = buffers.foveated() else { continue };
        let fovea = Fovea { point_slots: lists.point_slots, ..layout.fovea_block(&buffers.view) };
        let bindings = [&[bind::fovea_block(recorder.stage(&[fovea])?)], &picture.bindings[..]].concat();
        let own = Surface {
            view: &buffers.view,
            variant: own_variant(frame),
            sample: Sample::WHOLE,
            tiles: lists.own_tiles.all(),
            foreground: &buffers.foreground,
            bindings: buffers.bindings(recorder, &bindings)?,
        };
        views.push((own, &buffers.tiles, lists));
    }
    let [coarse, sharp] = &picture.surfaces(recorder, layout, frame, &all)?;

    recorder.pass(c"tiles");
    picture.clear(recorder);
    // Tiles that cannot be seen are not composited, and the last frame's halo lies in them.
    for buffers in view_buffers.iter().filter(|it| it.foveated().is_some() && !it.view.visible.is_empty()) {
        recorder.clear(&buffers.bloom[0]);
    }
    for (own, _, lists) in &views {
        own.foreground.clear(recorder);
        lists.tiles_by_kind.iter().chain([&lists.own_tiles]).for_each(|list| list.clear(recorder));
    }
    recorder.pass(c"tiles");
    picture.list_coarse_tiles(recorder, coarse)?;
    recorder.pass(c"sky");
    sky::shade(recorder, coarse)?;
    if frame.has_gas() {
        recorder.pass(c"shared gas");
        disc::shade(recorder, coarse)?;
    }
    recorder.pass(c"tiles");
    for (own, ..) in &views {
        let corners = Groups::for_texels(own.view.tiles() + 1);
        recorder.dispatch(&corners_recipe(frame, own.view), &own.bindings, &(), corners)?;
    }
    recorder.pass(c"tiles");
    for (own, visible, _) in &views {
        own.dispatch(recorder, &plan_recipe(frame), &visible.all(), Workgroup::Row)?;
    }
    recorder.pass(c"sky");
    sky::shade(recorder, sharp)?;
    if frame.lookup.is_spherical() {
        for (own, ..) in &views {
            own.dispatch(recorder, &own_sky_recipe(frame, own.view), &own.tiles, Workgroup::OneTile)?;
        }
    }
    if frame.has_foreground() {
        recorder.pass(c"disc tiles");
        views.iter().try_for_each(|(own, ..)| disc::list_tiles(recorder, own))?;
        recorder.pass(c"disc");
        views.iter().try_for_each(|(own, ..)| disc::shade(recorder, own))?;
    }

    recorder.pass(c"composite");
    for (own, _, lists) in &views {
        for (recipe, list) in composite_recipes(frame).iter().zip(&lists.tiles_by_kind) {
            own.dispatch(recorder, recipe, &list.all(), Workgroup::FourTiles)?;
        }
    }
    Ok(())
}

fn own_variant(frame: Variant) -> Variant {
    Variant { shading: Shading::Own, ..frame }
}

/// For a spherical world. The stars are added as the view is composited.
fn own_sky_recipe(frame: Variant, view: &View) -> PipelineRecipe {
    sky::recipe(Variant { stars: false, ..own_variant(frame) }, view)
}

fn corners_recipe(frame: Variant, view: &View) -> PipelineRecipe {
    let Variant { disc, objects, .. } = frame;
    let variant = Variant { disc, objects, lookup: frame.plain().lookup, ..Variant::default() };
    variant.recipe(
        shader!("fovea_corners.comp"),
        Some(view),
        &[frame.has_gas(), frame.gas.flow || frame.gas.jet || frame.gas.nearly_edge_on, !view.worn],
    )
}

fn plan_recipe(frame: Variant) -> PipelineRecipe {
    Variant { stars: frame.stars, ..Variant::default() }.recipe(
        shader!("fovea_plan.comp"),
        None,
        &[frame.has_gas()],
    )
}

/// One for each kind of tile: bare, hazy, layered, gassy and mixed.
fn composite_recipes(frame: Variant) -> [PipelineRecipe; 5] {
    let is_spherical = frame.lookup.is_spherical();
    let (front, back, splats, own) =
        (frame.has_gas(), frame.disc, frame.stars, frame.has_foreground() || is_spherical);
    let constants = [
        [false, false, false, false, false],
        [front, false, false, false, false],
        [front, back, splats, false, false],
        [false, false, splats, own, false],
        [front, back, splats, own, true],
    ];
    // Both spherical worlds share their pipelines, and so do all lenses of the hole.
    let lookup = if is_spherical { Lookup::Wormhole } else { Lookup::Atlas };
    let variant = Variant { stars: frame.stars, lookup, ..Variant::default() };
    constants.map(|own| variant.recipe(shader!("composite.comp"), None, &own))
}

/// The pipelines of a foveated view's own stages.
pub(super) fn view_recipes(frame: Variant, view: &View) -> Vec<PipelineRecipe> {
    let mut recipes = Vec::from_iter(
        composite_recipes(frame).into_iter().chain([corners_recipe(frame, view), plan_recipe(frame)]),
    );
    recipes.extend(frame.lookup.is_spherical().then(|| own_sky_recipe(frame, view)));
    recipes.extend(disc::recipes(own_variant(frame), view));
    recipes
}
