//! An open glTF file: its document, and the bytes behind its buffers, views and images, each fetched when first needed.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use bytes::Bytes;
use gltf::json::buffer::View;
use gltf::json::validation::USize64;
use gltf::json::{Buffer, Image, Index};
use percent_encoding::percent_decode_str;

use super::document::{Document, EXPORT_AGAIN, extension, named};
use super::meshopt::Meshopt;
use crate::files::text::{NOT_UTF8, excerpt, is_decoded};
use crate::objects::read::limits::{Allowance, read_file};
use crate::objects::read::model::Model;
use crate::objects::read::nearby_file::PUT_BESIDE;

pub struct File<'a> {
    pub document: &'a Document,
    pub model: &'a mut Model,
    pub allowance: Allowance,
    path: &'a Path,
    binary_part: Option<Bytes>,
    buffers: HashMap<Index<Buffer>, Bytes>,
    unpacked_views: HashMap<Index<View>, Bytes>,
}

/// Nothing if the part runs past the end.
pub fn part(bytes: &Bytes, offset: USize64, length: usize) -> Option<Bytes> {
    Some(bytes.slice_ref(bytes.get(offset.0 as usize..)?.get(..length)?))
}

impl<'a> File<'a> {
    pub fn new(
        document: &'a Document,
        binary_part: Option<Bytes>,
        path: &'a Path,
        model: &'a mut Model,
    ) -> Self {
        let (allowance, buffers, unpacked_views) = Default::default();
        Self { document, model, allowance, path, binary_part, buffers, unpacked_views }
    }

    /// The bytes of a view, unpacked if they are compressed.
    pub fn view(&mut self, index: Index<View>) -> Result<Bytes> {
        if let Some(known) = self.unpacked_views.get(&index) {
            return Ok(known.clone());
        }
        let view = named(&self.document.buffer_views, index, "buffer view")?;
        let find = |name| extension::<Meshopt>(view.extensions.as_ref().map(|it| &it.others), name);
        let packing = find("EXT_meshopt_compression")?.or(find("KHR_meshopt_compression")?);
        let View { buffer, byte_offset, byte_length, .. } = *packing.as_ref().map_or(view, |it| &it.packed);
        let whole = self.buffer(buffer).with_context(|| format!("buffer {buffer}"))?;
        let stored =
            part(&whole, byte_offset.unwrap_or_default(), byte_length.0 as usize).with_context(|| {
                format!("buffer view {index} runs past the end of its buffer; {EXPORT_AGAIN}")
            })?;
        let Some(packing) = packing else { return Ok(stored) };
        let unpacked =
            packing.decode(&stored, &mut self.allowance).with_context(|| format!("buffer view {index}"))?;
        Ok(self.unpacked_views.entry(index).or_insert(unpacked.into()).clone())
    }

    /// The file of an image. The inner error, of one that is missing or damaged, need not stop the mesh.
    pub fn image(&mut self, image: &Image) -> Result<Result<Bytes>> {
        Ok(match (image.buffer_view, image.uri.as_deref().unwrap_or_default()) {
            (Some(view), _) => self.view(view),
            (_, uri) if uri.starts_with("data:") => embedded(uri).map(Bytes::from),
            (_, uri) => match self.model.nearby.find_picture(uri, self.path) {
                Some(file) => Ok(read_file(&file)?.into()),
                None => Err(anyhow!("it {}", self.not_found(uri))),
            },
        })
    }

    fn not_found(&self, uri: &str) -> String {
        match self.document.undecoded_uri_line.filter(|_| !is_decoded(uri)) {
            Some(line) => format!("is not found; line {line}: {NOT_UTF8}"),
            None => format!("is not found; {PUT_BESIDE}"),
        }
    }

    fn buffer(&mut self, index: Index<Buffer>) -> Result<Bytes> {
        if let Some(known) = self.buffers.get(&index) {
            return Ok(known.clone());
        }
        let bytes = match &named(&self.document.buffers, index, "buffer")?.uri {
            None => {
                self.binary_part.clone().with_context(|| format!("it has no binary part; {EXPORT_AGAIN}"))?
            }
            Some(uri) if uri.starts_with("data:") => embedded(uri)?.into(),
            Some(uri) => {
                let file = self.model.nearby.find(uri, self.path);
                let file = file.with_context(|| format!("{} {}", excerpt(uri), self.not_found(uri)))?;
                self.allowance.read_file(&file)?.into()
            }
        };
        Ok(self.buffers.entry(index).or_insert(bytes).clone())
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
