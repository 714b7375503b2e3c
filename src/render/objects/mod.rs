//! The object layer. Objects and beacons are projected once a frame, into *pieces*: triangles of gazes in the
//! cabin. Each view then rasterises the same pieces.

mod draw;
mod finishes;
mod meshes;
mod pieces;
mod sources;
mod traced;

use std::sync::Arc;

use anyhow::Result;

use self::draw::Projected;
pub(super) use self::draw::{ObjectLayers, layer_recipes};
use self::meshes::Meshes;
use self::pieces::{Pieces, Scratch};
use self::sources::Sources;
pub(super) use self::traced::recipes as projector_recipes;
use super::variant::Variant;
use super::view_buffers::ViewBuffers;
use super::{Sample, Scene, View};
use crate::gpu::Recorder;
use crate::objects::{self, MeshCache, Movers};
use crate::spirv::glsl::Camera;

#[derive(Default)]
pub struct Objects {
    pub mesh_cache: MeshCache,
    pub layers: ObjectLayers,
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
    ) -> Result<bool> {
        self.projected = None;
        let settings = scene.settings;
        let mesh_set = self.mesh_cache.mesh_set(settings)?;
        let (has_objects, has_beacons) =
            (mesh_set.is_some(), settings.shows_beacons() && !movers.beacons().is_empty());
        // While a wearer can throw beacons their images are kept ready, so that a throw waits for nothing.
        if settings.shows_beacons() && views.iter().any(|view| view.worn) {
            self.layers.fit(recorder, views)?;
        } else if !has_objects && !settings.beacons.enabled {
            (self.uploaded, self.layers) = Default::default();
        }
        if !has_objects && !has_beacons || views.is_empty() {
            return Ok(false);
        }
        recorder.pass(c"upload");
        let address = |set: &Option<Arc<_>>| set.as_ref().map(Arc::as_ptr);
        let (meshes, scratch) = match &mut self.uploaded {
            Some(uploaded) if address(&uploaded.0.mesh_set) == address(&mesh_set) => uploaded,
            uploaded => uploaded.insert((Meshes::upload(recorder, mesh_set)?, Scratch::default())),
        };
        self.layers.fit(recorder, views)?;
        let sprites = objects::bodies(settings).filter(|body| !body.solid).count();
        let pieces = Pieces::emptied(recorder, scratch, meshes.triangle_count, sprites, views)?;
        let camera = Camera::new(scene, views.iter().map(View::pixel_angle).fold(f64::MAX, f64::min));
        traced::project(
            recorder,
            scratch,
            camera,
            &Sources::of(scene, movers, has_objects),
            meshes,
            &pieces,
        )?;
        let (finishes, textures) = (meshes.finishes.entries(settings), meshes.textures.clone());
        self.projected = Some(Projected { pieces, finishes, textures, pole: camera.pole });
        Ok(true)
    }

    /// Draws one sample of every view's layer, if [`Self::prepare`] found objects.
    pub(super) fn record(
        &self,
        recorder: &mut Recorder,
        variant: Variant,
        views: &[ViewBuffers],
        sample: Sample,
    ) -> Result<()> {
        self.projected
            .iter()
            .try_for_each(|objects| self.layers.draw(recorder, variant, objects, views, sample))
    }
}
