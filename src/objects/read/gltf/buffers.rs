//! The bytes behind a document's buffers, views and images. Each is fetched when it is first needed.

use std::collections::HashMap;
use std::ops::{Deref, Range};
use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result, anyhow};
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use percent_encoding::percent_decode_str;

use super::meshopt;
use super::schema::{Document, EXPORT_AGAIN, named};
use crate::files::text::excerpt;
use crate::objects::read::limits::{Allowance, read_file};
use crate::objects::read::nearby_file::{FoundFiles, NearbyFiles};

/// A part of a buffer that others share.
#[derive(Clone)]
pub struct Bytes {
    whole: Rc<Vec<u8>>,
    range: Range<usize>,
}

impl Bytes {
    /// Nothing if the part runs past the end.
    pub fn part(&self, offset: usize, length: usize) -> Option<Self> {
        let start = self.range.start.checked_add(offset)?;
        let end = start.checked_add(length).filter(|&end| end <= self.range.end)?;
        Some(Self { whole: self.whole.clone(), range: start..end })
    }
}

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self { range: 0..bytes.len(), whole: bytes.into() }
    }
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.whole[self.range.clone()]
    }
}

pub struct Buffers<'a> {
    pub document: &'a Document,
    pub allowance: Allowance,
    path: &'a Path,
    nearby: NearbyFiles,
    binary_part: Option<Bytes>,
    buffers: HashMap<usize, Bytes>,
    unpacked_views: HashMap<usize, Bytes>,
}

impl<'a> Buffers<'a> {
    pub fn new(
        document: &'a Document,
        path: &'a Path,
        found: FoundFiles,
        binary_part: Option<Vec<u8>>,
    ) -> Self {
        let (allowance, buffers, unpacked_views) = Default::default();
        let (nearby, binary_part) = (NearbyFiles::of(path, found), binary_part.map(Bytes::from));
        Self { document, allowance, path, nearby, binary_part, buffers, unpacked_views }
    }

    /// The bytes of a view, unpacked if they are compressed.
    pub fn view(&mut self, index: usize) -> Result<Bytes> {
        if let Some(known) = self.unpacked_views.get(&index) {
            return Ok(known.clone());
        }
        let view = named(&self.document.buffer_views, index, "buffer view")?;
        let packing = view.extensions.meshopt.as_ref();
        let (buffer, offset, length) = packing
            .map_or((view.buffer, view.byte_offset, view.byte_length), |it| {
                (it.buffer, it.byte_offset, it.byte_length)
            });
        let stored = self.buffer(buffer).with_context(|| format!("buffer {buffer}"))?.part(offset, length);
        let stored = stored.with_context(|| {
            format!("buffer view {index} runs past the end of its buffer; {EXPORT_AGAIN}")
        })?;
        let Some(packing) = packing else { return Ok(stored) };
        self.allowance.spend(packing.count.saturating_mul(packing.byte_stride))?;
        let unpacked = meshopt::decode(&stored, packing).with_context(|| format!("buffer view {index}"))?;
        Ok(self.unpacked_views.entry(index).or_insert(unpacked.into()).clone())
    }

    /// The file of an image. The inner error, of one that is missing or damaged, need not stop the mesh.
    pub fn image(&mut self, index: usize) -> Result<Result<Bytes>> {
        let image = named(&self.document.images, index, "image")?;
        Ok(match (image.buffer_view, image.uri.as_deref().unwrap_or_default()) {
            (Some(view), _) => self.view(view),
            (_, uri) if uri.starts_with("data:") => embedded(uri).map(Bytes::from),
            (_, uri) => match self.nearby.find_picture(uri, self.path) {
                Some(file) => Ok(read_file(&file)?.into()),
                None => Err(anyhow!("it is not found; put that file beside the mesh")),
            },
        })
    }

    fn buffer(&mut self, index: usize) -> Result<Bytes> {
        if let Some(known) = self.buffers.get(&index) {
            return Ok(known.clone());
        }
        let Some(uri) = &named(&self.document.buffers, index, "buffer")?.uri else {
            return self
                .binary_part
                .clone()
                .with_context(|| format!("the file has no binary part; {EXPORT_AGAIN}"));
        };
        let bytes = if uri.starts_with("data:") {
            embedded(uri)?
        } else {
            let file = self.nearby.find(uri, self.path);
            let file = file
                .with_context(|| format!("{} is not found; put that file beside the mesh", excerpt(uri)))?;
            self.allowance.read_file(&file)?
        };
        Ok(self.buffers.entry(index).or_insert(bytes.into()).clone())
    }
}

/// The bytes that a `data:` URI holds.
fn embedded(uri: &str) -> Result<Vec<u8>> {
    let (kind, data) = uri.split_once(',').unwrap_or_default();
    let mut bytes = Vec::from_iter(percent_decode_str(data));
    if !kind.ends_with(";base64") {
        return Ok(bytes);
    }
    bytes.retain(|&byte| byte != b'=' && !byte.is_ascii_whitespace());
    STANDARD_NO_PAD
        .decode(bytes)
        .ok()
        .with_context(|| format!("its embedded data are damaged; {EXPORT_AGAIN}"))
}
