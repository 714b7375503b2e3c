//! Scores what `kerrscope probe` prints against rays that other integrators traced (`tests/data/README.md`).
//!
//! The tests of the commands and the kit of `scripts/check-gpu` share this.

use std::collections::HashMap;
use std::fmt;

use glam::{DVec2, DVec3};

const RAYS: &str = include_str!("../data/reference-rays.csv");
const GLOW: &str = include_str!("../data/reference-glow.csv");
pub const INPUT_COLUMNS: &str = "spin,radius,inclination_deg,motion,look_r,look_theta,look_phi";
pub const ARCMINUTES_PER_RADIAN: f64 = 60.0 * 180.0 / std::f64::consts::PI;
/// The errors of the first two are in arcminutes, and the others are relative.
const RAY_ERRORS: [&str; 6] = ["sky", "disc", "shift", "disc_shift", "disc_delay", "disc_distance"];

/// One way in which `probe` answers, with its limits. Each pair is for the usual error, and for the worst.
pub struct Way {
    pub via: &'static str,
    /// For each of [`RAY_ERRORS`].
    pub ray_limits: [[f64; 2]; 6],
    /// The share of rays that may end on the wrong thing.
    pub wrong_share: f64,
    glow_limits: [f64; 2],
}

pub const TRACER: Way = Way {
    via: "trace",
    ray_limits: [[0.003, 0.01], [0.003, 0.01], [1e-6, 1e-6], [1e-5, 1e-4], [1e-5, 1e-4], [1e-5, 1e-4]],
    wrong_share: 0.0,
    glow_limits: [0.002, 0.01],
};
pub const SHADERS: Way = Way {
    via: "gpu",
    ray_limits: [[0.5, 3.0], [1.0, 6.0], [1e-3, 5e-3], [1e-2, 0.1], [1e-2, 0.1], [2e-2, 0.2]],
    wrong_share: 0.005,
    glow_limits: [0.03, 0.15],
};

/// Runs `kerrscope` with these arguments and this input, and gives what it prints.
pub type Run<'a> = &'a dyn Fn(&[&str], &str) -> anyhow::Result<String>;

/// A measured error and its limit.
pub struct Figure {
    pub name: String,
    pub value: f64,
    pub limit: f64,
}

impl Figure {
    pub fn passes(&self) -> bool {
        self.value <= self.limit
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} {:.2e} (limit {})", self.name, self.value, self.limit)
    }
}

/// The error that `percent` of `errors` stay within, and the worst. One that is not a number counts as infinite.
pub fn usual_and_worst(name: &str, errors: Vec<f64>, percent: usize, limits: [f64; 2]) -> [Figure; 2] {
    let mut errors = Vec::from_iter(errors.into_iter().map(|e| if e.is_nan() { f64::INFINITY } else { e }));
    errors.sort_by(f64::total_cmp);
    let at = |percent: usize| errors.get((errors.len().saturating_sub(1) * percent).div_ceil(100)).copied();
    [(format!("{name} p{percent}"), percent, limits[0]), (format!("{name} worst"), 100, limits[1])]
        .map(|(name, percent, limit)| Figure { name, value: at(percent).unwrap_or(f64::NAN), limit })
}

pub type Row = HashMap<String, String>;

pub fn rows(table: &str) -> csv::Result<Vec<Row>> {
    csv::Reader::from_reader(table.as_bytes()).deserialize().collect()
}

pub fn number(row: &Row, name: &str) -> Option<f64> {
    row.get(name)?.parse().ok()
}

/// What `probe` answers for the cameras and gazes of `questions`.
fn ask(run: Run, way: &Way, sets: &[String], questions: &[Row]) -> anyhow::Result<Vec<Row>> {
    let line = |row: &Row| Vec::from_iter(INPUT_COLUMNS.split(',').map(|name| &*row[name])).join(",") + "\n";
    let input = format!("{INPUT_COLUMNS}\n{}", String::from_iter(questions.iter().map(line)));
    let sets = sets.iter().flat_map(|set| ["--set", set]);
    let answers = rows(&run(&Vec::from_iter(["probe", "--via", way.via].into_iter().chain(sets)), &input)?)?;
    anyhow::ensure!(answers.len() == questions.len(), "probe answered {} rays", answers.len());
    Ok(answers)
}

