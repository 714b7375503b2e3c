//! The stored form of the visit counts. Version 1 counted by UTC days, and version 2 counts by local ones.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::totals::Counts;
use crate::files::text;

const VERSION: i64 = 2;

#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct VisitsFile {
    version: i64,
    /// The days up to this one are UTC's. A count holds no times, so it cannot be shared out among local days.
    last_utc_day: Option<String>,
    #[serde(skip_serializing_if = "Counts::is_empty")]
    details: Counts,
    pub visits: BTreeMap<String, u64>,
}

/// What a file turns out to hold.
pub(super) enum Stored {
    Understood(VisitsFile),
    Newer,
    /// With the place and the fault.
    Damaged(String),
}

impl Stored {
    /// A file that is not there has no counts.
    pub fn read(path: &Path) -> Result<Self> {
        let text = if path.try_exists()? { text::read(path)? } else { String::new() };
        // Line by line, since nothing else about a newer file is known.
        let version =
            text.lines().find_map(|line| line.parse::<toml::Table>().ok()?.get("version")?.as_integer());
        if version > Some(VERSION) {
            return Ok(Self::Newer);
        }
        Ok(match toml::from_str::<VisitsFile>(&text) {
            Ok(file) if file.version == VERSION => Self::Understood(file),
            Ok(file) => {
                Self::Understood(VisitsFile { last_utc_day: file.visits.keys().last().cloned(), ..file })
            }
            Err(error) => {
                let before = text.bytes().take(error.span().map_or(0, |span| span.start));
                let line = 1 + before.filter(|&byte| byte == b'\n').count();
                Self::Damaged(format!("{}, line {line}: {}", path.display(), error.message()))
            }
        })
    }
}

impl VisitsFile {
    pub fn counts(&self) -> Counts {
        let mut counts = self.details.clone();
        self.visits
            .iter()
            .for_each(|(date, &visits)| counts.entry(date.clone()).or_default().visits = visits);
        counts
    }

    pub fn add(&mut self, new: &Counts) {
        for (date, more) in new {
            let mut totals = self.details.remove(date).unwrap_or_default();
            totals.visits = self.visits.get(date).copied().unwrap_or(0);
            totals.add(more);
            self.visits.insert(date.clone(), totals.visits);
            self.details.extend(totals.has_details().then(|| (date.clone(), totals)));
        }
    }

    pub fn to_text(&self) -> Result<String> {
        let content = toml::to_string(&Self { version: VERSION, ..self.clone() })?;
        Ok(format!("# Visits on each day, in the computer's time zone.\n{content}"))
    }
}
