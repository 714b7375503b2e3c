//! The texts that a show may come to write, so that their fonts can be opened before a frame needs them.

use crate::exhibit::{Captions, Tour};
use crate::settings::Settings;

/// Each after the code of its language.
pub fn expected_texts(settings: &Settings, captions: &Captions, tour: &Tour) -> Vec<(String, String)> {
    let mut texts = Vec::from_iter(captions.all_texts().map(|(code, words)| (code.into(), words.into())));
    let (languages, tour_texts) = (captions.languages(), tour.texts());
    // The author's own words are the same in every language.
    let literal = tour_texts.iter().map(|timed| timed.item.as_str()).chain([settings.credits.text.as_str()]);
    for words in literal.filter(|words| !words.is_ascii()) {
        texts.extend(languages.iter().map(|&code| (code.into(), words.into())));
    }
    // The panel looks for a font letter by letter.
    let language_names = languages.iter().map(|code| captions.language_name(code));
    let names = language_names.chain(tour.chapters().into_iter().map(|(name, _)| name));
    let letters = names.flat_map(str::chars).filter(|letter| !letter.is_ascii());
    texts.extend(letters.map(|letter| (String::new(), letter.into())));
    texts
}
