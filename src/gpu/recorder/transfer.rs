//! Copying data to and from the device, and clearing it.
//!
//! The parent module says why the `unsafe` blocks are sound.

use anyhow::Result;
use ash::vk;
use bytemuck::Pod;

use super::Recorder;
use crate::gpu::buffer::MIN_BUFFER_BYTES;
use crate::gpu::{Buffer, Image, Memory, Rect, Slice};

/// The largest offset alignment that Vulkan lets a device ask for.
const STAGING_ALIGNMENT: usize = 256;
const GENERAL: vk::ImageLayout = vk::ImageLayout::GENERAL;

impl Recorder<'_> {
    /// Puts `values` where the device can read them during this frame.
    pub fn stage<T: Pod>(&mut self, values: &[T]) -> Result<Slice> {
        let bytes: &[u8] = bytemuck::cast_slice(values);
        let length = bytes.len().max(MIN_BUFFER_BYTES);
        let (buffer, offset) = if self.slot.staging_used + length <= self.slot.staging.bytes() {
            let offset = self.slot.staging_used;
            self.slot.staging_used += length.next_multiple_of(STAGING_ALIGNMENT);
            (self.slot.staging.clone(), offset)
        } else {
            (Buffer::new(self.gpu, "large upload", length, Memory::Upload)?, 0)
        };
        buffer.write(offset, bytes);
        Ok(Slice { buffer, offset: offset as u64, bytes: length as u64 })
    }

    /// A new buffer in device memory that holds `values` from the next pass on.
    pub fn upload<T: Pod>(&mut self, name: &str, values: &[T]) -> Result<Buffer> {
        let buffer = Buffer::new(self.gpu, name, size_of_val(values), Memory::Device)?;
        if !values.is_empty() {
            let from = self.stage(values)?;
            let region =
                vk::BufferCopy { src_offset: from.offset, dst_offset: 0, size: size_of_val(values) as u64 };
            let (from, to) = (self.use_buffer(&from.buffer), self.use_buffer(&buffer));
            unsafe { self.gpu.device.cmd_copy_buffer(self.slot.commands, from, to, &[region]) };
        }
        Ok(buffer)
    }

    /// Sets the first few words of `buffer`, such as a dispatch's arguments.
    pub fn write_words(&mut self, buffer: &Buffer, words: &[u32]) {
        let raw = self.use_buffer(buffer);
        unsafe { self.gpu.device.cmd_update_buffer(self.slot.commands, raw, 0, bytemuck::cast_slice(words)) };
    }

    /// Sets every word of `buffer` to zero.
    pub fn zero(&mut self, buffer: &Buffer) {
        let raw = self.use_buffer(buffer);
        unsafe { self.gpu.device.cmd_fill_buffer(self.slot.commands, raw, 0, vk::WHOLE_SIZE, 0) };
    }

    /// Sets every texel of a colour image to zero.
    pub fn clear(&mut self, image: &Image) {
        let (raw, black, ranges) = (self.use_image(image), Default::default(), [image.shape().range()]);
        unsafe { self.gpu.device.cmd_clear_color_image(self.slot.commands, raw, GENERAL, &black, &ranges) };
    }

    /// Copies `texels` into `area` of one level of `image`, layer after layer.
    pub fn write_image<T: Pod>(&mut self, image: &Image, level: u32, area: Rect, texels: &[T]) -> Result<()> {
        let layers = texels.len() as u32 / area.size.element_product();
        assert!((1..=image.shape().layers).contains(&layers), "one value a texel, for some of the layers");
        let from = self.stage(texels)?;
        let mut region = copy_region(image, level, area).buffer_offset(from.offset);
        region.image_subresource.layer_count = layers;
        let (from, to) = (self.use_buffer(&from.buffer), self.use_image(image));
        unsafe { self.gpu.device.cmd_copy_buffer_to_image(self.slot.commands, from, to, GENERAL, &[region]) };
        Ok(())
    }

    /// A readback buffer that holds `image`, of texels `T`, once this frame has finished.
    pub fn read_image<T: Pod>(&mut self, image: &Image) -> Result<Buffer> {
        let count = image.size().element_product() as usize * image.shape().layers as usize;
        let buffer = Buffer::new(self.gpu, "readback", count * size_of::<T>(), Memory::Readback)?;
        let region = copy_region(image, 0, Rect::whole(image.size()));
        let (from, to) = (self.use_image(image), self.use_buffer(&buffer));
        unsafe { self.gpu.device.cmd_copy_image_to_buffer(self.slot.commands, from, GENERAL, to, &[region]) };
        Ok(buffer)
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
