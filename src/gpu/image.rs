//! Images: our own, and those that belong to a swapchain.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anyhow::{Result, ensure};
use ash::vk::{self, ImageUsageFlags as Use, SampleCountFlags as Samples};
use glam::UVec2;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::Allocation;

use super::Gpu;

/// An image's format and extent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub format: vk::Format,
    pub size: UVec2,
    /// With more than one, shaders see an array.
    pub layers: u32,
    pub levels: u32,
}

impl Shape {
    /// One layer and one level.
    pub fn flat(format: vk::Format, size: UVec2) -> Self {
        Self { format, size, layers: 1, levels: 1 }
    }

    fn drawn_as(&self) -> Use {
        if self.format == vk::Format::D32_SFLOAT {
            Use::DEPTH_STENCIL_ATTACHMENT
        } else {
            Use::COLOR_ATTACHMENT
        }
    }

    pub(super) fn range(&self) -> vk::ImageSubresourceRange {
        let depth = self.format == vk::Format::D32_SFLOAT;
        let aspect = if depth { vk::ImageAspectFlags::DEPTH } else { vk::ImageAspectFlags::COLOR };
        vk::ImageSubresourceRange::default()
            .aspect_mask(aspect)
            .level_count(self.levels)
            .layer_count(self.layers)
    }
}

/// Whether shaders write linear light to an image of this format. To the others they write sRGB.
pub fn takes_linear_light(format: vk::Format) -> bool {
    matches!(format, vk::Format::R8G8B8A8_SRGB | vk::Format::B8G8R8A8_SRGB | vk::Format::R16G16B16A16_SFLOAT)
}

/// A shared handle to an image and its view.
#[derive(Clone)]
pub struct Image(pub(super) Arc<ImageInner>);

pub(super) struct ImageInner {
    gpu: Arc<Gpu>,
    pub(super) raw: vk::Image,
    pub(super) view: vk::ImageView,
    shape: Shape,
    /// For a swapchain's image, the layout that the swapchain needs it to be in after drawing.
    pub(super) swapchain_layout: Option<vk::ImageLayout>,
    /// Whether a recording has yet brought the image into the general layout.
    pub(super) in_general_layout: AtomicBool,
    allocation: Allocation,
}

impl Image {
    /// An image in device memory that can be sampled and copied.
    pub fn texture(gpu: &Arc<Gpu>, name: &str, shape: Shape) -> Result<Self> {
        Self::new(gpu, name, shape, Use::empty(), Samples::TYPE_1)
    }

    /// A texture that compute shaders can also write.
    pub fn storage(gpu: &Arc<Gpu>, name: &str, shape: Shape) -> Result<Self> {
        Self::new(gpu, name, shape, Use::STORAGE, Samples::TYPE_1)
    }

    /// A texture that can be drawn to, as colour or as depth.
    pub fn attachment(gpu: &Arc<Gpu>, name: &str, shape: Shape) -> Result<Self> {
        Self::new(gpu, name, shape, shape.drawn_as(), Samples::TYPE_1)
    }

    /// An attachment with four samples a pixel, which every device can draw to and fetch from.
    pub fn multisampled(gpu: &Arc<Gpu>, name: &str, shape: Shape) -> Result<Self> {
        Self::new(gpu, name, shape, shape.drawn_as(), Samples::TYPE_4)
    }

    fn new(gpu: &Arc<Gpu>, name: &str, shape: Shape, usage: Use, samples: Samples) -> Result<Self> {
        let (size, max_size) = (shape.size, gpu.max_image_size());
        ensure!(
            size.min_element() > 0 && size.max_element() <= max_size,
            "{name} would be {}x{}, and this device takes 1 to {max_size} pixels a side",
            size.x,
            size.y
        );
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(shape.format)
            .extent(vk::Extent3D { width: size.x, height: size.y, depth: 1 })
            .mip_levels(shape.levels)
            .array_layers(shape.layers)
            .samples(samples)
            .usage(usage | Use::SAMPLED | Use::TRANSFER_SRC | Use::TRANSFER_DST);
        // SAFETY: the image is bound once, to memory made for its requirements; `ImageInner` frees both.
        unsafe {
            let mut inner = ImageInner::new(gpu, gpu.device.create_image(&info, None)?, shape, None);
            let requirements = gpu.device.get_image_memory_requirements(inner.raw);
            inner.allocation = gpu.allocate(name, requirements, MemoryLocation::GpuOnly, false)?;
            gpu.device.bind_image_memory(inner.raw, inner.allocation.memory(), inner.allocation.offset())?;
            gpu.label(inner.raw, name);
            inner.with_view(name)
        }
    }

    /// Wraps a swapchain's image. It can only be drawn to, once a frame, and is left in `swapchain_layout`.
    ///
    /// # Safety
    /// `raw` is an attachment of this shape on `gpu`, and outlives all work that draws to it.
    pub unsafe fn lent(
        gpu: &Arc<Gpu>,
        name: &str,
        raw: vk::Image,
        shape: Shape,
        swapchain_layout: vk::ImageLayout,
    ) -> Result<Self> {
        ImageInner::new(gpu, raw, shape, Some(swapchain_layout)).with_view(name)
    }

    pub fn shape(&self) -> Shape {
        self.0.shape
    }

    pub fn size(&self) -> UVec2 {
        self.0.shape.size
    }
}

impl ImageInner {
    fn new(gpu: &Arc<Gpu>, raw: vk::Image, shape: Shape, swapchain_layout: Option<vk::ImageLayout>) -> Self {
        let (view, in_general_layout, allocation) = Default::default();
        Self { gpu: gpu.clone(), raw, view, shape, swapchain_layout, in_general_layout, allocation }
    }

    fn with_view(mut self, name: &str) -> Result<Image> {
        let kind =
            if self.shape.layers > 1 { vk::ImageViewType::TYPE_2D_ARRAY } else { vk::ImageViewType::TYPE_2D };
        let info = vk::ImageViewCreateInfo::default()
            .image(self.raw)
            .view_type(kind)
            .format(self.shape.format)
            .subresource_range(self.shape.range());
        // SAFETY: the image has memory and this shape; `drop` destroys the view.
        self.view = unsafe { self.gpu.device.create_image_view(&info, None) }?;
        self.gpu.label(self.view, name);
        Ok(Image(Arc::new(self)))
    }
}

impl Drop for ImageInner {
    fn drop(&mut self) {
        // SAFETY: each frame that uses the image holds it until the device has finished that frame.
        unsafe {
            self.gpu.device.destroy_image_view(self.view, None);
            if self.swapchain_layout.is_none() {
                self.gpu.device.destroy_image(self.raw, None);
            }
        }
        self.gpu.free(std::mem::take(&mut self.allocation));
    }
}
