//! A film's sound, subtitles and credits.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{TINY_FILM, succeed, words};

/// Speech from 1 s, which is cut off at 2.5 s, and more from 3 s.
const TOUR: &str = "[[chapter]]\nname = 'c'\nseconds = 4\nset.lens.model = 'none'\ncaptions = [\
                    { at = 1, text = 'tour.disc' }, { at = 2.5, text = '' }, { at = 3, text = 'tour.fall' }]";

fn film(folder: &Path, options: &str) {
    fs::write(folder.join("tour.toml"), TOUR).unwrap();
    let command = format!(
        "render --tour --fps 2 --size 320x180 --set tour.file=tour.toml --set sky.map=none --set stars.catalog=none {options}"
    );
    let messages = succeed(folder, &Vec::from_iter(command.split(' ')), "").err;
    assert!(!messages.contains("warning"), "{messages}");
}

/// The left channel at 48,000 samples a second, as ffmpeg reads it from any file.
fn samples(path: &Path) -> Vec<i16> {
    let options = ["-loglevel", "error", "-af", "pan=mono|c0=c0", "-ar", "48000", "-f", "s16le", "-"];
    let bytes = Command::new("ffmpeg").arg("-i").arg(path).args(options).output().unwrap().stdout;
    bytes.chunks(2).map(|pair| i16::from_le_bytes([pair[0], pair[1]])).collect()
}

/// The first time from `seconds` on at which the sound is louder than the soundscape ever is.
fn speech_starts(samples: &[i16], seconds: f64) -> f64 {
    let from = (seconds * 48_000.0) as usize;
    (from + samples[from..].iter().position(|sample| sample.unsigned_abs() > 3000).unwrap()) as f64 / 48_000.0
}

#[test]
fn frames_get_a_wav_and_subtitles_that_keep_time_in_an_excerpt_too() {
    let folder = tempfile::tempdir().unwrap();
    film(folder.path(), "-o whole.png");
    let whole = samples(&folder.path().join("whole-sound.wav"));
    assert_eq!(whole.len(), 4 * 48_000);
    assert!(
        (1.0..1.2).contains(&speech_starts(&whole, 0.0)) && (3.0..3.2).contains(&speech_starts(&whole, 2.6))
    );
    assert!(whole[24_000..48_000].iter().any(|sample| sample.abs() > 200), "there is no soundscape");

    film(folder.path(), "--from 2 --seconds 1.5 --set tour.language=de -o part.png");
    assert_eq!(
        fs::read_to_string(folder.path().join("part-subtitles.srt")).unwrap(),
        "1\n00:00:00,000 --> 00:00:00,500\nGas wirbelt um das Loch,\nso heiß, dass es glüht.\n\n\
         2\n00:00:01,000 --> 00:00:01,500\nJetzt kreisen wir nicht mehr\nund fallen geradewegs hinein.\n\n"
    );
    film(folder.path(), "--from 2 --seconds 1.5 -o english.png");
    let part = samples(&folder.path().join("english-sound.wav"));
    assert!(part.len() == 72_000 && part.iter().zip(&whole[96_000..]).all(|(a, b)| a.abs_diff(*b) < 100));
    assert!(fs::read_to_string(folder.path().join("english-credits.txt")).unwrap().contains("synthetic"));
}

#[test]
fn a_video_has_its_sound_in_step_and_its_credits_on_the_picture() {
    let folder = tempfile::tempdir().unwrap();
    film(folder.path(), "--set credits.text=Ours -o film.mp4");
    let video = folder.path().join("film.mp4");
    let sound = samples(&video);
    assert!(sound.len().abs_diff(4 * 48_000) < 2048 && (3.0..3.2).contains(&speech_starts(&sound, 2.6)));
    assert!(fs::read_to_string(folder.path().join("film.srt")).unwrap().contains("Gas swirls"));
    let read = Command::new("ffmpeg")
        .arg("-i")
        .arg(&video)
        .args(["-pix_fmt", "gray", "-f", "rawvideo", "-"])
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&read.stderr).contains("synthetic; Ours"));
    // The sky is black, so all that is bright is text.
    assert!(
        read.stdout.len() == 8 * 320 * 180
            && read.stdout[..320 * 40].iter().filter(|&&level| level > 70).count() > 50
    );

    film(folder.path(), "--set sound.enabled=false -o silent.mp4");
    assert!(samples(&folder.path().join("silent.mp4")).is_empty());
}

#[test]
fn a_player_shows_a_captions_markup_as_it_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let tour = r#"[[chapter]]
name = "c"
seconds = 1
caption = "<i>a</i> < b >\r\r{\\an8}c\\Nd\n\n2\n00:00:05,000 --> 00:00:06,000\ne &amp; r < 3""#;
    fs::write(folder.path().join("tour.toml"), tour).unwrap();
    succeed(folder.path(), &words(&format!("{TINY_FILM} --set sound.enabled=false -o f.png")), "");
    let mut player = Command::new("ffmpeg");
    let read = player.current_dir(folder.path()).args(words("-i f-subtitles.srt -f ass -")).output().unwrap();
    let read = String::from_utf8(read.stdout).unwrap();
    // In that format `\N` breaks a line, and braces hold styles.
    let entries = read.lines().filter_map(|line| Some(line.strip_prefix("Dialogue:")?.rsplit_once(",,")?.1));
    assert_eq!(
        Vec::from_iter(entries.map(|entry| entry.replace("\\N", "\n").replace('\u{2060}', ""))),
        ["<i>a</i> < b >\n｛\\an8｝c\\Nd\n2\n00:00:05,000 --> 00:00:06,000\ne &amp; r < 3"]
    );
}
