//! glTF's materials, and the textures that they use.

use std::collections::HashMap;

use anyhow::{Context, Result};
use glam::{Affine2, Vec3, Vec4};
use gltf::json::material::AlphaMode;
use gltf::json::texture::{Info, MagFilter, Sampler, WrappingMode};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::document::{extension, named};
use super::file::File;
use crate::files::text::excerpt;
use crate::objects::read::material::{Material, level};
use crate::objects::texture::{Alpha, Decoding};
use crate::objects::{Finish, Texture, Transparency, Vertex, Wrap};

/// In the specular-glossiness model, a surface whose diffuse colour is darker than this is a metal.
const DARKEST_NON_METAL: f32 = 0.04;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct SpecularGlossiness {
    diffuse_factor: Option<[f32; 4]>,
    diffuse_texture: Option<Info>,
    specular_factor: Option<[f32; 3]>,
    specular_glossiness_texture: Option<IgnoredAny>,
}

#[derive(Deserialize)]
struct Webp {
    source: Option<Index<json::Image>>,
}

/// Where on a primitive a texture lies.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Mapping {
    /// The number of the `TEXCOORD` attribute.
    pub set: u32,
    pub transform: Affine2,
    wrap: [Wrap; 2],
}

/// A material, ready for the primitives that use it.
#[derive(Clone, Copy)]
pub struct Surface {
    pub paint: Vertex,
    pub mapping: Mapping,
}

#[derive(Default)]
pub struct Materials {
    /// By the file's material. One that is wholly clear has no surface.
    surfaces: HashMap<Option<Index<json::Material>>, Option<Surface>>,
    /// By the file's image, whether its alpha is kept, and whether it is blocky.
    textures: HashMap<(Index<json::Image>, bool, bool), u32>,
}

impl Materials {
    /// The surface of the file's material `index`, or of the default one. Nothing if it cannot be seen.
    pub fn surface(
        &mut self,
        index: Option<Index<json::Material>>,
        file: &mut File,
    ) -> Result<Option<Surface>> {
        if let Some(&known) = self.surfaces.get(&index) {
            return Ok(known);
        }
        // A file with no materials was not made with care for its winding, so both its sides are shown.
        let plain = json::Material { double_sided: true, ..Default::default() };
        let described =
            index.map_or(Ok(&plain), |index| named(&file.document.materials, index, "material"))?;
        let surface = self.make(described, file)?;
        self.surfaces.insert(index, surface);
        Ok(surface)
    }

    fn make(&mut self, described: &json::Material, file: &mut File) -> Result<Option<Surface>> {
        let extensions = described.extensions.as_ref();
        let older = extension(extensions.map(|it| &it.others), "KHR_materials_pbrSpecularGlossiness")?;
        note_other_maps(described, older.as_ref(), file);
        let is_unlit = extensions.is_some_and(|it| it.unlit.is_some());
        let (colour, colour_texture) = base_colour(described, older.as_ref().filter(|_| !is_unlit));
        let transparency = match (described.alpha_mode, described.alpha_cutoff.unwrap_or_default().0) {
            (Valid(AlphaMode::Mask), cutoff) if cutoff > colour.w => return Ok(None),
            (Valid(AlphaMode::Mask), cutoff) if cutoff > 0.0 => {
                Transparency::CutOut(level(cutoff / colour.w).max(1))
            }
            (Valid(AlphaMode::Blend), _) if level(colour.w) == 0 => return Ok(None),
            (Valid(AlphaMode::Blend), _) => Transparency::SeeThrough(level(colour.w)),
            _ => Transparency::Painted,
        };
        let (texture, colour_mapping) =
            self.texture(colour_texture, transparency != Transparency::Painted, file)?;

        let strength = extensions.and_then(|it| it.emissive_strength.as_ref());
        let mut emission =
            Vec3::from(described.emissive_factor.0) * strength.map_or(1.0, |it| it.emissive_strength.0);
        let emissive_texture =
            described.emissive_texture.as_ref().filter(|_| !is_unlit && emission != Vec3::ZERO);
        let (emission_texture, emission_mapping) = self.texture(emissive_texture, false, file)?;
        // A vertex has one pair of texture coordinates.
        let mapping = if texture > 0 { colour_mapping } else { emission_mapping };
        let lies_apart =
            (emission_mapping.set, emission_mapping.transform) != (mapping.set, mapping.transform);
        if emission_texture > 0 && lies_apart {
            file.model.leave_out("emissive textures that have coordinates of their own");
        }
        // An emissive texture is mostly black, so its factor alone would light the whole surface.
        if emissive_texture.is_some() && (emission_texture == 0 || lies_apart) {
            emission = Vec3::ZERO;
        }

        let finish = Finish {
            wrap: mapping.wrap,
            is_one_sided: !described.double_sided,
            transparency,
            emission_texture: emission_texture as u8,
            ..Finish::default()
        };
        let material = Material { colour: colour.truncate(), texture, is_unlit, emission, finish };
        Ok(Some(Surface { paint: material.paint(), mapping }))
    }

