//! What a film settles when it is begun and keeps to its end, and the drawing of its frames.

use anyhow::Result;
use egui::Painter;
use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::film::Film;
use super::timeline::FilmStep;
use super::{OfflineRenderer, PictureSpec};
use crate::app::{Reading, Rig, Show};
use crate::display::{Encoding, Picture};
use crate::render::Warp;
use crate::settings::Settings;
use crate::ui::{CaptionCard, Overlay, Writer, draw_credits};

/// The credits stay on the picture for this long from a film's start.
pub(super) const CREDIT_SECONDS: f64 = 6.0;

#[derive(Clone)]
pub(super) struct Edition {
    /// A film that was begun before the disc had height is finished without it.
    pub has_flat_disc: bool,
    pub credits: Option<DrawnCredits>,
}

/// The credits on a film's first frames.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct DrawnCredits {
    language: String,
    pub text: String,
}

impl Edition {
    /// That of a film that is begun now, in the language of `reading`.
    pub fn current(film: &Film, reading: Reading) -> Self {
        let text = film.credits(reading).filter(|_| film.draws_credits());
        let credits = text.map(|text| DrawnCredits { language: reading.language.to_owned(), text });
        Self { has_flat_disc: false, credits }
    }

    pub fn new_show(&self, settings: &Settings) -> Result<Show> {
        let mut settings = settings.clone();
        if self.has_flat_disc && settings.disc.thickness == Settings::default().disc.thickness {
            settings.disc.thickness = 0.0;
        }
        Show::new(settings)
    }
}

/// Draws the frames of one edition of a film.
pub(super) struct FramePainter<'a> {
    film: &'a Film,
    edition: &'a Edition,
    encoding: Encoding,
    overlay: Overlay,
    warp: Option<Warp>,
}

impl<'a> FramePainter<'a> {
    pub fn new(film: &'a Film, edition: &'a Edition, encoding: Encoding) -> Self {
        Self { film, edition, encoding, overlay: Overlay::new(), warp: film.warp.clone().map(Warp::new) }
    }

    pub fn paint(&mut self, renderer: &mut OfflineRenderer, step: &FilmStep) -> Result<Picture> {
        let (film, show, state) = (self.film, step.show, step.show.state());
        // A flight begins with the very picture that a still would be.
        let head = if film.timeline.tour { state.ahead() } else { Rig::aim(&state.settings.camera) };
        let rig = Rig { field: state.settings.camera.fov_deg.to_radians(), ..film.rig };
        let spec = PictureSpec { rig, head, supersample: film.supersample, encoding: self.encoding };
        let credits = self.edition.credits.as_ref().filter(|_| step.seconds.start < CREDIT_SECONDS);
        let written_on = if self.warp.is_some() { film.rig.dome_master() } else { film.rig };
        self.overlay.compose(written_on.size, Default::default(), |painter| {
            draw_words(painter, &written_on, film.captions.then_some(show), credits)
        });
        renderer.renderer.set_props(state.props(head, head * DVec3::NEG_Z));
        renderer.render(state.scene().as_ref(), &spec, &mut self.overlay, self.warp.as_mut())
    }
}

fn draw_words(painter: &Painter, rig: &Rig, captioned: Option<&Show>, credits: Option<&DrawnCredits>) {
    let picture = painter.clip_rect();
    if let Some(show) = captioned {
        let (room, anchor) = CaptionCard::room_on(picture, rig.projection, rig.tilt);
        let card = show.state().caption_card(&show.captions, show.language());
        card.write(&Writer::new(painter, show.language()), None, room, anchor);
    }
    if let Some(DrawnCredits { language, text }) = credits {
        draw_credits(&Writer::new(painter, language), text, picture, rig.projection);
    }
}
