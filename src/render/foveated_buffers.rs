//! The images and lists that a view has only while it is foveated.

use anyhow::Result;
use glam::UVec2;

use super::View;
use super::fovea::Fovea;
use super::images::{light_image, scalar_image};
use super::tile_list::{ForegroundTiles, TileList};
use super::view::tiles_of;
use crate::gpu::{Binding, Buffer, Image, Recorder, bind};

/// As in `shaders/stars/points.glsl`.
const POINT_BYTES: usize = 16;
const SLOTS_TOGETHER: usize = 4;
const FEWEST_POINT_SLOTS: usize = 8;

/// The further images and lists of a foveated view.
pub(super) struct Foveated {
    pub fovea: Fovea,
    pub sharp: TileList,
    /// The tiles that show the coarse picture alone: those whose stars are all points, and those with splats too.
    pub plain: TileList,
    pub splatted: TileList,
    coarse_shares: Buffer,
    cover: Image,
    points: Buffer,
    pub point_counts: Buffer,
    pub coarse: CoarsePicture,
}

pub(super) struct CoarsePicture {
    pub light: Image,
    /// How much of the sky the foreground hides.
    pub cover: Image,
    pub tiles: TileList,
    pub marks: Buffer,
    pub foreground: ForegroundTiles,
}

impl CoarsePicture {
    fn new(recorder: &mut Recorder, size: UVec2) -> Result<Self> {
        let (gpu, tiles) = (recorder.gpu(), tiles_of(size).element_product() as usize);
        let (light, cover) = (light_image(gpu, "coarse light", size)?, scalar_image(gpu, "cover", size)?);
        // Tiles that are never shaded are still read, with a weight of zero, so they must hold no NaN.
        recorder.clear(&light);
        recorder.clear(&cover);
        Ok(Self {
            light,
            cover,
            tiles: TileList::with_room(gpu, "coarse tiles", tiles)?,
            marks: Buffer::on_device(gpu, "coarse marks", 4 * tiles)?,
            foreground: ForegroundTiles::new(gpu, tiles)?,
        })
    }
}

impl Foveated {
    /// The buffers for this frame's `fovea` of a `view`, with as much of the `earlier` ones as suits it. `star_images`
    /// is the most that a frame can have.
    pub fn updated(
        recorder: &mut Recorder,
        earlier: Option<Self>,
        view: &View,
        mut fovea: Fovea,
        star_images: usize,
    ) -> Result<Self> {
        let (gpu, size, tiles) =
            (recorder.gpu(), fovea.coarse_size.as_uvec2(), view.tiles().element_product() as usize);
        // That is about ten times the points that a tile has on average. The Milky Way is crowded, the lens crowds it
        // more, and a point that finds no room costs several times as much.
        let wanted = star_images.div_ceil(tiles).max(FEWEST_POINT_SLOTS);
        let slots = wanted.min(gpu.max_buffer_bytes() / (tiles * POINT_BYTES));
        let slots = (slots / SLOTS_TOGETHER).max(1) * SLOTS_TOGETHER;
        fovea.point_slots = slots as u32;
        // A headset's field may drift a little from frame to frame, and that must not make new images.
        let suits = |own: &Self| (own.fovea.coarse_size - fovea.coarse_size).abs().max_element() <= 2.0;
        Ok(match earlier {
            Some(own) if suits(&own) => {
                Self { fovea: Fovea { coarse_size: own.fovea.coarse_size, ..fovea }, ..own }
            }
            Some(own) => Self { fovea, coarse: CoarsePicture::new(recorder, size)?, ..own },
            None => Self {
                fovea,
                sharp: TileList::with_room(gpu, "sharp tiles", tiles)?,
                plain: TileList::with_room(gpu, "plain tiles", tiles)?,
                splatted: TileList::with_room(gpu, "splatted tiles", tiles)?,
                coarse_shares: Buffer::on_device(gpu, "coarse shares", 4 * tiles)?,
                cover: scalar_image(gpu, "cover", view.size)?,
                points: Buffer::on_device(gpu, "star points", slots * tiles * POINT_BYTES)?,
                point_counts: Buffer::on_device(gpu, "star point counts", 4 * tiles)?,
                coarse: CoarsePicture::new(recorder, size)?,
            },
        })
    }

    pub fn bindings(&self) -> Vec<Binding> {
        vec![
            bind::sharp(&self.sharp.buffer),
            bind::plain(&self.plain.buffer),
            bind::splatted(&self.splatted.buffer),
            bind::coarse_shares(&self.coarse_shares),
            bind::cover(&self.cover),
            bind::points(&self.points),
            bind::point_counts(&self.point_counts),
            bind::coarse(&self.coarse.tiles.buffer),
            bind::coarse_light(&self.coarse.light),
            bind::coarse_cover(&self.coarse.cover),
            bind::coarse_marks(&self.coarse.marks),
        ]
    }
}
