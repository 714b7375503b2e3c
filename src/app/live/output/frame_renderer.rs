//! The renderer as the live show uses it. It never waits for a grid, nor beside a headset for a pipeline.

use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use glam::{DVec3, UVec2};
use image::RgbImage;

use super::affordable::affordable_settings;
use super::known_views::KnownViews;
use super::preview::Preview;
use super::stand_in::{Readiness, StandIn, has_grids};
use super::warm_up::{display_recipes, likely_recipes};
use crate::app::Show;
use crate::app::live::state::Snapshot;
use crate::app::live::stats::Stats;
use crate::display::{Encoding, Picture, Readback};
use crate::exhibit::QualityLevel;
use crate::gpu::{Frames, Gpu, Handoff, Image, PassTimes, Shape};
use crate::grid::GridCache;
use crate::objects::MeshCache;
use crate::platform::service;
use crate::render::frame::{Frame, Lighting, Region, Submissions, Target, draw_frame};
use crate::render::{Props, Renderer, Scene, SkyAssets, View};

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
    gpu: Arc<Gpu>,
    known_views: KnownViews,
    /// The latest scene that was drawn as it was wanted, unless a dark frame has come since.
    stand_in: Option<StandIn>,
    frames_drawn: u64,
    /// Whether the last frame had a picture.
    was_lit: bool,
    /// The device's count of allocations after the last frame.
    allocations: u64,
    preview: Preview,
    /// The latest that the device has finished, until it is taken.
    finished_preview: Option<RgbImage>,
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
            stand_in: None,
            frames_drawn: 0,
            was_lit: false,
            allocations: 0,
            preview: Preview::default(),
            finished_preview: None,
        })
    }

    pub fn gpu(&self) -> &Arc<Gpu> {
        &self.gpu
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

    /// Says whether the frames that follow are to make a small picture, for [`Self::take_preview`].
    pub fn want_preview(&mut self, is_wanted: bool) {
        self.preview.is_wanted = is_wanted;
    }

    pub fn take_preview(&mut self) -> Option<RgbImage> {
        self.finished_preview.take()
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

    /// Draws the show as it stands. It is black where there is no scene, or nothing to stand in for it.
    pub fn draw(
        &mut self,
        snapshot: &Snapshot,
        grids: &GridCache,
        level: QualityLevel,
        parts: FrameParts,
        stats: &mut Stats,
    ) -> Result<()> {
        let FrameParts { views, targets, handoff, eyes, gaze, rim_coarseness } = parts;
        self.known_views.note(&views, targets.iter().any(|target| target.depth.is_some()));
        let mut settings = affordable_settings(snapshot.show.settings(), level);
        settings.quality.submit_depth = self.known_views.has_depth;
        let mut wanted = snapshot.show.scene(&settings);
        stats.frames_blocked_on_grid += u64::from(wanted.take_if(|scene| !has_grids(scene, grids)).is_some());
        // After a black frame, the exposure has nothing to adapt from.
        let wanted = wanted.map(|scene| Scene { elapsed: scene.elapsed.filter(|_| self.was_lit), ..scene });
        let mut props = Props { eyes, gaze, rim_coarseness, ..snapshot.props() };

        let (started, waits) = (Instant::now(), self.frames.pipelines().waits());
        let readiness = Readiness { renderer: &self.renderer, pipelines: self.frames.pipelines(), grids };
        let is_held = match wanted.as_ref().filter(|_| self.known_views.has_eyes()) {
            Some(scene) => !readiness.request(scene, props.movers.as_ref(), &self.known_views.all())?,
            None => false,
        };
        let shown = if is_held {
            self.stand_in.as_mut().zip(wanted).and_then(|(stand_in, wanted)| {
                stand_in.settings.quality.submit_depth |= settings.quality.submit_depth;
                props.movers = stand_in.movers.clone();
                let scene = stand_in.scene(&wanted);
                Some((scene, readiness.views_for(&scene, props.movers.as_ref(), &views)?))
            })
        } else {
            wanted.map(|scene| (scene, &views[..]))
        };
        stats.frames_held_for_pipelines += u64::from(is_held);
        stats.add_work(started.elapsed());

        let movers = props.movers.clone();
        self.was_lit = shown.is_some();
        self.renderer.set_props(if self.was_lit { props } else { Props::default() });
        let preview = self.preview.target(&self.gpu, &views)?;
        let targets = targets.into_iter().map(Target::shortened).chain(preview).collect();
        let lighting = shown
            .as_ref()
            .map_or(Lighting::Dark, |(scene, views)| Lighting::Shade(scene, views, Submissions::One));
        let frame = Frame { lighting, targets, handoff };
        stats.add_work(draw_frame(&mut self.frames, &mut self.renderer, grids, frame)?);
        if !is_held {
            self.stand_in = wanted.map(|scene| scene.pose).map(|pose| StandIn { settings, pose, movers });
        }
        if self.known_views.has_eyes() {
            stats.pipelines_compiled_live += self.frames.pipelines().waits() - waits;
        }
        self.finished_preview = self.preview.after_frame();
        stats.scale = level.scale;
        self.count_frame(&views, stats);
        Ok(())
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
        let targets = vec![Target { image, regions, overlay: None, depth: None }];
        draw_frame(&mut self.frames, &mut self.renderer, grids, Frame { lighting, targets, handoff: None })?;
        self.frames
            .run(|recorder| Readback::record(recorder, image, Encoding::Display))
            .map(Readback::picture)
    }
}
