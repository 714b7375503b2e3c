//! Small helpers for the images that passes make and fill.

use std::sync::Arc;

use anyhow::Result;
use bytemuck::Pod;
use glam::UVec2;

use crate::gpu::{Format, Gpu, Image, Recorder, Rect, Shape};

/// An image of four `f32` a texel.
pub fn float_image(gpu: &Arc<Gpu>, name: &str, size: UVec2, layers: usize) -> Result<Image> {
    let shape = Shape { layers: layers as u32, ..Shape::flat(Format::R32G32B32A32_SFLOAT, size) };
    Image::storage(gpu, name, shape)
}

/// An image of one half float a texel.
pub fn half_image(gpu: &Arc<Gpu>, name: &str, size: UVec2) -> Result<Image> {
    Image::storage(gpu, name, Shape::flat(Format::R16_SFLOAT, size))
}

/// An image of four half floats a texel.
pub fn light_image(gpu: &Arc<Gpu>, name: &str, size: UVec2) -> Result<Image> {
    Image::storage(gpu, name, Shape::flat(Format::R16G16B16A16_SFLOAT, size))
}

/// Fills the first level of `image`.
pub fn fill<T: Pod>(recorder: &mut Recorder, image: &Image, texels: &[T]) -> Result<()> {
    recorder.write_image(image, 0, Rect::whole(image.size()), texels)
}
