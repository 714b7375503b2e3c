//! A window's swapchain of one size, with its semaphores.

use std::sync::Arc;

use anyhow::Result;
use ash::prelude::VkResult;
use ash::{khr, vk};
use glam::UVec2;

use super::surface::Surface;
use crate::gpu::{Handoff, Image, Shape};

/// How many pairs of an `acquired` semaphore and a `frame_finished` fence are used in rotation. There are
/// more than frames in flight, so that the next pair is nearly always free.
const SYNC_SLOTS: usize = 4;
/// How long dropping the swapchain waits for a pending image to be released.
const DROP_TIMEOUT_NS: u64 = 1_000_000_000;

/// A window's image, acquired for one frame.
pub struct MirrorFrame {
    /// Its size can lag behind the window's. Its format may leave the encoding of sRGB to the shaders.
    pub image: Image,
    /// For the one submission that draws the image.
    pub handoff: Handoff,
    index: u32,
}

pub(super) struct Swapchain {
    pub(super) raw: vk::SwapchainKHR,
    images: Vec<Image>,
    /// Signalled when an image has been drawn. Each image has its own, because a semaphore is known to be
    /// free for reuse only when the image that was presented with it is acquired again.
    drawn: Vec<vk::Semaphore>,
    /// Signalled when an image has been acquired. These cannot belong to images, because the semaphore must
    /// be chosen before the image is known.
    acquired: Vec<vk::Semaphore>,
    /// For each of `acquired`, signalled once the frame that waited for it has finished.
    frame_finished: Vec<vk::Fence>,
    /// The index into `acquired` and `frame_finished` for the next frame.
    sync_slot: usize,
    /// An image that has been acquired but may still be on the screen, and whether the swapchain was
    /// suboptimal then. It is held back until it is released: a frame that drew to it sooner would make the
    /// device wait for the monitor, and so delay the headset's eyes, which are in the same submission.
    pending_image: Option<(u32, bool)>,
    /// Signalled once the screen has stopped showing the pending image.
    image_released: vk::Fence,
    api: khr::swapchain::Device,
    surface: Arc<Surface>,
}

impl Swapchain {
    pub(super) fn new(surface: &Arc<Surface>, info: &vk::SwapchainCreateInfoKHR) -> Result<Self> {
        let (gpu, device) = (&surface.gpu, &surface.gpu.device);
        let api = khr::swapchain::Device::new(gpu.instance(), device);
        let shape =
            Shape::flat(info.image_format, UVec2::new(info.image_extent.width, info.image_extent.height));
        let signalled = vk::FenceCreateInfo::default().flags(vk::FenceCreateFlags::SIGNALED);
        let (images, drawn, acquired, frame_finished, image_released) = Default::default();
        // SAFETY: plain creation. The images have this shape, and `drop` waits for the device first.
        unsafe {
            let raw = api.create_swapchain(info, None)?;
            let mut swapchain = Self {
                raw,
                images,
                drawn,
                acquired,
                frame_finished,
                sync_slot: 0,
                pending_image: None,
                image_released,
                api,
                surface: surface.clone(),
            };
            let semaphore = |name| {
                device
                    .create_semaphore(&Default::default(), None)
                    .inspect(|&semaphore| gpu.label(semaphore, name))
            };
            for image in swapchain.api.get_swapchain_images(raw)? {
                let layout = vk::ImageLayout::PRESENT_SRC_KHR;
                swapchain.images.push(Image::lent(gpu, "window", image, shape, layout)?);
                swapchain.drawn.push(semaphore("window drawn")?);
            }
            swapchain.image_released = device.create_fence(&Default::default(), None)?;
            for _ in 0..SYNC_SLOTS {
                swapchain.acquired.push(semaphore("window acquired")?);
                swapchain.frame_finished.push(device.create_fence(&signalled, None)?);
            }
            Ok(swapchain)
        }
    }

    /// The next image, and whether the swapchain has become suboptimal.
    pub(super) fn acquire(&mut self, timeout_ns: u64) -> VkResult<(MirrorFrame, bool)> {
        let (acquired, device) = (self.acquired[self.sync_slot], &self.surface.gpu.device);
        let (index, suboptimal) = match self.pending_image {
            Some(pending) => pending,
            // SAFETY: once the slot's fence is signalled nothing is pending on its semaphore, and with no
            // image pending `image_released` is unsignalled.
            None => *self.pending_image.insert(unsafe {
                device.wait_for_fences(&[self.frame_finished[self.sync_slot]], true, timeout_ns)?;
                self.api.acquire_next_image(self.raw, timeout_ns, acquired, self.image_released)?
            }),
        };
        // SAFETY: the fence is reset only once it has been signalled.
        unsafe {
            device.wait_for_fences(&[self.image_released], true, timeout_ns)?;
            device.reset_fences(&[self.image_released])?;
        }
        self.pending_image = None;
        let handoff = Handoff { acquired, drawn: self.drawn[index as usize] };
        Ok((MirrorFrame { image: self.images[index as usize].clone(), handoff, index }, suboptimal))
    }

    /// Shows the image that was acquired last, and says whether the swapchain has become suboptimal.
    pub(super) fn present(&mut self, frame: &MirrorFrame) -> VkResult<bool> {
        let frame_finished = self.frame_finished[self.sync_slot];
        self.sync_slot = (self.sync_slot + 1) % SYNC_SLOTS;
        let (drawn, swapchains, indices) = ([frame.handoff.drawn], [self.raw], [frame.index]);
        let info = vk::PresentInfoKHR::default()
            .wait_semaphores(&drawn)
            .swapchains(&swapchains)
            .image_indices(&indices);
        let (device, queue) = (&self.surface.gpu.device, self.surface.gpu.queue());
        // SAFETY: we hold the queue, and `acquire` saw this fence signalled.
        unsafe {
            device.reset_fences(&[frame_finished])?;
            // An empty submission signals its fence when all before it have finished.
            device.queue_submit2(*queue, &[], frame_finished)?;
            self.api.queue_present(*queue, &info)
        }
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        let gpu = &self.surface.gpu;
        gpu.wait_idle();
        self.images.clear();
        // SAFETY: the device is idle, and an acquisition under way has had time to end.
        unsafe {
            if self.pending_image.is_some() {
                let _ = gpu.device.wait_for_fences(&[self.image_released], true, DROP_TIMEOUT_NS);
            }
            self.api.destroy_swapchain(self.raw, None);
            for &semaphore in self.drawn.iter().chain(&self.acquired) {
                gpu.device.destroy_semaphore(semaphore, None);
            }
            for &fence in self.frame_finished.iter().chain([&self.image_released]) {
                gpu.device.destroy_fence(fence, None);
            }
        }
    }
}
