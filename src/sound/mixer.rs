//! Speech over the soundscape. It knows no device and no clock: time passes as samples are taken.

use std::sync::Arc;

use super::chime::Chime;
use super::clip::{Clip, Frame, SAMPLE_RATE};
use super::cue::{Cue, Speech};
use super::recording::Recording;
use super::soundscape::Soundscape;
use crate::maths::uptake;

/// Under speech the soundscape keeps this share of its amplitude, which is 9 dB down.
const DUCKED: f32 = 0.35;
/// The time constants with which it gives way to speech, and comes back.
const DUCK_SECONDS: f64 = 0.08;
const RETURN_SECONDS: f64 = 0.8;
/// Speech that is cut off, and a change of volume, take about this long. A sudden step would click.
const SOFTEN_SECONDS: f64 = 0.01;
/// Speech that is further than this behind its caption jumps ahead, as after a device was away.
const LATEST_SECONDS: f64 = 0.5;
/// Amplitudes above this are bent so that they stay below 1.
const LIMIT_FROM: f32 = 0.8;

#[derive(Default)]
pub struct Mixer {
    clips: Vec<(Recording, Arc<Clip>)>,
    wanted: Option<Speech>,
    speaking: Option<Voice>,
    /// The line before, while it fades.
    fading: Option<Voice>,
    soundscape: Soundscape,
    /// How far the soundscape is ducked, from 0 to 1.
    ducking: f32,
    volume: f32,
    wanted_volume: f32,
    is_paused: bool,
    /// How far a pause has silenced speech and the soundscape, from 0 to 1.
    hush: f32,
    chime: Chime,
}

struct Voice {
    clip: Arc<Clip>,
    position: usize,
    gain: f32,
}

impl Voice {
    /// None once it has ended.
    fn next_frame(&mut self) -> Option<Frame> {
        self.position += 1;
        Some(self.clip.frame(self.position - 1)?.map(|sample| sample * self.gain))
    }
}

impl Mixer {
    /// Replaces the recordings that it can play. One that is wanted already starts now.
    pub fn set_clips(&mut self, clips: Vec<(Recording, Arc<Clip>)>) {
        self.clips = clips;
        self.keep_speech_in_step();
    }

    /// Takes up the show's latest state.
    pub fn follow(&mut self, cue: &Cue) {
        let line = |speech: &Option<Speech>| {
            speech.as_ref().map(|speech| (speech.showing, speech.recording.clone()))
        };
        if line(&self.wanted) != line(&cue.speech) {
            self.fading = self.speaking.take();
        }
        self.wanted.clone_from(&cue.speech);
        self.keep_speech_in_step();
        self.wanted_volume = cue.volume as f32;
        (self.is_paused, self.chime.hole) = (cue.is_paused, cue.hole);
        self.soundscape.follow(&cue.ambience);
    }

    fn keep_speech_in_step(&mut self) {
        let Some(Speech { recording, seconds, .. }) = &self.wanted else { return };
        if self.speaking.is_none() {
            let clip = self.clips.iter().find(|(known, _)| known == recording);
            self.speaking = clip.map(|(_, clip)| Voice { clip: clip.clone(), position: 0, gain: 1.0 });
        }
        let rate = f64::from(SAMPLE_RATE);
        if let Some(voice) =
            self.speaking.as_mut().filter(|voice| seconds - voice.position as f64 / rate > LATEST_SECONDS)
        {
            voice.position = (seconds * rate) as usize;
        }
    }

    /// Starts the soundscape afresh, without the ticks that no device was there to play.
    pub fn restart_soundscape(&mut self) {
        self.soundscape = Soundscape::default();
    }

    /// Fills `frames` with the next samples.
    pub fn render(&mut self, frames: &mut [Frame]) {
        let [duck, restore, soften] = [DUCK_SECONDS, RETURN_SECONDS, SOFTEN_SECONDS]
            .map(|seconds| uptake(f64::from(SAMPLE_RATE).recip(), seconds) as f32);
        self.soundscape.render(frames);
        for frame in frames {
            self.hush += soften * (f32::from(self.is_paused) - self.hush);
            let is_held = self.is_paused && self.hush > 0.999;
            let speech = self.speaking.as_mut().filter(|_| !is_held).and_then(Voice::next_frame);
            let fading = self.fading.as_mut().filter(|voice| voice.gain > 1e-4).and_then(|voice| {
                voice.gain *= 1.0 - soften;
                voice.next_frame()
            });
            self.ducking +=
                if speech.is_some() { duck * (1.0 - self.ducking) } else { -restore * self.ducking };
            self.volume += soften * (self.wanted_volume - self.volume);
            let (speech, fading) = (speech.unwrap_or_default(), fading.unwrap_or_default());
            let background = 1.0 - self.ducking * (1.0 - DUCKED);
            let (story, chime) = (if is_held { 0.0 } else { 1.0 - self.hush }, self.chime.next_frame());
            *frame = [0, 1].map(|ear| {
                limit(
                    self.volume
                        * (story * (speech[ear] + fading[ear] + background * frame[ear])
                            + background * chime[ear]),
                )
            });
        }
    }
}

