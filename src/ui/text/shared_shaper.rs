//! The shaper that all text in a process shares. It is made ready on another thread, so that no frame opens a font.

use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex};

use egui::FontData;
use egui::epaint::text::{FallbackRequest, FontInsert};

use super::fonts::OwnFonts;
use super::shaper::Shaper;
use crate::mutex::lock;

pub(super) type SharedShaper = Arc<Mutex<Shaper>>;

static SHAPER: LazyLock<Mutex<SharedShaper>> = LazyLock::new(|| Mutex::new(Arc::new(Shaper::new().into())));
/// What the shaper is made ready for: each text after its language's code.
static EXPECTED: Mutex<Vec<(String, String)>> = Mutex::new(Vec::new());

/// Glyphs are good only with the shaper that placed them.
pub(super) fn current_shaper() -> SharedShaper {
    lock(&SHAPER).clone()
}

/// Opens the fonts that these texts need, which can take a second. Each text comes after its language's code.
pub fn open_fonts_for(texts: Vec<(String, String)>) {
    let mut expected = lock(&EXPECTED);
    if *expected != texts {
        replace_shaper(&texts);
        *expected = texts;
    }
}

/// From now on, text may use the fonts in `folder`. Gives a line for each file there that cannot be used.
pub fn load_font_folder(folder: &Path) -> Vec<String> {
    let faults = OwnFonts::load_folder(folder);
    replace_shaper(&lock(&EXPECTED));
    faults
}

fn replace_shaper(texts: &[(String, String)]) {
    let mut shaper = Shaper::new();
    shaper.open_fonts_for(texts);
    *lock(&SHAPER) = Arc::new(shaper.into());
}

struct FontBytes(Arc<cosmic_text::Font>);

impl AsRef<[u8]> for FontBytes {
    fn as_ref(&self) -> &[u8] {
        self.0.data()
    }
}

/// A font for a letter on the panel that egui's own lack, as in the name of a language or a chapter.
pub fn font_for_egui(request: &FallbackRequest) -> Option<FontInsert> {
    let (face, font) = lock(&current_shaper()).font_for(request.cluster)?;
    let data = FontData::from_blob(Arc::new(FontBytes(font)), face.index);
    Some(FontInsert::new(&face.post_script_name, data, Vec::new()))
}
