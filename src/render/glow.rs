//! The glow chart: the light of all transparent gas, marched once a frame and shared by all views.

use anyhow::Result;
use glam::UVec2;

use super::gas_block::GasBlock;
use super::images::float_image;
use super::variant::Variant;
use crate::gpu::{Groups, Image, PipelineRecipe, Recorder};
use crate::shader;

/// The layers of `shaders/glow/chart.glsl`.
const LAYERS: usize = 7;

pub struct GlowChart {
    /// As large as any frame has needed. A frame uses its top left corner.
    pub image: Image,
}

impl GlowChart {
    pub fn new(recorder: &mut Recorder, size: UVec2) -> Result<Self> {
        let image = float_image(recorder.gpu(), "glow chart", size, LAYERS)?;
        // A filter can touch the texels just outside the part in use.
        recorder.clear(&image);
        Ok(Self { image })
    }

    /// Makes the image larger if this frame needs that.
    pub fn prepare(&mut self, recorder: &mut Recorder, variant: Variant, gas: &GasBlock) -> Result<()> {
        let size = gas.chart_size.as_uvec2();
        if variant.gas.has_glow() && size.cmpgt(self.image.size()).any() {
            *self = Self::new(recorder, size)?;
        }
        Ok(())
    }
}

pub fn march(recorder: &mut Recorder, variant: Variant, gas: &GasBlock) -> Result<()> {
    let Some(recipe) = recipe(variant) else { return Ok(()) };
    recorder.pass(c"glow");
    recorder.dispatch(&recipe, &[], &(), Groups::for_texels(gas.chart_size.as_uvec2()))
}

/// None if there is no gas to march.
pub fn recipe(frame: Variant) -> Option<PipelineRecipe> {
    frame.gas.has_glow().then(|| frame.gas_recipe(shader!("glow_march.comp")))
}
