//! The pipelines that a frame needs, worked out without drawing it, so that they can be compiled beforehand.
//!
//! Each pass makes its recipes in one place, for itself and for this list. A test holds the list against real frames.

use super::shared_layout::SharedLayout;
use super::variant::Variant;
use super::{
    Props, Scene, View, atlas, bloom, disc, figures, foveation, glow, meter, objects, shared_picture, sky,
    sky_marks, stars, telescope,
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
    let has_debris = scene.settings.shows_torn_star();
    let has_objects =
        scene.settings.has_objects() || has_debris || has_beacons && scene.settings.shows_beacons();
    let mut recipes = Vec::from_iter(
        atlas::recipes(scene).filter(|_| scene.spherical.is_none()).chain([false, true].map(bloom::recipe)),
    );
    recipes.extend(has_objects.then(objects::projector_recipes).into_iter().flatten());
    recipes.extend(has_debris.then_some(objects::debris::RECIPE));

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
        recipes.extend(stars::image_recipes(variant));
    }
    let layout = SharedLayout::of(scene, variant, views, &Props::default());
    recipes.extend(layout.iter().flat_map(|layout| shared_picture::recipes(variant, layout)));
    for view in views {
        add_view(recipes, variant, view, view.worn && layout.is_some());
        // An audience's view starts to mirror the wearer with each visit, and is then foveated in some frames only.
        // It also leaves the centre to show each eye's picture.
        if !view.worn {
            let mirror = View { mirrors_wearer: true, ..view.clone() }.beside(views).off_centre();
            add_view(recipes, variant, &mirror, false);
            if layout.is_some() && view.is_pinhole() {
                add_view(recipes, variant, &mirror, true);
            }
        }
    }
}

fn add_view(recipes: &mut Vec<PipelineRecipe>, variant: Variant, view: &View, is_foveated: bool) {
    recipes.push(figures::recipe(variant, view));
    recipes.extend(variant.stars.then(|| stars::binning_recipe(variant, view, is_foveated)));
    if variant.objects {
        recipes.extend(objects::layer_recipes(variant, view));
    }
    if is_foveated {
        return recipes.extend(foveation::view_recipes(variant, view));
    }
    recipes.push(sky::recipe(variant, view));
    recipes.extend(variant.has_marks().then(|| sky_marks::recipe(variant, view)));
    recipes.extend(disc::recipes(variant, view));
}
