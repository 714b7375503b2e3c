//! Stars: where their images are, how bright, and that they hold still.

use std::f64::consts::PI;

use crate::app::Rig;
use crate::render::{RayResult, Scene};
use crate::settings::{Projection, Settings};
use crate::sky::{SkyMap, Star, black_body, luminance, temperature_from_bv};
use glam::{DMat2, DQuat, DVec2, DVec3, UVec2};

use super::harness::{LinearPicture, Pinhole, TestRenderer, scene, settings, star};

const SIDE: u32 = 512;

/// The centroid and the flux of the image near a pixel.
fn image(light: &LinearPicture, pinhole: Pinhole, near: DVec2) -> (DVec2, f64) {
    light.blob(near, 4.5, |pixel, light| light * pinhole.solid_angle(pixel))
}

/// The flux that the renderer gives this star with gravity off.
fn plain_flux(star: &Star) -> f64 {
    let settings = settings(&["lens.model=none"]);
    let light = TestRenderer::under(SkyMap::black(), &[Star { ra_deg: 180.0, dec_deg: 0.0, ..*star }])
        .light(&settings, SIDE);
    let pinhole = Pinhole::new(&settings, SIDE);
    image(&light, pinhole, pinhole.centre).1
}

/// The angle that light sweeps round a still hole from infinity to a hovering observer who sees it at
/// `alpha` from the hole, by quadrature of the orbit equation. It owes nothing to the tracer.
fn swept(r: f64, alpha: f64) -> f64 {
    let b = r * alpha.sin() / (1.0 - 2.0 / r).sqrt();
    let apsis = 1.0 / (2.0 * b / 3f64.sqrt() * ((-(27f64.sqrt()) / b).acos() / 3.0).cos());
    // With u = apsis - s², the square root's zero at the apsis cancels.
    let to_apsis = |from: f64| {
        let step = (apsis - from).sqrt() / 2000.0;
        let integrand = |u: f64| 2.0 / (apsis + u - 2.0 * (apsis * apsis + apsis * u + u * u)).sqrt();
        (0..2000).map(|i| step * integrand(apsis - (step * (f64::from(i) + 0.5)).powi(2))).sum::<f64>()
    };
    to_apsis(0.0) + to_apsis(1.0 / r)
}

/// The angle from the hole, and the magnification, of the image whose light swept `angle`.
fn exact_image(r: f64, angle: f64) -> (f64, f64) {
    let edge = (27f64.sqrt() * (1.0 - 2.0 / r).sqrt() / r).asin();
    let halve = |(low, high): (f64, f64), _| {
        let middle = 0.5 * (low + high);
        if swept(r, middle) > angle { (middle, high) } else { (low, middle) }
    };
    let alpha = (0..50).fold((edge, 1.5), halve).0;
    let slope = (swept(r, alpha + 1e-7) - swept(r, alpha - 1e-7)) / 2e-7;
    (alpha, (alpha.sin() / (angle.sin() * slope)).abs())
}

#[test]
fn a_star_behind_a_still_hole_has_its_three_images_in_place_and_in_proportion() {
    let settings = settings(&["camera.fov_deg=90", "effects.redshift=false"]);
    let pinhole = Pinhole::new(&settings, SIDE);
    for (offset, around) in [(0.5, 0.7), (2.0, 0.0), (5.0, 2.0), (12.0, PI / 2.0), (18.0, PI)] {
        let (offset, side) = (f64::to_radians(offset), DVec2::from_angle(around));
        let source = star(DVec3::new(-offset.cos(), offset.sin() * side.x, -offset.sin() * side.y), -1.0);
        let unlensed = plain_flux(&source);
        let light = TestRenderer::under(SkyMap::black(), &[source]).light(&settings, SIDE);
        let gains =
            [(PI - offset, side), (PI + offset, -side), (3.0 * PI - offset, side)].map(|(angle, side)| {
                let (alpha, magnification) = exact_image(20.0, angle);
                let expected = pinhole.centre + side * alpha.tan() * pinhole.focal_length;
                let (found, flux) = image(&light, pinhole, expected);
                assert!(
                    found.distance(expected) < 0.1,
                    "offset {offset}, sweep {angle}: {found} against {expected}"
                );
                flux / (unlensed * magnification)
            });
        println!("offset {offset:.3}: flux over exact flux {gains:.3?}");
        assert!(
            (gains[0] / gains[1] - 1.0).abs() < 0.03 && (gains[0] - 1.0).abs() < 0.03,
            "offset {offset}: {gains:?}"
        );
        assert!((gains[2] - 1.0).abs() < 0.1, "offset {offset}: {gains:?}");
    }
}

