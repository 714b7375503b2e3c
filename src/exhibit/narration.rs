//! Which recording belongs to each caption.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anyhow::{Result, ensure};

use super::{Captions, Tour};
use crate::settings::{Settings, Source, suggestion};
use crate::sound::Recording;

/// The folder, beside a tour, that holds a folder of recordings for each language.
const NARRATION_FOLDER: &str = "narration";
/// Where a caption has several recordings, the earliest of these endings is used.
const ENDINGS: [&str; 13] =
    ["wav", "flac", "ogg", "oga", "mp3", "m4a", "aac", "mp4", "aiff", "aif", "aifc", "wave", "bwf"];
/// Those of sound files that cannot be played.
const OTHER_ENDINGS: [&str; 10] = ["opus", "wma", "webm", "mka", "caf", "amr", "3gp", "au", "w64", "mp2"];

/// The synthetic English voice that `scripts/narrate` makes: each caption's key and file, and the words in it.
const BUILTIN_FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/narration.rs"));
static BUILTIN_WORDS: LazyLock<BTreeMap<String, String>> = LazyLock::new(|| {
    serde_json::from_str(include_str!("../../assets/narration/words.json"))
        .expect("the embedded list is valid")
});

/// The recordings that there are. It holds their names, and none of their sound.
#[derive(Default)]
pub struct Narration {
    /// The operator's own, by language and key, both in small letters.
    own: BTreeMap<(String, String), Recording>,
    /// Files among those that are of no kind that can be played.
    other_files: Vec<PathBuf>,
    /// Files that lie beside the languages' folders, or in folders within them.
    misplaced_files: Vec<PathBuf>,
    has_builtin: bool,
}

impl Narration {
    /// Lists the recordings that `settings` name.
    pub fn load(settings: &Settings) -> Result<Self> {
        if let Source::File(folder) = &settings.sound.narration {
            ensure!(
                folder.is_dir(),
                "sound.narration names {}, which is no folder; name one that holds a folder for each language, \
                 or write \"builtin\" or \"none\"",
                folder.display()
            );
        }
        let mut narration = Self { has_builtin: settings.sound.narration != Source::None, ..Self::default() };
        let folders = Self::folders(settings);
        let inner = folders.iter().skip(1).flat_map(|folder| visible_entries(folder));
        let other_folders = folders.first().cloned().into_iter().chain(inner);
        narration.misplaced_files =
            other_folders.flat_map(|folder| visible_entries(&folder)).filter(|path| path.is_file()).collect();
        for folder in folders.iter().skip(1) {
            let mut files = Vec::from_iter(visible_entries(folder).map(|path| (ending_rank(&path), path)));
            files.sort();
            for (rank, path) in files {
                if rank.is_none() {
                    narration.other_files.push(path);
                    continue;
                }
                let [language, key] = [folder.file_name(), path.file_stem()]
                    .map(|name| name.unwrap_or_default().to_string_lossy().to_lowercase());
                narration.own.entry((language, key)).or_insert_with(|| Recording::file(&path));
            }
        }
        Ok(narration)
    }

    /// The folder in which the operator's recordings are sought, and then the languages' folders in it.
    pub fn folders(settings: &Settings) -> Vec<PathBuf> {
        let top = match (&settings.sound.narration, &settings.tour.file) {
            (Source::File(folder), _) => folder.clone(),
            (Source::Builtin, Source::File(tour)) => tour.with_file_name(NARRATION_FOLDER),
            _ => return Vec::new(),
        };
        [top.clone()].into_iter().chain(visible_entries(&top).filter(|path| path.is_dir())).collect()
    }

    /// The recording of the caption that a reader of `language` sees for `key`.
    pub fn recording(&self, captions: &Captions, language: &str, key: &str) -> Option<Recording> {
        let own = |language: &str| self.own.get(&(language.to_lowercase(), key.to_lowercase())).cloned();
        own(language).or_else(|| own(captions.language_of(language, key))).or_else(|| {
            // The voice must not go on saying a caption that the operator has reworded.
            let recorded = BUILTIN_WORDS.get(key).filter(|_| self.has_builtin)?;
            let is_same = recorded.split_whitespace().eq(captions.text(language, key).split_whitespace());
            let &(key, bytes) = BUILTIN_FILES.iter().find(|(name, _)| is_same && *name == key)?;
            Some(Recording::builtin(key, bytes))
        })
    }

