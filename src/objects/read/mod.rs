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

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::Mesh;
use crate::files::catch_panic;
use model::Model;
use nearby_file::NearbyFiles;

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

    /// The materials, textures and buffers that [`Self::load`] reads, in order, up to any fault that stops it.
    pub fn other_files(path: &Path) -> Vec<PathBuf> {
        let (mut model, mut seen) = (Model::default(), HashSet::new());
        model.skips_textures = true;
        let _ = catch_panic(|| read_into(&mut model, path));
        model.nearby.found.into_iter().filter(|file| seen.insert(file.clone())).collect()
    }
}

fn read(path: &Path) -> Result<(Mesh, Vec<String>)> {
    let mut model = Model::default();
    read_into(&mut model, path)?;
    model.finish()
}

fn read_into(model: &mut Model, path: &Path) -> Result<()> {
    model.nearby = NearbyFiles::of(path);
    let bytes = limits::read_file(path)?;
    if bytes.starts_with(b"version https://git-lfs") {
        bail!("it is a Git LFS pointer; fetch the real file with `git lfs pull`");
    }
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("obj") => obj::read(&bytes, path, model),
        Some("gltf" | "glb") => gltf::read(bytes, path, model),
        Some("stl") => stl::read(&bytes, &mut model.mesh),
        _ => bail!("its name must end in .obj, .gltf, .glb or .stl; export it in one of those formats"),
    }
}
