//! Where fonts come from: the program itself, the operator's folder and the system. All text in a process shares them.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, PoisonError, RwLock};

use cosmic_text::fontdb::{Database, FaceInfo, ID, Source, Style, Weight};
use cosmic_text::skrifa::{FontRef, MetadataProvider};
use egui::FontDefinitions;

use crate::files::folder_of;

/// The operator's fonts are in a folder of this name, beside the settings.
const FONT_FOLDER: &str = "fonts";
const FOLDER_DEPTH: u32 = 2;
const FONT_ENDINGS: [&str; 4] = ["ttf", "otf", "ttc", "otc"];
/// Beside fonts there is often a licence.
const HARMLESS_ENDINGS: [&str; 4] = ["txt", "md", "pdf", "ini"];
/// egui's name for the font of the panel, which captions use too where it has all their letters.
const USUAL_FONT: &str = "Ubuntu-Light";
/// For other captions, the first of these that the system has.
const SYSTEM_FAMILIES: [&str; 3] = ["Noto Sans", "Segoe UI", "DejaVu Sans"];

static OWN: LazyLock<RwLock<Arc<OwnFonts>>> = LazyLock::new(|| RwLock::new(Arc::new(OwnFonts::builtin())));
static SYSTEM: LazyLock<Database> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    fonts
});

/// The fonts that do not depend on the system.
pub(super) struct OwnFonts {
    pub database: Database,
    /// The faces that a whole text may be set in, best first.
    preferred: Vec<ID>,
    /// Where the operator's are sought.
    pub folder: PathBuf,
}

impl OwnFonts {
    pub fn current() -> Arc<Self> {
        OWN.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Makes the fonts in `folder` the current ones. Gives a line for each file there that cannot be used.
    pub fn load_folder(folder: &Path) -> Vec<String> {
        let (fonts, faults) = Self::with_folder(folder);
        *OWN.write().unwrap_or_else(PoisonError::into_inner) = Arc::new(fonts);
        faults
    }

    fn builtin() -> Self {
        let mut fonts = Self { database: Database::new(), preferred: Vec::new(), folder: font_folder(None) };
        for (name, data) in FontDefinitions::default().font_data {
            let faces = fonts.database.load_font_source(Source::Binary(data));
            fonts.preferred.extend(faces.into_iter().filter(|_| name == USUAL_FONT));
        }
        fonts
    }

    /// The built-in fonts and those in `folder`, with a line for each file there that cannot be used.
    fn with_folder(folder: &Path) -> (Self, Vec<String>) {
        let (mut fonts, mut faults) = (Self { folder: folder.to_owned(), ..Self::builtin() }, Vec::new());
        let builtin_count = fonts.preferred.len();
        for path in files_under(folder, FOLDER_DEPTH) {
            let ends_in = |endings| has_ending(&path, endings);
            // They are copied into memory, since a mapped file that is overwritten would crash the program.
            let bytes = ends_in(FONT_ENDINGS).then(|| fs::read(&path).ok()).flatten().unwrap_or_default();
            let faces = fonts.database.load_font_source(Source::Binary(Arc::new(bytes)));
            if faces.is_empty() && path.extension().is_some() && !ends_in(HARMLESS_ENDINGS) {
                faults.push(format!(
                    "{} is not a font that can be read; replace it with a whole .ttf, .otf or .ttc file",
                    path.display()
                ));
            }
            fonts.preferred.extend(faces);
        }
        fonts.preferred[builtin_count..]
            .sort_by_key(|&id| fonts.database.face(id).map(distance_from_regular));
        (fonts, faults)
    }

    /// The best face that has every letter of `words`.
    pub fn face_with_all(&self, words: &str) -> Option<&FaceInfo> {
        self.database.face(*self.preferred.iter().find(|&&id| has_all(&self.database, id, words))?)
    }

    /// These fonts and the system's.
    pub fn with_system(&self) -> Database {
        let mut all = SYSTEM.clone();
        for face in self.database.faces() {
            all.push_face_info(face.clone());
        }
        let is_there =
            |family: &&str| all.faces().any(|face| face.families.iter().any(|(name, _)| name == family));
        let family = SYSTEM_FAMILIES.into_iter().find(is_there);
        all.set_sans_serif_family(family.unwrap_or_default());
        all
    }
}

/// The folder of fonts for this settings file, or with none the one in the working folder.
pub fn font_folder(config: Option<&Path>) -> PathBuf {
    folder_of(config.unwrap_or(Path::new(""))).join(FONT_FOLDER)
}

/// The fonts in that folder.
pub fn font_files(config: Option<&Path>) -> Vec<PathBuf> {
    files_under(&font_folder(config), FOLDER_DEPTH)
        .into_iter()
        .filter(|path| has_ending(path, FONT_ENDINGS))
        .collect()
}

fn has_ending(path: &Path, endings: [&str; 4]) -> bool {
    endings.iter().any(|known| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(known)))
}

fn distance_from_regular(face: &FaceInfo) -> (bool, u16) {
    (face.style != Style::Normal, face.weight.0.abs_diff(Weight::NORMAL.0))
}

fn has_all(fonts: &Database, id: ID, words: &str) -> bool {
    let check = |bytes: &[u8], index| {
        let glyphs = FontRef::from_index(bytes, index).ok()?.charmap();
        Some(words.chars().all(|letter| letter.is_control() || glyphs.map(letter).is_some()))
    };
    fonts.with_face_data(id, check) == Some(Some(true))
}

/// The files that are not hidden, in order, down to `depth` folders below. A downloaded font comes in such folders.
fn files_under(folder: &Path, depth: u32) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut paths = Vec::from_iter(
        entries
            .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'))
            .map(|entry| entry.path()),
    );
    paths.sort();
    let expand = |path: PathBuf| match depth.checked_sub(1) {
        Some(depth) if path.is_dir() => files_under(&path, depth),
        _ => Vec::from_iter(path.is_file().then_some(path)),
    };
    paths.into_iter().flat_map(expand).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_font_in_the_folder_serves_where_the_usual_one_cannot_and_a_broken_one_is_named() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("Download")).unwrap();
        let hack = FontDefinitions::default().font_data["Hack"].clone();
        for (name, bytes) in [
            ("Download/Mine.TTF", hack.bytes()),
            ("Download/OFL.txt", b"terms"),
            ("cut.otf", &hack.bytes()[..99]),
        ] {
            fs::write(folder.path().join(name), bytes).unwrap();
        }
        let (fonts, faults) = OwnFonts::with_folder(folder.path());
        let family = |words| fonts.face_with_all(words).map(|face| face.families[0].0.as_str());
        assert_eq!(
            [family("Zażółć\nЁ"), family("r → 2"), family("銀河")],
            [Some("Ubuntu"), Some("Hack"), None]
        );
        assert!(matches!(&faults[..], [fault] if fault.contains("cut.otf")), "{faults:?}");
    }
}
