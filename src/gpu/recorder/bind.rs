//! Binding a pipeline, its resources and its push constants.
//!
//! The parent module says why the `unsafe` blocks are sound.

use std::slice::from_ref;

use anyhow::{Result, bail, ensure};
use ash::vk::{self, ImageLayout, PipelineBindPoint};
use bytemuck::Pod;
use glam::{UVec2, UVec3};

use super::Recorder;
use crate::gpu::{Binding, Buffer, PipelineRecipe, Resource};
use crate::spirv::{Descriptor, DescriptorKind as Kind};

/// How many workgroups a dispatch runs.
pub enum Groups<'a> {
    Count(UVec3),
    /// The counts along x, y and z are three words, from this byte of this buffer on.
    Indirect(&'a Buffer, u64),
}

impl Groups<'_> {
    pub const ONE: Self = Self::Count(UVec3::ONE);

    /// A thread for each texel, for stages whose groups are 8 by 8.
    pub fn for_texels(size: UVec2) -> Self {
        Self::Count(size.map(|side| side.div_ceil(8)).extend(1))
    }

    /// So many threads along x, for stages whose groups are rows of 64.
    pub fn for_threads(count: usize, y: u32, z: u32) -> Self {
        Self::Count(UVec3::new(count.div_ceil(64) as u32, y, z))
    }
}

/// What Vulkan needs to know of one resource. It reads only the field that suits the descriptor's kind.
#[derive(Default)]
struct DescriptorInfo {
    buffer: vk::DescriptorBufferInfo,
    texels: vk::BufferView,
    image: vk::DescriptorImageInfo,
}

impl Recorder<'_> {
    /// Offers `bindings` to the rest of this submission's dispatches and draws, in place of any earlier ones.
    pub fn share(&mut self, bindings: Vec<Binding>) {
        self.shared = bindings;
    }

    /// Runs a compute pipeline, with `constants` as its push constants.
    ///
    /// Each resource that it declares is the first of that name in `bindings`, or else among the shared ones.
    pub fn dispatch(
        &mut self,
        recipe: &PipelineRecipe,
        bindings: &[Binding],
        constants: &impl Pod,
        groups: Groups,
    ) -> Result<()> {
        self.bind(recipe, bindings, bytemuck::bytes_of(constants))?;
        let (device, commands) = (&self.gpu.device, self.slot.commands);
        match groups {
            Groups::Count(count) => unsafe { device.cmd_dispatch(commands, count.x, count.y, count.z) },
            Groups::Indirect(counts, at) => unsafe {
                device.cmd_dispatch_indirect(commands, self.use_buffer(counts), at)
            },
        }
        Ok(())
    }

    pub(super) fn bind(
        &mut self,
        recipe: &PipelineRecipe,
        bindings: &[Binding],
        constants: &[u8],
    ) -> Result<()> {
        let (gpu, pipeline) = (self.gpu, self.pipelines.get(recipe)?);
        let infos =
            recipe.descriptors().map(|(descriptor, _)| self.find(recipe.shader.name, descriptor, bindings));
        let infos = infos.collect::<Result<Vec<_>>>()?;
        let writes = Vec::from_iter(recipe.descriptors().zip(&infos).map(|((descriptor, kind), info)| {
            vk::WriteDescriptorSet::default()
                .dst_binding(descriptor.number)
                .descriptor_type(kind)
                .buffer_info(from_ref(&info.buffer))
                .texel_buffer_view(from_ref(&info.texels))
                .image_info(from_ref(&info.image))
        }));
        let point = recipe.raster.map_or(PipelineBindPoint::COMPUTE, |_| PipelineBindPoint::GRAPHICS);
        let (commands, layout) = (self.slot.commands, pipeline.layout);
        unsafe {
            gpu.device.cmd_bind_pipeline(commands, point, pipeline.raw);
            if !writes.is_empty() {
                gpu.push_descriptors.cmd_push_descriptor_set(commands, point, layout, 0, &writes);
            }
            if !constants.is_empty() {
                gpu.device.cmd_push_constants(commands, layout, vk::ShaderStageFlags::ALL, 0, constants);
            }
        }
        self.slot.kept_alive.push(pipeline);
        Ok(())
    }

    fn find(&mut self, stage: &str, descriptor: &Descriptor, bindings: &[Binding]) -> Result<DescriptorInfo> {
        let (&Descriptor { name, id, kind, .. }, mut info) = (descriptor, DescriptorInfo::default());
        match (
            kind,
            bindings.iter().chain(&self.shared).find(|binding| binding.0 == id).cloned().map(|it| it.1),
        ) {
            (Kind::Uniform | Kind::StorageBuffer | Kind::Texels, Some(Resource::Buffer(slice))) => {
                ensure!(
                    kind != Kind::Texels || slice.offset == 0,
                    "{stage} reads `{name}` as texels, so give a whole buffer"
                );
                let buffer = self.use_buffer(&slice.buffer);
                info.buffer = vk::DescriptorBufferInfo { buffer, offset: slice.offset, range: slice.bytes };
                info.texels = slice.buffer.0.texel_view;
            }
            (Kind::SampledImage | Kind::StorageImage, Some(Resource::Image(image, sampling))) => {
                self.use_image(&image);
                let (sampler, image_view) = (self.gpu.samplers[sampling as usize], image.0.view);
                info.image =
                    vk::DescriptorImageInfo { sampler, image_view, image_layout: ImageLayout::GENERAL };
            }
            _ => bail!("{stage} takes `{name}` as a {kind:?}, and was not given one; pass it `bind::{name}`"),
        }
        Ok(info)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::{Frames, Gpu, bind};

    #[test]
    fn a_resource_that_is_missing_or_of_the_wrong_kind_is_named() {
        let mut frames = Frames::new(&Gpu::headless().unwrap()).unwrap();
        let stage = PipelineRecipe::plain(crate::shader!("accumulate.comp"));
        for given in [0, 2] {
            let error = frames.run(|recorder| {
                let bindings = [bind::light(recorder.stage(&[0])?), bind::mean(recorder.stage(&[0])?)];
                recorder.dispatch(&stage, &bindings[..given], &(), Groups::ONE)
            });
            let error = error.unwrap_err().to_string();
            assert!(
                error.starts_with("accumulate.comp takes `") && error.contains("StorageImage"),
                "{error}"
            );
        }
    }
}
