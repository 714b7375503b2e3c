//! Objects, against rays that are stepped through the orbit equation here.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::path::Path;

use crate::app::{PictureSpec, Rig};
use crate::display::Encoding;
use crate::render::Props;
use crate::settings::{LensModel, Object, Projection, Settings};
use glam::{DQuat, DVec2, DVec3, UVec2};

use super::harness::{LinearPicture, Pinhole, TestRenderer, scene, settings};

/// Where the plain settings' camera stands, on the x axis.
const CAMERA: f64 = 20.0;

/// The light that sweeps `angle` from a source at `radius` to the camera.
struct SteppedRay {
    /// From the hole, for a camera at rest.
    arrival: f64,
    distance: f64,
    delay: f64,
    impact: f64,
}

/// Finds the ray by bisection, with midpoint steps of u'' = 3u² − u.
fn solve_ray(radius: f64, angle: f64) -> SteppedRay {
    const STEPS: u32 = 4000;
    let (lapse, h) = ((1.0 - 2.0 / CAMERA).sqrt(), angle / f64::from(STEPS));
    let follow = |arrival: f64| {
        let impact = CAMERA * arrival.sin() / lapse;
        let (mut u, mut w) = (1.0 / CAMERA, arrival.cos() / impact);
        let mut path = SteppedRay { arrival, distance: 0.0, delay: 0.0, impact };
        for _ in 0..STEPS {
            let middle = u + 0.5 * h * w;
            w += h * middle * (3.0 * middle - 1.0);
            u = middle + 0.5 * h * w;
            path.distance += h / (impact * middle * middle * lapse);
            path.delay += h / (impact * middle * middle * (1.0 - 2.0 * middle));
            if !(0.0..0.5).contains(&u) {
                break;
            }
        }
        (u, path)
    };
    let halve = |(low, high): (f64, f64), _| {
        let middle = 0.5 * (low + high);
        if follow(middle).0 > 1.0 / radius { (middle, high) } else { (low, middle) }
    };
    follow((0..40).fold((0.0, PI), halve).0).1
}

/// The gaze, as (r, θ, φ) components, to one image of a point, and its light's path.
fn image(point: DVec3, secondary: bool) -> (DVec3, SteppedRay) {
    let (apart, side) = (point.angle_between(DVec3::X), DVec2::new(-point.z, point.y).normalize());
    let (path, side) = (
        solve_ray(point.length(), if secondary { TAU - apart } else { apart }),
        if secondary { -side } else { side },
    );
    let (sin, cos) = path.arrival.sin_cos();
    (DVec3::new(-cos, sin * side.x, sin * side.y), path)
}

fn sprite(position: DVec3, size: f64) -> Object {
    Object {
        position: position.into(),
        size,
        mesh: None,
        colour: Some([1.0; 3]),
        orbit: false,
        velocity: None,
    }
}

fn with(object: Object, sets: &[&str]) -> Settings {
    let plain = ["lens.model=schwarzschild", "camera.fov_deg=90"];
    Settings { objects: vec![object], ..settings(&[&plain, sets].concat()) }
}

fn total(light: &LinearPicture) -> f64 {
    light.luminances().map(|(_, value)| value).sum()
}

/// How far the light around `expected` is centred from it, in pixels, and how much there is.
fn miss(light: &LinearPicture, expected: DVec2) -> (f64, f64) {
    let (centre, flux) = light.blob(expected, 14.0, |_, value| value);
    (centre.distance(expected), flux)
}

/// A square that faces the camera, and glows in the four colours of its texture.
fn square(folder: &Path, position: DVec3, size: f64) -> Object {
    let colours = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255; 3]];
    let texture =
        image::RgbImage::from_fn(64, 64, |x, y| image::Rgb(colours[(y / 32 * 2 + x / 32) as usize]));
    texture.save(folder.join("quarters.png")).unwrap();
    std::fs::write(folder.join("square.mtl"), "newmtl lit\nKe 1 1 1\nmap_Kd quarters.png\n").unwrap();
    let obj = "mtllib square.mtl\nusemtl lit\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n\
               vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";
    std::fs::write(folder.join("square.obj"), obj).unwrap();
    Object { mesh: Some(folder.join("square.obj")), ..sprite(position, size) }
}

