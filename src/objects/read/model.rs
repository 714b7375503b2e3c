//! A mesh while it is being read, with what its user should be told.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use image::ImageError;

use super::nearby_file::NearbyFiles;
use crate::files::text::excerpt;
use crate::objects::mesh::share_textures;
use crate::objects::{MOST_TEXTURES, Mesh, Texture};

/// The most notices about one file, and the most features that one notice names.
const MOST_NOTICES: usize = 8;
/// Pictures that turn out the same make one texture, so decoding needs a limit of its own.
const MOST_PICTURES: usize = 8 * MOST_TEXTURES;

#[derive(Default)]
pub struct Model {
    pub mesh: Mesh,
    pub nearby: NearbyFiles,
    /// Saves time where only the files are wanted.
    pub skips_textures: bool,
    notices: BTreeSet<String>,
    /// Features that change the look and are not drawn.
    left_out: BTreeSet<String>,
    pictures_decoded: usize,
}

/// The first few of some names, with a count of the rest.
pub fn short_list(names: impl ExactSizeIterator<Item = impl AsRef<str>>) -> String {
    let more = names.len().saturating_sub(MOST_NOTICES);
    let list = Vec::from_iter(names.take(MOST_NOTICES).map(|name| excerpt(name.as_ref()))).join(", ");
    if more > 0 { format!("{list} and {more} more") } else { list }
}

impl Model {
    pub fn notice(&mut self, text: String) {
        self.notices.insert(text);
    }

    pub fn leave_out(&mut self, feature: &str) {
        self.left_out.insert(feature.to_owned());
    }

    /// Adds the texture that `decode` gives, and returns its number. A picture that is damaged or of an unknown kind
    /// gives a notice and 0, since the mesh is still worth showing. One that is over a limit is an error.
    pub fn add_texture(&mut self, name: &str, decode: impl FnOnce() -> Result<Texture>) -> Result<u32> {
        if self.skips_textures {
            return Ok(0);
        }
        self.pictures_decoded += 1;
        ensure!(
            self.pictures_decoded <= MOST_PICTURES,
            "it has more than {MOST_PICTURES} pictures, and the limit is {MOST_TEXTURES} different textures; bake \
             them into fewer"
        );
        match crate::files::catch_panic(decode) {
            // There is room for as many again of emitted light, which `finish` drops if it must.
            Ok(texture) => self.mesh.add_texture_within(texture, 2 * MOST_TEXTURES),
            Err(error) if matches!(error.downcast_ref(), Some(ImageError::Limits(_))) => {
                Err(error.context(format!("cannot use {name}")))
            }
            Err(error) => {
                self.notice(format!("it is shown without {name}: {error}"));
                Ok(0)
            }
        }
    }

    /// The mesh, centred and scaled, and the notices about it.
    pub fn finish(mut self) -> Result<(Mesh, Vec<String>)> {
        let (textures, is_whole) = share_textures(std::slice::from_mut(&mut self.mesh))?;
        self.mesh.textures = textures;
        if !is_whole {
            self.leave_out("emissive textures beyond the limit on textures");
        }
        let more = self.notices.len().saturating_sub(MOST_NOTICES);
        let mut notices = Vec::from_iter(self.notices.into_iter().take(MOST_NOTICES));
        notices.extend((more > 0).then(|| format!("it has {more} more such faults")));
        if !self.left_out.is_empty() {
            notices.push(format!("it is shown without its {}", short_list(self.left_out.iter())));
        }
        Ok((self.mesh.fitted()?, notices))
    }
}
