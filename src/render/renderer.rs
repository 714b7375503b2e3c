//! The renderer: all that the passes keep on one device, and the order in which they run.

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use glam::{UVec2, Vec2};

use super::atlas::Atlas;
use super::disc::{self, Disc};
use super::far_sky::FarSky;
use super::frame_recipes::frame_recipes;
use super::gas_block::GasBlock;
use super::glow::GlowChart;
use super::images::float_image;
use super::objects::Objects;
use super::present::{self, DepthRange, PresentPass};
use super::scene_block::SceneBlock;
use super::shared_layout::{Fovea, SharedLayout};
use super::shared_picture::SharedPicture;
use super::sky::{self, Sky};
use super::spherical::SphericalLens;
use super::stars::Stars;
use super::surface::Surface;
use super::telescope::{self, Telescope, TelescopeAim};
use super::variant::Variant;
use super::view::{assign_to_views, leading};
use super::view_buffers::ViewBuffers;
use super::{
    MOST_VIEWS, Props, Sample, Scene, SkyAssets, Tint, View, black_body, bloom, figures, foveation, meter,
    sky_marks,
};
use crate::gpu::{Buffer, Canvas, Groups, Image, PipelineRecipe, Recorder, Rect, bind};
use crate::grid::GridCache;
use crate::objects::{MeshCache, Movers};
use crate::shader;

