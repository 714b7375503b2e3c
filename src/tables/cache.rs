//! Keeps tables on disk between runs.
//!
//! A file is the eight bytes `KSTABLE\n`, then the version, the number of texels and the CRC-32 of the rest
//! as little-endian `u32`, then four little-endian `f32` a texel.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use glam::Vec4;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use crate::files::write_atomically;

const MAGIC: &[u8; 8] = b"KSTABLE\n";
const HEADER_BYTES: usize = MAGIC.len() + 12;

/// A table, and how to make it.
pub struct TableSpec {
    pub name: &'static str,
    /// Raise it with any change to the table's layout or meaning.
    pub version: u32,
    pub parts: usize,
    pub part_texels: usize,
    /// Fills the part with this index.
    pub build: fn(usize, &mut [Vec4]),
}

impl TableSpec {
    /// The table from `folder`. One that is absent, stale or damaged is built, and saved if it can be.
    pub fn fetch(&self, folder: Option<&Path>) -> Vec<Vec4> {
        let path = folder.map(|folder| folder.join(format!("{}.table", self.name)));
        if let Some(path) = path.as_ref().filter(|path| path.is_file()) {
            match self.read(path) {
                Some(texels) => return texels,
                None => tracing::info!("{} is damaged or of another version; rebuilding it", path.display()),
            }
        }
        let texels = self.build_all();
        match path.map(|path| (self.write(&path, &texels), path)) {
            Some((Ok(()), _)) => {}
            Some((Err(error), path)) => tracing::warn!(
                "cannot save {} ({error}), so each run builds it; set KERRSCOPE_CACHE to a writable folder",
                path.display()
            ),
            None => tracing::warn!("there is no cache folder to keep tables in; set KERRSCOPE_CACHE to one"),
        }
        texels
    }

    fn texels(&self) -> usize {
        self.parts * self.part_texels
    }

    fn build_all(&self) -> Vec<Vec4> {
        let style = ProgressStyle::with_template("{bar:40} building the {msg} tables, {percent}%");
        let bar = ProgressBar::new(self.parts as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_message(self.name);
        if bar.is_hidden() {
            tracing::info!("building the {} tables", self.name);
        }
        let mut texels = vec![Vec4::ZERO; self.texels()];
        texels.par_chunks_mut(self.part_texels).enumerate().for_each(|(index, part)| {
            (self.build)(index, part);
            bar.inc(1);
        });
        bar.finish_and_clear();
        texels
    }

    fn header(&self, body: &[u8]) -> Vec<u8> {
        let words = [self.version, self.texels() as u32, crc32fast::hash(body)];
        MAGIC.iter().copied().chain(words.into_iter().flat_map(u32::to_le_bytes)).collect()
    }

    fn read(&self, path: &Path) -> Option<Vec<Vec4>> {
        let length = HEADER_BYTES + self.texels() * size_of::<Vec4>();
        let mut bytes = Vec::with_capacity(length + 1);
        File::open(path).ok()?.take(length as u64 + 1).read_to_end(&mut bytes).ok()?;
        let (header, body) = bytes.split_at_checked(HEADER_BYTES)?;
        let texels = body.as_chunks::<4>().0.as_chunks::<4>().0.iter();
        (bytes.len() == length && header == self.header(body))
            .then(|| texels.map(|texel| Vec4::from_array(texel.map(f32::from_le_bytes))).collect())
    }

    fn write(&self, path: &Path, texels: &[Vec4]) -> std::io::Result<()> {
        let body: Vec<u8> = texels.iter().flat_map(Vec4::to_array).flat_map(f32::to_le_bytes).collect();
        write_atomically(path, &[self.header(&body), body].concat())
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    const COUNTING: TableSpec = TableSpec {
        name: "test",
        version: 1,
        parts: 3,
        part_texels: 2,
        build: |index, part| part.fill(Vec4::splat(index as f32)),
    };
    /// It claims to be the same table, so its texels show whether the cache was used.
    const NINES: TableSpec = TableSpec { build: |_, part| part.fill(Vec4::splat(9.0)), ..COUNTING };

    #[test]
    fn a_sound_cache_is_used_and_a_stale_one_is_not() {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path().join("not yet made");
        let built = COUNTING.fetch(Some(&folder));
        assert_eq!(built, [0.0, 0.0, 1.0, 1.0, 2.0, 2.0].map(Vec4::splat));
        assert_eq!(NINES.fetch(Some(&folder)), built);
        assert_eq!(TableSpec { version: 2, ..NINES }.fetch(Some(&folder)), [Vec4::splat(9.0); 6]);
    }

    #[test]
    fn any_damage_is_rebuilt_and_mended() {
        let folder = tempfile::tempdir().unwrap();
        let (built, path) = (COUNTING.fetch(Some(folder.path())), folder.path().join("test.table"));
        let sound = fs::read(&path).unwrap();
        let flipped = (0..sound.len()).step_by(5).map(|place| {
            let mut bytes = sound.clone();
            bytes[place] ^= 4;
            bytes
        });
        for damaged in flipped.chain([Vec::new(), sound[..50].to_vec(), sound.repeat(2)]) {
            fs::write(&path, damaged).unwrap();
            assert_eq!(COUNTING.fetch(Some(folder.path())), built);
            assert_eq!(fs::read(&path).unwrap(), sound);
        }
    }

    #[test]
    fn an_unwritable_cache_still_gives_the_table() {
        let file = tempfile::NamedTempFile::new().unwrap();
        assert_eq!(NINES.fetch(Some(&file.path().join("below a file"))), [Vec4::splat(9.0); 6]);
        assert_eq!(NINES.fetch(None), [Vec4::splat(9.0); 6]);
    }
}
