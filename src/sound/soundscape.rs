//! The quiet sound that follows the physics. Space carries no sound: these are its rates, made audible.
//!
//! | heard | follows |
//! |---|---|
//! | a low chord | the visitor's clock: it rises as a note sent from far away would |
//! | a rush that swells from ear to ear | the orbit: so many swells to a turn |
//! | ticks | each beacon's flashes, at a pitch that falls with its shift |
//! | a throbbing note | a neutron star: its pitch is the true spin, and its loudness the light curve |

use std::f64::consts::TAU;

use super::clip::{Frame, SAMPLE_RATE};
use super::cue::{Ambience, BeaconClock};
use crate::maths::uptake;

const DT: f64 = 1.0 / SAMPLE_RATE as f64;
/// Level and pitch follow the show with this time constant, which hides the steps between its frames.
const GLIDE_SECONDS: f64 = 0.3;

/// The chord's root far from the hole, and each note's ratio to it with its amplitude.
const ROOT_HZ: f64 = 98.0;
const CHORD: [(f64, f64); 4] = [(1.0, 0.016), (1.5, 0.009), (2.0, 0.007), (3.0, 0.003)];
/// It rises by at most this ratio, which it keeps inside the horizon.
const HIGHEST_RISE: f64 = 3.0;
/// Each note is this much higher in the right ear, in Hz, so that the chord seems wide and never stands still.
const DETUNING_HZ: f64 = 0.2;

/// The opening view then swells once in four seconds, and a close orbit about once a second.
const SWELLS_PER_ORBIT: f64 = 48.0;
const FASTEST_SWELL_HZ: f64 = 3.0;
/// The rush has half its loudness at this rate of swells, and none when the visitor hovers.
const HALF_LOUD_SWELL_HZ: f64 = 0.3;
const RUSH_AMPLITUDE: f64 = 0.22;
/// It is noise with little above this frequency.
const RUSH_HZ: f64 = 500.0;

/// An unshifted tick's pitch, and the limits of what small speakers give.
const TICK_HZ: f64 = 1320.0;
const TICK_RANGE_HZ: (f64, f64) = (110.0, 2640.0);
const TICK_AMPLITUDE: f64 = 0.09;
/// A tick dies away by a factor e in this many of its own cycles, so that a low one is also a slow one.
const TICK_CYCLES: f64 = 50.0;
const MOST_TICKS: usize = 16;

/// A pulsar's note is held within these pitches. Its overtones carry it on small speakers.
const PULSAR_RANGE_HZ: (f64, f64) = (80.0, 1000.0);
const PULSAR_OVERTONES: [(f64, f64); 3] = [(1.0, 0.05), (2.0, 0.025), (3.0, 0.012)];
/// Its loudness follows the show with this time constant.
const PULSE_SECONDS: f64 = 0.04;

pub struct Soundscape {
    goal: Ambience,
    level: f64,
    rise: f64,
    swell_hz: f64,
    /// In turns: the chord's root, the lead of the right ear, and the swell.
    phases: [f64; 3],
    /// For each ear, noise after one low-pass filter and after two.
    rush: [[f64; 2]; 2],
    random: fastrand::Rng,
    ticks: Vec<Tick>,
    pulse: f64,
    /// In turns.
    pulsar_phase: f64,
}

struct Tick {
    hertz: f64,
    amplitude: f64,
    cycles: f64,
}

impl Default for Soundscape {
    fn default() -> Self {
        Self {
            goal: Ambience::default(),
            level: 0.0,
            rise: 1.0,
            swell_hz: 0.0,
            phases: [0.0; 3],
            rush: [[0.0; 2]; 2],
            // The same film always has the same sound.
            random: fastrand::Rng::with_seed(1),
            ticks: Vec::with_capacity(MOST_TICKS),
            pulse: 0.0,
            pulsar_phase: 0.0,
        }
    }
}

