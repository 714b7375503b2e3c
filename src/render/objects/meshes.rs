//! The objects' meshes and textures on the device.

use std::sync::Arc;

use anyhow::Result;
use glam::UVec2;

use super::finishes::Finishes;
use crate::gpu::{Buffer, Format, Image, Recorder, Rect, Shape};
use crate::objects::{Mesh, Texture};

/// A mesh set on the device.
pub struct Meshes {
    /// None where there are only beacons.
    pub mesh_set: Option<Arc<Mesh>>,
    pub vertices: Buffer,
    pub triangles: Buffer,
    pub vertex_count: usize,
    pub triangle_count: usize,
    pub textures: Image,
    pub finishes: Finishes,
}

impl Meshes {
    pub fn upload(recorder: &mut Recorder, mesh_set: Option<Arc<Mesh>>) -> Result<Self> {
        let (gpu, empty) = (recorder.gpu(), Mesh::default());
        let mesh = mesh_set.as_deref().unwrap_or(&empty);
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
        let (finishes, vertices) = Finishes::of(&mesh.vertices);
        Ok(Self {
            vertices: recorder.upload("object vertices", &vertices)?,
            triangles: recorder.upload("object triangles", &mesh.triangles)?,
            vertex_count: mesh.vertices.len(),
            triangle_count: mesh.triangles.len(),
            textures,
            finishes,
            mesh_set,
        })
    }
}
