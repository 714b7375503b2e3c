//! A menu that waits for the visitor, who chooses by gaze, by pointing, or with one switch.

use egui::Pos2;
use glam::{DQuat, DVec3};

use super::head_tracking::CAPTION_WIDTH;
use super::menu_item::MenuItem;
use crate::exhibit::Captions;
use crate::input::HeadPose;
use crate::settings::{Access, Languages, Settings};
use crate::ui::Menu;

/// An aim that stays on a name for this long chooses it. Less would choose names that are only being read.
const HOLD_SECONDS: f64 = 1.8;
/// The title of the languages is in each in turn, for this long.
const TITLE_SECONDS: f64 = 1.5;
/// With one switch, every choice is offered this many times before the time is up.
const SCAN_ROUNDS: f64 = 2.0;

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
    (from.z > 0.0 && along.z < 0.0).then(|| Menu::aim_of_hit(hit.x as f32, hit.y as f32))
}

#[derive(Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Topic {
    Language,
    Access,
    /// What to do after a pause.
    Pause,
}

pub struct OpenMenu {
    pub topic: Topic,
    /// Whether the title and each item light up in turn, for one switch. Aiming then does nothing.
    is_scanning: bool,
    items: Vec<MenuItem>,
    /// Seconds since it opened, or since the last choice.
    waited: f64,
    aim: MenuAim,
    /// The item that is lit, and for how many seconds it has been.
    lit: (Option<usize>, f64),
    /// The item that has just been chosen. A gaze must leave it before it can choose it again.
    spent: Option<usize>,
    /// The key of the words that were last to be spoken.
    pub spoken: Option<&'static str>,
}

/// How a step has ended.
#[derive(Debug, PartialEq)]
pub enum Chosen {
    Item(MenuItem),
    /// The time is up.
    Nothing,
}

impl OpenMenu {
    /// None where there is nothing to choose between.
    pub fn of_languages(settings: &Settings) -> Option<Self> {
        let (Languages { offered, .. }, mut items) = (&settings.languages, Vec::new());
        for item in offered.iter().map(|code| MenuItem::Language(code.to_ascii_lowercase())) {
            if !items.contains(&item) {
                items.push(item);
            }
        }
        (items.len() > 1).then(|| Self::new(Topic::Language, items, &settings.access))
    }

    /// None unless access is offered.
    pub fn of_access(access: &Access) -> Option<Self> {
        access.offered.then(|| Self::new(Topic::Access, MenuItem::ACCESS.to_vec(), access))
    }

    pub fn of_pause(access: &Access) -> Self {
        Self::new(Topic::Pause, MenuItem::PAUSE.to_vec(), access)
    }

    fn new(topic: Topic, items: Vec<MenuItem>, access: &Access) -> Self {
        let (aim, lit) = (MenuAim::default(), (None, 0.0));
        let mut menu = Self {
            topic,
            is_scanning: access.still,
            items,
            waited: 0.0,
            aim,
            lit,
            spent: None,
            spoken: None,
        };
        menu.spoken = menu.spoken_title();
        menu
    }

    /// Goes over to one switch. Says whether that is news.
    pub fn start_scanning(&mut self) -> bool {
        let is_news = !std::mem::replace(&mut self.is_scanning, true);
        if is_news {
            (self.waited, self.lit, self.spoken) = (0.0, (None, 0.0), self.spoken_title());
        }
        is_news
    }

    /// Moves on by `dt` seconds. None while it is still waiting.
    pub fn step(&mut self, dt: f64, aim: MenuAim, settings: &Settings) -> Option<Chosen> {
        let (before, scan_seconds) = (self.lit.0, settings.access.scan_seconds);
        self.waited += dt;
        let (chosen, is_up) = if self.is_scanning {
            self.aim = MenuAim::default();
            self.lit.1 += dt;
            if self.lit.1 >= scan_seconds {
                self.lit =
                    (Some(before.map_or(0, |index| index + 1)).filter(|&next| next < self.items.len()), 0.0);
            }
            let rounds = SCAN_ROUNDS * (self.items.len() + 1) as f64 * scan_seconds;
            (before.filter(|_| aim.confirms), self.waited >= rounds.max(settings.languages.choose_seconds))
        } else {
            let aimed_at = aim.at.and_then(|at| Menu::button_at(at, self.items.len()));
            self.spent.take_if(|spent| Some(*spent) != aimed_at);
            let goes_on = aimed_at.is_some() && aimed_at == before && !aim.is_mouse && self.spent.is_none();
            (self.lit, self.aim) = ((aimed_at, if goes_on { self.lit.1 + dt } else { 0.0 }), aim);
            // A choice that is under way is given the time to finish.
            let is_up = self.waited - self.lit.1 >= settings.languages.choose_seconds;
            (aimed_at.filter(|_| aim.confirms || self.lit.1 >= HOLD_SECONDS), is_up)
        };
        if let Some(index) = self.lit.0.filter(|_| self.lit.0 != before) {
            self.spoken = self.items[index].key();
        }
        let Some(index) = chosen else { return is_up.then_some(Chosen::Nothing) };
        let item = &self.items[index];
        (self.waited, self.lit, self.spent) = (0.0, (Some(index), 0.0), Some(index));
        self.spoken =
            item.is_ticked(&settings.access).map(|was_on| if was_on { "menu.off" } else { "menu.on" });
        Some(Chosen::Item(item.clone()))
    }

    fn title_key(&self) -> &'static str {
        match (self.topic, self.aim.is_mouse) {
            _ if self.is_scanning => "menu.switch",
            (Topic::Language, false) => "language.choose",
            (Topic::Language, true) => "language.choose_desk",
            (_, false) => "menu.choose",
            (_, true) => "menu.choose_desk",
        }
    }

    /// Nothing is said before there is a language to say it in.
    fn spoken_title(&self) -> Option<&'static str> {
        (self.topic != Topic::Language).then(|| self.title_key())
    }

    /// As a reader of `language` sees it.
    pub fn card(&self, captions: &Captions, language: &str, access: &Access) -> Menu {
        let title_language = match &self.items[(self.waited / TITLE_SECONDS) as usize % self.items.len()] {
            MenuItem::Language(code) => code,
            _ => language,
        };
        let name = |item: &MenuItem| match item {
            MenuItem::Language(code) => (code.clone(), captions.language_name(code).to_owned()),
            _ => (language.to_owned(), captions.text(language, item.key().unwrap_or_default()).to_owned()),
        };
        // An aim beside the card shows at its edge, so that the visitor can find the way in.
        let on_card = |at: Pos2| at.clamp(Pos2::new(0.02, 0.03), Pos2::new(0.98, 0.97));
        Menu {
            title: (title_language.to_owned(), captions.text(title_language, self.title_key()).to_owned()),
            names: self.items.iter().map(name).collect(),
            ticks: self.items.iter().map(|item| item.is_ticked(access)).collect(),
            lit: self.lit.0,
            aim: self.aim.at.filter(|_| !self.aim.is_mouse).map(on_card),
            progress: if self.is_scanning { 1.0 } else { (self.lit.1 / HOLD_SECONDS) as f32 },
        }
    }
}
