//! glTF 2.0 files, as text or as GLB. Every index and range in a file is checked where it is used.

mod accessor;
mod document;
mod draco;
mod extensions;
mod file;
mod material;
mod meshopt;
mod primitive;
mod scene;

use std::path::Path;

use anyhow::Result;

use super::model::Model;

pub fn read(bytes: Vec<u8>, path: &Path, model: &mut Model) -> Result<()> {
    let (document, binary_part) = document::open(bytes.into())?;
    extensions::check(&document, model)?;
    scene::add(file::File::new(&document, binary_part, path, model))
}
