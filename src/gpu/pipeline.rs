//! Pipelines, and the one layout that they all share.

use std::cell::RefCell;
use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

use anyhow::{Context, Result};
use ash::vk;

use super::{Buffer, Gpu, Image, Slice};

/// A compiled shader stage.
#[derive(Clone, Copy)]
pub struct Shader {
    pub name: &'static str,
    pub spirv: &'static [u8],
}

/// The stage that the build compiled from this file of `shaders/`.
#[macro_export]
macro_rules! shader {
    ($name:literal) => {
        $crate::gpu::Shader {
            name: $name,
            spirv: include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".spv")),
        }
    };
}

/// What a shader sees at a binding. The number counts within the kind, as `shaders/bindings.glsl` does.
#[derive(Clone)]
pub enum Binding<'a> {
    Uniform(u32, Slice),
    /// Filtered, and clamped at its borders.
    Sampled(u32, &'a Image),
    /// Filtered, and repeating along x like a map of a sphere.
    Wrapped(u32, &'a Image),
    /// Filtered, and repeating both ways.
    Tiled(u32, &'a Image),
    /// Unfiltered, for formats that a device need not be able to filter.
    Fetched(u32, &'a Image),
    Storage(u32, &'a Image),
    Buffer(u32, Slice),
    /// Read through the texture cache, four words at a time.
    Texels(u32, &'a Buffer),
}

/// Each kind of descriptor with its count, in binding order.
const KINDS: [(vk::DescriptorType, u32); 5] = [
    (vk::DescriptorType::UNIFORM_BUFFER, 2),
    (vk::DescriptorType::COMBINED_IMAGE_SAMPLER, 10),
    (vk::DescriptorType::STORAGE_IMAGE, 4),
    (vk::DescriptorType::STORAGE_BUFFER, 8),
    (vk::DescriptorType::UNIFORM_TEXEL_BUFFER, 3),
];

impl Binding<'_> {
    /// The descriptor's kind and binding number.
    pub(super) fn place(&self) -> (vk::DescriptorType, u32) {
        let (kind, index) = match *self {
            Self::Uniform(index, _) => (0, index),
            Self::Sampled(index, _)
            | Self::Wrapped(index, _)
            | Self::Tiled(index, _)
            | Self::Fetched(index, _) => (1, index),
            Self::Storage(index, _) => (2, index),
            Self::Buffer(index, _) => (3, index),
            Self::Texels(index, _) => (4, index),
        };
        assert!(index < KINDS[kind].1, "the shared layout has no such binding");
        (KINDS[kind].0, KINDS[..kind].iter().map(|(_, count)| count).sum::<u32>() + index)
    }
}

pub(super) struct Layout {
    set: vk::DescriptorSetLayout,
    pub(super) raw: vk::PipelineLayout,
    pub(super) clamped: vk::Sampler,
    pub(super) wrapped: vk::Sampler,
    pub(super) tiled: vk::Sampler,
    pub(super) unfiltered: vk::Sampler,
}

impl Layout {
    pub(super) fn new(device: &ash::Device) -> Result<Self> {
        let stage_flags = vk::ShaderStageFlags::ALL;
        let bindings: Vec<_> =
            (KINDS.iter().flat_map(|&(kind, count)| (0..count).map(move |_| kind)).zip(0..))
                .map(|(kind, binding)| {
                    let binding = vk::DescriptorSetLayoutBinding::default().binding(binding);
                    binding.descriptor_type(kind).descriptor_count(1).stage_flags(stage_flags)
                })
                .collect();
        let set_info = vk::DescriptorSetLayoutCreateInfo::default()
            .flags(vk::DescriptorSetLayoutCreateFlags::PUSH_DESCRIPTOR_KHR)
            .bindings(&bindings);
        let constants = [vk::PushConstantRange { stage_flags, offset: 0, size: 128 }];
        let (clamp, repeat) = (vk::SamplerAddressMode::CLAMP_TO_EDGE, vk::SamplerAddressMode::REPEAT);
        let sampler = |along_x, along_y| {
            vk::SamplerCreateInfo::default()
                .mag_filter(vk::Filter::LINEAR)
                .min_filter(vk::Filter::LINEAR)
                .mipmap_mode(vk::SamplerMipmapMode::LINEAR)
                .address_mode_u(along_x)
                .address_mode_v(along_y)
                .address_mode_w(clamp)
                .max_lod(vk::LOD_CLAMP_NONE)
        };
        // SAFETY: each create-info borrows all that it points to; `destroy` ends the objects.
        unsafe {
            let sets = [device.create_descriptor_set_layout(&set_info, None)?];
            let info =
                vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&constants);
            Ok(Self {
                set: sets[0],
                raw: device.create_pipeline_layout(&info, None)?,
                clamped: device.create_sampler(&sampler(clamp, clamp), None)?,
                wrapped: device.create_sampler(&sampler(repeat, clamp), None)?,
                tiled: device.create_sampler(&sampler(repeat, repeat), None)?,
                unfiltered: device.create_sampler(&vk::SamplerCreateInfo::default(), None)?,
            })
        }
    }

    /// # Safety
    /// Called once, when the device is idle.
    pub(super) unsafe fn destroy(&self, device: &ash::Device) {
        unsafe {
            device.destroy_sampler(self.clamped, None);
            device.destroy_sampler(self.wrapped, None);
            device.destroy_sampler(self.tiled, None);
            device.destroy_sampler(self.unfiltered, None);
            device.destroy_pipeline_layout(self.raw, None);
            device.destroy_descriptor_set_layout(self.set, None);
        }
    }
}

/// How drawn colour meets what is there.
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
    Test,
    /// Tests it, and then writes it.
    Write,
}

/// A graphics pipeline of triangle lists. Vertex shaders read their vertices from buffers.
#[derive(Clone, Copy)]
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
pub struct Pipeline(pub(super) Arc<Owned>);

pub(super) struct Owned {
    gpu: Arc<Gpu>,
    pub(super) raw: vk::Pipeline,
}

struct Module<'a>(&'a Gpu, vk::ShaderModule);

impl<'a> Module<'a> {
    fn new(gpu: &'a Gpu, shader: Shader) -> Result<Self> {
        let words: Vec<u32> = bytemuck::pod_collect_to_vec(shader.spirv);
        // SAFETY: the words are the build's own SPIR-V.
        let raw = unsafe {
            gpu.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&words), None)
        };
        Ok(Self(gpu, raw?))
    }

    fn stage(&self, stage: vk::ShaderStageFlags) -> vk::PipelineShaderStageCreateInfo<'static> {
        vk::PipelineShaderStageCreateInfo::default().stage(stage).module(self.1).name(c"main")
    }
}

