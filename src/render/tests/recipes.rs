//! The list of a frame's pipelines, against what recording a frame asks for.

use std::collections::HashSet;

use anyhow::bail;
use glam::{DQuat, DVec3, UVec2};

use crate::app::{OfflineRenderer, Rig};
use crate::flight::Flight;
use crate::gpu::MOST_SPARE_PIPELINES;
use crate::objects::{Figure, Movers, Throw};
use crate::render::{Props, Scene, SkyAssets, View, frame};
use crate::settings::{Layout, Projection, Settings};
use crate::sky::{SkyMap, Star};

/// Between them, they reach every pass and every specialisation constant of a live frame.
const CASES: [&str; 13] = [
    "camera.inclination_deg=89 stereo.eye_distance=0",
    "disc.thickness=0 quality.foveation=off effects.bloom=false quality.submit_depth=false",
    "scene.look=m87 effects.magnification=true scene.preset=probe",
    "scene.look=sgr-a telescope.enabled=true",
    "lens.model=none",
    "lens.model=schwarzschild lens.wipe=0.5 disc.enabled=false scene.preset=beads beacons.enabled=false",
    "lens.model=weak-field disc.enabled=false stars.brightness=0 sky.filter=quality",
    "teaching.grid=true teaching.ruled_sky=true teaching.disc_colours=true effects.auto_exposure=false",
    "hole.spin=0.99 camera.radius=1.9 camera.motion=fall disc.enabled=false camera.fov_deg=1",
    "lens.model=direct disc.enabled=false beacons.enabled=false",
    "scene.look=wormhole camera.radius=0 scene.preset=probe teaching.grid=true lens.model=direct",
    "scene.look=wormhole camera.radius=-3 lens.model=none",
    "scene.look=psr-j0740 lens.model=none flow.enabled=true telescope.enabled=true",
];

#[test]
fn a_frame_asks_for_no_pipeline_that_is_not_on_its_list() {
    let mut offline = OfflineRenderer::new().unwrap();
    let sky = SkyAssets::new(SkyMap::black(), &[Star { ra_deg: 0.0, dec_deg: 0.0, mag: 1.0, bv: None }]);
    offline.set_sky(&sky).unwrap();
    let projections = [Projection::Pinhole, Projection::Fisheye, Projection::Equirect].into_iter().cycle();
    for (number, (case, projection)) in CASES.into_iter().zip(projections.skip(1)).enumerate() {
        let settings = Settings::load(None, &Vec::from_iter(case.split(' ').map(String::from))).unwrap();
        let scene = Scene::still(&settings, Flight::new(&settings).pose());
        offline.wait_for_grids(&scene).unwrap();
        let rig = Rig::pinhole(&settings.camera, UVec2::splat(64));
        let eyes =
            Rig { layout: Layout::SideBySide, field: 1.7, ..rig }.views(DQuat::IDENTITY, scene.eye_distance);
        let mut views = Vec::from_iter(eyes.into_iter().map(View::in_headset));
        views.extend(Rig { projection, ..rig }.views(DQuat::IDENTITY, 0.0));
        let mut movers = Movers::since_time_zero(&settings, &scene.pose);
        if number % 4 == 0 && settings.shows_beacons() {
            movers.throw(&settings, &scene.pose, Throw { from: DVec3::NEG_X, velocity: DVec3::ZERO });
        }

        let OfflineRenderer { frames, renderer, grid_cache, .. } = &mut offline;
        let recipes = renderer.recipes_for(&scene, &views, !movers.beacons().is_empty());
        let count = HashSet::<_>::from_iter(&recipes).len();
        assert!(2 * count <= MOST_SPARE_PIPELINES, "{case}: two frames of {count} do not fit the store");
        let asked_before = frames.pipelines().clock();
        for views in [&views[..], &views[..2], &views[2..]] {
            let figures = vec![Figure::controller(DQuat::IDENTITY, DVec3::NEG_Z, true, false)];
            renderer.set_props(Props { movers: Some(movers.clone()), figures, ..Props::default() });
            // The frame is never submitted, since a software driver takes seconds to run a pipeline for the first time.
            let abandoned = frames.submit(None, |recorder| -> anyhow::Result<()> {
                frame::light(recorder, renderer, &scene, views, grid_cache)?;
                bail!("recorded")
            });
            assert_eq!(abandoned.unwrap_err().to_string(), "recorded", "{case}");
        }
        let asked = frames.pipelines().used_since(asked_before);
        let missing = Vec::from_iter(
            asked.iter().filter(|recipe| !recipes.contains(recipe)).map(|recipe| recipe.shader.name),
        );
        assert!(asked.len() > 3 && missing.is_empty(), "{case}: {missing:?}");
    }
}
