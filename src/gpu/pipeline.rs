//! Compiling a pipeline, with the layout that its stages declare.

use std::sync::Arc;

use anyhow::{Context, Result};
use ash::prelude::VkResult;
use ash::vk::{self, BlendFactor, SampleCountFlags, ShaderStageFlags};

use super::{Blend, Depth, Gpu, PipelineRecipe, Raster};
use crate::spirv::Shader;

/// The most that every Vulkan device supports.
const PUSH_CONSTANT_BYTES: u32 = 128;

pub struct Pipeline {
    gpu: Arc<Gpu>,
    set: vk::DescriptorSetLayout,
    pub(super) layout: vk::PipelineLayout,
    pub(super) raw: vk::Pipeline,
}

struct ShaderModule<'a>(&'a Gpu, vk::ShaderModule);

impl<'a> ShaderModule<'a> {
    fn new(gpu: &'a Gpu, shader: Shader) -> VkResult<Self> {
        let words: Vec<u32> = bytemuck::pod_collect_to_vec(shader.spirv);
        let info = vk::ShaderModuleCreateInfo::default().code(&words);
        // SAFETY: the words are the build's own SPIR-V.
        Ok(Self(gpu, unsafe { gpu.device.create_shader_module(&info, None) }?))
    }
}

impl Drop for ShaderModule<'_> {
    fn drop(&mut self) {
        // SAFETY: a pipeline does not need its modules once it is made.
        unsafe { self.0.device.destroy_shader_module(self.1, None) };
    }
}

impl Pipeline {
    pub fn compile(gpu: &Arc<Gpu>, recipe: &PipelineRecipe) -> Result<Arc<Self>> {
        let (set, layout, raw) = Default::default();
        let (mut pipeline, name) = (Self { gpu: gpu.clone(), set, layout, raw }, recipe.shader.name);
        pipeline.create_layout(recipe)?;
        pipeline.raw = pipeline.create(recipe).with_context(|| format!("the driver refused {name}"))?;
        gpu.label(pipeline.raw, name);
        Ok(Arc::new(pipeline))
    }

    fn create_layout(&mut self, recipe: &PipelineRecipe) -> VkResult<()> {
        let stage_flags = ShaderStageFlags::ALL;
        let bindings = Vec::from_iter(recipe.descriptors().map(|(descriptor, kind)| {
            let binding = vk::DescriptorSetLayoutBinding::default().binding(descriptor.number);
            binding.descriptor_type(kind).descriptor_count(1).stage_flags(stage_flags)
        }));
        let flags = vk::DescriptorSetLayoutCreateFlags::PUSH_DESCRIPTOR_KHR;
        let set = vk::DescriptorSetLayoutCreateInfo::default().flags(flags).bindings(&bindings);
        let constants = [vk::PushConstantRange { stage_flags, offset: 0, size: PUSH_CONSTANT_BYTES }];
        let layout = vk::PipelineLayoutCreateInfo::default().push_constant_ranges(&constants);
        // SAFETY: each create-info borrows all that it points to; `drop` destroys the objects.
        unsafe {
            self.set = self.gpu.device.create_descriptor_set_layout(&set, None)?;
            self.layout = self.gpu.device.create_pipeline_layout(&layout.set_layouts(&[self.set]), None)?;
        }
        Ok(())
    }

    fn create(&self, recipe: &PipelineRecipe) -> VkResult<vk::Pipeline> {
        let entry = |id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 };
        let entries = Vec::from_iter((0..recipe.constants.len() as u32).map(entry));
        let constants = vk::SpecializationInfo::default()
            .map_entries(&entries)
            .data(bytemuck::cast_slice(&recipe.constants));
        let (gpu, module) = (&self.gpu, ShaderModule::new(&self.gpu, recipe.shader)?);
        let stage =
            vk::PipelineShaderStageCreateInfo::default().name(c"main").specialization_info(&constants);
        if let Some(raster) = recipe.raster {
            let vertex_module = ShaderModule::new(gpu, raster.vertex)?;
            let vertex = stage.stage(ShaderStageFlags::VERTEX).module(vertex_module.1);
            return self.create_graphics(
                raster,
                &[vertex, stage.stage(ShaderStageFlags::FRAGMENT).module(module.1)],
            );
        }
        let stage = stage.stage(ShaderStageFlags::COMPUTE).module(module.1);
        let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(self.layout);
        // SAFETY: `info` borrows all that it points to.
        let created = unsafe { gpu.device.create_compute_pipelines(*gpu.driver_cache.raw(), &[info], None) };
        Ok(created.map_err(|(_, error)| error)?[0])
    }

    fn create_graphics(
        &self,
        raster: Raster,
        stages: &[vk::PipelineShaderStageCreateInfo],
    ) -> VkResult<vk::Pipeline> {
        let kept =
            if raster.blend == Blend::Add { BlendFactor::ONE } else { BlendFactor::ONE_MINUS_SRC_ALPHA };
        let written =
            if raster.blend == Blend::Keep { Default::default() } else { vk::ColorComponentFlags::RGBA };
        let attachments = [vk::PipelineColorBlendAttachmentState::default()
            .blend_enable(matches!(raster.blend, Blend::Over | Blend::Add))
            .src_color_blend_factor(BlendFactor::ONE)
            .dst_color_blend_factor(kept)
            .src_alpha_blend_factor(BlendFactor::ONE)
            .dst_alpha_blend_factor(kept)
            .color_write_mask(written)];
        let formats = [raster.format];
        let mut rendering = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(&formats)
            .depth_attachment_format(raster.depth.map_or(vk::Format::UNDEFINED, |_| vk::Format::D32_SFLOAT));
        let input = vk::PipelineVertexInputStateCreateInfo::default();
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let rasterisation = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let count = if raster.is_multisampled { SampleCountFlags::TYPE_4 } else { SampleCountFlags::TYPE_1 };
        let samples = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(count);
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(raster.depth.is_some_and(|depth| depth != Depth::Ignore))
            .depth_write_enable(matches!(raster.depth, Some(Depth::TestAndWrite | Depth::Write)))
            .depth_compare_op(if raster.depth == Some(Depth::Write) {
                vk::CompareOp::ALWAYS
            } else {
                vk::CompareOp::LESS
            });
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&attachments);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&rasterisation)
            .multisample_state(&samples)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(self.layout)
            .push_next(&mut rendering);
        let (device, cache) = (&self.gpu.device, self.gpu.driver_cache.raw());
        // SAFETY: `info` borrows all that it points to.
        Ok(unsafe { device.create_graphics_pipelines(*cache, &[info], None) }.map_err(|(_, error)| error)?[0])
    }
}

impl Drop for Pipeline {
    fn drop(&mut self) {
        // SAFETY: each frame that uses the pipeline holds it until the device has finished that frame.
        unsafe {
            self.gpu.device.destroy_pipeline(self.raw, None);
            self.gpu.device.destroy_pipeline_layout(self.layout, None);
            self.gpu.device.destroy_descriptor_set_layout(self.set, None);
        }
    }
}
