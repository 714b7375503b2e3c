//! The star passes: find every image once, then sort the images into each view's tiles.

use std::sync::Arc;

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{UVec3, UVec4, Vec4};

use super::plate::Plate;
use super::scene::Lookup;
use super::{Heavens, MOST_VIEWS, NO_CONSTANTS, Scene, Shared};
use crate::gpu::{Binding, Buffer, Gpu, Groups, Memory, Recorder};
use crate::grid::chart::OUTER_ROWS;
use crate::shader;

/// Sizes in `shaders/star_search.glsl` and `shaders/splat.glsl`.
const CELLS: u32 = 192 * (OUTER_ROWS as u32 / 2 - 2) + 1;
const GROUP: u32 = 64;
const MOST_TIERS: usize = 12;
const CANDIDATE_BYTES: usize = 16;
const IMAGE_BYTES: usize = 48;
const SPLAT_BYTES: usize = 32;
const LINK_BYTES: usize = 8;
/// How far outside a view an image may lie and still reach into it by its spikes or its trail.
const REACH: f64 = 0.08;

/// The `Search` block of `shaders/star_find.comp`.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct SearchBlock {
    pub tiers: [Vec4; MOST_TIERS],
    pub cones: [Vec4; MOST_VIEWS],
    pub tier_count: UVec4,
}

pub struct Stars {
    count: usize,
    search: SearchBlock,
    stars: Buffer,
    bins: Buffer,
    candidates: Buffer,
    images: Buffer,
}

/// One view's images, and the lists of those that touch each tile.
pub struct Splats {
    splats: Buffer,
    heads: Buffer,
    links: Buffer,
}

impl Splats {
    /// For `shaders/starlight.glsl`.
    pub fn to_read(&self) -> [Binding<'_>; 3] {
        [
            Binding::Texels(0, &self.splats),
            Binding::Buffer(3, self.heads.all()),
            Binding::Texels(1, &self.links),
        ]
    }

    fn to_write(&self) -> [Binding<'static>; 3] {
        [
            Binding::Buffer(2, self.splats.all()),
            Binding::Buffer(3, self.heads.all()),
            Binding::Buffer(4, self.links.all()),
        ]
    }
}

impl Stars {
    pub fn new(recorder: &mut Recorder, heavens: &Heavens) -> Result<Self> {
        let (gpu, index) = (recorder.gpu(), &heavens.stars);
        let mut search =
            SearchBlock { tier_count: UVec4::splat(index.tiers.len() as u32), ..Default::default() };
        for (slot, tier) in search.tiers.iter_mut().zip(&index.tiers) {
            *slot = Vec4::new(tier.first_bin as f32, tier.rows as f32, tier.brightest, 0.0);
        }
        // Two images a star, the bright ones' higher orders, and the doubles along cell borders.
        let capacity = (5 * index.stars.len() + 16384)
            .min(gpu.max_buffer_bytes() / IMAGE_BYTES)
            .min(65535 * GROUP as usize);
        Ok(Self {
            count: index.stars.len(),
            search,
            stars: recorder.upload("stars", &index.stars)?,
            bins: recorder.upload("star bins", &[&index.bins[..], &[0; 3]].concat())?,
            candidates: Buffer::new(
                gpu,
                "star candidates",
                (1 + capacity) * CANDIDATE_BYTES,
                Memory::Device,
            )?,
            images: Buffer::new(gpu, "star images", capacity * IMAGE_BYTES, Memory::Device)?,
        })
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn splats(&self, gpu: &Arc<Gpu>, tiles: usize) -> Result<Splats> {
        let images = self.images.bytes() / IMAGE_BYTES;
        let links = 2 * images + 8 * tiles;
        Ok(Splats {
            splats: Buffer::new(gpu, "star splats", images * SPLAT_BYTES, Memory::Device)?,
            heads: Buffer::new(gpu, "star list heads", 4 * (1 + tiles), Memory::Device)?,
            links: Buffer::new(
                gpu,
                "star links",
                (links * LINK_BYTES).min(gpu.max_buffer_bytes()),
                Memory::Device,
            )?,
        })
    }

    pub fn record(
        &self,
        recorder: &mut Recorder,
        shared: &Shared,
        plates: &[Plate],
        scene: &Scene,
    ) -> Result<()> {
        if !shared.variant.stars || plates.is_empty() {
            return Ok(());
        }
        let (variant, pipelines) = (shared.variant.plain(), shared.pipelines);
        let lists = [
            Binding::Texels(0, &self.stars),
            Binding::Buffer(6, self.candidates.all()),
            Binding::Buffer(7, self.images.all()),
            Binding::Texels(2, &self.images),
        ];
        let each_candidate = || Groups::Indirect(self.candidates.clone());

        recorder.pass(c"star search");
        let unlensed = if variant.lookup == Lookup::None {
            self.count.min(self.images.bytes() / IMAGE_BYTES) as u32
        } else {
            0
        };
        recorder.write_words(&self.candidates, &[unlensed.div_ceil(GROUP), 1, 1, unlensed]);
        plates.iter().for_each(|plate| recorder.zero(&plate.splats.heads));
        if variant.lookup != Lookup::None {
            let nearest = (scene.eye_distance / scene.settings.stereo.comfort_deg.to_radians())
                .max(0.3 * scene.pose.station.radius);
            let cone = |index: usize| {
                let view = &plates[index.min(plates.len() - 1)].view;
                let (axis, angle) = view.cone();
                axis.extend(angle + REACH * view.zoom() + view.eye.length() / nearest).as_vec4()
            };
            let search = SearchBlock { cones: std::array::from_fn(cone), ..self.search };
            let own = [recorder.uniform(1, &search)?, Binding::Texels(1, &self.bins)];
            let pipeline = pipelines.compute(shader!("star_find.comp"), &[])?;
            recorder.pass(c"star search");
            let groups = Groups::Count(UVec3::new(CELLS.div_ceil(GROUP), 1, 1));
            recorder.dispatch(
                &pipeline,
                &shared.with(own.into_iter().chain(lists.clone())),
                NO_CONSTANTS,
                groups,
            );
        }

        let pipeline = pipelines.compute(shader!("star_image.comp"), &variant.constants(None))?;
        recorder.pass(c"star images");
        recorder.dispatch(&pipeline, &shared.with(lists.clone()), NO_CONSTANTS, each_candidate());

        recorder.pass(c"star binning");
        let inset = 0.5 / scene.supersample as f32;
        for plate in plates {
            let pipeline =
                pipelines.compute(shader!("star_bin.comp"), &variant.constants(Some(&plate.view)))?;
            let own =
                lists.clone().into_iter().chain(plate.splats.to_write()).chain([plate.binding(recorder)?]);
            recorder.dispatch(&pipeline, &shared.with(own), &inset, each_candidate());
        }
        Ok(())
    }
}
