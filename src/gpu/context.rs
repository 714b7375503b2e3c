//! The instance, the device and its one queue.

use std::ffi::{CStr, CString};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use ash::{ext, khr, vk};
use gpu_allocator::vulkan::{
    Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc,
};
use gpu_allocator::{AllocationSizes, MemoryLocation};

use super::debug;
use super::pipeline::Layout;

const MEND_DRIVER: &str = "install or update the graphics driver (on Debian and Ubuntu: libvulkan1, and \
                           mesa-vulkan-drivers or the vendor's driver)";

/// Makes the instance and the device. An OpenXR runtime insists on doing this itself.
pub trait Provider {
    fn instance(&self, entry: &ash::Entry, info: &vk::InstanceCreateInfo) -> Result<ash::Instance>;
    fn physical_device(&self, instance: &ash::Instance) -> Result<vk::PhysicalDevice>;
    fn device(
        &self,
        entry: &ash::Entry,
        instance: &ash::Instance,
        physical: vk::PhysicalDevice,
        info: &vk::DeviceCreateInfo,
    ) -> Result<ash::Device>;
}

/// The plain Vulkan loader, which takes the strongest device that can run our shaders.
pub struct Loader;

impl Provider for Loader {
    fn instance(&self, entry: &ash::Entry, info: &vk::InstanceCreateInfo) -> Result<ash::Instance> {
        // SAFETY: `info` borrows all that it points to.
        unsafe { entry.create_instance(info, None) }
            .with_context(|| format!("no Vulkan driver could start; {MEND_DRIVER}"))
    }

    fn physical_device(&self, instance: &ash::Instance) -> Result<vk::PhysicalDevice> {
        // SAFETY: plain queries of a live instance.
        let devices = unsafe { instance.enumerate_physical_devices() }.unwrap_or_default();
        let rank = |&device: &vk::PhysicalDevice| {
            let kind = match unsafe { instance.get_physical_device_properties(device) }.device_type {
                vk::PhysicalDeviceType::DISCRETE_GPU => 0,
                vk::PhysicalDeviceType::CPU => 2,
                _ => 1,
            };
            (queue_family(instance, device).is_err(), kind)
        };
        devices.into_iter().min_by_key(rank).with_context(|| format!("Vulkan found no device; {MEND_DRIVER}"))
    }

    fn device(
        &self,
        _: &ash::Entry,
        instance: &ash::Instance,
        physical: vk::PhysicalDevice,
        info: &vk::DeviceCreateInfo,
    ) -> Result<ash::Device> {
        // SAFETY: `info` borrows all that it points to.
        unsafe { instance.create_device(physical, info, None) }.context("the Vulkan device did not start")
    }
}

/// Destroys the instance, also when making the device fails.
struct Instance {
    raw: ash::Instance,
    messenger: Option<(ext::debug_utils::Instance, vk::DebugUtilsMessengerEXT)>,
    has_debug_utils: bool,
    entry: ash::Entry,
}

impl Instance {
    fn new(provider: &dyn Provider, wanted: &[&CStr]) -> Result<Self> {
        // SAFETY: loading the system's Vulkan library runs only its initialisers.
        let entry = unsafe { ash::Entry::load() }
            .ok()
            .with_context(|| format!("the Vulkan loader is missing; {MEND_DRIVER}"))?;
        // SAFETY: a plain query.
        let offered = unsafe { entry.enumerate_instance_extension_properties(None) }?;
        let has_debug_utils = offers(&offered, ext::debug_utils::NAME);
        let mut extensions: Vec<_> = wanted.iter().map(|name| name.as_ptr()).collect();
        extensions.extend(has_debug_utils.then_some(ext::debug_utils::NAME.as_ptr()));

        let application =
            vk::ApplicationInfo::default().application_name(c"Kerrscope").api_version(vk::API_VERSION_1_3);
        let mut info = vk::InstanceCreateInfo::default().application_info(&application);
        let layers = [c"VK_LAYER_KHRONOS_validation".as_ptr()];
        let checks = [vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION];
        let mut features = vk::ValidationFeaturesEXT::default().enabled_validation_features(&checks);
        if debug::validation_wanted() {
            extensions.push(ext::validation_features::NAME.as_ptr());
            info = info.enabled_layer_names(&layers).push_next(&mut features);
        }
        let raw = provider.instance(&entry, &info.enabled_extension_names(&extensions))?;
        let mut instance = Self { raw, messenger: None, has_debug_utils, entry };
        if has_debug_utils {
            let utils = ext::debug_utils::Instance::new(&instance.entry, &instance.raw);
            // SAFETY: the callback is a plain function; `drop` destroys the messenger.
            let messenger = unsafe { utils.create_debug_utils_messenger(&debug::messenger_info(), None) }?;
            instance.messenger = Some((utils, messenger));
        }
        Ok(instance)
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: `Gpu` destroys the device before this field drops.
        unsafe {
            if let Some((utils, messenger)) = &self.messenger {
                utils.destroy_debug_utils_messenger(*messenger, None);
            }
            self.raw.destroy_instance(None);
        }
    }
}

