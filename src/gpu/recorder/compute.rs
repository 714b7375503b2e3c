//! Running compute shaders.
//!
//! The parent module says why the `unsafe` blocks are sound.

use ash::vk;
use bytemuck::Pod;
use glam::{UVec2, UVec3};

use super::Recorder;
use crate::gpu::{Binding, Buffer, Pipeline};

/// How many workgroups a dispatch runs.
pub enum Groups {
    Count(UVec3),
    /// The counts along x, y and z are the first three words of this buffer.
    Indirect(Buffer),
}

impl Groups {
    /// Enough groups of `group` threads to cover `size`.
    pub fn covering(size: UVec2, group: UVec2) -> Self {
        Self::Count(UVec3::new(size.x.div_ceil(group.x), size.y.div_ceil(group.y), 1))
    }
}

impl Recorder<'_> {
    /// Runs a compute pipeline, with `constants` as its push constants.
    pub fn dispatch(
        &mut self,
        pipeline: &Pipeline,
        bindings: &[Binding],
        constants: &impl Pod,
        groups: Groups,
    ) {
        match groups {
            Groups::Count(count) => {
                self.bind(vk::PipelineBindPoint::COMPUTE, pipeline, bindings, bytemuck::bytes_of(constants));
                unsafe { self.gpu.device.cmd_dispatch(self.slot.commands, count.x, count.y, count.z) }
            }
            Groups::Indirect(buffer) => self.dispatch_indirect(pipeline, bindings, constants, &buffer, 0),
        }
    }

    /// As [`Self::dispatch`], with the counts of groups `offset` bytes into `counts`.
    pub fn dispatch_indirect(
        &mut self,
        pipeline: &Pipeline,
        bindings: &[Binding],
        constants: &impl Pod,
        counts: &Buffer,
        offset: u64,
    ) {
        self.bind(vk::PipelineBindPoint::COMPUTE, pipeline, bindings, bytemuck::bytes_of(constants));
        let counts = self.use_buffer(counts);
        unsafe { self.gpu.device.cmd_dispatch_indirect(self.slot.commands, counts, offset) }
    }
}
