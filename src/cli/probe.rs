//! `kerrscope probe`.

use std::f64::consts::TAU;
use std::io::{self, BufWriter, Write};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::{Args, ValueEnum};
use glam::DVec3;
use rayon::prelude::*;

use crate::app::Studio;
use crate::flight::Flight;
use crate::render::{DiscHit, Scene, Sighting};
use crate::settings::{LensModel, Motion, Settings, Source, range};
use crate::spacetime::Pose;
use crate::text;

const INPUTS: [&str; 7] = ["spin", "radius", "inclination_deg", "motion", "look_r", "look_theta", "look_phi"];
const RESULTS: &str = "fate,sky_x,sky_y,sky_z,shift,disc_r,disc_phi,disc_delay,disc_shift,disc_distance";

#[derive(Args)]
pub struct Options {
    #[arg(long, default_value = "trace")]
    via: Via,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Via {
    /// The tracer, in double precision
    Trace,
    /// The lookup that the eye shaders use, for the chosen lens.model
    Gpu,
}

/// The rays of one camera, with their places in the input.
struct Camera {
    settings: Settings,
    rows: Vec<usize>,
    gazes: Vec<DVec3>,
}

pub fn execute(options: &Options, base: &Settings) -> Result<()> {
    let traceable = !matches!(base.lens.model, LensModel::WeakField | LensModel::None);
    ensure!(
        options.via == Via::Gpu || traceable,
        "the tracer follows true geodesics; ask this lens.model with --via gpu"
    );
    let cameras = read(base)?;
    let mut studio = if options.via == Via::Gpu { Some(Studio::new()?) } else { None };
    let mut lines = vec![String::new(); cameras.iter().map(|camera| camera.rows.len()).sum()];
    for Camera { settings, rows, gazes } in &cameras {
        let scene = Scene::still(settings, Flight::new(settings).pose());
        let sightings = match &mut studio {
            Some(studio) => studio.probe(&scene, gazes)?,
            None => gazes.par_chunks(64).flat_map_iter(|gazes| Sighting::trace(&scene, gazes)).collect(),
        };
        rows.iter().zip(sightings).for_each(|(&row, sighting)| lines[row] = describe(&scene.pose, sighting));
    }
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "{RESULTS}")?;
    lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
    Ok(out.flush()?)
}

fn read(base: &Settings) -> Result<Vec<Camera>> {
    let mut bytes = Vec::new();
    io::Read::read_to_end(&mut io::stdin(), &mut bytes)?;
    let input = text::decode(&bytes);
    let heading = input.lines().find(|line| !line.is_empty()).unwrap_or_default();
    let separator = [b';', b'\t']
        .into_iter()
        .find(|&b| !heading.contains(',') && heading.contains(char::from(b)))
        .unwrap_or(b',');
    let mut table = csv::ReaderBuilder::new()
        .delimiter(separator)
        .trim(csv::Trim::All)
        .flexible(true)
        .from_reader(input.as_bytes());
    let heading = table.headers()?.clone();
    let column = |name: &str| {
        let missing =
            || format!("standard input has no column {name}; its first line must name {}", INPUTS.join(","));
        heading.iter().position(|title| title.eq_ignore_ascii_case(name)).with_context(missing)
    };
    let columns: Vec<usize> = INPUTS.into_iter().map(column).collect::<Result<_>>()?;

    let (mut cameras, mut known) = (Vec::<Camera>::new(), std::collections::HashMap::new());
    let filled = |record: &csv::Result<csv::StringRecord>| {
        !record.as_ref().is_ok_and(|cells| cells.iter().all(str::is_empty))
    };
    for (row, record) in table.records().filter(filled).enumerate() {
        let record = record?;
        let place = || format!("standard input, line {}", record.position().map_or(0, csv::Position::line));
        let cells: Vec<String> =
            columns.iter().map(|&i| record.get(i).unwrap_or_default().replace(',', ".")).collect();
        let camera = *known.entry(cells[..4].to_vec()).or_insert(cameras.len());
        if camera == cameras.len() {
            cameras.push(Camera {
                settings: settings_of(base, &cells).with_context(place)?,
                rows: Vec::new(),
                gazes: Vec::new(),
            });
        }
        cameras[camera].rows.push(row);
        cameras[camera].gazes.push(gaze_of(&cells).with_context(place)?);
    }
    Ok(cameras)
}

fn number(cells: &[String], column: usize) -> Result<f64> {
    let value = cells[column].parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| anyhow!("{} is {:?}; give a number", INPUTS[column], cells[column]))
}

fn gaze_of(cells: &[String]) -> Result<DVec3> {
    let gaze = DVec3::new(number(cells, 4)?, number(cells, 5)?, number(cells, 6)?);
    gaze.try_normalize().context("the look has no length; give a direction")
}

fn settings_of(base: &Settings, cells: &[String]) -> Result<Settings> {
    let setting = |column: usize, key: &str| {
        let (value, range) = (number(cells, column)?, range(key).context("no such setting")?);
        ensure!(
            range.contains(&value),
            "{} is {value}; give {} to {}",
            INPUTS[column],
            range.start(),
            range.end()
        );
        Ok(value)
    };
    let mut settings = base.clone();
    settings.hole.spin = setting(0, "hole.spin")?;
    settings.camera.radius = setting(1, "camera.radius")?;
    settings.camera.inclination_deg = setting(2, "camera.inclination_deg")?;
    settings.camera.motion = match cells[3].to_lowercase().as_str() {
        "hover" => Motion::Hover,
        "orbit" => Motion::Orbit,
        "fall" => Motion::Fall,
        other => bail!("motion is {other:?}; give hover, orbit or fall"),
    };
    (settings.camera.azimuth_deg, settings.flight.orbit_speed, settings.stars.catalog) =
        (0.0, 1.0, Source::None);
    settings.notices().iter().for_each(|notice| tracing::warn!("{notice}"));
    settings.check()?;
    Ok(settings)
}

/// One row of results, in Boyer-Lindquist azimuth and time.
fn describe(pose: &Pose, sighting: Sighting) -> String {
    let sky = sighting
        .sky
        .map_or("dark,,,,".into(), |(to, shift)| format!("sky,{},{},{},{shift}", to.x, to.y, to.z));
    let (kerr, r) = (pose.station.kerr(), pose.station.radius);
    let disc = sighting.disc.map_or(",,,,".into(), |DiscHit { radius, azimuth, delay, shift, distance }| {
        let phi = (azimuth - kerr.azimuth_lead(radius)).rem_euclid(TAU);
        let delay = (r > kerr.outer_horizon())
            .then(|| (delay - kerr.time_lead(r) + kerr.time_lead(radius)).to_string());
        format!("{radius},{phi},{},{shift},{distance}", delay.unwrap_or_default())
    });
    format!("{sky},{disc}")
}
