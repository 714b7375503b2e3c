//! One instant of the show, as a value. Every frame is drawn from one, live and in a film.

use glam::{DQuat, DVec3};
use serde::{Deserialize, Serialize};

use super::Pulses;
use super::stopwatch::Stopwatch;
use crate::app::{Rig, aim};
use crate::exhibit::{self, Captions, Label, Question, TourPicture};
use crate::objects::Movers;
use crate::render::{Props, Scene};
use crate::settings::{Motion, Settings};
use crate::spacetime::Pose;
use crate::ui::{CaptionCard, EyeGauge};

/// All that a frame shows, apart from the visitor's own head and language, and the files that the settings name.
#[derive(Clone, Serialize, Deserialize)]
pub struct ShowState {
    /// Those in force, with the operator's language and without `remote.token`.
    pub settings: Settings,
    /// None unless the tour is playing.
    pub tour: Option<TourTime>,
    pub pose: Pose,
    /// The turn that keeps the hole straight ahead.
    pub facing: DQuat,
    /// Whether the camera falls freely.
    pub is_coasting: bool,
    pub movers: Movers,
    pub pulses: Pulses,
    /// These five are as in [`Scene`].
    pub eye_distance: f64,
    pub sweep: f64,
    pub elapsed: Option<f64>,
    pub fade: f64,
    pub vignette: f64,
    /// The key of the tour's caption, or its literal words.
    pub caption: Option<String>,
    /// The tour's, each with its opacity.
    pub pictures: Vec<(TourPicture, f64)>,
    pub labels: Vec<(Label, f64)>,
    /// For how long `teaching.drawing` has shown.
    pub drawing_seconds: f64,
    pub shows_gauge: bool,
    pub shows_clocks: bool,
    pub stopwatch: Stopwatch,
    pub is_paused: bool,
}

/// How far the tour has got.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct TourTime {
    /// With one, it is its answer that is playing.
    pub question: Option<Question>,
    /// Counted from 0.
    pub chapter: usize,
    /// From the tour's start.
    pub seconds: f64,
}

