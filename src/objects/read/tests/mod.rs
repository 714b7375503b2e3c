mod gltf;
mod obj;
mod stl;

use std::io::Cursor;
use std::path::Path;

use glam::Vec3;
use image::{ImageFormat, Rgba, RgbaImage};

use super::read;
use crate::objects::Mesh;
use crate::tests::Folder;

const RED: [u8; 4] = [255, 0, 0, 255];

/// A mesh that is read with nothing to say.
fn load(path: &Path) -> Mesh {
    let (mesh, notices) = read(path).unwrap();
    assert!(notices.is_empty(), "{notices:?}");
    mesh
}

fn refusal(name: &str, bytes: impl AsRef<[u8]>) -> String {
    let error = format!("{:#}", Mesh::load(&Folder::new().save(name, bytes)).unwrap_err());
    assert!(error.contains(name) && error.len() < 400 && !error.contains('\n'), "{error}");
    error
}

fn picture(colour: [u8; 4], format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    RgbaImage::from_pixel(2, 3, Rgba(colour)).write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// The mean colour of the mesh's texture of this number.
fn colour_of(mesh: &Mesh, texture: u32) -> [u8; 4] {
    mesh.textures[texture as usize - 1].0.last().unwrap().get_pixel(0, 0).0
}

/// For each triangle, its area times the direction that its front faces.
fn areas(mesh: &Mesh) -> impl Iterator<Item = Vec3> {
    mesh.triangles.iter().map(|triangle| {
        let [a, b, c] = triangle.map(|index| mesh.vertices[index as usize].position);
        0.5 * (b - a).cross(c - a)
    })
}

#[test]
fn other_files_are_refused_with_the_mend() {
    assert!(refusal("a.fbx", "").contains(".obj, .gltf, .glb or .stl"));
    assert!(refusal("a.glb", "version https://git-lfs.github.com/spec/v1").contains("git lfs pull"));
}

fn windows_1252(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1252.encode(text).0.into()
}

fn utf16_without_a_mark(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}
