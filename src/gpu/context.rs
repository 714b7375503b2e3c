//! The device, its one queue and its memory allocator.

use std::ffi::{CStr, CString};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use anyhow::{Context, Result};
use ash::{ext, khr, vk};
use gpu_allocator::vulkan::{
    Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc,
};
use gpu_allocator::{AllocationSizes, MemoryLocation};

use super::debug::validation_wanted;
use super::driver_cache::DriverCache;
use super::instance::Instance;
use super::provider::Provider;
use super::requirements::queue_family;
use super::samplers;
use crate::files::cache_folder;
use crate::mutex::lock;

/// The allocator takes memory from the driver in blocks of these sizes. Larger blocks mean fewer driver
/// allocations, and more memory that is reserved but unused. Anything larger than a block gets its own.
const DEVICE_BLOCK_BYTES: u64 = 16 << 20;
const HOST_BLOCK_BYTES: u64 = 16 << 20;
/// The size of one texel when a shader reads a buffer as texels: four words of 32 bits.
pub(super) const BUFFER_TEXEL_BYTES: usize = 16;

/// A Vulkan device, with everything that lives as long as it does.
pub struct Gpu {
    pub device: ash::Device,
    pub physical: vk::PhysicalDevice,
    pub queue_family: u32,
    pub(super) properties: vk::PhysicalDeviceProperties,
    pub(super) push_descriptors: khr::push_descriptor::Device,
    pub(super) debug_utils: Option<ext::debug_utils::Device>,
    pub(super) samplers: Vec<vk::Sampler>,
    pub(super) driver_cache: DriverCache,
    /// Whether fresh memory is filled with NaNs, so that a read of it before a write shows.
    pub(super) poisons_memory: bool,
    queue: Mutex<vk::Queue>,
    allocator: ManuallyDrop<Mutex<Allocator>>,
    allocations: AtomicU64,
    instance: Instance,
}

impl Gpu {
    /// A device with no window and no headset.
    #[cfg(test)]
    pub fn headless() -> Result<Arc<Self>> {
        Self::new(&super::Loader, &[])
    }

    /// A device from `provider`. With `surface_extensions` it can also present to a window.
    pub fn new(provider: &dyn Provider, surface_extensions: &[&CStr]) -> Result<Arc<Self>> {
        let instance = Instance::new(provider, surface_extensions)?;
        let physical = provider.physical_device(&instance.raw)?;
        let queue_family = queue_family(&instance.raw, physical)?;

        let queues =
            [vk::DeviceQueueCreateInfo::default().queue_family_index(queue_family).queue_priorities(&[1.0])];
        let mut extensions = vec![khr::push_descriptor::NAME.as_ptr()];
        extensions.extend((!surface_extensions.is_empty()).then_some(khr::swapchain::NAME.as_ptr()));
        let mut timeline = vk::PhysicalDeviceTimelineSemaphoreFeatures::default().timeline_semaphore(true);
        let mut vulkan_1_3 =
            vk::PhysicalDeviceVulkan13Features::default().synchronization2(true).dynamic_rendering(true);
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .push_next(&mut timeline)
            .push_next(&mut vulkan_1_3);
        let device = provider.device(&instance.entry, &instance.raw, physical, &info)?;

        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: device.clone(),
            physical_device: physical,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: AllocationSizes::new(DEVICE_BLOCK_BYTES, HOST_BLOCK_BYTES),
        })?;
        // SAFETY: a plain query.
        let properties = unsafe { instance.raw.get_physical_device_properties(physical) };
        Ok(Arc::new(Self {
            // SAFETY: the device was made from `physical` with one queue of this family.
            queue: Mutex::new(unsafe { device.get_device_queue(queue_family, 0) }),
            driver_cache: DriverCache::open(&device, &properties, cache_folder().as_deref())?,
            poisons_memory: validation_wanted(),
            properties,
            push_descriptors: khr::push_descriptor::Device::new(&instance.raw, &device),
            debug_utils: instance
                .has_debug_utils
                .then(|| ext::debug_utils::Device::new(&instance.raw, &device)),
            samplers: samplers::create(&device)?,
            allocator: ManuallyDrop::new(Mutex::new(allocator)),
            allocations: AtomicU64::new(0),
            device,
            physical,
            queue_family,
            instance,
        }))
    }

    /// The device's name.
    pub fn name(&self) -> String {
        self.properties.device_name_as_c_str().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Whether the device is a program on the CPU, such as lavapipe.
    pub fn is_software(&self) -> bool {
        self.properties.device_type == vk::PhysicalDeviceType::CPU
    }

    /// The most texels along one side of an image.
    pub fn max_image_size(&self) -> u32 {
        self.properties.limits.max_image_dimension2_d
    }

    /// The size of the largest buffer that a shader can read in full.
    pub fn max_buffer_bytes(&self) -> usize {
        let limits = &self.properties.limits;
        (limits.max_storage_buffer_range as usize)
            .min(BUFFER_TEXEL_BYTES * limits.max_texel_buffer_elements as usize)
    }

    /// Bytes of device memory in use.
    pub fn allocated_bytes(&self) -> u64 {
        lock(&self.allocator).generate_report().total_allocated_bytes
    }

    /// How many buffers and images have been given memory so far.
    pub fn allocations(&self) -> u64 {
        self.allocations.load(Ordering::Relaxed)
    }

    /// Waits for all submitted work. Errors are ignored, since a lost device has no work left.
    pub fn wait_idle(&self) {
        let _queue = self.queue();
        // SAFETY: we hold the only queue.
        let _ = unsafe { self.device.device_wait_idle() };
    }

    /// The queue. Hold this during every call that may use it, OpenXR's too.
    pub fn queue(&self) -> MutexGuard<'_, vk::Queue> {
        lock(&self.queue)
    }

    pub fn instance(&self) -> &ash::Instance {
        &self.instance.raw
    }

    pub fn entry(&self) -> &ash::Entry {
        &self.instance.entry
    }

    /// Gives an object the name that debuggers and validation messages show.
    pub fn label(&self, handle: impl vk::Handle, name: &str) {
        if let (Some(debug_utils), Ok(name)) = (&self.debug_utils, CString::new(name)) {
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(handle).object_name(&name);
            // SAFETY: callers name an object that they have just made on this device.
            let _ = unsafe { debug_utils.set_debug_utils_object_name(&info) };
        }
    }

    pub(super) fn allocate(
        &self,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Allocation> {
        self.allocations.fetch_add(1, Ordering::Relaxed);
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        lock(&self.allocator)
            .allocate(&AllocationCreateDesc { name, requirements, location, linear, allocation_scheme })
            .with_context(|| {
                format!("no graphics memory is left for {name} ({} MB)", requirements.size >> 20)
            })
    }

    pub(super) fn free(&self, allocation: Allocation) {
        if let Err(error) = lock(&self.allocator).free(allocation) {
            tracing::warn!("graphics memory was not freed: {error}");
        }
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        self.wait_idle();
        self.driver_cache.save(&self.device);
        // SAFETY: every child holds an `Arc<Gpu>`, so none is left.
        unsafe {
            self.driver_cache.destroy(&self.device);
            self.samplers.iter().for_each(|&sampler| self.device.destroy_sampler(sampler, None));
            ManuallyDrop::drop(&mut self.allocator);
            self.device.destroy_device(None);
        }
    }
}
