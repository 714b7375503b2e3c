//! Objects round a spinning hole, against the reference points, the tracer and stored pictures of a still hole.

use std::f64::consts::TAU;

use crate::app::Rig;
use crate::render::Scene;
use crate::settings::{Object, Settings};
use crate::spacetime::{Observer, Pose, Ray, Reach, Shadow, Tracer};
use glam::{DVec2, DVec3, UVec2};

use super::harness::{LinearPicture, Pinhole, TestRenderer, scene, settings};

const REFERENCE: &str = include_str!("../../../tests/data/reference-objects.csv");

/// Plain settings with a lens that needs no grids.
fn quick(sets: &[&str]) -> Settings {
    settings(
        &[&["lens.model=direct", "stars.catalog=none", "sky.filter=fast", "effects.redshift=false"], sets]
            .concat(),
    )
}

fn sprite(position: DVec3, size: f64) -> Object {
    Object {
        position: position.into(),
        size,
        mesh: None,
        colour: Some([30.0; 3]),
        orbit: false,
        velocity: None,
    }
}

/// How far from `gaze`, in arcminutes, the light in a narrow picture along it is centred.
fn miss_along(renderer: &mut TestRenderer, mut settings: Settings, gaze: DVec3) -> f64 {
    const SIDE: u32 = 64;
    let camera = &mut settings.camera;
    (camera.yaw_deg, camera.pitch_deg) =
        ((-gaze.z).atan2(-gaze.x).to_degrees(), (-gaze.y).asin().to_degrees());
    camera.fov_deg = 1.5;
    let pinhole = Pinhole::new(&settings, SIDE);
    let (centre, flux) = renderer.light(&settings, SIDE).blob(pinhole.centre, 32.0, |_, light| light);
    assert!(flux > 0.0, "nothing is seen along {gaze} of {:?}", settings.objects);
    (centre.distance(pinhole.centre) / pinhole.focal_length).to_degrees() * 60.0
}

#[test]
fn every_reference_point_is_seen_within_an_arcminute() {
    let (mut renderer, mut worst) = (TestRenderer::in_the_dark(), 0f64);
    for row in REFERENCE.lines().skip(1) {
        let cells = Vec::from_iter(row.split(','));
        let vector = |first: usize| DVec3::from([0, 1, 2].map(|i| cells[first + i].parse().unwrap()));
        let keys = ["hole.spin", "camera.radius", "camera.inclination_deg", "camera.motion"];
        let sets = Vec::from_iter(keys.iter().zip(&cells).map(|(key, value)| format!("{key}={value}")));
        let mut settings = quick(&Vec::from_iter(sets.iter().map(String::as_str)));
        settings.objects = vec![sprite(vector(4), 0.02)];
        let miss = miss_along(&mut renderer, settings, vector(8));
        assert!(miss < 1.0, "{miss:.2}′ for {row}");
        worst = worst.max(miss);
    }
    println!("the worst of {} rows is {worst:.2}′", REFERENCE.lines().count() - 1);
}

