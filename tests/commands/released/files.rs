//! Files that earlier releases wrote. `tests/data/README.md` says how they were made.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::Write;
use std::path::Path;

use kerrscope::app::FilmTimeline;
use kerrscope::exhibit::{Captions, Records, Tour};
use kerrscope::grid::bake;
use kerrscope::settings::{Layout, LensModel, Mass, Settings, Source};
use tempfile::TempDir;

use crate::{contents, refuse, succeed, words};

/// A temporary copy of one of the release's folders, which a test may change.
fn copy_of(name: &str) -> TempDir {
    copy_of_data(&format!("release-0.1.0/{name}"))
}

fn copy_of_data(name: &str) -> TempDir {
    let copy = tempfile::tempdir().unwrap();
    copy_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name), copy.path());
    copy
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}

fn settings_in(folder: &TempDir) -> Settings {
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
fn the_program_films_an_exhibits_tour_without_a_warning() {
    let folder = copy_of("exhibit");
    let command = "render --config kerrscope.toml --tour --captions --from 1 --seconds 1 --fps 1 \
                   --size 320x180 -o f#.png";
    let messages = succeed(folder.path(), &Vec::from_iter(command.split(' ')), "").err;
    assert!(!messages.contains("warning"), "{messages}");
    let frame = image::open(folder.path().join("f0.png")).unwrap().into_luma8();
    assert!(frame.iter().any(|&code| code > 100));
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
    records.count_visit();
    writeln!(records.log(), "a new line").unwrap();

    // The new visit is on today's date, which may be that of the old ones.
    assert!(visits()["2026-12-21"] >= 4 && visits().values().sum::<u32>() == 5, "{:?}", visits());
    assert_eq!(read("kerrscope.log"), old_log + "a new line\n");
}

#[test]
fn an_unfinished_film_resumes_without_a_restart() {
    let folder = copy_of("film");
    let read = |name: &str| fs::read(folder.path().join(name)).unwrap();
    let kept = ["frame-film.png.toml", "frame-00000.png"];
    let before = kept.map(read);

    let command = "render --config kerrscope.toml --tour --from 1 --fps 1 --size 64x48 -o frame.png";
    let progress = succeed(folder.path(), &Vec::from_iter(command.split(' ')), "").err;

    assert!(progress.contains("frame 2 of 2") && !progress.contains("frame 1 of 2"), "{progress}");
    assert!(kept.map(read) == before);
    assert_eq!(image::image_dimensions(folder.path().join("frame-00001.png")).unwrap(), (64, 48));
}

#[test]
fn an_unfinished_captioned_film_of_the_first_built_in_tour_resumes_with_that_tour() {
    let folder = copy_of("captioned-film");
    let command = "render --tour --captions --seconds 2 --fps 1 --size 160x90 --set sky.map=none --set stars.limit=2000 \
                   -o frame.png";
    refuse(
        folder.path(),
        &words(&format!("{command} --set tour.language=es")),
        &["frame-00000.png", "--restart"],
    );
    let progress = succeed(folder.path(), &Vec::from_iter(command.split(' ')), "").err;
    assert!(progress.contains("frame 2 of 2") && !progress.contains("frame 1 of 2"), "{progress}");
    let subtitles = fs::read_to_string(folder.path().join("frame-subtitles.srt")).unwrap();
    assert!(progress.contains("release 0.1.0") && subtitles.contains("This is the Milky Way"), "{subtitles}");
}

#[test]
fn a_film_with_a_recipe_of_version_1_resumes_only_if_its_frames_are_drawn_alike() {
    let folder = copy_of_data("recipe-version-1");
    let (folder, before) = (folder.path(), contents(folder.path()));
    let command = "render --config kerrscope.toml --tour --captions --fps 4 --size 96x64 -o frame.png";
    refuse(folder, &words(&format!("{command} --set hole.spin=0.88")), &["frame-00001.png", "frames stay"]);
    let tour = fs::read_to_string(folder.join("tour.toml")).unwrap();
    // That release's checksum missed this.
    fs::write(folder.join("tour.toml"), tour.replace("at = 0.2", "at = 0.4")).unwrap();
    refuse(folder, &words(command), &["frame-00001.png", "frames stay"]);
    fs::write(folder.join("tour.toml"), tour).unwrap();
    assert!(contents(folder) == before);

    let progress = succeed(folder, &words(command), "").err;
    assert!(progress.contains("frame 3 of 4") && progress.matches("left").count() == 1, "{progress}");
    let after = contents(folder);
    assert!(before.iter().all(|(path, bytes)| after[path] == *bytes));
    refuse(folder, &words(&format!("{command} --set hole.spin=0.88")), &["hole.spin"]);
}

#[test]
fn baked_grids_are_not_stale_and_still_cover_their_tour() {
    let folder = copy_of("grids");
    let grids = bake::load(&folder.path().join("tour.grids")).unwrap();
    let baked: BTreeSet<_> = grids.iter().map(|(key, _)| *key).collect();

    let whole_tour = FilmTimeline { tour: true, from: 0.0, until: f64::INFINITY, fps: 90 };
    assert_eq!(baked, whole_tour.grids(&settings_in(&folder)).unwrap());
    assert_eq!(baked.len(), 3);
}