#[test]
fn a_sprite_behind_the_hole_shows_both_images_within_half_a_pixel() {
    let mut renderer = TestRenderer::in_the_dark();
    for (point, size) in [([-10.0, 3.0, 2.0], 0.1), ([-40.0, -12.0, 9.0], 0.3), ([-4.0, 0.0, -2.0], 0.02)] {
        let settings = with(sprite(point.into(), size), &[]);
        let light = renderer.light(&settings, 800);
        let found = [false, true].map(|secondary| {
            miss(&light, Pinhole::new(&settings, 800).pixel(image(point.into(), secondary).0))
        });
        println!("{point:?}: (miss, flux) {found:.3?}");
        assert!(found.iter().all(|(miss, _)| *miss < 0.5), "{point:?}: {found:?}");
        assert!(found[0].1 + found[1].1 > 0.999 * total(&light), "{point:?}: there is light elsewhere");
    }
}

#[test]
fn a_sprite_on_the_axis_makes_an_even_ring_whether_behind_the_hole_or_before_it() {
    let mut renderer = TestRenderer::in_the_dark();
    for (x, angle) in [(-15.0f64, PI), (10.0, TAU)] {
        let settings = with(sprite(DVec3::X * x, 0.3), &[]);
        let (light, pinhole) = (renderer.light(&settings, 300), Pinhole::new(&settings, 300));
        let radius = pinhole.focal_length * solve_ray(x.abs(), angle).arrival.tan();
        let mut sectors = [0.0; 12];
        for (pixel, value) in light.luminances().map(|(pixel, value)| (pixel - pinhole.centre, value)) {
            if (pixel.length() - radius).abs() < 3.0 {
                sectors[(pixel.to_angle().rem_euclid(TAU) / TAU * 12.0) as usize] += value;
            }
        }
        assert!(sectors.iter().all(|sector| (sector / sectors[0] - 1.0).abs() < 0.1), "{sectors:?}");
    }
}

#[test]
fn every_true_lens_shows_the_same_objects_from_either_side_of_the_equator() {
    let (mut renderer, point) = (TestRenderer::in_the_dark(), DVec3::new(2.0, 6.0, 5.0));
    let turn = DQuat::from_rotation_z(50f64.to_radians()) * DQuat::from_rotation_y(40f64.to_radians());
    let mut settings =
        with(sprite(turn * point, 0.3), &["camera.inclination_deg=130", "camera.azimuth_deg=50"]);
    for model in [LensModel::Schwarzschild, LensModel::Kerr, LensModel::Direct] {
        settings.lens.model = model;
        let (miss, _) =
            miss(&renderer.light(&settings, 200), Pinhole::new(&settings, 200).pixel(image(point, false).0));
        assert!(miss < 0.3, "{model:?}: {miss} px");
    }
}

#[test]
fn the_plate_shows_an_unbroken_ring_around_a_clean_shadow() {
    let mut renderer = TestRenderer::in_the_dark();
    // The axis meets the plate at a vertex, on an edge and inside a triangle, all within the bright spot.
    for turned in [DVec2::ZERO, DVec2::new(0.005, 0.0), DVec2::new(0.005, 0.002)] {
        let settings = settings(&["lens.model=schwarzschild", "scene.preset=plate", "camera.fov_deg=90"]);
        let mut scene = scene(&settings);
        scene.pose.azimuth += turned.x;
        scene.pose.station.inclination += turned.y;
        let rig = Rig::pinhole(&settings.camera, UVec2::splat(500));
        let (light, pinhole) = (renderer.light_of(&scene, rig, 1), Pinhole::new(&settings, 500));
        let ring = solve_ray(22.0, PI).arrival;
        let shadow = ((27.0 * (1.0 - 2.0 / CAMERA)).sqrt() / CAMERA).asin();
        let off_axis = |pixel| pinhole.gaze(pixel).angle_between(DVec3::NEG_X);
        let within = |from: f64, to: f64| {
            light
                .luminances()
                .filter(move |(pixel, _)| (from..to).contains(&off_axis(*pixel)))
                .map(|(_, value)| value)
        };
        assert!(within(ring - 0.003, ring + 0.003).count() > 1000);
        let dim = |&(pixel, value): &(DVec2, f64)| (off_axis(pixel) - ring).abs() < 0.003 && value < 2.5;
        let breaks: Vec<_> = light.luminances().filter(dim).collect();
        assert!(breaks.is_empty(), "turned by {turned}, the ring is broken at {breaks:.2?}");
        assert!(within(0.0, shadow).all(|value| value == 0.0), "there is light in the shadow");

        // A white sky would shine through any crack.
        drop(renderer);
        let behind = TestRenderer::under_white().light_of(&scene, rig, 1);
        let cracks = light.luminances().zip(behind.luminances());
        let cracks =
            cracks.filter(|((pixel, dark), (_, lit))| (off_axis(*pixel) - ring).abs() < 0.06 && lit != dark);
        let cracks = Vec::from_iter(cracks);
        assert!(cracks.is_empty(), "turned by {turned}, the ring at {ring} has cracks: {cracks:?}");
        renderer = TestRenderer::in_the_dark();
    }
}

