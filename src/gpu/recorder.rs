//! Recording the passes of one frame.
//!
//! The `unsafe` blocks here share one reason: they record into a command buffer that is open and ours
//! alone, and name only objects that the frame's slot holds until the device has finished.

use std::ffi::CStr;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use anyhow::Result;
use ash::vk::{self, AccessFlags2 as Access, ImageLayout, PipelineStageFlags2 as Stage};
use bytemuck::Pod;
use glam::{UVec2, UVec3};

use super::frames::{MAX_TIMESTAMPS, Slot};
use super::{Binding, Buffer, Gpu, Image, Memory, Pipeline, Slice};

/// The largest offset alignment that Vulkan lets a device ask for.
const ALIGNMENT: usize = 256;

/// How many workgroups a dispatch runs.
pub enum Groups {
    Count(UVec3),
    /// As the first three words of this buffer say.
    Indirect(Buffer),
}

impl Groups {
    /// Enough groups of `group` threads to cover `size`.
    pub fn covering(size: UVec2, group: UVec2) -> Self {
        Self::Count(UVec3::new(size.x.div_ceil(group.x), size.y.div_ceil(group.y), 1))
    }
}

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    pub corner: UVec2,
    pub size: UVec2,
}

impl Rect {
    pub fn whole(size: UVec2) -> Self {
        Self { corner: UVec2::ZERO, size }
    }

    fn raw(self) -> vk::Rect2D {
        vk::Rect2D {
            offset: vk::Offset2D { x: self.corner.x as i32, y: self.corner.y as i32 },
            extent: vk::Extent2D { width: self.size.x, height: self.size.y },
        }
    }
}

/// What a target holds when drawing starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// Anything: every pixel that matters is about to be replaced.
    Discard,
    /// Transparent black.
    Clear,
}

enum Descriptor {
    Buffer([vk::DescriptorBufferInfo; 1]),
    Texels([vk::BufferView; 1]),
    Image([vk::DescriptorImageInfo; 1]),
}

/// Records passes. Each pass sees all that earlier passes wrote; the work within one may overlap.
pub struct Recorder<'a> {
    gpu: &'a Arc<Gpu>,
    slot: &'a mut Slot,
    labelled: bool,
}

impl<'a> Recorder<'a> {
    pub(super) fn new(gpu: &'a Arc<Gpu>, slot: &'a mut Slot) -> Self {
        Self { gpu, slot, labelled: false }
    }

