//! The sky map's two filters, against brute force.

use std::f64::consts::{PI, TAU};

use crate::settings::Settings;
use crate::sky::{MapFrame, SkyMap, frames};
use crate::spacetime::{Observer, Ray, RayEnd, Reach, Shadow, Tracer};
use glam::{DMat3, DVec2, DVec3};
use rayon::prelude::*;

use super::harness::{LinearPicture, Pinhole, TestRenderer, scene, settings};

/// Squares of 7.5 degrees.
fn checker(direction: DVec3) -> f64 {
    let square = |angle: f64| (angle * 24.0 / PI).floor() as i32;
    f64::from((square(direction.y.atan2(direction.x) + TAU) + square(direction.z.acos())) % 2)
}

/// The mean of 256 traced rays in every pixel.
fn reference(settings: &Settings, light: &LinearPicture, sky: fn(DVec3) -> f64) -> Vec<f64> {
    let (pose, pinhole) = (scene(settings).pose, Pinhole::new(settings, light.size.x));
    let (observer, shadow) = (Observer::new(pose.station, pose.velocity), Shadow::new(pose.station));
    let tracer = Tracer { kerr: pose.station.kerr(), reach: Reach::SkyOnly, tolerance: 1e-6 };
    let mean = |centre: DVec2| {
        let pixels =
            (0..256).map(|i| centre + (DVec2::new(f64::from(i % 16), f64::from(i / 16)) - 7.5) / 16.0);
        let looks = pixels.map(|pixel| observer.look(pinhole.gaze(pixel)).0);
        let start = Ray::fan(pose.station);
        let rays: Vec<Ray> = looks
            .filter(|&look| shadow.fate(look) == RayEnd::SKY)
            .map(|look| start(look, RayEnd::SKY))
            .collect();
        let turn = DMat3::from_rotation_z(pose.azimuth);
        tracer.trace::<0>(&rays).iter().map(|path| sky(turn * path.escape.direction())).sum::<f64>() / 256.0
    };
    light.luminances().map(|(centre, _)| centre).collect::<Vec<_>>().into_par_iter().map(mean).collect()
}

fn misses<'a>(light: &'a LinearPicture, reference: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    light.luminances().zip(reference).map(|((_, got), want)| (got - want).abs())
}

fn map_of(width: u32, sky: fn(DVec3) -> f64) -> SkyMap {
    SkyMap::from_fn(width, width / 2, MapFrame::Equatorial, |direction| [sky(direction) as f32; 3])
}

/// The map's seam lies behind the hole, and both poles are in the picture.
const LENSED: [&str; 4] =
    ["hole.spin=0.9", "camera.radius=15", "camera.fov_deg=90", "effects.redshift=false"];

#[test]
fn on_a_checkerboard_the_quality_filter_is_within_two_percent_of_256_samples() {
    let mut renderer = TestRenderer::under(map_of(3072, checker), &[]);
    let [quality, fast] = ["sky.filter=quality", "sky.filter=fast"]
        .map(|filter| renderer.light(&settings(&[&LENSED[..], &[filter]].concat()), 128));
    let reference = reference(&settings(&LENSED), &quality, checker);
    let [quality, fast] = [quality, fast].map(|light| {
        (misses(&light, &reference).map(|m| m * m).sum::<f64>() / reference.len() as f64).sqrt()
    });
    println!("RMS error: quality {quality:.4}, fast {fast:.4}");
    assert!(quality < 0.02 && fast < 0.08);
}

/// A smooth sky has no edge to hide a fault behind.
#[test]
fn neither_filter_has_a_seam_or_a_pinched_pole() {
    fn ramp(direction: DVec3) -> f64 {
        0.5 + 0.25 * (direction.x + direction.y) + 0.1 * direction.z
    }
    let mut renderer = TestRenderer::under(map_of(1024, ramp), &[]);
    for filter in ["sky.filter=quality", "sky.filter=fast"] {
        for (aim, toward) in [
            ("camera.pitch_deg=90", DVec3::Z),
            ("camera.pitch_deg=-90", -DVec3::Z),
            ("camera.pitch_deg=0", -DVec3::X),
        ] {
            let settings = settings(&["lens.model=none", aim, filter]);
            let (light, pinhole) = (renderer.light(&settings, 96), Pinhole::new(&settings, 96));
            let up = DVec3::Y.cross(toward);
            for (pixel, got) in light.luminances() {
                let gaze = pinhole.gaze(pixel);
                let want = ramp(-gaze.x * toward - gaze.y * up + gaze.z * DVec3::Y);
                assert!((got - want).abs() < 0.006, "{filter} {aim}, pixel {pixel}: {got} against {want}");
            }
        }
        let settings = settings(&[&LENSED[..], &[filter]].concat());
        let light = renderer.light(&settings, 64);
        let reference = reference(&settings, &light, ramp);
        let outside = light.luminances().map(|(pixel, _)| pixel.distance(DVec2::splat(32.0)) > 18.0);
        assert!(
            misses(&light, &reference).zip(outside).all(|(miss, outside)| !outside || miss < 0.02),
            "{filter}"
        );
    }
}

#[test]
fn map_and_stars_agree_unmirrored_in_either_frame_and_any_orientation() {
    let toward = frames::direction(170.0, 12.0);
    for frame in [MapFrame::Equatorial, MapFrame::Galactic] {
        let in_map =
            if frame == MapFrame::Galactic { frames::galactic_from_equatorial() * toward } else { toward };
        let spot = || {
            SkyMap::from_fn(2048, 1024, frame, |at| [(-(at.distance(in_map) / 0.01).powi(2)).exp() as f32; 3])
        };
        for orientation in ["sky.orientation_deg=[0,0,0]", "sky.orientation_deg=[5,-8,70]"] {
            let settings = settings(&["lens.model=none", orientation]);
            let pinhole = Pinhole::new(&settings, 200);
            let find = |mut renderer: TestRenderer| {
                renderer.light(&settings, 200).blob(pinhole.centre, 1e3, |_, light| light).0
            };
            let on_map = find(TestRenderer::under(spot(), &[]));
            assert!(
                on_map.distance(find(TestRenderer::under(
                    SkyMap::black(),
                    &[super::harness::star(toward, 2.0)]
                ))) < 0.1
            );
            // Seen from inside, with north up, east is to the left.
            let expected = pinhole.pixel(DVec3::new(toward.x, -toward.z, toward.y));
            assert!(
                !orientation.contains("0,0,0")
                    || on_map.distance(expected) < 0.1 && on_map.x > 100.0 && on_map.y < 100.0
            );
        }
    }
}

#[test]
fn lensing_keeps_surface_brightness_unless_magnification_is_asked_for() {
    let mut renderer = TestRenderer::under_white();
    let mut on_the_einstein_ring = |effect| {
        let light = renderer.light(&settings(&["camera.fov_deg=90", "effects.redshift=false", effect]), 128);
        (80..128).map(|x| light.at(x, 64).y).fold(0.0, f64::max)
    };
    assert!((on_the_einstein_ring("effects.magnification=false") - 1.0).abs() < 0.005);
    assert!((10.0..200.0).contains(&on_the_einstein_ring("effects.magnification=true")));
}
