//! The object layer. Vertices are projected through the tables once a frame, into *pieces*: triangles of
//! gazes in the cabin. Each view then rasterises the same pieces.

mod draw;
mod project;

use std::sync::Arc;

use anyhow::Result;
use glam::UVec2;

pub use self::draw::Layers;
use self::project::Projector;
use super::{Scene, View};
use crate::gpu::{Buffer, Format, Image, Memory, Pipelines, Recorder, Rect, Shape};
use crate::objects::{Cast, Store, Texture};
use crate::tables::LinkTables;

/// Objects fade out as the camera sinks from this radius to the tables' limit, just outside the horizon.
const FADE_RADIUS: f64 = 2.04;
/// The size of a `Placed` of `shaders/objects.glsl`.
const PLACED_BYTES: usize = 32;

#[derive(Default)]
pub struct Objects {
    pub store: Store,
    pub layers: Layers,
    /// All that is on the device, while the settings have objects.
    stage: Option<Stage>,
    /// From 0, where no objects are drawn, to 1.
    presence: f64,
}

struct Stage {
    meshes: Meshes,
    projector: Projector,
}

/// A cast on the device.
struct Meshes {
    cast: Arc<Cast>,
    vertices: Buffer,
    triangles: Buffer,
    placed: Buffer,
    textures: Image,
}

impl Objects {
    /// Projects the scene's objects for these views, and says whether there are any to draw.
    pub fn prepare(
        &mut self,
        recorder: &mut Recorder,
        pipelines: &Pipelines,
        scene: &Scene,
        views: &[View],
    ) -> Result<bool> {
        self.presence = 0.0;
        let Some(cast) = self.store.cast(scene.settings)? else {
            (self.stage, self.layers) = Default::default();
            return Ok(false);
        };
        let station = scene.pose.station;
        let height = (station.radius - LinkTables::NEAREST) / (FADE_RADIUS - LinkTables::NEAREST);
        if height <= 0.0 || views.is_empty() {
            return Ok(false);
        }
        recorder.pass(c"upload");
        let stage = match &mut self.stage {
            Some(stage) if Arc::ptr_eq(&stage.meshes.cast, &cast) => stage,
            stage => stage.insert(Stage {
                projector: Projector::new(recorder, &cast)?,
                meshes: Meshes::upload(recorder, cast)?,
            }),
        };
        self.layers.fit(recorder, views)?;
        stage.projector.record(recorder, pipelines, &stage.meshes, scene, views)?;
        self.presence = height.min(1.0);
        Ok(true)
    }
}

impl Meshes {
    fn upload(recorder: &mut Recorder, cast: Arc<Cast>) -> Result<Self> {
        let (gpu, mesh) = (recorder.gpu(), &cast.mesh);
        let side = if mesh.textures.is_empty() { 1 } else { Texture::SIDE };
        // Shaders see an array only if there are two layers.
        let (layers, levels) = (mesh.textures.len().max(2), side.ilog2() + 1);
        let shape =
            Shape { layers: layers as u32, levels, ..Shape::flat(Format::R8G8B8A8_SRGB, UVec2::splat(side)) };
        let textures = Image::texture(gpu, "object textures", shape)?;
        for level in 0..levels {
            let mut texels: Vec<[u8; 4]> = Vec::new();
            for texture in &mesh.textures {
                texels.extend_from_slice(texture.0[level as usize].as_raw().as_chunks().0);
            }
            texels.resize(layers * (side as usize >> level).pow(2), [0; 4]);
            recorder.write_image(&textures, level, Rect::whole(UVec2::splat(side >> level)), &texels)?;
        }
        Ok(Self {
            vertices: recorder.upload("object vertices", &mesh.vertices)?,
            triangles: recorder.upload("object triangles", &mesh.triangles)?,
            placed: Buffer::new(
                gpu,
                "placed vertices",
                2 * PLACED_BYTES * mesh.vertices.len(),
                Memory::Device,
            )?,
            textures,
            cast,
        })
    }
}
