//! All that a remote may ask for. The API and OSC share these names and checks.

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use crate::settings::{LiveValues, advice};
use crate::ui::{ACTIONS, Action};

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
        match (name, Self::plain_action(name)) {
            (_, Some(action)) => {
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
            ("seek", _) => {
                let seconds = value.and_then(Value::as_f64).filter(|seconds| *seconds >= 0.0);
                Ok(Self::Act(Action::Seek(seconds.context("seek needs the seconds from the tour's start")?)))
            }
            ("language", _) => Ok(Self::Language(
                value.and_then(Value::as_str).context("language needs a code, such as \"en\"")?.to_owned(),
            )),
            _ => {
                let names = ACTIONS
                    .iter()
                    .filter_map(|known| known.remote_name)
                    .chain(["chapter", "seek", "language"]);
                let name = String::from_iter(name.chars().take(40));
                bail!("unknown action; {}", advice(&name, &Vec::from_iter(names)))
            }
        }
    }

    /// The action of this name, if it takes no value.
    pub fn plain_action(name: &str) -> Option<Action> {
        ACTIONS.iter().find(|known| known.remote_name == Some(name)).map(|known| known.action)
    }
}
