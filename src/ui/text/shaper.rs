//! Turns words into placed glyphs: choosing fonts, joining letters, ordering and breaking lines.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use cosmic_text::fontdb::{FaceInfo, Weight};
use cosmic_text::{
    Attrs, Buffer, CacheKey, Family, Font, FontSystem, Metrics, Shaping, SwashCache, SwashImage,
};
use glam::{IVec2, Vec2};

use super::fonts::OwnFonts;

/// From one line to the next, as multiples of the font size. Arabic, Hindi and Thai reach higher and lower.
const LINE_HEIGHT: f32 = 1.15;
const TALL_LINE_HEIGHT: f32 = 1.35;
/// A message lists at most this many characters.
const MOST_NAMED: usize = 8;

/// The fonts that a text is set in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum FontSet {
    /// One of the program's or the operator's has all its letters, so it looks the same on every machine.
    Own,
    /// The system's too, in this locale. Chinese and Japanese draw many shared characters differently.
    System(&'static str),
}

/// One glyph at one size.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Glyph {
    fonts: FontSet,
    key: CacheKey,
}

impl Glyph {
    /// The size in pixels, if its font has thin strokes.
    pub fn size_if_light(&self) -> Option<f32> {
        (self.key.font_weight < Weight::NORMAL).then(|| f32::from_bits(self.key.font_size_bits))
    }
}

/// Lines of text, each centred. All is in pixels, from the top left.
pub struct TextBlock {
    pub(super) size: Vec2,
    /// Each with its origin on the baseline.
    pub(super) glyphs: Vec<(Glyph, IVec2)>,
    /// The characters that no font has.
    pub(super) missing: BTreeSet<char>,
}

pub(super) struct Shaper {
    own: Arc<OwnFonts>,
    systems: HashMap<FontSet, FontSystem>,
    rasteriser: SwashCache,
}

impl Shaper {
    pub fn new() -> Self {
        Self { own: OwnFonts::current(), systems: HashMap::new(), rasteriser: SwashCache::new() }
    }

    /// Sets each text that may need a font of the system's, so that it is open from then on.
    pub fn open_fonts_for(&mut self, texts: &[(String, String)]) {
        let mut seen = HashSet::new();
        for (language, words) in texts {
            let locale = locale_for(language, words);
            if self.own.face_with_all(words).is_none()
                && words.chars().filter(|&letter| seen.insert((locale, letter))).count() > 0
            {
                self.shape(words, language, 16.0, f32::INFINITY);
            }
        }
    }

    /// The font in which this letter would be set, if any has it.
    pub fn font_for(&mut self, letter: &str) -> Option<(FaceInfo, Arc<Font>)> {
        let block = self.shape(letter, "", 16.0, f32::INFINITY);
        let (Glyph { fonts, key }, _) = block.glyphs.first().filter(|_| block.missing.is_empty())?;
        let system = self.systems.get_mut(fonts)?;
        Some((system.db().face(key.font_id)?.clone(), system.get_font(key.font_id, key.font_weight)?))
    }

