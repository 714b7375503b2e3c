//! Two eyes and a mirror that share one picture, against the same views each shaded by itself.

use glam::{DQuat, DVec3, UVec2};
use image::{Rgb, RgbImage};

use crate::app::{OfflineRenderer, Rig};
use crate::display::{Encoding, Readback};
use crate::flight::Flight;
use crate::gpu::{Image, Shape};
use crate::render::frame::{Frame, Lighting, Submissions, Target, draw_frame};
use crate::render::{Optics, Scene, View};
use crate::settings::{Foveation, Layout, Settings};
use crate::tests::pipeline::harness::{TestRenderer, percentile};

/// Faint light that is shown brightly must be as sharp as bright light.
const DIM_AND_EXPOSED: &str =
    "disc.brightness=0.05 sky.brightness=0.06 stars.brightness=0.06 effects.exposure=4";
const FLOW: &str = "disc.enabled=false flow.enabled=true jet.enabled=true";

pub fn settings(sets: &str) -> Settings {
    let sets = ["effects.dither=false", "camera.fov_deg=95"].into_iter().chain(sets.split_whitespace());
    Settings::load(None, &Vec::from_iter(sets.map(String::from))).unwrap()
}

/// A headset's eyes, and a mirror of the live show's size that lags behind the head and is level.
pub fn views(settings: &Settings, side: u32) -> Vec<View> {
    let (head, rig) = (Rig::aim(&settings.camera), Rig::pinhole(&settings.camera, UVec2::splat(side)));
    let eyes = Rig { layout: Layout::SideBySide, ..rig }.views(head, settings.stereo.eye_distance);
    let mirror = Rig { size: UVec2::new(side * 27 / 32, side * 15 / 32), field: 85f64.to_radians(), ..rig };
    let lagging = DQuat::from_rotation_y(settings.camera.yaw_deg.to_radians() + 0.1);
    let mirror = View { mirrors_wearer: true, ..mirror.views(lagging, 0.0).remove(0) };
    Vec::from_iter(eyes.into_iter().map(View::in_headset).chain([mirror]))
}

pub fn draw(offline: &mut OfflineRenderer, scene: &Scene, views: &[View]) -> Vec<RgbImage> {
    offline.wait_for_grids(scene).unwrap();
    let OfflineRenderer { gpu, frames, renderer, grid_cache } = offline;
    let image =
        |view: &View| Image::attachment(gpu, "view", Shape::flat(Encoding::Display.format(), view.size));
    let images = Vec::from_iter(views.iter().map(|view| image(view).unwrap()));
    let targets = images.iter().enumerate().map(|(view, image)| Target::filled_by(view, image)).collect();
    let lighting = Lighting::Shade(scene, views, Submissions::One);
    draw_frame(frames, renderer, grid_cache, Frame { lighting, targets, handoff: None }).unwrap();
    let mut read = |image| frames.run(|recorder| Readback::record(recorder, image, Encoding::Display));
    images.iter().map(|image| read(image).unwrap().picture().0.into_rgb8()).collect()
}

/// The views as they are drawn live, and each shaded by itself in every pixel.
pub fn shared_and_plain(
    offline: &mut OfflineRenderer,
    settings: &Settings,
    views: &[View],
) -> [Vec<RgbImage>; 2] {
    let mut plain = settings.clone();
    plain.quality.foveation = Foveation::Off;
    [settings, &plain]
        .map(|settings| draw(offline, &Scene::still(settings, Flight::new(settings).pose()), views))
}

/// The peak signal-to-noise ratio between two pictures of a view, over the gazes in the cabin that `counts` accepts.
pub fn decibels(view: &View, a: &RgbImage, b: &RgbImage, counts: impl Fn(DVec3) -> bool) -> f64 {
    let ((corner, span), mut errors) = (view.extent(), Vec::new());
    for ((x, y, a), b) in a.enumerate_pixels().zip(b.pixels()) {
        let tangents = corner + span * (UVec2::new(x, y).as_dvec2() + 0.5) / view.size.as_dvec2();
        if counts(view.orientation * tangents.extend(-1.0).normalize()) {
            errors.extend(a.0.iter().zip(b.0).map(|(a, b)| (f64::from(a.abs_diff(b)) / 255.0).powi(2)));
        }
    }
    assert!(errors.len() > 300);
    -10.0 * (errors.iter().sum::<f64>() / errors.len() as f64).log10()
}

/// Holds each eye to 42 dB within 20° of the cabin's `axis` and to 38 dB outside, and any other view to 38 dB.
fn assert_within_limits(
    offline: &mut OfflineRenderer,
    settings: &Settings,
    views: &[View],
    axis: DVec3,
    case: &str,
) {
    let [shared, plain] = shared_and_plain(offline, settings, views);
    let is_sharp = |gaze: DVec3| gaze.dot(axis) >= 20f64.to_radians().cos();
    for ((view, a), b) in views.iter().zip(&shared).zip(&plain) {
        let middle = view.worn.then(|| decibels(view, a, b, is_sharp));
        let rest = decibels(view, a, b, |gaze| !(view.worn && is_sharp(gaze)));
        println!("{case:?}: {middle:.1?} dB in the middle, {rest:.1} dB in the rest");
        // Above 50 dB, it would not have been foveated.
        assert!(
            middle.is_none_or(|middle| middle >= 42.0) && (38.0..50.0).contains(&rest),
            "{case:?}: {middle:?}, {rest}"
        );
    }
}

