//! What the choices of access make of the other settings.

use super::choices::Motion;
use super::declarations::{Access, Settings};

/// In a calm show the gas moves at no more than this many M a second, and the controls at this share of their speed.
const CALM_TIME_SCALE: f64 = 2.0;
const CALM_SPEED: f64 = 0.4;
/// A neutron star takes at least this long to turn.
const CALM_SECONDS_PER_TURN: f64 = 30.0;

impl Access {
    pub fn has_larger_captions(&self) -> bool {
        self.caption_scale > 1.0
    }
}

impl Settings {
    /// These settings, with `access` in place of their own.
    pub fn with_access(mut self, access: &Access) -> Self {
        self.access = access.clone();
        if !access.calm {
            return self;
        }
        // Stars twinkle as the lens sweeps over them, so the camera keeps its place.
        if !self.camera.motion.falls_in() {
            self.camera.motion = Motion::Hover;
        }
        // A fall, a beacon and a torn star keep time with their words.
        if self.shows_gas() && !self.camera.motion.falls_in() && !self.shows_torn_star() {
            self.flight.time_scale = self.flight.time_scale.min(CALM_TIME_SCALE);
        }
        self.flight.speed = self.flight.speed.min(CALM_SPEED);
        self.neutron_star.seconds_per_turn = self.neutron_star.seconds_per_turn.max(CALM_SECONDS_PER_TURN);
        (self.flight.vignette, self.hot_spots.count, self.audience.alternate_eyes) = (true, 0, false);
        self
    }
}
