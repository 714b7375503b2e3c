//! The hot flow, the jets and the hot spots, from the light that the shaders draw.

use std::f64::consts::TAU;

use crate::render::RayResult;
use crate::settings::Settings;
use crate::sky::luminance;
use glam::{DVec2, DVec3};

use super::harness::{LinearPicture, Pinhole, TestRenderer, percentile, scene, settings};

/// One hot spot that far outshines the gas round it, in gas that is almost smooth.
const LONE_SPOT: [&str; 9] = [
    "camera.radius=30",
    "camera.fov_deg=44",
    "sky.filter=fast",
    "hot_spots.count=1",
    "hot_spots.radius=8",
    "hot_spots.brightness=1000",
    "disc.structure=0.05",
    "flow.structure=0.05",
    "flow.absorption=0",
];

fn with_flow(sets: &[&str]) -> Settings {
    settings(&[&["flow.enabled=true", "sky.filter=fast"], sets].concat())
}

/// Gold et al. 2020, ApJ 897, 148, table 2.
#[test]
fn the_five_fluxes_of_the_event_horizon_telescopes_code_comparison_are_met() {
    const FIELD_IN_M: f64 = 30.0;
    const JANSKYS_FOR_UNIT_GLOW_AND_AREA: f64 = 1.125e-4;
    const SIDE: u32 = 256;
    let mut renderer = TestRenderer::in_the_dark();
    for (spin, spectral_index, flatness, rotation, absorption, published) in [
        (0.9, -3.0, 0.0, 0.0, 0.0, 1.6465),
        (0.0, -2.0, 0.0, 1.0, 0.0, 1.4360),
        (0.9, 0.0, 10.0 / 3.0, 1.0, 0.0, 0.4418),
        (0.9, 0.0, 10.0 / 3.0, 1.0, 0.18, 0.2710),
        (0.9, 0.0, 100.0 / 3.0, 1.0, 1.8, 0.0255),
    ] {
        let mut settings = with_flow(&[
            "camera.radius=1000",
            "camera.inclination_deg=60",
            "flow.scale=10",
            "flow.structure=0",
        ]);
        let flow = &mut settings.flow;
        (flow.spectral_index, flow.flatness) = (spectral_index, flatness);
        (flow.rotation, flow.absorption, settings.hole.spin) = (rotation, absorption, spin);
        settings.camera.fov_deg = 2.0 * (0.5 * FIELD_IN_M / 1000.0).atan().to_degrees();
        // In linear light, luminance is 4 times the glow over the flow's scale.
        let mean_glow = renderer.light(&settings, SIDE).total() / f64::from(SIDE * SIDE) / 0.4;
        let flux = JANSKYS_FOR_UNIT_GLOW_AND_AREA * mean_glow * FIELD_IN_M * FIELD_IN_M;
        println!("{flux:.4} Jy against {published}: {:+.2}%", 100.0 * (flux / published - 1.0));
        assert!((flux / published - 1.0).abs() < 0.02);
    }
}

#[test]
fn the_sky_shows_through_the_flow_as_far_as_that_does_not_absorb_it() {
    let place = (20, 50);
    let [clear, murky] = ["flow.absorption=0", "flow.absorption=0.3"].map(|absorption| {
        let settings = with_flow(&[absorption, "effects.redshift=false"]);
        let dark = TestRenderer::in_the_dark().light(&settings, 100).at(place.0, place.1);
        assert!(luminance(dark) > 0.1, "the pixel should hold gas");
        luminance(TestRenderer::under_white().light(&settings, 100).at(place.0, place.1) - dark)
    });
    assert!((clear - 1.0).abs() < 0.02 && (0.01..0.8).contains(&murky), "{clear} and {murky}");
}

