//! The show: settings, tour and flight as they unfold in time. It draws nothing, so films replay it exactly.

use std::f64::consts::PI;

use anyhow::Result;
use glam::{DQuat, DVec3, EulerRot};

use crate::exhibit::{self, Captions, Moment, Tour};
use crate::flight::{Command, EyeDistance, Flight};
use crate::maths::shortest;
use crate::render::{Scene, cabin_from_rest, grid_reach};
use crate::settings::{LensModel, Settings};
use crate::spacetime::{Look, Observer, Reach, Station};
use crate::ui::{Gauge, Placard};

/// Trails show the motion of this long, or of one frame if that is shorter.
const LONGEST_SHUTTER: f64 = 1.0 / 30.0;
/// The tour fades out over its last moments.
const CLOSING_SECONDS: f64 = 0.5;

/// Whether a frame can be drawn at a station from grids of this reach.
pub type Ready<'a> = &'a dyn Fn(Station, Reach) -> bool;

pub struct Show {
    /// What the operator chose. The tour plays over it.
    pub base: Settings,
    pub captions: Captions,
    pub tour: Tour,
    pub flight: Flight,
    pub eyes: EyeDistance,
    /// The settings in force.
    settings: Settings,
    /// The grids that a change of lens or disc is waiting for.
    awaited: Option<Reach>,
    playing: Option<(f64, Moment)>,
    /// The base that the tour was laid over.
    toured: Settings,
    /// The keys that differ between these two were changed during this tour, and overrule it.
    overruled: Option<(Settings, Settings)>,
    dt: f64,
    sweep: f64,
}

