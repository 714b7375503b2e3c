//! Turns one primitive into triangles, in the pose that its file gives it.

use anyhow::{Result, ensure};
use glam::{Mat3, Mat4, Vec3, Vec3Swizzles};

use super::accessor::{Accessor, Use};
use super::buffers::Buffers;
use super::draco::DracoMesh;
use super::material::Surface;
use super::schema::{Attributes, EXPORT_AGAIN, Primitive};
use crate::objects::mesh::check_triangles;
use crate::objects::{Mesh, Vertex};

/// OpenGL's numbers for the ways in which indices make triangles.
const TRIANGLES: u32 = 4;
const TRIANGLE_STRIP: u32 = 5;
const TRIANGLE_FAN: u32 = 6;
/// The most morph targets that shape one primitive. Each costs a read for every vertex.
const MOST_TARGETS: usize = 256;

/// What shapes a mesh before its node places it.
pub struct Pose<'a> {
    /// One for each morph target.
    pub weights: &'a [f32],
    /// For each joint of a skin, its move from where the mesh was bound to it. Empty without a skin.
    pub joints: &'a [Mat4],
}

pub fn has_triangles(primitive: &Primitive) -> bool {
    (TRIANGLES..=TRIANGLE_FAN).contains(&primitive.mode.unwrap_or(TRIANGLES))
}

/// The matrix that turns normals as `transform` turns surfaces. It exists even where that flattens them.
pub fn for_normals(transform: Mat3) -> Mat3 {
    let Mat3 { x_axis: x, y_axis: y, z_axis: z } = transform;
    Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y))
}

struct Source<'a, 'file> {
    primitive: &'a Primitive,
    draco: Option<(DracoMesh, &'a Attributes)>,
    buffers: &'a mut Buffers<'file>,
}

impl Source<'_, '_> {
    fn attribute(&mut self, name: &str, wanted: Use) -> Result<Option<Accessor>> {
        let Some(&index) = self.primitive.attributes.get(name) else { return Ok(None) };
        match &self.draco {
            Some((mesh, ids)) if ids.contains_key(name) => {
                mesh.attribute(self.buffers, ids[name], index, wanted)
            }
            _ => Accessor::open(self.buffers, index, wanted),
        }
        .map(Some)
    }

    /// Three indices for each triangle, in the order that makes its front anticlockwise.
    fn indices(&mut self, vertex_count: usize) -> Result<Vec<u32>> {
        if let Some((mesh, _)) = &self.draco {
            return Ok(mesh.indices());
        }
        let listed = self
            .primitive
            .indices
            .map(|index| Accessor::open(self.buffers, index, Use::Indices))
            .transpose()?;
        let count = listed.as_ref().map_or(vertex_count, |listed| listed.count);
        let mode = self.primitive.mode.unwrap_or(TRIANGLES);
        let triangles = if mode == TRIANGLES { count / 3 } else { count.saturating_sub(2) };
        check_triangles(triangles)?;
        let places = (0..triangles).flat_map(|i| match mode {
            TRIANGLE_STRIP => [i, i + 1 + i % 2, i + 2 - i % 2],
            TRIANGLE_FAN => [0, i + 1, i + 2],
            _ => [3 * i, 3 * i + 1, 3 * i + 2],
        });
        Ok(places.map(|place| listed.as_ref().map_or(place as u32, |listed| listed.index(place))).collect())
    }

    /// The morph targets of one attribute that have any weight.
    fn targets(&mut self, name: &str, weights: &[f32]) -> Result<Vec<(Accessor, f32)>> {
        let mut targets = Vec::new();
        for (target, &weight) in self.primitive.targets.iter().zip(weights).take(MOST_TARGETS) {
            if let Some(&index) = target.get(name).filter(|_| weight != 0.0) {
                targets.push((Accessor::open(self.buffers, index, Use::Numbers(3))?, weight));
            }
        }
        Ok(targets)
    }

    /// Each set of four joints that move the vertices, with their weights.
    fn influences(&mut self) -> Result<Vec<(Accessor, Accessor)>> {
        let mut sets = Vec::new();
        for set in 0..2 {
            let joints = self.attribute(&format!("JOINTS_{set}"), Use::Numbers(4))?;
            sets.extend(joints.zip(self.attribute(&format!("WEIGHTS_{set}"), Use::Shares(4, 4))?));
        }
        Ok(sets)
    }
}

/// Adds a primitive's triangles to `mesh`.
pub fn add(
    primitive: &Primitive,
    surface: Surface,
    pose: &Pose,
    buffers: &mut Buffers,
    mesh: &mut Mesh,
) -> Result<()> {
    let is_quantised = buffers.document.extensions_used.iter().any(|name| name == "KHR_mesh_quantization");
    let draco = match &primitive.extensions.draco {
        Some(draco) => Some((DracoMesh::decode(buffers, draco.buffer_view)?, &draco.attributes)),
        None => None,
    };
    let mut source = Source { primitive, draco, buffers };
    let Some(positions) = source.attribute("POSITION", Use::Numbers(3))? else { return Ok(()) };
    let normals = source.attribute("NORMAL", Use::Shares(3, 3))?;
    let uv_use = if is_quantised { Use::Numbers(2) } else { Use::Shares(2, 2) };
    let uvs = source.attribute(&format!("TEXCOORD_{}", surface.mapping.set), uv_use)?;
    let colours = source.attribute("COLOR_0", Use::Shares(3, 4))?;
    let position_targets = source.targets("POSITION", pose.weights)?;
    let normal_targets = source.targets("NORMAL", pose.weights)?;
    let influences = if pose.joints.is_empty() { Vec::new() } else { source.influences()? };

    let indices = source.indices(positions.count)?;
    let is_whole = |accessor: &Accessor| accessor.count >= positions.count;
    ensure!(
        [&normals, &uvs, &colours].into_iter().flatten().all(is_whole),
        "an attribute has fewer entries than there are positions; {EXPORT_AGAIN}"
    );
    mesh.add(&indices, positions.count, |i| {
        let morphed = |base: &Accessor, targets: &[(Accessor, f32)]| {
            base.vec3(i) + targets.iter().map(|(target, weight)| target.vec3(i) * weight).sum::<Vec3>()
        };
        let skin = skin_at(i, &influences, pose.joints);
        let normal = normals.as_ref().map_or(Vec3::ZERO, |normals| morphed(normals, &normal_targets));
        Vertex {
            position: skin.transform_point3(morphed(&positions, &position_targets)),
            normal: for_normals(Mat3::from_mat4(skin)) * normal,
            colour: surface.paint.colour
                * colours.as_ref().map_or(Vec3::ONE, |it| it.vec3(i).max(Vec3::ZERO)),
            uv: surface
                .mapping
                .transform
                .transform_point2(uvs.as_ref().map_or(Vec3::ZERO, |it| it.vec3(i)).xy()),
            ..surface.paint
        }
    })
}

/// The mean of the moves of the joints that hold a vertex.
fn skin_at(vertex: usize, influences: &[(Accessor, Accessor)], joints: &[Mat4]) -> Mat4 {
    let (mut sum, mut total) = (Mat4::ZERO, 0.0);
    for (numbers, weights) in influences {
        for (number, weight) in
            numbers.vec4(vertex).to_array().into_iter().zip(weights.vec4(vertex).to_array())
        {
            sum += *joints.get(number as usize).unwrap_or(&Mat4::IDENTITY) * weight;
            total += weight;
        }
    }
    if total > 0.0 { sum / total } else { Mat4::IDENTITY }
}