/// From the pole, each image of an orbit is a circle, with one delay all round it.
#[test]
fn a_hot_spots_second_image_lags_its_first_by_the_tracers_delay() {
    const ORBIT: f64 = 8.0;
    const FLARE_PERIOD: f64 = 128.0;
    const FRAMES: u32 = 16;
    const SIDE: u32 = 160;
    let spot = [&LONE_SPOT[..], &["camera.inclination_deg=0"]].concat();
    let [in_disc, in_flow] =
        ["disc.enabled=true", "flow.enabled=true"].map(|gas| settings(&[&spot[..], &[gas]].concat()));
    let pinhole = Pinhole::new(&in_disc, SIDE);

    // Outward from the shadow, the gaze meets the orbit's second image and then its first.
    let offsets = Vec::from_iter((0..8000).map(|i| f64::from(i) * 0.01));
    let gazes =
        Vec::from_iter(offsets.iter().map(|&offset| pinhole.gaze(pinhole.centre + DVec2::X * offset)));
    let hits = Vec::from_iter(RayResult::trace(&scene(&in_disc), &gazes).iter().map(|result| result.disc));
    let on_orbit = |i: usize| {
        let (inner, outer) = (hits[i]?, hits[i + 1]?);
        (inner.radius < ORBIT && (ORBIT..ORBIT + 0.5).contains(&outer.radius))
            .then_some((offsets[i], inner.delay))
    };
    let images = Vec::from_iter((0..hits.len() - 1).filter_map(on_orbit));
    let [.., (second_offset, second_delay), (first_offset, first_delay)] = images[..] else {
        panic!("{images:?}")
    };
    let (border, expected) = (0.7 * second_offset + 0.3 * first_offset, second_delay - first_delay);

    let mut renderer = TestRenderer::in_the_dark();
    for settings in [in_disc, in_flow] {
        // The fundamental of each image's light curve, as a complex number.
        let (mut first, mut second) = (DVec2::ZERO, DVec2::ZERO);
        for share in (0..FRAMES).map(|frame| f64::from(frame) / f64::from(FRAMES)) {
            for (pixel, light) in renderer.light_at(share * FLARE_PERIOD, &settings, SIDE).luminances() {
                let image = if pixel.distance(pinhole.centre) > border { &mut first } else { &mut second };
                *image += light * DVec2::from_angle(TAU * share);
            }
        }
        let lag = first.angle_to(second) / TAU * FLARE_PERIOD;
        println!("the echo lags by {lag:.2} M, and the tracer's by {expected:.2} M");
        assert!(expected > 10.0 && (lag / expected - 1.0).abs() < 0.05);
    }
}

#[test]
fn far_from_the_hole_the_jets_differ_by_the_doppler_formula() {
    const HEIGHT: f64 = 150.0;
    const SPECTRAL_INDEX: f64 = 0.7;
    let mut renderer = TestRenderer::in_the_dark();
    for (speed, inclination) in [(0.0, 60.0), (0.5, 50.0), (0.9, 70.0), (0.7, 120.0)] {
        let mut settings = settings(&[
            "jet.enabled=true",
            "jet.knots=0",
            "jet.length=500",
            "camera.radius=1000",
            "camera.fov_deg=22",
            "sky.filter=fast",
        ]);
        (settings.jet.speed, settings.camera.inclination_deg) = (speed, inclination);
        let (light, pinhole) = (renderer.light(&settings, 300), Pinhole::new(&settings, 300));
        // The spin axis and the camera, as (r, θ, φ) components at the camera.
        let (sin, cos) = f64::to_radians(inclination).sin_cos();
        let (axis, camera) = (DVec3::new(cos, -sin, 0.0), DVec3::X * 1000.0);
        let [(north, north_formula), (south, south_formula)] = [axis, -axis].map(|heading| {
            let to_camera = (camera - HEIGHT * heading).normalize();
            let doppler = 1.0 / (1.0 - speed * heading.dot(to_camera));
            // A slanting gaze crosses more of the jet.
            let formula = doppler.powf(2.0 + SPECTRAL_INDEX) / heading.cross(to_camera).length();
            (light.between_pixels(pinhole.pixel(-to_camera)), formula)
        });
        let (ratio, expected) = (north / south, north_formula / south_formula);
        println!("speed {speed} from {inclination} degrees: {ratio:.3} against {expected:.3}");
        assert!((ratio / expected - 1.0).abs() < 0.05);
    }
}

#[test]
fn the_jets_knots_travel_at_its_speed() {
    let settings = settings(&[
        "jet.enabled=true",
        "jet.length=300",
        "camera.radius=400",
        "camera.fov_deg=16",
        "sky.filter=fast",
    ]);
    let (mut renderer, pinhole) = (TestRenderer::in_the_dark(), Pinhole::new(&settings, 300));
    let [before, after] = [0.0, 6.0].map(|time| renderer.light_at(time, &settings, 300));
    let at_height = |light: &LinearPicture, height: f64| {
        light.between_pixels(pinhole.pixel(DVec3::new(-400.0, -height, 0.0))).ln()
    };
    let mismatch = |travel: f64| -> f64 {
        let heights = (0..300).map(|i| 15.0 + 0.1 * f64::from(i));
        heights.map(|height| (at_height(&before, height) - at_height(&after, height + travel)).powi(2)).sum()
    };
    let travels = (-40..=45).map(|i| 0.1 * f64::from(i));
    let travel = travels.min_by(|&a, &b| mismatch(a).total_cmp(&mismatch(b))).unwrap();
    assert!((travel / (6.0 * settings.jet.speed) - 1.0).abs() < 0.1, "{travel}");
}

