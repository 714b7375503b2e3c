//! The teaching views, against the tracer and closed forms.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::grid::Grid;
use crate::render::RayResult;
use crate::settings::Settings;
use crate::sky::SkyMap;
use crate::spacetime::{Reach, Station};
use glam::{DVec2, DVec3, UVec2};

use super::harness::{LinearPicture, Pinhole, TestRenderer, scene, settings, star};

const SIDE: u32 = 240;

/// Every fifth pixel of a picture, but for the crowded images next to the shadow, with what the tracer finds along its gaze.
fn traced(settings: &Settings, picture: &LinearPicture) -> Vec<(DVec3, RayResult)> {
    let is_clear = |pixel: &UVec2| pixel.as_dvec2().distance(DVec2::splat(0.5 * f64::from(SIDE))) > 70.0;
    let pixels =
        Vec::from_iter((0..SIDE * SIDE).step_by(5).map(|i| UVec2::new(i % SIDE, i / SIDE)).filter(is_clear));
    let gazes =
        Vec::from_iter(pixels.iter().map(|pixel| Pinhole::new(settings, SIDE).gaze(pixel.as_dvec2() + 0.5)));
    pixels
        .iter()
        .map(|pixel| picture.at(pixel.x, pixel.y))
        .zip(RayResult::trace(&scene(settings), &gazes))
        .collect()
}

fn share_of(outcomes: impl Iterator<Item = bool>) -> f64 {
    let outcomes = Vec::from_iter(outcomes);
    assert!(outcomes.len() > 100, "only {} pixels were judged", outcomes.len());
    outcomes.iter().filter(|&&outcome| outcome).count() as f64 / outcomes.len() as f64
}

/// How far an angle is from a multiple of `spacing`, in degrees.
fn from_line(angle: f64, spacing: f64) -> f64 {
    (angle.to_degrees() - spacing * (angle.to_degrees() / spacing).round()).abs()
}

#[test]
fn the_ruled_sky_and_the_streamlines_lie_where_the_tracers_rays_come_from() {
    let mut renderer = TestRenderer::in_the_dark();
    let camera = ["hole.spin=0.9", "camera.inclination_deg=110", "camera.azimuth_deg=25", "camera.radius=40"];
    let places = |settings: &Settings, picture: &LinearPicture| {
        Vec::from_iter(
            traced(settings, picture).into_iter().filter_map(|(colour, ray)| Some((colour, ray.sky?.0))),
        )
    };
    let ruled = settings(&[&camera[..], &["teaching.ruled_sky=true"]].concat());
    let seen = places(&ruled, &renderer.light(&ruled, SIDE));
    let from_ruling = |sky: DVec3| from_line(sky.z.asin(), 10.0).min(from_line(sky.y.atan2(sky.x), 10.0));
    let quarter = |colour: DVec3| {
        if colour.x > colour.y && colour.y > 0.5 * colour.x { 3 } else { [1, 0, 2][colour.max_position()] }
    };
    let between = seen.iter().filter(|(_, sky)| from_ruling(*sky) > 2.0);
    assert!(
        share_of(
            between
                .map(|&(colour, sky)| quarter(colour)
                    == usize::from(sky.y > 0.0) + 2 * usize::from(sky.z > 0.0))
        ) > 0.97
    );
    assert!(
        share_of(
            seen.iter()
                .filter(|(_, sky)| from_ruling(*sky) < 0.05)
                .map(|(colour, _)| colour.min_element() > 0.5)
        ) > 0.7
    );

    let streamed = settings(&[&camera[..], &["teaching.streamlines=true"]].concat());
    let seen = places(&streamed, &renderer.light(&streamed, SIDE));
    let lit = |near: std::ops::Range<f64>| {
        share_of(
            seen.iter()
                .filter(|(_, sky)| near.contains(&from_line(sky.z.asin(), 4.0)))
                .map(|(colour, _)| colour.max_element() > 0.05),
        )
    };
    assert!(lit(0.0..0.1) > 0.7 && lit(1.2..2.0) < 0.15, "{} {}", lit(0.0..0.1), lit(1.2..2.0));
}

