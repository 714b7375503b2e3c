//! The chime by which the hole can be found. It comes from the hole's side, and is louder and sooner in that ear. Two ears
//! cannot tell ahead from behind or above, so it also repeats faster as the head turns to it, and its pitch is its height.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use glam::DVec3;

use super::clip::{Frame, SAMPLE_RATE};

const DT: f64 = 1.0 / SAMPLE_RATE as f64;
/// Level with the gaze. Straight up it is an octave higher.
const PITCH_HZ: f64 = 660.0;
/// Each with its amplitude. High partials make a sound easier to place.
const PARTIALS: [(f64, f64); 3] = [(1.0, 0.06), (2.0, 0.025), (4.0, 0.012)];
const RISE_SECONDS: f64 = 0.004;
const DECAY_SECONDS: f64 = 0.07;
/// From one chime to the next, with the hole ahead and behind.
const INTERVAL_SECONDS: [f64; 2] = [0.6, 2.0];
/// Sound from one side takes this much longer to reach the far ear.
const EAR_TO_EAR_SECONDS: f64 = 0.00065;
/// Below 1, so that someone who hears with one ear always hears it.
const PANNING: f64 = 0.8;

#[derive(Default)]
pub(super) struct Chime {
    /// As in the cue. With none, it is silent.
    pub hole: Option<DVec3>,
    /// The direction of the latest chime, and the seconds since it began.
    ringing: Option<(DVec3, f64)>,
}

impl Chime {
    pub fn next_frame(&mut self) -> Frame {
        let [ahead, behind] = INTERVAL_SECONDS;
        let away = self.hole.map_or(0.0, |hole| (-hole.z).clamp(-1.0, 1.0).acos() / PI);
        // The square root makes the last few degrees easy to hear.
        self.ringing.take_if(|(_, seconds)| *seconds > ahead + (behind - ahead) * away.sqrt());
        self.ringing = self.ringing.or(self.hole.map(|hole| (hole, 0.0)));
        let Some((from, seconds)) = &mut self.ringing else { return [0.0; 2] };
        *seconds += DT;
        [-from.x, from.x].map(|nearness| {
            let time = (*seconds - EAR_TO_EAR_SECONDS * (-nearness).max(0.0)).max(0.0);
            let phase = TAU * PITCH_HZ * from.y.exp2() * time;
            let note: f64 = PARTIALS.iter().map(|(ratio, amplitude)| amplitude * (ratio * phase).sin()).sum();
            let envelope = (time / RISE_SECONDS).min(1.0) * (-time / DECAY_SECONDS).exp();
            (note * envelope * (FRAC_PI_4 * (1.0 + PANNING * nearness)).sin()) as f32
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Six seconds of each ear.
    fn listen(hole: Option<DVec3>) -> [Vec<f32>; 2] {
        let mut chime = Chime { hole, ringing: None };
        let frames = Vec::from_iter((0..6 * SAMPLE_RATE).map(|_| chime.next_frame()));
        [0, 1].map(|ear| frames.iter().map(|frame| frame[ear]).collect())
    }

    #[test]
    fn it_tells_left_from_right_ahead_from_behind_and_up_from_down() {
        let energy = |samples: &[f32]| samples.iter().map(|sample| sample * sample).sum::<f32>();
        let onset = |samples: &[f32]| samples.iter().position(|&sample| sample != 0.0).unwrap();
        let [left, right] = listen(Some(DVec3::X));
        assert!(energy(&right) > 20.0 * energy(&left) && onset(&left) - onset(&right) == 31);

        let [ahead, behind] = [DVec3::NEG_Z, DVec3::Z].map(|hole| listen(Some(hole)));
        assert!(ahead[0] == ahead[1] && (energy(&ahead[0]) / energy(&behind[0]) - 10.0 / 3.0).abs() < 0.01);

        let crossings =
            |hole| listen(Some(hole))[0][..4800].windows(2).filter(|it| it[0] < 0.0 && it[1] >= 0.0).count();
        assert!(crossings(DVec3::Y) > 3 * crossings(DVec3::NEG_Y) && energy(&listen(None)[0]) == 0.0);
    }
}
