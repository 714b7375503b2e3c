//! glTF's materials, and the textures that they use.

use std::collections::HashMap;

use anyhow::{Context, Result};
use glam::{Affine2, Vec2, Vec3, Vec4};

use super::buffers::Buffers;
use super::schema::{self, TextureUse, named};
use crate::files::text::excerpt;
use crate::objects::read::material::{Material, level};
use crate::objects::read::model::Model;
use crate::objects::texture::{Alpha, Decoding};
use crate::objects::{Finish, Texture, Transparency, Vertex, Wrap};

/// OpenGL's numbers for a sampler's settings.
const NEAREST: u32 = 9728;
const CLAMP_TO_EDGE: u32 = 33071;
const MIRRORED_REPEAT: u32 = 33648;
/// In the specular-glossiness model, a surface whose diffuse colour is darker than this is a metal.
const DARKEST_NON_METAL: f32 = 0.04;

/// Where on a primitive a texture lies.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Mapping {
    /// The number of the `TEXCOORD` attribute.
    pub set: usize,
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
    surfaces: HashMap<Option<usize>, Option<Surface>>,
    /// By the file's image, whether its alpha is kept, and whether it is blocky.
    textures: HashMap<(usize, bool, bool), u32>,
}

impl Materials {
    /// The surface of the file's material `index`, or of the default one. Nothing if it cannot be seen.
    pub fn surface(
        &mut self,
        index: Option<usize>,
        buffers: &mut Buffers,
        model: &mut Model,
    ) -> Result<Option<Surface>> {
        if let Some(&known) = self.surfaces.get(&index) {
            return Ok(known);
        }
        // A file with no materials was not made with care for its winding, so both its sides are shown.
        let plain = schema::Material { double_sided: true, ..Default::default() };
        let described =
            index.map_or(Ok(&plain), |index| named(&buffers.document.materials, index, "material"))?;
        let surface = self.make(described, buffers, model)?;
        self.surfaces.insert(index, surface);
        Ok(surface)
    }

    fn make(
        &mut self,
        described: &schema::Material,
        buffers: &mut Buffers,
        model: &mut Model,
    ) -> Result<Option<Surface>> {
        note_other_maps(described, model);
        let (colour, colour_texture) = base_colour(described);
        let transparency = match (described.alpha_mode.as_str(), described.alpha_cutoff.unwrap_or(0.5)) {
            ("MASK", cutoff) if cutoff > colour.w => return Ok(None),
            ("MASK", cutoff) if cutoff > 0.0 => Transparency::CutOut(level(cutoff / colour.w).max(1)),
            ("BLEND", _) if level(colour.w) == 0 => return Ok(None),
            ("BLEND", _) => Transparency::SeeThrough(level(colour.w)),
            _ => Transparency::Painted,
        };
        let (texture, colour_mapping) =
            self.texture(colour_texture, transparency != Transparency::Painted, buffers, model)?;

        let is_unlit = described.extensions.unlit.is_some();
        let strength = described.extensions.emissive_strength.as_ref().and_then(|it| it.emissive_strength);
        let mut emission = Vec3::from(described.emissive_factor) * strength.unwrap_or(1.0);
        let emissive_texture =
            described.emissive_texture.as_ref().filter(|_| !is_unlit && emission != Vec3::ZERO);
        let (emission_texture, emission_mapping) = self.texture(emissive_texture, false, buffers, model)?;
        // A vertex has one pair of texture coordinates.
        let mapping = if texture > 0 { colour_mapping } else { emission_mapping };
        let lies_apart =
            (emission_mapping.set, emission_mapping.transform) != (mapping.set, mapping.transform);
        if emission_texture > 0 && lies_apart {
            model.leave_out("emissive textures that have coordinates of their own");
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
    fn texture(
        &mut self,
        used: Option<&TextureUse>,
        keeps_alpha: bool,
        buffers: &mut Buffers,
        model: &mut Model,
    ) -> Result<(u32, Mapping)> {
        let Some(used) = used else { return Ok(Default::default()) };
        let document = buffers.document;
        let texture = named(&document.textures, used.index, "texture")?;
        let sampler = texture.sampler.map(|index| named(&document.samplers, index, "sampler")).transpose()?;
        let sampler = sampler.copied().unwrap_or_default();
        let Some(image) = texture.extensions.webp.as_ref().and_then(|webp| webp.source).or(texture.source)
        else {
            model.leave_out("textures that have no PNG, JPEG or WebP picture");
            return Ok(Default::default());
        };
        let is_blocky = sampler.mag_filter == NEAREST;
        let key = (image, keeps_alpha, is_blocky);
        let number = match self.textures.get(&key) {
            Some(&known) => known,
            None => {
                let alpha = if keeps_alpha { Alpha::Own } else { Alpha::Opaque };
                add_image(image, Decoding { alpha, is_blocky }, buffers, model)?
            }
        };
        self.textures.insert(key, number);
        Ok((number, mapping_of(used, sampler)))
    }
}

fn add_image(index: usize, decoding: Decoding, buffers: &mut Buffers, model: &mut Model) -> Result<u32> {
    let bytes = buffers.image(index).with_context(|| format!("cannot use image {index}"))?;
    let file = buffers.document.images[index].uri.as_deref().filter(|uri| !uri.starts_with("data:"));
    let name =
        file.map_or_else(|| format!("its image {index}"), |file| format!("its texture {}", excerpt(file)));
    model.add_texture(&name, || Texture::decode(Some(&bytes?), decoding))
}

fn mapping_of(used: &TextureUse, sampler: schema::Sampler) -> Mapping {
    let schema::TextureTransform { offset, rotation, scale, tex_coord } = used.extensions.transform;
    let wrap = [sampler.wrap_s, sampler.wrap_t].map(|code| match code {
        CLAMP_TO_EDGE => Wrap::Clamp,
        MIRRORED_REPEAT => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    // The rotation is anticlockwise as the texture is seen, whose v runs downward.
    let transform =
        Affine2::from_scale_angle_translation(scale.map_or(Vec2::ONE, Vec2::from), -rotation, offset.into());
    Mapping { set: tex_coord.unwrap_or(used.tex_coord), transform, wrap }
}

/// The colour with its alpha, and its texture.
fn base_colour(material: &schema::Material) -> (Vec4, Option<&TextureUse>) {
    let or_white = |factor: Option<[f32; 4]>| factor.map_or(Vec4::ONE, Vec4::from);
    let Some(older) =
        material.extensions.specular_glossiness.as_ref().filter(|_| material.extensions.unlit.is_none())
    else {
        let usual = &material.pbr_metallic_roughness;
        return (or_white(usual.base_color_factor), usual.base_color_texture.as_ref());
    };
    let diffuse = or_white(older.diffuse_factor);
    match older.specular_factor {
        // A metal has all its colour in its reflection.
        Some(specular)
            if diffuse.truncate().max_element() < DARKEST_NON_METAL && older.diffuse_texture.is_none() =>
        {
            (diffuse.truncate().max(specular.into()).extend(diffuse.w), None)
        }
        _ => (diffuse, older.diffuse_texture.as_ref()),
    }
}

fn note_other_maps(material: &schema::Material, model: &mut Model) {
    let older = material.extensions.specular_glossiness.as_ref();
    for (map, name) in [
        (material.normal_texture, "normal maps"),
        (material.occlusion_texture, "occlusion maps"),
        (material.pbr_metallic_roughness.metallic_roughness_texture, "metal and roughness maps"),
        (older.and_then(|older| older.specular_glossiness_texture), "specular maps"),
    ] {
        if map.is_some() {
            model.leave_out(name);
        }
    }
}
