//! Sound files: naming them, and decoding them.

use std::collections::HashSet;
use std::fs::File;
use std::io::{Cursor, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use anyhow::{Context, Result, anyhow, ensure};
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Async, FixedAsync, Resampler, SincInterpolationParameters, WindowFunction};
use symphonia::core::errors::Error;
use symphonia::core::formats::TrackType;
use symphonia::core::io::{MediaSource, MediaSourceStream};

use super::clip::{Clip, SAMPLE_RATE};

/// A recording is held in memory whole, and no caption is on show for this long.
const LONGEST_SECONDS: u64 = 300;
const SAMPLE_RATES: std::ops::RangeInclusive<u32> = 4_000..=192_000;
/// Encoders pad and trim, so a whole file may be this much shorter than its header says.
const LENGTH_TOLERANCE_SECONDS: f64 = 0.1;
/// The taps of the filter that changes a recording's rate. More would keep more of the highest octave, and take longer.
const RESAMPLING_TAPS: usize = 64;

/// A sound file, which has not been read.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Recording(Place);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Place {
    Builtin {
        key: &'static str,
        bytes: &'static [u8],
    },
    /// With the time of its last change, so that an edited file counts as another.
    File(Arc<(PathBuf, Option<SystemTime>)>),
}

/// A file's samples as they are stored, with one channel or two.
#[derive(Default)]
struct Decoded {
    interleaved: Vec<f32>,
    channels: usize,
    rate: u32,
    is_whole: bool,
}

impl Recording {
    pub fn builtin(key: &'static str, bytes: &'static [u8]) -> Self {
        Self(Place::Builtin { key, bytes })
    }

    pub fn file(path: &Path) -> Self {
        Self(Place::File(Arc::new((
            path.to_owned(),
            path.metadata().and_then(|about| about.modified()).ok(),
        ))))
    }

    pub fn is_builtin(&self) -> bool {
        matches!(self.0, Place::Builtin { .. })
    }

    /// For messages.
    pub fn name(&self) -> String {
        match &self.0 {
            Place::Builtin { key, .. } => format!("the built-in recording of {key}"),
            Place::File(file) => file.0.display().to_string(),
        }
    }

    /// As much of its sound as can be read, and what is wrong with it, if anything.
    pub fn read(&self) -> (Clip, Option<String>) {
        let attempt = || {
            let decoded = decode(self.open()?)?;
            Ok((decoded.to_clip()?, decoded.is_whole))
        };
        let outcome = crate::files::catch_panic(attempt);
        let name = self.name();
        match outcome {
            Ok((clip, false)) => {
                let seconds = clip.speech_seconds();
                (
                    clip,
                    Some(format!(
                        "{name} is cut short or damaged, so only {seconds:.1} s of it play; copy or export it again"
                    )),
                )
            }
            Ok((clip, true)) if clip.speech_seconds() == 0.0 => {
                (clip, Some(format!("{name} is silent; record it again, or remove it")))
            }
            Ok((clip, true)) => (clip, None),
            Err(error) => {
                let mend = "export it again as WAV, FLAC, Ogg Vorbis or MP3";
                (Clip::default(), Some(format!("{name} cannot be played: {error:#}; {mend}")))
            }
        }
    }

    fn open(&self) -> Result<Box<dyn MediaSource>> {
        Ok(match &self.0 {
            Place::Builtin { bytes, .. } => Box::new(Cursor::new(*bytes)),
            Place::File(file) => {
                // Opening a pipe would wait for ever.
                ensure!(file.0.is_file(), "there is no such file");
                Box::new(File::open(&file.0)?)
            }
        })
    }
}

fn decode(source: Box<dyn MediaSource>) -> Result<Decoded> {
    let stream = MediaSourceStream::new(source, Default::default());
    let probed = symphonia::default::get_probe().probe(
        &Default::default(),
        stream,
        Default::default(),
        Default::default(),
    );
    let mut format = probed.map_err(|_| anyhow!("it is cut short, or is no sound file of a known kind"))?;
    let track = format.default_track(TrackType::Audio).context("it holds no sound")?;
    let (track_id, stated_frames) = (track.id, track.num_frames);
    let parameters = track.codec_params.as_ref().and_then(|all| all.audio());
    let decoder = parameters.and_then(|parameters| {
        symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default()).ok()
    });
    let mut decoder = decoder.context("its encoding, which may be Opus, is not one that can be read")?;

    let (mut decoded, mut samples) = (Decoded { is_whole: true, ..Decoded::default() }, Vec::new());
    let mut ended_early = false;
    loop {
        let packet = match format.next_packet() {
            Ok(Some(packet)) if packet.track_id != track_id => continue,
            Ok(Some(packet)) => packet,
            Ok(None) => break,
            Err(error) => {
                ended_early = true;
                decoded.is_whole &=
                    matches!(error, Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof);
                break;
            }
        };
        let Ok(sound) = decoder.decode(&packet) else {
            decoded.is_whole = false;
            continue;
        };
        samples.resize(sound.samples_interleaved(), 0.0);
        sound.copy_to_slice_interleaved(&mut samples);
        decoded.add(&samples, sound.spec().channels().count(), sound.spec().rate())?;
    }
    let rate = f64::from(decoded.rate.max(1));
    decoded.is_whole &= match stated_frames.map(|frames| frames as f64 / rate) {
        // A program that writes to a pipe cannot know the length, and states a huge one or none.
        Some(stated) if decoded.rate > 0 && stated > 10.0 * LONGEST_SECONDS as f64 => true,
        Some(stated) => !ended_early && decoded.frames() as f64 / rate > stated - LENGTH_TOLERANCE_SECONDS,
        // An Ogg file states its length at its end.
        None => !ended_early || format.format_info().short_name != "ogg",
    };
    Ok(decoded)
}