#[test]
fn each_eye_is_within_42_decibels_in_its_middle_and_38_outside_and_the_mirror_within_38() {
    let mut offline = TestRenderer::open(&settings(""));
    for case in ["", "camera.yaw_deg=25 stereo.eye_distance=3", "camera.radius=12", DIM_AND_EXPOSED, FLOW] {
        let settings = settings(case);
        let axis = Rig::aim(&settings.camera) * DVec3::NEG_Z;
        assert_within_limits(&mut offline, &settings, &views(&settings, 1024), axis, case);
    }
}

#[test]
fn the_limits_hold_beside_a_wormhole_in_its_throat_and_over_a_neutron_star() {
    let mut offline = TestRenderer::open(&settings(""));
    let throat = "scene.look=wormhole camera.radius=0.5 camera.yaw_deg=50";
    for case in ["scene.look=wormhole camera.yaw_deg=15", throat, "scene.look=psr-j0030 camera.yaw_deg=20"] {
        let settings = settings(case);
        let axis = Rig::aim(&settings.camera) * DVec3::NEG_Z;
        assert_within_limits(&mut offline, &settings, &views(&settings, 1024), axis, case);
    }
}

#[test]
fn the_limits_hold_for_lopsided_canted_eyes_in_a_head_that_leans_and_rolls() {
    let settings = settings("camera.roll_deg=20 stereo.eye_distance=0.8");
    let (head, lean) = (Rig::aim(&settings.camera), DVec3::new(1.0, 0.6, -0.8));
    let eye = |side: f64| {
        let optics =
            Optics::Pinhole { tangents: [0.2 * side - 1.05, 0.2 * side + 1.05, 0.97 + 0.003 * side, -1.15] };
        let (cant, offset) = (DQuat::from_rotation_y(-0.09 * side), head * DVec3::X * (0.4 * side));
        View::new(optics, UVec2::new(1003, 1010), head * cant, lean + offset).in_headset()
    };
    assert_within_limits(
        &mut TestRenderer::open(&settings),
        &settings,
        &[eye(-1.0), eye(1.0)],
        DVec3::NEG_Z,
        "canted",
    );
}

#[test]
fn a_mirror_that_the_shared_picture_cannot_serve_is_shaded_in_every_pixel() {
    let settings = settings("disc.enabled=false stars.catalog=none");
    let (mut offline, usual) = (TestRenderer::open(&settings), views(&settings, 128));
    let mirror = usual[2].clone();
    let cases = [
        (mirror.clone(), false),
        (View { orientation: DQuat::from_rotation_y(0.7), ..mirror.clone() }, true),
        (View { optics: Optics::pinhole(0.8, mirror.size), ..mirror.clone() }, true),
        (View { mirrors_wearer: false, ..mirror.clone() }, true),
        (View { size: mirror.size / 3, ..mirror.clone() }, true),
        (mirror, false),
    ];
    for (number, (mirror, is_plain)) in cases.into_iter().enumerate() {
        let [shared, plain] =
            shared_and_plain(&mut offline, &settings, &[usual[0].clone(), usual[1].clone(), mirror]);
        assert_eq!(shared[2] == plain[2], is_plain, "case {number}");
    }
}

#[test]
fn objects_among_the_gas_look_the_same_in_every_foveated_view() {
    let [with, without] =
        ["scene.preset=beads", ""].map(|case| settings(&format!("camera.yaw_deg=30 {case}")));
    let (mut offline, views) = (TestRenderer::in_the_dark(), views(&with, 384));
    let [shared, plain] = shared_and_plain(&mut offline, &with, &views);
    let [_, empty] = shared_and_plain(&mut offline, &without, &views);
    let gap = |a: &Rgb<u8>, b: &Rgb<u8>| (0..3).map(|channel| a[channel].abs_diff(b[channel])).max().unwrap();
    for ((shared, plain), empty) in shared.iter().zip(&plain).zip(&empty) {
        let pixels = shared.pixels().zip(plain.pixels()).zip(empty.pixels());
        let on_objects = pixels.filter(|((_, plain), empty)| gap(plain, empty) > 40);
        let gaps = Vec::from_iter(on_objects.map(|((shared, plain), _)| f64::from(gap(shared, plain))));
        let (count, worst) = (gaps.len(), percentile(gaps, 0.99));
        assert!(count > 100 && worst <= 8.0, "{count} pixels, {worst} levels");
    }
}

#[test]
fn the_hazes_thin_ring_does_not_break_into_beads_beside_the_shadow() {
    let settings = settings(
        "camera.radius=9 camera.inclination_deg=74 stereo.eye_distance=0.2 disc.structure=0 effects.bloom=false",
    );
    let scene = Scene::still(&settings, Flight::new(&settings).pose());
    let left = draw(&mut TestRenderer::in_the_dark(), &scene, &views(&settings, 512)[..2]).remove(0);
    // The red light in each row across the edge. Along a smooth ring it changes evenly; with beads the kinks are 45.
    let rows =
        Vec::from_iter((205..250).map(|y| (250..290).map(|x| f64::from(left[(x, y)][0])).sum::<f64>()));
    let squares: f64 = rows.windows(5).map(|rows| (rows[0] + rows[4] - 2.0 * rows[2]).powi(2)).sum();
    let kinks = (squares / (rows.len() - 4) as f64).sqrt();
    assert!(rows[0] > 2000.0 && kinks < 30.0, "{kinks} in {rows:?}");
}
