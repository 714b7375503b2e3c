//! The star passes: find every image once, then sort the images into each view's tiles.

use std::sync::Arc;

use anyhow::Result;
use glam::{DMat4, Vec4};

use super::far_sky::far_catalog_from_hole;
use super::scene::catalog_from_hole;
use super::star_buffer::StarBuffer;
use super::variant::Variant;
use super::view_buffers::ViewBuffers;
use super::{MOST_VIEWS, Scene, SkyAssets, View};
use crate::gpu::{Binding, Buffer, Gpu, Groups, PipelineRecipe, Recorder, bind};
use crate::grid::chart::OUTER_ROWS;
use crate::lens::Lookup;
use crate::shader;
use crate::sky::StarIndex;
use crate::spirv::glsl::{Binning, SkyOfStars, StarSearch};

/// Sizes in `shaders/stars/star_search.glsl`.
const CELLS: usize = 192 * (OUTER_ROWS / 2 - 2) + 1;
const GROUP: u32 = 64;
const CANDIDATE_BYTES: usize = 16;
const IMAGE_BYTES: usize = 32;
/// A `CellSearch` of `shaders/stars/search_jobs.glsl`, and the words before the list of jobs there.
const CELL_SEARCH_BYTES: usize = 176;
const NO_JOBS: [u32; 5] = [0, 1, 1, 0, 0];
/// Cells that find no room among these for their parts are searched whole, which is only slower.
const MOST_JOBS: usize = 1 << 18;
/// How far outside a view, in radians, an image may lie and still reach into it by its spikes, and by its spread.
const SPIKE_MARGIN: f64 = 0.08;
const SPREAD_MARGIN: f64 = 0.003;
/// The same for the spread that every image has, in pixels.
const POINT_MARGIN: f64 = 2.5;
const CELL_SEARCHES: PipelineRecipe = PipelineRecipe::plain(shader!("star_cells.comp"));
const SEARCH: PipelineRecipe = PipelineRecipe::plain(shader!("star_find.comp"));
const SPHERICAL_IMAGES: PipelineRecipe = PipelineRecipe::plain(shader!("spherical_stars.comp"));

/// The lists of candidates and of images, with room for `wanted` of each as far as the device allows. Vulkan promises
/// no more than 65535 groups in a dispatch.
fn image_lists(gpu: &Arc<Gpu>, wanted: usize) -> Result<(Buffer, Buffer)> {
    let capacity = wanted.min(gpu.max_buffer_bytes() / IMAGE_BYTES).min(65535 * GROUP as usize);
    let candidates = Buffer::on_device(gpu, "star candidates", (1 + capacity) * CANDIDATE_BYTES)?;
    Ok((candidates, Buffer::on_device(gpu, "star images", capacity * IMAGE_BYTES)?))
}

pub struct Stars {
    pub index: Arc<StarIndex>,
    search: StarSearch,
    stars: StarBuffer,
    /// The images that the lists were made for.
    room: usize,
    bins: Buffer,
    cell_searches: Buffer,
    jobs: Buffer,
    candidates: Buffer,
    images: Buffer,
}

impl Stars {
    pub fn new(recorder: &mut Recorder, assets: &SkyAssets) -> Result<Self> {
        let (gpu, index) = (recorder.gpu(), &assets.stars);
        let mut search = StarSearch { tier_count: index.tiers.len() as u32, ..Default::default() };
        for (slot, tier) in search.tiers.iter_mut().zip(&index.tiers) {
            *slot = Vec4::new(tier.first_bin as f32, tier.rows as f32, tier.brightest, 0.0);
        }
        // Each star has two main images, bright ones have more, and one on a cell's border is found twice.
        let room = 5 * index.stars.len() + 16384;
        let (candidates, images) = image_lists(gpu, room)?;
        Ok(Self {
            index: index.clone(),
            search,
            stars: StarBuffer::new(recorder, index)?,
            room,
            bins: recorder.upload("star bins", &[&index.bins[..], &[0; 3]].concat())?,
            cell_searches: Buffer::on_device(gpu, "star cells", CELLS * CELL_SEARCH_BYTES)?,
            jobs: Buffer::on_device(gpu, "star jobs", 4 * (NO_JOBS.len() + MOST_JOBS))?,
            candidates,
            images,
        })
    }

    /// Makes the lists long enough for a wormhole with these `far` stars, and says whether they were not.
    pub fn make_room(&mut self, gpu: &Arc<Gpu>, far: &StarBuffer) -> Result<bool> {
        let room = self.stars.spherical_room() + far.spherical_room();
        let is_short = room > self.room;
        if is_short {
            ((self.candidates, self.images), self.room) = (image_lists(gpu, room)?, room);
        }
        Ok(is_short)
    }

    pub fn count(&self) -> usize {
        self.index.stars.len()
    }

    /// The most star images that one frame can hold.
    pub fn image_capacity(&self) -> usize {
        self.images.bytes() / IMAGE_BYTES
    }

    pub fn bindings(&self) -> [Binding; 4] {
        let Self { stars, bins, candidates, images, .. } = self;
        [bind::stars(&stars.buffer), bind::bins(bins), bind::candidates(candidates), bind::images(images)]
    }