impl Decoded {
    fn frames(&self) -> usize {
        self.interleaved.len() / self.channels.max(1)
    }

    /// Stereo stays as it is. Any other number of channels is mixed into one.
    fn add(&mut self, samples: &[f32], channels: usize, rate: u32) -> Result<()> {
        ensure!(SAMPLE_RATES.contains(&rate) && channels > 0, "it has {channels} channels at {rate} Hz");
        let kept = if channels == 2 { 2 } else { 1 };
        ensure!(
            self.rate == 0 || (self.rate, self.channels) == (rate, kept),
            "its rate or its channels change partway"
        );
        (self.rate, self.channels) = (rate, kept);
        let mean = |group: &[f32]| group.iter().sum::<f32>() / group.len() as f32;
        let mixed = samples.chunks_exact(channels / kept).map(mean);
        self.interleaved.extend(mixed.map(|sample| if sample.is_finite() { sample } else { 0.0 }));
        ensure!(
            self.frames() as u64 <= LONGEST_SECONDS * u64::from(rate),
            "it is longer than {LONGEST_SECONDS} s"
        );
        Ok(())
    }

    fn to_clip(&self) -> Result<Clip> {
        let clip_of = |samples: &[f32]| {
            Clip::new(
                samples.chunks_exact(self.channels.max(1)).map(|frame| [frame[0], frame[frame.len() - 1]]),
            )
        };
        if self.rate == SAMPLE_RATE || self.frames() == 0 {
            return Ok(clip_of(&self.interleaved));
        }
        let ratio = f64::from(SAMPLE_RATE) / f64::from(self.rate);
        let filter = SincInterpolationParameters::new(RESAMPLING_TAPS, WindowFunction::BlackmanHarris2);
        let mut resampler =
            Async::<f32>::new_sinc(ratio, 1.0, &filter, 1024, self.channels, FixedAsync::Input)?;
        let input = InterleavedSlice::new(&self.interleaved, self.channels, self.frames())?;
        Ok(clip_of(&resampler.process_all(&input, self.frames(), None)?.take_data()))
    }
}

/// Reads recordings, and logs the fault of each only once.
#[derive(Default)]
pub struct RecordingReader {
    reported: HashSet<Recording>,
}

impl RecordingReader {
    pub fn read(&mut self, recording: &Recording) -> Arc<Clip> {
        let (clip, fault) = recording.read();
        if let Some(fault) = fault.filter(|_| self.reported.insert(recording.clone())) {
            tracing::warn!("{fault}");
        }
        Arc::new(clip)
    }
}

/// Writes 440 Hz as a WAV file of 22,050 frames a second, and makes its folder.
#[cfg(test)]
pub fn write_test_tone(path: &Path, seconds: f64, amplitude: f64) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 22_050,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut file = hound::WavWriter::create(path, spec).unwrap();
    for index in 0..(seconds * 22_050.0) as u32 {
        let angle = std::f64::consts::TAU * 440.0 * f64::from(index) / 22_050.0;
        file.write_sample((32_767.0 * amplitude * angle.sin()) as i16).unwrap();
    }
    file.finalize().unwrap();
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::process::Command;

    use super::*;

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
            "-ar 44100 a.flac",
            "-f flac - > piped.flac",
            "-c:a libvorbis a.ogg",
            "-ar 44100 -metadata title=Hello a.mp3",
            "-ar 44100 -f mp3 misnamed.wav",
        ] {
            let (clip, fault) = Recording::file(&encoded(folder.path(), arguments)).read();
            assert!(fault.is_none() && (clip.speech_seconds() - 3.0).abs() < 0.06, "{arguments}: {fault:?}");
            let error = |index: usize| {
                let exact =
                    0.5 * (std::f64::consts::TAU * 440.0 * index as f64 / f64::from(SAMPLE_RATE)).sin();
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
        for arguments in ["-t 0.2 a.wav", "-t 0.2 a.flac", "-t 0.2 -c:a libvorbis a.ogg", "-t 0.2 a.mp3"] {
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
}
