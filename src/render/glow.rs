//! The glow chart: the light of all transparent gas, marched for a frame and shared by all views.

use anyhow::Result;
use glam::{UVec2, Vec2};

use super::Scene;
use super::gas_block::GasBlock;
use super::images::float_image;
use super::variant::{GasKinds, Variant};
use crate::gpu::{Groups, Image, PipelineRecipe, Recorder};
use crate::shader;
use crate::spacetime::Pose;

/// The layers of `shaders/glow/chart.glsl`.
const LAYERS: usize = 7;

/// Live, a frame marches only some rows, and keeps the others for as long as the gas has moved on by at most this time,
/// in M, and the camera by at most this angle or share of its radius. Either moves the glow by a fraction of a texel.
const MOST_TIME_STEP: f64 = 0.15;
const MOST_CAMERA_STEP: f64 = 0.004;
/// It marches at least one row in this many.
const LONGEST_STRIDE: u32 = 4;

/// The rows that one frame marches.
#[derive(Clone, Copy)]
struct Rows {
    first: u32,
    stride: u32,
}

impl Rows {
    const ALL: Self = Self { first: 0, stride: 1 };

    /// Those of the next frame, which allows this `stride`. Unless the scene has jumped, a round of strides is finished
    /// first, so that every row has its turn.
    fn next(self, stride: u32) -> Self {
        let first = self.first + 1;
        if stride > 1 && first < self.stride { Self { first, ..self } } else { Self { first: 0, stride } }
    }
}

/// What a frame's glow was marched for.
#[derive(Clone, Copy)]
struct Marched {
    gas: GasKinds,
    chart_size: Vec2,
    pose: Pose,
    rows: Rows,
}

impl Marched {
    /// How many frames may share the rows among them, if each moves on as far as `next` has from this one. A change of
    /// any other setting reaches some rows that late.
    fn stride_to(&self, next: &Self) -> u32 {
        let (from, to) = (self.pose, next.pose);
        if (self.gas, self.chart_size) != (next.gas, next.chart_size)
            || from.station.is_southern() != to.station.is_southern()
        {
            return 1;
        }
        let camera_steps = [
            (to.station.radius / from.station.radius).ln(),
            to.station.inclination - from.station.inclination,
            to.station.spin - from.station.spin,
            to.azimuth - from.azimuth,
            to.velocity.rapidity - from.velocity.rapidity,
        ];
        let frames_kept = camera_steps
            .map(|step| MOST_CAMERA_STEP / step.abs())
            .into_iter()
            .fold(MOST_TIME_STEP / (to.time - from.time).abs(), f64::min);
        1 + (frames_kept as u32).min(LONGEST_STRIDE - 1)
    }
}

pub struct GlowChart {
    /// As large as any frame has needed. A frame uses its top left corner.
    pub image: Image,
    /// None unless the last frame marched it.
    marched: Option<Marched>,
}

impl GlowChart {
    pub fn new(recorder: &mut Recorder, size: UVec2) -> Result<Self> {
        let image = float_image(recorder.gpu(), "glow chart", size, LAYERS)?;
        // A filter can touch the texels just outside the part in use.
        recorder.clear(&image);
        Ok(Self { image, marched: None })
    }

    /// Makes the image larger if this frame needs that.
    pub fn prepare(&mut self, recorder: &mut Recorder, variant: Variant, gas: &GasBlock) -> Result<()> {
        let size = gas.chart_size.as_uvec2();
        if variant.gas.has_glow() && size.cmpgt(self.image.size()).any() {
            *self = Self::new(recorder, size)?;
        }
        Ok(())
    }

    /// Brings the chart to this scene.
    pub fn march(
        &mut self,
        recorder: &mut Recorder,
        scene: &Scene,
        variant: Variant,
        gas: &GasBlock,
    ) -> Result<()> {
        let last = self.marched.take();
        let Some(recipe) = recipe(variant) else { return Ok(()) };
        let mut now = Marched {
            gas: variant.gas.marched(),
            chart_size: gas.chart_size,
            pose: scene.pose,
            rows: Rows::ALL,
        };
        // A frame with no time elapsed stands alone.
        if let Some(last) = last.filter(|_| scene.elapsed.is_some()) {
            now.rows = last.rows.next(last.stride_to(&now));
        }
        let (size, Rows { first, stride }) = (gas.chart_size.as_uvec2(), now.rows);
        recorder.pass(c"glow");
        recorder.dispatch(
            &recipe,
            &[],
            &[first, stride],
            Groups::for_texels(size.with_y(size.y.div_ceil(stride))),
        )?;
        self.marched = Some(now);
        Ok(())
    }
}

/// None if there is no gas to march.
pub fn recipe(frame: Variant) -> Option<PipelineRecipe> {
    frame.gas.has_glow().then(|| frame.gas_recipe(shader!("glow_march.comp")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_row_waits_for_long_however_the_stride_wavers() {
        let (mut random, mut rows, mut waits) = (fastrand::Rng::with_seed(5), Rows::ALL, [0; 12]);
        for _ in 0..2000 {
            let stride = random.u32(1..=LONGEST_STRIDE);
            rows = rows.next(stride);
            for (wait, row) in waits.iter_mut().zip(0..) {
                *wait = if row % rows.stride == rows.first { 0 } else { *wait + 1 };
            }
            // It may come first in one round, and last in the next.
            let longest = if stride == 1 { 0 } else { 2 * (LONGEST_STRIDE - 1) };
            assert!(waits.iter().all(|&wait| wait <= longest), "{waits:?}");
        }
    }
}
