//! One submission that lights all of a frame's views and fills all its images.

use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use glam::UVec2;

use super::pacing::afforded;
use super::world::World;
use crate::display::{Encoding, Picture, Readback};
use crate::exhibit::Level;
use crate::gpu::{Frames, Gpu, Handoff, Image, Recorder, Rect, Shape, Start};
use crate::render::{Heavens, Renderer, Scene, Tint, View, grid_reach};
use crate::ui::Overlay;

/// By this frame a device has made all that it needs for a steady picture.
const WARM_UP_FRAMES: u64 = 30;

/// A view's index in its frame, where it goes in an image, and in which channels.
pub type Panel = (usize, Rect, Tint);

/// An image to fill.
pub struct Sheet<'a> {
    pub image: &'a Image,
    pub panels: Vec<Panel>,
    pub overlay: Option<&'a mut Overlay>,
}

/// All that one frame draws.
#[derive(Default)]
pub struct Job<'a> {
    pub views: Vec<View>,
    pub sheets: Vec<Sheet<'a>>,
    pub handoff: Option<Handoff>,
}

/// The renderer on one device.
pub struct Easel {
    pub frames: Frames,
    pub renderer: Renderer,
    pub gpu: Arc<Gpu>,
    drawn: u64,
    /// Whether the last frame had a picture.
    lit: bool,
    allocations: u64,
}

impl Easel {
    /// An easel under an empty sky.
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let mut frames = Frames::new(gpu)?;
        let renderer = frames.run(Renderer::new)?;
        renderer.objects().never_wait();
        Ok(Self { frames, renderer, gpu: gpu.clone(), drawn: 0, lit: false, allocations: 0 })
    }

    /// Uploads a sky, for the frames that follow.
    pub fn set_heavens(&mut self, heavens: &Heavens) -> Result<()> {
        self.lit = false;
        self.frames.submit(None, |recorder| self.renderer.set_heavens(recorder, heavens))
    }

    /// Draws the show as it stands. It is black where there is no scene, and never waits for a grid.
    pub fn draw(&mut self, world: &mut World, level: Level, mut job: Job) -> Result<()> {
        let World { show, supply, tally, .. } = world;
        let settings = afforded(show.settings(), level);
        let mut scene = show.scene(&settings);
        let is_ready = |at| grid_reach(&settings).is_none_or(|reach| supply.is_ready(at, reach));
        let blocked = scene.take_if(|scene| !is_ready(scene.pose.station));
        tally.frames_blocked_on_grid += u64::from(blocked.is_some());
        // After darkness, the exposure has nothing to adapt from.
        let scene = scene.map(|scene| Scene { elapsed: scene.elapsed.filter(|_| self.lit), ..scene });
        self.lit = scene.is_some();

        self.frames.submit(job.handoff, |recorder| {
            let started = Instant::now();
            if let Some(scene) = &scene {
                self.renderer.light(recorder, scene, &job.views, supply)?;
            }
            let mut overlays = job.sheets.iter_mut().filter_map(|sheet| sheet.overlay.as_mut());
            overlays.try_for_each(|overlay| overlay.upload(recorder))?;
            fill(recorder, self.lit.then_some(&self.renderer), &job.sheets)?;
            tally.work(started.elapsed());
            inject_loss(tally.frames(), tally.devices_opened)
        })?;

        let before = std::mem::replace(&mut self.allocations, self.gpu.allocations());
        self.drawn += 1;
        if self.drawn > WARM_UP_FRAMES {
            tally.allocations_after_warm_up += self.allocations - before;
        }
        tally.scale = level.scale;
        tally.end_frame(self.frames.times().total());
        Ok(())
    }

    /// A picture of views of the last frame. This waits for the device.
    pub fn photograph(&mut self, size: UVec2, panels: Vec<Panel>) -> Result<Picture> {
        let image =
            &Image::attachment(&self.gpu, "screenshot", Shape::flat(Encoding::Display.format(), size))?;
        let readback = self.frames.run(|recorder| {
            fill(recorder, self.lit.then_some(&self.renderer), &[Sheet { image, panels, overlay: None }])?;
            Readback::record(recorder, image, Encoding::Display)
        })?;
        Ok(readback.picture())
    }
}

/// Without a renderer the sheets are black under their overlays.
fn fill(recorder: &mut Recorder, renderer: Option<&Renderer>, sheets: &[Sheet]) -> Result<()> {
    recorder.pass(c"present");
    sheets.iter().try_for_each(|Sheet { image, panels, overlay }| {
        recorder.draw(image, Start::Clear, None, |canvas| {
            if let Some(renderer) = renderer {
                for &(view, area, tint) in panels {
                    renderer.present(canvas, image, view, area, tint)?;
                }
            }
            overlay.as_ref().map_or(Ok(()), |overlay| overlay.paint(canvas, image))
        })
    })
}

/// No driver loses its device on request, so `KERRSCOPE_LOSE_DEVICE=N` fails the first one after N frames.
fn inject_loss(frames: u64, devices_opened: u64) -> Result<()> {
    static AFTER: std::sync::LazyLock<Option<u64>> =
        std::sync::LazyLock::new(|| std::env::var("KERRSCOPE_LOSE_DEVICE").ok()?.parse().ok());
    let lost = devices_opened == 1 && AFTER.is_some_and(|after| frames >= after);
    if lost { Err(ash::vk::Result::ERROR_DEVICE_LOST.into()) } else { Ok(()) }
}
