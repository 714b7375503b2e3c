//! An answer that is playing, and the visit that waits for it.

use super::retreat::Retreat;
use super::stopwatch::Stopwatch;
use crate::exhibit::{Question, Tour};
use crate::flight::{EyeDistance, Flight};
use crate::settings::{Settings, SettingsChange};

pub(super) struct Interruption {
    pub question: Question,
    pub answer: Tour,
    pub visit: WaitingVisit,
}

/// The visit, as it was when it was interrupted.
pub(super) struct WaitingVisit {
    /// Where the tour goes on: at the start of its caption, so that this is heard whole. None in free flight.
    pub seconds: Option<f64>,
    pub overrides: Option<SettingsChange>,
    pub stopwatch: Stopwatch,
    pub in_force: Settings,
    pub flight: Flight,
    pub eyes: EyeDistance,
    pub retreat: Option<Retreat>,
}

impl WaitingVisit {
    pub fn add_overrides(&mut self, later: Option<SettingsChange>) {
        match (&mut self.overrides, later) {
            (Some(overrides), Some(later)) => overrides.add(&later),
            (overrides, later) => *overrides = overrides.take().or(later),
        }
    }
}