#[test]
fn a_textured_mesh_is_upright_in_its_place_with_smooth_edges() {
    let folder = tempfile::tempdir().unwrap();
    let (middle, half) = (DVec3::new(10.0, 3.0, 3.0), 2.0);
    let settings = with(square(folder.path(), middle, half * 2f64.sqrt()), &["effects.redshift=false"]);
    let (light, pinhole) = (TestRenderer::in_the_dark().light(&settings, 300), Pinhole::new(&settings, 300));
    let at = |y: f64, z: f64| {
        let pixel = pinhole.pixel(image(middle + half * DVec3::new(0.0, y, z), false).0).as_uvec2();
        light.at(pixel.x, pixel.y)
    };
    for (y, z, colour) in
        [(-1.0, 1.0, DVec3::X), (1.0, 1.0, DVec3::Y), (-1.0, -1.0, DVec3::Z), (1.0, -1.0, DVec3::ONE)]
    {
        assert!(at(0.92 * y, 0.92 * z).abs_diff_eq(colour, 0.01), "{y}, {z}: {}", at(0.92 * y, 0.92 * z));
        assert_eq!([at(1.08 * y, 0.9 * z), at(0.9 * y, 1.08 * z)], [DVec3::ZERO; 2]);
    }
    let partly = (0..30).filter(|&i| (0.2..0.8).contains(&at(0.1 + 0.025 * f64::from(i), 1.0).y));
    assert!(partly.count() > 5, "the top edge has no partly covered pixels");
}

#[test]
fn a_frame_can_leave_out_a_meshs_second_image_and_keep_its_first() {
    let (folder, middle) = (tempfile::tempdir().unwrap(), DVec3::new(-10.0, 2.0, 2.0));
    let (settings, mut renderer) =
        (with(square(folder.path(), middle, 1.5), &[]), TestRenderer::in_the_dark());
    let [both, first] = [false, true].map(|omits_second_mesh_images| {
        renderer.renderer.set_props(Props { omits_second_mesh_images, ..Props::default() });
        let light = renderer.light(&settings, 200);
        [false, true]
            .map(|secondary| miss(&light, Pinhole::new(&settings, 200).pixel(image(middle, secondary).0)).1)
    });
    assert!(both[0] > 1.0 && both[1] > 1.0 && first == [both[0], 0.0], "{both:?}, {first:?}");
}

#[test]
fn objects_hide_the_disc_and_are_hidden_by_it() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), TestRenderer::in_the_dark());
    let sets =
        ["camera.inclination_deg=50", "camera.radius=30", "disc.enabled=true", "effects.redshift=false"];
    let black = |height| Object {
        colour: Some([0.0; 3]),
        ..square(folder.path(), DVec3::new(8.5, 0.0, height), 0.9)
    };
    let [above, below] = [1.0, -1.0].map(|height| renderer.light(&with(black(height), &sets), 200));
    let bare = renderer.light(&Settings { objects: Vec::new(), ..with(black(0.0), &sets) }, 200);
    // Only the near side of the disc counts, in the lower part of the picture.
    let hidden = |light: &LinearPicture| {
        let both = light.luminances().zip(bare.luminances());
        both.filter(|((pixel, with), (_, bare))| pixel.y > 115.0 && *with < 0.5 * bare).count()
    };
    assert!(hidden(&above) > 10 && hidden(&below) == 0, "{} and {}", hidden(&above), hidden(&below));

    let lamp =
        |height| Object { colour: Some([0.0, 0.0, 100.0]), ..sprite(DVec3::new(8.5, 0.0, height), 0.5) };
    let [above, below] = [1.0, -1.0].map(|height| {
        let light = renderer.light(&with(lamp(height), &sets), 200);
        light.pixels.iter().zip(&bare.pixels).skip(115 * 200).map(|(with, bare)| with.z - bare.z).sum::<f64>()
    });
    assert!(above > 100.0 && below.abs() < 0.01 * above, "{above} and {below}");
}

