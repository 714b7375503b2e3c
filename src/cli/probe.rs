//! `kerrscope probe`.

use std::io::{self, BufWriter, Write};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::{Args, ValueEnum};
use glam::DVec3;

use crate::app::OfflineRenderer;
use crate::files::text;
use crate::flight::Flight;
use crate::library::{DiscCrossing, TracedRay, Viewpoint, unit_gaze};
use crate::render::{RayResult, Scene, trace_glow};
use crate::settings::{Motion, Settings};
use crate::spacetime::{Pose, RayEnd, Sight};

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
    ensure!(
        options.via == Via::Gpu || base.lens.model.lens().is_exact,
        "the tracer follows true geodesics; ask this lens.model with --via gpu"
    );
    if options.via == Via::Trace && base.flow.enabled && base.flow.structure > 0.0 {
        tracing::warn!("the tracer gives the glow of the smooth flow, as if flow.structure were 0");
    }
    let cameras = read(base)?;
    let mut renderer = if options.via == Via::Gpu { Some(OfflineRenderer::new()?) } else { None };
    let mut lines = vec![String::new(); cameras.iter().map(|camera| camera.rows.len()).sum()];
    for Camera { settings, rows, gazes } in &cameras {
        let scene = Scene::still(settings, Flight::new(settings).pose());
        let sights = match &mut renderer {
            Some(renderer) => renderer.probe(&scene, gazes)?.into_iter().map(from_gpu).collect(),
            None => scene.pose.sights(scene.disc_rims(), gazes),
        };
        rows.iter().zip(sights).for_each(|(&row, sight)| lines[row] = describe(&scene.pose, sight));
        if base.flow.enabled {
            let glows = match &mut renderer {
                Some(renderer) => renderer.probe_glow(&scene, gazes)?,
                None => trace_glow(&scene, gazes),
            };
            rows.iter().zip(glows).for_each(|(&row, glow)| lines[row] += &format!(",{glow}"));
        }
    }
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "{RESULTS}{}", if base.flow.enabled { ",glow" } else { "" })?;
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
    unit_gaze(DVec3::new(number(cells, 4)?, number(cells, 5)?, number(cells, 6)?))
}

fn settings_of(base: &Settings, cells: &[String]) -> Result<Settings> {
    let viewpoint = Viewpoint {
        spin: number(cells, 0)?,
        radius: number(cells, 1)?,
        inclination_deg: number(cells, 2)?,
        motion: match cells[3].to_lowercase().as_str() {
            "hover" => Motion::Hover,
            "orbit" => Motion::Orbit,
            "fall" => Motion::Fall,
            other => bail!("motion is {other:?}; give hover, orbit or fall"),
        },
    };
    let settings = viewpoint.in_settings(base)?;
    settings.notices().iter().for_each(|notice| tracing::warn!("{notice}"));
    Ok(settings)
}

fn from_gpu(RayResult { sky, disc }: RayResult) -> Sight {
    Sight { end: sky.map_or(RayEnd::Dark, |_| RayEnd::SKY), source: sky, disc }
}

/// One row of results.
fn describe(pose: &Pose, sight: Sight) -> String {
    let fate = match sight.end {
        RayEnd::SKY => "sky",
        RayEnd::Sky(_) => "far-sky",
        RayEnd::Surface => "surface",
        RayEnd::Dark => "dark",
    };
    let source =
        sight.source.map_or(",,,".into(), |(DVec3 { x, y, z }, shift)| format!("{x},{y},{z},{shift}"));
    let ray = TracedRay::new(pose, sight);
    let disc = ray.disc.map_or(",,,,".into(), |DiscCrossing { radius, azimuth, delay, shift, distance }| {
        let delay = delay.map(|delay| delay.to_string()).unwrap_or_default();
        format!("{radius},{azimuth},{delay},{shift},{distance}")
    });
    format!("{fate},{source},{disc}")
}
