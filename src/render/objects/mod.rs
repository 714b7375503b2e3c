//! The object layer. Objects and beacons are projected once a frame, into *pieces*: triangles of gazes in the
//! cabin. Each view then rasterises the same pieces.

pub(super) mod debris;
mod draw;
mod finishes;
mod meshes;
mod pieces;
mod sources;
mod traced;

use std::sync::Arc;

use anyhow::Result;

use self::debris::Debris;
pub(super) use self::draw::layer_recipes;
use self::draw::{ObjectTarget, Projected};
use self::meshes::Meshes;
use self::pieces::{Pieces, Scratch};
use self::sources::Sources;
pub(super) use self::traced::recipes as projector_recipes;
use super::images::{half_image, light_image};
use super::variant::Variant;
use super::view_buffers::{ObjectLayer, ViewBuffers};
use super::{Sample, Scene, View};
use crate::gpu::Recorder;
use crate::objects::{self, MeshCache, Movers};
use crate::settings::Settings;
use crate::spirv::glsl::Camera;

#[derive(Default)]
pub struct Objects {
    pub mesh_cache: MeshCache,
    debris: Debris,
    /// Kept while there may be objects.
    target: Option<ObjectTarget>,
    /// What is on the device, once there has been something to draw.
    uploaded: Option<(Meshes, Scratch)>,
    /// This frame's.
    projected: Option<Projected>,
}

impl Objects {
    /// Projects the scene's objects and beacons for these views, and says whether there are any to draw.
    pub(super) fn prepare(
        &mut self,
        recorder: &mut Recorder,
        scene: &Scene,
        views: &[View],
        movers: &Movers,
        omits_second_mesh_images: bool,
    ) -> Result<bool> {
        self.projected = None;
        let settings = scene.settings;
        let mesh_set = self.mesh_cache.mesh_set(settings)?;
        let (has_objects, has_beacons) =
            (mesh_set.is_some(), settings.shows_beacons() && !movers.beacons().is_empty());
        let star_run = movers.star_run(settings, &scene.pose);
        let has_debris = match star_run {
            Some(_) => self.debris.prepare(recorder, settings.encounter(), self.mesh_cache.waits())?,
            None => {
                self.debris = Debris::default();
                false
            }
        };
        if !has_objects && !has_debris && !settings.beacons.enabled {
            (self.uploaded, self.target) = (None, None);
        }
        if !has_objects && !has_beacons && !has_debris || views.is_empty() {
            return Ok(false);
        }
        recorder.pass(c"upload");
        let address = |set: &Option<Arc<_>>| set.as_ref().map(Arc::as_ptr);
        let (meshes, scratch) = match &mut self.uploaded {
            Some(uploaded) if address(&uploaded.0.mesh_set) == address(&mesh_set) => uploaded,
            uploaded => uploaded.insert((Meshes::upload(recorder, mesh_set)?, Scratch::default())),
        };
        let sprites = objects::bodies(settings).filter(|body| !body.solid).count();
        let pieces = Pieces::emptied(recorder, scratch, meshes.triangle_count, sprites, has_debris, views)?;
        let camera = Camera::new(scene, views.iter().map(View::pixel_angle).fold(f64::MAX, f64::min));
        let shared = traced::project(
            recorder,
            scratch,
            camera,
            &Sources::of(scene, movers, has_objects),
            meshes,
            &pieces,
            if omits_second_mesh_images { 1 } else { 2 },
        )?;
        if let Some(run) = star_run {
            self.debris.project(recorder, &shared, &scene.pose, run)?;
        }
        let (finishes, textures) = (meshes.finishes.entries(settings), meshes.textures.clone());
        self.projected = Some(Projected { pieces, finishes, textures, pole: camera.pole });
        Ok(true)
    }

    /// Makes the images that objects are drawn to, for the first `lit_count` of the `kept` views. While a wearer can
    /// throw beacons they are kept ready, so that a throw waits for nothing.
    pub(super) fn fit_layers(
        &mut self,
        recorder: &Recorder,
        settings: &Settings,
        kept: &mut [ViewBuffers],
        lit_count: usize,
    ) -> Result<()> {
        let (gpu, has_wearer) = (recorder.gpu(), kept[..lit_count].iter().any(|buffers| buffers.view.worn));
        let is_needed = self.projected.is_some() || has_wearer && settings.shows_beacons();
        if is_needed {
            // Spare views count too, since frames for the eyes and for the window take turns.
            ObjectTarget::fit(&mut self.target, gpu, kept.iter().map(|buffers| buffers.view.size))?;
        }
        for buffers in &mut kept[..lit_count] {
            // An audience's view that is foveated now may not be in the next frame.
            if self.target.is_none() || buffers.view.worn && buffers.foveated().is_some() {
                buffers.object_layer = None;
            } else if is_needed && buffers.object_layer.is_none() {
                let colour = light_image(gpu, "object colour", buffers.view.size)?;
                let nearness = half_image(gpu, "object nearness", buffers.view.size)?;
                buffers.object_layer = Some(ObjectLayer { colour, nearness });
            }
        }
        Ok(())
    }

    /// Draws one sample of every view's layer, if [`Self::prepare`] found objects.
    pub(super) fn record(
        &self,
        recorder: &mut Recorder,
        variant: Variant,
        views: &[ViewBuffers],
        sample: Sample,
    ) -> Result<()> {
        let Some((target, objects)) = self.target.as_ref().zip(self.projected.as_ref()) else {
            return Ok(());
        };
        target.draw(recorder, variant, objects, views, sample)
    }
}