    /// Reads every recording that `tour` plays in these `languages`, and all the operator's own. Gives their number,
    /// and a line for each thing that is wrong.
    pub fn check(&self, captions: &Captions, tour: &Tour, languages: &[&str]) -> (usize, Vec<String>) {
        let (timed, mut faults) = (tour.captions(), Vec::new());
        let mut lengths = BTreeMap::new();
        let mut seconds_of = |recording: Recording, faults: &mut Vec<String>| {
            *lengths.entry(recording.name()).or_insert_with(|| {
                let (clip, fault) = recording.read();
                faults.extend(fault);
                clip.speech_seconds()
            })
        };
        for (&language, caption) in
            languages.iter().flat_map(|language| timed.iter().map(move |each| (language, each)))
        {
            let Some(recording) = self.recording(captions, language, caption.key) else { continue };
            let (name, shown) = (recording.name(), caption.seconds.end - caption.seconds.start);
            let spoken = seconds_of(recording, &mut faults);
            let fault = format!(
                "{name} speaks for {spoken:.1} s, but its caption in the chapter {:?} lasts {shown:.1} s and would \
                 cut it off; give the caption more time in the tour, or shorten the recording",
                caption.chapter
            );
            if spoken > shown && !faults.contains(&fault) {
                faults.push(fault);
            }
        }
        let keys = Vec::from_iter(captions.keys().into_iter().chain(timed.iter().map(|caption| caption.key)));
        for ((language, key), recording) in &self.own {
            seconds_of(recording.clone(), &mut faults);
            let name = recording.name();
            if !captions.languages().iter().any(|code| code.eq_ignore_ascii_case(language)) {
                let codes = captions.languages().join(", ");
                faults
                    .push(format!("{name} is never played; name its folder for a language's code: {codes}"));
            } else if !keys.iter().any(|known| known.to_lowercase() == *key) {
                let guess = suggestion(key, keys.iter().copied()).unwrap_or("tour.arrival");
                faults.push(format!("{name} is never played; name it for a caption's key, such as {guess}"));
            }
        }
        let is_key = |name: Option<&OsStr>| {
            let name = name.unwrap_or_default().to_string_lossy().to_lowercase();
            keys.iter().any(|key| key.to_lowercase() == name.trim())
        };
        let is_meant = |path: &&PathBuf| {
            is_key(path.file_stem())
                || is_key(path.file_name())
                || OTHER_ENDINGS.iter().any(|it| has_ending(path, it))
        };
        faults.extend(self.other_files.iter().filter(is_meant).map(|path| {
            format!(
                "{} is never played; save it as WAV, FLAC, Ogg Vorbis, MP3 or M4A, with that ending",
                path.display()
            )
        }));
        faults.extend(self.misplaced_files.iter().filter(is_meant).map(|path| {
            format!(
                "{} is never played; put it straight into a language's folder, such as en",
                path.display()
            )
        }));
        (lengths.len(), faults)
    }
}

/// What a folder holds, less the hidden files that macOS and editors leave.
fn visible_entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    entries
        .filter(|entry| !entry.file_name().to_string_lossy().starts_with(['.', '~']))
        .map(|entry| entry.path())
}

fn ending_rank(path: &Path) -> Option<usize> {
    ENDINGS.iter().position(|known| has_ending(path, known))
}

