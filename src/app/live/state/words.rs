//! What the visitor and the audience read and hear, from step to step.

use super::visit::Visit;
use crate::app::{CaptionTimer, Show, ShowState};
use crate::exhibit::Phase;
use crate::sound::Cue;
use crate::ui::{CaptionCard, Menu};

/// Running numbers cannot be read if they change more often than this.
const REFRESH_SECONDS: f64 = 0.1;

#[derive(Default)]
pub struct Words {
    /// In the visitor's language.
    pub card: CaptionCard,
    /// The audience's second language, if that is not the visitor's, and the card in it.
    pub second_language: Option<String>,
    pub second_card: CaptionCard,
    /// The sources' credits, while the screen is to show them.
    pub credits: Option<String>,
    /// While this is there, it takes the card's place.
    pub menu: Option<Menu>,
    timer: CaptionTimer,
    /// For what the menu says.
    menu_timer: CaptionTimer,
    next_refresh: f64,
}

impl Words {
    /// Moves on by `dt` seconds. A new caption appears at once, in the same step as its speech.
    pub fn step(&mut self, dt: f64, show: &Show, state: &ShowState, visit: &Visit, wants_credits: bool) {
        let open = show.visitor.menu.as_ref().filter(|_| visit.phase() == Phase::Visit);
        let menu = open.map(|menu| menu.card(&show.captions, show.language(), &show.base.access));
        self.menu_timer.step(dt, open.and_then(|menu| menu.spoken), show);
        // A paused caption keeps its place behind a menu.
        let key = visit.caption_key(state).filter(|_| menu.is_none() || state.is_paused);
        let is_new = self.timer.step(if state.is_paused { 0.0 } else { dt }, key, show);
        self.next_refresh -= dt;
        if is_new || self.next_refresh <= 0.0 || menu.is_some() != self.menu.is_some() {
            self.next_refresh = REFRESH_SECONDS;
            let card_in = |language| visit.caption_card(state, &show.captions, language);
            self.card = if menu.is_none() { card_in(show.language()) } else { CaptionCard::default() };
            let second =
                state.settings.languages.second().filter(|code| !code.eq_ignore_ascii_case(show.language()));
            self.second_language = second.map(str::to_owned);
            self.second_card = second.filter(|_| menu.is_none()).map(card_in).unwrap_or_default();
            // Literal words, and those that a language lacks, are the same in both.
            self.second_card.caption.take_if(|second| Some(&*second) == self.card.caption.as_ref());
            let is_credited = wants_credits || visit.phase() == Phase::Attract;
            self.credits = is_credited
                .then(|| show.reading().credits(&show.captions.languages_in_use(&show.base)))
                .flatten();
        }
        self.menu = menu;
    }

    /// What is to be heard now.
    pub fn cue(&self, show: &Show, phase: Phase) -> Cue {
        match self.menu {
            Some(_) => Cue { is_paused: false, ..self.menu_timer.cue(show, !show.is_paused()) },
            None => self.timer.cue(show, phase != Phase::Attract || show.playing().is_some()),
        }
    }
}
