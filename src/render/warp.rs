//! Draws a finished dome master through a warp mesh: `shaders/present/warp.{vert,frag}`.

use std::sync::Arc;

use anyhow::Result;
use glam::Vec2;

use super::frame::TargetOverlay;
use super::warp_mesh::WarpMesh;
use crate::gpu::{
    Blend, Buffer, Canvas, Format, Image, PipelineRecipe, Raster, Recorder, Rect, Vertices, bind,
    takes_linear_light,
};
use crate::shader;
use crate::spirv::glsl::WarpPass;

/// A mesh on one device.
pub struct Warp {
    pub mesh: Arc<WarpMesh>,
    /// Its nodes and its indices, from the first frame that uses them.
    buffers: Option<[Buffer; 2]>,
}

impl Warp {
    pub fn new(mesh: Arc<WarpMesh>) -> Self {
        Self { mesh, buffers: None }
    }

    /// The pipeline that draws to an image of this format.
    pub fn recipe(format: Format) -> PipelineRecipe {
        PipelineRecipe::specialised(shader!("warp.frag"), &[takes_linear_light(format).into()])
            .drawn(Raster::flat(shader!("warp.vert"), format, Blend::Replace))
    }
}

/// Fills a target from a `master` that an earlier target of the same frame has drawn.
pub struct WarpedPicture<'a> {
    pub warp: &'a mut Warp,
    pub master: &'a Image,
    /// For each eye: its part of the master, and of the target.
    pub parts: Vec<(Rect, Rect)>,
    /// What is drawn over that, unwarped.
    pub above: Option<&'a mut dyn TargetOverlay>,
}

impl TargetOverlay for WarpedPicture<'_> {
    fn upload(&mut self, recorder: &mut Recorder) -> Result<()> {
        let Warp { mesh, buffers } = self.warp;
        if buffers.is_none() {
            recorder.pass(c"upload");
            *buffers = Some([
                recorder.upload("warp nodes", &mesh.nodes)?,
                recorder.upload("warp indices", &mesh.indices)?,
            ]);
        }
        self.above.as_mut().map_or(Ok(()), |above| above.upload(recorder))
    }

    fn reads_earlier_targets(&self) -> bool {
        true
    }

    fn paint(&self, canvas: &mut Canvas, target: &Image) -> Result<()> {
        let Some([nodes, indices]) = &self.warp.buffers else { return Ok(()) };
        let whole = self.master.size().as_vec2();
        let recipe = Warp::recipe(target.shape().format);
        let bindings = [bind::nodes(nodes), bind::master(self.master)];
        for &(source, area) in &self.parts {
            let Vec2 { x: width, y: height } = area.size.as_vec2();
            let source = (source.size.as_vec2() / whole, source.corner.as_vec2() / whole).into();
            let constants = WarpPass { source, width_per_height: width / height, ..Default::default() };
            canvas.frame(area, area);
            canvas.draw(&recipe, &bindings, &constants, Vertices::Indexed(indices.all()))?;
        }
        self.above.as_ref().map_or(Ok(()), |above| above.paint(canvas, target))
    }
}
