//! Loads a mesh with the reader for its file's format.

mod gltf;
mod limits;
mod material;
mod model;
mod mtl;
mod mtl_library;
mod nearby_file;
mod obj;
mod polygon;
mod statements;
mod stl;
#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::{Context, Result, bail};

use super::Mesh;
use crate::files::catch_panic;
use model::Model;

impl Mesh {
    /// Reads an OBJ, glTF, GLB or STL file, centres it, and scales it to radius 1.
    ///
    /// Whatever is missing or left out, and would change its look, is logged as a warning.
    pub fn load(path: &Path) -> Result<Self> {
        let (mesh, notices) =
            catch_panic(|| read(path)).with_context(|| format!("cannot use the mesh {}", path.display()))?;
        for notice in notices {
            tracing::warn!("the mesh {}: {notice}", path.display());
        }
        Ok(mesh)
    }
}

fn read(path: &Path) -> Result<(Mesh, Vec<String>)> {
    let bytes = limits::read_file(path)?;
    if bytes.starts_with(b"version https://git-lfs") {
        bail!("it is a Git LFS pointer; fetch the real file with `git lfs pull`");
    }
    let mut model = Model::default();
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("obj") => obj::read(&bytes, path, &mut model)?,
        Some("gltf" | "glb") => gltf::read(bytes, path, &mut model)?,
        Some("stl") => stl::read(&bytes, &mut model.mesh)?,
        _ => bail!("its name must end in .obj, .gltf, .glb or .stl; export it in one of those formats"),
    }
    model.finish()
}
