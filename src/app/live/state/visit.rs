//! Who is there, and what to tell them.

use crate::app::ShowState;
use crate::exhibit::{self, Captions, Event, Kiosk, Phase, Presence, Signals};
use crate::settings;
use crate::settings::WorldKind;
use crate::ui::CaptionCard;

/// How long the hint on how to fly stays.
const HINT_SECONDS: f64 = 8.0;
/// The gauge lingers this long after the eye distance was last changed by hand.
const GAUGE_SECONDS: f64 = 4.0;

/// The means by which the visitor can fly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlightControl {
    Sticks,
    Lean,
    /// A headset with no controllers, and leaning turned off.
    None,
    /// A headset whose wearer cannot move their head.
    OneSwitch,
    Keyboard,
}

/// The signs of life in one frame.
#[derive(Clone, Copy, Default)]
pub struct Activity {
    /// None without a headset, when the mouse and the keys stand for it.
    pub headset: Option<Signals>,
    pub controllers: bool,
    pub keyboard: bool,
    /// Whether a still visitor has pressed their switch.
    pub switch: bool,
    /// For how many seconds a visitor who gives no sign is still taken to be there, unless the headset says otherwise.
    pub patience: f64,
    /// Those seconds do not count while a tour is playing.
    pub is_touring: bool,
}

/// The visit under way. Outside kiosk mode it never ends.
pub struct Visit {
    presence: Presence,
    kiosk: Option<Kiosk>,
    /// Seconds since the keys or the mouse were last used.
    keyboard_idle: f64,
    /// Seconds since any sign of life, or since the tour stopped.
    quiet_seconds: f64,
    /// For how long the visitor has been free to fly by the present means.
    free_flight: (FlightControl, f64),
    /// The seconds for which the eye-distance gauge still shows.
    gauge_left: f64,
    /// Whether a tilt of the head changes the eye distance, while the gauge is up or the visitor flies.
    pub can_tilt: bool,
}

impl Visit {
    /// Nobody is there yet.
    pub fn new(settings: &settings::Kiosk) -> Self {
        Self {
            presence: Presence::new(),
            kiosk: settings.enabled.then(|| Kiosk::new(settings)),
            keyboard_idle: f64::INFINITY,
            quiet_seconds: 0.0,
            free_flight: (FlightControl::Keyboard, 0.0),
            gauge_left: 0.0,
            can_tilt: false,
        }
    }

    /// Where the kiosk's cycle stands.
    pub fn phase(&self) -> Phase {
        self.kiosk.as_ref().map_or(Phase::Visit, Kiosk::phase)
    }

    /// Moves on by `dt` seconds, and says whether a visit begins or ends.
    pub fn step(&mut self, dt: f64, settings: &settings::Kiosk, activity: Activity) -> Option<Event> {
        self.gauge_left -= dt;
        self.keyboard_idle = if activity.keyboard { 0.0 } else { self.keyboard_idle + dt };
        let on_head = self.presence.step(dt, activity.headset.unwrap_or_default());
        let (there, active) = match activity.headset {
            Some(_) => (on_head, self.presence.is_moving() || activity.controllers),
            None => (self.keyboard_idle < settings.idle_seconds, activity.keyboard),
        };
        self.quiet_seconds =
            if active || activity.switch || activity.is_touring { 0.0 } else { self.quiet_seconds + dt };
        let may_be_worn =
            activity.headset.is_none_or(|headset| headset.focused && headset.user_present != Some(false));
        let is_waited_for = self.phase() != Phase::Attract && self.quiet_seconds < activity.patience;
        let is_vouched_for = may_be_worn && (is_waited_for || activity.switch);
        if !settings.enabled {
            self.kiosk = None;
            return None;
        }
        let kiosk = self.kiosk.get_or_insert_with(|| Kiosk::new(settings));
        kiosk.configure(settings);
        kiosk.step(dt, there || is_vouched_for, active || is_vouched_for).inspect(|_| self.gauge_left = 0.0)
    }

    /// Times the hint, which starts again after a tour and when the means of flying change.
    pub fn time_hint(&mut self, dt: f64, control: FlightControl, touring: bool) {
        let goes_on = control == self.free_flight.0 && !touring && self.phase() != Phase::Attract;
        self.free_flight = (control, if goes_on { self.free_flight.1 + dt } else { 0.0 });
    }

    /// Shows the gauge for a while.
    pub fn show_gauge(&mut self) {
        self.gauge_left = GAUGE_SECONDS;
    }