pub struct Renderer {
    atlas: Atlas,
    spherical: SphericalLens,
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
    /// Kept while the wearer's views are foveated.
    shared_picture: Option<SharedPicture>,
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
    /// Only if any view is foveated.
    layout: Option<SharedLayout>,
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
            spherical: SphericalLens::new(&empty.far),
            sky: Sky::new(recorder, empty.map.clone(), 1.0)?,
            stars: Stars::new(recorder, &empty)?,
            disc: Disc::new(recorder)?,
            glow: GlowChart::new(recorder, UVec2::ONE)?,
            telescope: None,
            exposure: recorder.upload("exposure", &[1f32; 2])?,
            objects: Objects::default(),
            black_body_table: black_body::upload(recorder)?,
            shared_picture: None,
            view_buffers: Vec::new(),
            props: Props::default(),
            prepared: Prepared::default(),
        })
    }

    /// Uploads a sky map and its stars, each unless it is there already.
    pub fn set_sky(&mut self, recorder: &mut Recorder, assets: &SkyAssets) -> Result<()> {
        recorder.pass(c"upload");
        // Both are made before either is kept, so that a failure leaves the earlier sky whole.
        let sky = (!Arc::ptr_eq(&self.sky.map, &assets.map))
            .then(|| Sky::new(recorder, assets.map.clone(), assets.map_brightness))
            .transpose()?;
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
        if !Arc::ptr_eq(&self.spherical.far_assets, &assets.far) {
            self.spherical = SphericalLens::new(&assets.far);
        }
        Ok(())
    }

    /// Whether a wormhole can be drawn without waiting for its far sky. If not, that starts to load.
    pub fn request_far_sky(&self) -> bool {
        self.spherical.far_assets.request()
    }

    /// Uploads the far sky and makes room for its stars, unless that has been done. A wormhole's first frame would.
    pub fn ready_far_sky(&mut self, recorder: &mut Recorder) -> Result<()> {
        let far = match &self.spherical.far_sky {
            Some(far) => far,
            None => {
                recorder.pass(c"upload");
                self.spherical.far_sky.insert(FarSky::new(recorder, &self.spherical.far_assets)?)
            }
        };
        if self.stars.make_room(recorder.gpu(), &far.stars)? {
            // The views' lists are too short as well.
            (self.view_buffers, self.prepared.views) = (Vec::new(), 0);
        }
        Ok(())
    }

    fn has_stars(&self, scene: &Scene) -> bool {
        let has_far_stars =
            self.spherical.far_assets.stars.as_ref().is_none_or(|index| !index.stars.is_empty());
        self.stars.count() > 0 || has_far_stars && scene.settings.shows_far_sky()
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
        frame_recipes(scene, views, self.has_stars(scene), has_beacons)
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
        let objects =
            self.objects.prepare(recorder, scene, views, &movers, props.omits_second_mesh_images)?;
        if scene.settings.shows_far_sky() {
            self.ready_far_sky(recorder)?;
        }
        self.spherical.prepare(recorder, scene)?;
        let variant = Variant::new(scene, views, self.has_stars(scene), objects);
        let farthest_eye = leading(views).map(|view| view.eye.length() as f32).fold(0.0, f32::max);
        let block = SceneBlock { farthest_eye, ..SceneBlock::new(scene, &self.sky) };
        let tone = PresentPass::new(scene);
        let eye_distance = scene.eye_distance;
        let cells = if variant.has_marks() { sky_marks::cells(scene, grids) } else { Vec::new() };
        let mut layout = SharedLayout::of(scene, variant, views, &props);
        let gas =
            GasBlock::new(scene, variant, views, in_flight.settings.effects.tone_mapping, layout.is_some());
        figures::place_eyes(&mut props, views);

        recorder.pass(c"upload");
        self.fit_views(recorder, views, layout.as_mut())?;
        self.objects.fit_layers(recorder, scene.settings, &mut self.view_buffers, views.len())?;
        let views = views.len();
        self.prepared =
            Prepared { block, gas, telescope, variant, layout, views, tone, props, eye_distance, cells };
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
        self.glow.march(recorder, scene, variant, &gas)?;
        if let Some((telescope, aim)) = self.telescope.as_ref().zip(telescope) {
            telescope.observe(recorder, aim)?;
        }
        let far_stars = self.spherical.far_sky.as_ref().map(|far| &far.stars);
        self.stars.record(recorder, variant, self.lit_views(), scene, far_stars)?;
        meter::record(recorder, variant, scene, &self.exposure)
    }

    /// Readies the buffers of each of `views`, and the picture that the foveated ones share.
    fn fit_views(
        &mut self,
        recorder: &mut Recorder,
        views: &[View],
        mut layout: Option<&mut SharedLayout>,
    ) -> Result<()> {
        // If this fails, no view is lit.
        self.prepared.views = 0;
        match &mut layout {
            Some(layout) => SharedPicture::fit(&mut self.shared_picture, recorder, layout)?,
            None if views.iter().any(|view| view.worn) => self.shared_picture = None,
            None => {}
        }
        let (gpu, star_images) = (recorder.gpu(), self.stars.image_capacity());
        let make = |view: &View| ViewBuffers::new(recorder, view, bloom::pyramid(gpu, view)?, star_images);
        // Eyes of another size do not take turns with these, as the window's views do.
        if views.iter().any(|view| view.worn) {
            self.view_buffers.retain(|kept| !kept.view.worn || views.iter().any(|view| kept.suits(view)));
        }
        assign_to_views(&mut self.view_buffers, views, ViewBuffers::suits, make)?;
        self.view_buffers.iter_mut().zip(views).try_for_each(|(buffers, view)| {
            let view = view.beside(views);
            let is_foveated = layout.as_ref().is_some_and(|layout| layout.serves(&view));
            buffers.serve(gpu, view, is_foveated, star_images)
        })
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
        self.shade_plain_views(recorder, sample, &share)?;
        if share.end < 1.0 {
            return Ok(());
        }
        // Foveated views are so cheap that the last share does all of them.
        let Prepared { layout, props, eye_distance, .. } = &self.prepared;
        if let Some(shared) = self.shared_picture.as_ref().zip(layout.as_ref()) {
            foveation::shade(recorder, variant, shared, view_buffers)?;
        }
        figures::record(recorder, variant, props, view_buffers, sample, *eye_distance)
    }

    /// Shades every pixel, in a `share` of the tiles of each view that is not foveated.
    fn shade_plain_views(&self, recorder: &mut Recorder, sample: Sample, share: &Range<f64>) -> Result<()> {
        let (variant, mut surfaces) = (self.prepared.variant, Vec::new());
        for buffers in self.lit_views().iter().filter(|buffers| buffers.foveated().is_none()) {
            let (ViewBuffers { view, foreground, .. }, bindings) =
                (buffers, buffers.bindings(recorder, &[])?);
            surfaces.push(Surface {
                view,
                variant,
                sample,
                tiles: buffers.tiles.share(share),
                foreground,
                bindings,
            });
        }
        if surfaces.is_empty() {
            return Ok(());
        }
        recorder.pass(c"sky");
        surfaces.iter().for_each(|surface| surface.foreground.clear(recorder));
        surfaces.iter().try_for_each(|surface| sky::shade(recorder, surface))?;
        if variant.has_marks() {
            recorder.pass(c"sky marks");
            surfaces.iter().try_for_each(|surface| sky_marks::shade(recorder, surface))?;
        }
        if variant.has_foreground() {
            recorder.pass(c"disc tiles");
            surfaces.iter().try_for_each(|surface| disc::list_tiles(recorder, surface))?;
            recorder.pass(c"disc");
            surfaces.iter().try_for_each(|surface| disc::shade(recorder, surface))?;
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

    /// A live frame can have lit the wearer's views alone, and the audience's then stay black.
    pub(super) fn has_lit(&self, index: usize) -> bool {
        index < self.prepared.views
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
        let buffers = &self.lit_views()[index];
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
            // Stand-ins, for a view that has no object layer or is not foveated.
            bind::fovea_block(recorder.stage(&[Fovea::default()])?),
            bind::coarse_glow(&self.black_body_table),
            bind::nearnesses(&self.black_body_table),
            bind::object_colour(&self.black_body_table),
            bind::object_nearnesses(&self.black_body_table),
        ];
        bindings.extend(self.atlas.bindings().into_iter().chain(self.sky.bindings()));
        bindings.extend(self.disc.bindings().into_iter().chain(self.stars.bindings()));
        bindings.extend(self.spherical.bindings(recorder, &self.sky)?);
        recorder.share(bindings);
        Ok(())
    }
}