fn offers(offered: &[vk::ExtensionProperties], name: &CStr) -> bool {
    offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

/// The device's queue family for graphics and compute, or what the device lacks.
fn queue_family(instance: &ash::Instance, physical: vk::PhysicalDevice) -> Result<u32> {
    let mut subgroups = vk::PhysicalDeviceSubgroupProperties::default();
    let mut all = vk::PhysicalDeviceProperties2::default().push_next(&mut subgroups);
    // SAFETY: plain queries of a live instance.
    let (extensions, families) = unsafe {
        instance.get_physical_device_properties2(physical, &mut all);
        (
            instance.enumerate_device_extension_properties(physical)?,
            instance.get_physical_device_queue_family_properties(physical),
        )
    };
    let properties = all.properties;
    let name = properties.device_name_as_c_str().unwrap_or_default().to_string_lossy();
    let lacks = |what: &str| format!("{name} lacks {what}; {MEND_DRIVER}");
    ensure!(properties.api_version >= vk::API_VERSION_1_3, lacks("Vulkan 1.3"));
    ensure!(offers(&extensions, khr::push_descriptor::NAME), lacks("VK_KHR_push_descriptor"));
    let operations = vk::SubgroupFeatureFlags::QUAD | vk::SubgroupFeatureFlags::VOTE;
    ensure!(subgroups.supported_operations.contains(operations), lacks("quad and vote operations"));
    let suits = |family: &vk::QueueFamilyProperties| {
        family.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE)
            && family.timestamp_valid_bits > 0
    };
    match families.iter().position(suits) {
        Some(family) => Ok(family as u32),
        None => bail!(lacks("a graphics queue with timestamps")),
    }
}

/// A Vulkan device, with everything that lives as long as it does.
pub struct Gpu {
    pub(crate) device: ash::Device,
    pub(crate) physical: vk::PhysicalDevice,
    pub(crate) queue_family: u32,
    pub(super) properties: vk::PhysicalDeviceProperties,
    pub(super) push: khr::push_descriptor::Device,
    pub(super) labels: Option<ext::debug_utils::Device>,
    pub(super) layout: Layout,
    queue: Mutex<vk::Queue>,
    allocator: ManuallyDrop<Mutex<Allocator>>,
    allocations: AtomicU64,
    instance: Instance,
}

impl Gpu {
    /// A device with no window and no headset.
    pub fn headless() -> Result<Arc<Self>> {
        Self::new(&Loader, &[])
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
        let mut v13 =
            vk::PhysicalDeviceVulkan13Features::default().synchronization2(true).dynamic_rendering(true);
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .push_next(&mut timeline)
            .push_next(&mut v13);
        let device = provider.device(&instance.entry, &instance.raw, physical, &info)?;

        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: device.clone(),
            physical_device: physical,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: AllocationSizes::new(64 << 20, 32 << 20),
        })?;
        Ok(Arc::new(Self {
            // SAFETY: the device was made from `physical` with one queue of this family.
            queue: Mutex::new(unsafe { device.get_device_queue(queue_family, 0) }),
            properties: unsafe { instance.raw.get_physical_device_properties(physical) },
            push: khr::push_descriptor::Device::new(&instance.raw, &device),
            labels: instance.has_debug_utils.then(|| ext::debug_utils::Device::new(&instance.raw, &device)),
            layout: Layout::new(&device)?,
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

    /// The most bytes that one buffer can show a shader.
    pub fn max_buffer_bytes(&self) -> usize {
        let limits = &self.properties.limits;
        (limits.max_storage_buffer_range as usize).min(16 * limits.max_texel_buffer_elements as usize)
    }

    /// Bytes of device memory in use.
    pub fn allocated_bytes(&self) -> u64 {
        lock(&self.allocator).generate_report().total_allocated_bytes
    }

    /// How many buffers and images have been given memory so far.
    pub fn allocations(&self) -> u64 {
        self.allocations.load(Ordering::Relaxed)
    }

    /// Waits for all submitted work. A lost device has none, so that is no error.
    pub fn wait_idle(&self) {
        let _queue = self.queue();
        // SAFETY: we hold the only queue.
        let _ = unsafe { self.device.device_wait_idle() };
    }

    /// The queue. Hold this during every call that may use it, OpenXR's too.
    pub(crate) fn queue(&self) -> MutexGuard<'_, vk::Queue> {
        lock(&self.queue)
    }

    pub(crate) fn instance(&self) -> &ash::Instance {
        &self.instance.raw
    }

    pub(crate) fn entry(&self) -> &ash::Entry {
        &self.instance.entry
    }

    /// Gives an object the name that debuggers and validation messages show.
    pub(crate) fn label(&self, handle: impl vk::Handle, name: &str) {
        if let (Some(labels), Ok(name)) = (&self.labels, CString::new(name)) {
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(handle).object_name(&name);
            // SAFETY: callers name an object that they have just made on this device.
            let _ = unsafe { labels.set_debug_utils_object_name(&info) };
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

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Drop for Gpu {
    fn drop(&mut self) {
        self.wait_idle();
        // SAFETY: every child holds an `Arc<Gpu>`, so none is left.
        unsafe {
            self.layout.destroy(&self.device);
            ManuallyDrop::drop(&mut self.allocator);
            self.device.destroy_device(None);
        }
    }
}