    /// The key of the caption that is to be read now: the kiosk's, the tour's or a hint's.
    pub fn caption_key<'a>(&self, state: &'a ShowState) -> Option<&'a str> {
        let (control, free_for) = self.free_flight;
        let [with_a_headset, at_a_desk] = match state.settings.spacetime.kind {
            WorldKind::Kerr => ["kiosk.attract", "kiosk.attract_desk"],
            WorldKind::Wormhole => ["kiosk.wormhole", "kiosk.wormhole_desk"],
            WorldKind::NeutronStar => ["kiosk.star", "kiosk.star_desk"],
        };
        match (self.phase(), control) {
            // A guide can play the tour to the audience with nobody in the headset.
            (Phase::Attract | Phase::Visit, _) if state.tour.is_some() => state.caption.as_deref(),
            (Phase::Attract, FlightControl::Keyboard) => Some(at_a_desk),
            (Phase::Attract, _) => Some(with_a_headset),
            (Phase::Countdown { .. }, FlightControl::Keyboard) => Some("kiosk.countdown_desk"),
            (Phase::Countdown { .. }, FlightControl::OneSwitch) => Some("kiosk.countdown_switch"),
            (Phase::Countdown { .. }, _) => Some("kiosk.countdown"),
            _ if self.gauge_left > 0.0 => None,
            _ if free_for >= HINT_SECONDS => {
                (self.can_tilt && free_for < 2.0 * HINT_SECONDS).then_some("hint.tilt")
            }
            (_, FlightControl::Sticks) => Some("hint.stick"),
            (_, FlightControl::OneSwitch) => Some("hint.switch"),
            (_, FlightControl::Lean) => Some("hint.lean"),
            (_, FlightControl::Keyboard) if self.kiosk.is_some() => Some("hint.desk"),
            (_, FlightControl::Keyboard) => Some("hint.operator"),
            (_, FlightControl::None) => None,
        }
    }

    /// All that there is to read now: the show's card, with what concerns this visit.
    pub fn caption_card(&self, state: &ShowState, captions: &Captions, language: &str) -> CaptionCard {
        let (is_there, coasts_freely) =
            (self.phase() == Phase::Visit, state.is_coasting && state.tour.is_none());
        let mut own = ShowState {
            caption: self.caption_key(state).map(str::to_owned),
            shows_gauge: is_there && (state.shows_gauge || self.gauge_left > 0.0),
            shows_clocks: is_there && (state.shows_clocks || coasts_freely),
            ..state.clone()
        };
        // A waiting kiosk plays no soundscape, so there is none to describe.
        own.settings.sound.mute |= self.phase() == Phase::Attract && state.tour.is_none();
        let mut card = own.caption_card(captions, language);
        if let Some(gauge) = card.gauge.as_mut().filter(|_| self.can_tilt) {
            gauge.note.get_or_insert_with(|| captions.text(language, "gauge.tilt").to_owned());
        }
        if let Phase::Countdown { seconds_left } = self.phase() {
            card.caption = card.caption.map(|words| exhibit::countdown(&words, seconds_left));
        }
        card
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::Show;
    use crate::settings::Settings;

    fn caption(visit: &Visit, show: &Show) -> Option<String> {
        visit.caption_card(&show.state(), &show.captions, show.language()).caption
    }

    fn kiosk() -> Settings {
        let mut settings = Settings::default();
        settings.kiosk.enabled = true;
        settings
    }

    fn run(visit: &mut Visit, seconds: u32, activity: Activity) -> Vec<Event> {
        (0..seconds).filter_map(|_| visit.step(1.0, &kiosk().kiosk, activity)).collect()
    }

    #[test]
    fn without_a_headset_input_is_presence() {
        let (mut visit, show) = (Visit::new(&kiosk().kiosk), Show::new(kiosk()).unwrap());
        assert_eq!(run(&mut visit, 100, Activity::default()), []);
        assert_eq!(caption(&visit, &show).as_deref(), Some(show.text("kiosk.attract_desk")));
        assert_eq!(run(&mut visit, 1, Activity { keyboard: true, ..Activity::default() }), [Event::Begin]);
        assert_eq!(run(&mut visit, 33, Activity::default()), []);
        assert!(caption(&visit, &show).unwrap().ends_with(" 7 s"));
        assert_eq!(run(&mut visit, 100, Activity::default()), [Event::Reset]);
    }

    #[test]
    fn beside_a_headset_the_mouse_begins_no_visit() {
        let activity = Activity {
            headset: Some(Signals::default()),
            controllers: true,
            keyboard: true,
            ..Activity::default()
        };
        assert_eq!(run(&mut Visit::new(&kiosk().kiosk), 100, activity), []);
    }

    #[test]
    fn a_hint_passes_and_returns_with_new_means() {
        let show = Show::new(Settings::default()).unwrap();
        let mut visit = Visit::new(&show.base.kiosk);
        let hints = [FlightControl::Sticks, FlightControl::Sticks, FlightControl::Lean].map(|control| {
            visit.time_hint(HINT_SECONDS, control, false);
            caption(&visit, &show)
        });
        assert_eq!(
            hints,
            [Some("hint.stick"), None, Some("hint.lean")].map(|key| Some(show.text(key?).into()))
        );
    }
}
