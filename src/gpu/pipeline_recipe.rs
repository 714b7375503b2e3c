//! All that a pipeline is made from.

use std::sync::Arc;

use anyhow::Result;

use super::{Depth, Gpu, Pipeline, Raster};
use crate::spirv::Shader;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PipelineRecipe {
    stages: Stages,
    /// The specialisation constants, by their ids.
    pub constants: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stages {
    Compute(Shader),
    Graphics { raster: Raster, multisampled: Option<Depth> },
}

impl PipelineRecipe {
    pub fn compute(shader: Shader, constants: &[u32]) -> Self {
        Self { stages: Stages::Compute(shader), constants: constants.to_vec() }
    }

    pub fn raster(raster: Raster, constants: &[u32]) -> Self {
        Self { stages: Stages::Graphics { raster, multisampled: None }, constants: constants.to_vec() }
    }

    /// A pipeline that draws to images from [`Image::multisampled`](super::Image::multisampled).
    pub fn multisampled(raster: Raster, depth: Depth, constants: &[u32]) -> Self {
        Self { stages: Stages::Graphics { raster, multisampled: Some(depth) }, constants: constants.to_vec() }
    }

    /// The name of its compute or fragment stage.
    #[cfg(test)]
    pub fn name(&self) -> &'static str {
        match self.stages {
            Stages::Compute(shader) => shader.name,
            Stages::Graphics { raster, .. } => raster.fragment.name,
        }
    }

    pub fn compile(&self, gpu: &Arc<Gpu>) -> Result<Pipeline> {
        match self.stages {
            Stages::Compute(shader) => Pipeline::compute(gpu, shader, &self.constants),
            Stages::Graphics { raster, multisampled } => {
                Pipeline::graphics(gpu, raster, multisampled, &self.constants)
            }
        }
    }
}
