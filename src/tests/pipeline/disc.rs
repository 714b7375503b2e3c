//! The disc's light, depth and gas.

use crate::app::Rig;
use crate::render::RayResult;
use crate::settings::Settings;
use crate::sky::{Catalog, MapFrame, SkyMap, black_body, luminance};
use crate::spacetime::DiscHit;
use glam::{DVec2, DVec3, UVec2};

use super::harness::{LinearPicture, Pinhole, TestRenderer, percentile, scene, settings};

const SIDE: u32 = 400;

fn with_disc(sets: &[&str]) -> Settings {
    settings(
        &[&["disc.enabled=true", "camera.radius=30", "camera.inclination_deg=80", "sky.filter=fast"], sets]
            .concat(),
    )
}

fn hit(settings: &Settings, gaze: DVec3) -> Option<DiscHit> {
    RayResult::trace(&scene(settings), &[gaze])[0].disc
}

#[test]
fn the_approaching_side_is_brighter_by_the_computed_ratio() {
    let settings = with_disc(&["disc.thickness=0", "disc.structure=0", "disc.temperature=6000"]);
    let (light, pinhole) =
        (TestRenderer::in_the_dark().light(&settings, SIDE), Pinhole::new(&settings, SIDE));
    let (kerr, (r, inclination)) = (scene(&settings).pose.station.kerr(), (30f64, 80f64.to_radians()));
    // Luminet's shift for a still hole, from the photon's angular momentum alone.
    let expected = |x: u32| {
        let gaze = pinhole.gaze(DVec2::new(f64::from(x) + 0.5, 200.5));
        let (radius, lapse) = (hit(&settings, gaze).unwrap().radius, (1.0 - 2.0 / r).sqrt());
        let momentum = -r * inclination.sin() * gaze.z / lapse;
        let shift = (1.0 - 3.0 / radius).sqrt() / (1.0 - momentum * radius.powf(-1.5)) / lapse;
        luminance(black_body(
            shift * 6000.0 * (kerr.disc_flux(6.0, radius) / kerr.disc_flux(6.0, 9.55)).powf(0.25),
        ))
    };
    for x in [85, 100] {
        let (mirrored, seen) = (SIDE - 1 - x, |x| luminance(light.at(x, 200)));
        let (ratio, computed) = (seen(x) / seen(mirrored), expected(x) / expected(mirrored));
        println!("approaching over receding: {ratio:.2}, computed {computed:.2}");
        assert!(computed > 5.0 && (ratio / computed - 1.0).abs() < 0.02);
    }

    let even = TestRenderer::in_the_dark().light(&with_disc(&["disc.structure=0", "disc.beaming=0"]), SIDE);
    assert!((even.at(90, 200) / even.at(SIDE - 91, 200)).abs_diff_eq(DVec3::ONE, 0.01));
}

/// The shift that best carries the patch around `pixel` in the right eye onto the left eye.
fn disparity([left, right]: &[LinearPicture; 2], pixel: UVec2) -> DVec2 {
    let sample = |light: &LinearPicture, at: DVec2| light.between_pixels(at + 0.5).sqrt();
    let mismatch = |shift: DVec2| -> f64 {
        let patch = (0..15 * 9)
            .map(|i| pixel.as_dvec2() + DVec2::new(f64::from(i % 15) - 7.0, f64::from(i / 15) - 4.0));
        patch.map(|at| (sample(left, at + 0.5 * shift) - sample(right, at - 0.5 * shift)).powi(2)).sum()
    };
    let shifts =
        (-20..300).flat_map(|x| (-10..=10).map(move |y| DVec2::new(f64::from(x), f64::from(y)) * 0.1));
    shifts.map(|shift| (mismatch(shift), shift)).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1
}

#[test]
fn near_rim_shadow_far_arc_and_sky_stand_in_that_order_at_their_affine_distances() {
    let settings = with_disc(&[
        "stereo.eye_distance=0.5",
        "camera.inclination_deg=70",
        "camera.fov_deg=70",
        "disc.beaming=0",
    ]);
    let pinhole = Pinhole::new(&settings, 800);
    let speckle = |at: DVec3| {
        [(0.2 + 0.1 * (90.0 * at.x).sin() + 0.1 * (70.0 * at.y).sin() * (80.0 * at.z).sin()) as f32; 3]
    };
    let pair = TestRenderer::under(SkyMap::from_fn(1024, 512, MapFrame::Equatorial, speckle), &[])
        .pair(&settings, 800);
    let [near, far] = [UVec2::new(480, 520), UVec2::new(480, 265)].map(|pixel| {
        let distance = hit(&settings, pinhole.gaze(pixel.as_dvec2() + 0.5)).unwrap().distance;
        let depth = distance * -pinhole.gaze(pixel.as_dvec2()).x;
        let (found, expected) = (disparity(&pair, pixel), 0.5 * pinhole.focal_length / depth);
        assert!(
            (found.x / expected - 1.0).abs() < 0.06 && found.y.abs() < 0.25,
            "{pixel}: {found} against {expected}"
        );
        found.x
    });
    let (shadow, sky) = (0.5 * pinhole.focal_length / 30.0, disparity(&pair, UVec2::new(700, 40)));
    println!("disparities in pixels: near {near:.1}, shadow {shadow:.1}, far arc {far:.1}, sky {sky:.1}");
    assert!(near > shadow && shadow > far && far > sky.x && sky.x > 0.0 && sky.y.abs() < 0.25);
}

