//! `kerrscope probe`.

mod input;
mod row;

use std::io::{self, BufWriter, Write};

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use glam::DVec3;

use crate::app::OfflineRenderer;
use crate::flight::Flight;
use crate::library::{DiscCrossing, TracedRay};
use crate::render::{Scene, trace_glow};
use crate::settings::Settings;
use crate::spacetime::{RayEnd, Sight};
use input::Camera;

const SPHERICAL_RESULTS: &str = "fate,end_x,end_y,end_z,shift,delay";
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

pub fn execute(options: &Options, base: &Settings) -> Result<()> {
    ensure!(
        options.via == Via::Gpu
            || base.lens.model.lens().is_exact
            || base.star().is_some()
            || base.shows_far_sky(),
        "the tracer follows true geodesics; ask this lens.model with --via gpu"
    );
    let has_glow = base.flow.enabled && base.is_hole();
    if options.via == Via::Trace && has_glow && base.flow.structure > 0.0 {
        tracing::warn!("the tracer gives the glow of the smooth flow, as if flow.structure were 0");
    }
    let cameras = input::read(base)?;
    let mut renderer = if options.via == Via::Gpu { Some(OfflineRenderer::new()?) } else { None };
    let mut lines = vec![String::new(); cameras.iter().map(|camera| camera.rows.len()).sum()];
    for Camera { settings, rows, gazes } in &cameras {
        let scene = Scene::still(settings, Flight::new(settings).pose());
        let sights = match &mut renderer {
            Some(renderer) => renderer.sights(&scene, gazes)?,
            None => scene.sights(gazes),
        };
        rows.iter().zip(sights).for_each(|(&row, sight)| lines[row] = describe(&scene, sight));
        if has_glow {
            let glows = match &mut renderer {
                Some(renderer) => renderer.probe_glow(&scene, gazes)?,
                None => trace_glow(&scene, gazes),
            };
            rows.iter().zip(glows).for_each(|(&row, glow)| lines[row] += &format!(",{glow}"));
        }
    }
    let mut out = BufWriter::new(io::stdout().lock());
    let results = if base.is_hole() { RESULTS } else { SPHERICAL_RESULTS };
    writeln!(out, "{results}{}", if has_glow { ",glow" } else { "" })?;
    lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
    Ok(out.flush()?)
}

/// One row of results.
fn describe(scene: &Scene, sight: Sight) -> String {
    let fate = match sight.end {
        RayEnd::SKY => "sky",
        RayEnd::Sky(_) => "far-sky",
        RayEnd::Surface => "surface",
        RayEnd::Dark => "dark",
    };
    let source =
        sight.source.map_or(",,,".into(), |(DVec3 { x, y, z }, shift)| format!("{x},{y},{z},{shift}"));
    if !scene.settings.is_hole() {
        return format!("{fate},{source},{}", sight.delay.map(|delay| delay.to_string()).unwrap_or_default());
    }
    let ray = TracedRay::new(&scene.pose, sight);
    let disc = ray.disc.map_or(",,,,".into(), |DiscCrossing { radius, azimuth, delay, shift, distance }| {
        let delay = delay.map(|delay| delay.to_string()).unwrap_or_default();
        format!("{radius},{azimuth},{delay},{shift},{distance}")
    });
    format!("{fate},{source},{disc}")
}
