//! The shadow's size and edge, and where it stands in stereo.

use std::f64::consts::PI;

use crate::sky::SkyMap;
use glam::{DVec2, DVec3};

use super::harness::{LinearPicture, Pinhole, TestRenderer, settings, star};

const SIDE: u32 = 400;

/// The centre and the radius, in pixels, of the dark disc under a white sky.
fn shadow(light: &LinearPicture, pinhole: Pinhole) -> (DVec2, f64) {
    let (centre, area) = light.blob(pinhole.centre, 1e3, |_, lit| 1.0 - lit);
    (centre, (area / PI).sqrt())
}

#[test]
fn the_shadow_has_the_radius_of_the_closed_form() {
    let cameras = [
        (["camera.radius=20", "camera.motion=hover"], 14.269),
        (["camera.radius=2", "camera.motion=fall"], 42.103),
    ];
    for (camera, degrees) in cameras {
        for lens in ["lens.model=kerr", "lens.model=direct"] {
            let settings =
                settings(&[camera[0], camera[1], lens, "camera.fov_deg=100", "effects.redshift=false"]);
            let pinhole = Pinhole::new(&settings, SIDE);
            let (_, radius) = shadow(&TestRenderer::under_white().light(&settings, SIDE), pinhole);
            let found = (radius / pinhole.focal_length).atan().to_degrees();
            assert!((found - degrees).abs() < 0.01, "{camera:?} {lens}: {found}");
        }
    }
}

#[test]
fn the_edge_is_anti_aliased_at_any_zoom() {
    let edge = (27f64.sqrt() * 0.9f64.sqrt() / 20.0).asin();
    for field in [40.0, 0.5] {
        let aim = [format!("camera.fov_deg={field}"), format!("camera.yaw_deg={}", edge.to_degrees())];
        let settings =
            settings(&[&aim[0], &aim[1], "camera.roll_deg=20", "effects.redshift=false", "sky.filter=fast"]);
        let (light, pinhole) =
            (TestRenderer::under_white().light(&settings, 64), Pinhole::new(&settings, 64));
        let head = crate::app::Rig::aim(&settings.camera);
        for (pixel, lit) in light.luminances() {
            let gaze = head * crate::render::cabin_from_rest().mul_vec3(pinhole.gaze(pixel));
            let clearance = (gaze.angle_between(DVec3::NEG_Z) - edge) * pinhole.focal_length;
            assert!(
                (lit - (clearance + 0.5).clamp(0.0, 1.0)).abs() < 0.1,
                "field {field}, pixel {pixel}: {lit} at {clearance}"
            );
        }
    }
}

/// Every column of the chart meets at its two poles: deep in the shadow, and straight behind.
#[test]
fn the_charts_poles_leave_no_speck() {
    let camera = [
        "hole.spin=0.999",
        "camera.radius=6",
        "effects.redshift=false",
        "disc.enabled=true",
        "disc.thickness=0",
        "camera.fov_deg=24",
    ];
    for (yaw, expected) in [("camera.yaw_deg=0", 0.0), ("camera.yaw_deg=180", 1.0)] {
        let light = TestRenderer::under_white().light(&settings(&[&camera[..], &[yaw]].concat()), 160);
        assert!(light.luminances().all(|(_, light)| (light - expected).abs() < 0.005), "{yaw}");
    }
}

#[test]
fn the_shadow_stands_at_the_holes_distance_along_the_line_between_the_eyes() {
    for roll in ["camera.roll_deg=0", "camera.roll_deg=35"] {
        let settings = settings(&["stereo.eye_distance=0.4", "effects.redshift=false", roll]);
        let pinhole = Pinhole::new(&settings, SIDE);
        let [left, right] =
            TestRenderer::under_white().pair(&settings, SIDE).map(|eye| shadow(&eye, pinhole).0);
        assert!(((left.x - right.x) / pinhole.focal_length - 0.02).abs() < 0.001, "{left} and {right}");
        assert!((left.y - right.y).abs() < 0.05);
    }
}

#[test]
fn giant_eyes_stay_within_the_comfort_limit() {
    let settings = settings(&["stereo.eye_distance=100", "effects.redshift=false"]);
    let pinhole = Pinhole::new(&settings, SIDE);
    let [left, right] = TestRenderer::under_white().pair(&settings, SIDE).map(|eye| shadow(&eye, pinhole).0);
    let degrees = ((left.x - right.x) / pinhole.focal_length).to_degrees();
    assert!((2.9..3.15).contains(&degrees), "{degrees}");
}

#[test]
fn the_sky_straight_behind_is_at_infinity() {
    let settings = settings(&["stereo.eye_distance=0.4", "camera.yaw_deg=180"]);
    let pair = TestRenderer::under(SkyMap::black(), &[star(DVec3::X, 3.0)]).pair(&settings, SIDE);
    let centre = Pinhole::new(&settings, SIDE).centre;
    let [left, right] = pair.map(|eye| eye.blob(centre, 10.0, |_, light| light).0);
    assert!(left.distance(right) < 0.02 && left.distance(centre) < 0.1, "{left} and {right}");
}

#[test]
fn with_no_eye_distance_the_eyes_are_identical() {
    let settings = settings(&[
        "stereo.eye_distance=0",
        "disc.enabled=true",
        "camera.inclination_deg=80",
        "effects.bloom=true",
    ]);
    let stars = crate::sky::Catalog::builtin().stars;
    let [left, right] = TestRenderer::under(SkyMap::black(), &stars).pair(&settings, 128);
    assert!(left == right && left.luminances().any(|(_, light)| light > 1.0));
}