impl Drop for Module<'_> {
    fn drop(&mut self) {
        // SAFETY: a pipeline does not need its modules once it is made.
        unsafe { self.0.device.destroy_shader_module(self.1, None) };
    }
}

fn specialisation_entries(constants: &[u32]) -> Vec<vk::SpecializationMapEntry> {
    (0..constants.len() as u32)
        .map(|id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 })
        .collect()
}

type Made = Result<Vec<vk::Pipeline>, (Vec<vk::Pipeline>, vk::Result)>;

impl Pipeline {
    /// A compute pipeline. `constants[i]` is the specialisation constant with id `i`.
    pub fn compute(gpu: &Arc<Gpu>, shader: Shader, constants: &[u32]) -> Result<Self> {
        let module = Module::new(gpu, shader)?;
        let entries = specialisation_entries(constants);
        let special =
            vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(constants));
        let stage = module.stage(vk::ShaderStageFlags::COMPUTE).specialization_info(&special);
        let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(gpu.layout.raw);
        // SAFETY: `info` borrows all that it points to.
        Self::own(gpu, shader, unsafe {
            gpu.device.create_compute_pipelines(Default::default(), &[info], None)
        })
    }

    /// A graphics pipeline, with `constants` for both stages as for [`Self::compute`].
    pub fn raster(gpu: &Arc<Gpu>, raster: Raster, constants: &[u32]) -> Result<Self> {
        Self::graphics(gpu, raster, None, constants)
    }

    fn graphics(
        gpu: &Arc<Gpu>,
        raster: Raster,
        multisampled: Option<Depth>,
        constants: &[u32],
    ) -> Result<Self> {
        let entries = specialisation_entries(constants);
        let special =
            vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(constants));
        let (vertex, fragment) = (Module::new(gpu, raster.vertex)?, Module::new(gpu, raster.fragment)?);
        let stages =
            [vertex.stage(vk::ShaderStageFlags::VERTEX), fragment.stage(vk::ShaderStageFlags::FRAGMENT)]
                .map(|stage| stage.specialization_info(&special));
        let kept = if raster.blend == Blend::Add {
            vk::BlendFactor::ONE
        } else {
            vk::BlendFactor::ONE_MINUS_SRC_ALPHA
        };
        let attachments = [vk::PipelineColorBlendAttachmentState::default()
            .blend_enable(raster.blend != Blend::Replace)
            .src_color_blend_factor(vk::BlendFactor::ONE)
            .dst_color_blend_factor(kept)
            .src_alpha_blend_factor(vk::BlendFactor::ONE)
            .dst_alpha_blend_factor(kept)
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
        let made = unsafe { gpu.device.create_graphics_pipelines(Default::default(), &[info], None) };
        Self::own(gpu, raster.fragment, made)
    }

    fn own(gpu: &Arc<Gpu>, shader: Shader, made: Made) -> Result<Self> {
        let raw = made
            .map_err(|(_, error)| error)
            .with_context(|| format!("the driver refused {}", shader.name))?[0];
        gpu.label(raw, shader.name);
        Ok(Self(Arc::new(Owned { gpu: gpu.clone(), raw })))
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        // SAFETY: each frame that uses the pipeline holds it until the device has finished that frame.
        unsafe { self.gpu.device.destroy_pipeline(self.raw, None) };
    }
}

