//! The glow chart: the light of all transparent gas, marched once a frame and shared by all views.

use anyhow::Result;
use glam::UVec2;

use super::gas_block::GasBlock;
use super::images::{float_image, texel_groups};
use super::pass::{NO_CONSTANTS, PassContext};
use super::variant::Variant;
use crate::gpu::{Binding, Image, PipelineRecipe, Recorder};
use crate::shader;

/// The layers of `shaders/glow/chart.glsl`.
const LAYERS: usize = 7;

pub struct GlowChart {
    /// As large as any frame has needed. A frame uses its top left corner.
    image: Image,
}

impl GlowChart {
    pub fn new(recorder: &mut Recorder) -> Result<Self> {
        Self::of_size(recorder, UVec2::ONE)
    }

    fn of_size(recorder: &mut Recorder, size: UVec2) -> Result<Self> {
        let image = float_image(recorder.gpu(), "glow chart", size, LAYERS)?;
        // A filter can touch the texels just outside the part in use.
        recorder.clear(&image);
        Ok(Self { image })
    }

    pub fn binding(&self) -> Binding<'_> {
        Binding::Sampled(11, &self.image)
    }

    /// Makes the image larger if this frame needs that.
    pub fn prepare(&mut self, recorder: &mut Recorder, variant: Variant, gas: &GasBlock) -> Result<()> {
        let size = gas.chart_size.as_uvec2();
        if variant.gas.has_glow() && size.cmpgt(self.image.size()).any() {
            *self = Self::of_size(recorder, size)?;
        }
        Ok(())
    }

    pub fn record(&self, recorder: &mut Recorder, context: &PassContext, gas: &GasBlock) -> Result<()> {
        if let Some(recipe) = recipe(context.variant) {
            let pipeline = context.pipelines.get(&recipe)?;
            recorder.pass(c"glow");
            let bindings = context.with([Binding::Storage(0, &self.image)]);
            recorder.dispatch(&pipeline, &bindings, NO_CONSTANTS, texel_groups(gas.chart_size.as_uvec2()));
        }
        Ok(())
    }
}

/// None if there is no gas to march.
pub fn recipe(frame: Variant) -> Option<PipelineRecipe> {
    frame
        .gas
        .has_glow()
        .then(|| PipelineRecipe::compute(shader!("glow_march.comp"), &frame.gas_only_constants()))
}