    pub fn gpu(&self) -> &'a Arc<Gpu> {
        self.gpu
    }

    /// Opens a pass, with its barrier, label and timestamp.
    pub fn pass(&mut self, name: &'static CStr) {
        if self.slot.passes.len() + 1 < MAX_TIMESTAMPS {
            self.timestamp();
            self.slot.passes.push(name);
        }
        self.close_pass(Stage::ALL_COMMANDS, Access::MEMORY_READ | Access::MEMORY_WRITE);
        if let Some(labels) = &self.gpu.labels {
            let label = vk::DebugUtilsLabelEXT::default().label_name(name);
            unsafe { labels.cmd_begin_debug_utils_label(self.slot.commands, &label) };
            self.labelled = true;
        }
    }

    pub(super) fn finish(mut self) {
        self.close_pass(Stage::HOST, Access::HOST_READ);
        self.timestamp();
    }

    fn close_pass(&mut self, next_stage: Stage, next_access: Access) {
        if let (Some(labels), true) = (&self.gpu.labels, self.labelled) {
            unsafe { labels.cmd_end_debug_utils_label(self.slot.commands) };
        }
        let barriers = [vk::MemoryBarrier2::default()
            .src_stage_mask(Stage::ALL_COMMANDS)
            .src_access_mask(Access::MEMORY_WRITE)
            .dst_stage_mask(next_stage)
            .dst_access_mask(next_access)];
        let info = vk::DependencyInfo::default().memory_barriers(&barriers);
        unsafe { self.gpu.device.cmd_pipeline_barrier2(self.slot.commands, &info) };
    }

    fn timestamp(&mut self) {
        let Slot { commands, timestamps, ref passes, .. } = *self.slot;
        unsafe {
            self.gpu.device.cmd_write_timestamp2(
                commands,
                Stage::ALL_COMMANDS,
                timestamps,
                passes.len() as u32,
            )
        };
    }

    /// Puts `values` where the device can read them during this frame.
    pub fn stage<T: Pod>(&mut self, values: &[T]) -> Result<Slice> {
        let bytes: &[u8] = bytemuck::cast_slice(values);
        let length = bytes.len().max(16);
        let (buffer, offset) = if self.slot.staged + length <= self.slot.staging.bytes() {
            let offset = self.slot.staged;
            self.slot.staged += length.next_multiple_of(ALIGNMENT);
            (self.slot.staging.clone(), offset)
        } else {
            (Buffer::new(self.gpu, "large upload", length, Memory::Upload)?, 0)
        };
        buffer.write(offset, bytes);
        Ok(Slice { buffer, offset: offset as u64, bytes: length as u64 })
    }

    /// Binds `value` as uniform block number `index`, for this frame.
    pub fn uniform<'b>(&mut self, index: u32, value: &impl Pod) -> Result<Binding<'b>> {
        Ok(Binding::Uniform(index, self.stage(bytemuck::bytes_of(value))?))
    }

    /// Copies `values` to the start of `buffer`.
    pub fn write_buffer<T: Pod>(&mut self, buffer: &Buffer, values: &[T]) -> Result<()> {
        let size = size_of_val(values);
        assert!(size <= buffer.bytes(), "the buffer is too small");
        if size > 0 {
            let from = self.stage(values)?;
            let region = vk::BufferCopy { src_offset: from.offset, dst_offset: 0, size: size as u64 };
            let (from, to) = (self.hold_buffer(&from.buffer), self.hold_buffer(buffer));
            unsafe { self.gpu.device.cmd_copy_buffer(self.slot.commands, from, to, &[region]) };
        }
        Ok(())
    }

    /// A new buffer in device memory that holds `values` from the next pass on.
    pub fn upload<T: Pod>(&mut self, name: &str, values: &[T]) -> Result<Buffer> {
        let buffer = Buffer::new(self.gpu, name, size_of_val(values), Memory::Device)?;
        self.write_buffer(&buffer, values)?;
        Ok(buffer)
    }

    /// Sets the first few words of `buffer`, such as a dispatch's arguments.
    pub fn write_words(&mut self, buffer: &Buffer, words: &[u32]) {
        let raw = self.hold_buffer(buffer);
        unsafe { self.gpu.device.cmd_update_buffer(self.slot.commands, raw, 0, bytemuck::cast_slice(words)) };
    }

    /// Sets every word of `buffer` to zero.
    pub fn zero(&mut self, buffer: &Buffer) {
        let raw = self.hold_buffer(buffer);
        unsafe { self.gpu.device.cmd_fill_buffer(self.slot.commands, raw, 0, vk::WHOLE_SIZE, 0) };
    }

    /// Sets every texel of a colour image to zero.
    pub fn clear(&mut self, image: &Image) {
        let (raw, black, ranges) = (self.hold_image(image), Default::default(), [image.shape().range()]);
        unsafe {
            self.gpu.device.cmd_clear_color_image(
                self.slot.commands,
                raw,
                ImageLayout::GENERAL,
                &black,
                &ranges,
            )
        };
    }

    /// Copies `texels` into `area` of one level of `image`, layer after layer.
    pub fn write_image<T: Pod>(&mut self, image: &Image, level: u32, area: Rect, texels: &[T]) -> Result<()> {
        let layers = texels.len() as u32 / area.size.element_product();
        assert!((1..=image.shape().layers).contains(&layers), "one value a texel, for some of the layers");
        let from = self.stage(texels)?;
        let mut region = copy_region(image, level, area).buffer_offset(from.offset);
        region.image_subresource.layer_count = layers;
        let (from, to) = (self.hold_buffer(&from.buffer), self.hold_image(image));
        unsafe {
            self.gpu.device.cmd_copy_buffer_to_image(
                self.slot.commands,
                from,
                to,
                ImageLayout::GENERAL,
                &[region],
            )
        };
        Ok(())
    }

    /// A readback buffer that holds `image`, of texels `T`, once this frame has finished.
    pub fn read_image<T: Pod>(&mut self, image: &Image) -> Result<Buffer> {
        let count = image.size().element_product() as usize * image.shape().layers as usize;
        let buffer = Buffer::new(self.gpu, "readback", count * size_of::<T>(), Memory::Readback)?;
        let region = copy_region(image, 0, Rect::whole(image.size()));
        let (from, to) = (self.hold_image(image), self.hold_buffer(&buffer));
        unsafe {
            self.gpu.device.cmd_copy_image_to_buffer(
                self.slot.commands,
                from,
                ImageLayout::GENERAL,
                to,
                &[region],
            )
        };
        Ok(buffer)
    }

    /// Runs a compute pipeline, with `constants` as its push constants.
    pub fn dispatch(
        &mut self,
        pipeline: &Pipeline,
        bindings: &[Binding],
        constants: &impl Pod,
        groups: Groups,
    ) {
        self.bind(vk::PipelineBindPoint::COMPUTE, pipeline, bindings, bytemuck::bytes_of(constants));
        let (device, commands) = (&self.gpu.device, self.slot.commands);
        match groups {
            Groups::Count(count) => unsafe { device.cmd_dispatch(commands, count.x, count.y, count.z) },
            Groups::Indirect(buffer) => unsafe {
                device.cmd_dispatch_indirect(commands, self.hold_buffer(&buffer), 0)
            },
        }
    }

    /// Draws to `target`. A `depth` image starts at 1. Images that are sampled here were written before.
    pub fn draw(
        &mut self,
        target: &Image,
        start: Start,
        depth: Option<&Image>,
        draw: impl FnOnce(&mut Canvas) -> Result<()>,
    ) -> Result<()> {
        self.hold_image(target);
        let layout =
            target.0.returned_as.map_or(ImageLayout::GENERAL, |_| ImageLayout::COLOR_ATTACHMENT_OPTIMAL);
        if target.0.returned_as.is_some() {
            self.transition(target, ImageLayout::UNDEFINED, layout);
        }
        let load =
            if start == Start::Clear { vk::AttachmentLoadOp::CLEAR } else { vk::AttachmentLoadOp::DONT_CARE };
        let attach = |image: &Image| vk::RenderingAttachmentInfo::default().image_view(image.0.view);
        let colour = [attach(target).image_layout(layout).load_op(load)];
        let far = vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: 1.0, stencil: 0 } };
        let depth = depth.map(|image| {
            self.hold_image(image);
            attach(image)
                .image_layout(ImageLayout::GENERAL)
                .load_op(vk::AttachmentLoadOp::CLEAR)
                .clear_value(far)
        });
        let whole = Rect::whole(target.size());
        let mut info =
            vk::RenderingInfo::default().render_area(whole.raw()).layer_count(1).color_attachments(&colour);
        if let Some(depth) = &depth {
            info = info.depth_attachment(depth);
        }
        unsafe { self.gpu.device.cmd_begin_rendering(self.slot.commands, &info) };
        let mut canvas = Canvas { recorder: self };
        canvas.frame(whole, whole);
        let drawn = draw(&mut canvas);
        unsafe { self.gpu.device.cmd_end_rendering(self.slot.commands) };
        if let Some(returned_as) = target.0.returned_as.filter(|&returned_as| returned_as != layout) {
            self.transition(target, layout, returned_as);
        }
        drawn
    }

    fn bind(
        &mut self,
        point: vk::PipelineBindPoint,
        pipeline: &Pipeline,
        bindings: &[Binding],
        constants: &[u8],
    ) {
        let gpu = self.gpu;
        self.slot.held.push(pipeline.0.clone());
        let infos: Vec<_> = bindings.iter().map(|binding| self.describe(binding)).collect();
        let writes: Vec<_> = (bindings.iter().zip(&infos))
            .map(|(binding, info)| {
                let (kind, number) = binding.place();
                let write = vk::WriteDescriptorSet::default().dst_binding(number).descriptor_type(kind);
                match info {
                    Descriptor::Buffer(info) => write.buffer_info(info),
                    Descriptor::Texels(view) => write.texel_buffer_view(view),
                    Descriptor::Image(info) => write.image_info(info),
                }
            })
            .collect();
        let (commands, layout) = (self.slot.commands, gpu.layout.raw);
        unsafe {
            gpu.device.cmd_bind_pipeline(commands, point, pipeline.0.raw);
            if !writes.is_empty() {
                gpu.push.cmd_push_descriptor_set(commands, point, layout, 0, &writes);
            }
            if !constants.is_empty() {
                gpu.device.cmd_push_constants(commands, layout, vk::ShaderStageFlags::ALL, 0, constants);
            }
        }
    }

    fn describe(&mut self, binding: &Binding) -> Descriptor {
        let (image, sampler) = match binding {
            Binding::Uniform(_, slice) | Binding::Buffer(_, slice) => {
                let buffer = self.hold_buffer(&slice.buffer);
                return Descriptor::Buffer([vk::DescriptorBufferInfo {
                    buffer,
                    offset: slice.offset,
                    range: slice.bytes,
                }]);
            }
            Binding::Texels(_, buffer) => {
                self.hold_buffer(buffer);
                return Descriptor::Texels([buffer.0.texels]);
            }
            Binding::Sampled(_, image) => (image, self.gpu.layout.clamped),
            Binding::Wrapped(_, image) => (image, self.gpu.layout.wrapped),
            Binding::Tiled(_, image) => (image, self.gpu.layout.tiled),
            Binding::Fetched(_, image) => (image, self.gpu.layout.unfiltered),
            Binding::Storage(_, image) => (image, vk::Sampler::null()),
        };
        self.hold_image(image);
        Descriptor::Image([vk::DescriptorImageInfo {
            sampler,
            image_view: image.0.view,
            image_layout: ImageLayout::GENERAL,
        }])
    }

    fn hold_buffer(&mut self, buffer: &Buffer) -> vk::Buffer {
        self.slot.held.push(buffer.0.clone());
        buffer.0.raw
    }

    fn hold_image(&mut self, image: &Image) -> vk::Image {
        self.slot.held.push(image.0.clone());
        if image.0.returned_as.is_none() && !image.0.prepared.swap(true, Ordering::Relaxed) {
            self.transition(image, ImageLayout::UNDEFINED, ImageLayout::GENERAL);
        }
        image.0.raw
    }

    fn transition(&mut self, image: &Image, from: ImageLayout, to: ImageLayout) {
        let barriers = [vk::ImageMemoryBarrier2::default()
            .src_stage_mask(Stage::ALL_COMMANDS)
            .src_access_mask(Access::MEMORY_WRITE)
            .dst_stage_mask(Stage::ALL_COMMANDS)
            .dst_access_mask(Access::MEMORY_READ | Access::MEMORY_WRITE)
            .old_layout(from)
            .new_layout(to)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .image(image.0.raw)
            .subresource_range(image.shape().range())];
        let info = vk::DependencyInfo::default().image_memory_barriers(&barriers);
        unsafe { self.gpu.device.cmd_pipeline_barrier2(self.slot.commands, &info) };
    }
}