/// Near a fast hole the lens shears the search's cells into bent slivers. Stars are put where the tracer says that
/// random pixels look, each as faint as it is magnified.
#[test]
fn beside_critical_curves_images_are_rarely_lost_or_doubled() {
    const STARS_AT_ONCE: usize = 25;
    let (mut random, unlensed) = (fastrand::Rng::with_seed(1), plain_flux(&star(DVec3::X, 2.0)));
    for [spin, radius, inclination] in [[0.99, 6.0, 10.0], [0.999, 3.0, 88.0]] {
        let camera = [
            &format!("hole.spin={spin}"),
            &format!("camera.radius={radius}"),
            &format!("camera.inclination_deg={inclination}"),
            "camera.motion=orbit",
            "camera.fov_deg=120",
            "effects.redshift=false",
        ];
        let settings = settings(&camera);
        let pinhole = Pinhole::new(&settings, SIDE);
        let magnified_star = |pixel: DVec2| {
            let gazes = [DVec2::ZERO, DVec2::X, DVec2::Y].map(|step| pinhole.gaze(pixel + 1e-4 * step));
            let traced = RayResult::trace(&scene(&settings), &gazes);
            let [here, across, down] = [traced[0].sky?.0, traced[1].sky?.0, traced[2].sky?.0];
            let gain = 1e-8 * pinhole.solid_angle(pixel) / (across - here).cross(down - here).length();
            (2.0..30.0).contains(&gain).then(|| (pixel, star(here, 2.0 + 2.5 * gain.log10() as f32)))
        };
        let pixels =
            std::iter::repeat_with(|| DVec2::new(random.f64(), random.f64()) * f64::from(SIDE - 20) + 10.0);
        let placed = Vec::from_iter(pixels.filter_map(magnified_star).take(300));
        let mut shares = Vec::new();
        for group in placed.chunks(STARS_AT_ONCE) {
            let stars = Vec::from_iter(group.iter().map(|&(_, star)| star));
            let light = TestRenderer::under(SkyMap::black(), &stars).light(&settings, SIDE);
            let is_apart =
                |pixel: DVec2| group.iter().filter(|other| other.0.distance(pixel) < 10.0).count() == 1;
            let apart = group.iter().filter(|&&(pixel, _)| is_apart(pixel));
            shares.extend(apart.map(|&(pixel, _)| image(&light, pinhole, pixel).1 / unlensed));
        }
        let lost = shares.iter().filter(|&&share| share < 0.7).count();
        // Some of these are another star's second image, which happens to lie there.
        let too_bright = shares.iter().filter(|&&share| share > 1.3).count();
        println!("{camera:?}: of {}, {lost} lost and {too_bright} too bright", shares.len());
        assert!(100 * lost <= shares.len() && 40 * too_bright <= shares.len(), "{lost}, {too_bright}");
    }
}

/// Puts a star wherever the tracer says that a pixel looks, and finds it there, shifted and magnified.
#[test]
fn at_high_spin_and_speed_images_agree_with_the_tracer() {
    let camera = [
        "hole.spin=0.998",
        "camera.radius=9",
        "camera.inclination_deg=110",
        "camera.motion=orbit",
        "camera.fov_deg=120",
    ];
    let settings = settings(&camera);
    let pinhole = Pinhole::new(&settings, SIDE);
    for pixel in
        [(60.3, 100.8), (200.5, 250.1), (330.0, 130.4), (480.2, 400.0), (250.7, 330.2)].map(DVec2::from)
    {
        let gazes =
            [pixel, pixel + DVec2::X * 1e-4, pixel + DVec2::Y * 1e-4].map(|pixel| pinhole.gaze(pixel));
        let sky: Vec<_> =
            RayResult::trace(&scene(&settings), &gazes).iter().map(|result| result.sky.unwrap()).collect();
        let magnification =
            1e-8 * pinhole.solid_angle(pixel) / (sky[1].0 - sky[0].0).cross(sky[2].0 - sky[0].0).length();
        let (source, kelvin) = (star(sky[0].0, 0.0), temperature_from_bv(0.65));
        let shifted = black_body(kelvin * sky[0].1) / luminance(black_body(kelvin));
        let expected = plain_flux(&source) * magnification * luminance(shifted);

        let light = TestRenderer::under(SkyMap::black(), &[source]).light(&settings, SIDE);
        let (found, flux) = image(&light, pinhole, pixel);
        println!("{pixel}: magnified {magnification:.2}, shifted {:.2}", sky[0].1);
        // A lens magnifies the grid's error along with the star.
        let allowed = 0.15 * (magnification / 5.0).max(1.0);
        assert!(
            found.distance(pixel) < allowed && (flux / expected - 1.0).abs() < 0.03,
            "{pixel}: {found}, {}",
            flux / expected
        );
        let colour = light.at(pixel.x as u32, pixel.y as u32);
        assert!((colour.z / colour.x / (shifted.z / shifted.x) - 1.0).abs() < 0.02, "{pixel}: {colour}");
    }
}

