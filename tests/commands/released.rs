//! Files that earlier releases wrote. `tests/data/README.md` says how they were made.

use std::fs;
use std::path::Path;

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
fn a_film_of_the_first_built_in_tour_keeps_its_frames_and_its_recipe() {
    let folder = copy_of("captioned-film");
    let before = contents(folder.path());
    let command = "render --tour --captions --seconds 2 --fps 1 --size 160x90 --set sky.map=none --set stars.limit=2000 \
                   -o frame.png";
    refuse(folder.path(), &words(command), &["frame-00000.png", "the release that began", "--restart"]);
    assert!(contents(folder.path()) == before);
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
