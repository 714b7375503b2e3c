//! Wavefront OBJ files.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result, bail, ensure};
use glam::{DVec2, DVec3, Vec2, Vec3};

use super::model::Model;
use super::mtl::Name;
use super::mtl_library::{Library, colour_scale};
use super::polygon;
use super::statements::{decode, required_numbers, statements, words};
use crate::files::text::{ensure_decoded, excerpt};
use crate::objects::Vertex;
use crate::objects::mesh::check_triangles;

/// A corner of a face, as places in the file's lists.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Corner {
    position: usize,
    uv: Option<usize>,
    normal: Option<usize>,
}

struct Face {
    corners: Range<usize>,
    /// A place in `material_names`.
    material: Option<usize>,
    line: usize,
}

/// What the file says. Faces may name what comes later in it, so nothing is looked up until it ends.
#[derive(Default)]
struct Contents {
    positions: Vec<DVec3>,
    /// It may be shorter than `positions`.
    colours: Vec<Option<Vec3>>,
    /// The colours that ZBrush writes in comments, for the positions in their order.
    painted_colours: Vec<Vec3>,
    uvs: Vec<Vec2>,
    normals: Vec<Vec3>,
    corners: Vec<Corner>,
    faces: Vec<Face>,
    material_names: Vec<Name>,
    libraries: Vec<Name>,
}

pub fn read(bytes: &[u8], path: &Path, model: &mut Model) -> Result<()> {
    let (mut contents, file) = (Contents::default(), Rc::from(path));
    for statement in statements(&decode(bytes)) {
        let (keyword, rest) = statement.keyword_and_rest(&["v", "vt", "vn", "f", "usemtl", "mtllib"])?;
        contents
            .take(keyword, rest, &file, statement.line, model)
            .with_context(|| format!("line {}", statement.line))?;
    }
    let scale = colour_scale(contents.colours.iter().flatten().copied());
    contents.colours.iter_mut().flatten().for_each(|colour| *colour *= scale);
    let library = Library::read(&contents.libraries, model)?;
    contents.build(library, model)
}

/// A place in a list that has `count` entries so far. The file counts from 1, or back from -1.
fn place(word: &str, count: usize) -> Result<Option<usize>> {
    match word.parse::<isize>() {
        _ if word.is_empty() => Ok(None),
        Ok(0) => Ok(None),
        Ok(number) if number > 0 => Ok(Some(number as usize - 1)),
        Ok(number) if number.unsigned_abs() <= count => Ok(Some(count - number.unsigned_abs())),
        Ok(number) => bail!("the index {number} is out of bounds; mend it, or export again"),
        Err(_) => {
            ensure_decoded(word)?;
            bail!("`{}` in a face is not an index; mend it, or export again", excerpt(word))
        }
    }
}

/// An entry of one of the file's lists.
fn entry<T: Copy>(list: &[T], place: usize, what: &str) -> Result<T> {
    list.get(place).copied().with_context(|| {
        format!(
            "{what} {} is out of bounds, as there are {}; mend it, or export again",
            place + 1,
            list.len()
        )
    })
}

impl Contents {
    fn take(
        &mut self,
        keyword: &str,
        rest: &str,
        file: &Rc<Path>,
        line: usize,
        model: &mut Model,
    ) -> Result<()> {
        match keyword {
            "v" => {
                let (values, count) = required_numbers::<6>(rest, 3)?;
                if count == 6 {
                    self.colours.resize(self.positions.len(), None);
                    self.colours.push(Some(DVec3::from_slice(&values[3..]).as_vec3()));
                }
                self.positions.push(DVec3::from_slice(&values));
            }
            "vt" => {
                let uv = DVec2::from(required_numbers(rest, 1)?.0).as_vec2();
                self.uvs.push(if uv.is_finite() { uv } else { Vec2::ZERO });
            }
            "vn" => {
                self.normals.push(DVec3::from(required_numbers(rest, 3)?.0).normalize_or_zero().as_vec3())
            }
            "f" | "fo" => self.take_face(rest, line, model)?,
            "usemtl" => self.material_names.push(Name::new(rest, file, line)),
            "mtllib" => self.libraries.push(Name::new(rest, file, line)),
            // Each colour is eight hexadecimal digits: a mask, then red, green and blue.
            "#MRGB" => self.painted_colours.extend(rest.as_bytes().as_chunks::<8>().0.iter().map(|digits| {
                let number =
                    str::from_utf8(digits).ok().and_then(|digits| u32::from_str_radix(digits, 16).ok());
                let [_, rgb @ ..] = number.unwrap_or(u32::MAX).to_be_bytes();
                Vec3::from(rgb.map(f32::from)) / 255.0
            })),
            "l" | "p" => model.leave_out("lines and points"),
            "curv" | "surf" => model.leave_out("free-form curves and surfaces"),
            _ => {}
        }
        Ok(())
    }