/// The flux of the one image in a small view, over the exact magnification there.
fn steady_flux(renderer: &mut TestRenderer, settings: &Settings) -> f64 {
    let (light, pinhole) = (renderer.light(settings, 96), Pinhole::new(settings, 96));
    let (pixel, flux) = light.blob(pinhole.centre, 1e3, |pixel, light| light * pinhole.solid_angle(pixel));
    let turn = crate::render::cabin_from_rest();
    let gaze = turn.transpose() * (Rig::aim(&settings.camera) * (turn * pinhole.gaze(pixel)));
    let (x, y) = gaze.any_orthonormal_pair();
    let sky: Vec<_> = RayResult::trace(&scene(settings), &[gaze, gaze + x * 1e-6, gaze + y * 1e-6])
        .iter()
        .map(|s| s.sky.unwrap().0)
        .collect();
    flux * (sky[1] - sky[0]).cross(sky[2] - sky[0]).length()
}

#[test]
fn a_star_does_not_twinkle_across_pixels_cells_or_grids() {
    let mut renderer = TestRenderer::under(SkyMap::black(), &[star(DVec3::new(-1.0, -0.6, 0.02), 1.0)]);
    let start =
        settings(&["hole.spin=0.9", "camera.yaw_deg=47", "camera.fov_deg=30", "effects.redshift=false"]);
    let moves: [fn(&mut Settings, f64); 4] = [
        |settings, step| settings.camera.yaw_deg += 0.023 * step,
        |settings, step| settings.camera.azimuth_deg += 0.11 * step,
        |settings, step| settings.camera.inclination_deg += 0.07 * step - 1.0,
        |settings, step| settings.camera.radius *= 1.003f64.powf(step),
    ];
    for (index, change) in moves.iter().enumerate() {
        let flux = |step: u32| {
            let mut settings = start.clone();
            change(&mut settings, step.into());
            steady_flux(&mut renderer, &settings)
        };
        let fluxes: Vec<f64> = (0..30).map(flux).collect();
        let range = fluxes.iter().copied().fold(0.0, f64::max)
            / fluxes.iter().copied().fold(f64::MAX, f64::min)
            - 1.0;
        println!("move {index}: flux varies by {:.2}%", 100.0 * range);
        assert!(range < 0.02, "move {index}: {fluxes:?}");
    }
}

/// The point opposite the shadow, the seams between the chart's halves, and many cell borders.
#[test]
fn no_star_is_lost_or_doubled_at_a_border() {
    let settings = settings(&[
        "camera.radius=1000",
        "camera.yaw_deg=180",
        "camera.fov_deg=12",
        "effects.redshift=false",
    ]);
    let (pinhole, places) = (
        Pinhole::new(&settings, 640),
        (0..61 * 61).map(|i| DVec2::new(f64::from(i % 61), f64::from(i / 61)) - 30.0),
    );
    let toward = |place: DVec2| DVec3::new(pinhole.focal_length, -10.0 * place.x, -10.0 * place.y);
    let stars: Vec<Star> = places.clone().map(|place| star(toward(place), 5.0)).collect();
    let unlensed = plain_flux(&stars[0]);
    let light = TestRenderer::under(SkyMap::black(), &stars).light(&settings, 640);
    for place in places {
        let corner = (pinhole.centre + 10.0 * place - 5.0).as_uvec2();
        let pixels = (0..100).map(|i| corner + UVec2::new(i % 10, i / 10));
        let flux: f64 =
            pixels.map(|p| luminance(light.at(p.x, p.y)) * pinhole.solid_angle(p.as_dvec2())).sum();
        assert!(
            (flux / unlensed - 1.0).abs() < 0.02,
            "the star at {place} has {} of its flux",
            flux / unlensed
        );
    }
}

