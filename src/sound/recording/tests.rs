//! Each kind of sound file, as programs write it.

use std::process::Command;

use super::*;
use crate::sound::SAMPLE_RATE;

/// Three seconds of the test tone, as ffmpeg writes it with these arguments, the last of which names the file.
fn encoded(folder: &Path, arguments: &str) -> PathBuf {
    write_test_tone(&folder.join("tone.wav"), 3.0, 0.5);
    let line = format!("ffmpeg -loglevel error -y -i tone.wav {arguments}");
    assert!(Command::new("sh").args(["-c", &line]).current_dir(folder).status().unwrap().success());
    folder.join(arguments.rsplit(' ').next().unwrap())
}

#[test]
fn every_kind_of_file_gives_the_same_tone_at_the_same_time() {
    let folder = tempfile::tempdir().unwrap();
    for arguments in [
        "a.wav",
        "-ar 96000 -c:a pcm_s24le a.wav",
        "-ar 48000 -af 'pan=stereo|c0=c0|c1=c0' -c:a pcm_f32le a.wav",
        "-ar 8000 -c:a pcm_mulaw a.wav",
        "-af 'pan=quad|c0=c0|c1=c0|c2=c0|c3=c0' a.wav",
        "-f wav - > piped.wav",
        "-rf64 always a.wav",
        "-rf64 always -f wav - > piped.wav",
        "-c:a alac a.m4a",
        "a.aiff",
        "-ar 96000 -c:a pcm_mulaw a.wav",
        "-ar 44100 a.flac",
        "-f flac - > piped.flac",
        "-c:a libvorbis a.ogg",
        "-ar 44100 -metadata title=Hello a.mp3",
        "-ar 44100 -f mp3 misnamed.wav",
    ] {
        let (clip, fault) = Recording::file(&encoded(folder.path(), arguments)).read();
        assert!(fault.is_none() && (clip.speech_seconds() - 3.0).abs() < 0.06, "{arguments}: {fault:?}");
        let error = |index: usize| {
            let exact = 0.5 * (std::f64::consts::TAU * 440.0 * index as f64 / f64::from(SAMPLE_RATE)).sin();
            clip.frame(index).unwrap().map(|sample| (f64::from(sample) - exact).abs())
        };
        let worst = (48_000..96_000).flat_map(error).fold(0.0, f64::max);
        // A shift of one stored sample is allowed for. At 8,000 a second that gives 0.17.
        assert!(worst < 0.2, "{arguments}: {worst}");
    }
}

#[test]
fn a_short_silent_or_foreign_file_is_named_with_its_mend() {
    let folder = tempfile::tempdir().unwrap();
    let fault_of = |path: &Path| Recording::file(path).read().1.unwrap_or_default();
    for arguments in ["a.wav", "a.flac", "-c:a libvorbis -page_duration 200000 a.ogg", "a.mp3"] {
        let path = encoded(folder.path(), arguments);
        let bytes = fs::read(&path).unwrap();
        for kept in [bytes.len() * 4 / 5, 30, 0] {
            fs::write(&path, &bytes[..kept]).unwrap();
            let fault = fault_of(&path);
            assert!(
                fault.starts_with(path.to_str().unwrap()) && fault.contains("cut short"),
                "{arguments}, {kept}: {fault}"
            );
        }
    }
    assert!(fault_of(&encoded(folder.path(), "-af volume=0 a.flac")).contains("is silent"));
    assert!(fault_of(&encoded(folder.path(), "-c:a libopus a.ogg")).contains("Opus"));
}

#[test]
fn random_damage_never_panics_or_lengthens_a_recording_without_bound() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(3));
    for arguments in [
        "-t 0.2 a.wav",
        "-t 0.2 a.flac",
        "-t 0.2 -c:a libvorbis a.ogg",
        "-t 0.2 a.mp3",
        "-t 0.2 -movflags faststart a.m4a",
    ] {
        let path = encoded(folder.path(), arguments);
        let whole = fs::read(&path).unwrap();
        for _ in 0..25 {
            let mut bytes = whole.clone();
            (0..3).for_each(|_| bytes[random.usize(..120)] = random.u8(..));
            fs::write(&path, bytes).unwrap();
            let (clip, fault) = Recording::file(&path).read();
            assert!(clip.speech_seconds() < 10.0 && (clip.speech_seconds() > 0.0 || fault.is_some()));
        }
    }
}

