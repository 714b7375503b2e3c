//! The benchmark: the shipped tracer, and the live show's own way of drawing a frame, on one moving view.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use glam::{DQuat, DVec2, DVec3, UVec2};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::OfflineRenderer;
use crate::app::rig::{MIRROR_SHARE, Rig};
use crate::display::DEPTH_RANGE_METRES;
use crate::flight::Flight;
use crate::gpu::{Format, Gpu, Groups, Image, PipelineRecipe, Provider, Recorder, Shape, bind};
use crate::grid::Grid;
use crate::objects::{MOST_BEACONS, Movers, Throw};
use crate::render::frame::{DepthTarget, Frame, Lighting, Submissions, Target, TargetOverlay, draw_frame};
use crate::render::{DepthRange, Props, Scene, SkyAssets, USUAL_PUPIL_DISTANCE, View, trace_row};
use crate::settings::{
    Foveation, Layout, LensModel, Motion, SceneLook, ScenePreset, Settings, SkyFilter, Source, WorldKind,
};
use crate::shader;
use crate::spacetime::{Pose, Reach, Station, Velocity};

/// A headset's horizontal field, in degrees.
const FIELD: f64 = 95.0;
/// The time, in M, between the throws of the `beacons` case: a third of a second.
const THROW_INTERVAL: f64 = 2.0;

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

/// The median milliseconds of tracing a look's row of rays, on one core.
pub fn row_ms(look: SceneLook) -> f64 {
    let mut settings = Settings::default();
    settings.set_look(look);
    let place = Scene::still(&settings, Flight::new(&settings).pose()).spherical;
    let once = |_| {
        let start = Instant::now();
        std::hint::black_box(place.map(trace_row));
        milliseconds(start)
    };
    Samples((0..21).map(once).collect()).median()
}

/// One kind of frame.
#[derive(Clone, Copy)]
pub struct Case {
    pub name: &'static str,
    /// How its settings differ from those of `full`.
    adjust: fn(&mut Settings),
}

const FLOOR: &str = "floor";
const MIRRORED: &str = "full_with_mirror";
const BEACONS: &str = "beacons";
const FULL: Case = Case { name: "full", adjust: |_| () };

pub const CASES: [Case; 17] = [
    Case { name: FLOOR, adjust: |settings| only_sky(settings, LensModel::None, None) },
    Case { name: "none", adjust: |settings| only_sky(settings, LensModel::None, None) },
    Case { name: "sky", adjust: |settings| only_sky(settings, LensModel::Kerr, None) },
    Case { name: "direct", adjust: |settings| only_sky(settings, LensModel::Direct, None) },
    Case { name: "sky_stars_5k", adjust: |settings| only_sky(settings, LensModel::Kerr, Some(5000)) },
    Case { name: "sky_stars_all", adjust: |settings| only_sky(settings, LensModel::Kerr, Some(0)) },
    FULL,
    Case { name: MIRRORED, ..FULL },
    Case { name: "full_unfoveated", adjust: |settings| settings.quality.foveation = Foveation::Off },
    Case {
        name: "flow",
        adjust: |it| (it.disc.enabled, it.flow.enabled, it.jet.enabled) = (false, true, true),
    },
    Case { name: BEACONS, adjust: |it| (it.scene.preset, it.beacons.enabled) = (ScenePreset::Probe, true) },
    Case { name: "torn_star", adjust: torn_star },
    Case { name: "close", adjust: |settings| near_the_disc(settings, Motion::Orbit, 9.0) },
    Case { name: "fall", adjust: |settings| near_the_disc(settings, Motion::Fall, 5.0) },
    Case { name: "wormhole", adjust: |settings| settings.set_look(SceneLook::Wormhole) },
    Case { name: "throat", adjust: |it| (it.spacetime.kind, it.camera.radius) = (WorldKind::Wormhole, 0.5) },
    Case { name: "neutron_star", adjust: |settings| settings.set_look(SceneLook::PsrJ0030) },
];