    fn take_face(&mut self, text: &str, line: usize, model: &mut Model) -> Result<()> {
        let first = self.corners.len();
        for word in words(text) {
            let mut parts = word.split('/');
            let mut next = |count| place(parts.next().unwrap_or_default(), count);
            let position = next(self.positions.len())?;
            let position =
                position.context("a face names vertex 0, which is out of bounds; they count from 1")?;
            self.corners.push(Corner {
                position,
                uv: next(self.uvs.len())?,
                normal: next(self.normals.len())?,
            });
            // A face has two triangles fewer than it has corners.
            check_triangles(self.corners.len().saturating_sub(2 * (self.faces.len() + 1)))?;
        }
        if self.corners.len() - first < 3 {
            self.corners.truncate(first);
            model.leave_out("lines and points");
        } else {
            let material = self.material_names.len().checked_sub(1);
            self.faces.push(Face { corners: first..self.corners.len(), material, line });
        }
        Ok(())
    }

    /// A face's corners. It has texture coordinates or normals only if all its corners do.
    fn corners_of(&self, face: &Face) -> Vec<Corner> {
        let corners = &self.corners[face.corners.clone()];
        let has_uvs = !self.uvs.is_empty() && corners.iter().all(|corner| corner.uv.is_some());
        let is_usable = |place: usize| self.normals.get(place) != Some(&Vec3::ZERO);
        let has_normals =
            !self.normals.is_empty() && corners.iter().all(|it| it.normal.is_some_and(is_usable));
        Vec::from_iter(corners.iter().map(|&Corner { position, uv, normal }| Corner {
            position,
            uv: uv.filter(|_| has_uvs),
            normal: normal.filter(|_| has_normals),
        }))
    }

    fn build(&self, mut library: Library, model: &mut Model) -> Result<()> {
        // Surveyed models lie far from the origin, where single precision would lose their shape.
        let first_used = self.corners.first().and_then(|corner| self.positions.get(corner.position));
        let origin = first_used.copied().unwrap_or_default();
        let (mut vertices, mut indices, mut known) = (Vec::new(), Vec::new(), HashMap::new());
        let mut add_face = |face: &Face| -> Result<()> {
            let corners = self.corners_of(face);
            let name = face.material.map(|place| &self.material_names[place]);
            let surface = library.surface(name, corners[0].uv.is_some(), model)?;
            let positions = corners.iter().map(|corner| entry(&self.positions, corner.position, "vertex"));
            let positions: Vec<DVec3> = positions.collect::<Result<_>>()?;
            ensure!(
                positions.iter().all(|position| position.is_finite()),
                "a vertex of this face has a number that is not finite; mend it, or export again"
            );
            for place in polygon::triangles(&positions)? {
                let corner = corners[place as usize];
                let index = *known.entry((corner, surface.number)).or_insert(vertices.len());
                indices.push(index as u32);
                if index < vertices.len() {
                    continue;
                }
                let uv = corner.uv.map(|place| entry(&self.uvs, place, "texture coordinate")).transpose()?;
                let normal = corner.normal.map(|place| entry(&self.normals, place, "normal")).transpose()?;
                let own_colour = self.colours.get(corner.position).copied().flatten();
                // ZBrush writes its paint beside the texture that it has baked from it.
                let painted =
                    self.painted_colours.get(corner.position).filter(|_| surface.paint.texture == 0);
                let own_colour = own_colour.or(painted.copied());
                vertices.push(Vertex {
                    position: (positions[place as usize] - origin).as_vec3(),
                    normal: normal.unwrap_or_default(),
                    colour: own_colour.map_or(surface.paint.colour, |colour| colour.max(Vec3::ZERO)),
                    uv: uv.map_or(Vec2::ZERO, |uv| surface.texture_from_file.transform_point2(uv)),
                    ..surface.paint
                });
            }
            Ok(())
        };
        for face in &self.faces {
            add_face(face).with_context(|| format!("line {}", face.line))?;
        }
        model.mesh.add(&indices, vertices.len(), |index| vertices[index])
    }
}