/// The tracer gives a ray's crossing of the equator. An object that orbits through that event is seen along the ray.
#[test]
fn still_and_orbiting_points_are_seen_along_the_tracers_rays_from_outside_and_inside_the_horizon() {
    let (mut renderer, mut random, mut misses) =
        (TestRenderer::in_the_dark(), fastrand::Rng::with_seed(4), Vec::new());
    let cameras = [
        (0.999, 6.0, 60.0, "orbit"),
        (0.7, 300.0, 130.0, "hover"),
        (0.9, 1.2, 50.0, "fall"),
        (0.0, 1.0, 70.0, "fall"),
    ];
    for (spin, radius, inclination, motion) in cameras {
        let sets = [
            format!("hole.spin={spin}"),
            format!("camera.radius={radius}"),
            format!("camera.inclination_deg={inclination}"),
            format!("camera.motion={motion}"),
            "camera.azimuth_deg=40".into(),
        ];
        let mut settings = quick(&sets.each_ref().map(String::as_str));
        let Pose { station, azimuth, velocity, .. } = scene(&settings).pose;
        let (kerr, wanted) = (station.kerr(), misses.len() + 8);
        while misses.len() < wanted {
            let spread = 30.0 / radius * DVec2::new(random.f64() - 0.5, random.f64() - 0.5);
            let gaze = DVec3::new(-1.0, spread.x, spread.y).normalize();
            let look = Observer::new(station, velocity).look(gaze).0;
            let ray = Ray::new(station, look, Shadow::new(station).fate(look));
            let crossing =
                Tracer { kerr, reach: Reach::Disc(40), tolerance: 1e-11 }.trace::<1>(&[ray])[0].crossings[0];
            let (r, (turned, delay)) = (1.0 / crossing.u, crossing.azimuth_and_delay(kerr, &ray, 0));
            if !(4.0..30.0).contains(&r) {
                continue;
            }
            let (orbit, left_at) = (misses.len() % 2 == 1, -delay - kerr.time_lead(r));
            let at_time_0 =
                azimuth + turned - kerr.azimuth_lead(r) - f64::from(orbit) * kerr.orbital_rate(r) * left_at;
            let position = (r * DVec2::from_angle(at_time_0)).extend(0.0);
            settings.objects = vec![Object { orbit, ..sprite(position, 0.01) }];
            misses.push(miss_along(&mut renderer, settings.clone(), gaze));
        }
    }
    println!("{misses:.2?}");
    assert!(misses.iter().all(|&miss| miss < 1.0), "{misses:.2?}");
}

/// The share of the light that is in other pixels.
fn difference(one: &LinearPicture, other: &LinearPicture) -> f64 {
    let moved: f64 = one.luminances().zip(other.luminances()).map(|((_, a), (_, b))| (a - b).abs()).sum();
    moved / (one.total() + other.total())
}

/// A picture with each square of 8 by 8 pixels summed, which evens out where samples happen to fall.
fn coarse(picture: &LinearPicture) -> LinearPicture {
    let size = picture.size / 8;
    let block = |index: u32| {
        (0..64).map(|i| picture.at(index % size.x * 8 + i % 8, index / size.x * 8 + i / 8)).sum()
    };
    LinearPicture { size, pixels: (0..size.element_product()).map(block).collect() }
}

/// The stored pictures were drawn by Yamashita's method, from tables of exact rays. Each is [`coarse`], and has the left
/// eye above the right.
#[test]
fn traced_rays_and_tables_give_a_still_hole_the_same_picture_to_each_eye() {
    let mut renderer = TestRenderer::in_the_dark();
    // The plate's bright ring is cut into slivers, whose texture is filtered a little differently.
    for (preset, limit) in [("probe", 0.005), ("beads", 0.005), ("plate", 0.03)] {
        let path = crate::tests::data(&format!("still-hole-objects/{preset}.exr"));
        let tabled = LinearPicture::of(image::open(path).unwrap()).halves();
        let preset = format!("scene.preset={preset}");
        let settings =
            settings(&[&preset, "camera.fov_deg=100", "camera.motion=orbit", "camera.inclination_deg=75"]);
        for (tabled, traced) in tabled.iter().zip(&renderer.pair(&settings, 320).each_ref().map(coarse)) {
            println!("{preset}: {:.4}", difference(tabled, traced));
            assert!(difference(tabled, traced) < limit, "{preset}");
        }
    }
}

#[test]
fn an_object_launched_at_the_circular_speed_keeps_to_the_orbit_and_a_slower_one_falls_in() {
    let mut renderer = TestRenderer::in_the_dark();
    let base = ["hole.spin=0.9", "camera.inclination_deg=20", "camera.fov_deg=90"];
    let with = |motion: &str| {
        quick(&[&base[..], &[&format!("objects=[{{position=[0,7,0],size=0.4,{motion}}}]")]].concat())
    };
    // Bardeen, Press and Teukolsky (1972), equation 3.10.
    let (r, a) = (7f64, 0.9);
    let speed = (r * r - 2.0 * a * r.sqrt() + a * a) / ((r * r - 2.0 * r + a * a).sqrt() * (r.powf(1.5) + a));
    let [orbiting, launched, slow] =
        ["orbit=true".into(), format!("velocity=[{},0,0]", -speed), "velocity=[-0.1,0,0]".into()]
            .map(|motion| with(&motion));
    for time in [0.0, 900.0] {
        let [one, other] = [&orbiting, &launched].map(|settings| renderer.light_at(time, settings, 128));
        assert!(one.total() > 1.0 && difference(&one, &other) < 0.005, "at time {time}");
    }
    let [early, late] = [20.0, 300.0].map(|time| renderer.light_at(time, &slow, 128).total());
    assert!(early > 1.0 && late == 0.0, "{early} {late}");
}

