//! Unpacks a buffer view that meshoptimizer compressed, as `gltfpack -c` does.

use anyhow::{Context, Result};
use bytemuck::{cast_slice, cast_slice_mut};
use gltf::json::buffer::View;
use serde::Deserialize;

use super::document::EXPORT_AGAIN;
use crate::objects::read::limits::Allowance;

#[derive(Deserialize)]
pub struct Meshopt {
    /// Where the packed bytes are, and the stride of the unpacked ones.
    #[serde(flatten)]
    pub packed: View,
    count: usize,
    mode: String,
    filter: Option<String>,
}

impl Meshopt {
    pub fn decode(&self, packed: &[u8], allowance: &mut Allowance) -> Result<Vec<u8>> {
        let (count, stride) = (self.count, self.packed.byte_stride.unwrap_or_default().0);
        allowance.spend(count.saturating_mul(stride))?;
        let indices = |decoded: meshopt::Result<Vec<u32>>| {
            Some(
                decoded
                    .ok()?
                    .into_iter()
                    .flat_map(|index| index.to_le_bytes().into_iter().take(stride))
                    .collect(),
            )
        };
        // The library trusts these sizes, so each arm checks them.
        let unpacked = match (self.mode.as_str(), stride) {
            ("TRIANGLES", 2 | 4) if count.is_multiple_of(3) => {
                indices(meshopt::decode_index_buffer(packed, count))
            }
            ("INDICES", 2 | 4) => indices(meshopt::decode_index_sequence(packed, count)),
            ("ATTRIBUTES", _) => decode_attributes(packed, count, stride, self.filter.as_deref()),
            _ => None,
        };
        unpacked.with_context(|| format!("its meshopt data are damaged; {EXPORT_AGAIN}"))
    }
}

fn decode_attributes(packed: &[u8], count: usize, stride: usize, filter: Option<&str>) -> Option<Vec<u8>> {
    ((4..=256).contains(&stride) && stride.is_multiple_of(4)).then_some(())?;
    let mut words = vec![0u32; count * stride / 4];
    // The crate's safe function needs the stride as a type, and here it is known only from the file.
    // SAFETY: `words` has room for `count` elements of `stride` bytes, and the stride is one that the library allows.
    // It checks its reads against the length of `packed`, and is documented as safe for untrusted input.
    let status = unsafe {
        meshopt::ffi::meshopt_decodeVertexBuffer(
            words.as_mut_ptr().cast(),
            count,
            stride,
            packed.as_ptr(),
            packed.len(),
        )
    };
    match (filter.unwrap_or("NONE"), stride) {
        _ if status != 0 => return None,
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => meshopt::decode_filter_oct::<i8>(cast_slice_mut(&mut words)),
        ("OCTAHEDRAL", 8) => meshopt::decode_filter_oct::<i16>(cast_slice_mut(&mut words)),
        ("QUATERNION", 8) => meshopt::decode_filter_quat(cast_slice_mut(&mut words)),
        ("EXPONENTIAL", _) => meshopt::decode_filter_exp::<1>(cast_slice_mut(&mut words)),
        ("COLOR", 4) => meshopt::decode_filter_color::<u8>(cast_slice_mut(&mut words)),
        ("COLOR", 8) => meshopt::decode_filter_color::<u16>(cast_slice_mut(&mut words)),
        _ => return None,
    }
    Some(cast_slice(&words).to_vec())
}
