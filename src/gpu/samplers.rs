//! The ways in which shaders sample images.

use ash::prelude::VkResult;
use ash::vk::{self, SamplerAddressMode as Address};

#[derive(Clone, Copy)]
pub enum Sampling {
    /// Filtered, and clamped at its borders.
    Clamped,
    /// Filtered, and repeating along x like a map of a sphere.
    Wrapped,
    /// Filtered, and repeating both ways.
    Tiled,
    /// For formats that a device need not be able to filter.
    Unfiltered,
}

/// A sampler for each [`Sampling`], in order. The caller destroys them.
pub(super) fn create(device: &ash::Device) -> VkResult<Vec<vk::Sampler>> {
    let (clamp, repeat) = (Address::CLAMP_TO_EDGE, Address::REPEAT);
    let filtered = |along_x, along_y| {
        vk::SamplerCreateInfo::default()
            .mag_filter(vk::Filter::LINEAR)
            .min_filter(vk::Filter::LINEAR)
            .mipmap_mode(vk::SamplerMipmapMode::LINEAR)
            .address_mode_u(along_x)
            .address_mode_v(along_y)
            .address_mode_w(clamp)
            .max_lod(vk::LOD_CLAMP_NONE)
    };
    let infos =
        [filtered(clamp, clamp), filtered(repeat, clamp), filtered(repeat, repeat), Default::default()];
    // SAFETY: plain creation.
    infos.iter().map(|info| unsafe { device.create_sampler(info, None) }).collect()
}
