//! The light meter, which sets the exposure from the gas's light without leaving the device.

use anyhow::Result;
use glam::UVec3;

use super::Scene;
use super::pass::PassContext;
use super::variant::Variant;
use crate::gpu::{Binding, Buffer, Groups, PipelineRecipe, Recorder};
use crate::maths::uptake;
use crate::shader;

/// The time in which exposure goes most of the way to a new level.
const ADAPTATION_SECONDS: f64 = 1.5;

pub struct Meter {
    /// The `Metered` of `shaders/present/exposure.glsl`.
    pub exposure: Buffer,
}

impl Meter {
    pub fn new(recorder: &mut Recorder) -> Result<Self> {
        Ok(Self { exposure: recorder.upload("exposure", &[1f32; 2])? })
    }

    pub fn record(&self, recorder: &mut Recorder, context: &PassContext, scene: &Scene) -> Result<()> {
        recorder.pass(c"meter");
        if let Some(recipe) = recipe(scene, context.variant) {
            // While the picture is black, exposure jumps to its goal, so that the next scene starts right.
            let elapsed = scene.elapsed.filter(|_| scene.fade > 0.0);
            let adaptation = elapsed.map_or(1.0, |seconds| uptake(seconds, ADAPTATION_SECONDS)) as f32;
            let pipeline = context.pipelines.get(&recipe)?;
            recorder.dispatch(
                &pipeline,
                &context.with([Binding::Buffer(0, self.exposure.all())]),
                &adaptation,
                Groups::Count(UVec3::ONE),
            );
        } else {
            recorder.write_words(&self.exposure, &[1f32.to_bits(); 2]);
        }
        Ok(())
    }
}

/// None if nothing is metered.
pub fn recipe(scene: &Scene, frame: Variant) -> Option<PipelineRecipe> {
    let is_on = frame.has_gas() && scene.settings.effects.auto_exposure;
    is_on.then(|| PipelineRecipe::compute(shader!("meter.comp"), &frame.gas_only_constants()))
}
