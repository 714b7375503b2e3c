//! The renderer: all that the passes keep on one device, and the order in which they run.

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use glam::{UVec2, Vec2};

use super::atlas::Atlas;
use super::disc::{self, Disc};
use super::fovea::Fovea;
use super::foveated_buffers::Foveated;
use super::foveation::surfaces_of;
use super::frame_recipes::frame_recipes;
use super::gas_block::GasBlock;
use super::glow::{self, GlowChart};
use super::images::float_image;
use super::objects::Objects;
use super::present::{self, DepthRange, PresentPass};
use super::scene_block::SceneBlock;
use super::sky::{self, Sky};
use super::stars::Stars;
use super::telescope::{self, Telescope, TelescopeAim};
use super::variant::Variant;
use super::view::assign_to_views;
use super::view_buffers::ViewBuffers;
use super::{
    MOST_VIEWS, Props, Sample, Scene, SkyAssets, Tint, View, black_body, bloom, figures, meter, sky_marks,
};
use crate::gpu::{Buffer, Canvas, Groups, Image, PipelineRecipe, Recorder, Rect, bind};
use crate::grid::GridCache;
use crate::objects::{MeshCache, Movers};
use crate::shader;

pub struct Renderer {
    atlas: Atlas,
    sky: Sky,
    stars: Stars,
    disc: Disc,
    pub(super) glow: GlowChart,
    /// Made when it is first used.
    telescope: Option<Telescope>,
    /// The light meter's reading.
    pub(super) exposure: Buffer,
    objects: Objects,
    black_body_table: Image,
    /// Those of the latest frame's views, in order, and then spare ones from earlier frames.
    view_buffers: Vec<ViewBuffers>,
    /// Those for the next frame.
    props: Props,
    pub(super) prepared: Prepared,
}

/// What [`Renderer::prepare`] has worked out for the later passes of its frame.
#[derive(Default)]
pub(super) struct Prepared {
    block: SceneBlock,
    gas: GasBlock,
    /// Only if the views show the telescope's picture.
    telescope: Option<TelescopeAim>,
    pub variant: Variant,
    views: usize,
    tone: PresentPass,
    props: Props,
    eye_distance: f64,
    /// Only if there are teaching marks.
    cells: Vec<Vec2>,
}

impl Renderer {
    /// A renderer with an empty sky.
    pub fn new(recorder: &mut Recorder) -> Result<Self> {
        recorder.pass(c"upload");
        let empty = SkyAssets::empty();
        Ok(Self {
            atlas: Atlas::new(recorder)?,
            sky: Sky::new(recorder, &empty)?,
            stars: Stars::new(recorder, &empty)?,
            disc: Disc::new(recorder)?,
            glow: GlowChart::new(recorder, UVec2::ONE)?,
            telescope: None,
            exposure: recorder.upload("exposure", &[1f32; 2])?,
            objects: Objects::default(),
            black_body_table: black_body::upload(recorder)?,
            view_buffers: Vec::new(),
            props: Props::default(),
            prepared: Prepared::default(),
        })
    }

    /// Uploads a sky map and its stars, each unless it is there already.
    pub fn set_sky(&mut self, recorder: &mut Recorder, assets: &SkyAssets) -> Result<()> {
        recorder.pass(c"upload");
        // Both are made before either is kept, so that a failure leaves the earlier sky whole.
        let sky =
            (!Arc::ptr_eq(&self.sky.map, &assets.map)).then(|| Sky::new(recorder, assets)).transpose()?;
        let stars = (!Arc::ptr_eq(&self.stars.index, &assets.stars))
            .then(|| Stars::new(recorder, assets))
            .transpose()?;
        if let Some(sky) = sky {
            self.sky = sky;
        }
        if let Some(stars) = stars {
            self.stars = stars;
            // Their lists have room for the earlier stars.
            self.view_buffers.clear();
        }
        Ok(())
    }

    /// Where this renderer gets its meshes. A clone can load and check them on another thread.
    pub fn objects(&self) -> &MeshCache {
        &self.objects.mesh_cache
    }

    /// The sky's map on the device.
    pub fn map(&self) -> &Image {
        &self.sky.image
    }

    /// The linear light of the latest frame's view at `index`.
    pub fn light_of(&self, index: usize) -> &Image {
        &self.lit_views()[index].light
    }

    /// Every pipeline that lighting this scene may take, for its worn views, for the others, or for both at once.
    pub fn recipes_for(&self, scene: &Scene, views: &[View], has_beacons: bool) -> Vec<PipelineRecipe> {
        frame_recipes(scene, views, self.stars.count() > 0, has_beacons)
    }

