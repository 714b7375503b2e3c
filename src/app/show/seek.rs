//! Jumps into the middle of a tour.

use super::Show;
use crate::flight::{Command, Flight};
use crate::objects::Movers;

/// The show is played on in steps of this many seconds, which is the longest that the flight takes.
const REPLAY_STEP: f64 = 0.1;
/// It is played from no longer ago than this, which bounds the wait.
const LONGEST_REPLAY: f64 = 300.0;

impl Show {
    /// Plays the tour from `seconds`, with the flight, the beacons and the objects where they would be by then.
    pub fn seek(&mut self, seconds: f64) {
        self.play_from(seconds);
        self.replay_to(seconds);
    }

    /// Plays the tour unseen from its last cut, and has the picture fade in once its grids are there.
    pub(super) fn replay_to(&mut self, seconds: f64) {
        let start = self.tour.scene_start(seconds).max(seconds - LONGEST_REPLAY);
        self.thrown_until = start;
        self.cut_to(start);
        // A flight that was already dark would stay so for a while, and lag the words.
        (self.flight, self.movers) = (Flight::new(&self.in_force), Movers::default());
        self.flight.cut(&self.in_force);
        let far_sky_is_loaded = std::mem::replace(&mut self.far_sky_is_loaded, true);
        let (pause, wait) = (std::mem::take(&mut self.pause), std::mem::take(&mut self.base.tour.wait));
        // The flight may hold the tour back for a moment, so there are steps to spare.
        for _ in 0..(2.0 * LONGEST_REPLAY / REPLAY_STEP) as u32 {
            let Some(left) = self.playing().map(|(now, _)| seconds - now).filter(|&left| left > 1e-9) else {
                break;
            };
            self.step(left.min(REPLAY_STEP), &Command::default(), 0.0, &|_, _| true);
        }
        (self.far_sky_is_loaded, self.scene_fade) = (far_sky_is_loaded, 0.0);
        (self.pause, self.base.tour.wait) = (pause, wait);
    }
}