#[test]
fn sky_and_stars_never_leak_through_dense_gas_but_show_through_the_rim() {
    let settings = with_disc(&["camera.inclination_deg=30", "camera.fov_deg=90", "stars.brightness=1000"]);
    let dark = TestRenderer::in_the_dark().light(&settings, 200);
    let glare = SkyMap::from_fn(64, 32, MapFrame::Equatorial, |_| [100.0; 3]);
    let lit = TestRenderer::under(glare, &Catalog::builtin().stars).light(&settings, 200);
    let (pinhole, mut counts) = (Pinhole::new(&settings, 200), [0, 0]);
    for ((pixel, dark), (_, lit)) in dark.luminances().zip(lit.luminances()).step_by(3) {
        match hit(&settings, pinhole.gaze(pixel)).map(|hit| hit.radius) {
            Some(7.5..10.0) if pixel.distance(pinhole.centre) > 24.0 => {
                counts[0] += u32::from(lit == dark) + 1_000_000 * u32::from(lit != dark)
            }
            Some(19.0..) if pixel.distance(pinhole.centre) > 24.0 => {
                counts[1] += u32::from(lit > dark + 30.0)
            }
            _ => {}
        }
    }
    assert!((200..1_000_000).contains(&counts[0]) && counts[1] > 200, "{counts:?}");
}

/// Hairlines and rims are where one sample a pixel would show steps, beads or a grid.
#[test]
fn from_edge_on_to_face_on_rings_and_rims_keep_their_light_and_show_no_steps() {
    let mut renderer = TestRenderer::in_the_dark();
    // The clouds of a disc with height have detail down to a pixel, which would pass for steps.
    let discs = ["disc.thickness=0", "disc.structure=0"];
    for (disc, inclination) in discs.into_iter().flat_map(|disc| [90, 89, 84, 45, 2].map(|i| (disc, i))) {
        let tilt = format!("camera.inclination_deg={inclination}");
        let settings = with_disc(&[
            disc,
            &tilt,
            "hole.spin=0.5",
            "camera.fov_deg=6",
            "camera.yaw_deg=8",
            "camera.roll_deg=12",
        ]);
        let rig = Rig::pinhole(&settings.camera, UVec2::splat(128));
        let [one, many] = [1, 4].map(|supersample| renderer.light_of(&scene(&settings), rig, supersample));
        // Along a smooth line the sum of squares across it is steady. At a step it jumps.
        let across = |y: u32| (0..128).map(|x| luminance(one.at(x, y)).powi(2)).sum::<f64>();
        let kinks = (1..127).map(|y| ((across(y - 1) + across(y + 1)) / (2.0 * across(y)) - 1.0).abs());
        let kink = percentile(kinks.collect(), 0.75);
        println!("{disc}, {tilt}: total {:.3}, kink {kink:.4}", one.total() / many.total());
        assert!((one.total() / many.total() - 1.0).abs() < 0.03 && kink < 0.03);
    }
}

#[test]
fn after_ten_hours_the_gas_is_as_structured_and_moves_as_smoothly() {
    let settings = with_disc(&["camera.inclination_deg=10", "disc.beaming=0"]);
    let mut renderer = TestRenderer::in_the_dark();
    let mut at = |time: f64| {
        let light = renderer.light_at(time, &settings, 256);
        light.luminances().map(|(_, light)| (light + 0.05).ln()).collect::<Vec<f64>>()
    };
    let difference = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>();
    // Roughness from pixel to pixel, change over one frame, and change over a few seconds.
    let mut traits = |time: f64| {
        let now = at(time);
        DVec3::new(
            difference(&now, &now[1..]),
            difference(&now, &at(time + 6.0 / 90.0)),
            difference(&now, &at(time + 30.0)),
        )
    };
    let start = traits(0.0);
    assert!(start.y > 0.0 && start.z > 20.0 * start.y);
    // Ten hours at the usual pace, across the pattern's own period, and at the fastest pace.
    for time in [216_000.0, 262_143.97, 3.6e7] {
        assert!((traits(time) / start).abs_diff_eq(DVec3::ONE, 0.2), "{time}: {}", traits(time) / start);
    }
}

#[test]
fn the_gas_turns_with_the_hole_at_its_orbital_rate() {
    let settings = with_disc(&["camera.inclination_deg=0", "camera.radius=60", "camera.fov_deg=40"]);
    let (mut renderer, pinhole) = (TestRenderer::in_the_dark(), Pinhole::new(&settings, SIDE));
    let [before, after] = [0.0, 6.0].map(|time| renderer.light_at(time, &settings, SIDE));
    for pixels in [80.0, 125.0] {
        let ring = |light: &LinearPicture, step: i32| {
            let at = pinhole.centre + DVec2::from_angle(-f64::from(step).to_radians() / 2.0) * pixels;
            luminance(light.at(at.x as u32, at.y as u32)).ln()
        };
        let mismatch = |turn: i32| {
            (0..720).map(|step| (ring(&before, step) - ring(&after, step + turn)).powi(2)).sum::<f64>()
        };
        let turn = f64::from((-60..60).min_by(|&a, &b| mismatch(a).total_cmp(&mismatch(b))).unwrap())
            .to_radians()
            / 2.0;
        let radius = hit(&settings, pinhole.gaze(pinhole.centre + DVec2::X * pixels)).unwrap().radius;
        assert!((turn / (6.0 * radius.powf(-1.5)) - 1.0).abs() < 0.2, "{turn} at r = {radius}");
    }
}
