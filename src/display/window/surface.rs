//! A window's Vulkan surface, and the choice of format, size and present mode for its swapchain.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use ash::{khr, vk};
use glam::UVec2;
use raw_window_handle::RawDisplayHandle;

use super::handle::SharedWindow;
use crate::gpu::{Format, Gpu};

/// What sets the frame rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// The monitor does: acquiring may wait up to 100 ms.
    Monitor,
    /// Something else does, such as a headset: the window never waits, and skips a frame if no image is free.
    Never,
}

pub(super) struct Surface {
    raw: vk::SurfaceKHR,
    api: khr::surface::Instance,
    pub(super) gpu: Arc<Gpu>,
    window: Arc<SharedWindow>,
}

impl Surface {
    pub(super) fn new(gpu: &Arc<Gpu>, window: &Arc<SharedWindow>) -> Result<Arc<Self>> {
        let (entry, instance) = (gpu.entry(), gpu.instance());
        // SAFETY: the surface keeps the window and the instance alive; `drop` destroys it.
        let raw = unsafe {
            ash_window::create_surface(entry, instance, window.raw_display, window.raw_window, None)
        }
        .context("Vulkan cannot draw to the window")?;
        let api = khr::surface::Instance::new(entry, instance);
        let surface = Self { raw, api, gpu: gpu.clone(), window: window.clone() };
        // SAFETY: a plain query.
        let supported =
            unsafe { surface.api.get_physical_device_surface_support(gpu.physical, gpu.queue_family, raw) }?;
        ensure!(supported, "{} cannot draw to this screen; plug the monitor into that card", gpu.name());
        Ok(Arc::new(surface))
    }

    /// Describes a swapchain for the surface as it is now, or returns `None` while its area is zero.
    pub(super) fn swapchain_info(
        &self,
        size: UVec2,
        pace: Pace,
    ) -> Result<Option<vk::SwapchainCreateInfoKHR<'static>>> {
        let (api, physical) = (&self.api, self.gpu.physical);
        // SAFETY: plain queries of a live surface.
        let (capabilities, formats, modes) = unsafe {
            (
                api.get_physical_device_surface_capabilities(physical, self.raw)?,
                api.get_physical_device_surface_formats(physical, self.raw)?,
                api.get_physical_device_surface_present_modes(physical, self.raw)?,
            )
        };
        let Some(extent) = choose_extent(&capabilities, size) else { return Ok(None) };
        let format = choose_format(&formats).context("the window offers no 8-bit colour format")?;
        // Take the lowest supported bit. OPAQUE is bit 0, so it is preferred.
        let alphas = capabilities.supported_composite_alpha.as_raw();
        let alpha = vk::CompositeAlphaFlagsKHR::from_raw(alphas & alphas.wrapping_neg());
        // Avoid FIFO mode on Wayland: it blocks while the window is hidden, and no mode tears there.
        let pace =
            if matches!(self.window.raw_display, RawDisplayHandle::Wayland(_)) { Pace::Never } else { pace };
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(self.raw)
            .min_image_count(choose_image_count(&capabilities))
            .image_format(format)
            .image_color_space(vk::ColorSpaceKHR::SRGB_NONLINEAR)
            .image_extent(extent)
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .pre_transform(capabilities.current_transform)
            .composite_alpha(alpha)
            .present_mode(choose_present_mode(&modes, pace))
            .clipped(true);
        Ok(Some(info))
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: every swapchain holds its surface, so none is left.
        unsafe { self.api.destroy_surface(self.raw, None) };
    }
}

fn choose_format(offered: &[vk::SurfaceFormatKHR]) -> Option<Format> {
    [Format::B8G8R8A8_SRGB, Format::R8G8B8A8_SRGB, Format::B8G8R8A8_UNORM, Format::R8G8B8A8_UNORM]
        .into_iter()
        .find(|&format| {
            offered.contains(&vk::SurfaceFormatKHR { format, color_space: vk::ColorSpaceKHR::SRGB_NONLINEAR })
        })
}

/// Neither mode tears. `Throttle` keeps FIFO from holding up a headset.
fn choose_present_mode(offered: &[vk::PresentModeKHR], pace: Pace) -> vk::PresentModeKHR {
    let mailbox = vk::PresentModeKHR::MAILBOX;
    if pace == Pace::Never && offered.contains(&mailbox) { mailbox } else { vk::PresentModeKHR::FIFO }
}

/// One more than the minimum, so that an image is usually free. A maximum of 0 means no limit.
fn choose_image_count(capabilities: &vk::SurfaceCapabilitiesKHR) -> u32 {
    let wanted = capabilities.min_image_count + 1;
    if capabilities.max_image_count == 0 { wanted } else { wanted.min(capabilities.max_image_count) }
}

/// Most systems dictate the extent; Wayland leaves it to us.
fn choose_extent(capabilities: &vk::SurfaceCapabilitiesKHR, wanted: UVec2) -> Option<vk::Extent2D> {
    let [current, min, max] =
        [capabilities.current_extent, capabilities.min_image_extent, capabilities.max_image_extent]
            .map(|extent| UVec2::new(extent.width, extent.height));
    let size = if current == UVec2::MAX { wanted.max(min).min(max) } else { current };
    (size.min_element() > 0).then_some(vk::Extent2D { width: size.x, height: size.y })
}

#[cfg(test)]
mod tests {
    use super::*;
    use vk::PresentModeKHR as Mode;

    #[test]
    fn srgb_comes_before_unorm() {
        let offered = [Format::A2B10G10R10_UNORM_PACK32, Format::B8G8R8A8_UNORM, Format::R8G8B8A8_SRGB]
            .map(|format| vk::SurfaceFormatKHR::default().format(format));
        assert_eq!(choose_format(&offered), Some(Format::R8G8B8A8_SRGB));
        assert_eq!(choose_format(&offered[..2]), Some(Format::B8G8R8A8_UNORM));
        assert_eq!(choose_format(&offered[..1]), None);
    }

    #[test]
    fn no_mode_that_tears_is_chosen() {
        let offered = [Mode::FIFO, Mode::IMMEDIATE, Mode::MAILBOX];
        assert_eq!(choose_present_mode(&offered, Pace::Monitor), Mode::FIFO);
        assert_eq!(choose_present_mode(&offered, Pace::Never), Mode::MAILBOX);
        assert_eq!(choose_present_mode(&offered[..2], Pace::Never), Mode::FIFO);
        assert_eq!(choose_present_mode(&offered[..1], Pace::Never), Mode::FIFO);
    }

    #[test]
    fn the_extent_is_the_surfaces_own_where_it_has_one() {
        let square = |side| vk::Extent2D { width: side, height: side };
        let extent = |current| {
            let capabilities = vk::SurfaceCapabilitiesKHR::default().current_extent(square(current));
            choose_extent(&capabilities.max_image_extent(square(500)), UVec2::splat(800))
        };
        assert_eq!([extent(300), extent(u32::MAX), extent(0)], [Some(square(300)), Some(square(500)), None]);
    }
}
