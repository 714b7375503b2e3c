//! Creating compute and graphics pipelines.

use std::sync::Arc;

use anyhow::{Context, Result};
use ash::vk;

use super::Gpu;
use crate::spirv::Shader;

/// How a drawn colour is combined with the colour that is already in the target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Blend {
    Replace,
    /// Premultiplied alpha.
    Over,
    Add,
}

/// What a multisampled pipeline does with depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Depth {
    /// Tests it, and leaves it as it is.
    Test,
    /// Tests it, and then writes it.
    Write,
}

/// A graphics pipeline of triangle lists. Vertex shaders read their vertices from buffers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Raster {
    pub vertex: Shader,
    pub fragment: Shader,
    pub format: vk::Format,
    pub blend: Blend,
    /// Tests and writes a `D32_SFLOAT` depth image, where less is nearer.
    pub depth: bool,
}

/// A shared handle to a pipeline.
#[derive(Clone)]
pub struct Pipeline(pub(super) Arc<PipelineInner>);

pub(super) struct PipelineInner {
    gpu: Arc<Gpu>,
    pub(super) raw: vk::Pipeline,
}

struct ShaderModule<'a> {
    gpu: &'a Gpu,
    raw: vk::ShaderModule,
}

impl<'a> ShaderModule<'a> {
    fn new(gpu: &'a Gpu, shader: Shader) -> Result<Self> {
        let words: Vec<u32> = bytemuck::pod_collect_to_vec(shader.spirv);
        // SAFETY: the words are the build's own SPIR-V.
        let raw = unsafe {
            gpu.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&words), None)
        };
        Ok(Self { gpu, raw: raw? })
    }

    fn stage(&self, stage: vk::ShaderStageFlags) -> vk::PipelineShaderStageCreateInfo<'static> {
        vk::PipelineShaderStageCreateInfo::default().stage(stage).module(self.raw).name(c"main")
    }
}

impl Drop for ShaderModule<'_> {
    fn drop(&mut self) {
        // SAFETY: a pipeline does not need its modules once it is made.
        unsafe { self.gpu.device.destroy_shader_module(self.raw, None) };
    }
}

/// Places the constants, of four bytes each, one after another.
fn specialisation_entries(constants: &[u32]) -> Vec<vk::SpecializationMapEntry> {
    (0..constants.len() as u32)
        .map(|id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 })
        .collect()
}

/// What ash returns when it creates pipelines.
type CreationResult = Result<Vec<vk::Pipeline>, (Vec<vk::Pipeline>, vk::Result)>;

impl Pipeline {
    /// A compute pipeline. `constants[i]` is the specialisation constant with id `i`.
    pub fn compute(gpu: &Arc<Gpu>, shader: Shader, constants: &[u32]) -> Result<Self> {
        let module = ShaderModule::new(gpu, shader)?;
        let entries = specialisation_entries(constants);
        let specialisation =
            vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(constants));
        let stage = module.stage(vk::ShaderStageFlags::COMPUTE).specialization_info(&specialisation);
        let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(gpu.layout.raw);
        // SAFETY: `info` borrows all that it points to.
        Self::from_created(gpu, shader, unsafe {
            gpu.device.create_compute_pipelines(*gpu.driver_cache.raw(), &[info], None)
        })
    }

    /// With `multisampled`, the pipeline draws four samples a pixel and treats depth as that says.
    pub(super) fn graphics(
        gpu: &Arc<Gpu>,
        raster: Raster,
        multisampled: Option<Depth>,
        constants: &[u32],
    ) -> Result<Self> {
        let entries = specialisation_entries(constants);
        let specialisation =
            vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(constants));
        let (vertex, fragment) =
            (ShaderModule::new(gpu, raster.vertex)?, ShaderModule::new(gpu, raster.fragment)?);
        let stages =
            [vertex.stage(vk::ShaderStageFlags::VERTEX), fragment.stage(vk::ShaderStageFlags::FRAGMENT)]
                .map(|stage| stage.specialization_info(&specialisation));
        let destination_factor = if raster.blend == Blend::Add {
            vk::BlendFactor::ONE
        } else {
            vk::BlendFactor::ONE_MINUS_SRC_ALPHA
        };
        let attachments = [vk::PipelineColorBlendAttachmentState::default()
            .blend_enable(raster.blend != Blend::Replace)
            .src_color_blend_factor(vk::BlendFactor::ONE)
            .dst_color_blend_factor(destination_factor)
            .src_alpha_blend_factor(vk::BlendFactor::ONE)
            .dst_alpha_blend_factor(destination_factor)
            .color_write_mask(vk::ColorComponentFlags::RGBA)];
        let formats = [raster.format];
        let mut rendering = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(&formats)
            .depth_attachment_format(if raster.depth {
                vk::Format::D32_SFLOAT
            } else {
                vk::Format::UNDEFINED
            });
        let input = vk::PipelineVertexInputStateCreateInfo::default();
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let rasterisation = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let samples = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(
            multisampled.map_or(vk::SampleCountFlags::TYPE_1, |_| vk::SampleCountFlags::TYPE_4),
        );
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(raster.depth)
            .depth_write_enable(raster.depth && multisampled != Some(Depth::Test))
            .depth_compare_op(vk::CompareOp::LESS);
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&attachments);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&rasterisation)
            .multisample_state(&samples)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(gpu.layout.raw)
            .push_next(&mut rendering);
        // SAFETY: `info` borrows all that it points to.
        let created = unsafe { gpu.device.create_graphics_pipelines(*gpu.driver_cache.raw(), &[info], None) };
        Self::from_created(gpu, raster.fragment, created)
    }

    fn from_created(gpu: &Arc<Gpu>, shader: Shader, created: CreationResult) -> Result<Self> {
        let raw = created
            .map_err(|(_, error)| error)
            .with_context(|| format!("the driver refused {}", shader.name))?[0];
        gpu.label(raw, shader.name);
        Ok(Self(Arc::new(PipelineInner { gpu: gpu.clone(), raw })))
    }
}

impl Drop for PipelineInner {
    fn drop(&mut self) {
        // SAFETY: each frame that uses the pipeline holds it until the device has finished that frame.
        unsafe { self.gpu.device.destroy_pipeline(self.raw, None) };
    }
}
