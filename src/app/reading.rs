//! What there is to read of the show, in one language.

use super::Show;
use crate::exhibit;

/// The show's words for a reader of one language.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub show: &'a Show,
    pub language: &'a str,
}

impl Show {
    /// The words in the visitor's language.
    pub fn reading(&self) -> Reading<'_> {
        Reading { show: self, language: self.language() }
    }

    /// A line of the captions, in the language now chosen.
    pub fn text<'a>(&'a self, key: &'a str) -> &'a str {
        self.reading().text(key)
    }
}

impl<'a> Reading<'a> {
    pub fn text(self, key: &'a str) -> &'a str {
        self.show.captions.text(self.language, key)
    }

    /// The sources of the sky, and of the voice if the built-in one speaks the tour in any of `spoken_languages`.
    pub fn credits(self, spoken_languages: &[&str]) -> Option<String> {
        let Show { captions, tour, narration, .. } = self.show;
        let is_synthetic = |language: &&str| {
            let recording = |key| narration.recording(captions, language, key);
            tour.captions()
                .iter()
                .filter_map(|caption| recording(caption.key))
                .any(|found| found.is_builtin())
        };
        let settings = self.show.settings();
        exhibit::credits(
            captions,
            self.language,
            settings,
            settings.sound.enabled && spoken_languages.iter().any(is_synthetic),
        )
    }
}
