//! What a film settles when it is begun and keeps to its end, and the drawing of its frames.

use anyhow::Result;
use egui::Painter;
use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::film::Film;
use super::overlays::compose_overlays;
use super::timeline::FilmStep;
use super::{OfflineRenderer, PictureSpec, Viewer};
use crate::app::{Pictures, Reading, Rig, Show};
use crate::display::{Encoding, Picture};
use crate::render::Warp;
use crate::settings::Settings;
use crate::ui::{Overlay, Writer, draw_credits};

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
    pictures: Pictures,
    overlays: Vec<Overlay>,
    warp: Option<Warp>,
}

impl<'a> FramePainter<'a> {
    /// `show` is the film's.
    pub fn new(film: &'a Film, edition: &'a Edition, show: &Show, encoding: Encoding) -> Result<Self> {
        let (pictures, warp) = (Pictures::load(film.picture_files(show))?, film.warp.clone().map(Warp::new));
        Ok(Self { film, edition, encoding, pictures, overlays: Vec::new(), warp })
    }

    pub fn paint(&mut self, renderer: &mut OfflineRenderer, step: &FilmStep) -> Result<Picture> {
        let (film, show, state) = (self.film, step.show, step.show.state());
        // A flight begins with the very picture that a still would be.
        let head = if film.timeline.tour { state.ahead() } else { Rig::aim(&state.settings.camera) };
        let rig = Rig { field: state.settings.camera.fov_deg.to_radians(), ..film.rig };
        let spec = PictureSpec { rig, head, supersample: film.supersample, encoding: self.encoding };
        let credits = self.edition.credits.as_ref().filter(|_| step.seconds.start < CREDIT_SECONDS);
        let (drawn, mut marks) =
            (spec.drawn_rig(self.warp.is_some()), state.marks(film.captions.then_some(&self.pictures)));
        marks.extend(self.pictures.logo(&state.settings).filter(|_| film.draws_credits()));
        compose_overlays(&mut self.overlays, (drawn, head), (show, &state), &marks, |painter| {
            draw_words(painter, &drawn, film.captions.then_some(show), credits)
        });
        renderer.renderer.set_props(state.props(head, head * DVec3::NEG_Z));
        renderer.render_for(
            Viewer::File,
            state.scene().as_ref(),
            &spec,
            &mut self.overlays,
            self.warp.as_mut(),
        )
    }
}

fn draw_words(painter: &Painter, rig: &Rig, captioned: Option<&Show>, credits: Option<&DrawnCredits>) {
    let picture = painter.clip_rect();
    if let Some(show) = captioned {
        let card = show.state().caption_card(&show.captions, show.language());
        card.write_on(&Writer::new(painter, show.language()), None, picture, rig.projection, rig.tilt);
    }
    if let Some(DrawnCredits { language, text }) = credits {
        draw_credits(&Writer::new(painter, language), text, picture, rig.projection);
    }
}
