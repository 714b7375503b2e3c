//! `probe` and `pulse` for the wormhole and the neutron star, against other integrators and between their two ways.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use crate::reference::{assert_passes, run};
use crate::scores::{SHADERS, TRACER, number, rows};
use crate::world_scores::{WORLDS, ask_world, compare, end, score_world};
use crate::{kerrscope, succeed, words};

#[test]
fn the_tracer_and_the_shaders_meet_the_reference_rays_of_both_worlds() {
    for (world, way) in WORLDS.into_iter().flat_map(|world| [(world, TRACER), (world, SHADERS)]) {
        assert_passes(&format!("{} by {}", world.0, way.via), score_world(&run, &way, world));
    }
}

/// Cameras from the throat's middle and the very surface out to 1000 M, and stars inside their photon spheres.
#[test]
fn the_shaders_meet_the_tracer_in_random_worlds() {
    const NUDGE: f64 = 1e-8;
    let mut random = fastrand::Rng::with_seed(27);
    let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
    for (kind, reference) in WORLDS {
        let heading = reference.split(",fate").next().unwrap();
        let mut tables = [0; 2].map(|_| format!("{heading}\n"));
        for camera in 0..60 {
            let (place, size, distance) = if kind == "wormhole" {
                let (throat, l) = (between(0.5, 10.0), between(0.05, 1000.0) * [1.0, -1.0][camera % 2]);
                (format!("{throat},{},{},{l}", between(0.001, 30.0), between(0.005, 10.0)), throat, l)
            } else {
                let (radius, height) = (2.0 + between(0.05, 10.0), between(0.01, 900.0));
                let rate = between(0.01, 0.8) * (1.0 - 2.0 / radius).sqrt() / radius;
                (format!("{radius},{rate},{}", radius + height), radius.max(5.2), radius + height)
            };
            let inclination = between(1.0, 181.0) - 1.0;
            for ray in 0..50 {
                // Half of them go near the mouth or the star, however small that looks.
                let widest = if ray % 2 == 0 { PI } else { (3.0 * size / distance.abs()).min(PI) };
                let (angle, around) = (widest * between(1.0, 2.0).log2(), TAU * between(1.0, 2.0).log2());
                for (table, nudge) in tables.iter_mut().zip([0.0, NUDGE]) {
                    let (sin, cos) = (angle + nudge).sin_cos();
                    let look =
                        format!("{},{},{}", -cos * distance.signum(), sin * around.cos(), sin * around.sin());
                    *table += &format!("{place},{inclination},{look}\n");
                }
            }
        }
        let [mut want, nudged] =
            tables.each_ref().map(|table| ask_world(&run, &TRACER, kind, table).unwrap());
        for (row, nudged) in want.iter_mut().zip(&nudged) {
            row.insert("stretch".into(), (end(row).distance(end(nudged)) / NUDGE).to_string());
        }
        let inside = want.iter().filter(|row| row["fate"] != "sky").count();
        assert!((600..2400).contains(&inside), "{kind}: {inside}");
        assert_passes(
            kind,
            ask_world(&run, &SHADERS, kind, &tables[0]).map(|got| compare(&SHADERS, &want, &got)),
        );
    }
}

#[test]
fn light_curves_are_within_a_hundredth_of_the_peak_of_the_six_published_tests() {
    let all = rows(include_str!("../data/reference-pulses.csv")).unwrap();
    let tests = Vec::from_iter(all.chunk_by(|a, b| a["test"] == b["test"]));
    assert_eq!(tests.len(), 6);
    for want in tests {
        let (case, radius) = (&want[0], number(&want[0], "spot_radius_rad").unwrap().to_degrees());
        let star = format!(
            "mass=1.4 radius_km=12 spots=1 spot_kev=0.35 frequency_hz={} spot_radius_deg={radius} \
             spot_colatitude_deg={}",
            case["frequency_hz"], case["spot_colatitude_deg"]
        );
        let sets = String::from_iter(star.split(' ').map(|set| format!(" --set neutron_star.{set}")));
        let line = format!(
            "pulse --phases 32 --energy-kev 1 --distance-pc 200 --set camera.inclination_deg={}{sets}",
            case["inclination_deg"]
        );
        let got = rows(&succeed(Path::new("."), &words(&line), "").out).unwrap();
        let flux = |row| number(row, "flux").unwrap();
        let peak = want.iter().map(flux).fold(0.0, f64::max);
        assert_eq!(got.len(), want.len());
        for (want, got) in want.iter().zip(&got) {
            assert_eq!(number(want, "phase"), number(got, "phase"));
            assert!((flux(want) - flux(got)).abs() < 0.01 * peak, "{want:?}: {got:?}");
        }
    }
}

#[test]
fn an_impossible_row_is_refused_with_its_line_and_column() {
    let [wormhole, star] = WORLDS.map(|(kind, table)| (kind, table.split(",fate").next().unwrap()));
    for ((kind, heading), row, reason) in [
        (wormhole, "0,1,1,5,90,-1,0,0", "line 2: throat_radius is 0"),
        (star, "1.9,0,10,90,-1,0,0", "line 2: star_radius is 1.9"),
        (star, "5,0,4,90,-1,0,0", "line 2: radius is inside the star"),
        (star, "5,0.2,10,90,-1,0,0", "line 2: angular_velocity is 0.2"),
        ((star.0, wormhole.1), "", "has no column star_radius"),
    ] {
        let command = kerrscope(Path::new("."), &["probe", "--set", &format!("spacetime.kind={kind}")]);
        let outcome = crate::run(command, &format!("{heading}\n{row}\n"));
        assert!(outcome.code == Some(1) && outcome.err.contains(reason), "{row}: {}", outcome.err);
    }
}
