//! What there is to read of the show, in one language.

use super::Show;
use crate::exhibit;
use crate::ui::{CaptionCard, EyeGauge};

/// The show's words for a reader of one language.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub show: &'a Show,
    pub language: &'a str,
}

impl Show {
    /// The words in the visitor's language.
    pub fn reading(&self) -> Reading<'_> {
        Reading { show: self, language: self.language() }
    }

    /// The words in the audience's second language, if that is not the visitor's.
    pub fn second_reading(&self) -> Option<Reading<'_>> {
        let language =
            self.settings().languages.second().filter(|code| !code.eq_ignore_ascii_case(self.language()))?;
        Some(Reading { show: self, language })
    }

    /// A line of the captions, in the language now chosen.
    pub fn text<'a>(&'a self, key: &'a str) -> &'a str {
        self.reading().text(key)
    }

    /// The tour's caption and readouts, with the gauge and the clocks in any case if they are asked for, and the
    /// note that a picture in false colour needs.
    pub fn caption_card(&self, gauge: bool, clocks: bool) -> CaptionCard {
        self.reading().card(gauge, clocks)
    }
}

impl<'a> Reading<'a> {
    pub fn text(self, key: &'a str) -> &'a str {
        self.show.captions.text(self.language, key)
    }

    /// See [`Show::caption_card`].
    pub fn card(self, gauge: bool, clocks: bool) -> CaptionCard {
        let moment = self.show.playing().map(|(_, moment)| moment);
        let clocks = (clocks || self.show.shows_clocks()).then(|| self.clocks());
        let readouts = Vec::from_iter(clocks.into_iter().chain(self.picture_note()));
        CaptionCard {
            caption: self.show.caption_key().map(|key| self.text(key).to_owned()),
            gauge: (gauge || moment.is_some_and(|moment| moment.gauge)).then(|| self.gauge()),
            clocks: (!readouts.is_empty()).then(|| readouts.join("\n")),
        }
    }

    /// What must be said of a picture that no eye would see so.
    pub fn picture_note(self) -> Option<String> {
        let settings = self.show.settings();
        let telescope = settings.shows_telescope().then(|| self.text("note.telescope"));
        let lines = Vec::from_iter(telescope.into_iter().chain([self.text("note.false_colour")]));
        settings.shows_radio_light().then(|| lines.join("\n"))
    }

    /// The sources of the sky, and of the voice if the built-in one speaks the tour in any of `spoken_languages`.
    pub fn credits(self, spoken_languages: &[&str]) -> Option<String> {
        let Show { captions, tour, .. } = self.show;
        let is_synthetic = |language: &&str| {
            let recording = |key| self.show.narration().recording(captions, language, key);
            tour.captions()
                .iter()
                .filter_map(|caption| recording(caption.key))
                .any(|found| found.is_builtin())
        };
        let settings = self.show.settings();
        exhibit::credits(
            captions,
            self.language,
            settings,
            settings.sound.enabled && spoken_languages.iter().any(is_synthetic),
        )
    }

    fn gauge(self) -> EyeGauge {
        let (distance, mass) = (self.show.eyes.get(), self.show.settings().hole.mass);
        EyeGauge { distance, text: exhibit::eye_gauge(&self.show.captions, self.language, distance, mass) }
    }

    fn clocks(self) -> String {
        let clocks = self.show.stopwatch();
        exhibit::clocks(&self.show.captions, self.language, clocks.wearer, clocks.distant)
    }
}