/// A ray's errors in the order of [`RAY_ERRORS`], or none if it ends on the wrong thing.
fn ray_errors(want: &Row, got: &Row) -> Option<[Option<f64>; 6]> {
    let sky =
        |row: &Row| Some(DVec3::new(number(row, "sky_x")?, number(row, "sky_y")?, number(row, "sky_z")?));
    let disc = |row: &Row| Some(DVec2::from_angle(number(row, "disc_phi")?) * number(row, "disc_r")?);
    let in_the_eye = |miss: f64, stretch: &str, least: f64| {
        Some(ARCMINUTES_PER_RADIAN * miss / number(want, stretch)?.max(least))
    };
    let error = |name| match name {
        "sky" => in_the_eye(sky(want)?.distance(sky(got)?), "sky_stretch", 1.0),
        "disc" => in_the_eye(disc(want)?.distance(disc(got)?), "disc_stretch", 0.0),
        _ => Some((number(got, name)? / number(want, name)? - 1.0).abs()),
    };
    let same_columns = RAY_ERRORS[2..].iter().all(|&name| want[name].is_empty() == got[name].is_empty());
    (want["fate"] == got["fate"] && same_columns).then(|| RAY_ERRORS.map(error))
}

/// Scores one `lens.model` on the reference rays.
pub fn score_rays(run: Run, way: &Way, lens: &str) -> anyhow::Result<Vec<Figure>> {
    let mut want = rows(RAYS)?;
    want.retain(|row| lens != "schwarzschild" || row["spin"] == "0");
    let got = ask(run, way, &[format!("lens.model={lens}")], &want)?;
    let errors = Vec::from_iter(want.iter().zip(&got).filter_map(|(want, got)| ray_errors(want, got)));
    let figures = RAY_ERRORS.iter().zip(way.ray_limits).enumerate().flat_map(|(column, (name, limits))| {
        usual_and_worst(name, errors.iter().filter_map(|ray| ray[column]).collect(), 99, limits)
    });
    let value = (want.len() - errors.len()) as f64 / want.len() as f64;
    Ok(figures.chain([Figure { name: "wrong ends".into(), value, limit: way.wrong_share }]).collect())
}

/// Each ray's error, as a share of its own glow plus a twentieth of the brightest.
fn glow_errors(want: &[Row], got: &[Row]) -> Vec<f64> {
    let glow = |row| number(row, "glow").unwrap_or(f64::NAN);
    let floor = want.iter().map(glow).fold(0.0, f64::max) / 20.0;
    want.iter().zip(got).map(|(want, got)| (glow(got) - glow(want)).abs() / (glow(want) + floor)).collect()
}

/// The settings of a smooth flow with these further keys of `[flow]`.
fn smooth_flow(keys: &[String]) -> Vec<String> {
    let all = ["enabled=true", "scale=10", "structure=0"].into_iter().chain(keys.iter().map(String::as_str));
    all.map(|key| format!("flow.{key}")).collect()
}

/// Scores the hot flow's light on the reference glow.
pub fn score_glow(run: Run, way: &Way) -> anyhow::Result<Vec<Figure>> {
    let flow_of = |row: &Row| {
        ["spectral_index", "flatness", "rotation", "absorption"].map(|key| format!("{key}={}", row[key]))
    };
    let mut errors = Vec::new();
    for want in rows(GLOW)?.chunk_by(|a, b| flow_of(a) == flow_of(b)) {
        errors.extend(glow_errors(want, &ask(run, way, &smooth_flow(&flow_of(&want[0])), want)?));
    }
    Ok(usual_and_worst("glow", errors, 95, way.glow_limits).into())
}

/// Scores the shaders' glow on the tracer's, for the rays of `input` through a flow with these keys.
pub fn score_glow_on_tracer(run: Run, flow: &[String], input: &str) -> anyhow::Result<Vec<Figure>> {
    let answers = |way| ask(run, way, &smooth_flow(flow), &rows(input)?);
    let errors = glow_errors(&answers(&TRACER)?, &answers(&SHADERS)?);
    Ok(usual_and_worst("glow", errors, 95, SHADERS.glow_limits).into())
}
