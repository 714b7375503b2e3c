//! The shaders' lens against the tracer, all over the range of flight.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::app::OfflineRenderer;
use crate::grid::{GridWeights, Node};
use crate::render::{RayResult, Scene};
use crate::settings::{Camera, LensModel, Settings, SkyFilter};
use crate::spacetime::{DiscHit, Kerr, Look, Observer, Shadow};
use glam::{DMat2, DVec2, DVec3};
use rayon::prelude::*;

use super::harness::{TestRenderer, percentile, scene, settings};

const ARCMINUTES: f64 = 60.0 * 360.0 / TAU;

/// Errors in the viewer's eye, in arcminutes, and relative errors of the disc's scalars.
#[derive(Default)]
pub struct Errors {
    pub sky: Vec<f64>,
    pub disc: Vec<f64>,
    pub shift: Vec<f64>,
    pub delay: Vec<f64>,
    pub distance: Vec<f64>,
    /// Rays that the shaders and the tracer disagree about: whether they meet the sky, or the disc.
    pub wrong: usize,
}

/// Gazes over the whole sphere, around the shadow, and in the ring just outside it.
fn gazes(scene: &Scene, count: usize) -> Vec<DVec3> {
    let mut random = fastrand::Rng::with_seed(11);
    let (station, observer) = (scene.pose.station, Observer::new(scene.pose.station, scene.pose.velocity));
    let gaze = |index: usize| {
        let around = DVec2::from_angle(TAU * random.f64());
        let at = |cos: f64| {
            DVec3::new(-cos, around.y * (1.0 - cos * cos).sqrt(), around.x * (1.0 - cos * cos).sqrt())
        };
        let times_the_edge = match index % 3 {
            0 => return at(2.0 * random.f64() - 1.0),
            1 => 4.0 * random.f64(),
            _ => 1.0 + 0.01 * 30f64.powf(random.f64()),
        };
        observer.gaze(Look(at((2.0 * (times_the_edge * Shadow::new(station).edge(around.x)).atan()).cos())))
    };
    (0..count).map(gaze).collect()
}

/// The most that a place moves for each radian of gaze.
fn stretch(place: DVec3, nudged: [DVec3; 2], nudge: f64) -> f64 {
    let [a, b] = nudged.map(|moved| (moved - place) / nudge);
    let gram = DMat2::from_cols_array(&[a.dot(a), a.dot(b), a.dot(b), b.dot(b)]);
    let half_trace = 0.5 * (a.dot(a) + b.dot(b));
    (half_trace + (half_trace.powi(2) - gram.determinant()).max(0.0).sqrt()).sqrt()
}

/// The errors along `count` gazes. It fails if too few of them meet the sky or the disc to judge by.
pub fn measure(renderer: &mut TestRenderer, settings: &Settings, count: usize) -> Errors {
    let errors = measure_with(Weights::Exact, renderer, settings, count);
    let (sky, disc) = (errors.sky.len(), errors.disc.len());
    assert!(sky > count / 3 && disc > count / 60, "of {count} rays, {sky} met the sky and {disc} the disc");
    errors
}

/// The weights with which samplers interpolate.
#[derive(Clone, Copy)]
enum Weights {
    Exact,
    EightBits,
}

