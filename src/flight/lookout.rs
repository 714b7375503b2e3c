//! The path ahead, and the pace at which the grids along it let the flight go.

use super::Command;
use super::craft::Craft;
use super::glide::Tick;
use crate::maths::uptake;
use crate::spacetime::Station;

const SAMPLES: usize = 24;
/// How far ahead we look, in seconds at full pace.
const HORIZON: f64 = 0.6;
/// The seconds of covered path that allow full pace.
const AMPLE: f64 = 0.5;
/// Braking is just quick enough to stop within the covered path. Recovery is slow, so that the arrival
/// of each grid does not show as a surge.
const BRAKING_SECONDS: f64 = 0.1;
const RECOVERY_SECONDS: f64 = 0.8;
/// The most pace that is shed in a second.
const HARDEST_BRAKING: f64 = 4.0;
/// The next step must lead somewhere, or no grid would be asked for.
const LEAST_PACE: f64 = 0.01;

/// Looks ahead, and sets the pace.
#[derive(Clone, Debug)]
pub struct Lookout {
    /// The share of its full speed at which the station moves in the next step.
    pub pace: f64,
    /// The next step's station, if its length and the command stay the same.
    next: Station,
    path: [Station; SAMPLES],
}

impl Lookout {
    pub fn new(craft: &Craft) -> Self {
        let mut lookout = Self { pace: 1.0, next: craft.pose.station, path: [craft.pose.station; SAMPLES] };
        lookout.survey(craft, &Command::default(), 1.0 / 90.0, &|_| true);
        lookout
    }

    /// The stations ahead, the nearest first.
    pub fn stations(&self) -> impl Iterator<Item = Station> {
        std::iter::once(self.next).chain(self.path)
    }

    /// Flies a copy of `craft` ahead, and eases the pace toward the share of that path that is ready.
    pub fn survey(&mut self, craft: &Craft, command: &Command, dt: f64, ready: &dyn Fn(Station) -> bool) {
        // The last path is the one that the worker has had a chance to cover.
        let covered = seconds_to(self.path.iter().take_while(|station| ready(**station)).count());
        let mut scout = *craft;
        for (i, station) in self.path.iter_mut().enumerate() {
            scout.step(command, Tick::full(seconds_to(i + 1) - seconds_to(i)));
            *station = scout.pose.station;
        }
        let allowed = (covered / AMPLE).min(1.0);
        let seconds = if allowed < self.pace { BRAKING_SECONDS } else { RECOVERY_SECONDS };
        // Aiming a little past full pace reaches it exactly.
        let change = (1.02 * allowed - self.pace) * uptake(dt, seconds);
        self.pace = (self.pace + change.max(-HARDEST_BRAKING * dt)).clamp(LEAST_PACE, 1.0);

        let mut next = *craft;
        next.step(command, Tick { dt, pace: self.pace });
        self.next = next.pose.station;
    }
}

/// The time to the end of the first `samples`, which lie closer together nearby.
fn seconds_to(samples: usize) -> f64 {
    let share = samples as f64 / SAMPLES as f64;
    HORIZON * share * (0.1 + 0.9 * share)
}
