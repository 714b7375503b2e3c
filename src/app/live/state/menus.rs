//! The way into the tour, through the visitor's menus, and their one switch.

use super::world::{Requests, World};
use crate::app::Lasts;
use crate::app::visitor::{Card, Chosen, MenuAim, MenuItem, OpenMenu, Topic, aim_on_card};
use crate::exhibit::Phase;
use crate::input::{HeadsetInput, Input};
use crate::settings::{Access, SettingsChange};
use crate::ui::{Action, Menu};

impl World {
    pub fn menu_topic(&self) -> Option<Topic> {
        self.show.visitor.menu.as_ref().map(|menu| menu.topic)
    }

    /// Plays the tour from its start, once the visitor has had any choice of language and of access.
    pub(super) fn start_tour(&mut self) {
        self.show.resume();
        self.show.visitor.menu = OpenMenu::of_languages(&self.show.base);
        if self.show.visitor.menu.is_none() {
            self.offer_access();
        }
    }

    /// The same, for a visitor who has a language.
    pub(super) fn offer_access(&mut self) {
        self.show.resume();
        self.show.visitor.menu = OpenMenu::of_access(&self.show.base.access);
        if self.show.visitor.menu.is_none() {
            self.play_tour();
        }
    }

    /// Plays it at once.
    pub(super) fn play_tour(&mut self) {
        self.show.resume();
        self.play_chapter(0);
    }

    /// Plays the tour from a chapter. After the last one comes the opening view.
    pub(super) fn play_chapter(&mut self, chapter: usize) {
        self.show.play_chapter(chapter);
        self.show.visitor.menu = None;
    }

    /// Takes up `access.still`, which a first press of the switch turns on where access is offered. Says whether the
    /// switch has been pressed to choose something.
    pub(super) fn follow_switch(&mut self, input: &Input) -> bool {
        let is_pressed =
            input.asks_for(Action::Switch) && input.headset.is_none_or(HeadsetInput::may_be_watched);
        if is_pressed && self.show.base.access.offered {
            self.change_access(|access| access.still = true);
        }
        let (is_still, visitor) = (self.show.base.access.still, &mut self.show.visitor);
        let is_new = !std::mem::replace(&mut visitor.head.is_still, is_still) && is_still;
        if is_new {
            visitor.head.recentre();
        }
        let starts_scan =
            is_still && (is_new || is_pressed) && visitor.menu.as_mut().is_some_and(OpenMenu::start_scanning);
        is_pressed && is_still && !starts_scan && self.phase() == Phase::Visit
    }

    fn change_access(&mut self, edit: impl FnOnce(&mut Access)) {
        let change = SettingsChange::made_by(&self.show.base, |settings| edit(&mut settings.access));
        if let Err(error) = self.show.amend(&change, Lasts::Visit) {
            tracing::warn!("{error:#}");
        }
    }

    /// Pauses, and offers a still visitor what others have buttons for.
    pub(super) fn open_pause_menu(&mut self) {
        self.show.pause();
        self.show.visitor.menu = Some(OpenMenu::of_pause(&self.show.base.access));
    }

    /// `confirms` is a trigger, a click or the switch. Says whether the visitor has chosen to throw a beacon.
    pub(super) fn follow_menu(
        &mut self,
        dt: f64,
        input: &Input,
        confirms: bool,
        requests: &mut Requests,
    ) -> bool {
        let Some(topic) = self.menu_topic().filter(|_| self.phase() == Phase::Visit) else { return false };
        let chosen = match self.menu_aim(input) {
            _ if topic == Topic::Pause && !self.show.is_paused() => Some(Chosen::Nothing),
            Some(aim) => {
                let (aim, base) = (MenuAim { confirms, ..aim }, &self.show.base);
                self.show.visitor.menu.as_mut().and_then(|menu| menu.step(dt, aim, base))
            }
            None => Some(Chosen::Nothing),
        };
        let Some(chosen) = chosen else { return false };
        match (topic, &chosen) {
            (_, Chosen::Item(MenuItem::Language(code))) => {
                self.show.visitor.language = Some(code.clone());
                self.offer_access();
            }
            (Topic::Language, _) => {
                // In a kiosk it is the same visitor, who keeps their language. Elsewhere it may be the next.
                if !self.is_kiosk() {
                    self.show.visitor.language = None;
                }
                self.offer_access();
            }
            (Topic::Access, Chosen::Item(MenuItem::Start) | Chosen::Nothing) => self.play_tour(),
            (Topic::Access, Chosen::Item(item)) => {
                self.change_access(|access| item.toggle(access));
                // They face a button now, so this is no time to recentre.
                self.show.visitor.head.is_still = self.show.base.access.still;
            }
            (Topic::Pause, _) => {
                self.show.visitor.menu = None;
                self.show.resume();
                match chosen {
                    Chosen::Item(MenuItem::BackToSafety) => self.show.retreat(),
                    Chosen::Item(MenuItem::NextChapter) => {
                        self.act(Action::NextChapter, Lasts::Visit, requests)
                    }
                    _ => {}
                }
            }
        }
        chosen == Chosen::Item(MenuItem::Beacon)
    }

    /// None where nobody could choose, as on a dome with no headset.
    fn menu_aim(&self, input: &Input) -> Option<MenuAim> {
        let (head, thrower) = (&self.show.visitor.head, &self.show.visitor.thrower);
        match self.wearer(input) {
            // A headset that is being put on sweeps over the names.
            Some(_) if head.is_settling() => Some(MenuAim::default()),
            Some(wearer) => {
                let at = head
                    .caption_pose(Card::Menu)
                    .and_then(|card| aim_on_card(thrower.pointing().unwrap_or(wearer), card));
                Some(MenuAim { at, ..MenuAim::default() })
            }
            None if input.headset.is_none() && !self.takes_pointer() && !self.show.base.access.still => None,
            None => {
                let pointer = self.pointer.filter(|_| self.takes_pointer());
                let at = pointer.map(|at| Menu::aim_of_pointer(at.as_vec2().to_array().into()));
                Some(MenuAim { at, confirms: false, is_mouse: true })
            }
        }
    }
}
