//! Everything that visitors read, in every language.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::Tour;
use super::shipped::CAPTIONS;
use crate::files::{text, untouched_copy};
use crate::settings::{Entry, Format, Settings, Source, TomlDocument, quoted_guess};

/// The folder, beside a tour, that holds a `CODE.toml` for each language.
pub const CAPTION_FOLDER: &str = "captions";

const FALLBACK_LANGUAGE: &str = "en";

/// One language's texts, by key.
type Texts = BTreeMap<String, String>;

/// Texts by language and key.
#[derive(Clone, Debug)]
pub struct Captions {
    languages: BTreeMap<String, Texts>,
}

impl Captions {
    /// The shipped languages, overlaid with the files beside the tour that `base` names.
    /// Fails if a language that `base` names is not among them.
    pub fn load(base: &Settings) -> Result<Captions> {
        let mut captions = Captions { languages: BTreeMap::new() };
        for (code, text) in CAPTIONS {
            captions.add(code, Path::new("the built-in captions"), text)?;
        }
        for path in files_of(base)? {
            let code = path.file_stem().unwrap_or_default().to_string_lossy();
            let own = text::read(&path)?;
            let copied = untouched_copy(&own);
            let text = CAPTIONS
                .into_iter()
                .find(|&(code, _)| copied == Some(code))
                .map_or(own.as_str(), |(_, text)| text);
            let is_named = named_languages(base).any(|(_, named)| named.eq_ignore_ascii_case(&code));
            match captions.add(&code, &path, text) {
                Err(error) if !is_named && !text::is_decoded(text) => {
                    tracing::warn!("{error:#}. No setting names this language, so its file is left out")
                }
                added => added?,
            }
        }
        captions.check_languages(base).map(|()| captions)
    }

    /// The operator's files that [`Self::load`] reads.
    pub fn files(base: &Settings) -> Vec<PathBuf> {
        files_of(base).unwrap_or_default()
    }

    /// Fails if `settings` name a language that has no captions.
    pub fn check_languages(&self, settings: &Settings) -> Result<()> {
        for (key, language) in named_languages(settings) {
            ensure!(
                self.texts(language).is_some(),
                "{key} = {language:?} has no captions{} Choose from {}, or put \
                 {CAPTION_FOLDER}/{language}.toml beside your own tour file",
                quoted_guess(language, self.languages()),
                self.languages().join(", ")
            );
        }
        Ok(())
    }

    /// The same for the languages that the chapters of `tour` name.
    pub fn check_tour(&self, tour: &Tour) -> Result<()> {
        let mut chapters = tour.chapters().into_iter().zip(tour.chapter_settings());
        chapters.try_for_each(|((name, _), settings)| {
            self.check_languages(settings).with_context(|| format!("in the tour's chapter {name:?}"))
        })
    }

    /// The codes of the languages that `settings` may show, each once.
    pub fn languages_in_use(&self, settings: &Settings) -> Vec<&str> {
        let is_named =
            |code: &&str| named_languages(settings).any(|(_, named)| named.eq_ignore_ascii_case(code));
        self.languages().into_iter().filter(is_named).collect()
    }

    /// The languages' codes, in alphabetical order.
    pub fn languages(&self) -> Vec<&str> {
        self.languages.keys().map(String::as_str).collect()
    }

    /// A language's own name for itself, or failing that its code.
    pub fn language_name<'a>(&'a self, language: &'a str) -> &'a str {
        self.texts(language).and_then(|texts| texts.get("language.name")).map_or(language, String::as_str)
    }

    /// The plain text for `key` in `language`, else in English, else `key` itself.
    pub fn text<'a>(&'a self, language: &str, key: &'a str) -> &'a str {
        [language, FALLBACK_LANGUAGE]
            .iter()
            .find_map(|code| self.texts(code)?.get(key))
            .map_or(key, String::as_str)
    }

    /// The language in which `key` is shown to a reader of `language`: that one, or English if it lacks the key.
    pub fn language_of<'a>(&self, language: &'a str, key: &str) -> &'a str {
        let has_key = |code: &&str| self.texts(code).is_some_and(|texts| texts.contains_key(key));
        [language, FALLBACK_LANGUAGE].into_iter().find(has_key).unwrap_or(language)
    }

    /// Every text, after the code of a language in which it may be shown.
    pub fn all_texts(&self) -> impl Iterator<Item = (&str, &str)> {
        self.languages
            .iter()
            .flat_map(|(code, texts)| texts.values().map(|words| (code.as_str(), words.as_str())))
    }

    /// Every key that any language has.
    pub fn keys(&self) -> BTreeSet<&str> {
        self.languages.values().flat_map(Texts::keys).map(String::as_str).collect()
    }

    fn texts(&self, language: &str) -> Option<&Texts> {
        self.languages.iter().find(|(code, _)| code.eq_ignore_ascii_case(language)).map(|(_, texts)| texts)
    }

    fn add(&mut self, code: &str, path: &Path, text: &str) -> Result<()> {
        let mut texts = Texts::new();
        collect_texts(&TomlDocument::parse(path, text, Format::PLAIN)?.root(), &mut texts)?;
        self.languages.entry(code.to_ascii_lowercase()).or_default().extend(texts);
        Ok(())
    }
}

/// Each language that `settings` name, after the key that names it.
fn named_languages(settings: &Settings) -> impl Iterator<Item = (&'static str, &str)> {
    let offered = settings.languages.offered.iter().map(|code| ("languages.offered", code.as_str()));
    let second = settings.languages.second().map(|code| ("languages.screen", code));
    [("tour.language", settings.tour.language.as_str())].into_iter().chain(offered).chain(second)
}

