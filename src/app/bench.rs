//! The benchmark: the shipped tracer and renderer, on one moving view.

use std::collections::BTreeMap;
use std::time::Instant;

use anyhow::Result;
use glam::{DQuat, UVec2};

use super::{MIRROR_SHARE, Rig, Studio};
use crate::gpu::{Format, Image, Rect, Shape, Start};
use crate::grid::Grid;
use crate::render::{Heavens, Scene, Tint};
use crate::settings::{Layout, LensModel, Settings, SkyFilter, Source};
use crate::spacetime::{Pose, Reach, Station, Velocity};

/// A headset's horizontal field, in degrees.
const FIELD: f64 = 95.0;
/// Frames before the measured ones, in which pipelines compile and images are made.
const WARM_UP: u32 = 2;
const GRID_RUNS: usize = 15;

/// A median, and the range from the first quartile to the third.
#[derive(Clone, Copy, Debug)]
pub struct Measure {
    pub median: f64,
    pub spread: f64,
}

impl Measure {
    fn of(mut values: Vec<f64>) -> Self {
        values.sort_by(f64::total_cmp);
        let quartile = |k: usize| values[(k * (values.len() - 1) + 2) / 4];
        Self { median: quartile(2), spread: quartile(3) - quartile(1) }
    }
}

/// The cost of one grid at spin 0.999, r = 5 and inclination 80°.
pub struct GridCost {
    pub ms: Measure,
    pub rays: usize,
    pub bytes: usize,
}

/// Traces that grid on this many threads; 0 is one for each core.
pub fn grid_cost(reach: Reach, threads: usize) -> Result<GridCost> {
    let station = Station { spin: 0.999, radius: 5.0, inclination: 80f64.to_radians() };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
    let trace = || pool.install(|| Grid::trace(station, reach));
    let grid = trace();
    let time = |_| {
        let start = Instant::now();
        std::hint::black_box(trace());
        milliseconds(start)
    };
    Ok(GridCost { ms: Measure::of((0..GRID_RUNS).map(time).collect()), rays: grid.rays, bytes: grid.bytes() })
}

/// One kind of frame.
#[derive(Clone, Copy)]
pub struct Case {
    pub name: &'static str,
    lens: LensModel,
    /// How many of the brightest stars, where 0 is all.
    stars: Option<u32>,
    /// Disc, spikes and bloom.
    dressed: bool,
    mirror: bool,
}

pub const CASES: [Case; 7] = {
    let sky = Case { name: "sky", lens: LensModel::Kerr, stars: None, dressed: false, mirror: false };
    let full = Case { name: "full", stars: Some(0), dressed: true, ..sky };
    [
        Case { name: "none", lens: LensModel::None, ..sky },
        sky,
        Case { name: "direct", lens: LensModel::Direct, ..sky },
        Case { name: "sky_stars_5k", stars: Some(5000), ..sky },
        Case { name: "sky_stars_all", stars: Some(0), ..sky },
        full,
        Case { name: "full_with_mirror", mirror: true, ..full },
    ]
};

impl Case {
    fn settings(&self, base: &Settings) -> Settings {
        let mut settings = base.clone();
        (settings.lens.model, settings.sky.filter, settings.camera.fov_deg) =
            (self.lens, SkyFilter::Fast, FIELD);
        (settings.disc.enabled, settings.effects.spikes, settings.effects.bloom) =
            (self.dressed, self.dressed, self.dressed);
        match self.stars {
            Some(limit) => settings.stars.limit = limit,
            None => settings.stars.catalog = Source::None,
        }
        settings
    }
}

/// The cost of one stereo frame.
pub struct FrameCost {
    /// From the start of recording until the device has finished.
    pub ms: Measure,
    /// Recording alone: the frame thread's own work.
    pub cpu_ms: f64,
    /// The mean of each pass's timestamps.
    pub passes: BTreeMap<&'static str, f64>,
}

pub struct Bench {
    pub studio: Studio,
    base: Settings,
    heavens: Heavens,
    /// From a cold start to the first finished frame with everything in it, for eyes of 512x512.
    pub startup_ms: f64,
}