/// The amplitude of a tone in each ear, from the middle of a clip.
fn amplitudes(clip: &Clip) -> [f64; 2] {
    let middle = (clip.speech_seconds() * f64::from(SAMPLE_RATE) / 2.0) as usize;
    let frames = Vec::from_iter((middle..middle + 4_800).filter_map(|index| clip.frame(index)));
    [0, 1].map(|ear| (frames.iter().map(|frame| f64::from(frame[ear]).powi(2)).sum::<f64>() / 2_400.0).sqrt())
}

fn read_bytes(bytes: &[u8]) -> (Clip, Option<String>) {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    Recording::file(file.path()).read()
}

/// The files that one run of ffmpeg makes of the test tone, one for each set of arguments.
fn all_encoded<const COUNT: usize>(arguments: [&str; COUNT]) -> [Vec<u8>; COUNT] {
    let folder = tempfile::tempdir().unwrap();
    encoded(folder.path(), &arguments.join(" "));
    arguments.map(|each| fs::read(folder.path().join(each.rsplit(' ').next().unwrap())).unwrap())
}

fn sample(name: &str) -> Vec<u8> {
    fs::read(crate::tests::data("recordings").join(name)).unwrap()
}

#[test]
fn files_with_unusual_headers_play_whole_with_no_warning() {
    for (name, seconds) in [
        ("variable-rate-loud-start.mp3", 1.8),
        ("variable-rate-quiet-start.mp3", 1.73),
        ("joined.mp3", 1.05),
        ("centre-of-six.flac", 1.0),
        ("aac.m4a", 1.05),
        ("rf64.wav", 1.0),
        ("24-bits-in-4-bytes.wav", 1.0),
    ] {
        let (clip, fault) = read_bytes(&sample(name));
        let played = clip.speech_seconds();
        assert!(fault.is_none() && (played - seconds).abs() < 0.06, "{name}: {played}, {fault:?}");
    }
}

#[test]
fn joined_files_play_one_after_another_whatever_their_rates_and_tags() {
    let [mp3, headerless, stereo_mp3, ogg, other_ogg, flac, other_flac, wav, other_wav] = all_encoded([
        "-t 0.5 -write_id3v1 1 -metadata title=One a.mp3",
        "-t 0.5 -q:a 2 -write_xing 0 -id3v2_version 0 b.mp3",
        "-t 0.5 -ar 44100 -ac 2 c.mp3",
        "-t 0.5 -c:a libvorbis a.ogg",
        "-t 0.5 -ar 48000 -ac 2 -c:a libvorbis b.ogg",
        "-t 0.5 a.flac",
        "-t 0.5 -ar 8000 b.flac",
        "-t 0.5 a.wav",
        "-t 0.5 -ar 8000 -c:a pcm_s24le b.wav",
    ]);
    // A cover picture holds bytes that look like the start of a frame.
    let mut random = fastrand::Rng::with_seed(5);
    let picture = Vec::from_iter((0..0x8000).map(|_| random.u8(..)));
    let [id3, ape] = [&b"ID3\x03\0\0\0\x02\0\0"[..], b"APETAGEX"].map(|start| [start, &picture].concat());
    let joins: [&[&[u8]]; 7] = [
        &[&mp3, &headerless, &stereo_mp3],
        &[&id3, &headerless, &id3, &mp3, &ape, &headerless, &ape],
        &[&stereo_mp3, &headerless, &headerless],
        &[&ogg, &other_ogg, &ogg],
        &[&ogg, &ogg, &ogg],
        &[&flac, &other_flac, &flac],
        &[&wav, &other_wav, &wav],
    ];
    for (number, files) in joins.iter().enumerate() {
        let (clip, fault) = read_bytes(&files.concat());
        let played = clip.speech_seconds();
        // An MP3 is padded to whole frames.
        let longest = if number < 3 { 1.75 } else { 1.51 };
        assert!(fault.is_none() && (1.49..longest).contains(&played), "{number}: {played}, {fault:?}");
    }
    let mut holed = headerless.clone();
    holed[headerless.len() / 3..headerless.len() / 2].fill(0);
    for damaged in [&holed, &headerless[..headerless.len() - 9], &[&ogg, &ogg[..ogg.len() - 9]].concat()] {
        assert!(read_bytes(damaged).1.unwrap().contains("cut short or damaged"));
    }
}