/// Adds every text in `table` and its subtables to `texts`, under its dotted key.
fn collect_texts(table: &Entry, texts: &mut Texts) -> Result<()> {
    for child in table.children()? {
        if child.is_table() {
            collect_texts(&child, texts)?;
        } else if child.name != "version" {
            texts.insert(child.name.clone(), child.text()?.trim().to_owned());
        }
    }
    Ok(())
}

/// The files in the caption folder beside the tour, and those of the named languages that lie next to the tour itself.
fn files_of(settings: &Settings) -> Result<Vec<PathBuf>> {
    let Source::File(tour) = &settings.tour.file else { return Ok(Vec::new()) };
    let folder = tour.with_file_name(CAPTION_FOLDER);
    let mut paths = Vec::new();
    if folder.is_dir() {
        let listing = folder.read_dir().with_context(|| format!("cannot list {}", folder.display()))?;
        paths.extend(listing.flatten().map(|entry| entry.path()));
        paths.sort();
    }
    paths.extend(
        named_languages(settings).map(|(_, language)| tour.with_file_name(format!("{language}.toml"))),
    );
    // Editors and macOS leave hidden files such as `._en.toml`.
    paths.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        name.ends_with(".toml") && !name.starts_with(['.', '~']) && path != tour && path.is_file()
    });
    Ok(paths)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn shipped_languages_match_and_fit() {
        let captions = Captions::load(&Settings::default()).unwrap();
        let english = &captions.languages[FALLBACK_LANGUAGE];
        let placeholders = |text: &str| -> Vec<String> {
            text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0.to_owned())).collect()
        };
        for texts in captions.languages.values() {
            assert!(texts.keys().eq(english.keys()));
            for (key, text) in texts {
                assert_eq!(placeholders(text), placeholders(&english[key]), "{key}");
                assert!(
                    text.lines().count() <= 2 && text.lines().all(|line| line.chars().count() <= 46),
                    "{text}"
                );
            }
        }
    }

    #[test]
    fn every_translation_says_that_a_model_made_it() {
        for (code, text) in CAPTIONS.iter().filter(|(code, _)| *code != FALLBACK_LANGUAGE) {
            assert!(text.lines().next().unwrap().contains("Model-translated, and not reviewed"), "{code}");
        }
    }

    #[test]
    fn every_key_of_the_first_release_still_has_words() {
        let path = crate::tests::data("init/9ff4ea6/captions/en.toml");
        let mut first = Captions { languages: BTreeMap::new() };
        first.add("en", &path, &text::read(&path).unwrap()).unwrap();
        let current = Captions::load(&Settings::default()).unwrap();
        assert!(first.keys().len() > 50 && first.keys().is_subset(&current.keys()));
    }

    #[test]
    fn captions_in_an_old_code_page_are_never_garbled() {
        let (folder, mut settings) = (crate::tests::Folder::new(), Settings::default());
        // "Łódź", in Windows-1250.
        folder.save("captions/pl.toml", b"mine = 'Tak'\ntown = '\xa3\xf3d\x9f'");
        settings.tour.file = Source::File(folder.path().join("tour.toml"));
        assert!(!Captions::load(&settings).unwrap().languages().contains(&"pl"));
        settings.tour.language = "pl".into();
        let error = Captions::load(&settings).unwrap_err().to_string();
        assert!(error.contains("pl.toml, line 2") && error.contains("save the file as UTF-8"), "{error}");
    }

    #[test]
    fn own_files_add_override_and_fall_back() {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &[u8]| fs::write(folder.path().join(name), text).unwrap();
        fs::create_dir(folder.path().join(CAPTION_FOLDER)).unwrap();
        write("captions/en.toml", b"mine = 'Mine'\nkiosk.attract = '<b>Hi</b>'");
        write("captions/NL.toml", b"# Caf\xe9\r\nmine = '\xc3\x80 moi'\r\n");
        write("captions/._NL.toml", b"\0\x05");
        write("de.toml", b"mine = 'Meins'");
        let mut settings = Settings::default();
        settings.tour.file = Source::File(folder.path().join("tour.toml"));
        settings.tour.language = "de".into();
        let captions = Captions::load(&settings).unwrap();
        assert_eq!(captions.languages(), ["ar", "de", "en", "es", "fr", "ja", "nl", "pt", "zh"]);
        assert_eq!(["de", "es", "Nl"].map(|code| captions.text(code, "mine")), ["Meins", "Mine", "À moi"]);
        assert_eq!(captions.text("nl", "kiosk.attract"), "<b>Hi</b>");
        assert_eq!(captions.text("fr", "Just words"), "Just words");
        assert_eq!(["es", "nl"].map(|code| captions.language_name(code)), ["Español", "nl"]);

        assert_eq!(["de", "es"].map(|code| captions.language_of(code, "mine")), ["de", "en"]);

        settings.languages.offered = vec!["ja".into(), "jp".into()];
        assert!(Captions::load(&settings).unwrap_err().to_string().starts_with("languages.offered = \"jp\""));
        settings.tour.language = "esp".into();
        assert!(Captions::load(&settings).unwrap_err().to_string().contains("did you mean \"es\""));
        write("captions/it.toml", b"\nmine = 3");
        assert!(Captions::load(&settings).unwrap_err().to_string().contains("it.toml, line 2"));
    }
}
