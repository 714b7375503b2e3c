//! A window's swapchain of one size, with its semaphores.

use std::sync::Arc;

use anyhow::Result;
use ash::prelude::VkResult;
use ash::{khr, vk};
use glam::UVec2;

use super::MirrorFrame;
use super::surface::Surface;
use crate::gpu::{Handoff, Image, Shape};

/// More than there are frames in flight, so that the next turn is nearly always free.
const TURNS: usize = 4;
const LAST_PATIENCE_NS: u64 = 1_000_000_000;

pub(super) struct Swapchain {
    pub(super) raw: vk::SwapchainKHR,
    images: Vec<Image>,
    /// One for each image: only getting an image back shows that its presentation has used the semaphore.
    drawn: Vec<vk::Semaphore>,
    /// Used in turn, since an acquisition needs its semaphore before it names an image.
    acquired: Vec<vk::Semaphore>,
    /// For each of `acquired`, signalled once the frame that waited for it has finished.
    finished: Vec<vk::Fence>,
    turn: usize,
    /// An image that is ours but may still be on the screen, and whether the swapchain was suboptimal then.
    /// A frame that used it now would wait for the monitor on the device, with the headset's eyes in it.
    promised: Option<(u32, bool)>,
    /// Signalled once the promised image is free.
    freed: vk::Fence,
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
        let (images, drawn, acquired, finished, freed) = Default::default();
        // SAFETY: plain creation. The images have this shape, and `drop` waits for the device first.
        unsafe {
            let raw = api.create_swapchain(info, None)?;
            let mut chain = Self {
                raw,
                images,
                drawn,
                acquired,
                finished,
                turn: 0,
                promised: None,
                freed,
                api,
                surface: surface.clone(),
            };
            let semaphore = |name| {
                device
                    .create_semaphore(&Default::default(), None)
                    .inspect(|&semaphore| gpu.label(semaphore, name))
            };
            for image in chain.api.get_swapchain_images(raw)? {
                chain.images.push(Image::lent(
                    gpu,
                    "window",
                    image,
                    shape,
                    vk::ImageLayout::PRESENT_SRC_KHR,
                )?);
                chain.drawn.push(semaphore("window drawn")?);
            }
            chain.freed = device.create_fence(&Default::default(), None)?;
            for _ in 0..TURNS {
                chain.acquired.push(semaphore("window acquired")?);
                chain.finished.push(device.create_fence(&signalled, None)?);
            }
            Ok(chain)
        }
    }

    /// The next image, and whether the swapchain has become suboptimal.
    pub(super) fn acquire(&mut self, timeout_ns: u64) -> VkResult<(MirrorFrame, bool)> {
        let (acquired, device) = (self.acquired[self.turn], &self.surface.gpu.device);
        let (index, suboptimal) = match self.promised {
            Some(promised) => promised,
            // SAFETY: once the turn's fence is signalled nothing is pending on its semaphore, and with no
            // image promised `freed` is unsignalled.
            None => *self.promised.insert(unsafe {
                device.wait_for_fences(&[self.finished[self.turn]], true, timeout_ns)?;
                self.api.acquire_next_image(self.raw, timeout_ns, acquired, self.freed)?
            }),
        };
        // SAFETY: the fence is reset only once it has been signalled.
        unsafe {
            device.wait_for_fences(&[self.freed], true, timeout_ns)?;
            device.reset_fences(&[self.freed])?;
        }
        self.promised = None;
        let handoff = Handoff { acquired, drawn: self.drawn[index as usize] };
        Ok((MirrorFrame { image: self.images[index as usize].clone(), handoff, index }, suboptimal))
    }

    /// Shows the image that was acquired last, and says whether the swapchain has become suboptimal.
    pub(super) fn present(&mut self, frame: &MirrorFrame) -> VkResult<bool> {
        let finished = self.finished[self.turn];
        self.turn = (self.turn + 1) % TURNS;
        let (drawn, chains, indices) = ([frame.handoff.drawn], [self.raw], [frame.index]);
        let info =
            vk::PresentInfoKHR::default().wait_semaphores(&drawn).swapchains(&chains).image_indices(&indices);
        let (device, queue) = (&self.surface.gpu.device, self.surface.gpu.queue());
        // SAFETY: we hold the queue, and `acquire` saw this fence signalled.
        unsafe {
            device.reset_fences(&[finished])?;
            // An empty submission signals its fence when all before it have finished.
            device.queue_submit2(*queue, &[], finished)?;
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
            if self.promised.is_some() {
                let _ = gpu.device.wait_for_fences(&[self.freed], true, LAST_PATIENCE_NS);
            }
            self.api.destroy_swapchain(self.raw, None);
            for &semaphore in self.drawn.iter().chain(&self.acquired) {
                gpu.device.destroy_semaphore(semaphore, None);
            }
            for &fence in self.finished.iter().chain([&self.freed]) {
                gpu.device.destroy_fence(fence, None);
            }
        }
    }
}
