//! The fade from one world to another, and the start of a new scene in the dark.

use super::{Ready, Show};
use crate::flight::{EyeDistance, FADE_SECONDS};
use crate::render::grid_reach;
use crate::settings::Settings;

impl Show {
    /// Dims the world in force while another is requested, and puts that in force once the picture is dark. Says
    /// whether the old one is still fading.
    pub(super) fn fade_to_requested_world(&mut self, dt: f64, ready: Ready) -> bool {
        self.is_leaving_world |= !self.requested().is_same_world(&self.in_force);
        if !self.is_leaving_world {
            let is_ready = |reach| ready(self.flight.pose().station, reach);
            if self.scene_fade > 0.0 || grid_reach(&self.in_force).is_none_or(is_ready) {
                self.scene_fade = (self.scene_fade + dt / FADE_SECONDS).min(1.0);
            }
            return false;
        }
        self.scene_fade = self.scene_fade.min(self.story_fade()).min(self.flight.fade()) - dt / FADE_SECONDS;
        let is_fading = self.scene_fade > 0.0;
        if !is_fading {
            self.begin_scene();
        }
        is_fading
    }

    /// Whether a wormhole is on show or about to be, or is in the tour.
    pub fn may_show_far_sky(&self) -> bool {
        self.tour.chapter_settings().chain([self.requested(), &self.in_force]).any(Settings::shows_far_sky)
    }

    /// Starts afresh where the requested settings do. The picture is dark until the flight is ready there.
    pub(super) fn begin_scene(&mut self) {
        (self.in_force, self.is_leaving_world) = (self.allowed(), false);
        self.flash_limits.note_cut();
        self.eyes = EyeDistance::new(self.in_force.stereo.eye_distance);
        self.flight.cut(&self.in_force);
        self.movers.clear_beacons();
        (self.pulses, self.scene_fade, self.drawing_seconds) = (Default::default(), 1.0, 0.0);
    }
}
