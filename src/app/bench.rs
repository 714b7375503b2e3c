//! The benchmark: the shipped tracer and renderer, on one moving view.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use glam::{DQuat, UVec2};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::{MIRROR_SHARE, Rig, Studio};
use crate::gpu::{Format, Gpu, Image, Rect, Shape, Start};
use crate::grid::Grid;
use crate::render::{Heavens, Scene, Tint, View};
use crate::settings::{Layout, LensModel, Settings, SkyFilter, Source};
use crate::spacetime::{Pose, Reach, Station, Velocity};

/// A headset's horizontal field, in degrees.
const FIELD: f64 = 95.0;

/// Times taken, in milliseconds.
#[derive(Default)]
pub struct Samples(Vec<f64>);

impl Samples {
    fn quartile(&self, k: usize) -> f64 {
        let mut values = self.0.clone();
        values.sort_by(f64::total_cmp);
        values[(k * (values.len() - 1) + 2) / 4]
    }

    pub fn median(&self) -> f64 {
        self.quartile(2)
    }

    /// The range from the first quartile to the third.
    pub fn spread(&self) -> f64 {
        self.quartile(3) - self.quartile(1)
    }
}

/// The cost of one grid at spin 0.999, r = 5 and inclination 80°.
pub struct GridTrial {
    pool: ThreadPool,
    reach: Reach,
    pub grid: Grid,
    pub ms: Samples,
}

impl GridTrial {
    const STATION: Station = Station { spin: 0.999, radius: 5.0, inclination: 80f64.to_radians() };

    /// A trial on this many threads; 0 is one for each core.
    pub fn new(reach: Reach, threads: usize) -> Result<Self> {
        let pool = ThreadPoolBuilder::new().num_threads(threads).build()?;
        let grid = pool.install(|| Grid::trace(Self::STATION, reach));
        Ok(Self { pool, reach, grid, ms: Samples::default() })
    }

    /// Traces the grid time after time, as a busy worker does.
    pub fn run(&mut self, count: usize) {
        self.pool.install(|| {
            for _ in 0..count {
                let start = Instant::now();
                self.grid = Grid::trace(Self::STATION, self.reach);
                self.ms.0.push(milliseconds(start));
            }
        });
    }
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

/// The cost of one case's stereo frames.
pub struct FrameTrial {
    pub case: Case,
    settings: Settings,
    heavens: Heavens,
    /// From the start of recording until the device has finished.
    pub ms: Samples,
    /// Recording alone: the frame thread's own work.
    pub cpu_ms: Samples,
    pass_totals: BTreeMap<&'static str, f64>,
}

impl FrameTrial {
    /// The mean of each pass's timestamps.
    pub fn passes(&self) -> BTreeMap<&'static str, f64> {
        self.pass_totals.iter().map(|(&name, total)| (name, total / self.ms.0.len() as f64)).collect()
    }
}

pub struct Bench {
    pub studio: Studio,
    base: Settings,
    heavens: Heavens,
    /// The two eyes, and the mirror.
    targets: Vec<Image>,
    /// From a cold start to the first finished frame with everything in it, for eyes of 512x512.
    pub startup_ms: f64,
}

impl Bench {
    /// A bench whose eyes have the size that `choose_size` gives for the device.
    pub fn new(base: &Settings, choose_size: impl FnOnce(&Gpu) -> UVec2) -> Result<Self> {
        let start = Instant::now();
        let studio = Studio::new()?;
        let heavens = Heavens::load(base, &studio.gpu)?;
        let targets = make_targets(&studio.gpu, UVec2::splat(512))?;
        let mut bench = Self { studio, base: base.clone(), heavens, targets, startup_ms: 0.0 };
        bench.studio.set_heavens(&bench.heavens)?;
        bench.frame(&CASES[5].settings(base), false, 0)?;
        bench.startup_ms = milliseconds(start);
        bench.targets = make_targets(&bench.studio.gpu, choose_size(&bench.studio.gpu))?;
        Ok(bench)
    }

    pub fn size(&self) -> UVec2 {
        self.targets[0].size()
    }

    /// Readies a case, and draws it once so that its pipelines are compiled.
    pub fn trial(&mut self, case: Case) -> Result<FrameTrial> {
        let settings = case.settings(&self.base);
        let heavens = self.heavens.with_stars(&settings, &self.studio.gpu)?;
        self.studio.set_heavens(&heavens)?;
        self.frame(&settings, case.mirror, 0)?;
        let (ms, cpu_ms, pass_totals) = Default::default();
        Ok(FrameTrial { case, settings, heavens, ms, cpu_ms, pass_totals })
    }

    /// Measures a case's next few frames.
    pub fn run(&mut self, trial: &mut FrameTrial, count: u32) -> Result<()> {
        let last = trial.ms.0.len() as u32;
        // Another case has had the renderer, so this one's images are made again before the clock starts.
        self.studio.set_heavens(&trial.heavens)?;
        let (scene, views) =
            flight(&trial.settings, &self.targets[..2 + usize::from(trial.case.mirror)], last);
        self.studio.wait_for_grids(&scene)?;
        let Studio { frames, renderer, supply, .. } = &mut self.studio;
        frames.run(|recorder| renderer.prepare(recorder, &scene, &views, supply))?;

        for number in last + 1..=last + count {
            let (ms, cpu_ms) = self.frame(&trial.settings, trial.case.mirror, number)?;
            trial.ms.0.push(ms);
            trial.cpu_ms.0.push(cpu_ms);
            for &(name, ms) in &self.studio.frames.times().0 {
                *trial.pass_totals.entry(name).or_default() += ms;
            }
        }
        Ok(())
    }

    /// Draws one frame of the flight. Returns its milliseconds in all, and those of recording.
    fn frame(&mut self, settings: &Settings, mirror: bool, number: u32) -> Result<(f64, f64)> {
        let targets = &self.targets[..2 + usize::from(mirror)];
        let (scene, views) = flight(settings, targets, number);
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

fn make_targets(gpu: &Arc<Gpu>, eye: UVec2) -> Result<Vec<Image>> {
    let height = (2.0 * MIRROR_SHARE * f64::from(eye.element_product()) * 9.0 / 16.0).sqrt().max(1.0);
    let mirror = UVec2::new((height * 16.0 / 9.0) as u32, height as u32);
    let target = |size| Image::attachment(gpu, "target", Shape::flat(Format::R8G8B8A8_SRGB, size));
    [eye, eye, mirror].into_iter().map(target).collect()
}

/// One frame of a flight at 90 Hz that orbits, sinks, climbs and turns its head, so that every frame blends anew.
fn flight<'a>(settings: &'a Settings, targets: &[Image], number: u32) -> (Scene<'a>, Vec<View>) {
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
        targets.get(2).into_iter().flat_map(|mirror| Rig::pinhole(camera, mirror.size()).views(head, 0.0)),
    );
    (scene, views)
}

fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1e3
}
