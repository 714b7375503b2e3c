//! `kerrscope bench`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::Args;
use glam::UVec2;
use serde::Serialize;

use super::arguments::parse_size;
use crate::app::offline::bench::{Bench, CASES, FrameTrial, GridTrial, row_ms};
use crate::gpu::Loader;
use crate::settings::{SceneLook, Settings};
use crate::spacetime::Reach;

const HEADSET_EYE: UVec2 = UVec2::new(2064, 2208);
const RATES: [u32; 3] = [72, 90, 120];
/// The share of a frame's time that is ours. The compositor needs the rest.
const OUR_SHARE: f64 = 0.85;
/// Cases take turns, so that a busy or hot spell of the machine slows them all alike and spares their ratios.
const ROUNDS: u32 = 7;
const GRIDS_A_ROUND: usize = 8;
/// A default run begins no round after this long, once it has had three.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(Args)]
pub struct Options {
    /// Prints one JSON object instead of a table
    #[arg(long)]
    json: bool,
    /// The size of one eye [default: 2064x2208 on a GPU, 1024x1024 in software]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Option<UVec2>,
    /// Frames measured in each case [default: 49 on a GPU, 7 in software]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1000))]
    frames: Option<u32>,
}

type ByCase<T> = BTreeMap<&'static str, T>;

/// Times are medians. A spread is the range from the first quartile to the third.
#[derive(Serialize)]
struct Report {
    version: u32,
    device: String,
    software: bool,
    cores: usize,
    size: [u32; 2],
    frames: u32,
    startup_ms: f64,
    grid_ms: f64,
    grid_spread_ms: f64,
    grid_one_core_ms: f64,
    grid_sky_only_ms: f64,
    grid_wormhole_ms: f64,
    grid_neutron_star_ms: f64,
    grid_rays: usize,
    grid_bytes: usize,
    rays_per_second: f64,
    frame_ms: ByCase<f64>,
    frame_spread_ms: ByCase<f64>,
    frame_cpu_ms: ByCase<f64>,
    pass_ms: ByCase<BTreeMap<&'static str, f64>>,
    process_memory_mb: Option<usize>,
    device_memory_mb: u64,
    /// For each refresh rate, the `quality.scale` of 2064x2208 that should hold it. Not for software.
    quality_scale_for_hz: BTreeMap<u32, f64>,
}

pub fn execute(options: &Options, settings: &Settings) -> Result<()> {
    let report = measure(options, settings)?;
    let mut out = io::stdout().lock();
    if options.json {
        writeln!(out, "{}", serde_json::to_string_pretty(&report)?)?
    } else {
        print(&report, &mut out)?
    }
    Ok(())
}

/// A benchmark of a few seconds, with the default settings, as `--json` would print it.
pub fn short(is_software: bool) -> Result<serde_json::Value> {
    let (size, frames) = if is_software { (UVec2::splat(128), 1) } else { (HEADSET_EYE, ROUNDS) };
    let options = Options { json: true, size: Some(size), frames: Some(frames) };
    Ok(serde_json::to_value(measure(&options, &Settings::default())?)?)
}

fn measure(options: &Options, settings: &Settings) -> Result<Report> {
    let start = Instant::now();
    let mut bench = Bench::new(&Loader, settings, |gpu| {
        options.size.unwrap_or(if gpu.is_software() { UVec2::splat(1024) } else { HEADSET_EYE })
    })?;
    let (software, size) = (bench.offline.gpu.is_software(), bench.size());
    let wanted = options.frames.unwrap_or(if software { ROUNDS } else { 7 * ROUNDS });
    let disc = Reach::Disc(20);
    let mut grids = [GridTrial::new(disc, 0)?, GridTrial::new(disc, 1)?, GridTrial::new(Reach::SkyOnly, 0)?];
    let mut trials = CASES.into_iter().map(|case| bench.trial(case)).collect::<Result<Vec<_>>>()?;

    let (mut frames, may_stop) = (0, options.size.is_none() && options.frames.is_none());
    for round in 0..ROUNDS {
        if frames == wanted || may_stop && round >= 3 && start.elapsed() > PATIENCE {
            break;
        }
        tracing::info!("measuring: {frames} of {wanted} frames");
        let count = (wanted - frames).div_ceil(ROUNDS - round);
        grids.iter_mut().for_each(|trial| trial.run(GRIDS_A_ROUND));
        trials.iter_mut().try_for_each(|trial| bench.run(trial, count))?;
        frames += count;
    }

    let [whole, one_core, sky_only] = &grids;
    let by_case = |figure: fn(&FrameTrial) -> f64| {
        trials.iter().map(|trial| (trial.case.name, figure(trial))).collect()
    };
    let mut report = Report {
        version: 1,
        device: bench.offline.gpu.name(),
        software,
        cores: rayon::current_num_threads(),
        size: size.into(),
        frames,
        startup_ms: bench.startup_ms,
        grid_ms: whole.ms.median(),
        grid_spread_ms: whole.ms.spread(),
        grid_one_core_ms: one_core.ms.median(),
        grid_sky_only_ms: sky_only.ms.median(),
        grid_wormhole_ms: row_ms(SceneLook::Wormhole),
        grid_neutron_star_ms: row_ms(SceneLook::PsrJ0030),
        grid_rays: whole.grid.rays,
        grid_bytes: whole.grid.bytes(),
        rays_per_second: whole.grid.rays as f64 / whole.ms.median() * 1e3,
        frame_ms: by_case(|trial| trial.ms.median()),
        frame_spread_ms: by_case(|trial| trial.ms.spread()),
        frame_cpu_ms: by_case(|trial| trial.cpu_ms.median()),
        pass_ms: trials.iter().map(|trial| (trial.case.name, trial.passes())).collect(),
        process_memory_mb: memory_stats::memory_stats().map(|memory| memory.physical_mem >> 20),
        device_memory_mb: bench.offline.gpu.allocated_bytes() >> 20,
        quality_scale_for_hz: BTreeMap::new(),
    };
    if !software {
        report.quality_scale_for_hz =
            RATES.map(|hz| (hz, scale_for(hz, report.frame_ms["full_with_mirror"], size))).into();
    }
    Ok(report)
}

