//! `probe` against rays that other integrators traced (`tests/data/README.md`), and between its two ways.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use crate::scores::{Figure, INPUT_COLUMNS, SHADERS, TRACER, score_glow, score_glow_on_tracer, score_rays};
use crate::succeed;

pub fn run(arguments: &[&str], input: &str) -> anyhow::Result<String> {
    Ok(succeed(Path::new("."), arguments, input).out)
}

pub fn assert_passes(what: &str, figures: anyhow::Result<Vec<Figure>>) {
    for figure in figures.unwrap() {
        println!("{what}: {figure}");
        assert!(figure.passes(), "{what}: {figure}");
    }
}

#[test]
fn the_tracer_meets_the_reference_rays() {
    assert_passes("trace", score_rays(&run, &TRACER, "kerr"));
}

#[test]
fn every_exact_lens_meets_the_reference_rays() {
    for lens in ["kerr", "schwarzschild", "direct"] {
        assert_passes(lens, score_rays(&run, &SHADERS, lens));
    }
}

#[test]
fn a_wrong_lens_and_a_wrong_flow_fail_their_scores() {
    let with = |set| move |arguments: &[&str], input: &str| run(&[arguments, &[set]].concat(), input);
    let rays = score_rays(&with("--set=lens.model=weak-field"), &SHADERS, "schwarzschild");
    let glow = score_glow(&with("--set=flow.scale=9.9"), &TRACER);
    assert!(!rays.unwrap()[0].passes() && !glow.unwrap()[0].passes());
}

#[test]
fn the_tracer_and_the_shaders_meet_the_reference_glow() {
    for way in [TRACER, SHADERS] {
        assert_passes(way.via, score_glow(&run, &way));
    }
}

#[test]
fn the_shaders_meet_the_tracer_for_random_flows_and_cameras_outside_and_inside_the_horizon() {
    let mut random = fastrand::Rng::with_seed(14);
    let mut between = |low: f64, high: f64| low + (high - low) * random.f64();
    for (motion, nearest, farthest) in [("hover", 2.2, 6.0), ("orbit", 6.0, 40.0), ("fall", 1.0, 1.4)] {
        let flow = [
            format!("scale={}", between(3.0, 15.0)),
            format!("flatness={}", between(0.0, 12.0)),
            format!("rotation={}", between(-1.0, 1.0)),
            format!("spectral_index={}", between(-2.0, 2.0)),
            format!("absorption={}", between(0.0, 0.3)),
        ];
        let camera = format!("{},{},{}", between(0.0, 0.9), between(nearest, farthest), between(0.0, 180.0));
        let mut input = format!("{INPUT_COLUMNS}\n");
        for _ in 0..200 {
            let ((sin, cos), around) = (between(0.0, PI).sin_cos(), between(0.0, TAU));
            input += &format!("{camera},{motion},{},{},{}\n", -cos, sin * around.cos(), sin * around.sin());
        }
        assert_passes(&format!("{motion} {camera} {flow:?}"), score_glow_on_tracer(&run, &flow, &input));
    }
}

#[test]
fn the_glow_is_a_last_column_that_changes_no_other() {
    let input = format!("{INPUT_COLUMNS}\n0.9,20,80,hover,-1,-0.4,0\n0.9,20,80,hover,-1,0.2,0.3\n");
    for via in ["trace", "gpu"] {
        let [flat, with_glow] = ["--set=disc.thickness=0", "--set=flow.enabled=true"]
            .map(|set| run(&["probe", "--via", via, "--set=flow.structure=0", set], &input).unwrap());
        let others = with_glow.lines().map(|line| line.rsplit_once(',').unwrap().0);
        assert!(others.eq(flat.lines()) && with_glow.lines().next().unwrap().ends_with(",glow"));
    }
}
