//! Unpacks a primitive that Draco compressed.

use anyhow::{Context, Result, anyhow};
use draco_core::{DataType, DecodeLimits, DecoderBuffer, ErrorKind, MeshDecoder};

use super::accessor::{Accessor, Use, wrong_type};
use super::buffers::Buffers;
use super::schema::{self, EXPORT_AGAIN, named};
use crate::objects::MOST_TRIANGLES;

pub struct DracoMesh(draco_core::Mesh);

impl DracoMesh {
    pub fn decode(buffers: &mut Buffers, view: usize) -> Result<Self> {
        let packed = buffers.view(view)?;
        let limits = DecodeLimits::default()
            .with_max_faces(MOST_TRIANGLES as u64)
            .with_max_points(3 * MOST_TRIANGLES as u64)
            .with_max_decoded_bytes(buffers.allowance.left() as u64);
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
        buffers.allowance.spend(unpacked.sum())?;
        Ok(Self(mesh))
    }

    pub fn indices(&self) -> Vec<u32> {
        Vec::from_iter(self.0.faces().iter().flatten().map(|point| point.0))
    }

    /// The values of the attribute `id`, which the document's accessor number `described_by` describes.
    pub fn attribute(
        &self,
        buffers: &mut Buffers,
        id: usize,
        described_by: usize,
        wanted: Use,
    ) -> Result<Accessor> {
        let described: &schema::Accessor = named(&buffers.document.accessors, described_by, "accessor")?;
        let (component, width, is_normalised) =
            wanted.layout_of(described).with_context(|| wrong_type(described_by))?;
        let attribute = u32::try_from(id).ok().and_then(|id| self.0.attribute_by_unique_id(id));
        let attribute =
            attribute.with_context(|| format!("its Draco data lack attribute {id}; {EXPORT_AGAIN}"))?;
        buffers.allowance.spend(self.0.num_points().saturating_mul(4 * width))?;
        let mut values = attribute.read_f32s(self.0.num_points(), width);
        if is_normalised && attribute.data_type() != DataType::Float32 {
            values.iter_mut().for_each(|value| *value = (*value / component.full_scale() as f32).max(-1.0));
        }
        Ok(Accessor::of_floats(&values, width))
    }
}