/// As the built-in tour has it, where gas fills most of the view.
fn near_the_disc(settings: &mut Settings, motion: Motion, radius: f64) {
    (settings.camera.motion, settings.camera.radius, settings.camera.inclination_deg) =
        (motion, radius, 74.0);
    settings.stereo.eye_distance = 0.2;
}

/// As the question about a star has it, when its stream is longest.
fn torn_star(settings: &mut Settings) {
    (settings.torn_star.enabled, settings.torn_star.age, settings.disc.enabled) = (true, 690.0, false);
    (settings.hole.spin, settings.camera.radius, settings.camera.inclination_deg) = (0.6, 38.0, 60.0);
    settings.camera.azimuth_deg = 100.0;
}

/// `stars` is how many of the brightest, where 0 is all.
fn only_sky(settings: &mut Settings, lens: LensModel, stars: Option<u32>) {
    settings.lens.model = lens;
    (settings.disc.enabled, settings.effects.spikes, settings.effects.bloom) = (false, false, false);
    match stars {
        Some(limit) => settings.stars.limit = limit,
        None => settings.stars.catalog = Source::None,
    }
}

impl Case {
    fn settings(&self, base: &Settings) -> Settings {
        let mut settings = base.clone();
        if !settings.is_hole() {
            settings.set_look(SceneLook::Golden);
        }
        (settings.lens.model, settings.sky.filter) = (LensModel::Kerr, SkyFilter::Fast);
        (settings.camera.fov_deg, settings.stars.limit) = (FIELD, 0);
        (settings.disc.enabled, settings.effects.spikes, settings.effects.bloom) = (true, true, true);
        (settings.flow.enabled, settings.jet.enabled, settings.telescope.enabled) = (false, false, false);
        (self.adjust)(&mut settings);
        settings
    }

    fn view_count(&self) -> usize {
        2 + usize::from(self.name == MIRRORED)
    }
}

/// Takes the place of all shading in the `floor` case: it fills the eyes' light with one read of the map a pixel.
struct Floor {
    map: Image,
    lights: [Image; 2],
}

impl TargetOverlay for Floor {
    fn upload(&mut self, recorder: &mut Recorder) -> Result<()> {
        let recipe = PipelineRecipe::plain(shader!("floor.comp"));
        recorder.pass(c"sky");
        self.lights.iter().try_for_each(|light| {
            let bindings = [bind::map(&self.map), bind::light(light)];
            recorder.dispatch(&recipe, &bindings, &(), Groups::for_texels(light.size()))
        })
    }
}

/// The cost of one case's stereo frames.
pub struct FrameTrial {
    pub case: Case,
    settings: Settings,
    sky: SkyAssets,
    movers: Movers,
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

/// The renderer and the images that every case is measured with.
pub struct Bench {
    /// The renderer, and its device.
    pub offline: OfflineRenderer,
    base: Settings,
    sky: SkyAssets,
    /// The two eyes, and the mirror.
    targets: Vec<Image>,
    /// The two eyes'.
    depth_images: Vec<Image>,
    /// From a cold start to the first finished frame with everything in it, for eyes of 512x512.
    pub startup_ms: f64,
}

impl Bench {
    /// A benchmark on the device that `provider` chooses, whose eyes have the size that `choose_size` gives for it.
    pub fn new(
        provider: &dyn Provider,
        base: &Settings,
        choose_size: impl FnOnce(&Gpu) -> UVec2,
    ) -> Result<Self> {
        let start = Instant::now();
        let offline = OfflineRenderer::on(provider)?;
        let sky = SkyAssets::load(base, &offline.gpu)?;
        let (targets, depth_images) = make_targets(&offline.gpu, UVec2::splat(512))?;
        let mut bench = Self { offline, base: base.clone(), sky, targets, depth_images, startup_ms: 0.0 };
        bench.offline.set_sky(&bench.sky)?;
        bench.frame(&FULL.settings(base), FULL, &mut Movers::default(), 0)?;
        bench.startup_ms = milliseconds(start);
        (bench.targets, bench.depth_images) =
            make_targets(&bench.offline.gpu, choose_size(&bench.offline.gpu))?;
        Ok(bench)
    }

