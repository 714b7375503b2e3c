//! Walks the scene's nodes, and places a copy of a mesh for each node and each instance.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, ensure};
use glam::{DMat3, DMat4, DQuat, DVec3, DVec4, Mat4};
use gltf::json::{self, Index};
use serde::Deserialize;

use super::accessor::{Accessor, Use};
use super::document::{Document, EXPORT_AGAIN, Node, extension, named};
use super::file::File;
use super::material::Materials;
use super::primitive::{self, Pose, for_normals};
use crate::objects::mesh::check_triangles;
use crate::objects::{Mesh, Vertex};

/// The most visits to nodes, joints and primitives. Nodes that hold themselves would be visited for ever.
const MOST_VISITS: usize = 1_000_000;

struct Walk<'a> {
    file: File<'a>,
    materials: Materials,
    visits: usize,
    /// Each node's transform in the scene, for the skins that use it as a joint.
    transforms: HashMap<usize, DMat4>,
    /// The first point placed. Surveyed models lie far from the origin, where single precision would lose their shape.
    origin: Option<DVec3>,
}

pub fn add(file: File) -> Result<()> {
    let document = file.document;
    let (materials, visits, transforms, origin) = Default::default();
    let mut walk = Walk { file, materials, visits, transforms, origin };
    let mut waiting = Vec::from_iter(roots(document)?.into_iter().map(|index| (index, DMat4::IDENTITY)));
    let mut with_meshes = Vec::new();
    while let Some((index, parent)) = waiting.pop() {
        let node = named(&document.nodes, index, "node")?;
        let transform = parent * own_transform(node);
        walk.visit(node.children.len())?;
        waiting.extend(node.children.iter().map(|&child| (child, transform)));
        walk.transforms.insert(index.value(), transform);
        with_meshes.extend(node.mesh.map(|mesh| (index, node, mesh, transform)));
    }
    for (index, node, mesh, transform) in with_meshes {
        walk.add_node(node, mesh, transform).with_context(|| format!("node {index}"))?;
    }
    // A file may be a library of meshes, with nothing to place them.
    if document.nodes.is_empty() {
        for mesh in 0..document.meshes.len() as u32 {
            walk.add_node(&Node::default(), Index::new(mesh), DMat4::IDENTITY)?;
        }
    }
    Ok(())
}

/// The nodes of the default scene. With no scene, they are all that are no other's child.
fn roots(document: &Document) -> Result<Vec<Index<Node>>> {
    if !document.scenes.is_empty() {
        return Ok(named(&document.scenes, document.scene.unwrap_or(Index::new(0)), "scene")?.nodes.clone());
    }
    let children: HashSet<_> = document.nodes.iter().flat_map(|node| &node.children).collect();
    Ok((0..document.nodes.len() as u32).map(Index::new).filter(|index| !children.contains(index)).collect())
}

fn composed(scale: DVec3, rotation: DVec4, translation: DVec3) -> DMat4 {
    let rotation = rotation.try_normalize().map_or(DQuat::IDENTITY, DQuat::from_vec4);
    DMat4::from_scale_rotation_translation(scale, rotation, translation)
}

fn own_transform(node: &Node) -> DMat4 {
    let (scale, rotation) =
        (node.scale.map_or(DVec3::ONE, DVec3::from), node.rotation.map_or(DVec4::W, DVec4::from));
    node.matrix
        .map_or_else(|| composed(scale, rotation, node.translation.into()), |it| DMat4::from_cols_array(&it))
}

