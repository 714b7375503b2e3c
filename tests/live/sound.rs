//! Sound, through a real PulseAudio server.

use std::f64::consts::TAU;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::shell::{PLAIN, TestShell, Turn};

const RATE: u32 = 48_000;
/// No note of the soundscape is near this.
const SPEECH_HZ: f64 = 1000.0;

/// A server that is killed, with no warning to its clients, when this is dropped.
struct SoundServer {
    process: Child,
    socket: PathBuf,
}

impl SoundServer {
    fn start(socket: PathBuf) -> Self {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/headset/sound-server");
        let mut server = Self { process: Command::new(script).arg(&socket).spawn().unwrap(), socket };
        while !server.client("pactl").arg("info").output().unwrap().status.success() {
            assert!(server.process.try_wait().unwrap().is_none(), "the sound server did not start");
            sleep(Duration::from_millis(50));
        }
        server
    }

    fn client(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env("PULSE_SERVER", format!("unix:{}", self.socket.display()));
        command
    }

    /// The amplitude of the speech's tone in the next tenth of a second on `device`, and the greatest sample.
    fn listen(&self, device: &str) -> (f64, f64) {
        let format = ["--format=s16le", "--channels=1", "--rate=48000", "--latency-msec=30"];
        let mut recorder = self
            .client("parec")
            .args(format)
            .arg(format!("--device={device}.monitor"))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut bytes = vec![0; 2 * RATE as usize / 10];
        recorder.stdout.as_mut().unwrap().read_exact(&mut bytes).unwrap();
        recorder.kill().unwrap();
        recorder.wait().unwrap();
        let samples = Vec::from_iter(
            bytes.chunks(2).map(|pair| f64::from(i16::from_le_bytes([pair[0], pair[1]])) / 32_768.0),
        );
        let term = |(index, sample): (usize, &f64)| glam::DVec2::from_angle(phase(index)) * sample;
        let tone =
            2.0 * samples.iter().enumerate().map(term).sum::<glam::DVec2>().length() / samples.len() as f64;
        (tone, samples.iter().fold(0.0, |most, sample| sample.abs().max(most)))
    }

    fn wait_for_speech(&self, shell: &mut TestShell, device: &str, amplitude: f64) {
        let what = format!("speech of amplitude {amplitude} on {device}");
        shell.wait(&what, |_| ((self.listen(device).0 - amplitude).abs() < 0.01).then_some(()));
    }
}

impl Drop for SoundServer {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn phase(index: usize) -> f64 {
    TAU * SPEECH_HZ * index as f64 / f64::from(RATE)
}

fn write_speech(path: &Path, seconds: u32, amplitude: f64) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: RATE,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut file = hound::WavWriter::create(path, spec).unwrap();
    (0..(seconds * RATE) as usize)
        .for_each(|index| file.write_sample((32_767.0 * amplitude * phase(index).sin()) as i16).unwrap());
    file.finalize().unwrap();
}

#[test]
fn speech_waits_for_a_server_outlives_its_death_and_obeys_the_operator() {
    // The mixer must keep up with the server.
    let mut shell = TestShell::in_turn(Turn::alone());
    shell.sh("runtime stop");
    let settings = |sound: &str| format!("[tour]\nfile = 'tour.toml'\nautostart = true\n[sound]\n{sound}\n");
    shell.write("tour.toml", "[[chapter]]\nname = 'Long'\nseconds = 600\ncaption = 'tour.disc'\n");
    shell.write("mine.toml", &settings(""));
    write_speech(&shell.path("narration/en/tour.disc.wav"), 200, 0.4);
    let socket = shell.path("pulse");
    shell.sh(&format!("export HOME=$PWD PULSE_SERVER=unix:{}", socket.display()));
    shell.start(&format!("--display desktop --config mine.toml {PLAIN}"));
    shell.wait("the warning", |shell| shell.read("output").contains("The show is silent").then_some(()));

    let server = SoundServer::start(socket.clone());
    server.wait_for_speech(&mut shell, "room", 0.4);
    shell.until("the device's name", |stats| stats["sound_device"] == "Room");
    drop(server);
    shell.until("the loss to be noticed", |stats| stats["sound_device"].is_null());
    shell.fresh_frames("mirror_frames");
    let server = SoundServer::start(socket);
    server.wait_for_speech(&mut shell, "room", 0.4);

    shell.write("mine.toml", &settings("device = 'phon'\nvolume = 0.5"));
    server.wait_for_speech(&mut shell, "phones", 0.2);
    assert_eq!(server.listen("room").1, 0.0);
    shell.sh("xdotool key m");
    shell.wait("silence", |_| (server.listen("phones").1 == 0.0).then_some(()));
    shell.stop();
    let output = shell.read("output");
    assert!(output.matches("warning").count() == 2 && !output.contains("ALSA lib"), "{output}");
}

#[test]
fn a_bad_recording_and_a_missing_glyph_each_give_one_warning_and_the_captions_still_show() {
    let mut shell = TestShell::without_headset();
    let captions = ["tour.disc", "tour.ring", "tour.disc", "tour.ring", "odd \\U0010FFFD"];
    let chapter = |key| format!("[[chapter]]\nname = 'c'\nseconds = 600\ncaption = \"{key}\"\n");
    shell.write("tour.toml", &captions.map(chapter).concat());
    write_speech(&shell.path("narration/en/tour.ring.wav"), 2, 0.0);
    let short = shell.path("narration/en/tour.disc.wav");
    write_speech(&short, 2, 0.4);
    std::fs::OpenOptions::new().write(true).open(short).unwrap().set_len(50_000).unwrap();
    shell.start(&format!("--display desktop --set tour.file=tour.toml {PLAIN}"));
    for (index, words) in
        ["Gas swirls", "Einstein ring", "Gas swirls", "Einstein ring", "odd"].into_iter().enumerate()
    {
        shell.sh("xdotool key n");
        shell.until(words, |stats| stats["chapter"] == index + 1 && stats.says("caption", words));
    }
    shell.fresh_frames("mirror_frames");
    shell.stop();
    let doctor = shell.sh(&format!("\"$KERRSCOPE\" doctor --set tour.file=tour.toml {PLAIN}"));
    for printed in [shell.read("kerrscope/kerrscope.log"), doctor] {
        let counts = ["tour.disc.wav is cut short", "tour.ring.wav is silent", "(U+10FFFD)"]
            .map(|words| printed.matches(words).count());
        assert_eq!(counts, [1; 3], "{printed}");
    }
}
