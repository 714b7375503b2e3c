//! Triangle meshes: their limits, and the cutting of long edges so that they can look bent.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use anyhow::{Result, bail, ensure};
use glam::{DVec3, Vec2, Vec3};

use super::{Finish, MOST_TEXTURES, Texture};

/// The most triangles in all of a scene's meshes together.
pub const MOST_TRIANGLES: usize = 250_000;
/// Only vertices follow bent light, so edges are cut to this share of a mesh's radius where there is room.
const LONGEST_EDGE: f32 = 0.1;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vertex {
    pub position: Vec3,
    /// Which of the scene's solid bodies it belongs to.
    pub body: u32,
    /// Zero means the normal of each triangle's own face.
    pub normal: Vec3,
    /// The texture, counted from 1; 0 is plain white.
    pub texture: u32,
    /// Linear red, green and blue.
    pub colour: Vec3,
    /// Emitted light: the radiance that a white surface has when unlit.
    pub glow: f32,
    /// From the texture's top left.
    pub uv: Vec2,
    pub finish: Finish,
}

impl Vertex {
    fn halfway(self, other: Self) -> Self {
        Self {
            position: self.position.midpoint(other.position),
            normal: self.normal.midpoint(other.normal),
            colour: self.colour.midpoint(other.colour),
            glow: self.glow.midpoint(other.glow),
            uv: self.uv.midpoint(other.uv),
            ..self
        }
    }

    fn is_finite(&self) -> bool {
        self.position.is_finite() && self.colour.is_finite() && self.uv.is_finite() && self.glow.is_finite()
    }
}

/// Triangles, with the textures that their vertices name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
    pub textures: Vec<Texture>,
}

pub(super) fn check_triangles(count: usize) -> Result<()> {
    ensure!(
        count <= MOST_TRIANGLES,
        "there are at least {count} triangles, and the limit is {MOST_TRIANGLES} for all objects together; \
         simplify the mesh, as Blender's Decimate modifier does"
    );
    Ok(())
}

/// Takes the textures of `parts` into one list, and numbers them anew in the vertices.
///
/// Colours' textures come first, and too many are an error. A surface whose emissive texture then finds no room emits
/// nothing. Also returns whether all found room.
pub(super) fn share_textures(parts: &mut [Mesh]) -> Result<(Vec<Texture>, bool)> {
    let (mut shared, mut is_whole) = (Mesh::default(), true);
    for Mesh { vertices, textures, .. } in &mut *parts {
        let mut numbers = HashMap::from([(0, 0)]);
        for vertex in vertices {
            vertex.texture = match numbers.entry(vertex.texture) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    *new.insert(shared.add_texture(textures[vertex.texture as usize - 1].clone())?)
                }
            };
        }
    }
    for Mesh { vertices, textures, .. } in parts {
        let (textures, mut numbers) = (std::mem::take(textures), HashMap::new());
        for vertex in vertices.iter_mut().filter(|vertex| vertex.finish.emission_texture > 0) {
            let add = |&old: &u8| shared.add_texture(textures[usize::from(old) - 1].clone()).ok();
            let number = *numbers.entry(vertex.finish.emission_texture).or_insert_with_key(add);
            vertex.finish.emission_texture = number.unwrap_or(0) as u8;
            if number.is_none() {
                (vertex.glow, is_whole) = (0.0, false);
            }
        }
    }
    Ok((shared.textures, is_whole))
}

impl Mesh {
    /// Adds a texture, and gives the number by which vertices name it.
    pub(super) fn add_texture(&mut self, texture: Texture) -> Result<u32> {
        self.add_texture_within(texture, MOST_TEXTURES)
    }

    /// As [`Self::add_texture`], for a mesh that will be brought within the limit by [`share_textures`].
    pub(super) fn add_texture_within(&mut self, texture: Texture, most: usize) -> Result<u32> {
        if let Some(index) = self.textures.iter().position(|known| *known == texture) {
            return Ok(index as u32 + 1);
        }
        ensure!(
            self.textures.len() < most,
            "there are more than {MOST_TEXTURES} textures, the limit for all objects; bake them into fewer"
        );
        self.textures.push(texture);
        Ok(self.textures.len() as u32)
    }

    /// Adds triangles whose `indices` count up to `count`, with just the vertices that they use.
    pub(super) fn add(
        &mut self,
        indices: &[u32],
        count: usize,
        vertex: impl Fn(usize) -> Vertex,
    ) -> Result<()> {
        check_triangles(self.triangles.len() + indices.len() / 3)?;
        if let Some(index) = indices.iter().find(|&&index| index as usize >= count) {
            bail!("a triangle names vertex {index}, of only {count}; export the mesh again");
        }
        let mut places = HashMap::new();
        for triangle in indices.as_chunks::<3>().0 {
            self.triangles.push(triangle.map(|index| {
                *places.entry(index).or_insert_with(|| {
                    self.vertices.push(vertex(index as usize));
                    self.vertices.len() as u32 - 1
                })
            }));
        }
        Ok(())
    }

    /// The mesh about the middle of its bounding box, with its furthest vertex at 1.
    pub(super) fn fitted(mut self) -> Result<Self> {
        ensure!(!self.triangles.is_empty(), "it has no triangles; export faces, not just points or lines");
        if let Some(index) = self.vertices.iter().position(|vertex| !vertex.is_finite()) {
            bail!("vertex {} in use has a number that is not finite; mend it, or export again", index + 1);
        }
        let positions = || self.vertices.iter().map(|vertex| vertex.position.as_dvec3());
        let middle =
            positions().fold(DVec3::MAX, DVec3::min).midpoint(positions().fold(DVec3::MIN, DVec3::max));
        let radius = positions().map(|position| position.distance(middle)).fold(0.0, f64::max);
        ensure!(radius > 0.0, "all its vertices are at one point; check the scale that it was exported at");
        for vertex in &mut self.vertices {
            vertex.position = ((vertex.position.as_dvec3() - middle) / radius).as_vec3();
            vertex.normal = vertex.normal.normalize_or_zero();
        }
        Ok(self)
    }

    /// Halves long edges, adding at most `spare` triangles.
    pub(super) fn refine(&mut self, spare: usize) {
        let (vertices, most) = (self.vertices.len(), self.triangles.len() + spare);
        let mut longest = LONGEST_EDGE;
        while self.halve_edges(longest, most).is_none() {
            self.vertices.truncate(vertices);
            longest *= 1.5;
        }
    }

    /// Whether an edge is halved depends on that edge alone, so neighbours agree and leave no crack.
    fn halve_edges(&mut self, longest: f32, most: usize) -> Option<()> {
        let (mut waiting, mut done, mut middles) = (self.triangles.clone(), Vec::new(), HashMap::new());
        let vertices = &mut self.vertices;
        while let Some([a, b, c]) = waiting.pop() {
            let length = |[a, b, _]: &[u32; 3]| {
                vertices[*a as usize].position.distance(vertices[*b as usize].position)
            };
            let turns = [[a, b, c], [b, c, a], [c, a, b]].into_iter().filter(|turn| length(turn) > longest);
            let Some([a, b, c]) = turns.max_by(|one, other| length(one).total_cmp(&length(other))) else {
                done.push([a, b, c]);
                continue;
            };
            let middle = *middles.entry((a.min(b), a.max(b))).or_insert_with(|| {
                vertices.push(vertices[a as usize].halfway(vertices[b as usize]));
                vertices.len() as u32 - 1
            });
            waiting.extend([[a, middle, c], [middle, b, c]]);
            (waiting.len() + done.len() <= most).then_some(())?;
        }
        self.triangles = done;
        Some(())
    }
}
