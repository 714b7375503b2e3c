//! Opens a glTF file with the `gltf` crate: either JSON alone, or a GLB of JSON and one binary part.
//!
//! The crate's own `Document` is not used, and nor is its `Root`. A test shows each of these reasons:
//! - Its validation refuses Draco, meshopt and WebP files, and without validation a wrong index panics.
//! - It cannot parse an empty scene, or an animation of anything but a node.
//! - It places nodes in single precision, which tears a surveyed model apart.

use anyhow::{Context, Result, bail, ensure};
use bytes::Bytes;
use gltf::binary::{Error as GlbError, Glb};
use gltf::json::{self, Index};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Map, Value};

use crate::files::text::{self, NOT_UTF8, excerpt};

pub const EXPORT_AGAIN: &str = "export it again as glTF 2.0";
const GLB_HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;
/// The most JSON objects, each of which takes some hundred bytes however short its text is.
const MOST_OBJECTS: usize = 1_000_000;
/// The most JSON values, each of which may take 32 bytes.
const MOST_VALUES: usize = 16 * MOST_OBJECTS;
/// The longest JSON that is read as a tree of values, which takes up to 20 times its size.
const MOST_LENIENT_BYTES: usize = 16 << 20;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Document {
    pub extensions_used: Vec<String>,
    pub extensions_required: Vec<String>,
    pub scene: Option<Index<Scene>>,
    pub scenes: Vec<Scene>,
    pub nodes: Vec<Node>,
    pub skins: Vec<json::Skin>,
    pub meshes: Vec<json::Mesh>,
    pub materials: Vec<json::Material>,
    pub textures: Vec<json::Texture>,
    pub samplers: Vec<json::texture::Sampler>,
    pub images: Vec<json::Image>,
    pub accessors: Vec<json::Accessor>,
    pub buffer_views: Vec<json::buffer::View>,
    pub buffers: Vec<json::Buffer>,
    pub animations: Vec<IgnoredAny>,
    /// The first line that names a file and could not be decoded.
    #[serde(skip)]
    pub undecoded_uri_line: Option<usize>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Scene {
    pub nodes: Vec<Index<Node>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Node {
    pub children: Vec<Index<Node>>,
    pub mesh: Option<Index<json::Mesh>>,
    pub skin: Option<Index<json::Skin>>,
    pub weights: Option<Vec<f32>>,
    pub matrix: Option<[f64; 16]>,
    pub translation: [f64; 3],
    pub rotation: Option<[f64; 4]>,
    pub scale: Option<[f64; 3]>,
    pub extensions: Option<Map<String, Value>>,
}

/// The entry of one of the document's lists that an index names.
pub fn named<'a, T>(list: &'a [T], index: Index<T>, what: &str) -> Result<&'a T> {
    list.get(index.value())
        .with_context(|| format!("{what} {index} is named, but is not there; {EXPORT_AGAIN}"))
}

/// The extension of this `name`, among those of one part that the crate does not know.
pub fn extension<'a, T: Deserialize<'a>>(
    all: Option<&'a Map<String, Value>>,
    name: &str,
) -> Result<Option<T>> {
    let parsed = all.and_then(|all| all.get(name)).map_or(Ok(None), Deserialize::deserialize);
    parsed.or_else(|error| bail!("its {name} is not valid ({}); {EXPORT_AGAIN}", excerpt(&error.to_string())))
}

/// The document, and the binary part if there is one.
pub fn open(bytes: Bytes) -> Result<(Document, Option<Bytes>)> {
    let Some(header) = bytes.strip_prefix(b"glTF") else { return Ok((parse(&bytes)?, None)) };
    ensure!(!header.starts_with(&[1, 0, 0, 0]), "it is glTF 1; {EXPORT_AGAIN}");
    // The crate subtracts its header's length from this one unchecked.
    let length =
        header.get(4..).and_then(<[u8]>::first_chunk).map_or(0, |it| u32::from_le_bytes(*it) as usize);
    ensure!(
        (GLB_HEADER_BYTES..=bytes.len()).contains(&length),
        "the file is cut short; fetch or export it again"
    );
    let glb = match Glb::from_slice(&bytes) {
        Ok(glb) => glb,
        Err(gltf::Error::Binary(GlbError::Version(version))) => bail!("it is glTF {version}; {EXPORT_AGAIN}"),
        Err(error) => bail!("the file is damaged or cut short ({error}); fetch or export it again"),
    };
    let start = GLB_HEADER_BYTES + 2 * CHUNK_HEADER_BYTES + glb.json.len();
    Ok((parse(&glb.json)?, glb.bin.map(|binary| bytes.slice(start..start + binary.len()))))
}

fn parse(bytes: &[u8]) -> Result<Document> {
    let text = text::decode(bytes);
    let text = text.trim_end_matches('\0');
    ensure!(
        text.matches('{').count() <= MOST_OBJECTS && text.matches(',').count() <= MOST_VALUES,
        "it has more than {MOST_OBJECTS} parts or {MOST_VALUES} values; join its meshes, and export it again"
    );
    let document = serde_json::from_str(text).or_else(|error| {
        let (line, column, reason) = (error.line(), error.column(), error.to_string());
        let reason = excerpt(reason.split(" at line ").next().unwrap_or_default());
        let mend = if error.is_syntax() && text.contains('\0') { NOT_UTF8 } else { EXPORT_AGAIN };
        parse_leniently(text)
            .with_context(|| format!("it is not glTF 2.0 at line {line}, column {column} ({reason}); {mend}"))
    })?;
    let undecoded = text.lines().position(|line| line.contains('\u{fffd}') && line.contains("\"uri\""));
    Ok(Document { undecoded_uri_line: undecoded.map(|index| index + 1), ..document })
}

/// The specification lets a file write an integer as `3.0`, and repeat a key. Scripts write `null` for no value.
fn parse_leniently(text: &str) -> Option<Document> {
    fn tidy(value: &mut Value) {
        match value {
            Value::Array(list) => list.iter_mut().for_each(tidy),
            Value::Object(object) => {
                object.retain(|_, member| !member.is_null());
                object.values_mut().for_each(tidy);
            }
            _ => {
                if let Some(number) = value.as_f64().filter(|&number| number == number as u32 as f64) {
                    *value = (number as u32).into();
                }
            }
        }
    }
    let mut tree = serde_json::from_str(Some(text).filter(|text| text.len() <= MOST_LENIENT_BYTES)?).ok()?;
    tidy(&mut tree);
    serde_json::from_value(tree).ok()
}
