//! The lens that reads tables, against the tracer and against the direct lens.

use crate::render::grid_reach;
use crate::settings::{LensModel, Settings};

use super::accuracy::measure;
use super::harness::{TestRenderer, percentile, settings};

fn camera(radius: f64, inclination: f64, motion: &str) -> Settings {
    settings(&[
        "lens.model=schwarzschild",
        "disc.enabled=true",
        &format!("camera.radius={radius}"),
        &format!("camera.inclination_deg={inclination}"),
        &format!("camera.motion={motion}"),
    ])
}

#[test]
fn the_tables_meet_the_tracer_from_far_away_to_inside_the_horizon() {
    let cameras = [
        (1000.0, 60.0, "hover"),
        (100.0, 110.0, "orbit"),
        (28.0, 83.0, "orbit"),
        (10.0, 90.0, "hover"),
        (10.0, 0.0, "hover"),
        (5.0, 70.0, "orbit"),
        (3.3, 80.0, "orbit"),
        (3.0, 45.0, "hover"),
        (2.5, 135.0, "hover"),
        (2.05, 75.0, "hover"),
        (2.0, 75.0, "fall"),
        (0.5, 30.0, "fall"),
    ];
    let mut renderer = TestRenderer::in_the_dark();
    for (radius, inclination, motion) in cameras {
        let settings = camera(radius, inclination, motion);
        assert_eq!(grid_reach(&settings), None, "nothing may be traced");
        let errors = measure(&mut renderer, &settings, 3000);
        let worst =
            [errors.sky, errors.disc, errors.delay, errors.distance].map(|errors| percentile(errors, 0.99));
        println!("r = {radius}, {motion}: sky', disc', delay, distance {worst:.4?}, {} wrong", errors.wrong);
        let within = worst.iter().zip([0.5, 1.0, 0.01, 0.02]).all(|(error, limit)| *error < limit);
        assert!(within && errors.wrong <= 6, "r = {radius}: {worst:?}, {} wrong", errors.wrong);
    }
}

/// Probes see only the first crossing. A picture also shows the later ones, and the rims' continuation.
#[test]
fn its_picture_of_the_disc_is_the_direct_lens_s() {
    let (mut renderer, mut settings) = (TestRenderer::in_the_dark(), camera(25.0, 75.0, "hover"));
    let tabled = renderer.light(&settings, 128);
    settings.lens.model = LensModel::Direct;
    let traced = renderer.light(&settings, 128);
    let apart: f64 = tabled.luminances().zip(traced.luminances()).map(|(a, b)| (a.1 - b.1).abs()).sum();
    let whole: f64 = traced.luminances().map(|(_, value)| value).sum();
    assert!(apart < 0.01 * whole, "{apart} of {whole}");
}