fn has_ending(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(wanted))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::settings::BuiltinTour;
    use crate::sound::write_test_tone;

    fn load(settings: &Settings) -> (Narration, Captions, Tour) {
        (Narration::load(settings).unwrap(), Captions::load(settings).unwrap(), Tour::load(settings).unwrap())
    }

    /// After a change to the English captions, `scripts/narrate` mends this.
    #[test]
    fn the_builtin_voice_speaks_every_caption_of_each_tour_in_time_and_is_small() {
        for builtin in [
            BuiltinTour::Visit,
            BuiltinTour::Class,
            BuiltinTour::M87,
            BuiltinTour::Wormhole,
            BuiltinTour::NeutronStar,
        ] {
            let mut settings = Settings::default();
            settings.tour.builtin = builtin;
            let (narration, captions, tour) = load(&settings);
            for caption in tour.captions() {
                assert!(narration.recording(&captions, "en", caption.key).is_some(), "{}", caption.key);
            }
            assert_eq!(narration.check(&captions, &tour, &["en"]).1, [""; 0]);
        }
        assert!(BUILTIN_FILES.iter().map(|(_, bytes)| bytes.len()).sum::<usize>() < 5_000_000);
    }

    /// A tour of one two-second caption, with these recordings of so many seconds beside it.
    fn exhibit(recordings: &[(&str, f64)]) -> (tempfile::TempDir, Settings) {
        let (folder, mut settings) = (tempfile::tempdir().unwrap(), Settings::default());
        let tour = folder.path().join("tour.toml");
        fs::write(&tour, "[[chapter]]\nname = 'One'\nseconds = 2\ncaption = 'mine'").unwrap();
        fs::create_dir(folder.path().join("captions")).unwrap();
        fs::write(folder.path().join("captions/en.toml"), "mine = 'Mine'\ntour.ring = 'Reworded'").unwrap();
        for (name, seconds) in recordings {
            write_test_tone(&folder.path().join(NARRATION_FOLDER).join(name), *seconds, 0.5);
        }
        settings.tour.file = Source::File(tour);
        (folder, settings)
    }

    #[test]
    fn a_recording_is_in_the_language_and_the_words_of_its_caption() {
        let (_folder, mut settings) =
            exhibit(&[("FR/Tour.Disc.WAV", 1.0), ("en/Mine.M4A", 1.0), ("en/tour.fall.wav", 1.0)]);
        let (narration, captions, _) = load(&settings);
        let ends_with = |language, key, ending| {
            narration.recording(&captions, language, key).is_some_and(|found| found.name().ends_with(ending))
        };
        assert!(ends_with("fr", "tour.disc", "Tour.Disc.WAV") && ends_with("en", "tour.disc", "tour.disc"));
        assert!(ends_with("en", "tour.fall", "tour.fall.wav") && ends_with("fr", "mine", "Mine.M4A"));
        assert!(!ends_with("fr", "tour.fall", "") && !ends_with("en", "tour.ring", ""));
        settings.sound.narration = Source::None;
        assert!(load(&settings).0.recording(&captions, "en", "tour.fall").is_none());
        settings.sound.narration = Source::File("nowhere".into());
        assert!(Narration::load(&settings).err().unwrap().to_string().contains("nowhere"));
    }

    #[test]
    fn the_check_names_long_and_misnamed_recordings() {
        let recordings = [
            ("en/mine.wav", 3.0),
            ("es/mine.wav", 1.5),
            ("en/mnie.wav", 1.0),
            ("French/mine.wav", 1.0),
            ("de/Mine.xyz", 1.0),
            ("de/tour.disc", 1.0),
            ("de/take 2.OPUS", 1.0),
            ("de/notes.txt", 1.0),
            ("Mine.wav", 1.0),
            ("de/old/mine.wav", 1.0),
        ];
        let (_folder, settings) = exhibit(&recordings);
        let (narration, captions, tour) = load(&settings);
        let (count, faults) = narration.check(&captions, &tour, &["en", "es", "fr"]);
        let expected = [
            "speaks for 3.0 s, but its caption in the chapter \"One\" lasts 2.0 s",
            "such as mine",
            "language's code",
            "Mine.xyz is never played; save it as WAV",
            "take 2.OPUS is never played",
            "tour.disc is never played",
            "Mine.wav is never played; put it",
            "mine.wav is never played; put it",
        ];
        assert!(count == 4 && faults.len() == 8, "{faults:#?}");
        assert!(faults.iter().zip(expected).all(|(fault, words)| fault.contains(words)), "{faults:#?}");
    }
}