    pub fn size(&self) -> UVec2 {
        self.targets[0].size()
    }

    /// Readies a case, and draws it once so that its pipelines are compiled.
    pub fn trial(&mut self, case: Case) -> Result<FrameTrial> {
        let settings = case.settings(&self.base);
        let has_other_stars = SkyAssets::differ(&self.base, &settings);
        let sky = if has_other_stars {
            self.sky.with_stars(&settings, &self.offline.gpu)?
        } else {
            self.sky.clone()
        };
        let movers =
            if case.name == BEACONS { thrown_beacons(&settings, &self.targets) } else { Movers::default() };
        let (ms, cpu_ms, pass_totals) = Default::default();
        let mut trial = FrameTrial { case, settings, sky, movers, ms, cpu_ms, pass_totals };
        self.resume(&trial)?;
        self.frame(&trial.settings, case, &mut trial.movers, 0)?;
        Ok(trial)
    }

    /// Another case has had the renderer, so this one's images are made again before the clock starts.
    fn resume(&mut self, trial: &FrameTrial) -> Result<()> {
        self.offline.set_sky(&trial.sky)?;
        let (scene, views) =
            flight(&trial.settings, &self.targets[..trial.case.view_count()], trial.ms.0.len() as u32);
        self.offline.wait_for_grids(&scene)?;
        let OfflineRenderer { frames, renderer, grid_cache, .. } = &mut self.offline;
        renderer.set_props(Props { movers: Some(trial.movers.clone()), ..Props::default() });
        frames.run(|recorder| renderer.prepare(recorder, &scene, &views, grid_cache))
    }

    /// Measures a case's next few frames.
    pub fn run(&mut self, trial: &mut FrameTrial, count: u32) -> Result<()> {
        let last = trial.ms.0.len() as u32;
        self.resume(trial)?;
        for number in last + 1..=last + count {
            let (ms, cpu_ms) = self.frame(&trial.settings, trial.case, &mut trial.movers, number)?;
            trial.ms.0.push(ms);
            trial.cpu_ms.0.push(cpu_ms);
            for &(name, ms) in &self.offline.frames.times().0 {
                *trial.pass_totals.entry(name).or_default() += ms;
            }
        }
        Ok(())
    }

