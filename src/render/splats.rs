//! Splats: the stars' images as one view draws them.

use std::sync::Arc;

use anyhow::Result;

use crate::gpu::{Binding, Buffer, Gpu, Memory};

/// Sizes in `shaders/stars/splat.glsl`.
const SPLAT_BYTES: usize = 32;
const LINK_BYTES: usize = 8;
const POINT_BYTES: usize = 16;
/// Room in the lists: most images touch a tile or two, and the few bright ones touch many.
const LINKS_PER_IMAGE: usize = 2;
const LINKS_PER_TILE: usize = 8;
const FEWEST_POINT_SLOTS: usize = 8;
/// As in `shaders/stars/points.glsl`.
const SLOTS_TOGETHER: usize = 4;

/// One view's images, and the lists of those that touch each tile.
pub struct Splats {
    splats: Buffer,
    /// The first link of each tile's list.
    pub heads: Buffer,
    links: Buffer,
}

impl Splats {
    /// Room for so many `images`, in a view of so many `tiles`.
    pub fn new(gpu: &Arc<Gpu>, images: usize, tiles: usize) -> Result<Self> {
        let link_bytes = (LINKS_PER_IMAGE * images + LINKS_PER_TILE * tiles) * LINK_BYTES;
        Ok(Self {
            splats: Buffer::new(gpu, "star splats", images * SPLAT_BYTES, Memory::Device)?,
            heads: Buffer::new(gpu, "star list heads", 4 * (1 + tiles).next_multiple_of(4), Memory::Device)?,
            links: Buffer::new(gpu, "star links", link_bytes.min(gpu.max_buffer_bytes()), Memory::Device)?,
        })
    }

    /// For `shaders/stars/starlight.glsl`.
    pub fn to_read(&self) -> [Binding<'_>; 3] {
        [
            Binding::Texels(0, &self.splats),
            Binding::Buffer(3, self.heads.all()),
            Binding::Texels(1, &self.links),
        ]
    }

    /// For `shaders/stars/star_bin.comp`.
    pub fn to_write(&self) -> [Binding<'static>; 3] {
        [
            Binding::Buffer(2, self.splats.all()),
            Binding::Buffer(3, self.heads.all()),
            Binding::Buffer(4, self.links.all()),
        ]
    }
}

/// One foveated view's points: `shaders/stars/points.glsl`.
pub struct Points {
    points: Buffer,
    pub counts: Buffer,
    /// How many points each tile has room for.
    pub slots: u32,
}

impl Points {
    /// Room for what a wearer sees of so many `images`, in a view of so many `tiles`.
    pub fn new(gpu: &Arc<Gpu>, images: usize, tiles: usize) -> Result<Self> {
        // That is about ten times the points that a tile has on average. The Milky Way is crowded, the lens crowds it
        // more, and a point that finds no room costs several times as much.
        let wanted = images.div_ceil(tiles).max(FEWEST_POINT_SLOTS);
        let slots = wanted.min(gpu.max_buffer_bytes() / (tiles * POINT_BYTES));
        let slots = (slots / SLOTS_TOGETHER).max(1) * SLOTS_TOGETHER;
        Ok(Self {
            points: Buffer::new(gpu, "star points", slots * tiles * POINT_BYTES, Memory::Device)?,
            counts: Buffer::new(gpu, "star point counts", 4 * tiles, Memory::Device)?,
            slots: slots as u32,
        })
    }

    pub fn to_read(&self) -> [Binding<'_>; 2] {
        [Binding::Texels(2, &self.points), Binding::Buffer(5, self.counts.all())]
    }

    pub fn to_write(&self) -> [Binding<'static>; 2] {
        [Binding::Buffer(1, self.points.all()), Binding::Buffer(5, self.counts.all())]
    }
}