fn copy_region(image: &Image, level: u32, area: Rect) -> vk::BufferImageCopy {
    let range = image.shape().range();
    let layers =
        vk::ImageSubresourceLayers::default().aspect_mask(range.aspect_mask).layer_count(range.layer_count);
    vk::BufferImageCopy::default()
        .image_subresource(layers.mip_level(level))
        .image_offset(vk::Offset3D { x: area.corner.x as i32, y: area.corner.y as i32, z: 0 })
        .image_extent(vk::Extent3D { width: area.size.x, height: area.size.y, depth: 1 })
}

/// A target that is being drawn to.
pub struct Canvas<'a, 'b> {
    recorder: &'a mut Recorder<'b>,
}

impl Canvas<'_, '_> {
    /// Maps clip space to `viewport`, and keeps what follows inside `scissor`.
    pub fn frame(&mut self, viewport: Rect, scissor: Rect) {
        let (device, commands) = (&self.recorder.gpu.device, self.recorder.slot.commands);
        let ([x, y], [width, height]) = (viewport.corner.as_vec2().into(), viewport.size.as_vec2().into());
        unsafe {
            device.cmd_set_viewport(
                commands,
                0,
                &[vk::Viewport { x, y, width, height, min_depth: 0.0, max_depth: 1.0 }],
            );
            device.cmd_set_scissor(commands, 0, &[scissor.raw()]);
        }
    }

