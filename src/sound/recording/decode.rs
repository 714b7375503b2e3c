//! Makes a clip of a sound file's bytes.

use std::io::ErrorKind;

use anyhow::{Context, Result, ensure};
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Async, FixedAsync, Resampler, SincInterpolationParameters, WindowFunction};
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_OPUS};
use symphonia::core::errors::Error;
use symphonia::core::formats::TrackType;
use symphonia::core::units::Duration;

use super::container::open;
use super::parts::Parts;
use super::speakers::{Downmix, tagged_speakers};
use crate::sound::clip::{Clip, Frame, SAMPLE_RATE};

/// A recording is held in memory whole, and no caption is on show for this long.
const LONGEST_SECONDS: f64 = 300.0;
const SAMPLE_RATES: std::ops::RangeInclusive<u32> = 4_000..=192_000;
/// Encoders pad and trim, so a whole file may be this much shorter than its header says.
const LENGTH_TOLERANCE_SECONDS: f64 = 0.1;
/// The taps of the filter that changes a recording's rate. More would keep more of the highest octave, and take longer.
const RESAMPLING_TAPS: usize = 64;

/// One part of a file, at the rate at which it is stored.
#[derive(Default)]
struct Decoded {
    mix: Downmix,
    rate: u32,
    is_whole: bool,
}

/// As much of the sound as can be read, and whether that is all of it.
pub fn decode(bytes: &[u8]) -> Result<(Clip, bool)> {
    let Parts { streams, mut is_whole } = Parts::of(bytes)?;
    let (mut parts, mut seconds) = (Vec::new(), 0.0);
    for stream in &streams {
        match Decoded::read(stream, LONGEST_SECONDS - seconds) {
            Ok(part) => {
                seconds += part.seconds();
                is_whole &= part.is_whole;
                parts.push(part);
            }
            Err(error) if parts.is_empty() => return Err(error),
            Err(_) => is_whole = false,
        }
        ensure!(seconds <= LONGEST_SECONDS, "it is longer than {LONGEST_SECONDS} s");
    }
    let parts = parts.into_iter().map(Decoded::resampled).collect::<Result<Vec<_>>>()?;
    Ok((Clip::new(parts.into_iter().flatten()), is_whole))
}

impl Decoded {
    /// It stops once it has more than `most_seconds`.
    fn read(stream: &[u8], most_seconds: f64) -> Result<Self> {
        let mut format = open(stream)?;
        let (kind, speakers) = (*format.format_info(), tagged_speakers(&mut *format));
        let track = format.default_track(TrackType::Audio).context("it holds no sound")?;
        let (track_id, stated_frames) = (track.id, track.num_frames);
        let parameters = track.codec_params.as_ref().and_then(|all| all.audio());
        let decoder = parameters.and_then(|parameters| {
            symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default()).ok()
        });
        let mut decoder = decoder.with_context(|| match parameters.map(|parameters| parameters.codec) {
            Some(CODEC_ID_OPUS) => "its encoding is Opus, which cannot be read".into(),
            Some(CODEC_ID_AAC) => "it is surround or high-efficiency AAC, which cannot be read".into(),
            _ => format!("it is {}, in an encoding that cannot be read", kind.long_name),
        })?;

        let (mut decoded, mut samples) = (Self { is_whole: true, ..Self::default() }, Vec::new());
        let mut ended_early = false;
        while decoded.seconds() <= most_seconds {
            let mut packet = match format.next_packet() {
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
            if kind.short_name == "mp3" {
                // Its header does not count frames that were added later, and they would all be trimmed away.
                packet.trim_end = Duration::ZERO;
            }
            let Ok(sound) = decoder.decode(&packet) else {
                decoded.is_whole = false;
                continue;
            };
            let (channels, rate) = (sound.spec().channels(), sound.spec().rate());
            let count = channels.count();
            ensure!(SAMPLE_RATES.contains(&rate) && count > 0, "it has {count} channels at {rate} Hz");
            ensure!([0, rate].contains(&decoded.rate), "its rate changes partway");
            samples.resize(sound.samples_interleaved(), 0.0);
            sound.copy_to_slice_interleaved(&mut samples);
            decoded.rate = rate;
            decoded.mix.add(&samples, speakers.as_ref().filter(|it| it.count() == count).unwrap_or(channels));
        }
        decoded.is_whole &= match stated_frames.map(|frames| frames as f64 / f64::from(decoded.rate.max(1))) {
            // A program that writes to a pipe cannot know the length, and states a huge one or none.
            Some(stated) if decoded.rate > 0 && stated > 10.0 * LONGEST_SECONDS => true,
            Some(stated) => !ended_early && decoded.seconds() > stated - LENGTH_TOLERANCE_SECONDS,
            // An Ogg file states its length at its end.
            None => !ended_early || kind.short_name != "ogg",
        };
        Ok(decoded)
    }

    fn seconds(&self) -> f64 {
        self.mix.frame_count() as f64 / f64::from(self.rate.max(1))
    }

    fn resampled(self) -> Result<Vec<Frame>> {
        let frames = self.mix.finish();
        if self.rate == SAMPLE_RATE || frames.is_empty() {
            return Ok(frames);
        }
        // Most speech is the same in both ears, and then takes half the time.
        let channels = if frames.iter().all(|[left, right]| left == right) { 1 } else { 2 };
        let length = frames.len();
        let samples = Vec::from_iter(frames.into_iter().flat_map(|frame| frame.into_iter().take(channels)));
        let ratio = f64::from(SAMPLE_RATE) / f64::from(self.rate);
        let filter = SincInterpolationParameters::new(RESAMPLING_TAPS, WindowFunction::BlackmanHarris2);
        let mut resampler = Async::<f32>::new_sinc(ratio, 1.0, &filter, 1024, channels, FixedAsync::Input)?;
        let input = InterleavedSlice::new(&samples, channels, length)?;
        let output = resampler.process_all(&input, length, None)?.take_data();
        Ok(output.chunks_exact(channels).map(|frame| [frame[0], frame[channels - 1]]).collect())
    }
}