impl Show {
    pub fn new(base: Settings) -> Result<Self> {
        Ok(Self {
            captions: Captions::load(&base)?,
            tour: Tour::load(&base)?,
            flight: Flight::new(&base),
            eyes: EyeDistance::new(base.stereo.eye_distance),
            settings: base.clone(),
            toured: base.clone(),
            overruled: None,
            base,
            awaited: None,
            playing: None,
            dt: 0.0,
            sweep: 0.0,
        })
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// How far the tour has got, in seconds, and what it shows there.
    pub fn playing(&self) -> Option<(f64, &Moment)> {
        self.playing.as_ref().map(|(seconds, moment)| (*seconds, moment))
    }

    /// Plays the tour from `seconds`. Past its end, that is a return to the opening view.
    pub fn play_from(&mut self, seconds: f64) {
        self.overruled = None;
        if self.toured != self.base && seconds < self.tour.duration() {
            match Tour::load(&self.base) {
                Ok(tour) => (self.tour, self.toured) = (tour, self.base.clone()),
                Err(error) => {
                    tracing::warn!("{error:#}. The tour plays as it was last read");
                    self.overruled = Some((self.toured.clone(), self.base.clone()));
                }
            }
        }
        self.cut_to(seconds);
    }

    fn cut_to(&mut self, seconds: f64) {
        self.playing = self.moment(seconds).map(|moment| (seconds, moment));
        self.settings = self.wished().clone();
        self.eyes = EyeDistance::new(self.settings.stereo.eye_distance);
        self.flight.cut(&self.settings);
    }

    /// Returns to the opening view, with no tour.
    pub fn reset(&mut self) {
        self.play_from(f64::INFINITY);
    }

    /// Changes the keys that differ between `old` and `new`, in the base and for the rest of a tour that is
    /// playing. A state that cannot exist is refused, and nothing changes.
    pub fn amend(&mut self, old: &Settings, new: &Settings) -> Result<()> {
        self.base = changed(&self.base, old, new)?;
        if self.playing.is_some() {
            let (from, to) = self.overruled.get_or_insert_with(|| (old.clone(), old.clone()));
            from.adopt_changes(new, old);
            to.adopt_changes(old, new);
        }
        Ok(())
    }

    /// Takes up an edit of the settings file from `old` to `new`, and reads the tour and the captions again.
    /// If any of that fails, nothing changes.
    pub fn reload(&mut self, old: &Settings, new: &Settings) -> Result<()> {
        let base = changed(&self.base, old, new)?;
        (self.tour, self.captions) = (Tour::load(&base)?, Captions::load(&base)?);
        (self.toured, self.base) = (base.clone(), base);
        Ok(())
    }

    fn moment(&self, seconds: f64) -> Option<Moment> {
        let mut moment = self.tour.at(seconds)?;
        if let Some(Ok(settings)) =
            self.overruled.as_ref().map(|(from, to)| changed(&moment.settings, from, to))
        {
            moment.settings = settings;
        }
        Some(moment)
    }

    /// The settings that will be in force once their grids are there.
    pub fn wished(&self) -> &Settings {
        self.playing.as_ref().map_or(&self.base, |(_, moment)| &moment.settings)
    }

    /// Moves on by `dt` seconds. `eye_stick`, from -1 to 1, moves the eyes together or apart.
    pub fn step(&mut self, dt: f64, command: &Command, eye_stick: f64, ready: Ready) {
        if let Some((seconds, before)) = self.playing.take() {
            match self.moment(seconds + dt) {
                Some(moment) if moment.cuts == before.cuts => self.playing = Some((seconds + dt, moment)),
                _ => self.cut_to(seconds + dt),
            }
        }
        self.adopt_wishes(ready);
        self.flight.follow(&self.settings);
        self.eyes.follow(self.settings.stereo.eye_distance);
        self.eyes.step(dt, eye_stick);

        let (before, reach) = (self.flight.pose(), grid_reach(&self.settings));
        let may_move = self.awaited.is_none();
        self.flight.step(dt, command, &|station| may_move && reach.is_none_or(|reach| ready(station, reach)));
        let turned = shortest(self.flight.pose().azimuth - before.azimuth);
        // Crossing a pole turns the azimuth by half a turn and the picture not at all.
        self.sweep =
            if turned.abs() < 1.0 { turned * (LONGEST_SHUTTER / dt.max(1e-6)).min(1.0) } else { 0.0 };
        self.dt = dt;
    }

    /// Puts the wished settings in force. A new lens or disc waits for its grids, and the flight with it.
    fn adopt_wishes(&mut self, ready: Ready) {
        let mut wished = self.wished().clone();
        let (reach, station) = (grid_reach(&wished), self.flight.pose().station);
        if wished.lens.model != self.settings.lens.model && wished.spin() != self.settings.spin() {
            // A lens that ignores spin cannot be shown while the spin glides away.
            self.flight.cut(&wished);
        }
        let changes = reach != grid_reach(&self.settings) && self.flight.fade() > 0.0;
        self.awaited = reach.filter(|&reach| changes && !ready(station, reach));
        if self.awaited.is_some() {
            (wished.lens.model, wished.disc) = (self.settings.lens.model, self.settings.disc.clone());
        }
        self.settings = wished;
    }

    /// The grids to trace, most urgent first.
    pub fn wanted(&self) -> Vec<(Station, Reach)> {
        let awaited = self.awaited.map(|reach| (self.flight.pose().station, reach));
        let ahead = grid_reach(&self.settings)
            .map(|reach| self.flight.wanted().into_iter().map(move |at| (at, reach)));
        awaited.into_iter().chain(ahead.into_iter().flatten()).collect()
    }

    /// What to draw, or nothing while the picture is dark. `settings` are ours, or ours with less quality.
    pub fn scene<'a>(&self, settings: &'a Settings) -> Option<Scene<'a>> {
        let closing = |seconds: f64| ((self.tour.duration() - seconds) / CLOSING_SECONDS).min(1.0);
        let fade = self
            .flight
            .fade()
            .min(self.playing().map_or(1.0, |(seconds, moment)| moment.fade.min(closing(seconds))));
        (fade > 0.0).then(|| Scene {
            supersample: 1,
            settings,
            pose: self.flight.pose(),
            eye_distance: self.eyes.get(),
            sweep: self.sweep,
            elapsed: (self.dt > 0.0).then_some(self.dt),
            fade,
            vignette: self.flight.vignette(),
        })
    }

    /// The turn that keeps the hole straight ahead, though aberration carries it toward the way we fly.
    pub fn facing(&self) -> DQuat {
        let pose = self.flight.pose();
        let hole = match self.settings.lens.model {
            LensModel::None => DVec3::NEG_Z,
            _ => cabin_from_rest() * Observer::new(pose.station, pose.velocity).gaze(Look(DVec3::NEG_X)),
        };
        let roll = if self.flight.upside_down() { PI } else { 0.0 };
        DQuat::from_euler(EulerRot::YXZ, (-hole.x).atan2(-hole.z), hole.y.clamp(-1.0, 1.0).asin(), roll)
    }

    /// A line of the captions, in the language now chosen.
    pub fn text<'a>(&'a self, key: &'a str) -> &'a str {
        self.captions.text(&self.base.tour.language, key)
    }

    /// The tour's caption and readouts, with the gauge and the clocks in any case if they are asked for.
    pub fn placard(&self, gauge: bool, clocks: bool) -> Placard {
        let moment = self.playing().map(|(_, moment)| moment);
        Placard {
            caption: moment.and_then(|moment| moment.caption.as_deref()).map(|key| self.text(key).to_owned()),
            gauge: (gauge || moment.is_some_and(|moment| moment.gauge)).then(|| self.gauge()),
            clocks: (clocks || moment.is_some_and(|moment| moment.clocks)).then(|| self.clocks()),
        }
    }

    fn gauge(&self) -> Gauge {
        let (distance, mass) = (self.eyes.get(), self.settings.hole.mass);
        Gauge { distance, text: exhibit::eye_gauge(&self.captions, &self.base.tour.language, distance, mass) }
    }

    fn clocks(&self) -> String {
        let clocks = self.flight.clocks();
        exhibit::clocks(
            &self.captions,
            &self.base.tour.language,
            clocks.wearer,
            clocks.distant,
            self.settings.hole.mass,
        )
    }
}

/// `settings` with the changes from `old` to `new`, if that state can exist.
fn changed(settings: &Settings, old: &Settings, new: &Settings) -> Result<Settings> {
    let mut settings = settings.clone();
    settings.adopt_changes(old, new);
    settings.check().map(|()| settings)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn amend(show: &mut Show, change: fn(&mut Settings)) -> Result<()> {
        let (old, mut new) = (show.wished().clone(), show.wished().clone());
        change(&mut new);
        show.amend(&old, &new).map(|()| show.step(0.1, &Command::default(), 0.0, &|_, _| true))
    }

    #[test]
    fn the_operator_overrules_one_tour_and_the_next_has_its_own_story() {
        let mut show = Show::new(Settings::default()).unwrap();
        show.play_from(0.0);
        amend(&mut show, |settings| settings.disc.enabled = true).unwrap();
        amend(&mut show, |settings| settings.effects.exposure = 2.0).unwrap();
        let state = |show: &Show| (show.settings().disc.enabled, show.settings().effects.exposure);
        assert_eq!(state(&show), (true, 2.0));
        show.play_from(0.0);
        assert_eq!(state(&show), (false, 2.0));
    }

    #[test]
    fn an_impossible_change_is_refused_whole() {
        let mut show = Show::new(Settings::default()).unwrap();
        let refused = amend(&mut show, |settings| (settings.camera.radius, settings.hole.spin) = (1.0, 0.1));
        assert!(refused.is_err() && show.base == Settings::default());
    }
}
