//! The pipelines that a show is likely to need, so that they are compiled before it does.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use super::known_views::KnownViews;
use crate::app::Show;
use crate::exhibit::{Question, Tour};
use crate::flight::Flight;
use crate::gpu::{Format, PipelineRecipe};
use crate::render::{CURVED_WITHIN, Renderer, Scene, Warp, present_recipes};
use crate::settings::{LensModel, SceneLook, Settings};
use crate::spacetime::{Pose, Station};
use crate::ui::Overlay;

/// Those that a runtime or a window may be given.
const DISPLAY_FORMATS: [Format; 4] =
    [Format::R8G8B8A8_SRGB, Format::B8G8R8A8_SRGB, Format::R8G8B8A8_UNORM, Format::B8G8R8A8_UNORM];
/// The lens and the disc of each picture that the keys reach.
const LENSES: [(LensModel, bool); 3] =
    [(LensModel::Kerr, true), (LensModel::None, false), (LensModel::Kerr, false)];
/// The looks that the panel reaches. All stars share their pipelines.
const LOOKS: [SceneLook; 5] =
    [SceneLook::SagittariusA, SceneLook::M87, SceneLook::Golden, SceneLook::Wormhole, SceneLook::PsrJ0030];

/// The pipelines that draw to a display, whatever it shows.
pub fn display_recipes() -> Vec<PipelineRecipe> {
    let for_format = |format| {
        let overlays = [false, true].map(|has_depth| Overlay::recipe(format, has_depth));
        present_recipes(format).chain(overlays).chain([Warp::recipe(format)])
    };
    DISPLAY_FORMATS.into_iter().flat_map(for_format).collect()
}

/// The pipelines of the scenes that the tour, the questions, the keys and the panel reach, likeliest first. Most come many times.
pub fn likely_recipes(show: &Show, renderer: &Renderer, known: &KnownViews) -> Vec<PipelineRecipe> {
    let (mut recipes, views) = (Vec::new(), known.all());
    for mut settings in likely_settings(show) {
        settings.quality.submit_depth = known.has_depth;
        recipes.extend(likely_scenes(&settings).flat_map(|scene| renderer.recipes_for(&scene, &views, true)));
    }
    recipes
}

fn likely_settings(show: &Show) -> Vec<Settings> {
    let varied = |change: &dyn Fn(&mut Settings)| {
        let mut settings = show.base.clone();
        change(&mut settings);
        settings
    };
    let mut all = vec![show.base.clone()];
    let answers = Question::ALL.map(|question| Tour::answer(question, &show.base));
    for tour in [&show.tour].into_iter().chain(answers.iter().flatten()) {
        // Settings glide within a chapter, so its end can need other pipelines than its start.
        let chapters = tour.chapters();
        let ends = chapters.iter().skip(1).map(|(_, start)| *start).chain([tour.duration()]);
        let moments =
            chapters.iter().zip(ends).flat_map(|(&(_, start), end)| [start, start.midpoint(end), end - 1e-3]);
        all.extend(moments.filter_map(|seconds| tour.at(seconds)).map(|moment| moment.settings));
    }
    for (model, disc) in LENSES {
        all.push(varied(&|settings| (settings.lens.model, settings.disc.enabled) = (model, disc)));
    }
    for (look, telescope) in LOOKS.into_iter().flat_map(|look| [(look, false), (look, true)]) {
        all.push(varied(&|settings| {
            settings.set_look(look);
            settings.telescope.enabled = telescope;
        }));
    }
    all.retain(|settings| settings.check().is_ok());
    all
}

/// A scene at each kind of place that has pipelines of its own: above the disc, edge on, and close to the hole.
fn likely_scenes(settings: &Settings) -> impl Iterator<Item = Scene<'_>> {
    let pose = Flight::new(settings).pose();
    let places = [pose.station.radius, 0.95 * CURVED_WITHIN].into_iter();
    places.flat_map(|radius| [(radius, FRAC_PI_4), (radius, FRAC_PI_2)]).map(move |(radius, inclination)| {
        Scene::still(settings, Pose { station: Station { radius, inclination, ..pose.station }, ..pose })
    })
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use glam::UVec2;

    use super::*;
    use crate::flight::Command;
    use crate::gpu::{Frames, Gpu};

    #[test]
    fn the_built_in_tour_needs_no_pipeline_that_is_not_compiled_ahead() {
        let renderer = Frames::new(&Gpu::headless().unwrap()).unwrap().run(Renderer::new).unwrap();
        let mut show = Show::new(Settings::default()).unwrap();
        let known = KnownViews::expected(&show.base, Some(UVec2::new(2064, 2208)), true, true);
        let ahead = HashSet::<_>::from_iter(likely_recipes(&show, &renderer, &known));
        println!("{} pipelines are compiled ahead", ahead.len());
        show.play_from(0.0);
        let mut frames = 0;
        while let Some((seconds, _)) = show.playing() {
            if let Some(scene) = show.state().scene() {
                let mut missed = renderer.recipes_for(&scene, &known.all(), !show.beacons().is_empty());
                missed.retain(|recipe| !ahead.contains(recipe));
                assert!(missed.is_empty(), "{} are missed {seconds:.1} s into the tour", missed.len());
                frames += 1;
            }
            show.step(0.1, &Command::default(), 0.0, &|_, _| true);
        }
        assert!(frames > 1000);
    }
}
