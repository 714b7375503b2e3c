//! The depth image that a headset gets, against the distances that the tracer finds.

use glam::{DQuat, DVec3, UVec2};

use crate::app::OfflineRenderer;
use crate::flight::Flight;
use crate::gpu::{Format, Image, Shape};
use crate::render::frame::{DepthTarget, Frame, Lighting, Submissions, Target, draw_frame};
use crate::render::{DepthRange, Optics, RayResult, Scene, View};
use crate::settings::Settings;
use crate::tests::pipeline::harness::TestRenderer;

const SIDE: u32 = 96;
const FIELD: f64 = 1.7;
const RANGE: DepthRange = DepthRange { metres: [0.1, 1000.0], scene_units_per_metre: 2.0 };

/// Each pixel's colour, and its distance along the view's axis in M as a runtime would decode it.
fn draw(offline: &mut OfflineRenderer, scene: &Scene, with_depth: bool) -> (Vec<[u8; 4]>, Vec<f64>) {
    let (size, count) = (UVec2::splat(SIDE), (SIDE * SIDE) as usize);
    let [colour, depth] = [Format::R8G8B8A8_SRGB, Format::D32_SFLOAT]
        .map(|format| Image::attachment(&offline.gpu, "eye", Shape::flat(format, size)).unwrap());
    // The eye is all but at the centre, so the tracer's gazes are its own.
    let view = View::new(Optics::pinhole(FIELD, size), size, DQuat::IDENTITY, DVec3::X * 1e-4);
    let views = [View { worn: true, ..view }];
    let mut settings = scene.settings.clone();
    settings.quality.submit_depth = with_depth;
    let scene = &Scene { settings: &settings, ..*scene };
    let target = Target {
        depth: with_depth.then_some(DepthTarget { image: &depth, range: RANGE }),
        ..Target::filled_by(0, &colour)
    };
    offline.wait_for_grids(scene).unwrap();
    let frame = Frame {
        lighting: Lighting::Shade(scene, &views, Submissions::One),
        targets: vec![target],
        handoff: None,
    };
    draw_frame(&mut offline.frames, &mut offline.renderer, &offline.grid_cache, frame).unwrap();
    let read = offline.frames.run(|recorder| {
        recorder.pass(c"readback");
        Ok((recorder.read_image::<[u8; 4]>(&colour)?, recorder.read_image::<f32>(&depth)?))
    });
    let ((colours, depths), [near, far]) = (read.unwrap(), RANGE.metres.map(f64::from));
    let distance =
        |depth: f32| RANGE.scene_units_per_metre * near * far / (far - f64::from(depth) * (far - near));
    (colours.read(count), depths.read(count).into_iter().map(distance).collect())
}

#[test]
fn depth_puts_the_gas_and_the_shadow_at_their_distances_and_changes_no_colour() {
    let sets = [
        "hole.spin=0",
        "camera.motion=hover",
        "camera.radius=25",
        "camera.inclination_deg=60",
        "stereo.eye_distance=0.01",
    ];
    let settings = Settings::load(None, &sets.map(String::from)).unwrap();
    let (scene, mut offline) =
        (Scene::still(&settings, Flight::new(&settings).pose()), TestRenderer::in_the_dark());
    let (colours, distances) = draw(&mut offline, &scene, true);
    assert!(colours == draw(&mut offline, &scene, false).0);

    let (mut gas, mut shadow, mut sky) = (0, 0, 0);
    for (index, along_axis) in (0..).zip(distances) {
        let pixel = UVec2::new(index % SIDE, index / SIDE).as_dvec2() + 0.5;
        let tangents = (2.0 * pixel / f64::from(SIDE) - 1.0) * (0.5 * FIELD).tan();
        let gaze = DVec3::new(-1.0, tangents.y, tangents.x);
        let (seen, traced) = (along_axis * gaze.length(), RayResult::trace(&scene, &[gaze.normalize()])[0]);
        match traced.disc {
            // The opaque part of the near side.
            Some(hit) if (8.0..10.0).contains(&hit.radius) && tangents.y > 0.25 => {
                assert!(
                    (seen / hit.distance - 1.0).abs() < 0.03,
                    "gas at {pixel}: {seen} against {}",
                    hit.distance
                );
                gas += 1;
            }
            None if tangents.length() < 0.08 => {
                assert!((seen / 25.0 - 1.0).abs() < 0.01, "the shadow at {pixel}: {seen}");
                shadow += 1;
            }
            None if tangents.y < -1.0 => {
                assert!(seen > 75.0, "the sky at {pixel}: {seen}");
                sky += 1;
            }
            _ => {}
        }
    }
    assert!(gas > 20 && shadow > 20 && sky > 20, "{gas}, {shadow} and {sky} pixels");
}
