//! Finds the frames of an MP3 file, which may be several files joined, with tags between them.

use anyhow::{Result, ensure};

use super::parts::Parts;

/// By the code in a frame's header, for MPEG 1 and for the later versions.
const KILOBITS_PER_SECOND: [[usize; 14]; 2] = [
    [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
    [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];
/// Those of MPEG 1. MPEG 2 halves them, and 2.5 halves them again.
const SAMPLE_RATES: [usize; 3] = [44_100, 48_000, 32_000];
/// The mark of a frame that describes a file, and holds no sound, lies within this many of its bytes.
const DESCRIPTION_MARK_BYTES: usize = 42;

struct Header {
    length: usize,
    /// The sample rate, and whether there is one channel. A decoder cannot change these.
    shape: (usize, bool),
    /// Whether part of its sound is stored in earlier frames.
    needs_earlier: bool,
}

impl Header {
    fn at(bytes: &[u8]) -> Option<Self> {
        let [0xff, kind, rates, mode, side @ ..] = *bytes.first_chunk::<7>()? else { return None };
        let halvings = match kind & 0xfe {
            0xfa => 0,
            0xf2 => 1,
            0xe2 => 2,
            _ => return None,
        };
        let rate = SAMPLE_RATES.get(usize::from(rates >> 2 & 3))? >> halvings;
        let kilobits = KILOBITS_PER_SECOND[halvings.min(1)].get(usize::from(rates >> 4).checked_sub(1)?)?;
        let length = (144_000 >> halvings.min(1)) * kilobits / rate + usize::from(rates >> 1 & 1);
        let checksum_bytes = if kind & 1 == 0 { 2 } else { 0 };
        Some(Self { length, shape: (rate, mode >> 6 == 3), needs_earlier: side[checksum_bytes] != 0 })
    }
}

/// The length of the ID3v2 tag that `bytes` start with, if they do.
pub fn tag_length(bytes: &[u8]) -> Option<usize> {
    let [b'I', b'D', b'3', 2..=4, _, _, size @ ..] = *bytes.first_chunk::<10>()? else { return None };
    size.iter()
        .try_fold(0, |sum, &byte| byte.is_ascii().then(|| sum << 7 | usize::from(byte)))
        .map(|size| 10 + size)
}

/// The frames alone. A new stream starts with each file's own header, and where the rate or the channels change.
pub fn parts(mut bytes: &[u8]) -> Result<Parts<'static>> {
    let mut parts = Parts { streams: Vec::new(), is_whole: true };
    let (mut shape, mut is_in_step) = (None, true);
    while !bytes.is_empty() {
        // Any bytes may look like one header, so after a gap it takes two in a row.
        let header = Header::at(bytes).filter(|header| {
            let next = bytes.get(header.length..).and_then(Header::at);
            is_in_step && shape == Some(header.shape) || next.is_some_and(|next| next.shape == header.shape)
        });
        let Some(header) = header else {
            let tag = tag_length(bytes);
            is_in_step &= tag.is_some();
            bytes = bytes.get(tag.unwrap_or(1)..).unwrap_or_default();
            continue;
        };
        let Some((frame, rest)) = bytes.split_at_checked(header.length) else {
            parts.is_whole = false;
            break;
        };
        parts.is_whole &= is_in_step || shape.is_none() || !header.needs_earlier;
        let mut marks = frame.windows(4).take(DESCRIPTION_MARK_BYTES - 3);
        let opens_file = marks.any(|mark| matches!(mark, b"Xing" | b"Info" | b"VBRI"));
        match parts.streams.last_mut().filter(|_| !opens_file && shape == Some(header.shape)) {
            Some(stream) => stream.to_mut().extend(frame),
            None => parts.streams.push(frame.to_vec().into()),
        }
        (bytes, shape, is_in_step) = (rest, Some(header.shape), true);
    }
    ensure!(!parts.streams.is_empty(), "it is cut short, or is no sound file of a known kind");
    Ok(parts)
}
