//! The light meter, which sets the exposure from the gas's light without leaving the device.

use anyhow::Result;

use super::Scene;
use super::variant::Variant;
use crate::gpu::{Buffer, Groups, PipelineRecipe, Recorder};
use crate::maths::uptake;
use crate::shader;

/// The time in which exposure goes most of the way to a new level.
const ADAPTATION_SECONDS: f64 = 1.5;

/// Fills `exposure`, which is the `Metered` of `shaders/present/exposure.glsl`.
pub fn record(recorder: &mut Recorder, variant: Variant, scene: &Scene, exposure: &Buffer) -> Result<()> {
    recorder.pass(c"meter");
    let Some(recipe) = recipe(scene, variant) else {
        recorder.write_words(exposure, &[1f32.to_bits(); 2]);
        return Ok(());
    };
    // While the picture is black, exposure jumps to its goal, so that the next scene starts right.
    let elapsed = scene.elapsed.filter(|_| scene.fade > 0.0);
    let adaptation = elapsed.map_or(1.0, |seconds| uptake(seconds, ADAPTATION_SECONDS)) as f32;
    recorder.dispatch(&recipe, &[], &adaptation, Groups::ONE)
}

/// None if nothing is metered.
pub fn recipe(scene: &Scene, frame: Variant) -> Option<PipelineRecipe> {
    let is_on = frame.has_gas() && scene.settings.effects.auto_exposure;
    is_on.then(|| frame.gas_recipe(shader!("meter.comp")))
}
