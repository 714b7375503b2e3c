//! Doing what keys, buttons and the panel ask for.

use super::Live;
use super::clerk::Errand;
use super::world::World;
use crate::settings::{Layout, LensModel, Settings};
use crate::ui::Action;

impl Live<'_> {
    /// Does the waiting actions that are permitted.
    pub(super) fn obey(&mut self) {
        for action in std::mem::take(&mut self.world.actions) {
            if self.world.console.permits(action, self.world.is_kiosk()) {
                self.act(action);
            }
        }
    }

    fn act(&mut self, action: Action) {
        let world = &mut self.world;
        let chapter = world.show.playing().map(|(_, moment)| moment.chapter);
        match action {
            Action::Panel | Action::Unlock => world.console.panel ^= true,
            Action::Help => world.console.help ^= true,
            Action::Back if world.console.help => world.console.help = false,
            Action::Back if world.console.panel => world.console.panel = false,
            Action::Back | Action::Quit => self.quitting = true,
            Action::Tour if chapter.is_some() => world.show.reset(),
            Action::Tour => play(world, 0),
            Action::NextChapter => play(world, chapter.map_or(0, |chapter| chapter + 1)),
            Action::PreviousChapter => play(world, chapter.unwrap_or(0).saturating_sub(1)),
            Action::Chapter(chapter) => play(world, chapter),
            Action::Recentre => world.recentre(),
            Action::Reset => world.reset(),
            Action::Retreat => {
                // The tour would fly straight back in.
                if chapter.is_some() {
                    world.show.reset();
                }
                world.retreat = true;
            }
            Action::Clocks => world.visit.clocks ^= true,
            Action::Language => {
                let (all, now) = (world.show.captions.languages(), &world.show.base.tour.language);
                let after = all.iter().position(|code| code.eq_ignore_ascii_case(now)).map_or(0, |at| at + 1);
                if let Some(next) = all.get(after).or(all.first()).map(|&code| code.to_owned()) {
                    edit(world, |settings| settings.tour.language = next);
                }
            }
            Action::Gravity => edit(world, |Settings { lens, .. }| {
                lens.model = if lens.model == LensModel::None { LensModel::Kerr } else { LensModel::None };
            }),
            Action::Disc => edit(world, |settings| settings.disc.enabled ^= true),
            Action::Fullscreen => edit(world, |settings| settings.audience.fullscreen ^= true),
            Action::Stereo => edit(world, |Settings { audience, .. }| {
                audience.stereo = match audience.stereo {
                    Layout::Mono => Layout::SideBySide,
                    Layout::SideBySide => Layout::TopBottom,
                    Layout::TopBottom => Layout::Anaglyph,
                    Layout::Anaglyph => Layout::Mono,
                };
            }),
            Action::Screenshot => {
                if let Some(screen) = self.stage.as_mut().and_then(|stage| stage.screen.as_mut()) {
                    screen.wants_screenshot = true;
                }
            }
            Action::Save => self.clerk.send(Errand::Save(Box::new(world.show.base.clone()))),
        }
    }
}

/// Plays the tour from a chapter. After the last one comes the opening view.
fn play(world: &mut World, chapter: usize) {
    let start = world.show.tour.chapters().get(chapter).map_or(f64::INFINITY, |&(_, start)| start);
    world.show.play_from(start);
}

fn edit(world: &mut World, change: impl FnOnce(&mut Settings)) {
    let old = world.show.wished().clone();
    let mut new = old.clone();
    change(&mut new);
    world.amend(&old, &new);
}
