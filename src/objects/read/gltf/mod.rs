//! glTF 2.0 files, as text or as GLB. Every index and range in a file is checked where it is used.

mod accessor;
mod buffers;
mod container;
mod draco;
mod extensions;
mod material;
mod meshopt;
mod primitive;
mod scene;
mod schema;

use std::path::Path;

use anyhow::Result;

use super::model::Model;

pub fn read(bytes: Vec<u8>, path: &Path, model: &mut Model) -> Result<()> {
    let (document, binary_part) = container::open(bytes)?;
    extensions::check(&document, model)?;
    let buffers = buffers::Buffers::new(&document, path, model.other_files.clone(), binary_part);
    scene::add(&document, buffers, model)
}