    /// Finds the stars' images, and lists for each tile of each view the images that touch it.
    pub fn record(
        &self,
        recorder: &mut Recorder,
        variant: Variant,
        view_buffers: &[ViewBuffers],
        scene: &Scene,
        far: Option<&StarBuffer>,
    ) -> Result<()> {
        if !variant.stars || view_buffers.is_empty() {
            return Ok(());
        }
        let each_candidate = || Groups::Indirect(&self.candidates, 0);

        recorder.pass(c"star search");
        // With no lens there is nothing to search for: every star is its own one candidate.
        let unlensed =
            if variant.lookup == Lookup::None { self.count().min(self.image_capacity()) as u32 } else { 0 };
        recorder.write_words(&self.candidates, &[unlensed.div_ceil(GROUP), 1, 1, unlensed]);
        recorder.write_words(&self.jobs, &NO_JOBS);
        for buffers in view_buffers {
            recorder.zero(&buffers.heads);
            buffers.foveated().iter().for_each(|foveated| recorder.zero(&foveated.point_counts));
        }
        let search = bind::star_search(recorder.stage(&[self.search_in(view_buffers, scene)])?);
        let magnification = f32::from(scene.settings.teaching.star_magnification);
        if variant.lookup.is_spherical() {
            let far = far
                .filter(|_| variant.lookup == Lookup::Wormhole)
                .map(|far| (far, far_catalog_from_hole(scene)));
            let skies = [(&self.stars, catalog_from_hole(scene))].into_iter().chain(far).zip(0..);
            for ((stars, turn), side) in skies.filter(|((stars, _), _)| stars.count > 0) {
                let (catalog_from_hole, count) = (DMat4::from_mat3(turn).as_mat4(), stars.count as u32);
                let constants =
                    SkyOfStars { catalog_from_hole, side, count, magnification, ..Default::default() };
                let bindings = [search.clone(), bind::stars(&stars.buffer)];
                recorder.pass(c"star images");
                let groups = Groups::for_threads(stars.count.min(65535 * GROUP as usize), 1, 1);
                recorder.dispatch(&SPHERICAL_IMAGES, &bindings, &constants, groups)?;
            }
        } else {
            if variant.lookup != Lookup::None {
                let bindings = [search, bind::cell_searches(&self.cell_searches), bind::jobs(&self.jobs)];
                recorder.pass(c"star cells");
                recorder.dispatch(&CELL_SEARCHES, &bindings, &(), Groups::for_threads(CELLS, 1, 1))?;
                recorder.pass(c"star search");
                recorder.dispatch(&SEARCH, &bindings, &(), Groups::Indirect(&self.jobs, 0))?;
            }
            recorder.pass(c"star images");
            recorder.dispatch(&image_recipe(variant), &[], &magnification, each_candidate())?;
        }

        recorder.pass(c"star binning");
        for buffers in view_buffers {
            let point_slots = buffers.foveated().map_or(0, |foveated| foveated.point_slots);
            let constants = Binning { inset: 0.5 / scene.supersample as f32, point_slots };
            let recipe = binning_recipe(variant, &buffers.view, buffers.foveated().is_some());
            let bindings = buffers.bindings(recorder, &[])?;
            recorder.dispatch(&recipe, &bindings, &constants, each_candidate())?;
        }
        Ok(())
    }

    /// The search for the images that these views can show. There is at least one view.
    fn search_in(&self, view_buffers: &[ViewBuffers], scene: &Scene) -> StarSearch {
        // The sky is nearest, and its parallax greatest, at the shadow's edge or in a wormhole's mouth.
        let in_mouth =
            scene.spherical.map_or(f64::MAX, |place| place.radial_nearnesses().max_element().recip());
        let comfort_limit = scene.eye_distance / scene.settings.stereo.comfort_deg.to_radians();
        let nearest = comfort_limit.max(scene.hole_distance().min(in_mouth));
        let views: [_; MOST_VIEWS] =
            std::array::from_fn(|index| &view_buffers[index.min(view_buffers.len() - 1)].view);
        let margin = |view: &View| SPIKE_MARGIN * view.zoom() + view.eye.length() / nearest;
        let cones = views.map(|view| view.cone().0.extend(view.cone().1 + margin(view)).as_vec4());
        let sides = views.map(|view| view.side_normals().map(|normal| normal.extend(margin(view)).as_vec4()));
        let for_spikes_alone =
            |view: &View| (SPIKE_MARGIN - SPREAD_MARGIN) * view.zoom() - POINT_MARGIN * view.pixel_angle();
        let spike_margin = views.map(for_spikes_alone).into_iter().fold(f64::MAX, f64::min) as f32;
        StarSearch { cones, sides: bytemuck::cast(sides), spike_margin, ..self.search }
    }
}

/// The pipelines that find a frame's images.
pub fn image_recipes(frame: Variant) -> Vec<PipelineRecipe> {
    if frame.lookup.is_spherical() {
        vec![SPHERICAL_IMAGES]
    } else {
        vec![CELL_SEARCHES, SEARCH, image_recipe(frame)]
    }
}

fn image_recipe(frame: Variant) -> PipelineRecipe {
    frame.plain().recipe(shader!("star_image.comp"), None, &[])
}

pub fn binning_recipe(frame: Variant, view: &View, is_foveated: bool) -> PipelineRecipe {
    // It reads the chart's edge, and never the atlas.
    Variant { fine_weights: false, ..frame.plain() }.recipe(
        shader!("star_bin.comp"),
        Some(view),
        &[is_foveated],
    )
}
