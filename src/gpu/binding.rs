//! The resources that a dispatch or a draw gives to its shaders.

use super::samplers::Sampling;
use super::{Buffer, Image, Slice};

/// A resource under one of the shaders' names. The functions of [`bind`] make them.
#[derive(Clone)]
pub struct Binding(pub(super) u32, pub(super) Resource);

/// A function for each name that any stage gives to an image or a block: `bind::light`, `bind::scene_block` and so on.
/// The build writes them, so a name that no shader has does not compile, and one that nothing binds is dead code.
pub mod bind {
    include!(concat!(env!("OUT_DIR"), "/bind.rs"));
}

/// The shader's declaration decides how it is bound.
#[derive(Clone)]
pub enum Resource {
    Buffer(Slice),
    Image(Image, Sampling),
}

impl From<Slice> for Resource {
    fn from(slice: Slice) -> Self {
        Self::Buffer(slice)
    }
}

impl From<&Buffer> for Resource {
    fn from(buffer: &Buffer) -> Self {
        Self::Buffer(buffer.all())
    }
}

impl From<&Image> for Resource {
    fn from(image: &Image) -> Self {
        image.sampled(Sampling::Clamped)
    }
}

impl Image {
    pub fn sampled(&self, sampling: Sampling) -> Resource {
        Resource::Image(self.clone(), sampling)
    }
}
