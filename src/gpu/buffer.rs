//! Buffers, and ranges of them.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use ash::vk;
use bytemuck::Pod;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::Allocation;

use super::context::{BUFFER_TEXEL_BYTES, Gpu};
use crate::mutex::lock;

/// Vulkan allows no empty buffer, view or binding, so each is padded to one texel.
pub(super) const MIN_BUFFER_BYTES: usize = BUFFER_TEXEL_BYTES;

/// Who reads and writes a buffer.
#[derive(Clone, Copy, Debug)]
pub enum Memory {
    /// Only the GPU does.
    Device,
    /// The CPU writes, and the GPU reads.
    Upload,
    /// The GPU writes, and the CPU reads.
    Readback,
}

/// A shared handle to a buffer, which can be bound in any way.
#[derive(Clone)]
pub struct Buffer(pub(super) Arc<BufferInner>);

pub(super) struct BufferInner {
    gpu: Arc<Gpu>,
    pub(super) raw: vk::Buffer,
    /// A view of the buffer as texels of four words.
    pub(super) texel_view: vk::BufferView,
    /// Whether its first use is to fill it with NaNs.
    pub(super) awaits_poison: AtomicBool,
    bytes: usize,
    allocation: Mutex<Allocation>,
}

/// A range of a buffer.
#[derive(Clone)]
pub struct Slice {
    pub(super) buffer: Buffer,
    pub(super) offset: u64,
    pub(super) bytes: u64,
}

impl Buffer {
    /// A buffer that only the GPU reads and writes.
    pub fn on_device(gpu: &Arc<Gpu>, name: &str, bytes: usize) -> Result<Self> {
        Self::new(gpu, name, bytes, Memory::Device)
    }

    pub fn new(gpu: &Arc<Gpu>, name: &str, bytes: usize, memory: Memory) -> Result<Self> {
        use vk::BufferUsageFlags as Use;
        let bytes = bytes.max(MIN_BUFFER_BYTES);
        let usage = Use::STORAGE_BUFFER | Use::UNIFORM_BUFFER | Use::INDIRECT_BUFFER | Use::INDEX_BUFFER;
        let info = vk::BufferCreateInfo::default()
            .size(bytes as u64)
            .usage(usage | Use::UNIFORM_TEXEL_BUFFER | Use::TRANSFER_SRC | Use::TRANSFER_DST);
        let location = match memory {
            Memory::Device => MemoryLocation::GpuOnly,
            Memory::Upload => MemoryLocation::CpuToGpu,
            Memory::Readback => MemoryLocation::GpuToCpu,
        };
        // SAFETY: the buffer is bound once, to memory made for its requirements; `BufferInner` frees both.
        unsafe {
            let raw = gpu.device.create_buffer(&info, None)?;
            let mut inner = BufferInner {
                gpu: gpu.clone(),
                raw,
                texel_view: vk::BufferView::null(),
                awaits_poison: (gpu.poisons_memory && matches!(memory, Memory::Device)).into(),
                bytes,
                allocation: Mutex::default(),
            };
            let allocation =
                gpu.allocate(name, gpu.device.get_buffer_memory_requirements(raw), location, true)?;
            let bound = gpu.device.bind_buffer_memory(raw, allocation.memory(), allocation.offset());
            inner.allocation = Mutex::new(allocation);
            bound?;
            let texels =
                (bytes / BUFFER_TEXEL_BYTES).min(gpu.properties.limits.max_texel_buffer_elements as usize);
            let view = vk::BufferViewCreateInfo::default().buffer(raw).format(vk::Format::R32G32B32A32_UINT);
            inner.texel_view =
                gpu.device.create_buffer_view(&view.range((BUFFER_TEXEL_BYTES * texels) as u64), None)?;
            gpu.label(raw, name);
            Ok(Self(Arc::new(inner)))
        }
    }

    pub fn bytes(&self) -> usize {
        self.0.bytes
    }

    /// The whole buffer.
    pub fn all(&self) -> Slice {
        Slice { buffer: self.clone(), offset: 0, bytes: self.0.bytes as u64 }
    }

    /// The first `count` values of a readback buffer, once the frame that filled it has finished.
    pub fn read<T: Pod>(&self, count: usize) -> Vec<T> {
        let allocation = lock(&self.0.allocation);
        let mapped = allocation.mapped_slice().expect("readback memory is mapped");
        bytemuck::pod_collect_to_vec(&mapped[..count * size_of::<T>()])
    }

    pub(super) fn write(&self, offset: usize, bytes: &[u8]) {
        let mut allocation = lock(&self.0.allocation);
        let mapped = allocation.mapped_slice_mut().expect("upload memory is mapped");
        mapped[offset..offset + bytes.len()].copy_from_slice(bytes);
    }
}

impl Drop for BufferInner {
    fn drop(&mut self) {
        // SAFETY: each frame that uses the buffer holds it until the device has finished that frame.
        unsafe {
            self.gpu.device.destroy_buffer_view(self.texel_view, None);
            self.gpu.device.destroy_buffer(self.raw, None);
        }
        self.gpu.free(std::mem::take(self.allocation.get_mut().unwrap_or_else(PoisonError::into_inner)));
    }
}
