//! The driver's compiled code, kept on disk so that a later run need not compile it again.
//!
//! A file is a little-endian CRC-32, and then the data of a `VkPipelineCache`. The sum also covers the driver's
//! identity, since some drivers crash on data that is damaged or not their own.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard};

use ash::prelude::VkResult;
use ash::vk;

use crate::files::write_atomically;
use crate::mutex::lock;

/// A driver never drops an entry, so a cache that has grown past this starts afresh.
const MOST_BYTES: usize = 64 << 20;

pub(super) struct DriverCache {
    raw: RwLock<vk::PipelineCache>,
    path: Option<PathBuf>,
    identity: Vec<u8>,
    /// The size of the data that was last read or saved.
    saved_bytes: Mutex<usize>,
}

impl DriverCache {
    /// It starts empty unless `folder` has a sound file for this device and driver.
    pub fn open(
        device: &ash::Device,
        properties: &vk::PhysicalDeviceProperties,
        folder: Option<&Path>,
    ) -> VkResult<Self> {
        let name = format!("pipelines-{:04x}-{:04x}.bin", properties.vendor_id, properties.device_id);
        let path = folder.map(|folder| folder.join(name));
        let identity =
            [&properties.driver_version.to_le_bytes()[..], &properties.pipeline_cache_uuid].concat();
        let file = path.as_ref().and_then(|path| fs::read(path).ok()).unwrap_or_default();
        let sound = file.split_first_chunk().filter(|(sum, data)| **sum == checksum(&identity, data));
        let data = sound.map_or(&[][..], |(_, data)| data);
        Ok(Self { raw: create(device, data)?.into(), path, identity, saved_bytes: data.len().into() })
    }

    /// Hold this for as long as the handle is in use.
    pub fn raw(&self) -> RwLockReadGuard<'_, vk::PipelineCache> {
        self.raw.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes the file if the cache has grown. A failure costs only time in the next run, so it is not reported.
    pub fn save(&self, device: &ash::Device) {
        let mut saved_bytes = lock(&self.saved_bytes);
        // SAFETY: the guard keeps the handle valid.
        let Ok(data) = (unsafe { device.get_pipeline_cache_data(*self.raw()) }) else { return };
        if data.len() > MOST_BYTES {
            let Ok(empty) = create(device, &[]) else { return };
            let full =
                std::mem::replace(&mut *self.raw.write().unwrap_or_else(PoisonError::into_inner), empty);
            // SAFETY: nobody held the handle as it was replaced.
            unsafe { device.destroy_pipeline_cache(full, None) };
            self.path.iter().for_each(|path| _ = fs::remove_file(path));
        } else if let Some(path) = self.path.as_ref().filter(|_| data.len() != *saved_bytes) {
            let _ = path.parent().map(fs::create_dir_all);
            let _ = write_atomically(path, &[&checksum(&self.identity, &data)[..], &data].concat());
            *saved_bytes = data.len();
        }
    }

    /// # Safety
    /// Called once, when nothing is being compiled.
    pub unsafe fn destroy(&self, device: &ash::Device) {
        unsafe { device.destroy_pipeline_cache(*self.raw(), None) };
    }
}

fn create(device: &ash::Device, data: &[u8]) -> VkResult<vk::PipelineCache> {
    // SAFETY: the data is empty, or what this driver gave.
    unsafe { device.create_pipeline_cache(&vk::PipelineCacheCreateInfo::default().initial_data(data), None) }
}

fn checksum(identity: &[u8], data: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    [identity, data].into_iter().for_each(|bytes| hasher.update(bytes));
    hasher.finalize().to_le_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::Gpu;

    #[test]
    fn a_saved_cache_is_read_again_unless_it_is_damaged_or_from_another_driver() {
        let (gpu, folder) = (Gpu::headless().unwrap(), tempfile::tempdir().unwrap());
        let bytes_read = |properties: &vk::PhysicalDeviceProperties| {
            let cache = DriverCache::open(&gpu.device, properties, Some(&folder.path().join("new"))).unwrap();
            let bytes = *cache.saved_bytes.lock().unwrap();
            cache.save(&gpu.device);
            // SAFETY: it has compiled nothing.
            unsafe { cache.destroy(&gpu.device) };
            bytes
        };
        assert!(bytes_read(&gpu.properties) == 0 && bytes_read(&gpu.properties) > 0);

        let path = folder.path().join("new").read_dir().unwrap().next().unwrap().unwrap().path();
        let sound = fs::read(&path).unwrap();
        for damaged in [&sound[..2], &sound[..sound.len() - 1], &[&sound[..], b"x"].concat()] {
            fs::write(&path, damaged).unwrap();
            assert!(bytes_read(&gpu.properties) == 0 && fs::read(&path).unwrap() == sound);
        }
        assert_eq!(bytes_read(&gpu.properties.driver_version(gpu.properties.driver_version ^ 1)), 0);
    }
}
