//! Tells a sound file's kind, and cuts it into the streams that were joined to make it.

use anyhow::{Result, bail};

use super::container;
use super::parts::Parts;
use super::{mp3, wav};

/// The endings that `infer` gives to the kinds that can be played.
const PLAYABLE: [&str; 11] = ["aac", "aiff", "flac", "m4a", "m4v", "mov", "mp3", "mp4", "ogg", "opus", "wav"];

/// Other sound files that it does not know, or takes for films, by their first bytes.
const OTHER_FORMATS: [(&[u8], &str); 7] = [
    (b"riff", "Wave64"),
    (b"RIFX", "big-endian WAV (RIFX)"),
    (b"caff", "CAF"),
    (b".snd", "AU"),
    (b"wvpk", "WavPack"),
    (b"\x0b\x77", "AC-3"),
    (b"\x30\x26\xb2\x75", "Windows Media"),
];

/// The mark of a FLAC stream, and the header of the block that always follows it, less its flag for the last block.
const FLAC_START: (&[u8], &[u8]) = (b"fLaC", b"\0\0\x22");

impl<'a> Parts<'a> {
    pub fn of(bytes: &'a [u8]) -> Result<Self> {
        let bytes = bytes.get(mp3::tag_length(bytes).unwrap_or(0)..).unwrap_or_default();
        let own = OTHER_FORMATS.iter().find(|(start, _)| bytes.starts_with(start));
        let inferred = infer::get(bytes).map(|kind| kind.extension()).filter(|it| !PLAYABLE.contains(it));
        if let Some(name) = own.map(|(_, name)| name.to_string()).or(inferred.map(str::to_uppercase)) {
            bail!("its format is {name}, which cannot be read");
        }
        Ok(if wav::is_wav(bytes) {
            wav::parts(bytes)?
        } else if bytes.starts_with(b"OggS") {
            // A link of a chain opens with a first page for each of its tracks.
            let mut follows_first_page = true;
            Self::cut_before(bytes, |rest| {
                let [b'O', b'g', b'g', b'S', 0, flags, ..] = rest else { return false };
                let is_first_page = *flags == 2;
                !std::mem::replace(&mut follows_first_page, is_first_page) && is_first_page
            })
        } else if bytes.starts_with(FLAC_START.0) {
            Self::cut_before(bytes, |rest| {
                rest.starts_with(FLAC_START.0) && rest.get(5..8) == Some(FLAC_START.1)
            })
        } else if container::open(bytes)?.format_info().short_name == "mp3" {
            mp3::parts(bytes)?
        } else {
            Self { streams: vec![bytes.into()], is_whole: true }
        })
    }

    fn cut_before(bytes: &'a [u8], mut is_start: impl FnMut(&[u8]) -> bool) -> Self {
        let ends = (1..bytes.len()).filter(|&at| is_start(&bytes[at..])).chain([bytes.len()]);
        let streams = ends.scan(0, |start, end| Some(bytes[std::mem::replace(start, end)..end].into()));
        Self { streams: streams.collect(), is_whole: true }
    }
}
