//! Finds a file that a model names, though the name was written on another machine.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use unicode_normalization::UnicodeNormalization;

/// What to do about a file that is not found.
pub const PUT_BESIDE: &str = "put that file beside the mesh";
/// How many levels of folders under the model's own are searched, and how many names are read in all. More would
/// find more textures, and take longer for a model that lies in a crowded folder.
const MOST_DEPTH: usize = 2;
const MOST_ENTRIES: usize = 20_000;
const PICTURE_ENDINGS: [&str; 9] = ["png", "jpg", "jpeg", "webp", "tga", "bmp", "tif", "tiff", "gif"];

/// The files in and under a model's folder. They are listed only once a name has failed.
#[derive(Default)]
pub struct NearbyFiles {
    folder: PathBuf,
    /// By their folded names, nearest first.
    listed: OnceCell<HashMap<String, Vec<PathBuf>>>,
    /// Those that have been asked for, in order.
    pub found: Vec<PathBuf>,
}

/// Windows and macOS ignore letter case, and macOS stores an accent apart from its letter.
fn folded(name: &str) -> String {
    name.nfc().flat_map(char::to_lowercase).collect()
}

/// A name as a path that any system takes, without quotes or a URL's scheme.
fn tidied(name: &str) -> String {
    let name = name.trim().trim_matches(['"', '\'']);
    name.strip_prefix("file://").unwrap_or(name).replace('\\', "/")
}

impl NearbyFiles {
    pub fn of(model: &Path) -> Self {
        Self { folder: crate::files::folder_of(model).to_owned(), ..Self::default() }
    }

    /// The file that `name` leads to from the file `named_in`, or else the nearby one whose path is most like it.
    pub fn find(&mut self, name: &str, named_in: &Path) -> Option<PathBuf> {
        let written = tidied(name);
        let spellings = [percent_decode_str(&written).decode_utf8_lossy().into_owned(), written];
        // A path on another machine of a network can take minutes to fail.
        let local = spellings.iter().filter(|spelling| !spelling.starts_with("//"));
        let mut exact = local.map(|spelling| crate::files::folder_of(named_in).join(spelling));
        let file = exact.find(|path| path.is_file());
        let file = file.or_else(|| spellings.iter().find_map(|name| self.most_like(name)));
        file.inspect(|file| self.found.push(file.clone()))
    }

    /// As [`Self::find`]. Pictures are often converted after a model is exported, so any picture's ending will do.
    pub fn find_picture(&mut self, name: &str, named_in: &Path) -> Option<PathBuf> {
        self.find(name, named_in).or_else(|| {
            let path = PathBuf::from(tidied(name));
            let mut names = PICTURE_ENDINGS.iter().map(|ending| path.with_extension(ending));
            names
                .find_map(|name| self.most_like(&name.to_string_lossy()))
                .inspect(|it| self.found.push(it.clone()))
        })
    }

    /// Of the files with this path's last part as their name, the one that shares most of its folders too.
    fn most_like(&self, path: &str) -> Option<PathBuf> {
        let wanted = Vec::from_iter(path.rsplit('/').filter(|part| !part.is_empty()).map(folded));
        let shared_parts = |found: &&PathBuf| {
            let parts = found.iter().rev().map(|part| folded(&part.to_string_lossy()));
            parts.zip(&wanted).take_while(|(part, wanted)| part == *wanted).count()
        };
        // Of equals `max_by_key` takes the last, which must be the nearest.
        let named = self.listed.get_or_init(|| self.list()).get(wanted.first()?)?;
        named.iter().rev().max_by_key(shared_parts).cloned()
    }

    fn list(&self) -> HashMap<String, Vec<PathBuf>> {
        let (mut files, mut folders) = (HashMap::<_, Vec<_>>::new(), vec![self.folder.clone()]);
        let mut room = MOST_ENTRIES;
        for depth in 0..=MOST_DEPTH {
            let entries = folders.iter().flat_map(std::fs::read_dir).flatten().flatten();
            let mut paths = Vec::from_iter(entries.take(room).map(|entry| entry.path()));
            room -= paths.len();
            paths.sort();
            folders.clear();
            // Downloads give their files the same names, so another model's folder is no place to look.
            let is_model = |path: &&PathBuf| {
                let ending = path.extension().unwrap_or_default();
                depth > 0 && ["obj", "gltf", "glb"].iter().any(|known| ending.eq_ignore_ascii_case(known))
            };
            let of_others: HashSet<_> =
                paths.iter().filter(is_model).filter_map(|it| Some(it.parent()?.to_owned())).collect();
            paths.retain(|path| path.parent().is_none_or(|folder| !of_others.contains(folder)));
            for path in paths {
                if path.is_dir() {
                    folders.push(path);
                } else if path.is_file() {
                    let name = folded(&path.file_name().unwrap_or_default().to_string_lossy());
                    files.entry(name).or_default().push(path);
                }
            }
        }
        files
    }
}