fn limit(sample: f32) -> f32 {
    let (excess, room) = (sample.abs() - LIMIT_FROM, 1.0 - LIMIT_FROM);
    if excess > 0.0 { (LIMIT_FROM + room * (excess / room).tanh()).copysign(sample) } else { sample }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sound::Ambience;

    const RATE: usize = SAMPLE_RATE as usize;

    fn recording() -> Recording {
        Recording::builtin("ramp", &[])
    }

    /// A mixer with four seconds of speech whose left ear is silent, and whose right tells its time in tenths.
    fn mixer() -> Mixer {
        let clip = Clip::new((0..4 * RATE).map(|index| [0.0, 0.1 * index as f32 / RATE as f32]));
        let mut mixer = Mixer::default();
        mixer.set_clips(vec![(recording(), Arc::new(clip))]);
        mixer
    }

    fn speaking(showing: u64, seconds: f64) -> Cue {
        Cue {
            volume: 1.0,
            speech: Some(Speech { recording: recording(), showing, seconds }),
            ..Cue::default()
        }
    }

    fn one_second(mixer: &mut Mixer, cue: &Cue) -> Vec<Frame> {
        let mut frames = vec![[0.0; 2]; RATE];
        mixer.follow(cue);
        mixer.render(&mut frames);
        frames
    }

    #[test]
    fn speech_starts_with_its_caption_runs_on_catches_up_and_is_spoken_again() {
        let mut mixer = mixer();
        let mut reached = |cue: Cue| (100.0 * one_second(&mut mixer, &cue)[RATE - 1][1]).round() / 10.0;
        assert_eq!(reached(speaking(1, 0.3)), 1.0);
        // A slow show does not hold it back, and it jumps only when it has fallen behind.
        assert_eq!(
            [reached(speaking(1, 0.4)), reached(speaking(1, 2.8)), reached(speaking(1, 3.8))],
            [2.0, 3.8, 0.0]
        );
        assert_eq!(reached(speaking(2, 0.0)), 1.0);
        assert_eq!(reached(Cue { volume: 1.0, ..Cue::default() }), 0.0);
    }

    #[test]
    fn a_pause_is_silent_and_speech_goes_on_from_its_place() {
        let mut mixer = mixer();
        one_second(&mut mixer, &speaking(1, 0.0));
        let paused = Cue { is_paused: true, ..speaking(1, 1.0) };
        one_second(&mut mixer, &paused);
        assert!(one_second(&mut mixer, &paused).iter().all(|frame| *frame == [0.0; 2]));
        let reached = 10.0 * one_second(&mut mixer, &speaking(1, 1.0))[RATE - 1][1];
        assert!((reached - 2.0).abs() < 0.1, "{reached}");
    }

    #[test]
    fn a_line_that_is_cut_off_does_not_click_and_no_volume_clips() {
        let mut mixer = mixer();
        let before = one_second(&mut mixer, &Cue { volume: 9.0, ..speaking(1, 2.0) });
        assert!(before.iter().all(|frame| frame[1] <= 1.0) && before[RATE - 1][1] > 0.99);
        let mut frames = one_second(&mut mixer, &speaking(2, 2.0)).split_off(RATE - 1);
        frames.extend(one_second(&mut mixer, &Cue { volume: 1.0, ..Cue::default() }));
        assert!(frames[0][1] > 0.25 && frames.windows(2).all(|pair| (pair[1][1] - pair[0][1]).abs() < 0.002));
    }

    #[test]
    fn the_soundscape_gives_way_to_speech_and_comes_back() {
        let (mut mixer, ambience) =
            (mixer(), Ambience { level: 1.0, clock_rate: 1.0, ..Ambience::default() });
        let mut loudness = |cue: Cue, seconds: usize| {
            let cue = Cue { ambience: ambience.clone(), volume: 1.0, ..cue };
            let last = Vec::from_iter((0..seconds).map(|_| one_second(&mut mixer, &cue))).pop().unwrap();
            last.iter().map(|frame| frame[0] * frame[0]).sum::<f32>().sqrt()
        };
        let [alone, under, after] =
            [loudness(Cue::default(), 3), loudness(speaking(1, 0.0), 2), loudness(Cue::default(), 5)];
        assert!(
            (under / alone - DUCKED).abs() < 0.01 && (after / alone - 1.0).abs() < 0.02,
            "{alone} {under} {after}"
        );
    }
}
