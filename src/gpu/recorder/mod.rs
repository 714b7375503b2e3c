//! Recording the passes of one frame.
//!
//! This file opens and closes passes. The commands within a pass are in `transfer`, `bind` and `draw`.
//!
//! The `unsafe` blocks in this folder are all sound for one reason: they record into a command buffer that is
//! open and ours alone, and use only objects that the frame's slot keeps alive until the device has finished.

mod bind;
mod draw;
mod poison;
mod transfer;

use std::ffi::CStr;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use ash::vk::{self, AccessFlags2 as Access, ImageLayout, PipelineStageFlags2 as Stage};

pub use bind::Groups;
pub use draw::{Canvas, Vertices};

use super::frame_slot::{FrameSlot, MAX_TIMESTAMPS};
use super::{Binding, Buffer, Gpu, Image, Pipelines};

/// Records passes. Each pass sees all that earlier passes wrote; the work within one may overlap.
pub struct Recorder<'a> {
    gpu: &'a Arc<Gpu>,
    pipelines: &'a Pipelines,
    slot: &'a mut FrameSlot,
    shared: Vec<Binding>,
    label_is_open: bool,
}

impl<'a> Recorder<'a> {
    pub(super) fn new(gpu: &'a Arc<Gpu>, pipelines: &'a Pipelines, slot: &'a mut FrameSlot) -> Self {
        Self { gpu, pipelines, slot, shared: Vec::new(), label_is_open: false }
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
        if let Some(debug_utils) = &self.gpu.debug_utils {
            let label = vk::DebugUtilsLabelEXT::default().label_name(name);
            unsafe { debug_utils.cmd_begin_debug_utils_label(self.slot.commands, &label) };
            self.label_is_open = true;
        }
    }

    pub(super) fn finish(mut self) {
        self.close_pass(Stage::HOST, Access::HOST_READ);
        self.timestamp();
    }

    /// Ends the open label, and makes all earlier writes visible to `next_stage`.
    fn close_pass(&mut self, next_stage: Stage, next_access: Access) {
        if let (Some(debug_utils), true) = (&self.gpu.debug_utils, self.label_is_open) {
            unsafe { debug_utils.cmd_end_debug_utils_label(self.slot.commands) };
        }
        self.barrier(next_stage, next_access);
    }

    fn barrier(&mut self, next_stage: Stage, next_access: Access) {
        let barriers = [vk::MemoryBarrier2::default()
            .src_stage_mask(Stage::ALL_COMMANDS)
            .src_access_mask(Access::MEMORY_WRITE)
            .dst_stage_mask(next_stage)
            .dst_access_mask(next_access)];
        let info = vk::DependencyInfo::default().memory_barriers(&barriers);
        unsafe { self.gpu.device.cmd_pipeline_barrier2(self.slot.commands, &info) };
    }

    fn timestamp(&mut self) {
        let (FrameSlot { commands, timestamps, .. }, query) = (&*self.slot, self.slot.passes.len() as u32);
        unsafe { self.gpu.device.cmd_write_timestamp2(*commands, Stage::ALL_COMMANDS, *timestamps, query) };
    }

    /// Keeps `buffer` alive until the frame has finished, and returns its handle.
    fn use_buffer(&mut self, buffer: &Buffer) -> vk::Buffer {
        self.slot.kept_alive.push(buffer.0.clone());
        if buffer.0.awaits_poison.swap(false, Ordering::Relaxed) {
            self.poison_buffer(buffer);
        }
        buffer.0.raw
    }

    /// As [`Self::use_buffer`]. The first use of one of our own images also puts it in the general layout.
    fn use_image(&mut self, image: &Image) -> vk::Image {
        self.slot.kept_alive.push(image.0.clone());
        if image.0.swapchain_layout.is_none() && !image.0.in_general_layout.swap(true, Ordering::Relaxed) {
            self.transition(image, ImageLayout::UNDEFINED, ImageLayout::GENERAL);
            if self.gpu.poisons_memory {
                self.poison_image(image);
            }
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
