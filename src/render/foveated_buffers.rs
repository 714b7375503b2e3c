//! The image and the lists that a view has only if it is foveated.

use std::sync::Arc;

use anyhow::Result;

use super::View;
use super::images::half_image;
use super::tile_list::TileList;
use crate::gpu::{Binding, Buffer, Gpu, Image, bind};

/// As in `shaders/stars/points.glsl`.
const POINT_BYTES: usize = 16;
const SLOTS_TOGETHER: usize = 4;
const FEWEST_POINT_SLOTS: usize = 8;

/// `shaders/foveation/fovea_plan.comp` explains the lists of tiles.
pub(super) struct FoveatedBuffers {
    /// Bare, hazy, layered, gassy and mixed.
    pub tiles_by_kind: [TileList; 5],
    pub own_tiles: TileList,
    pub cover: Image,
    coarse_shares: Buffer,
    points: Buffer,
    pub point_counts: Buffer,
    /// How many points each tile has room for.
    pub point_slots: u32,
}

impl FoveatedBuffers {
    /// `star_images` is the most that a frame can have.
    pub fn new(gpu: &Arc<Gpu>, view: &View, star_images: usize) -> Result<Self> {
        let tiles = view.tiles().element_product() as usize;
        // That is about ten times the points that a tile has on average. The Milky Way is crowded, the lens crowds it
        // more, and a point that finds no room costs several times as much.
        let wanted = star_images.div_ceil(tiles).max(FEWEST_POINT_SLOTS);
        let slots = wanted.min(gpu.max_buffer_bytes() / (tiles * POINT_BYTES));
        let slots = (slots / SLOTS_TOGETHER).max(1) * SLOTS_TOGETHER;
        let list = || TileList::with_room(gpu, "foveated tiles", tiles);
        Ok(Self {
            tiles_by_kind: [list()?, list()?, list()?, list()?, list()?],
            own_tiles: list()?,
            cover: half_image(gpu, "cover", view.size)?,
            coarse_shares: Buffer::on_device(
                gpu,
                "coarse shares",
                4 * (view.tiles() + 1).element_product() as usize,
            )?,
            points: Buffer::on_device(gpu, "star points", slots * tiles * POINT_BYTES)?,
            point_counts: Buffer::on_device(gpu, "star point counts", 4 * tiles)?,
            point_slots: slots as u32,
        })
    }

    pub fn bindings(&self) -> Vec<Binding> {
        let [bare, hazy, layered, gassy, mixed] = self.tiles_by_kind.each_ref().map(|list| &list.buffer);
        vec![
            bind::bare(bare),
            bind::hazy(hazy),
            bind::layered(layered),
            bind::gassy(gassy),
            bind::mixed(mixed),
            bind::own(&self.own_tiles.buffer),
            bind::cover(&self.cover),
            bind::coarse_shares(&self.coarse_shares),
            bind::points(&self.points),
            bind::point_counts(&self.point_counts),
        ]
    }
}
