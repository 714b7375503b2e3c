//! Reading back what the shaders' lens says of chosen gazes.

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{DVec3, UVec3, Vec4, Vec4Swizzles};

use super::{DiscHit, NO_CONSTANTS, Renderer, Scene, Sighting, cabin_from_rest, sky_from_hole};
use crate::gpu::{Binding, Buffer, Frames, Groups, Memory};
use crate::grid::{CROSSINGS, Supply};
use crate::shader;

/// Gazes in one dispatch: few enough that the direct lens stays far from a driver's watchdog.
const BATCH: usize = 1 << 16;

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
