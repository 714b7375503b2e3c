//! Sound files: naming them, and reading them.
//!
//! `parts` cuts a file into the streams that were joined in it, with the help of `mp3` and `wav`. `decode` makes samples
//! of each, and `speakers` mixes their channels into two.

mod container;
mod decode;
mod mp3;
mod parts;
mod speakers;
mod split;
#[cfg(test)]
mod tests;
mod wav;

use std::borrow::Cow;
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use anyhow::{Result, ensure};

use super::clip::Clip;

/// Five minutes of the finest stereo fit in this.
const MOST_FILE_BYTES: u64 = 512 << 20;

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
        let outcome = crate::files::catch_panic(|| decode::decode(&self.bytes()?));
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
                let mend = "export it again as FLAC, MP3 or 16-bit WAV";
                (Clip::default(), Some(format!("{name} cannot be played: {error:#}; {mend}")))
            }
        }
    }

    fn bytes(&self) -> Result<Cow<'static, [u8]>> {
        Ok(match &self.0 {
            Place::Builtin { bytes, .. } => Cow::Borrowed(bytes),
            Place::File(file) => {
                // Opening a pipe would wait for ever.
                ensure!(file.0.is_file(), "there is no such file");
                ensure!(
                    file.0.metadata()?.len() <= MOST_FILE_BYTES,
                    "it is larger than {} MiB",
                    MOST_FILE_BYTES >> 20
                );
                Cow::Owned(fs::read(&file.0)?)
            }
        })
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
    fs::create_dir_all(path.parent().unwrap()).unwrap();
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
