//! The doctor's checks of what visitors read and hear.

use std::path::Path;

use anyhow::{Context, anyhow};

use super::findings::Findings;
use crate::app::Pictures;
use crate::exhibit::{Captions, Narration, Tour};
use crate::objects::MeshCache;
use crate::settings::Settings;
use crate::sound::{DeviceChoice, describe_devices};
use crate::ui::{check_glyphs, font_folder, load_font_folder};

/// The tour, its files, its captions, their fonts and their recordings.
pub fn tour_and_words(findings: &mut Findings, settings: &Settings, config: Option<&Path>) {
    let describe = |tour: &Tour| format!("{} chapters, {:.0} s", tour.chapters().len(), tour.duration());
    let tour = findings.need_value("tour", Tour::load(settings), describe);
    let captions = Captions::load(settings)
        .and_then(|captions| tour.iter().try_for_each(|tour| captions.check_tour(tour)).map(|()| captions));
    let captions = findings.need_value("captions", captions, |captions| captions.languages().join(", "));
    let narration = Narration::load(settings).map_err(|error| findings.need("narration", Err(error)));
    let Some((tour, captions)) = tour.zip(captions) else { return };
    let all_settings = [settings].into_iter().chain(tour.chapter_settings());
    let mut languages = Vec::from_iter(all_settings.flat_map(|settings| captions.languages_in_use(settings)));
    languages.sort();
    languages.dedup();

    files_of_tour(findings, settings, &tour);
    warn_or_pass(
        findings,
        "words",
        tour.doubts(&captions, &languages),
        "each has its key, and time to be read".into(),
    );

    let mut faults = load_font_folder(&font_folder(config));
    for &language in &languages {
        let shipped = captions.keys().into_iter().map(|key| captions.text(language, key));
        let texts = shipped.chain([settings.credits.text.as_str()]);
        faults.extend(check_glyphs(language, texts).err().map(|error| format!("in {language}, {error}")));
    }
    // Literal captions may each be in another script, and need another font.
    for text in tour.texts().iter().filter(|text| !captions.keys().contains(text.item.as_str())) {
        let (error, chapter) = (
            check_glyphs(&settings.tour.language, [text.item.as_str()]).err(),
            tour.chapter_name(text.seconds.start),
        );
        faults.extend(error.map(|error| format!("in the chapter {chapter:?}, {error}")));
    }
    warn_or_pass(
        findings,
        "fonts",
        faults,
        format!("every character in {} has a glyph", languages.join(", ")),
    );

    if let Some(narration) = narration.ok().filter(|_| settings.sound.enabled) {
        let (count, faults) = narration.check(&captions, &tour, &languages);
        warn_or_pass(
            findings,
            "narration",
            faults,
            format!("{count} recordings, none longer than its caption"),
        );
    }
}

/// The meshes that its chapters bring in, its pictures and the logo.
fn files_of_tour(findings: &mut Findings, settings: &Settings, tour: &Tour) {
    let mut checked = vec![&settings.objects];
    for ((name, _), chapter) in tour.chapters().into_iter().zip(tour.chapter_settings()) {
        if chapter.objects.iter().any(|object| object.mesh.is_some()) && !checked.contains(&&chapter.objects)
        {
            checked.push(&chapter.objects);
            let loaded =
                MeshCache::default().load(chapter).with_context(|| format!("in the chapter {name:?}"));
            findings
                .need("objects", loaded.map(|()| format!("the meshes of the chapter {name:?} can be read")));
        }
    }
    let files = Pictures::files(settings, tour);
    if !files.is_empty() {
        let count = files.len();
        findings.need("pictures", Pictures::load(files).map(|_| format!("{count} can be read")));
    }
}

/// `headset_device` is the id that the headset's runtime gives, if it does.
pub fn sound(findings: &mut Findings, settings: &Settings, headset_device: Option<&str>) {
    let choice = DeviceChoice::new(&settings.sound.device, headset_device);
    findings.want(
        "sound",
        if settings.sound.enabled { describe_devices(&choice) } else { Ok("turned off".into()) },
    );
}

fn warn_or_pass(findings: &mut Findings, subject: &str, faults: Vec<String>, verdict: String) {
    if faults.is_empty() {
        findings.want(subject, Ok(verdict));
    }
    faults.into_iter().for_each(|fault| findings.want(subject, Err(anyhow!(fault))));
}