impl Soundscape {
    /// Takes up the show's latest state, and starts a tick for each beacon that has flashed since the last.
    pub fn follow(&mut self, ambience: &Ambience) {
        // Many beacons together are no louder than a few.
        let share = (ambience.beacons.len().max(1) as f64).sqrt().recip();
        for &BeaconClock { number, flashes, shift } in &ambience.beacons {
            let before = self.goal.beacons.iter().find(|known| known.number == number);
            if before.map_or(flashes < 1.0, |before| flashes.floor() > before.flashes.floor())
                && self.ticks.len() < MOST_TICKS
            {
                let hertz = (TICK_HZ * shift).clamp(TICK_RANGE_HZ.0, TICK_RANGE_HZ.1);
                // As the beacon's light does, a tick fades with the square root of its shift.
                self.ticks.push(Tick {
                    hertz,
                    amplitude: TICK_AMPLITUDE * share * shift.min(1.0).sqrt(),
                    cycles: 0.0,
                });
            }
        }
        self.goal.clone_from(ambience);
    }

    /// Fills `frames` with its next samples.
    pub fn render(&mut self, frames: &mut [Frame]) {
        if self.goal.level == 0.0 && self.level < 1e-4 {
            self.ticks.clear();
            return frames.fill([0.0; 2]);
        }
        let (glide, passed) = (uptake(DT, GLIDE_SECONDS), uptake(DT, 1.0 / (TAU * RUSH_HZ)));
        let rise = self.goal.clock_rate.max(HIGHEST_RISE.recip()).recip();
        let swell_hz = (SWELLS_PER_ORBIT * self.goal.orbit_hz).min(FASTEST_SWELL_HZ);
        for frame in frames {
            self.level += glide * (self.goal.level - self.level);
            self.rise += glide * (rise - self.rise);
            self.swell_hz += glide * (swell_hz - self.swell_hz);
            for (phase, hertz) in
                self.phases.iter_mut().zip([ROOT_HZ * self.rise, DETUNING_HZ, self.swell_hz])
            {
                // Every note of the chord makes a whole number of turns in two of its root.
                *phase = (*phase + hertz * DT) % 2.0;
            }
            let notes = self.ticks.iter_mut().map(Tick::next_sample).sum::<f64>() + self.next_pulsar_sample();
            *frame = [0, 1]
                .map(|ear| ((self.chord(ear) + self.next_rush(ear, passed) + notes) * self.level) as f32);
        }
        self.ticks.retain(|tick| tick.cycles < 8.0 * TICK_CYCLES);
    }

    fn next_pulsar_sample(&mut self) -> f64 {
        if self.goal.pulse == 0.0 && self.pulse < 1e-3 {
            return 0.0;
        }
        self.pulse += DT / PULSE_SECONDS * (self.goal.pulse - self.pulse);
        let hertz = self.goal.pulsar_hz.clamp(PULSAR_RANGE_HZ.0, PULSAR_RANGE_HZ.1);
        self.pulsar_phase = (self.pulsar_phase + hertz * DT).fract();
        let overtone = |(ratio, amplitude): (f64, f64)| amplitude * (TAU * ratio * self.pulsar_phase).sin();
        self.pulse * self.pulse * PULSAR_OVERTONES.into_iter().map(overtone).sum::<f64>()
    }

    fn chord(&self, ear: usize) -> f64 {
        let [root, lead, _] = self.phases;
        CHORD
            .iter()
            .map(|(ratio, amplitude)| amplitude * (TAU * (ratio * root + ear as f64 * lead)).sin())
            .sum()
    }

    /// `passed` is the share of a step that each low-pass filter follows in one sample.
    fn next_rush(&mut self, ear: usize, passed: f64) -> f64 {
        let [once, twice] = &mut self.rush[ear];
        *once += passed * (2.0 * self.random.f64() - 1.0 - *once);
        *twice += passed * (*once - *twice);
        // It reaches the right ear a quarter of a swell later.
        let swell = 0.6 + 0.4 * (TAU * (self.phases[2] - 0.25 * ear as f64)).sin();
        *twice * RUSH_AMPLITUDE * swell * self.swell_hz / (self.swell_hz + HALF_LOUD_SWELL_HZ)
    }
}

