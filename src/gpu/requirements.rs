//! What the program needs of a Vulkan device.

use std::ffi::CStr;

use anyhow::{Result, bail, ensure};
use ash::{khr, vk};

/// Ends every message about a missing or unsuitable driver.
pub(super) const DRIVER_ADVICE: &str = if cfg!(windows) {
    "install or update the graphics driver, from the website of NVIDIA, AMD or Intel"
} else {
    "install or update the graphics driver (on Debian and Ubuntu: libvulkan1, and mesa-vulkan-drivers or the \
     vendor's driver)"
};

pub(super) fn has_extension(offered: &[vk::ExtensionProperties], name: &CStr) -> bool {
    offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

/// The device's queue family for graphics and compute, or an error that names what the device lacks.
pub(super) fn queue_family(instance: &ash::Instance, physical: vk::PhysicalDevice) -> Result<u32> {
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
    let lacks = |what: &str| format!("{name} lacks {what}; {DRIVER_ADVICE}");
    ensure!(properties.api_version >= vk::API_VERSION_1_3, lacks("Vulkan 1.3"));
    ensure!(has_extension(&extensions, khr::push_descriptor::NAME), lacks("VK_KHR_push_descriptor"));
    let operations = vk::SubgroupFeatureFlags::QUAD;
    ensure!(subgroups.supported_operations.contains(operations), lacks("quad operations"));
    // SAFETY: a plain query of a live instance.
    let features = |format| unsafe { instance.get_physical_device_format_properties(physical, format) };
    let can = |format, feature| features(format).optimal_tiling_features.contains(feature);
    let filters = can(vk::Format::R32G32B32A32_SFLOAT, vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR);
    ensure!(filters, lacks("filtering of 32-bit floats"));
    let stores = can(vk::Format::R16_SFLOAT, vk::FormatFeatureFlags::STORAGE_IMAGE);
    ensure!(stores, lacks("storage of 16-bit floats"));
    let suits = |family: &vk::QueueFamilyProperties| {
        family.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE)
            && family.timestamp_valid_bits > 0
    };
    match families.iter().position(suits) {
        Some(family) => Ok(family as u32),
        None => bail!(lacks("a graphics queue with timestamps")),
    }
}
