//! Pictures of the wormhole and the neutron star: their skies, stars, depth and light.

use std::f64::consts::PI;

use glam::{DVec2, DVec3, UVec2};

use super::harness::{LinearPicture, Pinhole, TestRenderer, scene, settings, star};
use crate::app::Rig;
use crate::maths::bisect;
use crate::render::{Scene, SkyAssets};
use crate::settings::{Projection, Settings};
use crate::sky::{MapFrame, SkyMap, Star};
use crate::spacetime::{RayEnd, Sight};

fn wormhole(sets: &[&str]) -> Settings {
    settings(&[&["spacetime.kind=wormhole", "sky.filter=fast"], sets].concat())
}

fn between_skies(own: (SkyMap, &[Star]), far: (SkyMap, &[Star])) -> TestRenderer {
    let mut renderer = TestRenderer::in_the_dark();
    renderer.set_sky(&SkyAssets::new(own.0, own.1).with_far_sky(SkyAssets::new(far.0, far.1))).unwrap();
    renderer
}

/// Each direction's colour says where it is.
fn coded_map() -> SkyMap {
    SkyMap::from_fn(256, 128, MapFrame::Equatorial, |toward| (1.0 + 0.5 * toward).as_vec3().into())
}

fn sight(settings: &Settings, gaze: DVec3) -> Sight {
    scene(settings).sights(&[gaze])[0]
}

#[test]
fn the_far_sky_is_no_mirror_image_and_has_its_own_orientation() {
    let mut renderer = between_skies((coded_map(), &[]), (coded_map(), &[]));
    let turns = ["far_sky.orientation_deg=[10,20,30]", "sky.orientation_deg=[10,20,30]"];
    // Each camera has its back to the wormhole.
    let far = renderer.light(&wormhole(&["camera.radius=-1000", turns[0]]), 32);
    let own = renderer.light(&wormhole(&["camera.radius=1000", "camera.yaw_deg=180", turns[1]]), 32);
    let worst = far.pixels.iter().zip(&own.pixels).map(|(a, b)| a.distance(*b)).fold(0.0, f64::max);
    assert!(worst < 0.01 && own.at(0, 0).distance(own.at(31, 0)) > 0.3, "{worst}");
}

#[test]
fn each_side_of_the_rim_shows_its_own_sky_from_either_end_and_from_the_throat() {
    let plain = |colour: [f32; 3]| SkyMap::from_fn(8, 4, MapFrame::Equatorial, move |_| colour);
    let mut renderer = between_skies((plain([1.0, 0.0, 0.0]), &[]), (plain([0.0, 1.0, 0.0]), &[]));
    for (radius, yaw) in [(20.0, 0.0), (0.3, 90.0), (-9.0, 180.0)] {
        let sets =
            [format!("camera.radius={radius}"), format!("camera.yaw_deg={yaw}"), "camera.fov_deg=90".into()];
        let settings = wormhole(&sets.each_ref().map(String::as_str));
        let (picture, pinhole) = (renderer.light(&settings, 128), Pinhole::new(&settings, 128));
        let edge = scene(&settings).spherical.unwrap().edge_angle();
        let far = picture.pixels.iter().map(|pixel| pixel.y).sum::<f64>();
        let own = picture.pixels.iter().map(|pixel| pixel.x).sum::<f64>();
        let in_mouth = PI * (pinhole.focal_length * edge.tan()).powi(2);
        let (measured, exact) = match yaw {
            0.0 => (far, in_mouth),
            90.0 => (far, 128.0 * 64.0),
            _ => (own, in_mouth),
        };
        assert!((measured / exact - 1.0).abs() < 0.01, "l = {radius}: {measured}, not {exact}");
        assert!(((far + own) / (128.0 * 128.0) - 1.0).abs() < 0.005, "l = {radius}: {far} and {own}");
    }
}

#[test]
fn a_star_of_either_sky_has_its_images_where_the_tracer_puts_them_and_as_bright() {
    const SIDE: u32 = 1024;
    let settings = wormhole(&["camera.radius=14", "wormhole.length=10", "camera.fov_deg=110"]);
    let (pinhole, edge) = (Pinhole::new(&settings, SIDE), scene(&settings).spherical.unwrap().edge_angle());
    let gaze = |alpha: f64| DVec3::new(-alpha.cos(), 0.0, alpha.sin());
    let (black, toward) = (SkyMap::black, |angle: f64| DVec3::new(angle.cos(), angle.sin(), 0.0));
    let flux = |picture: &LinearPicture, at: DVec2| {
        picture.blob(at, 4.0, |pixel, light| light * pinhole.solid_angle(pixel))
    };
    let unlensed = wormhole(&["lens.model=none", "camera.fov_deg=110"]);
    let mut renderer = between_skies((black(), &[star(DVec3::NEG_X, 2.0)]), (black(), &[]));
    let own_flux = flux(&renderer.light(&unlensed, SIDE), pinhole.centre).1;

    // The far catalogue is the mirror image of the coordinates there.
    for (end, angle, pole, orders) in [(RayEnd::SKY, 2.7, PI, 2), (RayEnd::Sky(1), 1.0, 0.0, 4)] {
        let (own, far) = ([star(toward(angle), 2.0)], [star(toward(-angle), 2.0)]);
        let (own, far): (&[Star], &[Star]) = if end == RayEnd::SKY { (&own, &[]) } else { (&[], &far) };
        renderer.set_sky(&SkyAssets::new(black(), own).with_far_sky(SkyAssets::new(black(), far))).unwrap();
        let (picture, place) = (renderer.light(&settings, SIDE), scene(&settings).spherical.unwrap());
        let swept = |alpha: f64| place.swept((crate::spacetime::Look(gaze(alpha)), end), 1e-12).angle;
        for (way, turns) in [(1.0, 0.0), (-1.0, 2.0), (1.0, 2.0), (-1.0, 4.0)].into_iter().take(orders) {
            let wanted = turns * PI + way * angle;
            let alpha =
                pole + (edge - pole) * bisect(0.0, 1.0, |x| swept(pole + (edge - pole) * x) > wanted).start;
            assert!(sight(&settings, gaze(way * alpha)).source.unwrap().0.distance(toward(angle)) < 1e-6);
            let gain = alpha.sin() / angle.sin() * 2e-6 / (swept(alpha + 1e-6) - swept(alpha - 1e-6)).abs();
            let (centre, seen) = flux(&picture, pinhole.pixel(gaze(way * alpha)));
            assert!(centre.distance(pinhole.pixel(gaze(way * alpha))) < 0.1, "{end:?}, {wanted}: {centre}");
            assert!((seen / (gain * own_flux) - 1.0).abs() < 0.08, "{end:?}, {wanted}: {seen} and {gain}");
        }
    }
}

