//! The materials of an OBJ file: finding its MTL files and their pictures, and readying each for drawing.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Result, ensure};
use glam::{Affine2, Vec2, Vec3};

use super::limits::{Allowance, read_file};
use super::material::{Material, UNPAINTED, level};
use super::model::Model;
use super::mtl::{Entry, Map, Name};
use super::nearby_file::{NearbyFiles, PUT_BESIDE};
use super::statements::{decode, statements};
use crate::files::text::{NOT_UTF8, excerpt, is_decoded};
use crate::objects::texture::{Alpha, Decoding};
use crate::objects::{Finish, Texture, Transparency, Vertex, Wrap};

/// The most materials in all of an OBJ file's libraries.
const MOST_MATERIALS: usize = 100_000;

/// What a material's colours, or all the vertices', are multiplied by. Some programs write them up to 255.
pub fn colour_scale(colours: impl Iterator<Item = Vec3>) -> f32 {
    // Colours on a scale of 1 can be a little over it, and a few can be far over.
    let lit = colours.filter(|&colour| colour != Vec3::ZERO);
    let votes: isize = lit.map(|colour| if colour.max_element() > 2.0 { 3 } else { -1 }).sum();
    if votes > 0 { 1.0 / 255.0 } else { 1.0 }
}

/// A material, ready for the faces that use it.
#[derive(Clone, Copy)]
pub struct Surface {
    /// Tells it from the others.
    pub number: usize,
    pub paint: Vertex,
    /// From the OBJ file's texture coordinates, whose v runs upward.
    pub texture_from_file: Affine2,
}

/// All the materials of an OBJ file. Their pictures are read when a face first needs them.
#[derive(Default)]
pub struct Library {
    entries: Vec<Entry>,
    /// Places in `entries`, by name and also by name in lower case.
    places: HashMap<String, usize>,
    /// What to do about the first of those names that could not be decoded.
    encoding_mend: Option<String>,
    /// By place in `entries`, and by whether the faces have texture coordinates.
    surfaces: HashMap<(Option<usize>, bool), Surface>,
    /// By the files of the picture and of its opacity.
    textures: HashMap<(Option<PathBuf>, Option<PathBuf>), u32>,
}

impl Library {
    /// Reads the files that the `mtllib` lines name. OBJ files often travel without their materials, and are still
    /// worth showing.
    pub fn read(lines: &[Name], model: &mut Model) -> Result<Self> {
        let (mut library, mut seen, mut allowance) = (Self::default(), HashSet::new(), Allowance::default());
        for line in lines {
            let files = files_named(line, &mut model.nearby);
            if files.is_empty() {
                let mend =
                    line.encoding_mend().unwrap_or_else(|| format!("put {} beside it", excerpt(&line.text)));
                model.notice(format!("it is plain grey without its materials; {mend}"));
            }
            for file in files.into_iter().filter(|file| seen.insert(file.clone())) {
                match read_file(&file) {
                    Ok(bytes) => {
                        allowance.spend(bytes.len())?;
                        library.take_file(&decode(&bytes), &file.into(), model)?;
                    }
                    Err(error) => model.notice(format!("{error:#}; its materials will be plain grey")),
                }
            }
        }
        Ok(library)
    }

