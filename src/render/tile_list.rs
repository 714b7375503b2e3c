//! Lists of a view's tiles, and dispatches over them: `shaders/common/tile_list.glsl`.

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use bytemuck::Pod;
use glam::UVec3;

use super::Sample;
use crate::gpu::{Binding, Buffer, Gpu, Groups, PipelineRecipe, Recorder, bind};
use crate::spirv::glsl::TilePass;

/// A dispatch takes a list in rows of this many tiles.
const LIST_WIDTH: u32 = 32;
/// The words before a list's tiles: three dispatches of four words each, and the count.
const HEADER_WORDS: usize = 13;

/// How many tiles one workgroup of a stage takes.
#[derive(Clone, Copy)]
pub(super) enum Workgroup {
    /// A thread for each pixel.
    OneTile,
    /// A thread for each block of pixels.
    FourTiles,
    /// A thread for each tile.
    Row,
}

impl Workgroup {
    const ALL: [Self; 3] = [Self::OneTile, Self::FourTiles, Self::Row];

    fn groups(self, tile_count: u32) -> UVec3 {
        let tiles = match self {
            Self::OneTile => 1,
            Self::FourTiles => 4,
            Self::Row => LIST_WIDTH,
        };
        UVec3::new(LIST_WIDTH / tiles, tile_count.div_ceil(LIST_WIDTH), 1)
    }
}

pub(super) struct TileList {
    pub buffer: Buffer,
    /// None for a list that shaders fill.
    count: Option<u32>,
}

impl TileList {
    /// A list for shaders to fill, with room for so many tiles.
    pub fn with_room(gpu: &Arc<Gpu>, name: &str, tiles: usize) -> Result<Self> {
        Ok(Self { buffer: Buffer::on_device(gpu, name, 4 * (HEADER_WORDS + tiles))?, count: None })
    }

    /// A list of these tiles.
    pub fn of(recorder: &mut Recorder, name: &str, tiles: &[u32]) -> Result<Self> {
        let count = tiles.len() as u32;
        Ok(Self { buffer: recorder.upload(name, &[&header(count)[..], tiles].concat())?, count: Some(count) })
    }

    /// Empties a list that shaders fill.
    pub fn clear(&self, recorder: &mut Recorder) {
        recorder.write_words(&self.buffer, &header(0));
    }

    pub fn all(&self) -> Tiles<'_> {
        Tiles { list: self, run: None }
    }

    /// A share of the list, from 0 to 1. Only the device knows how long a list that shaders fill is, so that one is
    /// always taken whole.
    pub fn share(&self, share: &Range<f64>) -> Tiles<'_> {
        let run =
            |count: u32| [share.start, share.end].map(|share| (share * f64::from(count)).round() as u32);
        Tiles { list: self, run: self.count.map(run).map(|[first, end]| first..end) }
    }
}

fn header(count: u32) -> [u32; HEADER_WORDS] {
    let mut words = [count; HEADER_WORDS];
    for (words, workgroup) in words.chunks_exact_mut(4).zip(Workgroup::ALL) {
        workgroup.groups(count).write_to_slice(words);
    }
    words
}

/// The tiles that a pass works on: a list, or a run of it.
pub(super) struct Tiles<'a> {
    list: &'a TileList,
    run: Option<Range<u32>>,
}

impl Tiles<'_> {
    /// The push constants of a pass that takes this sample in each pixel.
    pub fn pass(&self, Sample { jitter, footprint }: Sample) -> TilePass {
        let Range { start, end } = self.run.clone().unwrap_or(0..u32::MAX);
        TilePass { jitter, footprint, first_tile: start, most_tiles: end - start, ..Default::default() }
    }

    /// Runs a stage over the tiles. It finds their list in its block `Listed`.
    pub fn dispatch(
        &self,
        recorder: &mut Recorder,
        recipe: &PipelineRecipe,
        bindings: &[Binding],
        constants: &impl Pod,
        workgroup: Workgroup,
    ) -> Result<()> {
        let groups = match &self.run {
            Some(run) => Groups::Count(workgroup.groups(run.end - run.start)),
            None => Groups::Indirect(&self.list.buffer, 16 * workgroup as u64),
        };
        recorder.dispatch(recipe, &[&[bind::listed(&self.list.buffer)], bindings].concat(), constants, groups)
    }
}

/// The tiles of a surface that hold more than sky.
pub(super) struct ForegroundTiles {
    /// Those that show no image of the disc but the first.
    pub simple: TileList,
    /// Those that may show later images too, such as the thin rings.
    pub ringed: TileList,
}

impl ForegroundTiles {
    /// For a surface of so many tiles.
    pub fn new(gpu: &Arc<Gpu>, tiles: usize) -> Result<Self> {
        let list = || TileList::with_room(gpu, "foreground tiles", tiles);
        Ok(Self { simple: list()?, ringed: list()? })
    }

    pub fn bindings(&self) -> [Binding; 2] {
        [bind::simple(&self.simple.buffer), bind::ringed(&self.ringed.buffer)]
    }

    pub fn clear(&self, recorder: &mut Recorder) {
        self.simple.clear(recorder);
        self.ringed.clear(recorder);
    }
}
