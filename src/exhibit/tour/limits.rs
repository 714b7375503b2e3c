//! The operator's limits and the visitor's access, which hold in every tour.

use super::chapter::Chapter;
use super::description::describe;
use super::schema::FADE_SECONDS;
use crate::settings::{Settings, Switch};

/// Words that would be about nothing with the beacons off.
const BEACON_CAPTIONS: [&str; 3] = ["tour.beacon", "tour.beacon_slows", "class.dragged"];
/// A fall is given up to ten times its length. With time slower than that, it does not reach its end.
const SLOWEST_FALL: f64 = 0.1;
/// Words that a calm show would make untrue, and those that take their place.
const CALM_CAPTIONS: [(&str, &str); 3] =
    [("tour.orbit", "calm.hover"), ("tour.beacon", "calm.beacon"), ("tour.fall", "calm.fall")];
/// A chapter with a cut in its middle has room for all its fades.
const SHORTEST_CALMED: f64 = 6.0 * FADE_SECONDS;

/// What no chapter may exceed or turn on, and the safeguards that none may turn off.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Limits {
    speed: f64,
    time_scale: f64,
    comfort_deg: f64,
    volume: f64,
    soundscape: f64,
    vignette: bool,
    governor: bool,
    beacons: bool,
    gaze_throws: bool,
    sound: bool,
    mute: bool,
    calm: bool,
    falls: bool,
    described: bool,
}

impl Limits {
    pub fn of(base: &Settings) -> Self {
        let Settings { flight, stereo, sound, quality, beacons, access, .. } = base;
        let usual = Settings::default();
        // Tours vary these as part of their story, so only a value that has been lowered is a limit.
        let if_lowered = |value: f64, usual: f64| if value < usual { value } else { f64::INFINITY };
        Self {
            speed: flight.speed,
            time_scale: if_lowered(flight.time_scale, usual.flight.time_scale),
            comfort_deg: stereo.comfort_deg,
            volume: if_lowered(sound.volume, usual.sound.volume),
            soundscape: if_lowered(sound.soundscape, usual.sound.soundscape),
            vignette: flight.vignette,
            governor: quality.governor,
            beacons: beacons.enabled,
            gaze_throws: beacons.gaze != Switch::Off,
            sound: sound.enabled,
            mute: sound.mute,
            calm: access.calm,
            falls: !access.calm || access.calm_fall,
            described: access.described,
        }
    }

    pub fn apply_to(&self, settings: &mut Settings) {
        let Settings { flight, stereo, sound, quality, beacons, .. } = settings;
        flight.speed = flight.speed.min(self.speed);
        flight.time_scale = flight.time_scale.min(self.time_scale);
        stereo.comfort_deg = stereo.comfort_deg.min(self.comfort_deg);
        sound.volume = sound.volume.min(self.volume);
        sound.soundscape = sound.soundscape.min(self.soundscape);
        flight.vignette |= self.vignette;
        quality.governor |= self.governor;
        beacons.enabled &= self.beacons;
        if !self.gaze_throws {
            beacons.gaze = Switch::Off;
        }
        sound.enabled &= self.sound;
        sound.mute |= self.mute;
    }

    /// The `written` chapters as they are played. Each keeps its number, so that a show control's cues stay right.
    pub fn played(&self, written: &[Chapter]) -> Vec<Chapter> {
        let mut played: Vec<Chapter> = Vec::new();
        let mut last_description = None;
        for chapter in written {
            let is_skipped = !self.beacons && is_about_beacons(chapter)
                || !self.falls && chapter.start_settings.camera.motion.falls_in();
            let mut chapter = if is_skipped { chapter.skipped() } else { chapter.slowed(self.pace(chapter)) };
            if self.calm && !is_skipped {
                calm(&mut chapter);
            }
            if let Some(previous) = played.last() {
                chapter.start = previous.end();
                chapter.opens_with_cut |= is_skipped || previous.seconds == 0.0;
                chapter.cuts =
                    previous.cuts + u32::from(previous.is_calmed) + u32::from(chapter.opens_with_cut);
            }
            if self.described && !is_skipped {
                last_description = describe(&mut chapter, last_description.as_deref());
            }
            played.push(chapter);
        }
        played
    }

    /// The share of its written speed at which a chapter plays.
    fn pace(&self, chapter: &Chapter) -> f64 {
        let gentle = self.speed.min(1.0);
        // Words that are timed to a fall, the visitor's, a beacon's or a star's, slow down with time.
        let [first, last] = [0.0, 1.0].map(|progress| chapter.settings_at(progress).flight.time_scale);
        let in_step = (self.time_scale / first.max(last).max(f64::MIN_POSITIVE)).clamp(SLOWEST_FALL, 1.0);
        if chapter.start_settings.camera.motion.falls_in() {
            gentle.min(in_step)
        } else if is_about_beacons(chapter) || chapter.start_settings.shows_torn_star() {
            in_step
        } else if chapter.flies() {
            gentle
        } else {
            1.0
        }
    }
}

/// Puts a fade in place of a chapter's flight. `Settings::with_access` does the rest.
fn calm(chapter: &mut Chapter) {
    for (_, key) in &mut chapter.captions {
        if let Some((_, instead)) = CALM_CAPTIONS.iter().find(|(untrue, _)| untrue == key) {
            *key = (*instead).to_owned();
        }
    }
    if chapter.flies() && !chapter.start_settings.camera.motion.falls_in() {
        *chapter =
            Chapter { is_calmed: true, ..chapter.slowed((chapter.seconds / SHORTEST_CALMED).min(1.0)) };
    }
}

fn is_about_beacons(chapter: &Chapter) -> bool {
    let mut words =
        chapter.captions.iter().map(|(_, key)| key.as_str()).filter(|key| !key.is_empty()).peekable();
    !chapter.throws.is_empty() && words.peek().is_some() && words.all(|key| BEACON_CAPTIONS.contains(&key))
}
