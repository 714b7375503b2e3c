//! The studio: rendering with no window, where waiting for grids and for the device is fine.

use std::sync::Arc;

use anyhow::Result;
use glam::{DQuat, DVec3};

use super::Rig;
use crate::display::{Encoding, Picture, Readback};
use crate::gpu::{Canvas, Frames, Gpu, Image, Rect, Shape, Start};
use crate::grid::{Stock, Supply};
use crate::render::{Heavens, Renderer, Sample, Scene, Sighting, Tint, grid_reach, shares};
use crate::settings::{Layout, LensModel, Settings, SkyFilter};

/// The pixels shaded in one submission. A slow GPU stays well inside a driver's two seconds.
const TILE_PIXELS: u32 = 1 << 21;
const DIRECT_TILE_PIXELS: u32 = 1 << 17;

pub struct Studio {
    pub gpu: Arc<Gpu>,
    pub frames: Frames,
    pub renderer: Renderer,
    pub supply: Supply,
}

/// How one picture is taken.
#[derive(Clone, Copy, Debug)]
pub struct Shot {
    pub rig: Rig,
    pub head: DQuat,
    /// Samples along each side of a pixel.
    pub supersample: u32,
    pub encoding: Encoding,
}

impl Studio {
    /// A studio under an empty sky.
    pub fn new() -> Result<Self> {
        let gpu = Gpu::headless()?;
        let mut frames = Frames::new(&gpu)?;
        Ok(Self { renderer: frames.run(Renderer::new)?, frames, gpu, supply: Supply::in_foreground()? })
    }

    /// A studio with the sky and the baked grids that `settings` name.
    pub fn open(settings: &Settings) -> Result<Self> {
        let mut studio = Self::new()?;
        studio.set_heavens(&Heavens::load(settings, &studio.gpu)?)?;
        studio.supply.stock(Stock::read(&settings.quality.baked_grids));
        Ok(studio)
    }

    pub fn set_heavens(&mut self, heavens: &Heavens) -> Result<()> {
        self.frames.run(|recorder| self.renderer.set_heavens(recorder, heavens))
    }

    /// Traces the grids that a scene needs, if the cache lacks them.
    pub fn wait_for_grids(&mut self, scene: &Scene) -> Result<()> {
        grid_reach(scene.settings).map_or(Ok(()), |reach| self.supply.wait_for(scene.pose.station, reach))
    }

    /// What the shaders' lens says of `gazes`, which are (r, θ, φ) components in the observer's rest frame.
    pub fn probe(&mut self, scene: &Scene, gazes: &[DVec3]) -> Result<Vec<Sighting>> {
        self.wait_for_grids(scene)?;
        self.renderer.probe(&mut self.frames, scene, &self.supply, gazes)
    }

    /// Takes a picture of a scene, or of darkness.
    pub fn shoot(&mut self, scene: Option<&Scene>, shot: &Shot) -> Result<Picture> {
        self.shoot_under(scene, shot, |_, _| Ok(()))
    }

    /// As [`Self::shoot`], with `overlay` drawn over each eye's picture.
    pub fn shoot_under(
        &mut self,
        scene: Option<&Scene>,
        shot: &Shot,
        overlay: impl Fn(&mut Canvas, &Image) -> Result<()>,
    ) -> Result<Picture> {
        scene.map_or(Ok(()), |scene| self.expose(scene, shot))?;
        let target =
            Image::attachment(&self.gpu, "picture", Shape::flat(shot.encoding.format(), shot.rig.size))?;
        let mut develop = |views: &[(usize, Tint)]| -> Result<Picture> {
            let readback = self.frames.run(|recorder| {
                recorder.pass(c"present");
                recorder.draw(&target, Start::Clear, None, |canvas| {
                    for &(view, tint) in views.iter().filter(|_| scene.is_some()) {
                        self.renderer.present(canvas, &target, view, Rect::whole(target.size()), tint)?;
                    }
                    overlay(canvas, &target)
                })?;
                Readback::record(recorder, &target, shot.encoding)
            })?;
            Ok(readback.picture())
        };
        // A stereo pair is joined in memory, since it may be larger than any image of the device.
        match shot.rig.layout {
            Layout::Mono => develop(&[(0, Tint::Full)]),
            Layout::Anaglyph => develop(&[(0, Tint::Red), (1, Tint::Cyan)]),
            layout => Ok(develop(&[(0, Tint::Full)])?
                .joined(&develop(&[(1, Tint::Full)])?, layout == Layout::SideBySide)),
        }
    }

    /// Lights the views. Tiles go into one whole image, so bloom and stars know of no seam.
    fn expose(&mut self, scene: &Scene, shot: &Shot) -> Result<()> {
        let mut settings = scene.settings.clone();
        if settings.sky.filter == SkyFilter::Auto {
            settings.sky.filter = SkyFilter::Quality;
        }
        // Linear light is for measuring, so no meter touches it.
        settings.effects.auto_exposure &= shot.encoding == Encoding::Display;
        // Exposure with no memory makes each frame of a film the same however the film was interrupted.
        let scene = Scene { settings: &settings, elapsed: None, supersample: shot.supersample, ..*scene };
        let views = shot.rig.views(shot.head, scene.eye_distance);
        self.wait_for_grids(&scene)?;
        self.frames.submit(None, |recorder| self.renderer.prepare(recorder, &scene, &views, &self.supply))?;

        let most = if settings.lens.model == LensModel::Direct { DIRECT_TILE_PIXELS } else { TILE_PIXELS };
        for (sample, earlier) in Sample::square(shot.supersample).zip(0..) {
            for share in shares(&views, most) {
                self.frames.submit(None, |recorder| self.renderer.shade(recorder, sample, share))?;
            }
            if shot.supersample > 1 {
                self.frames.submit(None, |recorder| self.renderer.accumulate(recorder, earlier))?;
            }
        }
        self.frames.submit(None, |recorder| self.renderer.bloom(recorder))
    }
}
