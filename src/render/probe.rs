//! What chosen gazes meet: as the shaders' lens says, or as the tracer does.

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{DMat3, DVec3, UVec3, Vec4, Vec4Swizzles};

use super::{NO_CONSTANTS, Renderer, Scene, cabin_from_rest, sky_from_hole};
use crate::gpu::{Binding, Buffer, Frames, Groups, Memory};
use crate::grid::{CROSSINGS, Supply};
use crate::shader;
use crate::spacetime::{Fate, Observer, Path, Pose, Ray, Reach, Shadow, Tracer};

/// Gazes in one dispatch: few enough that the direct lens stays far from a driver's watchdog.
const BATCH: usize = 1 << 16;
/// A crossing nearer than this is the camera's own point.
const OWN_POINT: f64 = 1e-4;

/// What a gaze meets.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sighting {
    /// The unit vector toward the source, and frequency seen over frequency there. None for a dark ray.
    pub sky: Option<(DVec3, f64)>,
    /// The first crossing of the disc.
    pub disc: Option<DiscHit>,
}

impl Sighting {
    /// The exact answers for `gazes`, which are (r, θ, φ) components in the observer's rest frame.
    pub fn trace(scene: &Scene, gazes: &[DVec3]) -> Vec<Self> {
        /// Light close to a fast hole crosses the plane many times inside the disc's rim.
        const ALL_CROSSINGS: usize = 48;
        let (Pose { station, velocity, azimuth, .. }, rims) = (scene.pose, scene.disc_rims());
        let (observer, shadow, kerr) =
            (Observer::new(station, velocity), Shadow::new(station), station.kerr());
        let launch = |&gaze: &DVec3| {
            let (look, frequency) = observer.look(gaze);
            (Ray::new(station, look, shadow.fate(look)), frequency)
        };
        let (rays, frequencies): (Vec<Ray>, Vec<f64>) = gazes.iter().map(launch).unzip();
        let reach = rims.map_or(Reach::SkyOnly, |(_, outer)| Reach::Disc(outer.ceil() as u16));
        let paths = Tracer { kerr, reach, tolerance: 1e-12 }.trace::<ALL_CROSSINGS>(&rays);

        let sight = |((ray, frequency), path): ((&Ray, f64), Path<ALL_CROSSINGS>)| {
            let hits = path.crossings.iter().enumerate().map(|(order, crossing)| {
                let radius = 1.0 / crossing.u;
                let in_gas = kerr.orbital_dilation(radius)
                    * (ray.energy - kerr.orbital_rate(radius) * ray.angular_momentum);
                let (turn, delay) = crossing.azimuth_and_delay(kerr, ray, order);
                DiscHit {
                    radius,
                    azimuth: azimuth + turn,
                    delay,
                    shift: frequency / in_gas,
                    distance: crossing.distance() * frequency,
                }
            });
            let source =
                || (DMat3::from_rotation_z(azimuth) * path.escape.direction(), frequency / ray.energy);
            Self { sky: (ray.fate == Fate::Sky).then(source), disc: DiscHit::first(rims, hits) }
        };
        rays.iter().zip(frequencies).zip(paths).map(sight).collect()
    }
}

/// A crossing of the disc's plane, in ingoing azimuth and time.
#[derive(Clone, Copy, Debug)]
pub struct DiscHit {
    pub radius: f64,
    pub azimuth: f64,
    pub delay: f64,
    pub shift: f64,
    pub distance: f64,
}

impl DiscHit {
    /// The first of `crossings` that lies between the disc's `rims`.
    pub fn first(rims: Option<(f64, f64)>, crossings: impl IntoIterator<Item = Self>) -> Option<Self> {
        let (inner, outer) = rims?;
        crossings.into_iter().find(|hit| (inner..=outer).contains(&hit.radius) && hit.distance > OWN_POINT)
    }
}

/// The `Answer` of `shaders/probe.comp`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Answer {
    sky: Vec4,
    crossings: [Vec4; CROSSINGS],
    shifts: Vec4,
}

impl Renderer {
    /// Answers `gazes`, given as (r, θ, φ) components in the observer's rest frame. It waits for the device.
    pub fn probe(
        &mut self,
        frames: &mut Frames,
        scene: &Scene,
        supply: &Supply,
        gazes: &[DVec3],
    ) -> Result<Vec<Sighting>> {
        let mut sightings = Vec::with_capacity(gazes.len());
        for batch in gazes.chunks(BATCH) {
            let gazes: Vec<Vec4> = batch
                .iter()
                .map(|gaze| (cabin_from_rest() * gaze.normalize()).extend(0.0).as_vec4())
                .collect();
            let answers = frames.run(|recorder| {
                self.prepare(recorder, scene, &[], supply)?;
                let answers = Buffer::new(
                    recorder.gpu(),
                    "answers",
                    gazes.len() * size_of::<Answer>(),
                    Memory::Readback,
                )?;
                let shared = self.shared(recorder)?;
                let pipeline =
                    self.pipelines.compute(shader!("probe.comp"), &shared.variant.constants(None))?;
                let bindings = shared
                    .with([Binding::Buffer(0, recorder.stage(&gazes)?), Binding::Buffer(1, answers.all())]);
                recorder.pass(c"probe");
                recorder.dispatch(
                    &pipeline,
                    &bindings,
                    NO_CONSTANTS,
                    Groups::Count(UVec3::new(gazes.len().div_ceil(64) as u32, 1, 1)),
                );
                Ok(answers)
            })?;
            sightings.extend(answers.read::<Answer>(gazes.len()).iter().map(|answer| answer.sighting(scene)));
        }
        Ok(sightings)
    }
}

impl Answer {
    fn sighting(&self, scene: &Scene) -> Sighting {
        let hit = |order: usize| {
            let [u, azimuth, delay, distance] = self.crossings[order].as_dvec4().to_array();
            let azimuth = azimuth + scene.pose.azimuth;
            DiscHit { radius: 1.0 / u, azimuth, delay, shift: self.shifts[order].into(), distance }
        };
        Sighting {
            sky: (self.sky.w > 0.0)
                .then(|| (sky_from_hole(&scene.pose) * self.sky.xyz().as_dvec3(), self.sky.w.into())),
            disc: DiscHit::first(scene.disc_rims(), (0..CROSSINGS).map(hit)),
        }
    }
}