    /// Lays `words` out at `font_size`, with no line wider than `width`.
    pub fn shape(&mut self, words: &str, language: &str, font_size: f32, width: f32) -> TextBlock {
        let (fonts, attributes) = match self.own.face_with_all(words) {
            Some(face) => {
                let family = face.families.first().map_or(Family::SansSerif, |(name, _)| Family::Name(name));
                (
                    FontSet::Own,
                    Attrs::new().family(family).weight(face.weight).style(face.style).stretch(face.stretch),
                )
            }
            None => (FontSet::System(locale_for(language, words)), Attrs::new()),
        };
        let system = self.systems.entry(fonts).or_insert_with(|| match fonts {
            FontSet::Own => FontSystem::new_with_locale_and_db("en".into(), self.own.database.clone()),
            FontSet::System(locale) => {
                FontSystem::new_with_locale_and_db(locale.into(), self.own.with_system())
            }
        });
        // From Armenian to Myanmar, in the order of Unicode.
        let is_tall = words.chars().any(|letter| ('\u{530}'..'\u{10a0}').contains(&letter));
        let line_height = font_size * if is_tall { TALL_LINE_HEIGHT } else { LINE_HEIGHT };
        let mut buffer = Buffer::new_empty(Metrics::new(font_size, line_height));
        buffer.set_size(width.is_finite().then_some(width), None);
        // Blanks at a line's ends would put it off centre.
        let lines = Vec::from_iter(words.lines().map(str::trim));
        buffer.set_text(&lines.join("\n").replace('\t', " "), &attributes, Shaping::Advanced, None);
        buffer.shape_until_scroll(system, false);

        let widest = buffer.layout_runs().map(|line| line.line_w).fold(0.0, f32::max);
        let size = Vec2::new(widest, buffer.layout_runs().count() as f32 * line_height);
        let mut block = TextBlock { size, glyphs: Vec::new(), missing: BTreeSet::new() };
        for line in buffer.layout_runs() {
            let left = line.glyphs.iter().map(|glyph| glyph.x).fold(f32::INFINITY, f32::min);
            for glyph in line.glyphs {
                let placed = glyph.physical((0.5 * (widest - line.line_w) - left, line.line_y.round()), 1.0);
                block.glyphs.push((Glyph { fonts, key: placed.cache_key }, IVec2::new(placed.x, placed.y)));
                if glyph.glyph_id == 0 {
                    block.missing.extend(line.text.get(glyph.start..glyph.end).unwrap_or_default().chars());
                }
            }
        }
        block
    }

    pub fn rasterise(&mut self, glyph: Glyph) -> Option<SwashImage> {
        self.rasteriser.get_image_uncached(self.systems.get_mut(&glyph.fonts)?, glyph.key)
    }

    /// Names characters that no font has, with the mend.
    pub fn describe_missing(&self, missing: &BTreeSet<char>, words: &str) -> String {
        let mut names = Vec::from_iter(
            missing.iter().take(MOST_NAMED).map(|&letter| format!("{letter} (U+{:04X})", u32::from(letter))),
        );
        if missing.len() > MOST_NAMED {
            names.push(format!("{} more", missing.len() - MOST_NAMED));
        }
        let system = if cfg!(windows) {
            "add the language's fonts in Windows' settings"
        } else {
            "install the system's fonts for it (on Debian and Ubuntu: fonts-noto-core and fonts-noto-cjk)"
        };
        format!(
            "no font has {}, so {words:?} shows boxes; put a font for that script in {}, or {system}",
            names.join(", "),
            self.own.folder.display()
        )
    }
}

/// Fails if one of these `texts` cannot be shown whole. The error names the characters, and the first such text.
pub fn check_glyphs<'a>(language: &str, texts: impl IntoIterator<Item = &'a str>) -> anyhow::Result<()> {
    let (mut shaper, mut missing, mut first) = (Shaper::new(), BTreeSet::new(), None);
    for words in texts {
        let lacking = shaper.shape(words, language, 16.0, f32::INFINITY).missing;
        first = first.or((!lacking.is_empty()).then_some(words));
        missing.extend(lacking);
    }
    first.map_or(Ok(()), |words| Err(anyhow::anyhow!(shaper.describe_missing(&missing, words))))
}

