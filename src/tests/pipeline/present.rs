//! From light to a display: exposure, tone curve, dither, projections and stereo layouts.

use crate::app::{PictureSpec, Rig};
use crate::display::Encoding;
use crate::settings::{Layout, Projection, Settings};
use crate::sky::{MapFrame, SkyMap};
use glam::{DQuat, DVec2, DVec3, UVec2};
use image::RgbImage;

use super::harness::{TestRenderer, scene, settings, star};

fn display(renderer: &mut TestRenderer, settings: &Settings, layout: Layout) -> RgbImage {
    let rig = Rig { layout, ..Rig::pinhole(&settings.camera, UVec2::splat(64)) };
    let spec = PictureSpec { rig, head: DQuat::IDENTITY, supersample: 1, encoding: Encoding::Display };
    renderer.render_picture(Some(&scene(settings)), &spec).unwrap().0.into_rgb8()
}

fn under_flat(colour: [f32; 3]) -> TestRenderer {
    TestRenderer::under(SkyMap::from_fn(16, 8, MapFrame::Equatorial, |_| colour), &[])
}

fn decoded(code: u8) -> f64 {
    ((f64::from(code) / 255.0 + 0.055) / 1.055).powf(2.4)
}

#[test]
fn light_is_encoded_exactly_once_and_dither_keeps_what_lies_between_codes() {
    let mut renderer = under_flat([decoded(40) as f32 * 0.6 + decoded(41) as f32 * 0.4; 3]);
    let mut mean_and_range = |dither| {
        let picture = display(
            &mut renderer,
            &settings(&["lens.model=none", "effects.tone_mapping=false", dither]),
            Layout::Mono,
        );
        let mean = picture.iter().map(|&code| f64::from(code)).sum::<f64>() / picture.len() as f64;
        (mean, picture.iter().max().unwrap() - picture.iter().min().unwrap())
    };
    // A device's own encoding may be a fraction of a code out.
    let (plain, dithered) = (mean_and_range("effects.dither=false"), mean_and_range("effects.dither=true"));
    assert!(plain.1 == 0 && (plain.0 - 40.4).abs() < 0.7, "{plain:?}");
    assert!(dithered.1 > 0 && (dithered.0 - 40.4).abs() < 0.3, "{dithered:?}");
}

#[test]
fn the_tone_curve_rises_without_clipping_and_keeps_hue() {
    let (mut renderer, mut last) = (under_flat([1.0, 0.5, 0.25]), 0);
    for stops in [-3, -1, 1, 3] {
        let exposure = format!("effects.exposure={stops}");
        let codes = display(
            &mut renderer,
            &settings(&["lens.model=none", "effects.dither=false", &exposure]),
            Layout::Mono,
        )[(9, 9)]
            .0;
        let [r, g, b] = codes.map(decoded);
        assert!(
            ((g - b) / (r - b) - 1.0 / 3.0).abs() < 0.03 && (last + 1..255).contains(&codes[0]),
            "{codes:?}"
        );
        last = codes[0];
    }
}

#[test]
fn exposure_closes_over_a_bright_disc_equally_in_both_eyes() {
    let near =
        ["disc.enabled=true", "camera.radius=12", "camera.inclination_deg=60", "stereo.eye_distance=0.01"];
    let mut renderer = TestRenderer::in_the_dark();
    let mut halves = |metering| {
        let picture =
            display(&mut renderer, &settings(&[&near[..], &[metering]].concat()), Layout::TopBottom);
        let (left, right) = picture.split_at(picture.len() / 2);
        [left, right].map(|eye| eye.iter().map(|&code| f64::from(code)).sum::<f64>())
    };
    let (metered, fixed) = (halves("effects.auto_exposure=true"), halves("effects.auto_exposure=false"));
    assert!(
        metered[0] < 0.8 * fixed[0] && (metered[0] / metered[1] - 1.0).abs() < 0.01,
        "{metered:?} and {fixed:?}"
    );
}

#[test]
fn an_anaglyph_gives_red_to_the_left_eye() {
    let settings = settings(&["stereo.eye_distance=3", "effects.dither=false"]);
    let picture = display(&mut TestRenderer::under_white(), &settings, Layout::Anaglyph);
    let left_edge = |channel: usize| (0..64).position(|x| picture[(x, 32)][channel] < 60).unwrap();
    assert!(left_edge(0) > left_edge(1) + 1 && left_edge(1) == left_edge(2));
}

/// Ahead is -x, to the right +y, and up +z.
#[test]
fn domes_and_panoramas_face_the_right_way() {
    let settings = settings(&["lens.model=none"]);
    let raised = |toward: DVec3| (toward + DVec3::Z).normalize();
    let cases = [
        (Projection::Fisheye, 0.0, raised(-DVec3::X), (128.0, 192.0)),
        (Projection::Fisheye, 0.0, raised(DVec3::Y), (192.0, 128.0)),
        (Projection::Fisheye, 30.0, -DVec3::X, (128.0, 128.0 + 128.0 * 60.0 / 90.0)),
        (Projection::Equirect, 0.0, raised(-DVec3::X), (128.0, 64.0)),
        (Projection::Equirect, 0.0, DVec3::Y, (192.0, 128.0)),
    ];
    for (projection, tilt, toward, expected) in cases {
        let rig = Rig {
            projection,
            tilt: f64::to_radians(tilt),
            ..Rig::pinhole(&settings.camera, UVec2::splat(256))
        };
        let light =
            TestRenderer::under(SkyMap::black(), &[star(toward, 0.0)]).light_of(&scene(&settings), rig, 1);
        let found = light.blob(DVec2::ZERO, 1e3, |_, light| light).0;
        assert!(found.distance(expected.into()) < 0.1, "{projection:?} {toward}: {found}");
    }
    let rig = Rig { projection: Projection::Fisheye, ..Rig::pinhole(&settings.camera, UVec2::splat(64)) };
    let dome = TestRenderer::under_white().light_of(&scene(&settings), rig, 1);
    assert!(
        dome.luminances().all(|(pixel, light)| (light > 0.5) == (pixel.distance(DVec2::splat(32.0)) < 32.0))
    );
}

#[test]
fn a_stereo_panorama_has_the_same_depth_whichever_way_the_hole_lies() {
    for yaw in ["camera.yaw_deg=0", "camera.yaw_deg=90", "camera.yaw_deg=-140"] {
        let settings =
            settings(&["stereo.eye_distance=0.4", "effects.redshift=false", "sky.filter=fast", yaw]);
        let pinhole = Rig::pinhole(&settings.camera, UVec2::new(720, 360));
        let rig = Rig { projection: Projection::Equirect, layout: Layout::TopBottom, ..pinhole };
        let both = TestRenderer::under_white().light_of(&scene(&settings), rig, 1);
        let [left, right] = [false, true].map(|lower| {
            both.blob(DVec2::ZERO, 1e4, |pixel, lit| {
                f64::from((pixel.y > 360.0) == lower && lit < 0.99) * (1.0 - lit)
            })
            .0
        });
        assert!((((left.x - right.x) / 2.0).to_radians() - 0.02).abs() < 0.001, "{yaw}: {left} and {right}");
        assert!((right.y - left.y - 360.0).abs() < 0.05);
    }
}
