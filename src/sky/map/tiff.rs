//! The TIFF files that the `image` crate refuses: those of astronomers' grey floats, and those packed as JPEG.

use std::io::{Read, Seek};

use anyhow::{Result, bail, ensure};
use tiff::ColorType;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::pixels::{DAMAGED, LinearPixels, check_room};
use crate::maths::linear_from_srgb;

const UNREAD: &str =
    "its kind of pixel is not read; save it as grey or RGB, of 8 or 16 bits or floating point";
/// The values of the tags `Compression` and `PlanarConfiguration` that mean JPEG, and a plane for each channel.
const JPEG: u16 = 7;
const PLANAR: u16 = 2;

pub fn decode(file: impl Read + Seek) -> Result<LinearPixels> {
    let explain = |error| match error {
        tiff::TiffError::UnsupportedError(_) => anyhow::anyhow!("{UNREAD} ({error})"),
        _ => anyhow::anyhow!("{DAMAGED} ({error})"),
    };
    let mut decoder = Decoder::new(file).map_err(explain)?;
    let (size, colour) = (decoder.dimensions().map_err(explain)?, decoder.colortype().map_err(explain)?);
    let mut tag = |tag| decoder.find_tag_unsigned::<u16>(tag).ok().flatten();
    let channels = match colour {
        ColorType::Gray(_) => 1,
        ColorType::GrayA(_) => 2,
        ColorType::RGB(_) => 3,
        ColorType::YCbCr(8) if tag(Tag::Compression) == Some(JPEG) => 3,
        ColorType::RGBA(_) => 4,
        _ => bail!(UNREAD),
    };
    let is_planar = tag(Tag::PlanarConfiguration) == Some(PLANAR);
    let orientation = tag(Tag::Orientation).unwrap_or(1);
    // The decoder's own samples take up to 8 bytes each, and ours 4.
    let count = (u64::from(size.0) * u64::from(size.1)).saturating_mul(channels as u64);
    check_room(size, count.saturating_mul(4 + u64::from(colour.bit_depth().div_ceil(8))))?;
    let mut limits = Limits::default();
    limits.decoding_buffer_size = limits.decoding_buffer_size.max(8 * count as usize);
    limits.intermediate_buffer_size = limits.decoding_buffer_size;
    let mut decoded = DecodingResult::U8(Vec::new());
    decoder.with_limits(limits).read_image_to_buffer(&mut decoded).map_err(explain)?;

    let mut samples: Vec<f32> = match decoded {
        DecodingResult::F16(samples) => samples.into_iter().map(f32::from).collect(),
        DecodingResult::F32(samples) => samples,
        DecodingResult::F64(samples) => samples.into_iter().map(|sample| sample as f32).collect(),
        DecodingResult::U8(samples) if colour == ColorType::YCbCr(8) && !is_planar => {
            let encoded = samples.as_chunks().0.iter().flat_map(rgb_from_jpeg);
            encoded.map(|code| linear_from_srgb((code / 255.0).clamp(0.0, 1.0))).collect()
        }
        _ => bail!(UNREAD),
    };
    ensure!(samples.len() as u64 == count, DAMAGED);
    if is_planar {
        let plane = samples.len() / channels;
        samples =
            (0..samples.len()).map(|index| samples[index % channels * plane + index / channels]).collect();
    }
    Ok(LinearPixels { size, channels, samples }.turned(orientation))
}

/// From luma and two colour differences, with the weights of ITU-R BT.601.
fn rgb_from_jpeg(codes: &[u8; 3]) -> [f32; 3] {
    let [luma, blue, red] = codes.map(f32::from);
    let (blue, red) = (blue - 128.0, red - 128.0);
    [luma + 1.402 * red, luma - 0.344_136 * blue - 0.714_136 * red, luma + 1.772 * blue]
}
