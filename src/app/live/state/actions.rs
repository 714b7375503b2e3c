//! What the keys, the buttons and the remotes do.

use anyhow::{Result, ensure};

use super::world::{Requests, World};
use crate::app::visitor::Topic;
use crate::app::{Lasts, Show};
use crate::exhibit::Question;
use crate::remote;
use crate::settings::{Layout, LensModel, Settings, SettingsChange};
use crate::ui::Action;

impl World {
    pub(super) fn act(&mut self, action: Action, lasts: Lasts, requests: &mut Requests) {
        let chapter = self.show.chapter();
        match action {
            Action::Panel | Action::Unlock => self.operator.panel_open ^= true,
            Action::Help => self.operator.help_open ^= true,
            Action::Back if self.operator.help_open => self.operator.help_open = false,
            Action::Back if self.operator.panel_open => self.operator.panel_open = false,
            Action::Back | Action::Quit => requests.quit = true,
            Action::Retreat => {
                self.show.retreat();
                self.show.visitor.menu = None;
            }
            // `follow_throws`, `follow_switch` and `follow_hours` do these.
            Action::Throw | Action::Switch | Action::Open | Action::Close => {}
            Action::PauseOrResume if !self.show.is_paused() => self.show.pause(),
            Action::Pause => self.show.pause(),
            Action::PauseOrResume | Action::Resume => self.show.resume(),
            Action::StartTour => self.play_tour(),
            Action::Tour if self.show.playing().is_some() => self.show.reset(),
            Action::NextChapter if self.show.question().is_some() => self.show.end_answer(),
            Action::AskSize => self.ask(Question::Size),
            Action::AskStar => self.ask(Question::Star),
            Action::AskEvidence => self.ask(Question::Evidence),
            Action::AskInside => self.ask(Question::Inside),
            Action::Seek(seconds) => {
                self.show.seek(seconds);
                self.show.visitor.menu = None;
            }
            Action::Tour | Action::NextChapter if !self.is_guided() => self.start_tour(),
            Action::Tour => self.play_tour(),
            Action::NextChapter => self.play_chapter(chapter.map_or(0, |chapter| chapter + 1)),
            Action::PreviousChapter => self.play_chapter(self.show.previous_chapter()),
            Action::Chapter(chapter) => self.play_chapter(chapter),
            Action::Recentre => self.recentre(),
            Action::Reset => self.reset(),
            Action::OpeningView => {
                self.show.show_opening_view();
                self.show.visitor.menu = None;
                self.recentre();
            }
            Action::Keep => self.show.keep_changes(),
            Action::Clocks => self.show.toggle_clocks(lasts),
            Action::Language
            | Action::Gravity
            | Action::Disc
            | Action::Fullscreen
            | Action::Stereo
            | Action::Mute => {
                self.change_settings(&settings_change(action, &self.show));
            }
            Action::FindHeadset => requests.look_for_headset = true,
            Action::Screenshot => requests.screenshot = true,
            Action::Save => {
                let lasting = if self.is_kiosk() { self.show.kept() } else { &self.show.base };
                requests.save_settings = Some(Box::new(lasting.clone()));
            }
        }
    }

    /// Carries out a remote's command, or says why not.
    pub(super) fn obey(&mut self, command: &remote::Command, requests: &mut Requests) -> Result<()> {
        match command {
            remote::Command::Set(values) => {
                let change_to = |old: Settings| {
                    let mut new = old.clone();
                    values.write_into(&mut new).map(|()| SettingsChange { old, new })
                };
                let change = change_to(self.show.as_shown())?;
                change.applied_to(self.show.requested())?;
                if self.show.tours_another_world() {
                    return self.amend(&change, Lasts::Visit);
                }
                change_to(self.show.base.clone())?.new.check()?;
                self.amend(&change, Lasts::Visit)?;
                // A value that the tour happens to show now is no change, but must outlast the tour too.
                self.amend(&change_to(self.show.base.clone())?, Lasts::Visit)?;
            }
            &remote::Command::Act(action) => {
                ensure!(
                    self.is_open() || matches!(action, Action::Open | Action::Close | Action::Keep),
                    "the exhibit is closed; open it first"
                );
                let chapters = self.show.tour.chapters().len();
                ensure!(
                    !matches!(action, Action::Chapter(index) if index >= chapters),
                    "the tour has {chapters} chapters"
                );
                let length = self.show.tour.duration();
                ensure!(
                    !matches!(action, Action::Seek(seconds) if seconds >= length),
                    "the tour ends at {length} s"
                );
                self.act(action, Lasts::Visit, requests);
            }
            remote::Command::Language(code) => {
                let (code, known) = (code.to_ascii_lowercase(), self.show.captions.languages());
                ensure!(known.contains(&code.as_str()), "the languages are {}", known.join(", "));
                self.show.visitor.language = Some(code);
                if self.menu_topic() == Some(Topic::Language) {
                    self.offer_access();
                }
            }
        }
        Ok(())
    }

    /// Answers a question. A tour that was waiting for a choice then starts.
    fn ask(&mut self, question: Question) {
        if self.menu_topic().is_some_and(|topic| topic != Topic::Pause) {
            self.play_tour();
        }
        if let Err(error) = self.show.ask(question) {
            tracing::warn!("{error:#}");
            self.operator.say(format!("{error:#}"));
        }
    }
}

/// The change to the settings that `action` stands for. Other actions change nothing here.
fn settings_change(action: Action, show: &Show) -> SettingsChange {
    SettingsChange::made_by(&show.as_shown(), |Settings { tour, lens, disc, audience, sound, .. }| {
        match action {
            Action::Language => tour.language = next_language(show).to_owned(),
            Action::Gravity => {
                lens.model = if lens.model.lens().bends_light { LensModel::None } else { LensModel::Kerr }
            }
            Action::Mute => sound.mute ^= true,
            Action::Disc => disc.enabled ^= true,
            Action::Fullscreen => audience.fullscreen ^= true,
            Action::Stereo => audience.stereo = next_layout(audience.stereo),
            _ => {}
        }
    })
}

fn next_language(show: &Show) -> &str {
    let (all, now) = (show.captions.languages(), show.language());
    let next = all.iter().position(|code| code.eq_ignore_ascii_case(now)).map_or(0, |at| at + 1);
    all.get(next).or(all.first()).copied().unwrap_or(now)
}

fn next_layout(layout: Layout) -> Layout {
    match layout {
        Layout::Mono => Layout::SideBySide,
        Layout::SideBySide => Layout::TopBottom,
        Layout::TopBottom => Layout::Anaglyph,
        Layout::Anaglyph => Layout::Mono,
    }
}