#[test]
fn an_orbiting_sprite_is_seen_where_it_was_and_shifted_as_it_moved() {
    let (radius, mut renderer) = (8.0f64, TestRenderer::in_the_dark());
    let (rate, at) = (radius.powf(-1.5), |azimuth: f64| radius * DVec2::from_angle(azimuth).extend(0.0));
    for (seen_at, secondary) in [(-1.7, false), (1.7, false), (2.6, true)] {
        let (gaze, path) = image(at(seen_at), secondary);
        let mut settings = with(Object { orbit: true, ..sprite(at(0.0), 0.12) }, &[]);
        let mut flux = |settings: &Settings| {
            let mut scene = scene(settings);
            scene.pose.time = seen_at / rate + path.delay + scene.pose.station.kerr().time_lead(CAMERA);
            let light = renderer.light_of(&scene, Rig::pinhole(&settings.camera, UVec2::splat(400)), 1);
            miss(&light, Pinhole::new(settings, 400).pixel(gaze))
        };
        let (miss, shifted) = flux(&settings);
        assert!(miss < 0.5, "at {seen_at}: {miss} px");

        settings.effects.redshift = false;
        let momentum = -path.impact * gaze.z.signum();
        let shift = ((1.0 - 3.0 / radius) / (1.0 - 2.0 / CAMERA)).sqrt() / (1.0 - rate * momentum);
        // Planck's law at 555 nm, for daylight of 6500 K.
        let gain = 3.99f64.exp_m1() / (3.99 / shift).exp_m1();
        let measured = shifted / flux(&settings).1;
        assert!((measured / gain - 1.0).abs() < 0.05, "at {seen_at}: {measured} against {gain}");
    }
}

/// The leading edge is nearer than the centre, so it is seen later, and further on.
#[test]
fn each_part_of_an_orbiting_mesh_is_seen_at_its_own_moment() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), TestRenderer::in_the_dark());
    let (radius, half, seen_at) = (8.0f64, 1.5, -0.7);
    let settings =
        with(Object { orbit: true, ..square(folder.path(), DVec3::X * radius, half * 2f64.sqrt()) }, &[]);
    for (reach, on_the_mesh) in [(0.9, true), (1.1, false)] {
        let (gaze, path) =
            image(DQuat::from_rotation_z(seen_at) * DVec3::new(radius, reach * half, 0.7), false);
        let mut scene = scene(&settings);
        scene.pose.time =
            seen_at * radius.powf(1.5) + path.delay + scene.pose.station.kerr().time_lead(CAMERA);
        let light = renderer.light_of(&scene, Rig::pinhole(&settings.camera, UVec2::splat(400)), 1);
        let pixel = Pinhole::new(&settings, 400).pixel(gaze).as_uvec2();
        assert_eq!(light.at(pixel.x, pixel.y).y > 0.1, on_the_mesh, "at {reach}");
    }
}

#[test]
fn a_moving_observer_sees_objects_with_aberration() {
    let point = DVec3::new(0.0, -7.0, 6.0);
    let settings = with(sprite(point, 0.2), &["camera.motion=orbit"]);
    let (gaze, speed) = (image(point, false).0, (CAMERA - 2.0).powf(-0.5));
    let moved = gaze.with_z((gaze.z + speed) / (1.0 - speed * speed).sqrt());
    let (miss, _) =
        miss(&TestRenderer::in_the_dark().light(&settings, 400), Pinhole::new(&settings, 400).pixel(moved));
    assert!(miss < 0.3, "{miss} px");
}

#[test]
fn disparity_is_that_of_the_affine_distance() {
    let point = DVec3::new(-8.0, 0.0, 5.0);
    let settings = with(sprite(point, 0.2), &["stereo.eye_distance=0.5"]);
    let (pair, pinhole) = (TestRenderer::in_the_dark().pair(&settings, 500), Pinhole::new(&settings, 500));
    for secondary in [false, true] {
        let (gaze, path) = image(point, secondary);
        let [left, right] =
            pair.each_ref().map(|eye| eye.blob(pinhole.pixel(gaze), 14.0, |_, value| value).0);
        let expected = 0.5 * pinhole.focal_length / (path.distance * -gaze.x);
        assert!((left - right - DVec2::X * expected).length() < 0.25, "{} against {expected}", left - right);
    }
}

