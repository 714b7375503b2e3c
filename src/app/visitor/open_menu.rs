//! The visitor's choice of a language, before the tour begins.

use egui::Pos2;
use glam::{DQuat, DVec3};

use super::head_tracking::CAPTION_WIDTH;
use crate::exhibit::Captions;
use crate::input::HeadPose;
use crate::settings::Languages;
use crate::ui::LanguageMenu;

/// An aim that stays on a name for this long chooses it. Less would choose names that are only being read.
const HOLD_SECONDS: f64 = 1.8;
/// The title is in each language in turn, for this long.
const TITLE_SECONDS: f64 = 1.5;

/// How the visitor acts on the menu in one step.
#[derive(Clone, Copy, Default)]
pub struct MenuAim {
    /// In shares of the menu's width and height.
    pub at: Option<Pos2>,
    /// Whether a trigger or a click chooses what is aimed at.
    pub confirms: bool,
    /// With a mouse, only a click chooses: it may have been left anywhere.
    pub is_mouse: bool,
}

/// Where a ray along the -z axis of `pointer` meets the card that has this orientation and centre.
pub fn aim_on_card(pointer: HeadPose, (orientation, centre): (DQuat, DVec3)) -> Option<Pos2> {
    let card_from_room = orientation.inverse();
    let (from, along) =
        (card_from_room * (pointer.position - centre), card_from_room * pointer.orientation * DVec3::NEG_Z);
    let hit = (from - along * from.z / along.z) / CAPTION_WIDTH;
    (from.z > 0.0 && along.z < 0.0).then(|| LanguageMenu::aim_of_hit(hit.x as f32, hit.y as f32))
}

/// A choice that is being waited for.
pub struct LanguageChoice {
    codes: Vec<String>,
    waited: f64,
    aim: MenuAim,
    /// The name that is aimed at, and for how many seconds it has been.
    held: (Option<usize>, f64),
}

/// How a choice has ended.
#[derive(Debug, PartialEq)]
pub enum Chosen {
    Language(String),
    /// The time is up.
    Nothing,
}

impl LanguageChoice {
    /// None where there is nothing to choose between.
    pub fn open(settings: &Languages) -> Option<Self> {
        let mut codes: Vec<String> = Vec::new();
        for code in settings.offered.iter().map(|code| code.to_ascii_lowercase()) {
            if !codes.contains(&code) {
                codes.push(code);
            }
        }
        (codes.len() > 1).then(|| Self { codes, waited: 0.0, aim: MenuAim::default(), held: (None, 0.0) })
    }

    /// Moves on by `dt` seconds. None while the choice is still open.
    pub fn step(&mut self, dt: f64, aim: MenuAim, settings: &Languages) -> Option<Chosen> {
        let aimed_at = aim.at.and_then(|at| LanguageMenu::button_at(at, self.codes.len()));
        let goes_on = aimed_at.is_some() && aimed_at == self.held.0 && !aim.is_mouse;
        (self.held, self.aim) = ((aimed_at, if goes_on { self.held.1 + dt } else { 0.0 }), aim);
        self.waited += dt;
        match aimed_at {
            Some(index) if aim.confirms || self.held.1 >= HOLD_SECONDS => {
                Some(Chosen::Language(self.codes[index].clone()))
            }
            // A choice that is under way is given the time to finish.
            _ => (self.waited - self.held.1 >= settings.choose_seconds).then_some(Chosen::Nothing),
        }
    }

    pub fn menu(&self, captions: &Captions) -> LanguageMenu {
        let title_code = &self.codes[(self.waited / TITLE_SECONDS) as usize % self.codes.len()];
        let title_key = if self.aim.is_mouse { "language.choose_desk" } else { "language.choose" };
        LanguageMenu {
            title: (title_code.clone(), captions.text(title_code, title_key).to_owned()),
            names: self
                .codes
                .iter()
                .map(|code| (code.clone(), captions.language_name(code).to_owned()))
                .collect(),
            // An aim beside the card shows at its edge, so that the visitor can find the way in.
            aim: self
                .aim
                .at
                .filter(|_| !self.aim.is_mouse)
                .map(|at| at.clamp(Pos2::new(0.02, 0.03), Pos2::new(0.98, 0.97))),
            progress: (self.held.1 / HOLD_SECONDS) as f32,
        }
    }
}