#[test]
fn the_coded_discs_hue_is_its_azimuth() {
    let coded = settings(&[
        "hole.spin=0.9",
        "camera.inclination_deg=60",
        "disc.enabled=true",
        "teaching.disc_colours=true",
    ]);
    let seen = traced(&coded, &TestRenderer::in_the_dark().light(&coded, SIDE));
    let matches = seen.into_iter().filter_map(|(colour, ray)| {
        let hue: DVec2 = (0..3).map(|i| colour[i].sqrt() * DVec2::from_angle(TAU * i as f64 / 3.0)).sum();
        Some(hue.angle_to(DVec2::from_angle(ray.disc?.azimuth)).abs() < 0.2)
    });
    assert!(share_of(matches) > 0.97);
}

#[test]
fn a_circle_round_the_shadow_crosses_as_many_lines_as_the_grid_has_columns() {
    // A wide view looks away from the hole, at the chart's far pole, where all columns meet.
    let gridded = settings(&["teaching.grid=true", "camera.yaw_deg=180", "camera.fov_deg=30"]);
    let picture = TestRenderer::in_the_dark().light(&gridded, 600);
    let lines_round = |radius: f64| {
        let level = |step: u32| {
            picture.between_pixels(300.0 + radius * DVec2::from_angle(0.3 + TAU * f64::from(step) / 6000.0))
        };
        (0..6000).filter(|&step| level(step) < 0.02 && level(step + 1) >= 0.02).count()
    };
    // A circle may run along a row.
    let lines = [270.0, 280.0, 290.0].map(lines_round).into_iter().max().unwrap();
    let grid = Grid::trace(Station { spin: 0.0, radius: 20.0, inclination: FRAC_PI_2 }, Reach::SkyOnly);
    let columns = 2 * grid.columns.knots().iter().filter(|&&knot| knot < 256).count();
    // Columns crowd toward the disc's plane, where neighbours merge.
    assert!((columns * 6 / 10..=columns).contains(&lines), "{lines} lines for {columns} columns");
}

#[test]
fn with_magnification_off_both_images_of_a_star_are_equally_bright() {
    let mut renderer =
        TestRenderer::under(SkyMap::black(), &[star(DVec3::new(-1.0, 0.25, 0.0).normalize(), 0.0)]);
    let mut ratio = |magnified: &str| {
        let settings = settings(&["camera.fov_deg=90", "effects.redshift=false", magnified]);
        let (picture, pinhole) = (renderer.light(&settings, SIDE), Pinhole::new(&settings, SIDE));
        // The fainter images that hug the shadow are left out.
        let beside = |way: f64| {
            picture
                .blob(pinhole.centre + DVec2::X * way * 75.0, 38.0, |at, light| {
                    light * pinhole.solid_angle(at)
                })
                .1
        };
        beside(1.0) / beside(-1.0)
    };
    let [on, off] = ["teaching.star_magnification=true", "teaching.star_magnification=false"].map(&mut ratio);
    assert!(on > 2.0 && (off - 1.0).abs() < 0.05, "{on} {off}");
}

/// The shadow's edge of a still hole is aberrated as special relativity says.
#[test]
fn a_cameras_extra_velocity_in_any_direction_aberrates_the_shadow() {
    let velocity = DVec3::new(-0.3, 0.2, -0.25);
    let moving = settings(&[
        "camera.fov_deg=90",
        "effects.redshift=false",
        "teaching.camera_velocity=[-0.3,0.2,-0.25]",
    ]);
    let (picture, pinhole) = (TestRenderer::under_white().light(&moving, SIDE), Pinhole::new(&moving, SIDE));
    let edge = (27f64.sqrt() * 0.9f64.sqrt() / 20.0).asin();
    let proper = velocity / (1.0 - velocity.length_squared()).sqrt();
    // The camera's axes are those of a boost along r, and then one across it.
    let across = proper.with_x(0.0);
    let along = DVec3::X * proper.x / across.length().hypot(1.0);
    let before = |gaze: DVec3, boost: DVec3| {
        (gaze + boost * (gaze.dot(boost) / (1.0 + boost.length().hypot(1.0)) - 1.0)).normalize()
    };
    let mut dark = 0;
    for (pixel, light) in picture.luminances() {
        let at_rest = before(before(pinhole.gaze(pixel), across), along);
        let outside = at_rest.angle_between(DVec3::NEG_X) - edge;
        assert!(outside.abs() < 0.02 || (light > 0.5) == (outside > 0.0), "{pixel}");
        dark += u32::from(outside < 0.0);
    }
    assert!(dark > 500);
}
