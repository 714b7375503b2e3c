//! Unpacks a buffer view that meshoptimizer compressed, as `gltfpack -c` does.

use anyhow::{Result, bail, ensure};
use bytemuck::{cast_slice, cast_slice_mut};

use super::schema::{EXPORT_AGAIN, Meshopt};

/// The caller has checked that `count` times `byte_stride` bytes may be allocated.
pub fn decode(packed: &[u8], packing: &Meshopt) -> Result<Vec<u8>> {
    let &Meshopt { count, byte_stride: stride, .. } = packing;
    let indices = |decoded: meshopt::Result<Vec<u32>>| {
        let decoded = decoded.ok()?;
        Some(Vec::from_iter(
            decoded.into_iter().flat_map(|index| index.to_le_bytes().into_iter().take(stride)),
        ))
    };
    // The library trusts these sizes, so each arm checks them.
    let unpacked = match (packing.mode.as_str(), stride) {
        ("TRIANGLES", 2 | 4) if count.is_multiple_of(3) => {
            indices(meshopt::decode_index_buffer(packed, count))
        }
        ("INDICES", 2 | 4) => indices(meshopt::decode_index_sequence(packed, count)),
        ("ATTRIBUTES", _) => Some(decode_attributes(packed, packing)?),
        _ => None,
    };
    unpacked.ok_or_else(damaged)
}

fn damaged() -> anyhow::Error {
    anyhow::anyhow!("its meshopt data are damaged; {EXPORT_AGAIN}")
}

fn decode_attributes(packed: &[u8], packing: &Meshopt) -> Result<Vec<u8>> {
    let &Meshopt { count, byte_stride: stride, .. } = packing;
    ensure!((4..=256).contains(&stride) && stride.is_multiple_of(4), damaged());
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
    ensure!(status == 0, damaged());
    match (packing.filter.as_deref().unwrap_or("NONE"), stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => meshopt::decode_filter_oct::<i8>(cast_slice_mut(&mut words)),
        ("OCTAHEDRAL", 8) => meshopt::decode_filter_oct::<i16>(cast_slice_mut(&mut words)),
        ("QUATERNION", 8) => meshopt::decode_filter_quat(cast_slice_mut(&mut words)),
        ("EXPONENTIAL", _) => meshopt::decode_filter_exp::<1>(cast_slice_mut(&mut words)),
        ("COLOR", 4) => meshopt::decode_filter_color::<u8>(cast_slice_mut(&mut words)),
        ("COLOR", 8) => meshopt::decode_filter_color::<u16>(cast_slice_mut(&mut words)),
        _ => bail!(damaged()),
    }
    Ok(cast_slice(&words).to_vec())
}
