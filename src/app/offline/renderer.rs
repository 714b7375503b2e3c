//! Rendering with no window, where waiting for grids and for the device is fine.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use glam::{DQuat, DVec3};

use super::overlays::compose_overlays;
use crate::app::{Rig, Show, ShowState, aim};
use crate::display::{Encoding, Picture, Readback};
use crate::files::{Inputs, check_writable};
use crate::flight::Flight;
use crate::gpu::{Frames, Gpu, Image, Loader, Provider, Rect, Shape};
use crate::grid::{BakedGrids, GridCache};
use crate::render::frame::{Frame, Lighting, Region, Submissions, Target, TargetOverlay, draw_frame};
use crate::render::{
    Props, RayResult, Renderer, Scene, SkyAssets, Tint, Warp, WarpMesh, WarpedPicture, grid_reach,
};
use crate::settings::{Layout, Settings, SkyFilter};
use crate::shader;
use crate::spacetime::Sight;
use crate::ui::Overlay;

/// The most pixels along a side of one eye's picture.
pub const LARGEST_SIDE: u32 = 8192;
/// The most samples along a side of a pixel.
pub const MOST_SUPERSAMPLING: u32 = 16;

/// A still shows `teaching.drawing` as it is after this long, when each is complete.
const DRAWING_SECONDS: f64 = 20.0;

/// A device of its own, with a renderer and the grids that it draws from.
pub struct OfflineRenderer {
    pub gpu: Arc<Gpu>,
    pub frames: Frames,
    pub renderer: Renderer,
    /// The grids that have been traced or baked.
    pub grid_cache: GridCache,
}

/// The camera and the kind of one picture.
#[derive(Clone, Copy, Debug)]
pub struct PictureSpec {
    pub rig: Rig,
    /// The rig's orientation in the cabin.
    pub head: DQuat,
    /// Samples along each side of a pixel.
    pub supersample: u32,
    pub encoding: Encoding,
}

impl PictureSpec {
    /// What is drawn first: for a warp mesh, the dome master.
    pub(super) fn drawn_rig(&self, is_warped: bool) -> Rig {
        if is_warped { self.rig.dome_master() } else { self.rig }
    }
}

/// Whom a picture is shaded for.
#[derive(Clone, Copy, PartialEq)]
pub enum Viewer {
    /// Someone who may look closely at any part of it.
    File,
    /// Someone in a headset, for whom the live show takes its shortcuts.
    Wearer,
    /// Someone at the live show's screen, whose exposure adapts from frame to frame.
    Audience,
}

impl OfflineRenderer {
    /// A renderer with an empty sky.
    pub fn new() -> Result<Self> {
        Self::on(&Loader)
    }

    /// The same, on the device that `provider` chooses.
    pub fn on(provider: &dyn Provider) -> Result<Self> {
        let gpu = Gpu::new(provider, &[])?;
        let mut frames = Frames::new(&gpu)?;
        let renderer = frames.run(Renderer::new)?;
        Ok(Self { gpu, frames, renderer, grid_cache: GridCache::in_foreground()? })
    }

    /// A renderer with the sky and the baked grids that `settings` name.
    pub fn open(settings: &Settings) -> Result<Self> {
        let mut offline = Self::new()?;
        offline.set_sky(&SkyAssets::load(settings, &offline.gpu)?)?;
        offline.grid_cache.add_baked(BakedGrids::read(&settings.quality.baked_grids));
        Ok(offline)
    }

    /// Uploads a sky map and its stars.
    pub fn set_sky(&mut self, assets: &SkyAssets) -> Result<()> {
        self.frames.run(|recorder| self.renderer.set_sky(recorder, assets))
    }

    /// Traces the grids that a scene needs, if the cache lacks them.
    pub fn wait_for_grids(&mut self, scene: &Scene) -> Result<()> {
        grid_reach(scene.settings).map_or(Ok(()), |reach| self.grid_cache.wait_for(scene.pose.station, reach))
    }

    /// What the shaders' lens says of `gazes`, which are (r, θ, φ) components in the observer's rest frame.
    pub fn probe(&mut self, scene: &Scene, gazes: &[DVec3]) -> Result<Vec<RayResult>> {
        self.wait_for_grids(scene)?;
        self.renderer.probe(shader!("probe.comp"), &mut self.frames, scene, &self.grid_cache, gazes)
    }

    /// The same in any world.
    pub fn sights(&mut self, scene: &Scene, gazes: &[DVec3]) -> Result<Vec<Sight>> {
        self.wait_for_grids(scene)?;
        self.renderer.sights(&mut self.frames, scene, &self.grid_cache, gazes)
    }

    /// The hot flow's light along `gazes` as the shaders read it from a headset's chart, with the disc ignored.
    pub fn probe_glow(&mut self, scene: &Scene, gazes: &[DVec3]) -> Result<Vec<f64>> {
        let mut settings = scene.settings.clone();
        (settings.disc.enabled, settings.jet.enabled) = (false, false);
        let scene = Scene { settings: &settings, ..*scene };
        self.wait_for_grids(&scene)?;
        let Self { renderer, frames, grid_cache, .. } = self;
        let glows: Vec<f32> = renderer.ask(shader!("glow_probe.comp"), frames, &scene, grid_cache, gazes)?;
        Ok(glows.into_iter().map(f64::from).collect())
    }

    /// Renders a scene. With none, the picture is black.
    pub fn render_picture(&mut self, scene: Option<&Scene>, spec: &PictureSpec) -> Result<Picture> {
        self.render_for(Viewer::File, scene, spec, &mut [], None)
    }

