//! Unpacks a primitive that Draco compressed.

use std::collections::BTreeMap;

use anyhow::{Context, Result, anyhow};
use draco_core::{DataType, DecodeLimits, DecoderBuffer, ErrorKind, MeshDecoder};
use gltf::Semantic;
use gltf::json::Index;
use gltf::json::buffer::View;
use gltf::json::validation::Checked;
use serde::Deserialize;

use super::accessor::Accessor;
use super::document::EXPORT_AGAIN;
use super::file::File;
use crate::objects::MOST_TRIANGLES;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Draco {
    buffer_view: Index<View>,
    /// Draco's own number for each attribute.
    attributes: BTreeMap<Checked<Semantic>, u32>,
}

pub struct DracoMesh {
    packing: Draco,
    mesh: draco_core::Mesh,
}

impl DracoMesh {
    pub fn decode(file: &mut File, packing: Draco) -> Result<Self> {
        let packed = file.view(packing.buffer_view)?;
        let limits = DecodeLimits::default()
            .with_max_faces(MOST_TRIANGLES as u64)
            .with_max_points(3 * MOST_TRIANGLES as u64)
            .with_max_decoded_bytes(file.allowance.left() as u64);
        let mut mesh = draco_core::Mesh::new();
        MeshDecoder::new().decode(&mut DecoderBuffer::new(&packed).with_limits(limits), &mut mesh).map_err(|error| {
            if error.kind() == ErrorKind::LimitExceeded {
                anyhow!(
                    "its Draco data unpack to too much, as the limit is {MOST_TRIANGLES} triangles for all objects \
                     together; simplify the mesh, as Blender's Decimate modifier does"
                )
            } else {
                anyhow!("its Draco data are damaged ({error}); {EXPORT_AGAIN}")
            }
        })?;
        let unpacked = (0..mesh.num_attributes()).map(|id| mesh.attribute(id).buffer().data().len());
        file.allowance.spend(unpacked.sum())?;
        Ok(Self { packing, mesh })
    }

    pub fn indices(&self) -> Vec<u32> {
        Vec::from_iter(self.mesh.faces().iter().flatten().map(|point| point.0))
    }

    pub fn has(&self, name: &Checked<Semantic>) -> bool {
        self.packing.attributes.contains_key(name)
    }

    /// Fills an `empty` accessor with an attribute that the mesh [has](Self::has).
    pub fn attribute(&self, file: &mut File, name: &Checked<Semantic>, empty: Accessor) -> Result<Accessor> {
        let (id, count) = (self.packing.attributes[name], self.mesh.num_points());
        let attribute = self.mesh.attribute_by_unique_id(id);
        let attribute =
            attribute.with_context(|| format!("its Draco data lack attribute {id}; {EXPORT_AGAIN}"))?;
        file.allowance.spend(count.saturating_mul(4 * empty.width))?;
        let values = attribute.read_f32s(count, empty.width);
        Ok(empty.holding(&values, attribute.data_type() != DataType::Float32))
    }
}
