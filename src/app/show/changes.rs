//! Changes to the settings while the show runs, and how long each lasts.

use anyhow::Result;

use super::{Show, Story};
use crate::settings::{Flight, Settings, SettingsChange, Stereo};

/// How long a change lasts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lasts {
    /// The operator's: until the program ends.
    Run,
    /// A remote's: until the visit ends. Outside kiosk mode it never does.
    Visit,
}

impl Show {
    /// Makes a change in the base, and for the rest of a tour that is playing. A state that cannot exist is refused,
    /// and nothing changes.
    pub fn amend(&mut self, change: &SettingsChange, lasts: Lasts) -> Result<()> {
        let (SettingsChange { old, new }, mut lasting) = (change, change.clone());
        if self.tours_another_world() && old.is_same_world(new) {
            change.applied_to(self.requested())?;
            // A place in the tour's world means nothing in the base's.
            lasting.new.camera.radius = old.camera.radius;
        }
        let base = lasting.applied_to(&self.base)?;
        self.captions.check_languages(&base)?;
        self.base = base;
        if lasts == Lasts::Run {
            self.keep(&lasting);
        }
        self.visitor.language.take_if(|_| old.tour.language != new.tour.language);
        if old.stereo.eye_distance != new.stereo.eye_distance {
            self.eyes.go_to(new.stereo.eye_distance);
        }
        self.fly_to_repeated_place(old, new);
        self.retreat = self.retreat.take().and_then(|retreat| retreat.amended(change));
        if old.tour.builtin != new.tour.builtin {
            self.lay_tour_over_base();
            self.reset();
        } else if !old.is_same_world(new) {
            // No tour's words would be true there.
            (self.playing, self.interruption, self.overrides, self.retreat) = (None, None, None, None);
            self.tour_jumps += 1;
            self.lay_tour_over_base();
        }
        if self.playing.is_some() {
            match &mut self.overrides {
                Some(overrides) => overrides.add(change),
                None => self.overrides = Some(change.clone()),
            }
        }
        if let Some(tour) = self.tour.with_new_limits(&self.base) {
            self.replace_tour(tour);
        }
        // An answer is laid out for the access that it began with.
        let is_laid_out_anew =
            (old.access.calm, old.access.described) != (new.access.calm, new.access.described);
        self.question().filter(|_| is_laid_out_anew).map_or(Ok(()), |question| self.ask(question))
    }

    /// Whether a tour is playing in a world that is not the base's.
    pub fn tours_another_world(&self) -> bool {
        self.playing.is_some() && !self.requested().is_same_world(&self.base)
    }

    /// Makes the operator's change outlast the visit, unless it is possible only beside the visit's own changes.
    fn keep(&mut self, change: &SettingsChange) {
        let mut kept = self.kept.clone();
        // The change lacks what the new look shares with one that a remote has chosen.
        if change.old.scene.look != change.new.scene.look && change.old.scene.look != kept.scene.look {
            kept.set_look(change.new.scene.look);
        }
        if let Ok(kept) = change.applied_to(&kept) {
            self.kept = kept;
        }
    }

    /// The flight follows changes of the settings, so it would miss a place that they name already and that it has
    /// since left. It is told that they had named the place where it is.
    fn fly_to_repeated_place(&mut self, old: &Settings, new: &Settings) {
        let mut left = self.in_force.clone();
        if left.camera.radius == new.camera.radius {
            left.camera.radius = old.camera.radius;
        }
        if left.camera.inclination_deg == new.camera.inclination_deg {
            left.camera.inclination_deg = old.camera.inclination_deg;
        }
        if old.is_same_world(new) && left != self.in_force && left.check().is_ok() {
            self.flight.follow(&left);
        }
    }

    /// Takes up an edit of the settings file, with the `story` that was read for it. If that fails, nothing changes.
    /// The visit's changes give way if they cannot hold beside the edit.
    pub fn reload(&mut self, edit: &SettingsChange, story: Story) -> Result<()> {
        let kept = edit.applied_to(&self.kept)?;
        let base = edit.applied_to(&self.base).unwrap_or_else(|_| kept.clone());
        // A tour is laid over the settings as it is read, so changes that are not in the file need it read again.
        let story = if base == edit.new { story } else { Story::load(&base)? };
        (self.captions, self.narration) = (story.captions, story.narration);
        self.visitor.language.take_if(|_| edit.old.tour.language != edit.new.tour.language);
        self.retreat = self.retreat.take().and_then(|retreat| retreat.amended(edit));
        (self.tour_base, self.base, self.kept) = (base.clone(), base, kept);
        self.replace_tour(story.tour);
        Ok(())
    }

    /// The settings without this visit's changes.
    pub fn kept(&self) -> &Settings {
        &self.kept
    }

    /// Whether the visitor has chosen a language, or has been given one.
    pub fn has_own_language(&self) -> bool {
        self.visitor.language.is_some() || self.base.tour.language != self.kept.tour.language
    }

    /// Shows or hides the clocks, whatever the tour shows.
    pub fn toggle_clocks(&mut self, lasts: Lasts) {
        self.clocks_requested ^= true;
        if lasts == Lasts::Run {
            self.kept_clocks_requested = self.clocks_requested;
        }
    }

    /// Makes this visit's changes last as the operator's do. The visitor's own language is not among them.
    pub fn keep_changes(&mut self) {
        (self.kept, self.kept_clocks_requested) = (self.base.clone(), self.clocks_requested);
    }

    /// Returns to the operator's opening view and settings.
    pub fn end_visit(&mut self) {
        self.clocks_requested = self.kept_clocks_requested;
        self.start_again_from(self.kept.clone());
    }

    /// Returns to the operator's opening view. What was changed to suit the people present stays: the sound, the
    /// words, the access and the limits of comfort.
    pub fn show_opening_view(&mut self) {
        let Settings { sound, tour, access, languages, audience, quality, flight, stereo, .. } =
            self.base.clone();
        let kept = self.kept.clone();
        let flight = Flight { orbit_speed: kept.flight.orbit_speed, ..flight };
        let stereo = Stereo { eye_distance: kept.stereo.eye_distance, ..stereo };
        self.start_again_from(Settings {
            sound,
            tour,
            access,
            languages,
            audience,
            quality,
            flight,
            stereo,
            ..kept
        });
    }

    fn start_again_from(&mut self, base: Settings) {
        self.base = base;
        self.lay_tour_over_base();
        self.reset();
    }
}
