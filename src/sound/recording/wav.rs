//! Rewrites a WAV file in the one layout that the decoder reads rightly.
//!
//! Programs state their sizes in 32 bits, in 64 or not at all, and store samples with or without spare bytes.

use anyhow::{Context, Result, bail, ensure};

use super::mp3;
use super::parts::Parts;

/// A program that writes to a pipe states a size of 0, or of at least this.
const UNKNOWN_SIZE: usize = 0x7f00_0000;

/// The codes of the encodings.
const INTEGERS: usize = 1;
const FLOATS: usize = 3;
const MP3: usize = 0x55;
const EXTENSIBLE: usize = 0xfffe;
const ADPCM: [usize; 2] = [2, 0x11];
const A_LAW_AND_MU_LAW: [usize; 2] = [6, 7];
/// What follows the encoding's code at the end of an extensible header.
const ENCODING_SUFFIX: &[u8] = b"\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";
/// By the number of channels, the speakers of a file that names none, as bits. They are FLAC's.
const USUAL_SPEAKERS: [u32; 9] = [0, 0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f];

pub fn is_wav(bytes: &[u8]) -> bool {
    matches!(bytes.get(..4), Some(b"RIFF" | b"RF64" | b"BW64")) && bytes.get(8..12) == Some(b"WAVE")
}

pub fn parts(mut bytes: &[u8]) -> Result<Parts<'static>> {
    let mut parts = Parts { streams: Vec::new(), is_whole: true };
    while is_wav(bytes) {
        let (mut format, mut samples, mut long_size) = (None, None, None);
        bytes = &bytes[12..];
        while let Some((header, rest)) = bytes.split_at_checked(8).filter(|_| !is_wav(bytes)) {
            let (name, mut size) = (&header[..4], number(header, 4, 4));
            if name == b"data" && samples.is_none() {
                size = long_size.filter(|_| size >= UNKNOWN_SIZE).unwrap_or(size);
                if size >= UNKNOWN_SIZE || size == 0 && !rest.starts_with(b"LIST") {
                    size = rest.len();
                }
                parts.is_whole &= size <= rest.len();
            }
            let (content, rest) = rest.split_at(size.min(rest.len()));
            match name {
                b"fmt " => format = format.or(Some(content)),
                b"data" => samples = samples.or(Some(content)),
                b"ds64" => long_size = Some(number(content, 8, 4)),
                _ => {}
            }
            // An odd size should be followed by one byte of padding.
            bytes = rest.strip_prefix(b"\0").filter(|_| size % 2 == 1).unwrap_or(rest);
        }
        let (format, samples) = format.zip(samples).context("it is cut short, or its header is damaged")?;
        if number(format, 0, 2) == MP3 {
            parts.streams.extend(mp3::parts(samples)?.streams);
            continue;
        }
        let mut samples = samples.to_vec();
        let format = plain_format(format, &mut samples)?;
        let [format_size, size] = [&format, &samples].map(|chunk| (chunk.len() as u32).to_le_bytes());
        let header = [b"RIFF\xff\xff\xff\xffWAVEfmt ", &format_size[..], &format, b"data", &size].concat();
        samples.splice(..0, header);
        parts.streams.push(samples.into());
    }
    Ok(parts)
}

/// The little-endian number of `width` bytes at a place. What lies beyond the end counts as 0.
fn number(bytes: &[u8], at: usize, width: usize) -> usize {
    bytes.iter().skip(at).take(width).rfold(0, |sum, &byte| sum << 8 | usize::from(byte))
}

/// The same format with named speakers and no spare bytes, which `samples` are changed to match.
fn plain_format(format: &[u8], samples: &mut [u8]) -> Result<Vec<u8>> {
    let [code, channels, frame_bytes, bits] = [0, 2, 12, 14].map(|at| number(format, at, 2));
    let is_extensible = code == EXTENSIBLE;
    let encoding = if is_extensible { number(format, 24, 2) } else { code };
    ensure!(format.len() >= 16 && channels > 0, "its header is damaged");
    if ADPCM.contains(&encoding) {
        return Ok(format.to_vec());
    } else if A_LAW_AND_MU_LAW.contains(&encoding) {
        return Ok([&[encoding as u8, 0], &format[2..16], &[0, 0]].concat());
    }
    ensure!(
        [INTEGERS, FLOATS].contains(&encoding),
        "it is compressed in a way that cannot be read (WAV encoding {encoding:#x})"
    );
    // The size of a frame is trusted only where the bytes per second agree with it.
    let agrees = number(format, 4, 4).checked_mul(frame_bytes) == Some(number(format, 8, 4));
    let width = bits.div_ceil(8).max(if agrees { frame_bytes / channels } else { 0 });
    let used_bits = Some(number(format, 18, 2)).filter(|&used| is_extensible && used > 0).unwrap_or(bits);
    let spare = width.saturating_sub(used_bits.div_ceil(8));
    if encoding == INTEGERS && (1..width).contains(&spare) {
        // The spare bytes should be the low ones, and zero. ALSA makes them the high ones.
        let each = || samples.chunks_exact(width);
        if each().any(|sample| sample[..spare].iter().any(|&byte| byte != 0)) {
            if each().all(|sample| sample[width - spare..].iter().all(|byte| matches!(byte, 0 | 0xff))) {
                samples.chunks_exact_mut(width).for_each(|sample| sample.rotate_right(spare));
            } else if !is_extensible {
                bail!("its samples have {bits} bits in {width} bytes, in a layout that cannot be told");
            }
        }
    }
    let named = Some(number(format, 20, 4) as u32).filter(|&named| is_extensible && named != 0);
    let speakers = named.or(USUAL_SPEAKERS.get(channels).copied()).unwrap_or(0);
    let [code, bits, encoding] = [EXTENSIBLE, 8 * width, encoding].map(|it| (it as u16).to_le_bytes());
    let suffix = format.get(26..40).filter(|_| is_extensible).unwrap_or(ENCODING_SUFFIX);
    Ok([&code, &format[2..14], &bits, &[22, 0], &bits, &speakers.to_le_bytes(), &encoding, suffix].concat())
}
