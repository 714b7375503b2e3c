//! A film's sound, as a WAV file that starts and ends with its frames.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};
use tempfile::TempPath;

use super::timeline::FilmTimeline;
use crate::app::{CaptionTimer, Show};
use crate::files::{cannot_write, folder_of};
use crate::sound::{Frame, Mixer, RecordingReader, SAMPLE_RATE};

/// A WAV file holds 4 GB, which is a little over this.
const LONGEST_SECONDS: f64 = 6.0 * 3600.0;
/// The mixer runs for this long before the film starts, so that an excerpt does not fade in.
const RUN_UP_SECONDS: f64 = 2.0;
const SPEC: WavSpec =
    WavSpec { channels: 2, sample_rate: SAMPLE_RATE, bits_per_sample: 16, sample_format: SampleFormat::Int };

/// Whether a file is in the form that a film's sound has.
pub(super) fn is_soundtrack(path: &Path) -> bool {
    WavReader::open(path).is_ok_and(|file| file.spec() == SPEC)
}

/// Fails for a film that is too long to have sound.
pub(super) fn check_length(seconds: f64) -> Result<()> {
    ensure!(
        seconds <= LONGEST_SECONDS,
        "a soundtrack can last six hours at most; shorten the film, or add --set sound.enabled=false"
    );
    Ok(())
}

/// Plays a new `show` along `timeline` into a temporary file beside `path`.
pub(super) fn write_soundtrack(timeline: &FilmTimeline, show: Show, path: &Path) -> Result<TempPath> {
    let write = || -> Result<TempPath> {
        let unfinished = tempfile::Builder::new().make_in(folder_of(path), |path| File::create_new(path))?;
        let mut file = WavWriter::new(BufWriter::new(unfinished.as_file()), SPEC)?;
        mix(timeline, show, |frames| {
            let mut samples =
                frames.as_flattened().iter().map(|sample| (sample * f32::from(i16::MAX)).round() as i16);
            Ok(samples.try_for_each(|sample| file.write_sample(sample))?)
        })?;
        file.finalize()?;
        Ok(unfinished.into_temp_path())
    };
    write().with_context(|| cannot_write(path))
}

/// Gives the film's samples to `take`, in order.
fn mix(timeline: &FilmTimeline, show: Show, mut take: impl FnMut(&[Frame]) -> Result<()>) -> Result<()> {
    let (mut mixer, mut timer, mut reader) =
        (Mixer::default(), CaptionTimer::default(), RecordingReader::default());
    let (mut held, mut frames) = (None, Vec::new());
    timeline.play(show, |step| {
        timer.step(step.seconds.end - step.seconds.start, step.show.caption_key(), step.show);
        if step.seconds.start < -RUN_UP_SECONDS {
            return Ok(());
        }
        let cue = timer.cue(step.show, true);
        if let Some(speech) = cue.speech.as_ref().filter(|speech| held.as_ref() != Some(&speech.recording)) {
            mixer.set_clips(vec![(speech.recording.clone(), reader.read(&speech.recording))]);
            held = Some(speech.recording.clone());
        }
        mixer.follow(&cue);
        let [start, end] = [step.seconds.start, step.seconds.end]
            .map(|seconds| (seconds * f64::from(SAMPLE_RATE)).round() as i64);
        frames.resize((end - start) as usize, [0.0; 2]);
        mixer.render(&mut frames);
        if start < 0 { Ok(()) } else { take(&frames) }
    })
}