    fn take_file(&mut self, text: &str, file: &Rc<Path>, model: &mut Model) -> Result<()> {
        let (first, mut first_fault) = (self.entries.len(), None);
        for statement in statements(text) {
            let (line, used) =
                (statement.line, ["newmtl", "kd", "ke", "d", "tr", "map_kd", "map_ke", "map_d"]);
            let Ok((keyword, rest)) = statement.keyword_and_rest(&used) else {
                first_fault.get_or_insert_with(|| format!("line {line}: {NOT_UTF8}"));
                continue;
            };
            let keyword = keyword.to_ascii_lowercase();
            if keyword == "newmtl" {
                ensure!(
                    self.entries.len() < MOST_MATERIALS,
                    "it has over {MOST_MATERIALS} materials; merge them"
                );
                let name = rest.trim_matches('"');
                self.places.insert(name.to_owned(), self.entries.len());
                self.places.entry(name.to_lowercase()).or_insert(self.entries.len());
                self.entries.push(Entry::default());
                self.encoding_mend =
                    self.encoding_mend.take().or(Name::new(name, file, line).encoding_mend());
            } else if let Some(entry) = self.entries[first..].last_mut()
                && entry.take(&keyword, rest, file, line).is_none()
            {
                let mend = if is_decoded(rest) { "give one number, or three for a colour" } else { NOT_UTF8 };
                first_fault.get_or_insert_with(|| {
                    format!("line {line}: `{}` is passed over; {mend}", excerpt(rest))
                });
            }
        }
        if let Some(fault) = first_fault {
            model.notice(format!("{}, {fault}", file.display()));
        }
        for entry in &mut self.entries[first..] {
            let scale = colour_scale(entry.diffuse.into_iter());
            entry.diffuse.iter_mut().chain(&mut entry.emission).for_each(|colour| *colour *= scale);
        }
        Ok(())
    }

    /// The place in `entries` of the material of this `name`.
    fn find(&self, name: &Name, model: &mut Model) -> Option<usize> {
        let text = name.text.trim_matches('"');
        let place = self.places.get(text).or_else(|| self.places.get(&text.to_lowercase())).copied();
        // These are what programs call the lack of a material.
        if place.is_none() && !self.entries.is_empty() && !["", "None", "(null)", "default"].contains(&text) {
            let mend = name.encoding_mend().or(self.encoding_mend.clone().filter(|_| !text.is_ascii()));
            let mend = mend.map_or_else(String::new, |mend| format!("; {mend}"));
            model.notice(format!(
                "its material `{}` is in no MTL file, and is plain grey{mend}",
                excerpt(text)
            ));
        }
        place
    }

    /// The material of this `name`, for faces that have texture coordinates or lack them.
    pub fn surface(&mut self, name: Option<&Name>, has_uvs: bool, model: &mut Model) -> Result<Surface> {
        let place = name.and_then(|name| self.find(name, model));
        if let Some(&known) = self.surfaces.get(&(place, has_uvs)) {
            return Ok(known);
        }
        let plain = Entry::default();
        let entry = place.map_or(&plain, |place| &self.entries[place]);
        if entry.has_other_maps {
            model.leave_out("bump, specular and other maps");
        }
        let maps = [&entry.diffuse_map, &entry.opacity_map, &entry.emission_map];
        let mut maps = maps.map(|map| map.as_ref().filter(|_| has_uvs));
        // A vertex has one pair of texture coordinates, which the first map decides.
        let map = maps.into_iter().flatten().next();
        let placing = |map: Option<&Map>| map.map(|map| (map.scale, map.offset));
        for other in maps.iter_mut().filter(|other| other.is_some() && placing(**other) != placing(map)) {
            *other = None;
            model.leave_out("maps that have a scale or an offset of their own");
        }
        let [picture, mask, emitted] = maps.map(|map| map.and_then(|map| find_picture(&map.name, model)));
        let (has_picture, has_mask) = (picture.is_some(), mask.is_some());
        let mut texture = texture_of(&mut self.textures, picture.clone(), mask, model)?;
        if texture == 0 {
            texture = texture_of(&mut self.textures, picture, None, model)?;
        }
        // Without a map of its own, emitted light takes the colours of the picture.
        let emission_texture = match entry.emission_map {
            Some(_) => texture_of(&mut self.textures, emitted, None, model)?,
            None => texture,
        } as u8;

        // Beside a map, exporters leave a stale or a black colour.
        let is_usable = |colour: &Vec3| entry.diffuse_map.is_none() || *colour != Vec3::ZERO;
        let colour = entry.diffuse.filter(is_usable).unwrap_or(UNPAINTED);
        let emission = match (&entry.emission_map, emission_texture) {
            (None, _) => entry.emission.unwrap_or_default(),
            (_, 0) => Vec3::ZERO,
            _ => entry.emission.filter(|&colour| colour != Vec3::ZERO).unwrap_or(Vec3::ONE),
        };
        let transparency = match entry.opacity {
            // Programs disagree on which end of the scale is clear, so both ends count as opaque.
            Some(opacity) if (0.01..0.99).contains(&opacity) => Transparency::SeeThrough(level(opacity)),
            _ if has_mask => Transparency::SeeThrough(u8::MAX),
            _ => Transparency::Painted,
        };
        let wrap = [if map.is_some_and(|map| map.is_clamped) { Wrap::Clamp } else { Wrap::Repeat }; 2];
        // White light on such a picture takes the place of the lighting, as self-illumination does in 3ds Max.
        let is_self_lit = entry.emission_map.is_none() && texture > 0 && emission == Vec3::splat(emission.x);
        let material = Material {
            colour: if has_picture && texture > 0 { Vec3::ONE } else { colour },
            texture,
            is_unlit: false,
            emission: if is_self_lit { Vec3::ZERO } else { emission },
            finish: Finish { wrap, transparency, emission_texture, ..Finish::default() },
        };
        let (scale, offset) = map.map_or((Vec2::ONE, Vec2::ZERO), |map| (map.scale, map.offset));
        let flip = Vec2::new(1.0, -1.0);
        let texture_from_file =
            Affine2::from_scale_angle_translation(scale * flip, 0.0, offset * flip + Vec2::Y);
        let paint = if is_self_lit {
            Vertex { glow: emission.x.max(0.0), ..material.paint() }
        } else {
            material.paint()
        };
        let surface = Surface { number: self.surfaces.len(), paint, texture_from_file };
        self.surfaces.insert((place, has_uvs), surface);
        Ok(surface)
    }
}