fn measure_with(weights: Weights, renderer: &mut TestRenderer, settings: &Settings, count: usize) -> Errors {
    const NUDGE: f64 = 1e-7;
    let (scene, mut errors) = (scene(settings), Errors::default());
    let gazes = gazes(&scene, count);
    let on_disc = |hit: DiscHit| (DVec2::from_angle(hit.azimuth) * hit.radius).extend(0.0);
    renderer.wait_for_grids(&scene).unwrap();
    let OfflineRenderer { renderer, frames, grid_cache, .. } = &mut **renderer;
    let stage = match weights {
        Weights::Exact => crate::shader!("probe.comp"),
        Weights::EightBits => crate::shader!("rounded_probe.comp"),
    };
    let answers = renderer.probe(stage, frames, &scene, grid_cache, &gazes);
    // Each gaze and two beside it.
    let nudged = Vec::from_iter(gazes.iter().flat_map(|&gaze| {
        let (x, y) = gaze.any_orthonormal_pair();
        [gaze, gaze + x * NUDGE, gaze + y * NUDGE]
    }));
    let traced: Vec<_> =
        nudged.par_chunks(300).flat_map_iter(|gazes| RayResult::trace(&scene, gazes)).collect();
    for (exact, got) in traced.chunks(3).zip(answers.unwrap()) {
        if (got.sky.is_some(), got.disc.is_some()) != (exact[0].sky.is_some(), exact[0].disc.is_some()) {
            errors.wrong += 1;
            continue;
        }
        if let [Some(got), Some(want), Some(a), Some(b)] = [got.sky, exact[0].sky, exact[1].sky, exact[2].sky]
        {
            errors
                .sky
                .push(ARCMINUTES * got.0.distance(want.0) / stretch(want.0, [a.0, b.0], NUDGE).max(1.0));
        }
        if let [Some(got), Some(want), Some(a), Some(b)] =
            [got.disc, exact[0].disc, exact[1].disc, exact[2].disc]
        {
            let stretch = stretch(on_disc(want), [a, b].map(on_disc), NUDGE);
            errors.disc.push(ARCMINUTES * on_disc(got).distance(on_disc(want)) / stretch);
            errors.shift.push((got.shift / want.shift - 1.0).abs());
            errors.delay.push((got.delay / want.delay - 1.0).abs());
            errors.distance.push((got.distance / want.distance - 1.0).abs());
        }
    }
    errors
}

/// (spin, radius, inclination, motion) from far away to inside the horizon, and from pole to pole.
const CAMERAS: [(f64, f64, f64, &str); 18] = [
    (0.9, 28.0, 83.0, "orbit"),
    (0.9, 28.0, 89.6, "hover"),
    (0.0, 10.0, 70.0, "hover"),
    (0.5, 1000.0, 110.0, "hover"),
    (0.6, 100.0, 60.0, "orbit"),
    (0.998, 12.0, 1.0, "hover"),
    (0.7, 7.0, 179.0, "hover"),
    (0.9, 10.0, 88.0, "orbit"),
    (0.999, 5.0, 80.0, "orbit"),
    (0.999, 5.0, 90.0, "orbit"),
    (0.999, 1.8, 90.0, "orbit"),
    (0.99, 1.7, 60.0, "hover"),
    (0.0, 3.5, 90.0, "orbit"),
    (0.3, 2.2, 45.0, "hover"),
    (0.9, 3.0, 75.0, "fall"),
    (0.9, 1.1, 75.0, "fall"),
    (0.0, 1.0, 80.0, "fall"),
    (0.6, 0.5, 30.0, "fall"),
];

fn settings_of((spin, radius, inclination, motion): (f64, f64, f64, &str)) -> Settings {
    let sets = [
        format!("hole.spin={spin}"),
        format!("camera.radius={radius}"),
        format!("camera.inclination_deg={inclination}"),
        format!("camera.motion={motion}"),
        "disc.enabled=true".into(),
    ];
    settings(&sets.each_ref().map(String::as_str))
}

/// The camera, moved to this share of the way across its cell of the lattice in radius and inclination.
fn in_cell(camera: (f64, f64, f64, &str), share: f64) -> Settings {
    let (mut settings, inclination) = (settings_of(camera), camera.2);
    let weights = GridWeights::at(scene(&settings).pose.station);
    let Node([s, r, l]) = weights.parts()[0].0;
    // Indices of latitude are not in order, so the blend itself tells which latitude comes next.
    let next = weights.nodes().map(|node| node.0[2]).find(|&other| other != l).unwrap_or(l + 1);
    let (from, to) = (Node([s, r, l]).station(), Node([s, r + 1, next]).station());
    settings.camera.radius = from.radius + share * (to.radius - from.radius);
    let latitude = FRAC_PI_2 - from.inclination - share * (to.inclination - from.inclination);
    if inclination != 90.0 {
        settings.camera.inclination_deg = 90.0 + latitude.to_degrees() * (inclination - 90.0).signum();
    }
    settings
}

