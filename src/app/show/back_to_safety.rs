//! The way back to safety: a glide to a safe view, from whatever a tour or a remote has made of the show.

use super::Show;
use super::retreat::Retreat;
use crate::flight::{Command, FADE_SECONDS};
use crate::settings::{Motion, Settings};

/// Eyes that the operator has set farther apart than this many M are no safe view. They go to the default.
const WIDEST_SAFE_EYES: f64 = 1.0;

impl Show {
    /// Ends any tour, and glides to the safe radius and to safe eyes.
    pub fn retreat(&mut self) {
        self.resume();
        self.undo_what_unsettles();
        let safe = self.safe_settings();
        let mut leaving =
            Settings { flight: safe.flight.clone(), stereo: safe.stereo.clone(), ..self.in_force.clone() };
        (leaving.camera.radius, leaving.camera.motion) = (safe.camera.radius, safe.camera.motion);
        leaving.teaching.camera_velocity = safe.teaching.camera_velocity;
        self.eyes.go_to(safe.stereo.eye_distance);
        let fading = (leaving != safe).then_some(leaving);
        self.retreat =
            Some(Retreat { safe, fading, fade: self.story_fade(), is_new: true, holds_eyes: true });
        (self.playing, self.interruption, self.overrides) = (None, None, None);
        self.tour_jumps += 1;
    }

    /// Moves any retreat on by `dt` seconds, and gives the controls as it leaves them.
    pub(super) fn step_retreat(&mut self, dt: f64, mut command: Command, eye_stick: f64) -> (Command, f64) {
        let Some(retreat) = &mut self.retreat else { return (command, eye_stick) };
        let has_just_faded = retreat.fading.take_if(|_| retreat.fade == 0.0).is_some();
        let waits_for_grids = retreat.fade == 0.0 && (has_just_faded || self.awaited_grids.is_some());
        let brightening = if retreat.fading.is_some() || waits_for_grids { -dt } else { dt };
        retreat.fade = (retreat.fade + brightening / FADE_SECONDS).clamp(0.0, 1.0);
        command.retreat |= std::mem::take(&mut retreat.is_new);
        // A startled visitor may still be pushing the stick, which must not cut the glide short.
        retreat.holds_eyes &= eye_stick != 0.0;
        (command, if retreat.holds_eyes { 0.0 } else { eye_stick })
    }

    /// A remote's gentler limits stay.
    fn undo_what_unsettles(&mut self) {
        let kept = &self.kept;
        self.base.copy_keys(kept, |key| key.can_unsettle);
        let Settings { flight, stereo, quality, .. } = &mut self.base;
        flight.speed = flight.speed.min(kept.flight.speed);
        flight.time_scale = flight.time_scale.min(kept.flight.time_scale);
        stereo.comfort_deg = stereo.comfort_deg.min(kept.stereo.comfort_deg);
        flight.vignette |= kept.flight.vignette;
        quality.governor |= kept.quality.governor;
    }

    /// The base, at the safe radius and with nothing extreme, even of the operator's.
    fn safe_settings(&self) -> Settings {
        let (mut safe, now) = (self.base.clone(), &self.in_force.camera);
        let Settings { camera, flight, stereo, teaching, .. } = &mut safe;
        camera.radius = self.base.safe_radius();
        camera.motion = if self.flight.motion() == Motion::Hover { Motion::Hover } else { Motion::Orbit };
        // The way back leads straight out.
        (camera.inclination_deg, camera.azimuth_deg) = (now.inclination_deg, now.azimuth_deg);
        flight.orbit_speed = flight.orbit_speed.clamp(-1.0, 1.0);
        if stereo.eye_distance > WIDEST_SAFE_EYES {
            stereo.eye_distance = Settings::default().stereo.eye_distance;
        }
        teaching.camera_velocity = [0.0; 3];
        safe
    }
}