impl ShowState {
    /// What to draw, or nothing while the picture is dark.
    pub fn scene(&self) -> Option<Scene<'_>> {
        let Self { ref settings, pose, eye_distance, sweep, elapsed, fade, vignette, .. } = *self;
        (fade > 0.0).then_some(Scene {
            eye_distance,
            sweep,
            elapsed,
            fade,
            vignette,
            star_turns: self.pulses.turns,
            ..Scene::still(settings, pose)
        })
    }

    /// The props of a camera that faces `ahead`. The model shows the path of the light along `gaze`.
    pub fn props(&self, ahead: DQuat, gaze: DVec3) -> Props {
        let figures = Vec::from_iter(aim::model(&self.settings, self.pose, ahead, gaze));
        Props { movers: Some(self.movers.clone()), figures, ..Props::default() }
    }

    /// The turn of a head that looks straight ahead.
    pub fn ahead(&self) -> DQuat {
        self.facing * Rig::aim(&self.settings.camera)
    }

    /// The radii of the disc's rims, if there is a disc.
    pub fn disc_rims(&self) -> Option<(f64, f64)> {
        Scene::still(&self.settings, self.pose).disc_rims()
    }

    /// The eye distance beyond which more would look the same.
    pub fn widest_eyes(&self) -> f64 {
        self.settings.widest_eyes(self.pose.station.radius)
    }

    /// The key of the words for the soundscape's most telling sound, if the captions are to describe it.
    fn described_sound(&self) -> Option<&'static str> {
        let Settings { access, sound, lens, .. } = &self.settings;
        let is_heard = sound.plays_soundscape() && !self.is_paused;
        (access.has_larger_captions() && is_heard).then(|| match self.settings.star() {
            Some(_) => "heard.pulses",
            None if self.settings.shows_beacons() && !self.movers.beacons().is_empty() => "heard.ticks",
            None if self.settings.camera.motion.falls_in() && lens.model.lens().bends_light => "heard.rising",
            None if self.settings.camera.motion != Motion::Hover => "heard.rush",
            None => "heard.hum",
        })
    }

    /// The caption and the readouts, and what must be said of a picture that no eye would see so.
    pub fn caption_card(&self, captions: &Captions, language: &str) -> CaptionCard {
        let Self { settings, stopwatch, eye_distance: distance, .. } = self;
        let text = |key| captions.text(language, key).to_owned();
        let clocks = || exhibit::clocks(captions, language, stopwatch.wearer, stopwatch.distant);
        let mut readouts = Vec::from_iter(self.shows_clocks.then(clocks));
        if settings.shows_radio_light() {
            readouts.extend(settings.shows_telescope().then(|| text("note.telescope")));
            readouts.push(text("note.false_colour"));
        }
        if settings.star().is_some() {
            readouts.push(exhibit::true_spin(captions, language, settings.neutron_star.frequency_hz));
            readouts.push(text("note.x_rays"));
        }
        readouts.extend(self.is_paused.then(|| text("note.paused")));
        readouts.extend(self.described_sound().map(text));
        let gauge = || EyeGauge {
            distance: *distance,
            widest: self.widest_eyes(),
            text: exhibit::eye_gauge(captions, language, *distance, settings.unit()),
            note: (*distance >= self.widest_eyes()).then(|| text("gauge.widest")),
        };
        CaptionCard {
            caption: self.caption.as_deref().map(text),
            gauge: self.shows_gauge.then(gauge),
            clocks: (!readouts.is_empty()).then(|| readouts.join("\n")),
            enlargement: (settings.access.caption_scale - 1.0) as f32,
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;
    use crate::app::{OfflineRenderer, PictureSpec, Show};
    use crate::display::Encoding;

    const TOKEN: &str = "open-sesame-0123456789";

    fn picture(renderer: &mut OfflineRenderer, state: &ShowState) -> Vec<u8> {
        let (rig, head) = (Rig::pinhole(&state.settings.camera, UVec2::new(160, 90)), state.ahead());
        renderer.renderer.set_props(state.props(head, head * DVec3::NEG_Z));
        let spec = PictureSpec { rig, head, supersample: 1, encoding: Encoding::Linear };
        renderer.render_picture(state.scene().as_ref(), &spec).unwrap().0.into_bytes()
    }

    #[test]
    fn a_state_from_the_middle_of_a_tour_draws_the_same_after_json_and_holds_no_secret() {
        let sets = [&format!("remote.token={TOKEN}"), "beacons.size=1", "sky.map=none", "stars.catalog=none"];
        let mut show = Show::new(Settings::load(None, &sets.map(str::to_owned)).unwrap()).unwrap();
        let play =
            |show: &mut Show| (0..20).for_each(|_| show.step(0.1, &Default::default(), 0.0, &|_, _| true));
        show.play_chapter(5);
        play(&mut show);
        for side in [-0.2, 0.2] {
            show.throw(aim::UNHANDED_START, DVec3::new(side, 0.1, -1.0), 0.3);
        }
        show.toggle_clocks(crate::app::Lasts::Run);
        play(&mut show);

        let sent = show.state();
        let json = serde_json::to_string(&sent).unwrap();
        println!("the state has {} bytes of JSON", json.len());
        assert!(show.settings().remote.token.reveal() == TOKEN && !json.contains(TOKEN));
        let received: ShowState = serde_json::from_str(&json).unwrap();
        assert!(received.tour.is_some() && received.movers.beacons().len() >= 2);
        let card = received.caption_card(&show.captions, "de");
        assert!(
            card.caption.is_some()
                && card.clocks.is_some()
                && card == sent.caption_card(&show.captions, "de")
        );

        let mut renderer = OfflineRenderer::open(&received.settings).unwrap();
        let drawn = picture(&mut renderer, &received);
        assert!(drawn == picture(&mut renderer, &sent));
        assert!(drawn != picture(&mut renderer, &ShowState { movers: Movers::default(), ..received }));
    }
}
