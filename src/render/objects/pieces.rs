//! The lists of pieces that a frame's views draw, and buffers that grow as they are needed.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;

use super::sources::MOST_TRAIL_POINTS;
use crate::gpu::{Buffer, Gpu, Recorder};
use crate::objects::{MOST_BEACONS, debris};
use crate::render::{Optics, View};

/// Three `Corner`s of `shaders/objects/pieces.glsl`.
const PIECE_BYTES: usize = 3 * 48;
/// The buffer that every device can show a shader.
const MOST_BYTES: usize = 128 << 20;
/// Room for the cuts of meshes that lie on the axis, beyond those that grow with their triangles.
const SPARE_PIECES: usize = 150_000;
/// A ring of 128 columns and a card of 8, with four triangles to a column.
const PIECES_PER_RING: usize = 544;
/// Only this many sprites are given room to be rings at once. The others have room for two short arcs.
const MOST_RINGS: usize = 256;
const PIECES_PER_SPRITE: usize = 64;
/// Two for each of the `MOST_PARTS` of `shaders/traced/draw_trails.comp`.
const PIECES_PER_TRAIL_POINT: usize = 12;
/// Two for each image of a part of a torn star.
const PIECES_PER_PART: usize = 4;

/// Buffers on the device whose contents last for one frame, by name.
#[derive(Default)]
pub struct Scratch(HashMap<&'static str, Buffer>);

impl Scratch {
    /// The buffer, made anew if it is too small.
    pub fn at_least(&mut self, gpu: &Arc<Gpu>, name: &'static str, bytes: usize) -> Result<Buffer> {
        if self.0.get(name).is_none_or(|buffer| buffer.bytes() < bytes) {
            self.0.insert(name, Buffer::on_device(gpu, name, bytes)?);
        }
        Ok(self.0[name].clone())
    }
}

/// A list of pieces, and room for the numbers of those that one draw takes. Each starts with the arguments of a draw.
pub struct PieceList {
    pub all: Buffer,
    pub chosen: Buffer,
}

pub struct Pieces {
    pub meshes: PieceList,
    pub sprites: PieceList,
}

impl Pieces {
    /// Empty lists with room for so many triangles and sprites, and for every beacon. An upload pass is open.
    pub fn emptied(
        recorder: &mut Recorder,
        scratch: &mut Scratch,
        triangles: usize,
        sprites: usize,
        has_debris: bool,
        views: &[View],
    ) -> Result<Self> {
        let of_meshes = if triangles > 0 { 6 * triangles + SPARE_PIECES } else { 0 };
        let rings = sprites.min(MOST_RINGS) + MOST_BEACONS;
        let of_sprites = PIECES_PER_RING * rings
            + PIECES_PER_SPRITE * sprites
            + PIECES_PER_TRAIL_POINT * MOST_TRAIL_POINTS
            + PIECES_PER_PART * debris::PARTS * usize::from(has_debris);
        let instances = 1 + u32::from(views.iter().any(|view| view.optics == Optics::Equirect));
        let mut list = |[all, chosen]: [&'static str; 2], pieces: usize| -> Result<PieceList> {
            let all =
                scratch.at_least(recorder.gpu(), all, (16 + PIECE_BYTES * pieces.max(1)).min(MOST_BYTES))?;
            recorder.write_words(&all, &[0, instances, 0, 0]);
            Ok(PieceList {
                chosen: scratch.at_least(recorder.gpu(), chosen, 16 + 4 * (all.bytes() / PIECE_BYTES))?,
                all,
            })
        };
        Ok(Self {
            meshes: list(["mesh pieces", "chosen mesh pieces"], of_meshes)?,
            sprites: list(["sprite pieces", "chosen sprite pieces"], of_sprites)?,
        })
    }
}