/// A bright hot spot is a landmark in the flow, which both eyes can be seen to agree on.
#[test]
fn gas_in_the_flow_stands_at_its_affine_distance_with_no_vertical_disparity() {
    const SIDE: u32 = 300;
    const EYE_DISTANCE: f64 = 0.6;
    let mut sets = [&LONE_SPOT[..], &["camera.inclination_deg=45", "stereo.eye_distance=0.6"]].concat();
    let on_disc = settings(&[&sets[..], &["disc.enabled=true"]].concat());
    sets.push("flow.enabled=true");
    let (mut renderer, pinhole) = (TestRenderer::in_the_dark(), Pinhole::new(&on_disc, SIDE));
    // The spot's place between the eyes' pictures, and the depth at which they see it.
    let mut seen_from = |azimuth: f64, last_row: f64| {
        let mut settings = settings(&sets);
        settings.camera.azimuth_deg = azimuth;
        let weight = |pixel: DVec2, light: f64| if pixel.y < last_row { light.powi(3) } else { 0.0 };
        let centroid = |light: LinearPicture| light.blob(DVec2::ZERO, f64::INFINITY, weight).0;
        let [left, right] = renderer.pair(&settings, SIDE).map(centroid);
        assert!((left.y - right.y).abs() < 0.25, "{left} and {right}");
        (0.5 * (left + right), EYE_DISTANCE * pinhole.focal_length / (left.x - right.x))
    };
    for (place, depth) in [0.0, 60.0, 120.0, 300.0].map(|azimuth| seen_from(azimuth, SIDE.into())) {
        let gaze = pinhole.gaze(place);
        let expected = RayResult::trace(&scene(&on_disc), &[gaze])[0].disc.unwrap().distance * -gaze.x;
        println!("seen at a depth of {depth:.1}, against {expected:.1}");
        assert!((depth / expected - 1.0).abs() < 0.03);
    }
    // Behind the hole, the spot's first image is an arc over the shadow.
    let (_, depth) = seen_from(210.0, pinhole.centre.y);
    println!("the far arc is seen at a depth of {depth:.1}");
    assert!(depth > 30.0);
}

/// The mean change of ln(light) between two pictures.
fn change(a: &LinearPicture, b: &LinearPicture) -> f64 {
    let changes =
        a.luminances().zip(b.luminances()).map(|((_, a), (_, b))| ((a + 0.02) / (b + 0.02)).ln().abs());
    changes.sum::<f64>() / a.pixels.len() as f64
}

/// Each path crosses several nodes of the lattice. The second also crosses the equator, where the shaders mirror
/// the world, and the third passes the inclination at which the disc's pipelines change.
#[test]
fn no_gas_pops_as_the_grids_change() {
    let mut renderer = TestRenderer::in_the_dark();
    for (look, from, to) in [
        ("scene.look=m87", DVec2::new(14.0, 70.0), DVec2::new(14.8, 71.0)),
        ("scene.look=sgr-a", DVec2::new(14.0, 89.3), DVec2::new(14.4, 90.7)),
        ("disc.enabled=true", DVec2::new(25.0, 83.2), DVec2::new(25.8, 84.2)),
    ] {
        let mut settings = settings(&[look, "hole.spin=0.8", "sky.filter=fast"]);
        let frames = Vec::from_iter((0..=13).map(|step| {
            (settings.camera.radius, settings.camera.inclination_deg) =
                from.lerp(to, f64::from(step) / 13.0).into();
            renderer.light(&settings, 160)
        }));
        let changes = Vec::from_iter(frames.windows(2).map(|pair| change(&pair[0], &pair[1])));
        let (usual, most) = (percentile(changes.clone(), 0.5), percentile(changes, 1.0));
        println!("{look}: the largest step is {:.2} times the median", most / usual);
        assert!(usual > 0.0 && most < 1.25 * usual);
    }
}

/// The chart's poles are the shadow's centre and the point opposite. Its columns join up beside the shadow.
#[test]
fn the_glow_has_no_seam_at_the_charts_poles_or_where_its_columns_join() {
    const SIDE: u32 = 96;
    let mut renderer = TestRenderer::in_the_dark();
    for yaw in [0.0, 180.0, 100.0, -100.0] {
        let mut settings = with_flow(&[
            "camera.radius=7",
            "camera.inclination_deg=80",
            "camera.fov_deg=6",
            "flow.structure=0",
        ]);
        (settings.camera.yaw_deg, settings.flow.scale) = (yaw, 10.0);
        let light = renderer.light(&settings, SIDE);
        let at = |x: u32, y: u32| luminance(light.at(x, y));
        let kink = |(x, y): (u32, u32)| {
            ((at(x - 1, y) + at(x + 1, y) + at(x, y - 1) + at(x, y + 1)) / (4.0 * at(x, y)) - 1.0).abs()
        };
        let inside = (1..SIDE - 1).flat_map(|y| (1..SIDE - 1).map(move |x| (x, y)));
        let worst = percentile(inside.map(kink).collect(), 1.0);
        println!("yaw {yaw}: the worst pixel is {worst:.4} from its neighbours' mean");
        assert!(worst < 0.005);
    }
}