/// Every camera at the worst place for blending: halfway between grids in radius and in inclination.
/// Errors are 99th percentiles against a fresh trace.
#[test]
fn halfway_between_grids_each_camera_is_within_half_an_arcminute_on_the_sky_and_one_on_the_disc() {
    let mut renderer = TestRenderer::in_the_dark();
    for camera in CAMERAS {
        let errors = measure(&mut renderer, &in_cell(camera, 0.5), 3000);
        let [sky, on_disc, shift] =
            [&errors.sky, &errors.disc, &errors.shift].map(|e| percentile(e.clone(), 0.99));
        println!("{camera:?}: sky {sky:.3}', disc {on_disc:.3}', {} wrong", errors.wrong);
        assert!(sky < 0.5, "{camera:?}: sky {sky}'");
        assert!(errors.wrong <= 6 && shift < 0.01, "{camera:?}: {} wrong, shift {shift}", errors.wrong);
        assert!(on_disc < 1.0, "{camera:?}: disc {on_disc}'");
    }
}

/// The live filter lets the sampler interpolate the atlas, and a GPU's sampler has only 8 bits for each weight.
#[test]
fn with_weights_of_8_bits_each_camera_is_still_within_the_limits() {
    let (mut renderer, mut cameras_that_differ) = (TestRenderer::in_the_dark(), 0);
    for camera in CAMERAS {
        let mut settings = in_cell(camera, 0.5);
        settings.sky.filter = SkyFilter::Fast;
        let [exact, rounded] = [Weights::Exact, Weights::EightBits]
            .map(|weights| measure_with(weights, &mut renderer, &settings, 1200));
        cameras_that_differ += usize::from(exact.sky != rounded.sky && exact.disc != rounded.disc);
        let [sky, disc] = [rounded.sky, rounded.disc].map(|errors| percentile(errors, 0.99));
        println!("{camera:?}: sky {sky:.3}', disc {disc:.3}', {} wrong", rounded.wrong);
        assert!(sky < 0.5 && disc < 1.0 && rounded.wrong <= 3, "{camera:?}: sky {sky}', disc {disc}'");
    }
    assert_eq!(cameras_that_differ, CAMERAS.len());
}

/// Hovering and falling cameras of any spin. Every third is just above the gas, near the hole.
fn random_cameras(seed: u64, count: usize) -> Vec<Settings> {
    let mut random = fastrand::Rng::with_seed(seed);
    let camera = |index: usize| {
        let spin = if random.bool() { 0.999 * random.f64() } else { 1.0 - 0.1 * 0.01f64.powf(random.f64()) };
        let (kerr, hovers) = (Kerr { spin }, random.bool());
        let (radius, inclination) = if index.is_multiple_of(3) {
            let radius = kerr.innermost_stable_orbit() * (1.0 + random.f64());
            (radius, 90.0 + (0.5 + 7.5 * random.f64()) * if random.bool() { 1.0 } else { -1.0 })
        } else {
            let least = if hovers { 1.1 * kerr.outer_horizon() } else { 1.0 };
            (least * (100.0 / least).powf(random.f64().powi(2)), 180.0 * random.f64())
        };
        let motion = if hovers { "hover" } else { "fall" };
        settings_of((spin, radius, inclination, motion))
    };
    (0..count).map(camera).collect()
}

#[test]
fn each_of_60_random_cameras_is_within_half_an_arcminute_on_the_sky_and_one_on_the_disc() {
    let mut renderer = TestRenderer::in_the_dark();
    let miss = |settings: Settings| {
        let errors = measure_with(Weights::Exact, &mut renderer, &settings, 3000);
        let [sky, disc] =
            [errors.sky, errors.disc].map(|e| if e.is_empty() { 0.0 } else { percentile(e, 0.99) });
        let Camera { radius, inclination_deg, motion, .. } = settings.camera;
        let camera =
            format!("spin {:.4}, r = {radius:.3}, {inclination_deg:.2}°, {motion:?}", settings.hole.spin);
        let result = format!("{camera}: sky {sky:.2}', disc {disc:.2}', {} wrong", errors.wrong);
        println!("{result}");
        (sky >= 0.5 || disc >= 1.0 || errors.wrong > 6).then_some(result)
    };
    let misses = Vec::from_iter(random_cameras(1, 60).into_iter().filter_map(miss));
    assert!(misses.is_empty(), "{misses:#?}");
}

