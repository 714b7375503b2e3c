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
use glam::DVec3;

pub use self::draw::ObjectLayers;
use self::draw::Projected;
pub(super) use self::draw::layer_recipes;
use self::finishes::FinishEntry;
use self::meshes::Meshes;
use self::pieces::{PieceBuffers, Pieces};
use self::sources::Sources;
#[cfg(test)]
pub(super) use self::traced::CameraBlock;
pub(super) use self::traced::recipes as projector_recipes;
use self::traced::{Job, TracedProjector};
use super::pass::PassContext;
use super::view_buffers::ViewBuffers;
use super::{Sample, Scene, View};
use crate::gpu::{Image, Recorder};
use crate::objects::{self, MeshCache, Movers};

#[derive(Default)]
pub struct Objects {
    pub mesh_cache: MeshCache,
    pub layers: ObjectLayers,
    /// All that is on the device, once there has been something to draw.
    uploaded: Option<Uploaded>,
    /// This frame's pieces and finishes, and the spin axis in the observer's (r, θ, φ) axes.
    projected: Option<(Pieces, Vec<FinishEntry>, DVec3)>,
}

struct Uploaded {
    meshes: Meshes,
    buffers: PieceBuffers,
    traced: TracedProjector,
}

impl Objects {
    /// Projects the scene's objects and beacons for these views, and says whether there are any to draw.
    pub(super) fn prepare(
        &mut self,
        recorder: &mut Recorder,
        scene: &Scene,
        views: &[View],
        movers: &Movers,
        black_body_table: &Image,
    ) -> Result<bool> {
        self.projected = None;
        let (settings, station) = (scene.settings, scene.pose.station);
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
        let Uploaded { meshes, buffers, traced } = match &mut self.uploaded {
            Some(uploaded) if address(&uploaded.meshes.mesh_set) == address(&mesh_set) => uploaded,
            uploaded => {
                let (buffers, traced) = Default::default();
                uploaded.insert(Uploaded { meshes: Meshes::upload(recorder, mesh_set)?, buffers, traced })
            }
        };
        self.layers.fit(recorder, views)?;
        let sprites = objects::bodies(settings).filter(|body| !body.solid).count();
        let pieces = buffers.emptied(recorder, meshes.triangle_count, sprites, views)?;
        let pixel = views.iter().map(View::pixel_angle).fold(f64::MAX, f64::min);
        let sources = &Sources::of(scene, movers, has_objects);
        traced.record(recorder, &Job { scene, sources, meshes, pieces: &pieces, black_body_table, pixel })?;
        self.projected = Some((pieces, meshes.finishes.entries(settings), station.axes(0.0).row(2)));
        Ok(true)
    }

    /// Draws one sample of every view's layer, if [`Self::prepare`] found objects.
    pub(super) fn record(
        &self,
        recorder: &mut Recorder,
        context: &PassContext,
        views: &[ViewBuffers],
        sample: Sample,
    ) -> Result<()> {
        let Some((uploaded, (pieces, finishes, pole))) = self.uploaded.as_ref().zip(self.projected.as_ref())
        else {
            return Ok(());
        };
        let objects = Projected { pieces, finishes, textures: &uploaded.meshes.textures, pole: *pole };
        self.layers.draw(recorder, context, &objects, views, sample)
    }
}
