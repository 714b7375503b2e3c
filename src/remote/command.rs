//! All that a remote may ask for. The API and OSC share these names and checks.

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use crate::settings::{LiveValues, nearest};
use crate::ui::Action;

/// The actions that take no value. None of them saves, quits or writes a file.
const ACTIONS: [(&str, Action); 10] = [
    ("recentre", Action::Recentre),
    ("back_to_safety", Action::Retreat),
    ("reset", Action::Reset),
    ("opening_view", Action::OpeningView),
    ("keep", Action::Keep),
    ("start_tour", Action::Chapter(0)),
    ("next_chapter", Action::NextChapter),
    ("previous_chapter", Action::PreviousChapter),
    ("clocks", Action::Clocks),
    ("throw", Action::Throw),
];

#[derive(Clone, Debug)]
pub enum Command {
    /// Changes these settings together, or none of them.
    Set(LiveValues),
    Act(Action),
    /// Gives this visitor a language, by its code.
    Language(String),
}

impl Command {
    /// The action of this name.
    pub fn action(name: &str, value: Option<&Value>) -> Result<Self> {
        match (name, ACTIONS.iter().find(|(known, _)| *known == name)) {
            (_, Some(&(_, action))) => {
                ensure!(value.is_none(), "{name} takes no value");
                Ok(Self::Act(action))
            }
            ("chapter", _) => {
                let number =
                    value.and_then(Value::as_f64).filter(|number| number.fract() == 0.0 && *number >= 1.0);
                Ok(Self::Act(Action::Chapter(
                    number.context("chapter needs a whole number, counted from 1")? as usize - 1,
                )))
            }
            ("language", _) => Ok(Self::Language(
                value.and_then(Value::as_str).context("language needs a code, such as \"en\"")?.to_owned(),
            )),
            _ => {
                let names = ACTIONS.iter().map(|(name, _)| *name).chain(["chapter", "language"]);
                bail!(
                    "unknown action; did you mean `{}`?",
                    nearest(&String::from_iter(name.chars().take(40)), names)
                )
            }
        }
    }

    /// Whether the action of this name is a plain button.
    pub fn takes_no_value(name: &str) -> bool {
        ACTIONS.iter().any(|(known, _)| *known == name)
    }
}
