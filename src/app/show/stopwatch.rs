//! The two clocks that the visitor reads. Unlike the flight's, they run on through a cut and a change of hole.

use serde::{Deserialize, Serialize};

use crate::flight::Flight;
use crate::settings::Mass;

/// In seconds.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Stopwatch {
    pub wearer: f64,
    /// None inside the horizon.
    pub distant: Option<f64>,
    /// In a tour they stand at zero until they are first shown.
    is_running: bool,
}

impl Stopwatch {
    pub(super) const ZERO: Self = Self { wearer: 0.0, distant: Some(0.0), is_running: false };

    /// Adds the flight's last step, if they are running or `starts` them.
    pub(super) fn follow(&mut self, flight: &Flight, mass: Mass, starts: bool) {
        let (is_outside, step) = (flight.clocks().distant.is_some(), flight.last_step());
        // Nobody comes back out, so this is a new journey.
        if is_outside && self.distant.is_none() {
            *self = Self::ZERO;
        }
        self.is_running |= starts;
        let seconds_per_m = if self.is_running { mass.seconds_per_m() } else { 0.0 };
        self.wearer += step.wearer_time * seconds_per_m;
        self.distant =
            self.distant.filter(|_| is_outside).map(|time| time + step.distant_time * seconds_per_m);
    }
}
