//! What a tour may hold and still load, though its author can hardly have meant it.

use super::Tour;
use crate::exhibit::Captions;
use crate::objects;
use crate::settings::{Settings, Thing, suggestion};

/// Few read more letters than this in a second. Guidelines for subtitles allow 15 to 20.
const MOST_LETTERS_PER_SECOND: f64 = 25.0;
/// A Chinese or Japanese character takes as long to read as this many letters.
const LETTERS_PER_IDEOGRAPH: f64 = 2.5;

impl Tour {
    /// A line for each misspelt key, each text that is too long for its time, and each label on nothing.
    pub fn doubts(&self, captions: &Captions, languages: &[&str]) -> Vec<String> {
        let mut doubts = Vec::new();
        let mut add = |seconds: f64, doubt: String| {
            let line = format!("in the chapter {:?}, {doubt}", self.chapter_name(seconds));
            doubts.extend((!doubts.contains(&line)).then_some(line));
        };
        for text in self.texts() {
            let shown = text.seconds.end - text.seconds.start;
            let of_language = languages.iter().filter_map(|language| {
                untranslated(captions, language, &text.item)
                    .or_else(|| too_long(captions, language, &text.item, shown))
            });
            misspelt(captions, &text.item)
                .into_iter()
                .chain(of_language)
                .for_each(|doubt| add(text.seconds.start, doubt));
        }
        for label in self.labels() {
            let (start, index) = (label.seconds.start, label.item.index);
            let reason = self.at(start).and_then(|moment| absence(label.item.on, index, &moment.settings));
            reason.into_iter().for_each(|reason| add(start, format!("a label will not show: {reason}")));
        }
        doubts
    }
}

/// Literal words have spaces, or are unlike every key.
fn misspelt(captions: &Captions, text: &str) -> Option<String> {
    let keys = captions.keys();
    let is_key_like = text.chars().all(|letter| letter.is_ascii_alphanumeric() || "._-".contains(letter));
    let (table, leaf) = text.split_once('.').filter(|_| is_key_like && !keys.contains(text))?;
    let has_known_table = !leaf.is_empty() && keys.iter().any(|key| key.split('.').next() == Some(table));
    let mend = match suggestion(text, keys.iter().copied()) {
        Some(meant) => format!("did you mean {meant:?}?"),
        None => has_known_table.then(|| "add it to a file in the captions folder".to_owned())?,
    };
    Some(format!("{text:?} is no caption's key, so visitors would read just that; {mend}"))
}

fn untranslated(captions: &Captions, language: &str, key: &str) -> Option<String> {
    (captions.text(language, key) == key && captions.keys().contains(key)).then(|| {
        format!("{key:?} has no words in {language} or in English; add them to captions/{language}.toml")
    })
}

fn too_long(captions: &Captions, language: &str, key: &str, shown: f64) -> Option<String> {
    let words = captions.text(language, key);
    let is_ideograph = |letter| ('\u{2e80}'..='\u{d7af}').contains(&letter);
    let letters: f64 =
        words.chars().map(|letter| if is_ideograph(letter) { LETTERS_PER_IDEOGRAPH } else { 1.0 }).sum();
    let (count, needed) = (words.chars().count(), letters / MOST_LETTERS_PER_SECOND);
    let name = if words == key { crate::files::text::excerpt(key) } else { format!("{key} in {language}") };
    (needed > shown).then(|| {
        format!(
            "{name} has {count} characters and shows for {shown:.1} s, which is too fast to read; give it \
             {:.0} s or more, or shorten it",
            needed.ceil()
        )
    })
}

/// Why these settings do not show a thing.
fn absence(thing: Thing, index: usize, settings: &Settings) -> Option<&'static str> {
    match thing {
        _ if !settings.has_light_paths() => {
            Some("it needs a black hole with its gravity on, and no telescope")
        }
        Thing::DiscFarSide | Thing::DiscApproaching | Thing::DiscReceding if !settings.disc.enabled => {
            Some("the disc is off")
        }
        Thing::Object if objects::bodies(settings).nth(index).is_none() => {
            Some("there is no object of its number")
        }
        Thing::TornStar if !settings.torn_star.enabled => Some("torn_star.enabled is off"),
        _ => None,
    }
}
