//! What a runtime and its headset say about themselves, for a report to the maintainers.

use anyhow::Result;
use openxr as xr;
use serde_json::{Value, json};

use super::Runtime;
use crate::gpu::Format;

impl Runtime {
    /// The runtime's name, version and extensions, and the headset's model.
    pub fn describe(&self) -> Result<Value> {
        let offered = self.instance.entry().enumerate_extensions()?;
        let name = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end_matches('\0').to_owned();
        let vulkan = self.instance.graphics_requirements::<xr::Vulkan>(self.system)?;
        Ok(json!({
            "name": self.name(),
            "version": self.instance.properties()?.runtime_version.to_string(),
            "headset": self.headset_name(),
            "lowest_vulkan": vulkan.min_api_version_supported.to_string(),
            "highest_vulkan": vulkan.max_api_version_supported.to_string(),
            "extensions": Vec::from_iter(offered.names().into_iter().map(name)),
        }))
    }
}

/// The names of the image formats that a session offers, in its order of preference.
pub(super) fn formats(session: &xr::Session<xr::Vulkan>) -> Vec<String> {
    let offered = session.enumerate_swapchain_formats().unwrap_or_default();
    offered.into_iter().map(|raw| format!("{:?}", Format::from_raw(raw as i32))).collect()
}
