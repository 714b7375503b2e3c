//! All that a pipeline is made from.

use ash::vk::{self, DescriptorType};

use crate::spirv::{Descriptor, DescriptorKind, Shader};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PipelineRecipe {
    /// The compute or the fragment stage.
    pub shader: Shader,
    /// Only for a graphics pipeline.
    pub(super) raster: Option<Raster>,
    /// The specialisation constants, by their ids.
    pub constants: Vec<u32>,
}

/// How triangle lists are drawn. Vertex shaders read their vertices from buffers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Raster {
    pub vertex: Shader,
    pub format: vk::Format,
    pub blend: Blend,
    /// What is done with a `D32_SFLOAT` depth image, in which less is nearer.
    pub depth: Option<Depth>,
    /// Whether it draws to images from [`Image::multisampled`](super::Image::multisampled).
    pub is_multisampled: bool,
}

/// How a drawn colour is combined with the colour that is already in the target.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Blend {
    Replace,
    /// Premultiplied alpha.
    Over,
    Add,
    /// The target keeps its colour.
    Keep,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Depth {
    /// The canvas has one, which is left alone.
    Ignore,
    Test,
    TestAndWrite,
    /// Whatever the canvas held is replaced.
    Write,
}

impl Raster {
    /// With no depth, and one sample a pixel.
    pub fn flat(vertex: Shader, format: vk::Format, blend: Blend) -> Self {
        Self { vertex, format, blend, depth: None, is_multisampled: false }
    }
}

impl PipelineRecipe {
    /// A compute stage with no specialisation constants.
    pub const fn plain(shader: Shader) -> Self {
        Self { shader, raster: None, constants: Vec::new() }
    }

    pub fn specialised(shader: Shader, constants: &[u32]) -> Self {
        Self { shader, raster: None, constants: constants.to_vec() }
    }

    /// The graphics pipeline that has this one's shader as its fragment stage.
    pub fn drawn(self, raster: Raster) -> Self {
        Self { raster: Some(raster), ..self }
    }

    /// What its stages use, each with Vulkan's name for its kind.
    pub(super) fn descriptors(&self) -> impl Iterator<Item = (&'static Descriptor, DescriptorType)> {
        let stages = self.raster.map(|raster| raster.vertex).into_iter().chain([self.shader]);
        stages.flat_map(|stage| stage.descriptors).map(|descriptor| {
            let kind = match descriptor.kind {
                DescriptorKind::Uniform => DescriptorType::UNIFORM_BUFFER,
                DescriptorKind::StorageBuffer => DescriptorType::STORAGE_BUFFER,
                DescriptorKind::Texels => DescriptorType::UNIFORM_TEXEL_BUFFER,
                DescriptorKind::SampledImage => DescriptorType::COMBINED_IMAGE_SAMPLER,
                DescriptorKind::StorageImage => DescriptorType::STORAGE_IMAGE,
            };
            (descriptor, kind)
        })
    }
}