    /// The number of a texture in the mesh, which is 0 if there is none, and where it lies.
    fn texture(&mut self, used: Option<&Info>, keeps_alpha: bool, file: &mut File) -> Result<(u32, Mapping)> {
        let Some(used) = used else { return Ok(Default::default()) };
        let document = file.document;
        let texture = named(&document.textures, used.index, "texture")?;
        let sampler = texture.sampler.map(|index| named(&document.samplers, index, "sampler")).transpose()?;
        let sampler = sampler.cloned().unwrap_or_default();
        let webp: Option<Webp> =
            extension(texture.extensions.as_ref().map(|it| &it.others), "EXT_texture_webp")?;
        // The crate stands the greatest index in for an absent one.
        let usual = Some(texture.source).filter(|&source| source != Index::new(u32::MAX));
        let Some(image) = webp.and_then(|webp| webp.source).or(usual) else {
            file.model.leave_out("textures that have no PNG, JPEG or WebP picture");
            return Ok(Default::default());
        };
        let is_blocky = sampler.mag_filter == Some(Valid(MagFilter::Nearest));
        let key = (image, keeps_alpha, is_blocky);
        let number = match self.textures.get(&key) {
            Some(&known) => known,
            None => {
                let alpha = if keeps_alpha { Alpha::Own } else { Alpha::Opaque };
                add_image(image, Decoding { alpha, is_blocky }, file)?
            }
        };
        self.textures.insert(key, number);
        Ok((number, mapping_of(used, &sampler)))
    }
}

fn add_image(index: Index<json::Image>, decoding: Decoding, file: &mut File) -> Result<u32> {
    let image = named(&file.document.images, index, "image")?;
    let bytes = file.image(image).with_context(|| format!("cannot use image {index}"))?;
    let uri = image.uri.as_deref().filter(|uri| !uri.starts_with("data:"));
    let name =
        uri.map_or_else(|| format!("its image {index}"), |uri| format!("its texture {}", excerpt(uri)));
    file.model.add_texture(&name, || Texture::decode(Some(&bytes?), decoding))
}

fn mapping_of(used: &Info, sampler: &Sampler) -> Mapping {
    let given = used.extensions.as_ref().and_then(|it| it.texture_transform.clone()).unwrap_or_default();
    let wrap = [sampler.wrap_s, sampler.wrap_t].map(|mode| match mode {
        Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
        Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    // The rotation is anticlockwise as the texture is seen, whose v runs downward.
    let transform =
        Affine2::from_scale_angle_translation(given.scale.0.into(), -given.rotation.0, given.offset.0.into());
    Mapping { set: given.tex_coord.unwrap_or(used.tex_coord), transform, wrap }
}

/// The colour with its alpha, and its texture.
fn base_colour<'a>(
    material: &'a json::Material,
    older: Option<&'a SpecularGlossiness>,
) -> (Vec4, Option<&'a Info>) {
    let usual = &material.pbr_metallic_roughness;
    let Some(older) = older else {
        return (usual.base_color_factor.0.into(), usual.base_color_texture.as_ref());
    };
    let diffuse = older.diffuse_factor.map_or(Vec4::ONE, Vec4::from);
    // A metal has all its colour in its reflection.
    let is_metal = diffuse.truncate().max_element() < DARKEST_NON_METAL && older.diffuse_texture.is_none();
    match older.specular_factor.filter(|_| is_metal) {
        Some(specular) => (diffuse.truncate().max(specular.into()).extend(diffuse.w), None),
        None => (diffuse, older.diffuse_texture.as_ref()),
    }
}

fn note_other_maps(material: &json::Material, older: Option<&SpecularGlossiness>, file: &mut File) {
    let maps = [
        (material.normal_texture.is_some(), "normal maps"),
        (material.occlusion_texture.is_some(), "occlusion maps"),
        (material.pbr_metallic_roughness.metallic_roughness_texture.is_some(), "metal and roughness maps"),
        (older.is_some_and(|older| older.specular_glossiness_texture.is_some()), "specular maps"),
    ];
    maps.into_iter().filter(|&(is_used, _)| is_used).for_each(|(_, name)| file.model.leave_out(name));
}
