//! What there is to hear of the show.

use std::f64::consts::TAU;

use super::Show;
use crate::sound::{Ambience, BeaconClock, Cue, Speech};

/// Follows which caption is on show, and for how long it has been.
#[derive(Default)]
pub struct CaptionTimer {
    /// Its key, and [`Show::tour_jumps`] when it appeared.
    shown: Option<(String, u64)>,
    /// How many times that has changed.
    showing: u64,
    seconds: f64,
}

impl CaptionTimer {
    /// Moves on by `dt` seconds, after which `key` is on show. Says whether that is a new caption.
    pub fn step(&mut self, dt: f64, key: Option<&str>, show: &Show) -> bool {
        let shown = key.map(|key| (key, show.tour_jumps));
        let is_new = self.shown.as_ref().map(|(key, jumps)| (key.as_str(), *jumps)) != shown;
        self.seconds += dt;
        if is_new {
            *self = Self {
                shown: shown.map(|(key, jumps)| (key.to_owned(), jumps)),
                showing: self.showing + 1,
                seconds: 0.0,
            };
        }
        is_new
    }

    /// What is to be heard now. With no listener, there is no soundscape.
    pub fn cue(&self, show: &Show, has_listener: bool) -> Cue {
        let sound = &show.settings().sound;
        let recording = |key: &str| show.narration.recording(&show.captions, show.language(), key);
        let spoken = self.shown.as_ref().and_then(|(key, _)| recording(key));
        let now = show.playing().map_or(-1.0, |(seconds, _)| seconds);
        let upcoming = show.tour_in_play().captions().into_iter().find(|caption| caption.seconds.start > now);
        Cue {
            volume: if sound.enabled && !sound.mute { sound.volume } else { 0.0 },
            speech: spoken.map(|recording| Speech {
                recording,
                showing: self.showing,
                seconds: self.seconds,
            }),
            upcoming: upcoming.and_then(|caption| recording(caption.key)),
            ambience: if has_listener && sound.soundscape > 0.0 {
                ambience(show)
            } else {
                Ambience::default()
            },
            is_paused: show.is_paused(),
            hole: None,
        }
    }
}

fn ambience(show: &Show) -> Ambience {
    let (settings, pose) = (show.settings(), show.flight.pose());
    let rates = show.flight.proper_rates();
    let feels_gravity = settings.lens.model.lens().bends_light && !settings.shows_telescope();
    let clock_rate = if feels_gravity { rates.clock_rate } else { 1.0 };
    let beacons = show.beacons().iter().filter(|_| settings.shows_beacons()).filter_map(|beacon| {
        let seen = beacon.path.clock_seen_from(&pose)?;
        // The visitor's own slow clock makes all that comes to them seem quicker.
        let shift = if clock_rate > 0.0 { seen.rate / clock_rate } else { seen.rate };
        Some(BeaconClock { number: beacon.number, flashes: seen.proper_time / beacon.period, shift })
    });
    Ambience {
        level: settings.sound.soundscape,
        orbit_hz: rates.turning * settings.flight.time_scale / TAU,
        clock_rate,
        beacons: beacons.collect(),
        pulsar_hz: settings.neutron_star.frequency_hz,
        pulse: show.pulses.strength(),
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::settings::Settings;

    fn show(sets: &str) -> Show {
        Show::new(Settings::load(None, &Vec::from_iter(sets.split(' ').map(str::to_owned))).unwrap()).unwrap()
    }

    fn step(show: &mut Show, dt: f64) -> Ambience {
        show.step(dt, &Default::default(), 0.0, &|_, _| true);
        CaptionTimer::default().cue(show, true).ambience
    }

    /// On a circle round a still hole, dτ/dt = √(1 − 3/r) and dφ/dt = r^−1.5.
    #[test]
    fn the_orbit_and_the_clock_are_heard_at_their_textbook_rates() {
        let mut show = show("hole.spin=0 camera.radius=12 camera.inclination_deg=90 flight.time_scale=5");
        let Ambience { orbit_hz, clock_rate, .. } = step(&mut show, 0.01);
        assert!((clock_rate - 0.75f64.sqrt()).abs() < 1e-6, "{clock_rate}");
        assert!((orbit_hz * TAU / 5.0 * clock_rate * 12f64.powf(1.5) - 1.0).abs() < 1e-6, "{orbit_hz}");
    }

    #[test]
    fn a_falling_beacons_ticks_sink_by_a_factor_e_in_4_m_and_stop() {
        let mut show = show("hole.spin=0 camera.radius=20 camera.motion=hover flight.time_scale=1");
        step(&mut show, 0.01);
        show.throw(DVec3::NEG_Z, DVec3::NEG_Z, 0.6);
        let heard = Vec::from_iter(
            (0..1500)
                .filter_map(|index| Some((0.1 * f64::from(index), *step(&mut show, 0.1).beacons.first()?))),
        );
        let first_below = |shift: f64| heard.iter().find(|(_, beacon)| beacon.shift < shift).unwrap();
        // Thrown at 0.6 c, it starts with the Doppler shift of 1/2.
        assert!((heard[5].1.shift - 0.5).abs() < 0.03, "{}", heard[5].1.shift);
        let (early, late) = (first_below(0.01), first_below(0.01 / 4f64.exp()));
        let e_folding = (late.0 - early.0) / 0.9f64.sqrt() / (early.1.shift / late.1.shift).ln();
        assert!(
            (e_folding / 4.0 - 1.0).abs() < 0.03 && late.1.flashes - early.1.flashes < 0.05,
            "{e_folding}"
        );
    }

    #[test]
    fn a_caption_is_spoken_again_when_the_tour_restarts_and_mute_silences_all() {
        let (mut show, mut timer) = (show("sound.mute=true"), CaptionTimer::default());
        assert!(timer.cue(&show, true).upcoming.unwrap().name().ends_with("tour.arrival"));
        let mut is_new = |show: &Show| timer.step(1.0, show.caption_key(), show);
        show.play_from(0.0);
        assert_eq!([is_new(&show), is_new(&show)], [true, false]);
        show.play_from(0.0);
        assert_eq!([is_new(&show), is_new(&show)], [true, false]);
        let cue = timer.cue(&show, true);
        assert!(
            cue.volume == 0.0
                && cue.speech.unwrap().seconds == 1.0
                && cue.upcoming.unwrap().name().ends_with("tour.name")
        );
    }
}