    /// A stereo pair has an overlay for each eye, and any other picture one, or none. With a `warp`, the rig's size is the
    /// projector's, and they are drawn on its [`Rig::dome_master`].
    pub fn render_for(
        &mut self,
        viewer: Viewer,
        scene: Option<&Scene>,
        spec: &PictureSpec,
        overlays: &mut [Overlay],
        mut warp: Option<&mut Warp>,
    ) -> Result<Picture> {
        let rig = spec.drawn_rig(warp.is_some());
        let settings = scene.map(|scene| offline_settings(scene.settings, spec.encoding, viewer));
        // With no time elapsed, exposure has no memory, so a film's frames are the same however it was interrupted.
        let scene = scene.zip(settings.as_ref()).map(|(scene, settings)| Scene {
            settings,
            elapsed: scene.elapsed.filter(|_| viewer == Viewer::Audience),
            supersample: spec.supersample,
            ..*scene
        });
        let mut views = rig.views(spec.head, scene.map_or(0.0, |scene| scene.eye_distance));
        views.iter_mut().for_each(|view| view.worn = viewer == Viewer::Wearer);
        scene.iter().try_for_each(|scene| self.wait_for_grids(scene))?;
        let lighting = scene
            .as_ref()
            .map_or(Lighting::Dark, |scene| Lighting::Shade(scene, &views, Submissions::Several));
        let second_lighting = scene.map_or(Lighting::Dark, |_| Lighting::Unchanged);

        let new_image =
            |size| Image::attachment(&self.gpu, "picture", Shape::flat(spec.encoding.format(), size));
        let (image, projected) =
            (&new_image(rig.size)?, warp.is_some().then(|| new_image(spec.rig.size)).transpose()?);
        let (area, finished) = (Rect::whole(rig.size), projected.as_ref().unwrap_or(image));
        let mut picture_of = |lighting, shown: &[(usize, Tint)]| {
            let regions = shown.iter().map(|&(view, tint)| Region { view, area, tint }).collect();
            let parts = vec![(area, Rect::whole(finished.size()))];
            let mut warped =
                warp.as_deref_mut().map(|warp| WarpedPicture { warp, master: image, parts, above: None });
            let overlay = overlays.get_mut(shown[0].0).map(|overlay| overlay as &mut dyn TargetOverlay);
            let mut targets = vec![Target { image, shown: None, regions, overlay, depth: None }];
            if let Some(warped) = &mut warped {
                targets.push(Target {
                    image: finished,
                    shown: None,
                    regions: vec![],
                    overlay: Some(warped),
                    depth: None,
                });
            }
            let Self { frames, renderer, grid_cache, .. } = self;
            draw_frame(frames, renderer, grid_cache, Frame { lighting, targets, handoff: None })?;
            frames.run(|recorder| Readback::record(recorder, finished, spec.encoding)).map(Readback::picture)
        };
        match spec.rig.layout {
            Layout::Mono => picture_of(lighting, &[(0, Tint::Full)]),
            Layout::Anaglyph => picture_of(lighting, &[(0, Tint::Red), (1, Tint::Cyan)]),
            // A stereo pair is joined in memory, since it may be larger than any image of the device.
            layout => {
                let left = picture_of(lighting, &[(0, Tint::Full)])?;
                let right = picture_of(second_lighting, &[(1, Tint::Full)])?;
                Ok(left.joined(&right, layout == Layout::SideBySide))
            }
        }
    }
}

/// How a still is taken, besides its rig.
pub struct StillOptions {
    pub viewer: Viewer,
    /// Samples along each side of a pixel.
    pub supersample: u32,
    /// With one, the rig's size is the projector's.
    pub warp: Option<Arc<WarpMesh>>,
}

impl StillOptions {
    pub fn plain(supersample: u32) -> Self {
        Self { viewer: Viewer::File, supersample, warp: None }
    }

    /// Renders the view that `settings` start with.
    pub fn render(self, settings: &Settings, rig: Rig, encoding: Encoding) -> Result<Picture> {
        let spec =
            PictureSpec { rig, head: Rig::aim(&settings.camera), supersample: self.supersample, encoding };
        let scene = Scene::still(settings, Flight::new(settings).pose());
        let figures = Vec::from_iter(aim::model(settings, scene.pose, spec.head, spec.head * DVec3::NEG_Z));
        let mut offline = OfflineRenderer::open(settings)?;
        let mut warp = self.warp.map(Warp::new);
        offline.renderer.set_props(Props { figures, ..Props::default() });
        let mut overlays = Vec::new();
        if settings.has_marks() {
            let show = Show::new(settings.clone())?;
            let state = ShowState { drawing_seconds: DRAWING_SECONDS, ..show.state() };
            let camera = (spec.drawn_rig(warp.is_some()), spec.head);
            compose_overlays(&mut overlays, camera, (&show, &state), &state.marks(None), |_| ());
        }
        offline.render_for(self.viewer, Some(&scene), &spec, &mut overlays, warp.as_mut())
    }

    /// Renders that view into a file of the kind that its name asks for.
    pub fn save(self, settings: &Settings, rig: Rig, path: &Path, inputs: &Inputs) -> Result<()> {
        let encoding = Encoding::of(path)?;
        inputs.check_output("the picture", path, "-o")?;
        check_writable(path)?;
        self.render(settings, rig, encoding)?.save(path)
    }
}

/// `settings` as they apply to a picture in a file.
fn offline_settings(settings: &Settings, encoding: Encoding, viewer: Viewer) -> Settings {
    let mut settings = settings.clone();
    if settings.sky.filter == SkyFilter::Auto && viewer == Viewer::File {
        settings.sky.filter = SkyFilter::Quality;
    }
    // Linear light is for measuring, so the light meter must not scale it, nor false colour deepen it.
    settings.effects.auto_exposure &= encoding == Encoding::Display;
    settings.effects.tone_mapping &= encoding == Encoding::Display;
    settings
}