impl Walk<'_> {
    fn visit(&mut self, count: usize) -> Result<()> {
        self.visits += count;
        ensure!(
            self.visits <= MOST_VISITS,
            "its nodes form a loop, or it has more than {MOST_VISITS} parts; {EXPORT_AGAIN}"
        );
        Ok(())
    }

    fn add_node(&mut self, node: &Node, mesh: Index<json::Mesh>, transform: DMat4) -> Result<()> {
        let described = named(&self.file.document.meshes, mesh, "mesh")?;
        let instances = Instances::of(node, &mut self.file)?;
        let count = instances.count();
        if count == 0 {
            return Ok(());
        }
        let joints = node.skin.map(|skin| self.joints(skin)).transpose()?.unwrap_or_default();
        let weights = node.weights.as_deref().or(described.weights.as_deref()).unwrap_or_default();
        let pose = Pose { weights, joints: &joints };
        self.visit(described.primitives.len())?;
        let mut shape = Mesh::default();
        for (index, part) in described.primitives.iter().enumerate() {
            let place = || format!("primitive {index}");
            if !primitive::has_triangles(part) {
                self.file.model.leave_out("lines and points");
            } else if let Some(surface) =
                self.materials.surface(part.material, &mut self.file).with_context(place)?
            {
                primitive::add(part, surface, &pose, &mut self.file, &mut shape).with_context(place)?;
            }
        }
        if shape.triangles.is_empty() {
            return Ok(());
        }
        // A skin's joints place its mesh, and the node's own transform does not count.
        let transform = if joints.is_empty() { transform } else { DMat4::IDENTITY };
        if joints.first().is_some_and(|joint| joint.determinant() < 0.0) {
            shape.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        let added = count.saturating_mul(shape.triangles.len());
        check_triangles(added.saturating_add(self.file.model.mesh.triangles.len()))?;
        for instance in 0..count {
            self.place(&shape, transform * instances.transform(instance));
        }
        Ok(())
    }

    /// For each joint of a skin, its move from where the mesh was bound to it.
    fn joints(&mut self, skin: Index<json::Skin>) -> Result<Vec<Mat4>> {
        let skin = named(&self.file.document.skins, skin, "skin")?;
        self.visit(skin.joints.len())?;
        let open = |index| Accessor::open(&mut self.file, index, Use::Numbers(16));
        let unbind = skin.inverse_bind_matrices.map(open).transpose()?;
        Ok(Vec::from_iter(skin.joints.iter().enumerate().map(|(place, node)| {
            let posed = self.transforms.get(&node.value()).map_or(Mat4::IDENTITY, DMat4::as_mat4);
            posed * unbind.as_ref().map_or(Mat4::IDENTITY, |unbind| unbind.matrix(place))
        })))
    }

    fn place(&mut self, shape: &Mesh, transform: DMat4) {
        let whole = &mut self.file.model.mesh;
        let (first, linear) = (whole.vertices.len() as u32, DMat3::from_mat4(transform));
        // A mirror image runs the other way round, and must keep its front.
        let is_mirrored = linear.determinant() < 0.0;
        let wound = |&[a, b, c]: &[u32; 3]| if is_mirrored { [a, c, b] } else { [a, b, c] };
        whole
            .triangles
            .extend(shape.triangles.iter().map(|triangle| wound(triangle).map(|index| first + index)));
        // Scaled to about 1, so that the normals of a very small or large model stay within a float's range.
        let size = linear.to_cols_array().into_iter().map(f64::abs).fold(f64::MIN_POSITIVE, f64::max);
        let turn_normal = for_normals((linear / size).as_mat3());
        for vertex in &shape.vertices {
            let position = transform.transform_point3(vertex.position.as_dvec3());
            let position = (position - *self.origin.get_or_insert(position)).as_vec3();
            whole.vertices.push(Vertex { position, normal: turn_normal * vertex.normal, ..*vertex });
        }
    }
}

#[derive(Deserialize)]
struct Instancing {
    attributes: HashMap<String, Index<json::Accessor>>,
}

/// The copies that `EXT_mesh_gpu_instancing` makes of a node's mesh. Without it there is one.
struct Instances {
    translations: Option<Accessor>,
    rotations: Option<Accessor>,
    scales: Option<Accessor>,
}

impl Instances {
    fn of(node: &Node, file: &mut File) -> Result<Self> {
        let instancing: Option<Instancing> = extension(node.extensions.as_ref(), "EXT_mesh_gpu_instancing")?;
        let mut open = |name, wanted| {
            let index = instancing.as_ref().and_then(|it| it.attributes.get(name));
            index.map(|&index| Accessor::open(file, index, wanted)).transpose()
        };
        Ok(Self {
            translations: open("TRANSLATION", Use::Numbers(3))?,
            rotations: open("ROTATION", Use::Shares(4, 4))?,
            scales: open("SCALE", Use::Numbers(3))?,
        })
    }

    fn count(&self) -> usize {
        let given = [&self.translations, &self.rotations, &self.scales].into_iter().flatten();
        given.map(|accessor| accessor.count).min().unwrap_or(1)
    }

    fn transform(&self, index: usize) -> DMat4 {
        composed(
            self.scales.as_ref().map_or(DVec3::ONE, |it| it.vec3(index).as_dvec3()),
            self.rotations.as_ref().map_or(DVec4::W, |it| it.vec4(index).as_dvec4()),
            self.translations.as_ref().map_or(DVec3::ZERO, |it| it.vec3(index).as_dvec3()),
        )
    }
}