/// Blueshift lifts image after image into view. None of those may crowd the first ones out of the list.
#[test]
fn inside_the_horizon_the_whole_catalogue_shows_as_its_parts_do() {
    let settings =
        settings(&["hole.spin=0.6", "camera.motion=fall", "camera.radius=1.2", "camera.inclination_deg=74"]);
    let rig =
        Rig { projection: Projection::Equirect, ..Rig::pinhole(&settings.camera, UVec2::new(256, 128)) };
    let light =
        |stars: &[Star]| TestRenderer::under(SkyMap::black(), stars).light_of(&scene(&settings), rig, 1);
    let stars = crate::sky::Catalog::builtin().stars;
    let (whole, first, rest) = (light(&stars), light(&stars[..1000]), light(&stars[1000..]));
    // Stars far too faint to show pad the list's capacity.
    let padded = light(&[&stars[..1000], &vec![star(DVec3::X, 30.0); 100_000]].concat());
    assert!(first == padded);
    let sums = first.pixels.iter().zip(&rest.pixels).map(|(a, b)| *a + *b);
    assert!(
        whole
            .pixels
            .iter()
            .zip(sums)
            .all(|(whole, sum)| whole.abs_diff_eq(sum, 3e-3 * sum.max_element() + 1e-6))
    );
}

#[test]
fn two_million_stars_load_and_the_brightest_still_shows() {
    let mut random = fastrand::Rng::with_seed(6);
    let row = |_| {
        format!("{:.4},{:.4},{:.2}\n", 360.0 * random.f64(), 180.0 * random.f64() - 90.0, 13.0 + random.f64())
    };
    let file = tempfile::Builder::new().suffix(".csv").tempfile().unwrap();
    std::fs::write(
        &file,
        format!("ra_deg,dec_deg,mag\n180,0,2\n{}", (1..2_000_000).map(row).collect::<String>()),
    )
    .unwrap();
    let stars = crate::sky::Catalog::load(file.path(), None).unwrap().stars;
    assert_eq!(stars.len(), 2_000_000);
    let settings = settings(&["lens.model=none"]);
    let light = TestRenderer::under(SkyMap::black(), &stars).light(&settings, 64);
    assert!(light.blob(DVec2::ZERO, 1e3, |_, light| light).0.distance(DVec2::splat(32.0)) < 0.05);
}

#[test]
fn a_star_on_a_caustic_stays_finite() {
    let settings = settings(&["camera.fov_deg=90"]);
    let unlensed = plain_flux(&star(DVec3::X, 6.0));
    for offset in [0.0, 1e-6, 1e-4] {
        let light = TestRenderer::under(SkyMap::black(), &[star(DVec3::new(-1.0, offset, 0.0), 6.0)])
            .light(&settings, 256);
        let pinhole = Pinhole::new(&settings, 256);
        let gain =
            light.blob(pinhole.centre, 1e3, |pixel, light| light * pinhole.solid_angle(pixel)).1 / unlensed;
        assert!((100.0..1e5).contains(&gain), "offset {offset}: {gain}");
    }
}

#[test]
fn flux_is_the_same_at_any_size_in_any_projection_and_with_any_effect() {
    let source = star(DVec3::new(-1.0, 0.1, 0.2), 0.0);
    let unlensed = plain_flux(&source);
    let mut renderer = TestRenderer::under(SkyMap::black(), &[source]);
    for effect in ["effects.spikes=false", "effects.spikes=true", "effects.bloom=true"] {
        let settings = settings(&["lens.model=none", "camera.fov_deg=90", effect]);
        for side in [160, 900] {
            let (light, pinhole) = (renderer.light(&settings, side), Pinhole::new(&settings, side));
            let flux = light.blob(pinhole.centre, 1e4, |pixel, light| light * pinhole.solid_angle(pixel)).1;
            assert!((flux / unlensed - 1.0).abs() < 0.03, "{effect} at {side}: {}", flux / unlensed);
        }
    }
    // The panorama's star lies on its seam, and then near its pole.
    for aim in ["camera.yaw_deg=174.3", "camera.pitch_deg=-76"] {
        let settings = settings(&["lens.model=none", aim]);
        let rig =
            Rig { projection: Projection::Equirect, ..Rig::pinhole(&settings.camera, UVec2::new(1024, 512)) };
        let solid_angle = |pixel: DVec2| (pixel.y * PI / 512.0).sin() * (PI / 512.0).powi(2);
        let flux = renderer
            .light_of(&scene(&settings), rig, 1)
            .blob(DVec2::ZERO, 1e4, |pixel, light| light * solid_angle(pixel))
            .1;
        assert!((flux / unlensed - 1.0).abs() < 0.03, "{aim}: {}", flux / unlensed);
    }
}