/// The camera moves, so that the object passes right through the caustic behind the hole.
#[test]
fn a_sprite_and_a_mesh_pass_behind_the_hole_through_an_unbroken_ring_with_no_jump() {
    const SIDE: u32 = 128;
    let (mut renderer, folder) = (TestRenderer::in_the_dark(), tempfile::tempdir().unwrap());
    std::fs::write(folder.path().join("square.mtl"), "newmtl lit\nKe 1 1 1\nKd 1 1 1\n").unwrap();
    let square = "mtllib square.mtl\nusemtl lit\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n";
    std::fs::write(folder.path().join("square.obj"), square).unwrap();
    let meshes = [None, Some(folder.path().join("square.obj"))];
    for (spin, mesh) in [0.0, 0.8, 0.999].into_iter().flat_map(|spin| meshes.clone().map(|mesh| (spin, mesh)))
    {
        let mut settings = quick(&[&format!("hole.spin={spin}")]);
        let what = format!("spin {spin}, mesh {}", mesh.is_some());
        settings.objects = vec![Object { mesh, ..sprite(DVec3::new(-8.0, 0.0, 0.0), 0.8) }];
        let pictures = Vec::from_iter((-14..=14).map(|step| {
            let mut scene: Scene = scene(&settings);
            scene.pose.azimuth += 0.14 * spin + 0.015 * f64::from(step);
            renderer.light_of(&scene, Rig::pinhole(&settings.camera, UVec2::splat(SIDE)), 1)
        }));
        let changes = Vec::from_iter(pictures.windows(2).map(|pair| difference(&pair[0], &pair[1])));
        let fluxes = Vec::from_iter(pictures.iter().map(LinearPicture::total));
        let flicker = fluxes
            .windows(3)
            .map(|three| (0.5 * (three[0] + three[2]) / three[1] - 1.0).abs())
            .fold(0.0, f64::max);
        let change = changes.iter().copied().fold(0.0, f64::max);
        println!("{what}: at most {change:.3} of the light moves in a step, and it flickers by {flicker:.3}");
        assert!(change < 0.25 && flicker < 0.1, "{what}: {changes:.3?} {fluxes:.1?}");

        let brightest = pictures.iter().max_by(|a, b| a.total().total_cmp(&b.total())).unwrap();
        let (centre, mut sectors) = (brightest.blob(DVec2::splat(64.0), 90.0, |_, light| light).0, [0.0; 48]);
        for (pixel, light) in brightest.luminances() {
            sectors[((pixel - centre).to_angle().rem_euclid(TAU) / TAU * 48.0) as usize % 48] += light;
        }
        assert!(
            sectors.iter().all(|&sector| sector > 0.3 * brightest.total() / 48.0),
            "{what}: {sectors:.1?}"
        );
    }
}

#[test]
fn the_galaxy_has_two_images_of_its_core_and_the_lattice_4000_points() {
    let mut renderer = TestRenderer::in_the_dark();
    let galaxy =
        renderer.light(&settings(&["scene.preset=galaxy", "hole.spin=0.8", "camera.fov_deg=90"]), 128);
    let brightest = |right: bool| {
        let half = galaxy.luminances().filter(|(pixel, _)| (pixel.x > 64.0) == right);
        half.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
    };
    let [(first, first_light), (second, second_light)] = [true, false].map(brightest);
    assert!(first.y < 64.0 && second.y > 64.0 && second_light > 0.3 * first_light, "{first} {second}");
    assert_eq!(galaxy.at(66, 64), DVec3::ZERO);

    let lattice = settings(&["scene.preset=lattice", "hole.spin=0.8", "camera.radius=45"]);
    assert_eq!(crate::objects::bodies(&lattice).count(), 4000);
    assert!(renderer.light(&lattice, 128).luminances().filter(|(_, light)| *light > 0.01).count() > 4000);
}
