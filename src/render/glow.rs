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

/// Live, a frame marches only every second row, if since the last one the gas has moved on by at most this time, in M,
/// and the camera by at most this angle or share of its radius. Either moves the glow by a fraction of a texel.
const MOST_TIME_STEP: f64 = 0.15;
const MOST_CAMERA_STEP: f64 = 0.004;

/// What a frame's glow was marched for.
#[derive(Clone, Copy)]
struct Marched {
    gas: GasKinds,
    chart_size: Vec2,
    pose: Pose,
    /// Which rows it had to march, if it kept the others.
    took_odd_rows: bool,
}

impl Marched {
    /// Whether `next` looks so much the same that it can keep some of these rows. A change of any other setting reaches
    /// them one frame late.
    fn is_close_to(&self, next: &Self) -> bool {
        let (from, to) = (self.pose, next.pose);
        let steps = [
            (to.station.radius / from.station.radius).ln(),
            to.station.inclination - from.station.inclination,
            to.station.spin - from.station.spin,
            to.azimuth - from.azimuth,
            to.velocity.rapidity - from.velocity.rapidity,
        ];
        (self.gas, self.chart_size) == (next.gas, next.chart_size)
            && from.station.is_southern() == to.station.is_southern()
            && (to.time - from.time).abs() <= MOST_TIME_STEP
            && steps.iter().all(|step| step.abs() <= MOST_CAMERA_STEP)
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
        let took_odd_rows = last.is_some_and(|last| !last.took_odd_rows);
        let now = Marched {
            gas: variant.gas.marched(),
            chart_size: gas.chart_size,
            pose: scene.pose,
            took_odd_rows,
        };
        // A frame with no time elapsed stands alone.
        let keeps_half = scene.elapsed.is_some() && last.is_some_and(|last| last.is_close_to(&now));
        let (first_row, stride) = if keeps_half { (u32::from(took_odd_rows), 2) } else { (0, 1) };
        let size = gas.chart_size.as_uvec2();
        recorder.pass(c"glow");
        recorder.dispatch(
            &recipe,
            &[],
            &[first_row, stride],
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
