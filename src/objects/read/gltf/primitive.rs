//! Turns one primitive into triangles, in the pose that its file gives it.

use anyhow::{Result, ensure};
use glam::{Mat3, Mat4, Vec3, Vec3Swizzles};
use gltf::json::mesh::{Mode, MorphTarget, Primitive, Semantic};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index};

use super::accessor::{Accessor, Use};
use super::document::{EXPORT_AGAIN, extension};
use super::draco::DracoMesh;
use super::file::File;
use super::material::Surface;
use crate::objects::mesh::check_triangles;
use crate::objects::{Mesh, Vertex};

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
    matches!(primitive.mode, Valid(Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan))
}

/// The matrix that turns normals as `transform` turns surfaces. It exists even where that flattens them.
pub fn for_normals(transform: Mat3) -> Mat3 {
    let Mat3 { x_axis: x, y_axis: y, z_axis: z } = transform;
    Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y))
}

type TargetAttribute = fn(&MorphTarget) -> Option<Index<json::Accessor>>;

struct Source<'a, 'file> {
    primitive: &'a Primitive,
    draco: Option<DracoMesh>,
    file: &'a mut File<'file>,
}

impl Source<'_, '_> {
    fn attribute(&mut self, name: Semantic, wanted: Use) -> Result<Option<Accessor>> {
        let name = Valid(name);
        let Some(&index) = self.primitive.attributes.get(&name) else { return Ok(None) };
        match self.draco.as_ref().filter(|mesh| mesh.has(&name)) {
            Some(mesh) => mesh.attribute(self.file, &name, Accessor::empty(self.file, index, wanted)?),
            None => Accessor::open(self.file, index, wanted),
        }
        .map(Some)
    }

    /// Three indices for each triangle, in the order that makes its front anticlockwise.
    fn indices(&mut self, vertex_count: usize) -> Result<Vec<u32>> {
        if let Some(mesh) = &self.draco {
            return Ok(mesh.indices());
        }
        let open = |index| Accessor::open(self.file, index, Use::Indices);
        let listed = self.primitive.indices.map(open).transpose()?;
        let count = listed.as_ref().map_or(vertex_count, |listed| listed.count);
        let mode = self.primitive.mode;
        let triangles = if mode == Valid(Mode::Triangles) { count / 3 } else { count.saturating_sub(2) };
        check_triangles(triangles)?;
        let places = (0..triangles).flat_map(|i| match mode {
            Valid(Mode::TriangleStrip) => [i, i + 1 + i % 2, i + 2 - i % 2],
            Valid(Mode::TriangleFan) => [0, i + 1, i + 2],
            _ => [3 * i, 3 * i + 1, 3 * i + 2],
        });
        Ok(places.map(|place| listed.as_ref().map_or(place as u32, |listed| listed.index(place))).collect())
    }

    /// The morph targets of one attribute that have any weight.
    fn targets(&mut self, attribute: TargetAttribute, weights: &[f32]) -> Result<Vec<(Accessor, f32)>> {
        let mut targets = Vec::new();
        for (target, &weight) in self.primitive.targets.iter().flatten().zip(weights).take(MOST_TARGETS) {
            if let Some(index) = attribute(target).filter(|_| weight != 0.0) {
                targets.push((Accessor::open(self.file, index, Use::Numbers(3))?, weight));
            }
        }
        Ok(targets)
    }

    /// Each set of four joints that move the vertices, with their weights.
    fn influences(&mut self) -> Result<Vec<(Accessor, Accessor)>> {
        let mut sets = Vec::new();
        for set in 0..2 {
            let joints = self.attribute(Semantic::Joints(set), Use::Numbers(4))?;
            sets.extend(joints.zip(self.attribute(Semantic::Weights(set), Use::Shares(4, 4))?));
        }
        Ok(sets)
    }
}

/// Adds a primitive's triangles to `mesh`.
pub fn add(
    primitive: &Primitive,
    surface: Surface,
    pose: &Pose,
    file: &mut File,
    mesh: &mut Mesh,
) -> Result<()> {
    let is_quantised = file.document.extensions_used.iter().any(|name| name == "KHR_mesh_quantization");
    let packing =
        extension(primitive.extensions.as_ref().map(|it| &it.others), "KHR_draco_mesh_compression")?;
    let draco = packing.map(|packing| DracoMesh::decode(file, packing)).transpose()?;
    let mut source = Source { primitive, draco, file };
    let Some(positions) = source.attribute(Semantic::Positions, Use::Numbers(3))? else { return Ok(()) };
    let normals = source.attribute(Semantic::Normals, Use::Shares(3, 3))?;
    let uv_use = if is_quantised { Use::Numbers(2) } else { Use::Shares(2, 2) };
    let uvs = source.attribute(Semantic::TexCoords(surface.mapping.set), uv_use)?;
    let colours = source.attribute(Semantic::Colors(0), Use::Shares(3, 4))?;
    let position_targets = source.targets(|target| target.positions, pose.weights)?;
    let normal_targets = source.targets(|target| target.normals, pose.weights)?;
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
        let colour = colours.as_ref().map_or(Vec3::ONE, |it| it.vec3(i).max(Vec3::ZERO));
        let uv = uvs.as_ref().map_or(Vec3::ZERO, |it| it.vec3(i)).xy();
        Vertex {
            position: skin.transform_point3(morphed(&positions, &position_targets)),
            normal: for_normals(Mat3::from_mat4(skin)) * normal,
            colour: surface.paint.colour * colour,
            uv: surface.mapping.transform.transform_point2(uv),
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