/// Pipelines, each made when it is first asked for.
pub struct Pipelines {
    gpu: Arc<Gpu>,
    made: RefCell<HashMap<Recipe, Pipeline>>,
}

type Recipe = (&'static str, Vec<u32>, Option<(&'static str, vk::Format, Blend, Option<Depth>)>);

impl Pipelines {
    pub fn new(gpu: &Arc<Gpu>) -> Self {
        Self { gpu: gpu.clone(), made: RefCell::default() }
    }

    pub fn compute(&self, shader: Shader, constants: &[u32]) -> Result<Pipeline> {
        self.get((shader.name, constants.to_vec(), None), || Pipeline::compute(&self.gpu, shader, constants))
    }

    pub fn raster(&self, raster: Raster, constants: &[u32]) -> Result<Pipeline> {
        self.graphics(raster, None, constants)
    }

    /// A pipeline that draws to images from [`Image::multisampled`].
    pub fn multisampled(&self, raster: Raster, depth: Depth, constants: &[u32]) -> Result<Pipeline> {
        self.graphics(raster, Some(depth), constants)
    }

    fn graphics(&self, raster: Raster, multisampled: Option<Depth>, constants: &[u32]) -> Result<Pipeline> {
        let recipe = (
            raster.fragment.name,
            constants.to_vec(),
            Some((raster.vertex.name, raster.format, raster.blend, multisampled)),
        );
        self.get(recipe, || Pipeline::graphics(&self.gpu, raster, multisampled, constants))
    }

    fn get(&self, recipe: Recipe, make: impl FnOnce() -> Result<Pipeline>) -> Result<Pipeline> {
        Ok(match self.made.borrow_mut().entry(recipe) {
            Entry::Occupied(entry) => entry.get().clone(),
            Entry::Vacant(entry) => entry.insert(make()?).clone(),
        })
    }
}
