//! Reading back what the shaders' lens says of chosen gazes.

use anyhow::Result;
use bytemuck::Pod;
use glam::{DVec3, Vec4, Vec4Swizzles};

use super::{RayResult, Renderer, Scene, cabin_from_rest, sky_from_hole};
use crate::gpu::{Buffer, Frames, Groups, Memory, Shader, bind};
use crate::grid::{CROSSINGS, GridCache};
use crate::shader;
use crate::spacetime::{DiscHit, RayEnd, Sight, Spacetime};
use crate::spirv::glsl::{Answer, SphericalAnswer};

/// Gazes in one dispatch: few enough that the direct lens stays far from a driver's watchdog.
const BATCH: usize = 1 << 16;

impl Renderer {
    /// Answers `gazes`, given as (r, θ, φ) components in the observer's rest frame, through a `stage` that includes
    /// `shaders/lens/probe.glsl`. It waits for the device.
    pub fn probe(
        &mut self,
        stage: Shader,
        frames: &mut Frames,
        scene: &Scene,
        grids: &GridCache,
        gazes: &[DVec3],
    ) -> Result<Vec<RayResult>> {
        Ok(self
            .ask::<Answer>(stage, frames, scene, grids, gazes)?
            .iter()
            .map(|answer| answer.result(scene))
            .collect())
    }

    /// The same in any world, through the shipped stages.
    pub fn sights(
        &mut self,
        frames: &mut Frames,
        scene: &Scene,
        grids: &GridCache,
        gazes: &[DVec3],
    ) -> Result<Vec<Sight>> {
        let Some(place) = scene.spherical else {
            let end = |sky: Option<_>| sky.map_or(RayEnd::Dark, |_| RayEnd::SKY);
            let sight = |RayResult { sky, disc }| Sight { end: end(sky), source: sky, delay: None, disc };
            return Ok(self
                .probe(shader!("probe.comp"), frames, scene, grids, gazes)?
                .into_iter()
                .map(sight)
                .collect());
        };
        let sight = |SphericalAnswer { direction, shift, lag, side, .. }| {
            let (end, direction) =
                (place.ends()[side as usize], sky_from_hole(&scene.pose) * direction.as_dvec3());
            let surface = place.star().filter(|_| end == RayEnd::Surface);
            let delay = surface.map(|star| star.radial_delay(place.radius) + f64::from(lag));
            Sight { end, source: Some((direction.normalize(), shift.into())), delay, disc: None }
        };
        Ok(self
            .ask(shader!("spherical_probe.comp"), frames, scene, grids, gazes)?
            .into_iter()
            .map(sight)
            .collect())
    }

    /// Runs a `stage` that writes one `T` for each gaze. It waits for the device.
    pub fn ask<T: Pod>(
        &mut self,
        stage: Shader,
        frames: &mut Frames,
        scene: &Scene,
        grids: &GridCache,
        gazes: &[DVec3],
    ) -> Result<Vec<T>> {
        let mut results = Vec::with_capacity(gazes.len());
        for batch in gazes.chunks(BATCH) {
            let gazes: Vec<Vec4> = batch
                .iter()
                .map(|gaze| (cabin_from_rest() * gaze.normalize()).extend(0.0).as_vec4())
                .collect();
            let answers = frames.run(|recorder| {
                self.prepare(recorder, scene, &[], grids)?;
                let answers =
                    Buffer::new(recorder.gpu(), "answers", gazes.len() * size_of::<T>(), Memory::Readback)?;
                let recipe = self.prepared.variant.recipe(stage, None, &[]);
                let bindings = [bind::gazes(recorder.stage(&gazes)?), bind::answers(&answers)];
                recorder.pass(c"probe");
                recorder.dispatch(&recipe, &bindings, &(), Groups::for_threads(gazes.len(), 1, 1))?;
                Ok(answers)
            })?;
            results.extend(answers.read::<T>(gazes.len()));
        }
        Ok(results)
    }
}

impl Answer {
    fn result(&self, scene: &Scene) -> RayResult {
        let hit = |order: usize| {
            let [u, azimuth, delay, distance] = self.crossings[order].as_dvec4().to_array();
            let azimuth = azimuth + scene.pose.azimuth;
            DiscHit { radius: 1.0 / u, azimuth, delay, shift: self.shifts[order].into(), distance }
        };
        RayResult {
            sky: (self.sky.w > 0.0)
                .then(|| (sky_from_hole(&scene.pose) * self.sky.xyz().as_dvec3(), self.sky.w.into())),
            disc: DiscHit::first(scene.disc_rims(), (0..CROSSINGS).map(hit)),
        }
    }
}
