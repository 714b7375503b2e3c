//! Which extensions are read, and what is said of the others.

use anyhow::{Result, ensure};

use super::document::Document;
use crate::objects::read::model::{Model, short_list};

const READ: [&str; 10] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_texture_transform",
];

/// These change nothing that is drawn. `CESIUM_RTC` moves the whole model, which is centred anyway.
const UNSEEN: [&str; 6] = [
    "CESIUM_RTC",
    "EXT_instance_features",
    "EXT_mesh_features",
    "EXT_structural_metadata",
    "KHR_xmp",
    "KHR_xmp_json_ld",
];

/// Where one of these is optional, the file holds the same pictures in a format that is read.
const OTHER_PICTURE_FORMATS: [&str; 3] = ["EXT_texture_avif", "KHR_texture_basisu", "MSFT_texture_dds"];

/// Refuses a file that requires an extension that is not read, and notes the optional ones.
pub fn check(document: &Document, model: &mut Model) -> Result<()> {
    let is_unknown = |name: &&String| !READ.contains(&name.as_str()) && !UNSEEN.contains(&name.as_str());
    let needed = Vec::from_iter(document.extensions_required.iter().filter(is_unknown));
    let is_of_pictures = |name: &&String| OTHER_PICTURE_FORMATS.contains(&name.as_str());
    ensure!(
        needed.is_empty(),
        "it needs {}, which is not read; export it {}",
        short_list(needed.iter()),
        if needed.iter().all(is_of_pictures) { "with PNG, JPEG or WebP textures" } else { "without that" }
    );
    for name in document.extensions_used.iter().filter(is_unknown).filter(|name| !is_of_pictures(name)) {
        model.leave_out(name);
    }
    if !document.animations.is_empty() {
        model.leave_out("animation");
    }
    Ok(())
}