/// The share of a headset's resolution that fits a rate, if cost goes with pixels. It rounds down.
fn scale_for(hz: u32, frame_ms: f64, size: UVec2) -> f64 {
    let pixels = f64::from(size.element_product()) * OUR_SHARE * 1e3 / (f64::from(hz) * frame_ms);
    ((pixels / f64::from(HEADSET_EYE.element_product())).sqrt().min(2.0) * 20.0).floor() / 20.0
}

fn print(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let Report { device, cores, size: [width, height], frames, frame_ms: ms, .. } = report;
    writeln!(out, "{device}, {cores} cores; two eyes of {width}x{height}; medians of {frames} frames\n")?;
    writeln!(out, "{:18}{:>9}{:>8}{:>8}  passes (ms)", "case", "ms", "spread", "CPU ms")?;
    for name in CASES.map(|case| case.name) {
        let passes = report.pass_ms[name].iter().filter(|(_, pass)| **pass > 0.005 * ms[name]);
        let passes: Vec<String> = passes.map(|(pass, ms)| format!("{pass} {ms:.2}")).collect();
        let (spread, cpu) = (report.frame_spread_ms[name], report.frame_cpu_ms[name]);
        writeln!(out, "{name:18}{:9.2}{spread:8.2}{cpu:8.2}  {}", ms[name], passes.join(", "))?;
    }
    writeln!(out)?;
    let ratios = [
        ("full", "floor"),
        ("sky", "none"),
        ("full", "none"),
        ("direct", "sky"),
        ("sky_stars_all", "sky_stars_5k"),
        ("full", "full_unfoveated"),
        ("full_with_mirror", "full"),
        ("wormhole", "full"),
        ("neutron_star", "full"),
    ];
    for (above, below) in ratios {
        writeln!(out, "{:31}{:5.2}", format!("{above} / {below}"), ms[above] / ms[below])?;
    }
    let Report { grid_ms, grid_spread_ms, grid_one_core_ms, grid_sky_only_ms, grid_rays, .. } = report;
    writeln!(
        out,
        "\ngrid      {grid_ms:.1} ms (spread {grid_spread_ms:.1}); {grid_one_core_ms:.1} ms on one core; {grid_sky_only_ms:.1} ms with no disc"
    )?;
    writeln!(
        out,
        "          {grid_rays} rays, {} kB, {:.2} million rays a second",
        report.grid_bytes >> 10,
        report.rays_per_second / 1e6
    )?;
    let (wormhole, star) = (report.grid_wormhole_ms, report.grid_neutron_star_ms);
    writeln!(out, "          {wormhole:.2} ms for a wormhole, and {star:.2} ms for a neutron star")?;
    let process = report.process_memory_mb.map_or("?".into(), |megabytes| megabytes.to_string());
    writeln!(out, "memory    {process} MB in the process, {} MB on the device", report.device_memory_mb)?;
    writeln!(out, "start-up  {:.2} s to the first frame\n", report.startup_ms / 1e3)?;
    for (hz, scale) in &report.quality_scale_for_hz {
        writeln!(out, "{hz:3} Hz should hold at quality.scale = {scale:.2} of 2064x2208 an eye")?;
    }
    if report.software {
        writeln!(out, "This device renders in software, so only the ratios say anything about a GPU.")?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_four_times_too_slow_needs_half_the_scale() {
        let budget = OUR_SHARE * 1e3 / 90.0;
        assert_eq!(scale_for(90, 3.99 * budget, HEADSET_EYE), 0.5);
        assert_eq!(scale_for(90, 0.99 * budget, HEADSET_EYE / 2), 0.5);
    }
}
