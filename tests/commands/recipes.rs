//! A resumed film takes up its own frames, and no others.

use std::fs;
use std::path::Path;

use crate::{TINY_FILM, contents, refuse, succeed, words, write_files};

const TOUR: &str = "[[chapter]]\nname = 'c'\nseconds = 1\ncaptions = [{ at = 0.2, text = 'tour.disc' }]\n";

/// Gives the number of frames that were drawn.
fn film(folder: &Path, options: &str) -> usize {
    succeed(folder, &words(&format!("{TINY_FILM} {options}")), "").err.matches("left").count()
}

fn refuse_film(folder: &Path, options: &str, names: &[&str]) {
    let before = contents(folder);
    refuse(folder, &words(&format!("{TINY_FILM} {options}")), names);
    assert!(contents(folder) == before, "{options}");
}

#[test]
fn a_restart_removes_its_frames_past_a_gap_and_no_other_names() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let others = ["f-0009.png", "f-143015.png", "f-20300101.png", "f-00009.jpg", "g-00009.png"];
    write_files(folder, &[("tour.toml", TOUR), ("f-00009.png", "old"), ("f-12345.png", "old")]);
    write_files(folder, &others.map(|name| (name, "mine")));
    assert_eq!(film(folder, "--restart -o f.png"), 2);
    assert!(!folder.join("f-00009.png").exists() && !folder.join("f-12345.png").exists());
    assert!(others.iter().all(|name| folder.join(name).exists()));
}

#[test]
fn names_that_differ_only_in_their_digits_are_two_films() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write_files(folder, &[("tour.toml", TOUR)]);
    assert_eq!(film(folder, "-o f.png"), 2);
    assert_eq!(film(folder, "-o f-####.png --set effects.exposure=1"), 2);
    refuse_film(folder, "-o f.png --set effects.exposure=1", &["effects.exposure"]);
    refuse_film(folder, "-o f-####.png", &["effects.exposure"]);
    assert_eq!(film(folder, "-o f.png") + film(folder, "-o f-####.png --set effects.exposure=1"), 0);
}

#[test]
fn a_longer_film_takes_up_no_picture_that_it_has_not_drawn() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write_files(folder, &[("tour.toml", &TOUR.replace("seconds = 1", "seconds = 6"))]);
    assert_eq!(film(folder, "-o f-#.png --seconds 1 --set sound.enabled=false"), 2);
    write_files(folder, &[("f-3.png", "mine")]);
    refuse_film(folder, "-o f-#.png --seconds 2", &["f-3.png", "has not drawn"]);
    fs::remove_file(folder.join("f-3.png")).unwrap();
    assert_eq!(film(folder, "-o f-#.png --frames 10-11") + film(folder, "-o f-#.png --frames 9-11"), 3);
    fs::remove_file(folder.join("f-film.lock")).unwrap();
    refuse_film(folder, "-o f-##.png --restart", &["f-10.png", "f-#.png"]);
    assert_eq!(film(folder, "-o f-#.png --seconds 0.5 --restart"), 1);
    assert!(!folder.join("f-11.png").exists());
}

#[test]
fn a_file_that_a_restart_replaced_is_safe_once_it_is_put_back() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, files) = (folder.path(), [("tour.toml", TOUR), ("f-sound.wav", "mine")]);
    write_files(folder, &files);
    film(folder, "-o f.png --restart");
    write_files(folder, &files);
    refuse_film(folder, "-o f.png", &["f-sound.wav"]);
}

#[test]
fn every_change_to_the_picture_is_named_and_no_other_needs_new_frames() {
    let scratch = tempfile::tempdir().unwrap();
    let (folder, moved) = (scratch.path().join("first"), scratch.path().join("moved"));
    let later = "[[chapter]]\nname = 'd'\nseconds = 86400\nto.camera.yaw_deg = 5\nset.lens.model = 'kerr'\n\
                 set.objects = [{ position = [9, 0, 0], size = 1, mesh = 'a.obj' }]\n";
    let tour = format!("{TOUR}{}", later.repeat(10));
    let files = [
        ("tour.toml", tour.as_str()),
        ("a.obj", "mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n"),
        ("a.mtl", "newmtl m\nKd 1 0 0\nmap_Kd a.png"),
        ("a.png", "one"),
        ("captions/en.toml", "tour.disc = 'Gas'\nkiosk.attract = 'Come'"),
    ];
    write_files(&folder, &files);
    let options = "--captions --seconds 1 -o f.png";
    assert_eq!(film(&folder, options), 2);
    for (file, old, new, name) in [
        (0, "at = 0.2", "at = 0.7", "the tour's captions"),
        (0, "yaw_deg = 5", "yaw_deg = 6", "the tour's chapter 2"),
        (2, "Kd 1 0 0", "Kd 0 1 0", "the tour's chapter 2"),
        (3, "one", "two", "the tour's chapter 2"),
        (4, "Gas", "Dust", "the tour's captions"),
    ] {
        write_files(&folder, &[(files[file].0, &files[file].1.replace(old, new))]);
        refuse_film(&folder, options, &[name, "--restart"]);
        write_files(&folder, &files);
    }
    refuse_film(&folder, &format!("{options} --set tour.language=de"), &["tour.language"]);
    refuse_film(
        &folder,
        &format!("{options} --supersample 2 --set credits.text=Ours"),
        &["--supersample", "credits"],
    );

    fs::rename(&folder, &moved).unwrap();
    write_files(&moved, &[("captions/en.toml", &files[4].1.replace("Come", "Stay"))]);
    // As if from a release that lacked this setting.
    let recipe = fs::read_to_string(moved.join("f-film.png.toml")).unwrap();
    let older = Vec::from_iter(recipe.lines().filter(|line| !line.contains("effects.bloom"))).join("\n");
    assert!(older.len() + 1 < recipe.len());
    write_files(&moved, &[("f-film.png.toml", &older)]);
    refuse_film(&moved, &format!("{options} --set effects.bloom=false"), &["effects.bloom"]);
    let unseen =
        format!("--set kiosk.idle_seconds=9 --set quality.scale=0.5 --set sound.volume=0.5 {options}");
    assert_eq!(film(&moved, &unseen), 0);

    write_files(&moved, &[("f-film.png.toml", &recipe.replace("version = 2", "version = 3"))]);
    refuse_film(&moved, options, &["newer release"]);
}

#[test]
fn a_video_is_finished_in_another_language_with_no_new_frames() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write_files(folder, &[("tour.toml", TOUR)]);
    assert_eq!(film(folder, "-o film.mp4 --frames 0-1"), 2);
    assert_eq!(film(folder, "-o film.mp4 --set tour.language=de"), 0);
    assert!(fs::read_to_string(folder.join("film.srt")).unwrap().contains("Gas wirbelt"));
}

#[test]
fn subtitles_that_may_have_been_edited_beside_a_recipe_of_version_1_are_kept() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let edited = "1\n00:00:00,000 --> 00:00:01,000\nEdited\n\n";
    write_files(folder, &[("tour.toml", TOUR), ("f-subtitles.srt", edited)]);
    write_files(folder, &[("f-film.png.toml", "version = 1\nrecipe = \"00000000\"\n")]);
    assert_eq!(film(folder, "-o f.png"), 2);
    let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
    assert!(read("f-subtitles.srt.old-1") == edited && read("f-subtitles.srt").contains("Gas swirls"));
}