    /// Gives the next frame its beacons and its figures.
    pub fn set_props(&mut self, props: Props) {
        self.props = props;
    }

    /// Records the passes that do not depend on a pixel: the atlas, the glow chart, the objects' images, the stars
    /// and the meter.
    pub fn prepare(
        &mut self,
        recorder: &mut Recorder,
        scene: &Scene,
        views: &[View],
        grids: &GridCache,
    ) -> Result<()> {
        assert!(views.len() <= MOST_VIEWS);
        let telescope = TelescopeAim::of(scene.settings);
        let from_earth = telescope.map(|_| telescope::settings_from_earth(scene.settings));
        let in_flight = scene;
        let scene =
            &from_earth.as_ref().map_or(*scene, |settings| telescope::scene_from_earth(settings, scene));
        let mut props = std::mem::take(&mut self.props);
        let movers =
            props.movers.take().unwrap_or_else(|| Movers::since_time_zero(scene.settings, &scene.pose));
        recorder.share(vec![bind::black_body_table(&self.black_body_table)]);
        let objects = self.objects.prepare(recorder, scene, views, &movers)?;
        let variant = Variant::new(scene, views, self.stars.count() > 0, objects);
        let block = SceneBlock::new(scene, &self.sky);
        let tone = PresentPass::new(scene);
        let eye_distance = scene.eye_distance;
        let cells = if variant.has_marks() { sky_marks::cells(scene, grids) } else { Vec::new() };
        let foveae = Vec::from_iter(views.iter().map(|view| Fovea::of(scene, variant, view, &props)));
        let is_foveated = foveae.iter().any(Option::is_some);
        let gas = GasBlock::new(scene, variant, views, in_flight.settings.effects.tone_mapping, is_foveated);
        self.prepared =
            Prepared { block, gas, telescope, variant, views: views.len(), tone, props, eye_distance, cells };

        recorder.pass(c"upload");
        let (gpu, star_images) = (recorder.gpu(), self.stars.image_capacity());
        let make = |view: &View| ViewBuffers::new(recorder, view, bloom::pyramid(gpu, view)?, star_images);
        assign_to_views(&mut self.view_buffers, views, ViewBuffers::suits, make)?;
        for ((buffers, view), fovea) in self.view_buffers.iter_mut().zip(views).zip(foveae) {
            buffers.view = view.clone();
            let earlier = buffers.foveated.take();
            buffers.foveated = fovea
                .map(|fovea| Foveated::updated(recorder, earlier, view, fovea, star_images))
                .transpose()?;
        }
        self.sky.prepare(recorder, variant)?;
        self.disc.prepare(recorder, scene, variant)?;
        self.glow.prepare(recorder, variant, &gas)?;
        if telescope.is_some() && self.telescope.is_none() {
            self.telescope = Some(Telescope::new(recorder)?);
        }
        self.atlas.fill(recorder, scene, &block, grids)?;
        let block = &mut self.prepared.block;
        (block.last_outer_rows, block.last_inner_rows) = self.atlas.rows_in_use().for_block();

        self.share_bindings(recorder)?;
        glow::march(recorder, variant, &gas)?;
        if let Some((telescope, aim)) = self.telescope.as_ref().zip(telescope) {
            telescope.observe(recorder, aim)?;
        }
        self.stars.record(recorder, variant, self.lit_views(), scene)?;
        meter::record(recorder, variant, scene, &self.exposure)
    }

