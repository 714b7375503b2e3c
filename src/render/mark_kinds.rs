//! Which teaching views a scene draws over the sky, and the pipeline for them.

use super::variant::Variant;
use super::{Scene, View, grid_reach};
use crate::gpu::PipelineRecipe;
use crate::shader;

#[derive(Clone, Copy)]
pub struct MarkKinds {
    ruled_sky: bool,
    streamlines: bool,
    pub grid: bool,
}

impl MarkKinds {
    /// None if the scene shows none of them. A lens with no grids shows no grid.
    pub fn of(scene: &Scene) -> Option<Self> {
        let teaching = &scene.settings.teaching;
        let (ruled_sky, streamlines) = (teaching.ruled_sky, teaching.streamlines);
        let grid = teaching.grid && grid_reach(scene.settings).is_some();
        (ruled_sky || streamlines || grid).then_some(Self { ruled_sky, streamlines, grid })
    }

    pub fn recipe(self, frame: Variant, view: &View) -> PipelineRecipe {
        let shared = Variant { lookup: frame.lookup, ..frame.plain() }.constants(Some(view));
        let switches = [self.ruled_sky, self.streamlines, self.grid].map(u32::from);
        PipelineRecipe::compute(shader!("sky_marks.comp"), &[&shared[..], &switches].concat())
    }
}
