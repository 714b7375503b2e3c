//! The renderer as the live show uses it. It never waits for a grid, nor beside a headset for a pipeline.
//!
//! While the pipelines for a new scene are compiled, a headset shows the last scene, standing still. The head still
//! looks round in it, so the wearer feels no stall.

use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use glam::{DVec3, UVec2};

use super::context::FrameContext;
use super::known_views::KnownViews;
use super::preview::Preview;
use super::warm_up::{display_recipes, likely_recipes};
use crate::app::live::stats::Stats;
use crate::app::{Show, ShowState};
use crate::display::{Encoding, Picture, Readback};
use crate::exhibit::QualityLevel;
use crate::gpu::{Frames, Gpu, Handoff, Image, PassTimes, PipelineRecipe, Shape};
use crate::grid::GridCache;
use crate::objects::MeshCache;
use crate::platform::service;
use crate::render::frame::{Frame, Lighting, Region, Submissions, Target, draw_frame};
use crate::render::{Props, Renderer, Scene, SkyAssets, View, grid_reach};

/// By this frame a device has made all that it needs for a steady picture.
const SETTLING_FRAMES: u64 = 30;

/// The views and targets of one frame, to which the headset and the window each add their own.
#[derive(Default)]
pub struct FrameParts<'a> {
    pub views: Vec<View>,
    pub targets: Vec<Target<'a>>,
    pub handoff: Option<Handoff>,
    /// Where the wearer's eyes, which have the first views, are among the figures in the room.
    pub eyes: Vec<DVec3>,
    /// How the wearer's views are foveated: see [`Props`].
    pub gaze: Option<DVec3>,
    pub rim_coarseness: Option<f64>,
}

/// The renderer on one device.
pub struct FrameRenderer {
    frames: Frames,
    renderer: Renderer,
    pub gpu: Arc<Gpu>,
    known_views: KnownViews,
    /// The latest state whose pipelines were ready, unless a dark frame has come since.
    shown: Option<ShowState>,
    frames_drawn: u64,
    /// Whether the last frame had a picture.
    was_lit: bool,
    /// The device's count of allocations after the last frame.
    allocations: u64,
    pub preview: Preview,
}

