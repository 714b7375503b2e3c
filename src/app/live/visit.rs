//! Who is there, and what to tell them.

use crate::app::Show;
use crate::exhibit::{self, Event, Kiosk, Phase, Presence, Signals};
use crate::settings::{self, Motion};
use crate::ui::Placard;

const HINT_SECONDS: f64 = 8.0;
/// The gauge lingers this long after the eye distance was last changed by hand.
const GAUGE_SECONDS: f64 = 4.0;

/// The means by which the visitor can fly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Means {
    Sticks,
    Lean,
    /// A headset with neither.
    Looking,
    Desk,
}

/// The signs of life in one frame.
#[derive(Clone, Copy, Default)]
pub struct Signs {
    /// None without a headset, when the mouse and the keys stand for it.
    pub headset: Option<Signals>,
    pub hands: bool,
    pub desk: bool,
}

/// The visit under way. Outside kiosk mode it never ends.
pub struct Visit {
    /// Whether the operator has called up the clocks.
    pub clocks: bool,
    presence: Presence,
    kiosk: Option<Kiosk>,
    desk_idle: f64,
    /// For how long the visitor has been free to fly by the present means.
    free: (Means, f64),
    gauge_left: f64,
}

impl Visit {
    /// Nobody is there yet.
    pub fn new(settings: &settings::Kiosk) -> Self {
        Self {
            clocks: false,
            presence: Presence::new(),
            kiosk: settings.enabled.then(|| Kiosk::new(settings)),
            desk_idle: f64::INFINITY,
            free: (Means::Desk, 0.0),
            gauge_left: 0.0,
        }
    }

    /// Where the kiosk's cycle stands.
    pub fn phase(&self) -> Phase {
        self.kiosk.as_ref().map_or(Phase::Visit, Kiosk::phase)
    }

    /// Moves on by `dt` seconds, and says whether a visit begins or ends.
    pub fn step(&mut self, dt: f64, settings: &settings::Kiosk, signs: Signs) -> Option<Event> {
        self.gauge_left -= dt;
        self.desk_idle = if signs.desk { 0.0 } else { self.desk_idle + dt };
        let on_head = self.presence.step(dt, signs.headset.unwrap_or_default());
        let (there, active) = match signs.headset {
            Some(_) => (on_head, self.presence.is_moving() || signs.hands),
            None => (self.desk_idle < settings.idle_seconds, signs.desk),
        };
        if !settings.enabled {
            self.kiosk = None;
            return None;
        }
        let kiosk = self.kiosk.get_or_insert_with(|| Kiosk::new(settings));
        kiosk.configure(settings);
        kiosk.step(dt, there, active).inspect(|_| self.gauge_left = 0.0)
    }

    /// Times the hint, which starts again after a tour and when the means of flying change.
    pub fn time_hint(&mut self, dt: f64, means: Means, touring: bool) {
        let goes_on = means == self.free.0 && !touring && self.phase() != Phase::Attract;
        self.free = (means, if goes_on { self.free.1 + dt } else { 0.0 });
    }

    /// Shows the gauge for a while.
    pub fn call_gauge(&mut self) {
        self.gauge_left = GAUGE_SECONDS;
    }

    /// What there is to read now.
    pub fn placard(&self, show: &Show) -> Placard {
        let (means, free_for) = self.free;
        let only = |caption: String| Placard { caption: Some(caption), ..Placard::default() };
        match (self.phase(), means) {
            (Phase::Attract, Means::Desk) => return only(show.text("kiosk.attract_desk").into()),
            (Phase::Attract, _) => return only(show.text("kiosk.attract").into()),
            (Phase::Countdown { seconds_left }, _) => {
                let key = if means == Means::Desk { "kiosk.countdown_desk" } else { "kiosk.countdown" };
                return only(exhibit::countdown(show.text(key), seconds_left));
            }
            (Phase::Visit, _) => {}
        }
        let untoured = show.playing().is_none();
        let coasting = untoured && !matches!(show.flight.motion(), Motion::Hover | Motion::Orbit);
        let mut placard = show.placard(self.gauge_left > 0.0, self.clocks || coasting);
        if untoured && placard.gauge.is_none() && free_for < HINT_SECONDS {
            let hint = match means {
                Means::Sticks => Some("hint.stick"),
                Means::Lean => Some("hint.lean"),
                Means::Desk if self.kiosk.is_some() => Some("hint.desk"),
                Means::Desk => Some("hint.operator"),
                Means::Looking => None,
            };
            placard.caption = hint.map(|key| show.text(key).to_owned());
        }
        placard
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::Settings;

    fn kiosk() -> Settings {
        let mut settings = Settings::default();
        settings.kiosk.enabled = true;
        settings
    }

    fn run(visit: &mut Visit, seconds: u32, signs: Signs) -> Vec<Event> {
        (0..seconds).filter_map(|_| visit.step(1.0, &kiosk().kiosk, signs)).collect()
    }

    #[test]
    fn without_a_headset_input_is_presence() {
        let (mut visit, show) = (Visit::new(&kiosk().kiosk), Show::new(kiosk()).unwrap());
        assert_eq!(run(&mut visit, 100, Signs::default()), []);
        assert_eq!(visit.placard(&show).caption.as_deref(), Some(show.text("kiosk.attract_desk")));
        assert_eq!(run(&mut visit, 1, Signs { desk: true, ..Signs::default() }), [Event::Begin]);
        assert_eq!(run(&mut visit, 33, Signs::default()), []);
        assert!(visit.placard(&show).caption.unwrap().ends_with(" 7 s"));
        assert_eq!(run(&mut visit, 100, Signs::default()), [Event::Reset]);
    }

    #[test]
    fn beside_a_headset_the_mouse_begins_no_visit() {
        let signs = Signs { headset: Some(Signals::default()), hands: true, desk: true };
        assert_eq!(run(&mut Visit::new(&kiosk().kiosk), 100, signs), []);
    }

    #[test]
    fn a_hint_passes_and_returns_with_new_means() {
        let show = Show::new(Settings::default()).unwrap();
        let mut visit = Visit::new(&show.base.kiosk);
        let hints = [Means::Sticks, Means::Sticks, Means::Lean].map(|means| {
            visit.time_hint(HINT_SECONDS, means, false);
            visit.placard(&show).caption
        });
        assert_eq!(
            hints,
            [Some("hint.stick"), None, Some("hint.lean")].map(|key| Some(show.text(key?).into()))
        );
    }
}