#[test]
fn each_speaker_of_a_surround_file_is_as_loud_as_in_stereo_and_on_its_side() {
    let (centre, left, right) = ([0.354; 2], [0.5, 0.0], [0.0, 0.5]);
    let cases = [
        ("-t 0.5 -af 'pan=5.1|FC=0.99*c0' a.wav", centre),
        ("-t 0.5 -af 'pan=7.1|SR=0.99*c0' b.wav", right),
        ("-t 0.5 -af 'pan=quad|BR=0.99*c0' c.wav", right),
        ("-t 0.5 -af 'pan=7.1|FC=0.99*c0' a.flac", centre),
        ("-t 0.5 -af 'pan=4.0|FC=0.99*c0' b.flac", centre),
        ("-t 0.5 -af 'pan=hexagonal|BL=0.99*c0' c.flac", left),
        ("-t 0.5 -af 'pan=5.1|FC=0.99*c0' -c:a libvorbis a.ogg", centre),
        ("-t 0.5 -af 'pan=3.0|FC=0.99*c0' -c:a libvorbis b.ogg", centre),
        ("-t 0.5 -af 'pan=7.1|BL=0.99*c0' -c:a libvorbis c.ogg", left),
        ("-t 0.5 -af 'pan=5.1|FC=0.99*c0' -c:a alac b.m4a", centre),
        ("-t 0.5 -af 'pan=FL|c0=0.99*c0' d.wav", [0.5; 2]),
        ("-t 0.5 -af 'pan=5.1|FL=c0|FR=c0|FC=c0|LFE=c0|BL=c0|BR=0.99*c0' e.wav", [0.5; 2]),
    ];
    for (bytes, (arguments, expected)) in all_encoded(cases.map(|case| case.0)).iter().zip(cases) {
        let (clip, fault) = read_bytes(bytes);
        let heard = amplitudes(&clip);
        let is_right = (0..2).all(|ear| (heard[ear] - expected[ear]).abs() < 0.03);
        assert!(fault.is_none() && is_right, "{arguments}: {heard:?}, {fault:?}");
    }
}

#[test]
fn a_wav_plays_however_its_sizes_and_samples_are_laid_out() {
    let plain = sample("24-bits-in-4-bytes.wav");
    let edited = |edits: &[(usize, u32)]| {
        let mut bytes = plain.clone();
        edits.iter().for_each(|&(at, number)| bytes[at..at + 4].copy_from_slice(&number.to_le_bytes()));
        bytes
    };
    let mut in_high_bytes = plain.clone();
    for sample in in_high_bytes[44..].chunks_mut(4) {
        sample.rotate_right(1);
        sample[0] = 0;
    }
    // What programs state when they write to a pipe, or are stopped before they can mend the header.
    let streamed = [(0, 0), (36, 0), (u32::MAX, u32::MAX), (0x7fff_f024, 0x7fff_f000), (0, 32_000)];
    let streamed = streamed.map(|(whole, data)| edited(&[(4, whole), (40, data)]));
    for (number, bytes) in [plain.clone(), in_high_bytes].iter().chain(&streamed).enumerate() {
        let (clip, fault) = read_bytes(bytes);
        let (played, heard) = (clip.speech_seconds(), amplitudes(&clip)[0]);
        let is_right = (played - 1.0).abs() < 0.01 && (heard - 0.25).abs() < 0.01;
        assert!(fault.is_none() && is_right, "{number}: {played}, {heard}, {fault:?}");
    }
    let (clip, fault) = read_bytes(&edited(&[(48, 0x1234_5678)]));
    assert!(clip.speech_seconds() == 0.0 && fault.unwrap().contains("24 bits in 4 bytes"));
}

#[test]
fn a_whole_file_that_cannot_be_played_is_refused_for_its_true_cause() {
    let cases = [
        ("-t 0.5 -c:a libopus a.webm", "WEBM"),
        ("-t 0.5 a.wma", "Windows Media"),
        ("-t 0.5 a.w64", "Wave64"),
        ("-t 0.5 -ac 6 a.m4a", "surround"),
        ("-t 0.5 a.caf", "CAF"),
        ("-t 0.5 a.mp2", "Layer 2"),
        ("-t 0.5 -c:a adpcm_yamaha a.wav", "compressed"),
    ];
    for (bytes, (arguments, cause)) in all_encoded(cases.map(|case| case.0)).iter().zip(cases) {
        let fault = read_bytes(bytes).1.unwrap();
        assert!(fault.contains(cause) && !fault.contains("cut short"), "{arguments}: {fault}");
    }
}
