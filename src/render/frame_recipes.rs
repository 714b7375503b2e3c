//! The pipelines that a frame needs, worked out without drawing it, so that they can be compiled beforehand.
//!
//! Each pass makes its recipes in one place, for itself and for this list. A test holds the list against real frames.

use super::fovea::Fovea;
use super::variant::Variant;
use super::{
    Scene, View, atlas, bloom, disc, figures, foveation, glow, meter, objects, sky, sky_marks, stars,
    telescope,
};
use crate::gpu::PipelineRecipe;

/// Some recipes come more than once.
pub(super) fn frame_recipes(
    scene: &Scene,
    views: &[View],
    has_stars: bool,
    has_beacons: bool,
) -> Vec<PipelineRecipe> {
    let from_earth = scene.settings.shows_telescope().then(|| telescope::settings_from_earth(scene.settings));
    let scene = &from_earth.as_ref().map_or(*scene, |settings| telescope::scene_from_earth(settings, scene));
    let has_objects = scene.settings.has_objects() || has_beacons && scene.settings.shows_beacons();
    let mut recipes = Vec::from_iter(atlas::recipes(scene).chain([false, true].map(bloom::recipe)));
    recipes.extend(has_objects.then(objects::projector_recipes).into_iter().flatten());

    // The finest view of a frame decides for all, and the audience's views are not in every frame.
    let (worn, others): (Vec<View>, Vec<View>) = views.iter().cloned().partition(|view| view.worn);
    // Frames go without their objects until those have been loaded.
    for objects in [false, true].into_iter().take(1 + usize::from(has_objects)) {
        let together = Variant::new(scene, views, has_stars, objects);
        add_frame(&mut recipes, scene, together, views);
        for part in [&worn, &others].into_iter().filter(|part| !part.is_empty()) {
            let alone = Variant::new(scene, part, has_stars, objects);
            if alone != together {
                add_frame(&mut recipes, scene, alone, part);
            }
        }
    }
    recipes
}

fn add_frame(recipes: &mut Vec<PipelineRecipe>, scene: &Scene, variant: Variant, views: &[View]) {
    recipes.extend(glow::recipe(variant).into_iter().chain(meter::recipe(scene, variant)));
    if variant.telescope {
        recipes.extend(telescope::STAGES.map(PipelineRecipe::plain));
        recipes.extend(views.iter().map(telescope::view_recipe));
        return;
    }
    if variant.stars {
        recipes.extend([stars::SEARCH, stars::image_recipe(variant)]);
    }
    views.iter().for_each(|view| add_view(recipes, scene, variant, view));
}

fn add_view(recipes: &mut Vec<PipelineRecipe>, scene: &Scene, variant: Variant, view: &View) {
    let is_foveated = Fovea::is_for(scene, variant, view);
    recipes.push(figures::recipe(variant, view));
    recipes.extend(variant.stars.then(|| stars::binning_recipe(variant, view, is_foveated)));
    recipes.extend(variant.has_marks().then(|| sky_marks::recipe(variant, view)));
    if variant.objects {
        recipes.extend(objects::layer_recipes(variant, view));
    }
    if is_foveated {
        recipes.push(foveation::plan_recipe(variant, view));
        recipes.extend(foveation::join_recipes(variant));
    }
    let surfaces = if is_foveated { &foveation::surface_variants(variant)[..] } else { &[variant] };
    for &surface in surfaces {
        recipes.push(sky::recipe(surface, view));
        if surface.has_foreground() {
            recipes.push(disc::tiles_recipe(surface, view));
            recipes.extend(disc::shading_recipes(surface, view));
        }
    }
}