    /// Draws one frame of the flight. Returns its milliseconds in all, and those of recording.
    fn frame(
        &mut self,
        settings: &Settings,
        case: Case,
        movers: &mut Movers,
        number: u32,
    ) -> Result<(f64, f64)> {
        let targets = &self.targets[..case.view_count()];
        let (scene, views) = flight(settings, targets, number);
        // Tracing is the worker's, and is measured apart.
        self.offline.wait_for_grids(&scene)?;

        let (OfflineRenderer { frames, renderer, grid_cache, .. }, start) =
            (&mut self.offline, Instant::now());
        movers.follow(settings, &scene.pose);
        renderer.set_props(Props { movers: Some(movers.clone()), ..Props::default() });
        let following = start.elapsed();
        let range = DepthRange {
            metres: DEPTH_RANGE_METRES,
            scene_units_per_metre: scene.eye_distance / USUAL_PUPIL_DISTANCE,
        };
        let target = |(view, image)| {
            let depth = self.depth_images.get(view).filter(|_| settings.quality.submit_depth);
            Target {
                depth: depth.map(|image| DepthTarget { image, range }),
                ..Target::filled_by(view, image)
            }
        };
        let lighting = Lighting::Shade(&scene, &views, Submissions::One);
        let mut floor = (case.name == FLOOR).then(|| Floor {
            map: renderer.map().clone(),
            lights: [0, 1].map(|eye| renderer.light_of(eye).clone()),
        });
        let mut frame =
            Frame { lighting, targets: targets.iter().enumerate().map(target).collect(), handoff: None };
        if let Some(floor) = &mut floor {
            frame.lighting = Lighting::Unchanged;
            frame.targets[0].overlay = Some(floor);
        }
        let recording = draw_frame(frames, renderer, grid_cache, frame)?;
        frames.finish()?;
        Ok((milliseconds(start), (following + recording).as_secs_f64() * 1e3))
    }
}

/// The images for the eyes and the mirror, and the eyes' depth images.
fn make_targets(gpu: &Arc<Gpu>, eye: UVec2) -> Result<(Vec<Image>, Vec<Image>)> {
    let height = (2.0 * MIRROR_SHARE * f64::from(eye.element_product()) * 9.0 / 16.0).sqrt().max(1.0);
    let mirror = UVec2::new((height * 16.0 / 9.0) as u32, height as u32);
    let target = |size| Image::attachment(gpu, "target", Shape::flat(Format::R8G8B8A8_SRGB, size));
    let depth = || Image::attachment(gpu, "depth", Shape::flat(Format::D32_SFLOAT, eye));
    Ok((vec![target(eye)?, target(eye)?, target(mirror)?], vec![depth()?, depth()?]))
}

/// One frame of a flight at 90 Hz that orbits, sinks, climbs and turns its head, so that every frame blends anew.
fn flight<'a>(settings: &'a Settings, targets: &[Image], number: u32) -> (Scene<'a>, Vec<View>) {
    let (camera, seconds) = (&settings.camera, f64::from(number) / 90.0);
    let inclination = (camera.inclination_deg.to_radians() - 0.03 * seconds).abs();
    let station =
        Station { spin: settings.spin(), radius: camera.radius * (-0.1 * seconds).exp(), inclination };
    let orbit =
        Velocity::orbit(station, 1.0).filter(|_| camera.motion != Motion::Fall && !settings.shows_far_sky());
    let pose = Pose {
        station,
        azimuth: camera.azimuth_deg.to_radians() + 0.04 * seconds,
        time: 6.0 * seconds,
        velocity: orbit.unwrap_or(Velocity::FALL),
    };
    let scene = Scene { sweep: 0.04 / 90.0, elapsed: Some(1.0 / 90.0), ..Scene::still(settings, pose) };
    let head = DQuat::from_rotation_y(0.1 * (3.0 * seconds).sin() - 0.15);
    let eyes = Rig { layout: Layout::SideBySide, ..Rig::pinhole(camera, targets[0].size()) };
    let mut views = eyes.views(head, scene.eye_distance);
    views.iter_mut().for_each(|eye| eye.worn = true);
    let mirror =
        targets.get(2).into_iter().flat_map(|mirror| Rig::pinhole(camera, mirror.size()).views(head, 0.0));
    views.extend(mirror.map(|view| View { mirrors_wearer: true, ..view }));
    (scene, views)
}

/// Beacons that were thrown all round the hole before the flight begins. Some fall in, and some swing past.
fn thrown_beacons(settings: &Settings, targets: &[Image]) -> Movers {
    let (pose, mut movers) = (flight(settings, targets, 0).0.pose, Movers::default());
    for number in (1..=MOST_BEACONS).map(|number| number as f64) {
        let aside = DVec2::from_angle(2.4 * number) * 0.04 * number.sqrt();
        let velocity = DVec3::new(-1.0, aside.x, aside.y).normalize() * settings.beacons.speed;
        let time = -THROW_INTERVAL * (16.0 + number);
        movers.throw(settings, &Pose { time, ..pose }, Throw { from: DVec3::NEG_X, velocity });
    }
    movers
}

fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1e3
}