/// The second moments of the light about its centroid.
fn moments(light: &LinearPicture) -> DMat2 {
    let (centre, sum) = light.blob(DVec2::ZERO, 1e4, |_, light| light);
    let outer = |offset: DVec2| DMat2::from_cols(offset * offset.x, offset * offset.y);
    light.luminances().map(|(pixel, light)| outer(pixel - centre) * (light / sum)).sum()
}

#[test]
fn spikes_keep_to_the_world_when_the_head_rolls() {
    let mut renderer = TestRenderer::under(SkyMap::black(), &[star(-DVec3::X, -1.0)]);
    let mut bearing = |roll: &str| {
        let light = renderer.light(&settings(&["lens.model=none", "effects.spikes=true", roll]), SIDE);
        let offsets = light.luminances().map(|(pixel, light)| (pixel - f64::from(SIDE) / 2.0, light));
        let fourfold = offsets
            .filter(|(offset, _)| offset.length() > 4.0)
            .map(|(offset, light)| DVec2::from_angle(4.0 * offset.to_angle()) * light);
        fourfold.sum::<DVec2>().to_angle().to_degrees() / 4.0
    };
    let turned = bearing("camera.roll_deg=15") - bearing("camera.roll_deg=0");
    assert!((turned - 15.0).abs() < 0.5, "{turned}");
}

#[test]
fn a_fast_image_leaves_a_trail_as_long_as_its_motion_and_keeps_its_flux() {
    let start = settings(&["camera.yaw_deg=47", "camera.fov_deg=30"]);
    let mut renderer =
        TestRenderer::under(SkyMap::black(), &[star(DQuat::from_rotation_z(0.55) * -DVec3::X, 2.0)]);
    let mut light_of = |azimuth: f64, sweep: f64| {
        let pose = crate::spacetime::Pose { azimuth, ..scene(&start).pose };
        renderer.light_of(
            &Scene { pose, sweep, ..scene(&start) },
            Rig::pinhole(&start.camera, UVec2::splat(256)),
            1,
        )
    };
    let (before, after, trailed) = (light_of(-0.02, 0.0), light_of(0.02, 0.0), light_of(0.0, 0.04));
    let [(from, flux), (to, later_flux), (_, trailed_flux)] =
        [&before, &after, &trailed].map(|light| light.blob(DVec2::ZERO, 1e4, |_, light| light));
    let length = (12.0 * (moments(&trailed).x_axis.x - moments(&before).x_axis.x)).sqrt();
    assert!((length / from.distance(to) - 1.0).abs() < 0.12, "{length} against {}", from.distance(to));
    assert!((2.0 * trailed_flux / (flux + later_flux) - 1.0).abs() < 0.03);
}

#[test]
fn a_trail_reaches_into_the_view_from_an_image_outside_it() {
    let mut renderer =
        TestRenderer::under(SkyMap::black(), &[star(DQuat::from_rotation_z(0.15) * -DVec3::X, 6.0)]);
    // The yaw at which the light lies, and its flux. So fast a sweep makes the longest trail: 0.06 radian.
    let mut look = |yaw: f64| {
        let settings = settings(&[&format!("camera.yaw_deg={}", yaw.to_degrees())]);
        let (pinhole, rig) =
            (Pinhole::new(&settings, SIDE), Rig::pinhole(&settings.camera, UVec2::splat(SIDE)));
        let light = renderer.light_of(&Scene { sweep: 0.2, ..scene(&settings) }, rig, 1);
        let (pixel, flux) = light.blob(DVec2::ZERO, 1e4, |pixel, light| light * pinhole.solid_angle(pixel));
        (yaw - pinhole.gaze(pixel).z.asin(), flux)
    };
    let (yaw, flux) = look(0.8);
    let share = look(yaw + PI / 6.0 + 0.024).1 / flux;
    assert!((share - 0.1).abs() < 0.03, "{share}");
}
