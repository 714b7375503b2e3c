//! The runtime makes the Vulkan instance and device, on the GPU that drives the headset.

use std::ptr;

use anyhow::{Context, Result, ensure};
use ash::vk::{self, Handle};
use openxr::sys::platform::VkGetInstanceProcAddr;
use openxr::{self as xr, vulkan::Requirements};

use super::Runtime;
use crate::gpu::Provider;

impl Provider for Runtime {
    fn instance(&self, entry: &ash::Entry, info: &vk::InstanceCreateInfo) -> Result<ash::Instance> {
        // The specification demands this query before a session is made.
        let requirements = self.instance.graphics_requirements::<xr::Vulkan>(self.system);
        let requirements = requirements.with_context(|| self.failed("say which Vulkan it needs"))?;
        if !is_tested_with_our_vulkan(self.name(), &requirements)? {
            tracing::warn!("{} has not been tested with Vulkan 1.3; trying it all the same", self.name());
        }
        // SAFETY: `info` borrows all that it points to, and the handle comes from `entry`'s loader.
        unsafe {
            let made =
                self.instance.create_vulkan_instance(self.system, lookup(entry), ptr::from_ref(info).cast());
            let raw = flatten(made).with_context(|| self.failed("start Vulkan"))?;
            Ok(ash::Instance::load(entry.static_fn(), vk::Instance::from_raw(raw as u64)))
        }
    }

    fn physical_device(&self, instance: &ash::Instance) -> Result<vk::PhysicalDevice> {
        // SAFETY: the instance is the live one that this runtime made.
        let raw =
            unsafe { self.instance.vulkan_graphics_device(self.system, instance.handle().as_raw() as _) };
        Ok(vk::PhysicalDevice::from_raw(raw.with_context(|| self.failed("name the headset's GPU"))? as u64))
    }

    fn device(
        &self,
        entry: &ash::Entry,
        instance: &ash::Instance,
        physical: vk::PhysicalDevice,
        info: &vk::DeviceCreateInfo,
    ) -> Result<ash::Device> {
        let (physical, info) = (physical.as_raw() as _, ptr::from_ref(info).cast());
        // SAFETY: `info` borrows all that it points to, and `physical` is the device that the runtime named.
        unsafe {
            let made = self.instance.create_vulkan_device(self.system, lookup(entry), physical, info);
            let raw = flatten(made).with_context(|| self.failed("start the Vulkan device"))?;
            Ok(ash::Device::load(instance.fp_v1_0(), vk::Device::from_raw(raw as u64)))
        }
    }
}

impl Runtime {
    pub(super) fn failed(&self, to: &str) -> String {
        format!("the OpenXR runtime {} could not {to}", self.name())
    }
}

fn lookup(entry: &ash::Entry) -> VkGetInstanceProcAddr {
    // SAFETY: the two crates declare the same C function.
    unsafe {
        std::mem::transmute::<vk::PFN_vkGetInstanceProcAddr, VkGetInstanceProcAddr>(
            entry.static_fn().get_instance_proc_addr,
        )
    }
}

/// Joins OpenXR's verdict and Vulkan's.
fn flatten<T>(made: xr::Result<Result<T, i32>>) -> Result<T> {
    Ok(made?.map_err(vk::Result::from_raw)?)
}

/// A runtime's lowest Vulkan version binds. Its highest is only the latest that it was tested with.
fn is_tested_with_our_vulkan(runtime: &str, requirements: &Requirements) -> Result<bool> {
    const OURS: (u16, u16) = (1, 3);
    let [lowest, highest] = [requirements.min_api_version_supported, requirements.max_api_version_supported]
        .map(|version| (version.major(), version.minor()));
    ensure!(lowest <= OURS, "{runtime} needs Vulkan {}.{}, and Kerrscope uses 1.3", lowest.0, lowest.1);
    Ok(OURS <= highest)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn between(lowest_minor: u16, highest_minor: u16) -> Result<bool> {
        let requirements = Requirements {
            min_api_version_supported: xr::Version::new(1, lowest_minor, 7),
            max_api_version_supported: xr::Version::new(1, highest_minor, 0),
        };
        is_tested_with_our_vulkan("SteamVR", &requirements)
    }

    #[test]
    fn the_highest_version_is_only_advice() {
        assert!(!between(0, 2).unwrap());
        assert!(between(3, 3).unwrap());
    }

    #[test]
    fn the_lowest_version_binds_and_the_error_names_the_runtime() {
        assert!(between(4, 4).unwrap_err().to_string().contains("SteamVR"));
    }
}
