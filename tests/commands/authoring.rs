//! An author's loop: one picture of a tour, with its pictures and labels, and the doctor's checks of it.

use std::path::Path;

use glam::Vec2;
use image::{RgbImage, Rgba, RgbaImage};

use crate::{contents, kerrscope, refuse, run, succeed, words, write_files};

const DARK: &str = "--set tour.file=tour.toml --set sky.map=none --set stars.catalog=none --set disc.enabled=false \
                    --set credits.enabled=false --set sound.enabled=false";

fn render(folder: &Path, options: &str) -> RgbImage {
    succeed(folder, &words(&format!("render --tour {DARK} {options} -o one.png")), "");
    image::open(folder.join("one.png")).unwrap().into_rgb8()
}

/// The number of pixels of about this colour, and their middle.
fn patch(picture: &RgbImage, colour: [u8; 3]) -> (usize, Vec2) {
    let is_like = |pixel: &[u8; 3]| pixel.iter().zip(colour).all(|(a, b)| a.abs_diff(b) < 12);
    let like = picture.enumerate_pixels().filter(|(.., pixel)| is_like(&pixel.0));
    let places = Vec::from_iter(like.map(|(x, y, _)| Vec2::new(x as f32, y as f32)));
    (places.len(), places.iter().sum::<Vec2>() / places.len() as f32)
}

#[test]
fn one_moment_is_the_films_own_frame_under_exactly_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let tour = "[[chapter]]\nname = 'c'\nseconds = 3\ncaption = 'Hello'\nset.disc.enabled = true\nto.camera.radius = 20";
    write_files(folder.path(), &[("tour.toml", tour)]);
    let moment = render(folder.path(), "--captions --at 2 --size 160x90");
    assert_eq!(contents(folder.path()).len(), 2);
    let film = format!("render --tour --captions {DARK} --from 2 --seconds 0.034 --size 160x90 -o f#.png");
    succeed(folder.path(), &words(&film), "");
    assert!(image::open(folder.path().join("f0.png")).unwrap().into_rgb8() == moment);
    assert!(moment.iter().any(|&level| level > 128));
    refuse(folder.path(), &words(&format!("render --tour {DARK} --at 3 -o late.png")), &["ends at 3 s"]);
    refuse(folder.path(), &words(&format!("render --tour {DARK} --at 1 -o one.mp4")), &["one picture"]);
}

#[test]
fn pictures_and_the_logo_keep_their_colours_and_a_label_has_the_depth_of_its_thing() {
    const GREEN: [u8; 3] = [20, 200, 60];
    const PURPLE: [u8; 3] = [150, 30, 220];
    const POINTER: [u8; 3] = [130, 240, 225];
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let half_clear = |x: u32, _| if x < 1500 { Rgba([20, 200, 60, 255]) } else { Rgba([255, 0, 0, 0]) };
    RgbaImage::from_fn(3000, 300, half_clear).save(folder.join("half.png")).unwrap();
    RgbImage::from_pixel(40, 40, image::Rgb(PURPLE)).save(folder.join("logo.jpg")).unwrap();
    let tour = "[[chapter]]\nname = 'c'\nseconds = 9\nset.camera = { motion = 'hover', radius = 30 }\n\
                pictures = [{ file = 'half.png', at = 2, until = 4 }]\nlabels = [{ on = 'shadow', at = 5, text = '' }]";
    write_files(folder, &[("tour.toml", tour)]);

    for view in [
        "--size 480x270",
        "--size 480x480 --projection fisheye --tilt 0",
        "--size 960x480 --projection equirect",
    ] {
        let picture = render(folder, &format!("--captions --at 3 --set credits.logo=logo.jpg {view}"));
        let [(green, at), (purple, _)] = [GREEN, PURPLE].map(|colour| patch(&picture, colour));
        assert!(
            green > 100 && purple > 100 && at.x < 0.5 * picture.width() as f32,
            "{view}: {green}, {purple}"
        );
        assert!(picture.pixels().all(|pixel| pixel[0] <= pixel[1].max(pixel[2]).saturating_add(3)), "{view}");
    }
    for options in ["--captions --at 1", "--at 3 --set credits.logo=logo.jpg"] {
        assert!(
            render(folder, &format!("{options} --size 160x90")).iter().all(|&level| level < 3),
            "{options}"
        );
    }

    let pair =
        render(folder, "--captions --at 7 --size 960x540 --stereo top-bottom --set stereo.eye_distance=0.6");
    let [left, right] =
        [0, 540].map(|top| patch(&image::imageops::crop_imm(&pair, 0, top, 960, 540).to_image(), POINTER).1);
    let disparity = 0.6 / 30.0 * 480.0 / 42.5_f32.to_radians().tan();
    assert!(
        (left.x - right.x - disparity).abs() < 2.5 && (left.y - right.y).abs() < 2.5,
        "{left} and {right}"
    );

    let onto_input = format!("render --tour --captions --at 3 {DARK} -o half.png");
    refuse(folder, &words(&onto_input), &["a picture of the tour"]);
    write_files(folder, &[("half.png", "not a picture")]);
    let film = format!("render --tour --captions {DARK} -o frames/f.png");
    refuse(folder, &words(&film), &["half.png", "PNG or JPEG"]);
    assert!(!folder.join("frames").exists());
}

#[test]
fn the_doctor_names_what_a_tour_lacks() {
    let folder = tempfile::tempdir().unwrap();
    let tour = "[[chapter]]\nname = 'Probe'\nseconds = 3\ncaption = 'tour.arival'\npictures = [{ file = 'gone.png' }]\n\
                set.objects = [{ position = [9, 0, 0], size = 1, mesh = 'gone.obj' }]";
    write_files(folder.path(), &[("tour.toml", tour)]);
    let outcome =
        run(kerrscope(folder.path(), &words(&format!("doctor {DARK} --set kiosk.records=none"))), "");
    for words in [["FAULT", "gone.obj"], ["FAULT", "gone.png"], ["warning", "\"tour.arrival\""]] {
        assert!(
            outcome.out.lines().any(|line| words.iter().all(|word| line.contains(word))),
            "{}",
            outcome.out
        );
    }
    assert_eq!(outcome.code, Some(1));
}