/// The locale that picks the forms of Chinese characters. Kana and hangul tell it where the language does not.
fn locale_for(language: &str, words: &str) -> &'static str {
    let has = |letters: std::ops::RangeInclusive<char>| words.chars().any(|letter| letters.contains(&letter));
    let language = language.to_ascii_lowercase().replace('_', "-");
    match (language.split('-').next(), language.rsplit('-').next()) {
        (Some("zh"), Some("tw" | "hant")) => "zh-TW",
        (Some("zh"), Some("hk")) => "zh-HK",
        (code, _) if code == Some("ja") || has('\u{3041}'..='\u{30ff}') => "ja",
        (code, _) if code == Some("ko") || has('\u{ac00}'..='\u{d7a3}') => "ko",
        _ => "zh-CN",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exhibit::Captions;
    use crate::settings::Settings;

    /// The glyphs' ids from left to right.
    fn glyph_ids(words: &str, language: &str) -> Vec<u16> {
        let mut block = Shaper::new().shape(words, language, 40.0, f32::INFINITY);
        assert!(block.missing.is_empty(), "{words} needs the fonts that scripts/test installs");
        block.glyphs.sort_by_key(|(_, place)| place.x);
        block.glyphs.iter().map(|(glyph, _)| glyph.key.glyph_id).collect()
    }

    #[test]
    fn scripts_are_ordered_joined_and_given_their_own_forms() {
        let alone = |letter| glyph_ids(letter, "")[0];
        assert_eq!(glyph_ids("אבג", "he"), ["ג", "ב", "א"].map(alone));
        // The last, the middle and the first form of one letter, none of which is its form alone.
        let joined = BTreeSet::from_iter(glyph_ids("ههه", "ar"));
        assert!(joined.len() == 3 && !joined.contains(&alone("ه")));
        // This vowel is typed after its consonant, and stands before it.
        assert_eq!(glyph_ids("कि", "hi")[1], alone("क"));
        assert_ne!(glyph_ids("骨", "ja"), glyph_ids("骨", "zh"));
    }

    #[test]
    fn every_shipped_caption_has_its_glyphs_and_fits_two_lines() {
        let (captions, mut shaper) = (Captions::load(&Settings::default()).unwrap(), Shaper::new());
        for language in captions.languages() {
            for words in captions.keys().into_iter().map(|key| captions.text(language, key)) {
                let block = shaper.shape(words, language, 20.0, f32::INFINITY);
                assert!(block.missing.is_empty(), "{words}");
                // The card is 23 font sizes wide, and a line that is a little longer is set smaller.
                assert!(block.size.x < 20.0 * 24.0 && block.size.y < 60.0, "{words}: {}", block.size);
            }
        }
    }

    #[test]
    fn no_font_is_opened_for_a_caption_that_the_shaper_was_made_ready_for() {
        let (captions, mut shaper) = (Captions::load(&Settings::default()).unwrap(), Shaper::new());
        let texts = Vec::from_iter(captions.all_texts().map(|(code, words)| (code.into(), words.into())));
        let open_files = |shaper: &Shaper| {
            let faces = shaper.systems.values().flat_map(|system| system.db().faces());
            faces.filter(|face| matches!(face.source, cosmic_text::fontdb::Source::SharedFile(..))).count()
        };
        shaper.open_fonts_for(&texts);
        let before = open_files(&shaper);
        texts.iter().for_each(|(code, words)| drop(shaper.shape(words, code, 30.0, 400.0)));
        assert!(before > 0 && open_files(&shaper) == before, "{before} and then {}", open_files(&shaper));
        assert!(shaper.font_for("語").is_some_and(|(face, _)| face.post_script_name.contains("CJK")));
    }

    #[test]
    fn a_character_with_no_glyph_is_named_with_the_mend() {
        let error =
            check_glyphs("en", ["fine", "銀河 \u{200f}", "not \u{10fffd} fine"]).unwrap_err().to_string();
        assert!(
            error.starts_with("no font has \u{10fffd} (U+10FFFD), so \"not") && error.contains("put a font"),
            "{error}"
        );
    }

    #[test]
    fn random_text_stays_within_its_width() {
        let (mut shaper, mut random) = (Shaper::new(), fastrand::Rng::with_seed(2));
        let letters = Vec::from_iter("ab Ж 12.,(\nאב هذه कि्ष ที่ 銀河の 은하\u{301}\u{202e}\u{200d}\t".chars());
        for _ in 0..100 {
            let words =
                String::from_iter((0..random.usize(..60)).map(|_| letters[random.usize(..letters.len())]));
            let block = shaper.shape(&words, "", 20.0, 200.0);
            assert!(block.size.is_finite() && block.size.x <= 201.0, "{words:?}: {}", block.size);
        }
    }
}