impl FrameRenderer {
    /// A renderer with an empty sky.
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let mut frames = Frames::new(gpu)?;
        let renderer = frames.run(Renderer::new)?;
        renderer.objects().never_wait();
        Ok(Self {
            frames,
            renderer,
            gpu: gpu.clone(),
            known_views: KnownViews::default(),
            shown: None,
            frames_drawn: 0,
            was_lit: false,
            allocations: 0,
            preview: Preview::default(),
        })
    }

    pub fn meshes(&self) -> &MeshCache {
        self.renderer.objects()
    }

    /// The passes of the latest frame that the device has finished.
    pub fn pass_times(&self) -> &PassTimes {
        self.frames.times()
    }

    /// Uploads a sky, for the frames that follow.
    pub fn set_sky(&mut self, sky: &SkyAssets) -> Result<()> {
        self.was_lit = false;
        self.frames.submit(None, |recorder| self.renderer.set_sky(recorder, sky))
    }

    /// Compiles what the show's first frames need, and starts on what it is likely to need later. Set the sky first.
    pub fn warm_up(&mut self, show: &Show, expected: KnownViews) -> Result<()> {
        let pipelines = self.frames.pipelines();
        if expected.has_eyes() {
            let mut settings = show.settings().clone();
            settings.quality.submit_depth = expected.has_depth;
            let scene = Scene::still(&settings, show.flight.pose());
            let first = self.renderer.recipes_for(&scene, &expected.all(), false);
            pipelines.keep(display_recipes())?;
            // A driver with an empty cache can take longer over all of these than a supervisor waits.
            pipelines.compile_now(&[first, display_recipes()].concat(), service::report_alive)?;
        }
        // A software driver does most of its compiling as it first runs a pipeline, so this would only cost memory.
        if !self.gpu.is_software() {
            pipelines.keep(likely_recipes(show, &self.renderer, &expected))?;
        }
        self.known_views = expected;
        Ok(())
    }

    /// Draws the world's state. It is black where there is no scene, or nothing to stand in for it.
    pub fn draw(&mut self, context: &mut FrameContext, level: QualityLevel, parts: FrameParts) -> Result<()> {
        let FrameContext { world, grids, stats, .. } = context;
        let FrameParts { views, targets, handoff, eyes, gaze, rim_coarseness } = parts;
        self.known_views.note(&views, targets.iter().any(|target| target.depth.is_some()));
        // The upload is hidden in the dark before the wormhole.
        if world.state.fade <= 0.0 && world.state.settings.shows_far_sky() && self.renderer.request_far_sky()
        {
            self.frames.submit(None, |recorder| self.renderer.ready_far_sky(recorder))?;
        }
        let mut state = world.state.clone();
        state.settings.effects.bloom &= level.bloom;
        state.settings.effects.spikes &= level.spikes;
        state.settings.effects.trails &= level.trails;
        state.settings.beacons.trails &= level.trails;
        state.settings.quality.submit_depth = self.known_views.has_depth;
        // After a black frame, the exposure has nothing to adapt from.
        state.elapsed.take_if(|_| !self.was_lit);

        let (started, waits) = (Instant::now(), self.frames.pipelines().waits());
        let shown_views = self.choose_shown(state, &views, grids, stats)?;
        stats.add_work(started.elapsed());
        let shown = self.shown.as_ref().filter(|_| !shown_views.is_empty());
        self.was_lit = shown.is_some();
        let omits_second_mesh_images = !level.second_mesh_images;
        let props = shown.map(|state| Props {
            eyes,
            gaze,
            rim_coarseness,
            omits_second_mesh_images,
            ..world.props(state)
        });
        self.renderer.set_props(props.unwrap_or_default());
        let preview = self.preview.target(&self.gpu, &views)?;
        let targets = targets.into_iter().map(Target::shortened).chain(preview).collect();
        let scene = shown.and_then(ShowState::scene);
        let lighting = scene
            .as_ref()
            .map_or(Lighting::Dark, |scene| Lighting::Shade(scene, shown_views, Submissions::One));
        let frame = Frame { lighting, targets, handoff };
        stats.add_work(draw_frame(&mut self.frames, &mut self.renderer, grids, frame)?);
        if self.known_views.has_eyes() {
            stats.pipelines_compiled_live += self.frames.pipelines().waits() - waits;
        }
        self.preview.after_frame();
        stats.scale = Some(level.scale);
        self.count_frame(&views, stats);
        Ok(())
    }

    /// Makes `state` the one that is shown, if it is ready, and gives those of `views` that can be drawn.
    fn choose_shown<'v>(
        &mut self,
        state: ShowState,
        views: &'v [View],
        grids: &GridCache,
        stats: &mut Stats,
    ) -> Result<&'v [View]> {
        let lacks_sky = state.settings.shows_far_sky() && !self.renderer.request_far_sky();
        if state.fade <= 0.0 || lacks_sky || !has_grids(&state, grids) {
            stats.frames_blocked_on_grid += u64::from(state.fade > 0.0 && !lacks_sky);
            self.shown = None;
            return Ok(&[]);
        }
        let pipelines = self.frames.pipelines();
        let recipes = self.known_views.has_eyes().then(|| self.recipes(&state, &self.known_views.all()));
        let Some(awaited) = recipes.filter(|recipes| !pipelines.are_ready(recipes)) else {
            self.shown = Some(state);
            return Ok(views);
        };
        pipelines.compile_next(&awaited)?;
        stats.frames_held_for_pipelines += 1;
        let Some(mut last) = self.shown.take() else { return Ok(&[]) };
        last.settings.quality.submit_depth |= state.settings.quality.submit_depth;
        let last = ShowState {
            settings: last.settings,
            pose: last.pose,
            movers: last.movers,
            pulses: last.pulses,
            sweep: 0.0,
            ..state
        };
        // The audience's views may be of a new kind.
        let worn = &views[..views.iter().take_while(|view| view.worn).count()];
        let is_ready =
            |views: &&[View]| !views.is_empty() && pipelines.are_ready(&self.recipes(&last, views));
        let ready = [views, worn].into_iter().filter(|_| has_grids(&last, grids)).find(is_ready);
        self.shown = Some(last);
        Ok(ready.unwrap_or_default())
    }

    fn recipes(&self, state: &ShowState, views: &[View]) -> Vec<PipelineRecipe> {
        let has_beacons = !state.movers.beacons().is_empty();
        state.scene().map_or(Vec::new(), |scene| self.renderer.recipes_for(&scene, views, has_beacons))
    }

    fn count_frame(&mut self, views: &[View], stats: &mut Stats) {
        let before = std::mem::replace(&mut self.allocations, self.gpu.allocations());
        self.frames_drawn += 1;
        if self.frames_drawn > SETTLING_FRAMES {
            stats.allocations_after_warm_up += self.allocations - before;
        }
        stats.end_frame(views.iter().any(|view| view.worn), self.frames.times().total());
    }

    /// A picture of views of the last frame, with no text over them. This waits for the device.
    pub fn screenshot(&mut self, grids: &GridCache, size: UVec2, regions: Vec<Region>) -> Result<Picture> {
        let image =
            &Image::attachment(&self.gpu, "screenshot", Shape::flat(Encoding::Display.format(), size))?;
        let lighting = if self.was_lit { Lighting::Unchanged } else { Lighting::Dark };
        let targets = vec![Target { image, shown: None, regions, overlay: None, depth: None }];
        draw_frame(&mut self.frames, &mut self.renderer, grids, Frame { lighting, targets, handoff: None })?;
        self.frames
            .run(|recorder| Readback::record(recorder, image, Encoding::Display))
            .map(Readback::picture)
    }
}

/// Whether all the grids that `state` is drawn from have been traced.
fn has_grids(state: &ShowState, grids: &GridCache) -> bool {
    grid_reach(&state.settings).is_none_or(|reach| grids.is_ready(state.pose.station, reach))
}