    /// Shades the sky, the disc and the objects, for one sample of each pixel in a `share` of each view's tiles.
    pub fn shade(&self, recorder: &mut Recorder, sample: Sample, share: Range<f64>) -> Result<()> {
        self.share_bindings(recorder)?;
        let (variant, view_buffers) = (self.prepared.variant, self.lit_views());
        if let Some((telescope, aim)) = self.telescope.as_ref().zip(self.prepared.telescope) {
            // The picture is so cheap that the first share does all of it.
            let views = if share.start == 0.0 { view_buffers } else { &[] };
            return views.iter().try_for_each(|buffers| telescope.show(recorder, aim, buffers, sample));
        }
        if share.start == 0.0 {
            self.objects.record(recorder, variant, view_buffers, sample)?;
        }
        let foveated = view_buffers.iter().filter_map(|buffers| Some((buffers.foveated.as_ref()?, buffers)));
        let foveated = Vec::from_iter(foveated.filter(|_| share.end == 1.0));
        let mut surfaces = Vec::new();
        for (index, buffers) in view_buffers.iter().enumerate() {
            let objects = if variant.objects { self.objects.layers.bindings(index) } else { Vec::new() };
            surfaces.extend(surfaces_of(recorder, buffers, &objects, variant, sample, &share)?);
        }
        let with_foreground = || surfaces.iter().filter(|surface| surface.variant.has_foreground());

        recorder.pass(c"tiles");
        with_foreground().for_each(|surface| surface.foreground.clear(recorder));
        if !foveated.is_empty() {
            foveated.iter().for_each(|(foveated, _)| foveated.clear(recorder));
            recorder.pass(c"tiles");
            foveated.iter().try_for_each(|(foveated, buffers)| foveated.plan(recorder, variant, buffers))?;
        }
        recorder.pass(c"sky");
        surfaces.iter().try_for_each(|surface| sky::shade(recorder, surface))?;
        if variant.has_marks() {
            recorder.pass(c"sky marks");
            surfaces.iter().try_for_each(|surface| sky_marks::shade(recorder, surface))?;
        }
        if variant.has_foreground() {
            recorder.pass(c"disc tiles");
            with_foreground().try_for_each(|surface| disc::list_tiles(recorder, surface))?;
            recorder.pass(c"disc");
            with_foreground().try_for_each(|surface| disc::shade(recorder, surface))?;
        }
        if !foveated.is_empty() {
            recorder.pass(c"join");
            foveated.iter().try_for_each(|(foveated, buffers)| foveated.join(recorder, variant, buffers))?;
        }
        if share.end == 1.0 {
            let Prepared { props, eye_distance, .. } = &self.prepared;
            figures::record(recorder, variant, props, view_buffers, sample, *eye_distance)?;
        }
        Ok(())
    }

    /// Folds the sample just shaded into the mean of the `earlier` ones, and makes that the views' light.
    pub(super) fn accumulate(&mut self, recorder: &mut Recorder, earlier: u32) -> Result<()> {
        let (recipe, weight) =
            (PipelineRecipe::plain(shader!("accumulate.comp")), 1.0 / (earlier + 1) as f32);
        recorder.pass(c"accumulate");
        for buffers in &mut self.view_buffers[..self.prepared.views] {
            let size = buffers.view.size;
            let mean = match &buffers.mean {
                Some(mean) => mean,
                None => buffers.mean.insert(float_image(recorder.gpu(), "mean light", size, 1)?),
            };
            let bindings = [bind::light(&buffers.light), bind::mean(mean)];
            recorder.dispatch(&recipe, &bindings, &weight, Groups::for_texels(size))?;
        }
        Ok(())
    }

    /// Blurs each view's finished light into its halo, if bloom is on.
    pub fn bloom(&self, recorder: &mut Recorder) -> Result<()> {
        if self.prepared.tone.has_bloom() { bloom::record(recorder, self.lit_views()) } else { Ok(()) }
    }

    /// Draws the view at `index` of the frame into `area` of `target`, which `canvas` is open on.
    ///
    /// A half-float target takes linear light, before tone mapping.
    /// With a `depth` range, it also fills the depth image that `canvas` is open on.
    pub(super) fn present(
        &self,
        canvas: &mut Canvas,
        target: &Image,
        index: usize,
        area: Rect,
        tint: Tint,
        depth: Option<DepthRange>,
    ) -> Result<()> {
        // A live frame can have lit the wearer's views alone, and the audience's then stay black.
        let Some(buffers) = self.lit_views().get(index) else { return Ok(()) };
        let source = present::LitView { buffers, tone: self.prepared.tone, exposure: &self.exposure };
        source.draw(canvas, target, area, tint, depth)
    }

    fn lit_views(&self) -> &[ViewBuffers] {
        &self.view_buffers[..self.prepared.views]
    }

    /// Offers every pass what does not depend on a view.
    fn share_bindings(&self, recorder: &mut Recorder) -> Result<()> {
        let mut bindings = vec![
            bind::scene_block(recorder.stage(&[self.prepared.block])?),
            bind::gas_block(recorder.stage(&[self.prepared.gas])?),
            bind::cells(recorder.stage(&self.prepared.cells)?),
            bind::black_body_table(&self.black_body_table),
            bind::glow_chart(&self.glow.image),
            bind::exposure(&self.exposure),
            // Stand-ins, for a view with no object layer.
            bind::object_colour(&self.black_body_table),
            bind::object_depth(&self.black_body_table),
        ];
        bindings.extend(self.atlas.bindings().into_iter().chain(self.sky.bindings()));
        bindings.extend(self.disc.bindings().into_iter().chain(self.stars.bindings()));
        recorder.share(bindings);
        Ok(())
    }
}
