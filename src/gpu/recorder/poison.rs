//! Filling fresh memory with NaNs while validating. Software devices hand out zeros, which hide a read of what was
//! never written; a card hands out whatever was there before.
//!
//! The parent module says why the `unsafe` blocks are sound.

use ash::vk::{self, AccessFlags2 as Access, ImageLayout, PipelineStageFlags2 as Stage};

use super::Recorder;
use crate::gpu::{Buffer, Format, Image};

const FLOAT_FORMATS: [Format; 3] =
    [Format::R16G16B16A16_SFLOAT, Format::R32G32B32A32_SFLOAT, Format::R16_SFLOAT];

impl Recorder<'_> {
    /// Sets every bit, which is a NaN as a float and the largest count.
    pub(super) fn poison_buffer(&mut self, buffer: &Buffer) {
        unsafe {
            self.gpu.device.cmd_fill_buffer(self.slot.commands, buffer.0.raw, 0, vk::WHOLE_SIZE, u32::MAX)
        };
        self.barrier(Stage::ALL_COMMANDS, Access::MEMORY_READ | Access::MEMORY_WRITE);
    }

    pub(super) fn poison_image(&mut self, image: &Image) {
        if FLOAT_FORMATS.contains(&image.shape().format) {
            let (nans, ranges) = (vk::ClearColorValue { float32: [f32::NAN; 4] }, [image.shape().range()]);
            let (device, commands) = (&self.gpu.device, self.slot.commands);
            unsafe {
                device.cmd_clear_color_image(commands, image.0.raw, ImageLayout::GENERAL, &nans, &ranges)
            };
            self.barrier(Stage::ALL_COMMANDS, Access::MEMORY_READ | Access::MEMORY_WRITE);
        }
    }
}
