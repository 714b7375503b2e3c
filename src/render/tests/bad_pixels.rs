//! Light that is not finite stays where it is, and shaders use nothing that may turn a number into such light.

use std::fs;

use glam::{DQuat, UVec2, Vec4};
use half::f16;

use crate::app::{OfflineRenderer, Rig};
use crate::flight::Flight;
use crate::gpu::{Format, Image, Rect, Shape};
use crate::render::frame::{Frame, Lighting, Target, draw_frame};
use crate::render::{Sample, Scene, meter};
use crate::settings::Settings;
use crate::tests::pipeline::harness::TestRenderer;

const SIZE: UVec2 = UVec2::splat(64);
const BAD_PIXEL: Rect = Rect { corner: UVec2::new(20, 33), size: UVec2::ONE };

/// The displayed picture, with `bad` in one texel of the glow chart as it is metered, and in one pixel of the light.
fn picture(offline: &mut OfflineRenderer, scene: &Scene, bad: Option<f32>) -> Vec<[u8; 4]> {
    let views = Rig::pinhole(&scene.settings.camera, SIZE).views(DQuat::IDENTITY, 0.0);
    let OfflineRenderer { gpu, frames, renderer, grid_cache } = offline;
    let lit = frames.run(|recorder| {
        renderer.prepare(recorder, scene, &views, grid_cache)?;
        renderer.shade(recorder, Sample::WHOLE, 0.0..1.0)?;
        if let Some(bad) = bad {
            let chart = &renderer.glow.image;
            // The meter reads only some texels, so a whole run of a row is spoilt, in the first two layers.
            let run = Rect {
                corner: chart.size() * UVec2::Y / 8,
                size: UVec2::new(chart.size().x / 32, chart.size().y / 4),
            };
            recorder.pass(c"spoil");
            recorder.write_image(
                chart,
                0,
                run,
                &vec![Vec4::splat(bad); 2 * run.size.element_product() as usize],
            )?;
            let light = renderer.light_of(0);
            recorder.write_image(light, 0, BAD_PIXEL, &[[f16::from_f32(bad).to_bits(); 4]])?;
            // So that a meter that gave up would show.
            recorder.write_words(&renderer.exposure, &[1f32.to_bits(); 2]);
            meter::record(recorder, renderer.prepared.variant, scene, &renderer.exposure)?;
        }
        renderer.bloom(recorder)
    });
    lit.unwrap();
    let image = Image::attachment(gpu, "picture", Shape::flat(Format::R8G8B8A8_SRGB, SIZE)).unwrap();
    let frame =
        Frame { lighting: Lighting::Unchanged, targets: vec![Target::filled_by(0, &image)], handoff: None };
    draw_frame(frames, renderer, grid_cache, frame).unwrap();
    let pixels = frames.run(|recorder| {
        recorder.pass(c"readback");
        recorder.read_image::<[u8; 4]>(&image)
    });
    pixels.unwrap().read(SIZE.element_product() as usize)
}

#[test]
fn a_bad_pixel_neither_spreads_through_bloom_nor_moves_the_exposure() {
    let settings = Settings::load(None, &["camera.radius=12".into()]).unwrap();
    let (scene, mut offline) =
        (Scene::still(&settings, Flight::new(&settings).pose()), TestRenderer::in_the_dark());
    offline.wait_for_grids(&scene).unwrap();
    let sound = picture(&mut offline, &scene, None);
    assert!(sound.iter().filter(|pixel| pixel[0] > 100).count() > 200);
    for bad in [f32::NAN, f32::INFINITY] {
        let differs = |(a, b): &([u8; 4], &[u8; 4])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 4);
        let changed =
            picture(&mut offline, &scene, Some(bad)).into_iter().zip(&sound).filter(differs).count();
        // A filtered read can take a pixel's neighbours with it.
        assert!((1..=9).contains(&changed), "{bad} changed {changed} pixels");
    }
}

#[test]
fn only_the_shared_helpers_raise_to_a_power_or_look_for_a_nan() {
    let folders = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders")).unwrap().flatten();
    let files = Vec::from_iter(folders.flat_map(|folder| fs::read_dir(folder.path()).unwrap().flatten()));
    assert!(files.len() > 50);
    for file in files.iter().filter(|file| file.file_name() != "maths.glsl") {
        let source = fs::read_to_string(file.path()).unwrap();
        for call in ["pow(", "isnan(", "isinf("] {
            assert!(!source.contains(call), "{:?} has {call}; see common/maths.glsl", file.file_name());
        }
    }
}