impl Bench {
    pub fn new(base: &Settings) -> Result<Self> {
        let start = Instant::now();
        let studio = Studio::new()?;
        let heavens = Heavens::load(base, &studio.gpu)?;
        let mut bench = Self { studio, base: base.clone(), heavens, startup_ms: 0.0 };
        bench.studio.set_heavens(&bench.heavens)?;
        let targets = bench.targets(UVec2::splat(512), false)?;
        bench.frame(&CASES[5].settings(base), &targets, 0)?;
        bench.startup_ms = milliseconds(start);
        Ok(bench)
    }

    pub fn measure(&mut self, case: &Case, size: UVec2, frames: u32) -> Result<FrameCost> {
        let (settings, targets) = (case.settings(&self.base), self.targets(size, case.mirror)?);
        self.studio.set_heavens(&self.heavens.with_stars(&settings, &self.studio.gpu)?)?;
        let (mut whole, mut recording, mut passes) = (Vec::new(), Vec::new(), BTreeMap::new());
        for frame in 0..WARM_UP + frames {
            let (ms, cpu_ms) = self.frame(&settings, &targets, frame)?;
            if frame >= WARM_UP {
                whole.push(ms);
                recording.push(cpu_ms);
                for &(name, ms) in &self.studio.frames.times().0 {
                    *passes.entry(name).or_default() += ms / f64::from(frames);
                }
            }
        }
        Ok(FrameCost { ms: Measure::of(whole), cpu_ms: Measure::of(recording).median, passes })
    }

    fn targets(&self, size: UVec2, mirror: bool) -> Result<Vec<Image>> {
        let height = (2.0 * MIRROR_SHARE * f64::from(size.element_product()) * 9.0 / 16.0).sqrt().max(1.0);
        let mirror = mirror.then_some(UVec2::new((height * 16.0 / 9.0) as u32, height as u32));
        let target =
            |size| Image::attachment(&self.studio.gpu, "target", Shape::flat(Format::R8G8B8A8_SRGB, size));
        [size; 2].into_iter().chain(mirror).map(target).collect()
    }

    /// Draws one frame of a flight at 90 Hz that orbits, sinks, climbs and turns its head, so that every
    /// frame blends anew. Returns its milliseconds in all, and those of recording.
    fn frame(&mut self, settings: &Settings, targets: &[Image], number: u32) -> Result<(f64, f64)> {
        let (camera, seconds) = (&settings.camera, f64::from(number) / 90.0);
        let inclination = (camera.inclination_deg.to_radians() - 0.03 * seconds).abs();
        let station =
            Station { spin: settings.spin(), radius: camera.radius * (-0.1 * seconds).exp(), inclination };
        let velocity = Velocity::orbit(station, 1.0).unwrap_or(Velocity::FALL);
        let pose = Pose {
            station,
            azimuth: camera.azimuth_deg.to_radians() + 0.04 * seconds,
            time: 6.0 * seconds,
            velocity,
        };
        let scene = Scene { sweep: 0.04 / 90.0, elapsed: Some(1.0 / 90.0), ..Scene::still(settings, pose) };
        let head = DQuat::from_rotation_y(0.1 * (3.0 * seconds).sin() - 0.15);
        let eyes = Rig { layout: Layout::SideBySide, ..Rig::pinhole(camera, targets[0].size()) };
        let mut views = eyes.views(head, scene.eye_distance);
        views.extend(
            targets
                .get(2)
                .into_iter()
                .flat_map(|mirror| Rig::pinhole(camera, mirror.size()).views(head, 0.0)),
        );
        // Tracing is the worker's, and is measured apart.
        self.studio.wait_for_grids(&scene)?;

        let (Studio { frames, renderer, supply, .. }, start) = (&mut self.studio, Instant::now());
        let cpu_ms = frames.run(|recorder| {
            renderer.light(recorder, &scene, &views, supply)?;
            recorder.pass(c"present");
            for (view, target) in targets.iter().enumerate() {
                let area = Rect::whole(target.size());
                recorder.draw(target, Start::Discard, None, |canvas| {
                    renderer.present(canvas, target, view, area, Tint::Full)
                })?;
            }
            Ok(milliseconds(start))
        })?;
        Ok((milliseconds(start), cpu_ms))
    }
}

fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1e3
}
