//! Mixes any layout of speakers into two.

use std::f32::consts::FRAC_1_SQRT_2;

use symphonia::core::audio::{Channels, Position};
use symphonia::core::formats::FormatReader;

use crate::sound::clip::Frame;

const BOTH_EARS: Frame = [FRAC_1_SQRT_2; 2];

/// The speakers that a FLAC file names in a tag, where they are not the usual ones for their number.
pub fn tagged_speakers(format: &mut dyn FormatReader) -> Option<Channels> {
    let metadata = format.metadata();
    let mut tags = metadata.current()?.media.tags.iter().map(|tag| &tag.raw);
    let tag = tags.find(|tag| tag.key.eq_ignore_ascii_case("WAVEFORMATEXTENSIBLE_CHANNEL_MASK"))?;
    let mask = u32::from_str_radix(tag.value.to_string().get(2..)?, 16).ok()?;
    Position::from_wave_channel_mask(mask).map(Channels::Positioned)
}

#[derive(Default)]
pub struct Downmix {
    frames: Vec<Frame>,
    /// The greatest amplitude in any one channel.
    loudest: f32,
}

impl Downmix {
    pub fn add(&mut self, interleaved: &[f32], channels: &Channels) {
        let gains = gains(channels);
        for samples in interleaved.chunks_exact(gains.len()) {
            let mut frame = [0.0; 2];
            for (sample, gain) in samples.iter().zip(&gains).filter(|(sample, _)| sample.is_finite()) {
                frame = [0, 1].map(|ear| frame[ear] + sample * gain[ear]);
                self.loudest = self.loudest.max(sample.abs());
            }
            self.frames.push(frame);
        }
    }

    pub fn frame_count(&self) -> usize {
        self.frames.len()
    }

    /// Where the channels add up to more than the loudest of them, the whole is turned down, so that it does not clip.
    pub fn finish(mut self) -> Vec<Frame> {
        let samples = self.frames.as_flattened_mut();
        let peak = samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        if peak > self.loudest {
            samples.iter_mut().for_each(|sample| *sample *= self.loudest / peak);
        }
        self.frames
    }
}

/// How much of each channel goes to each ear. A speaker keeps its power and its side.
fn gains(channels: &Channels) -> Vec<Frame> {
    match (channels.count(), channels) {
        (1, _) => vec![[1.0; 2]],
        (2, _) => vec![[1.0, 0.0], [0.0, 1.0]],
        (_, Channels::Positioned(speakers)) => speakers.iter_names().map(|(name, _)| gain(name)).collect(),
        (count, Channels::Discrete(_)) => vec![BOTH_EARS; count],
        // The first channel of an Ambisonic file holds the sound from all directions.
        (count, _) => (0..count).map(|channel| if channel == 0 { [1.0; 2] } else { [0.0; 2] }).collect(),
    }
}

fn gain(speaker: &str) -> Frame {
    match speaker {
        _ if speaker.contains("LEFT") => [1.0, 0.0],
        _ if speaker.contains("RIGHT") => [0.0, 1.0],
        // The subwoofer's channel holds only effects, and a mix for two speakers leaves it out.
        _ if speaker.starts_with("LFE") => [0.0; 2],
        _ => BOTH_EARS,
    }
}