/// Aberration magnifies the view behind an orbiting camera up to tenfold, rays along the plane change almost in a step,
/// and the gas under the camera is so near that a millionth of a radian in its azimuth shows.
#[test]
fn a_camera_that_skims_the_gas_close_to_a_fast_hole_is_within_the_limits() {
    let mut renderer = TestRenderer::in_the_dark();
    for camera in [
        (0.975, 2.29, 88.54, "hover"),
        (0.975, 2.29, 88.54, "orbit"),
        (0.975, 2.29, 88.54, "fall"),
        (0.8029, 2.279, 89.786, "orbit"),
        (0.8848, 2.5, 89.003, "hover"),
        (0.9416, 1.629, 86.528, "orbit"),
        (0.9742, 1.44, 90.161, "orbit"),
        (0.9988, 1.063, 93.038, "fall"),
        (0.9988, 3.907, 89.914, "orbit"),
        (0.9989, 1.182, 89.05, "hover"),
    ] {
        for weights in [Weights::Exact, Weights::EightBits] {
            let errors = measure_with(weights, &mut renderer, &settings_of(camera), 3000);
            let worst = percentile(errors.disc.clone(), 1.0);
            let [sky, disc] = [errors.sky, errors.disc].map(|errors| percentile(errors, 0.99));
            println!("{camera:?}: sky {sky:.2}', disc {disc:.2}' and at worst {worst:.2}'");
            assert!(
                sky < 0.5 && disc < 1.0 && worst < 3.0,
                "{camera:?}: sky {sky}', disc {disc}' and {worst}'"
            );
        }
    }
}

/// Frame dragging is steepest there, and a hovering observer sees the shadow magnified.
#[test]
fn the_gas_at_a_fast_holes_inner_rim_is_within_an_arcminute() {
    let mut renderer = TestRenderer::in_the_dark();
    for camera in [
        (0.999, 3.3, 34.0, "hover"),
        (0.999, 2.3, 155.0, "hover"),
        (0.998, 3.0, 136.0, "fall"),
        (0.978, 2.39, 87.5, "hover"),
        (0.99, 1.64, 83.0, "hover"),
    ] {
        let disc = percentile(measure(&mut renderer, &in_cell(camera, 0.5), 3000).disc, 0.99);
        assert!(disc < 1.0, "{camera:?}: disc {disc}'");
    }
}

#[test]
fn between_spins_the_lens_is_within_an_arcminute_too() {
    let mut renderer = TestRenderer::in_the_dark();
    for spin in [0.01, 0.51, 0.79, 0.945, 0.9875, 0.9985] {
        let errors = measure(&mut renderer, &in_cell((spin, 6.0, 75.0, "hover"), 0.5), 1500);
        let [sky, disc] = [errors.sky, errors.disc].map(|errors| percentile(errors, 0.99));
        assert!(sky < 1.0 && disc < 1.0, "spin {spin}: sky {sky}', disc {disc}'");
    }
}

#[test]
fn the_direct_lens_is_as_accurate_as_the_grids() {
    let mut renderer = TestRenderer::in_the_dark();
    for camera in CAMERAS {
        let mut settings = in_cell(camera, 0.3);
        settings.lens.model = LensModel::Direct;
        let errors = measure(&mut renderer, &settings, 600);
        let worst =
            [errors.sky, errors.disc, errors.delay, errors.distance].map(|errors| percentile(errors, 0.99));
        let within = worst.iter().zip([0.5, 1.0, 0.01, 0.02]).all(|(error, limit)| *error < limit);
        assert!(within && errors.wrong <= 3, "{camera:?}: {worst:?}, {} wrong", errors.wrong);
    }
}

#[test]
fn the_weak_field_lens_bends_distant_light_within_four_percent() {
    let settings = settings(&["lens.model=weak-field", "camera.radius=1000", "lens.blend_distance=600"]);
    let impacts = [100.0, 150.0, 300.0, 590.0];
    let gazes = impacts.map(|b: f64| DVec3::new(-(1e6 - b * b).sqrt(), 0.6 * b, 0.8 * b).normalize());
    let weak = TestRenderer::in_the_dark().probe(&scene(&settings), &gazes).unwrap();
    for ((gaze, weak), exact) in gazes.iter().zip(weak).zip(RayResult::trace(&scene(&settings), &gazes)) {
        let unbent = DVec3::new(gaze.x, gaze.z, -gaze.y);
        let [weak, exact] = [weak, exact].map(|result| result.sky.unwrap().0.angle_between(unbent));
        assert!((weak / exact - 1.0).abs() < 0.04, "{weak} against {exact}");
    }
}
