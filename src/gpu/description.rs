//! What a device and its driver say about themselves, for a report to the maintainers.

use ash::vk;
use serde_json::{Value, json};

use super::Gpu;

impl Gpu {
    /// The device's model, driver, limits and extensions. Nothing in it tells one card from another of its model.
    pub fn describe(&self) -> Value {
        let (instance, physical) = (self.instance(), self.physical);
        let (mut driver, mut subgroups) =
            (vk::PhysicalDeviceDriverProperties::default(), vk::PhysicalDeviceSubgroupProperties::default());
        let mut all =
            vk::PhysicalDeviceProperties2::default().push_next(&mut driver).push_next(&mut subgroups);
        // SAFETY: plain queries of a live instance.
        let (extensions, memory, floats) = unsafe {
            instance.get_physical_device_properties2(physical, &mut all);
            (
                instance.enumerate_device_extension_properties(physical).unwrap_or_default(),
                instance.get_physical_device_memory_properties(physical),
                instance.get_physical_device_format_properties(physical, vk::Format::R32G32B32A32_SFLOAT),
            )
        };
        let own_heaps = memory
            .memory_heaps_as_slice()
            .iter()
            .filter(|heap| heap.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL));
        let extensions =
            extensions.iter().filter_map(|extension| extension.extension_name_as_c_str().ok()?.to_str().ok());
        let (device, api) = (&self.properties, self.properties.api_version);
        json!({
            "name": self.name(),
            "kind": format!("{:?}", device.device_type),
            "vendor_id": format!("{:#06x}", device.vendor_id),
            "device_id": format!("{:#06x}", device.device_id),
            "driver": driver.driver_name_as_c_str().unwrap_or_default().to_string_lossy(),
            "driver_version": driver.driver_info_as_c_str().unwrap_or_default().to_string_lossy(),
            "vulkan": format!("{}.{}.{}", vk::api_version_major(api), vk::api_version_minor(api), vk::api_version_patch(api)),
            "memory_mb": own_heaps.map(|heap| heap.size >> 20).sum::<u64>(),
            "subgroup_size": subgroups.subgroup_size,
            "sampler_weight_bits": device.limits.sub_texel_precision_bits,
            "filters_32_bit_floats": floats.optimal_tiling_features.contains(vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR),
            "extensions": Vec::from_iter(extensions),
        })
    }
}