#[test]
fn in_a_long_throat_neither_sky_crowds_out_the_others_stars() {
    let settings = wormhole(&["camera.radius=0", "wormhole.length=30", "effects.exposure=4"]);
    let (stars, black) = (&crate::sky::imagined::stars()[..6000], SkyMap::black);
    let rig =
        Rig { projection: Projection::Equirect, ..Rig::pinhole(&settings.camera, UVec2::new(256, 128)) };
    let [own, far, both] = [(stars, &[][..]), (&[][..], stars), (stars, stars)].map(|(own, far)| {
        between_skies((black(), own), (black(), far)).light_of(&scene(&settings), rig, 1).total()
    });
    assert!(own > 0.0 && ((own + far) / both - 1.0).abs() < 0.005, "{own}, {far} and {both}");
}

#[test]
fn a_far_star_keeps_its_depth_all_the_way_through_the_throat() {
    const SIDE: u32 = 256;
    let mut renderer = between_skies((SkyMap::black(), &[]), (SkyMap::black(), &[star(DVec3::X, 0.0)]));
    let distances = [100.0, 20.0, 4.0, 1.01, 0.99, 0.01, -0.01, -0.99, -1.01, -4.0, -20.0, -100.0];
    let disparities = distances.map(|l: f64| {
        let settings =
            wormhole(&[&format!("camera.radius={l}"), "camera.fov_deg=10", "stereo.eye_distance=0.1"]);
        let pinhole = Pinhole::new(&settings, SIDE);
        let [left, right] =
            renderer.pair(&settings, SIDE).map(|eye| eye.blob(pinhole.centre, 40.0, |_, light| light).0);
        (left.x - right.x) / pinhole.focal_length / 0.1
    });
    // From far away it lies in the mouth, and from far beyond it at infinity.
    assert!((disparities[0] * 100.0 - 1.0).abs() < 0.15 && disparities[11].abs() < 1e-3, "{disparities:?}");
    for pair in disparities[3..9].chunks(2) {
        assert!(pair[0] > 0.05 && (pair[0] / pair[1] - 1.0).abs() < 0.03, "{disparities:?}");
    }
}

#[test]
fn a_spot_shows_where_it_was_when_its_light_left() {
    const SIDE: u32 = 256;
    let mut renderer = TestRenderer::in_the_dark();
    let fast = "frequency_hz=1200 spots=1 spot_radius_deg=3 spot_colatitude_deg=70 surface_kev=0 ruled=false";
    let fast = Vec::from_iter(fast.split(' ').map(|set| format!("neutron_star.{set}")));
    let mut lights = Vec::new();
    for (turns, inclination, azimuth) in [(0.2, 80, 0), (-0.12, 80, 0), (0.42, 105, 100)] {
        let camera =
            [format!("camera.inclination_deg={inclination}"), format!("camera.azimuth_deg={azimuth}")];
        let sets = fast.iter().chain(&camera).map(String::as_str).chain(["spacetime.kind=neutron-star"]);
        let settings = settings(&Vec::from_iter(sets));
        let scene = Scene { star_turns: turns, ..scene(&settings) };
        let picture = renderer.light_of(&scene, Rig::pinhole(&settings.camera, UVec2::splat(SIDE)), 1);
        let (pinhole, star) = (Pinhole::new(&settings, SIDE), settings.star().unwrap());
        let (centre, light) = picture.blob(pinhole.centre, 1e3, |_, light| light);
        let Sight { source, delay, .. } = sight(&settings, pinhole.gaze(centre));
        let late_by = star.angular_velocity * (delay.unwrap() - star.radial_delay(20.0));
        let (sin, cos) = 70f64.to_radians().sin_cos();
        let spot = (DVec2::from_angle(2.0 * PI * turns - late_by) * sin).extend(cos);
        assert!(
            late_by > 0.06 && source.unwrap().0.distance(spot) < 0.02,
            "{turns}: {source:?}, {spot}, {late_by}"
        );
        lights.push(light);
    }
    // At phase -0.12 it comes toward the camera.
    assert!(lights[1] > 3.0 * lights[0], "{lights:?}");
}