    /// As [`Recorder::stage`].
    pub fn stage<T: Pod>(&mut self, values: &[T]) -> Result<Slice> {
        self.recorder.stage(values)
    }

    /// Draws `instances` of `vertices` vertices.
    pub fn triangles(
        &mut self,
        pipeline: &Pipeline,
        bindings: &[Binding],
        constants: &impl Pod,
        vertices: u32,
        instances: u32,
    ) {
        self.recorder.bind(
            vk::PipelineBindPoint::GRAPHICS,
            pipeline,
            bindings,
            bytemuck::bytes_of(constants),
        );
        unsafe { self.recorder.gpu.device.cmd_draw(self.recorder.slot.commands, vertices, instances, 0, 0) };
    }

    /// Draws as the first four words of `arguments` say: vertices, instances, and the first of each.
    pub fn indirect(
        &mut self,
        pipeline: &Pipeline,
        bindings: &[Binding],
        constants: &impl Pod,
        arguments: &Buffer,
    ) {
        self.recorder.bind(
            vk::PipelineBindPoint::GRAPHICS,
            pipeline,
            bindings,
            bytemuck::bytes_of(constants),
        );
        let raw = self.recorder.hold_buffer(arguments);
        unsafe { self.recorder.gpu.device.cmd_draw_indirect(self.recorder.slot.commands, raw, 0, 1, 0) };
    }

    /// Draws `instances` of the vertices that `indices`, of 32 bits each, name.
    pub fn indexed(
        &mut self,
        pipeline: &Pipeline,
        bindings: &[Binding],
        constants: &impl Pod,
        indices: &Slice,
        instances: u32,
    ) {
        self.recorder.bind(
            vk::PipelineBindPoint::GRAPHICS,
            pipeline,
            bindings,
            bytemuck::bytes_of(constants),
        );
        let raw = self.recorder.hold_buffer(&indices.buffer);
        let (device, commands) = (&self.recorder.gpu.device, self.recorder.slot.commands);
        // Empty slices are padded to 16 bytes, so only whole triangles count.
        let count = (indices.bytes / 12 * 3) as u32;
        unsafe {
            device.cmd_bind_index_buffer(commands, raw, indices.offset, vk::IndexType::UINT32);
            device.cmd_draw_indexed(commands, count, instances, 0, 0, 0);
        }
    }
}