/// A line may hold one name with blanks in it, or several names.
fn files_named(Name { text, file: obj, .. }: &Name, nearby: &mut NearbyFiles) -> Vec<PathBuf> {
    if let Some(file) = nearby.find(text, obj) {
        return vec![file];
    }
    let separator = if text.contains('"') { '"' } else { ' ' };
    let mut files = Vec::from_iter(text.split(separator).filter_map(|name| nearby.find(name, obj)));
    // A pair of files that was renamed still names the old one.
    if files.is_empty() {
        files.extend(
            obj.with_extension("mtl").file_name().and_then(|it| nearby.find(&it.to_string_lossy(), obj)),
        );
    }
    files
}

fn find_picture(name: &Name, model: &mut Model) -> Option<PathBuf> {
    let mut find = |text| model.nearby.find_picture(text, &name.file);
    let found = find(&name.text).or_else(|| find(name.text.split_once(" #")?.0));
    if found.is_none() {
        let mend = name.encoding_mend().unwrap_or(PUT_BESIDE.into());
        model.notice(format!("its texture {} is not found; {mend}", excerpt(&name.text)));
    }
    found
}

/// The number of the texture that has the colours of one file and the opacity of another. It is 0 if there is neither.
fn texture_of(
    known: &mut HashMap<(Option<PathBuf>, Option<PathBuf>), u32>,
    picture: Option<PathBuf>,
    mask: Option<PathBuf>,
    model: &mut Model,
) -> Result<u32> {
    let key = (picture, mask);
    // A picture and its mask are tried again without the mask, so a fault of the pair is put down to the mask.
    let Some(name) = key.1.as_ref().or(key.0.as_ref()) else { return Ok(0) };
    if let Some(&number) = known.get(&key) {
        return Ok(number);
    }
    let [picture, mask] = [&key.0, &key.1].map(|file| file.as_deref().map(read_file).transpose());
    let (picture, mask) = (picture?, mask?);
    let alpha = match &mask {
        // A picture that is its own mask is meant for its alpha, and never for its brightness.
        Some(_) if key.0 == key.1 => Alpha::Own,
        Some(mask) => Alpha::Mask(mask),
        None => Alpha::Opaque,
    };
    let decode = || Texture::decode(picture.as_deref(), Decoding { alpha, is_blocky: false });
    let number = model.add_texture(&format!("its texture {}", name.display()), decode)?;
    known.insert(key, number);
    Ok(number)
}