#[test]
fn a_panorama_joins_at_its_seam_and_a_dome_keeps_clear_of_what_is_behind() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), TestRenderer::in_the_dark());
    let behind = with(square(folder.path(), DVec3::new(30.0, 0.3, 0.2), 3.0), &[]);
    let pinhole = Rig::pinhole(&behind.camera, UVec2::new(400, 200));
    let light = renderer.light_of(&scene(&behind), Rig { projection: Projection::Equirect, ..pinhole }, 1);
    assert!((92..108).all(|y| light.at(0, y).max_element() > 0.5 && light.at(399, y).max_element() > 0.5));
    assert!((0..200).all(|y| (20..170).chain(230..380).all(|x| light.at(x, y) == DVec3::ZERO)));

    let dome = Rig { projection: Projection::Fisheye, size: UVec2::splat(200), tilt: FRAC_PI_2, ..pinhole };
    let light = renderer.light_of(&scene(&behind), dome, 1);
    assert!(
        light
            .luminances()
            .all(|(pixel, value)| value == 0.0 || (14.0..18.0).contains(&(pixel - 100.0).length()))
    );

    let point = DVec3::new(12.0, 9.0, 7.0);
    let (ahead, (gaze, path)) = (with(sprite(point, 0.3), &[]), image(point, false));
    let on_dome = 100.0 + DVec2::new(gaze.z, gaze.y).normalize() * (100.0 * path.arrival / FRAC_PI_2);
    assert!(miss(&renderer.light_of(&scene(&ahead), dome, 1), on_dome).0 < 0.3);
    let bearings = DVec2::new(gaze.z.atan2(-gaze.x), gaze.y.asin());
    let light = renderer.light_of(&scene(&ahead), Rig { projection: Projection::Equirect, ..pinhole }, 1);
    assert!(miss(&light, DVec2::new(200.0, 100.0) + bearings * (200.0 / PI)).0 < 0.3);
}

#[test]
fn a_wide_picture_is_drawn_in_parts_that_meet() {
    let point = DVec3::new(10.0, 1e-9, 0.0);
    let settings = with(sprite(point, 0.05), &[]);
    let rig = Rig::pinhole(&settings.camera, UVec2::new(1600, 32));
    let (miss, flux) =
        miss(&TestRenderer::in_the_dark().light_of(&scene(&settings), rig, 2), DVec2::new(800.0, 16.0));
    assert!(miss < 0.05 && flux > 10.0, "{miss} px, flux {flux}");
}

#[test]
fn objects_stay_in_view_through_the_horizon() {
    let mut renderer = TestRenderer::in_the_dark();
    let [outside, near, inside] = [2.05, 2.02, 1.99].map(|radius| {
        let sets = ["camera.motion=fall", &format!("camera.radius={radius}"), "camera.yaw_deg=180"];
        total(&renderer.light(&with(sprite(DVec3::new(10.0, 1.0, 1.0), 1.0), &sets), 64))
    });
    assert!(
        outside > 1.0 && (near * near / (outside * inside) - 1.0).abs() < 0.02,
        "{outside}, {near}, {inside}"
    );
}

#[test]
fn moving_an_object_reloads_and_allocates_nothing_and_a_broken_mesh_is_an_error() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), TestRenderer::in_the_dark());
    let mut settings = with(square(folder.path(), DVec3::new(10.0, 0.0, 3.0), 1.0), &[]);
    let (before, bytes) = (renderer.light(&settings, 64), renderer.gpu.allocated_bytes());
    std::fs::write(folder.path().join("square.obj"), "v 0 0 0\nv 1 oops 0\n").unwrap();
    settings.objects[0].position[1] = 4.0;
    assert!(renderer.light(&settings, 64) != before);
    assert_eq!(renderer.gpu.allocated_bytes(), bytes);

    settings.objects.push(settings.objects[0].clone());
    let rig = Rig::pinhole(&settings.camera, UVec2::splat(64));
    let spec = PictureSpec { rig, head: DQuat::IDENTITY, supersample: 1, encoding: Encoding::Linear };
    let error = format!("{:#}", renderer.render_picture(Some(&scene(&settings)), &spec).err().unwrap());
    assert!(error.contains("square.obj") && error.contains("line 2"), "{error}");
}

#[test]
fn a_camera_just_outside_a_still_horizon_sees_what_is_as_low_as_itself() {
    let sets = ["camera.radius=2.05", "camera.yaw_deg=180", "camera.fov_deg=120", "effects.redshift=false"];
    let light = TestRenderer::in_the_dark().light(&with(sprite(DVec3::new(2.4, 0.1, 0.1), 0.1), &sets), 256);
    let brightest = light.luminances().map(|(_, value)| value).fold(0.0, f64::max);
    assert!(brightest > 6.0, "{brightest}");
}
