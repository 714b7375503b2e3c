//! Files that earlier releases wrote. `tests/data/README.md` says how they were made.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::Write;
use std::time::SystemTime;

use super::Folder;
use crate::app::FilmTimeline;
use crate::exhibit::{Captions, Counted, Records, Tour};
use crate::grid::bake;
use crate::settings::{Layout, LensModel, Mass, Settings, Source};

fn copy_of(name: &str) -> Folder {
    Folder::copy_of(&format!("release-0.1.0/{name}"))
}

fn settings_in(folder: &Folder) -> Settings {
    Settings::load(Some(&folder.path().join("kerrscope.toml")), &[]).unwrap()
}

#[test]
fn an_exhibits_edited_and_saved_settings_keep_their_values() {
    let folder = copy_of("exhibit");
    let Settings { hole, camera, stereo, sky, stars, tour, kiosk, audience, .. } = settings_in(&folder);

    // Edited as text.
    assert_eq!((hole.spin, hole.mass, camera.radius), (0.5, Mass::M87, 40.0));
    assert_eq!((sky.map, stars.limit), (Source::None, 2000));
    assert_eq!((kiosk.enabled, kiosk.idle_seconds, kiosk.countdown_seconds), (true, 2.0, 1.0));
    assert_eq!(kiosk.records, Source::File(folder.path().join("records")));
    // Saved by the program.
    assert_eq!((stereo.eye_distance, audience.stereo), (30.0, Layout::SideBySide));
    assert_eq!(tour.language, "es");
    // As `init` wrote them.
    assert_eq!((camera.inclination_deg, sky.orientation_deg), (82.0, [-66.0, 45.0, 22.0]));
    assert_eq!(tour.file, Source::File(folder.path().join("tour.toml")));
}

#[test]
fn an_exhibits_tour_and_captions_keep_their_chapters_and_words() {
    let folder = copy_of("exhibit");
    let settings = settings_in(&folder);
    let (tour, captions) = (Tour::load(&settings).unwrap(), Captions::load(&settings).unwrap());

    let chapters = tour.chapters();
    assert_eq!((chapters.len(), tour.duration()), (14, 187.0));
    assert_eq!([chapters[0], chapters[13]], [("Gravity off", 0.0), ("Our gallery", 182.0)]);
    assert_eq!(tour.at(0.0).unwrap().settings.lens.model, LensModel::None);
    assert_eq!(tour.at(39.0).unwrap().settings.camera.radius, 24.0);

    let key = tour.at(183.0).unwrap().caption.unwrap();
    assert_eq!(captions.text("en", &key), "Thank you for visiting.");
    assert_eq!(captions.text("es", &key), "¡Gracias por su visita!");
    assert!(captions.text("es", "tour.welcome").starts_with("Esta es la Vía Láctea"));
}

#[test]
fn a_new_visit_and_a_new_log_line_add_to_an_exhibits_records() {
    let folder = copy_of("exhibit");
    let read = |name: &str| fs::read_to_string(folder.path().join("records").join(name)).unwrap();
    let visits = || -> BTreeMap<String, u32> {
        let file: toml::Table = toml::from_str(&read("visits.toml")).unwrap();
        file["visits"].clone().try_into().unwrap()
    };
    assert_eq!(visits(), BTreeMap::from([("2026-12-21".to_owned(), 4)]));
    let old_log = read("kerrscope.log");

    let mut records = Records::new(&settings_in(&folder).kiosk.records);
    records.count([(SystemTime::now(), Counted::VisitBegan)]);
    writeln!(records.log(), "a new line").unwrap();

    // The new visit is on today's date, which may be that of the old ones.
    assert!(visits()["2026-12-21"] >= 4 && visits().values().sum::<u32>() == 5, "{:?}", visits());
    assert_eq!(read("kerrscope.log"), old_log + "a new line\n");
}

#[test]
fn baked_grids_are_not_stale_and_still_cover_their_tour() {
    let folder = copy_of("grids");
    let grids = bake::load(&folder.path().join("tour.grids")).unwrap();
    let baked: BTreeSet<_> = grids.iter().map(|(key, _)| *key).collect();

    let whole_tour = FilmTimeline::whole_tour(90);
    assert_eq!(baked, whole_tour.grids(&settings_in(&folder)).unwrap());
    assert_eq!(baked.len(), 3);
}