impl Tick {
    fn next_sample(&mut self) -> f64 {
        self.cycles += self.hertz * DT;
        // It takes two cycles to begin, or it would click.
        let envelope = (0.5 * self.cycles).min(1.0) * (-self.cycles / TICK_CYCLES).exp();
        self.amplitude * envelope * (TAU * self.cycles).sin()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seconds_of(soundscape: &mut Soundscape, seconds: f64) -> Vec<f64> {
        let mut frames = vec![[0.0; 2]; (seconds / DT) as usize];
        soundscape.render(&mut frames);
        frames.iter().map(|frame| f64::from(frame[0])).collect()
    }

    /// The amplitude of one frequency in `samples`.
    fn amplitude(samples: &[f64], hertz: f64) -> f64 {
        let term = |(index, sample): (usize, &f64)| {
            glam::DVec2::from_angle(TAU * hertz * index as f64 * DT) * sample
        };
        2.0 * samples.iter().enumerate().map(term).sum::<glam::DVec2>().length() / samples.len() as f64
    }

    fn settled(ambience: &Ambience) -> Soundscape {
        let mut soundscape = Soundscape::default();
        soundscape.follow(ambience);
        seconds_of(&mut soundscape, 3.0);
        soundscape
    }

    #[test]
    fn the_chord_rises_as_the_visitors_clock_slows() {
        for (clock_rate, hertz) in [(1.0, 98.0), (0.8, 122.5), (0.0, 294.0)] {
            let sound =
                seconds_of(&mut settled(&Ambience { level: 1.0, clock_rate, ..Ambience::default() }), 1.0);
            assert!((amplitude(&sound, hertz) / CHORD[0].1 - 1.0).abs() < 0.03, "{clock_rate}");
        }
    }

    #[test]
    fn the_rush_swells_with_the_orbit_and_all_stays_quiet() {
        let ambience =
            Ambience { level: 1.0, clock_rate: 1.0, orbit_hz: 2.0 / SWELLS_PER_ORBIT, ..Ambience::default() };
        let power =
            Vec::from_iter(seconds_of(&mut settled(&ambience), 8.0).iter().map(|sample| sample * sample));
        assert!(amplitude(&power, 2.0) > 4.0 * amplitude(&power, 1.5).max(amplitude(&power, 2.5)));
        let decibels = 10.0 * (0.5 * amplitude(&power, 0.0)).log10();
        assert!((-40.0..-32.0).contains(&decibels), "{decibels}");
    }

    #[test]
    fn a_pulsar_sounds_at_its_true_spin_and_only_during_a_pulse() {
        let heard = [0.0, 0.5, 1.0].map(|pulse| {
            let ambience =
                Ambience { level: 1.0, clock_rate: 1.0, pulsar_hz: 346.0, pulse, ..Ambience::default() };
            amplitude(&seconds_of(&mut settled(&ambience), 1.0), 346.0)
        });
        assert!(heard[0] < 1e-3 && heard[2] > 3.0 * heard[1] && heard[2] > 2.0 * CHORD[0].1, "{heard:?}");
    }

    #[test]
    fn a_beacon_ticks_once_for_each_flash_at_its_shifted_pitch() {
        let ambience = |flashes| Ambience {
            level: 1.0,
            clock_rate: 1.0,
            beacons: vec![BeaconClock { number: 7, flashes, shift: 0.5 }],
            ..Ambience::default()
        };
        let mut soundscape = settled(&ambience(0.5));
        let ticked = [0.9, 1.1, 1.8, 2.0].map(|flashes| {
            soundscape.follow(&ambience(flashes));
            amplitude(&seconds_of(&mut soundscape, 1.0), 0.5 * TICK_HZ) > 1e-3
        });
        assert_eq!(ticked, [false, true, false, true]);
    }
}
