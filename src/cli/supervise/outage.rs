//! The time that a crashed or hung kiosk loses, which it cannot count itself.

use std::time::{Duration, SystemTime};

use super::policy::{Action, Kiosk, LONGEST_STEP};
use crate::exhibit::{Counted, LocalTime, Opening, Records};
use crate::settings::{Hours, Settings};

/// A kiosk that keeps failing has its lost time saved this often.
const SAVE_EVERY: Duration = Duration::from_secs(60);

pub struct Outage {
    records: Records,
    hours: Hours,
    /// From a failure until the next kiosk reports: the time that has not been saved yet.
    unsaved: Option<Duration>,
}

impl Outage {
    pub fn new(settings: &Settings) -> Self {
        Self { records: Records::new(&settings.kiosk.records), hours: settings.hours.clone(), unsaved: None }
    }

    /// Takes one look of the supervisor's, and what it does about it.
    pub fn follow(&mut self, elapsed: Duration, seen: Kiosk, action: Option<Action>) {
        self.unsaved = match (self.unsaved, action) {
            (Some(unsaved), _) => Some(unsaved + elapsed.min(LONGEST_STEP)),
            (None, Some(Action::Kill(silence))) => Some(silence),
            (None, Some(Action::ReportFailure(_))) => Some(Duration::ZERO),
            (None, _) => return,
        };
        let is_over = seen == Kiosk::Reporting || matches!(action, Some(Action::Finish | Action::GiveUp));
        if let Some(lost) = self.unsaved.filter(|&lost| is_over || lost >= SAVE_EVERY) {
            self.unsaved = (!is_over).then_some(Duration::ZERO);
            self.save(lost);
        }
    }

    fn save(&mut self, lost: Duration) {
        let (now, mut opening) = (SystemTime::now(), Opening::default());
        opening.evening_until = self.records.evening_until();
        if opening.is_open(&self.hours, LocalTime::here(now)) {
            self.records.count([(now, Counted::Lost(lost.as_secs_f64()))]);
            self.records.save_visits();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exhibit::{Totals, read_counts};
    use crate::tests::Folder;

    #[test]
    fn a_hang_counts_from_the_last_report_to_the_next_and_only_in_opening_hours() {
        for (hours, expected) in [("always", 30.0 + 101.0), ("closed", 0.0)] {
            let folder = Folder::new();
            let sets = [format!("kiosk.records={}", folder.path().display()), format!("hours.usual={hours}")];
            let mut outage = Outage::new(&Settings::load(None, &sets).unwrap());
            let mut look = |seen, action| outage.follow(Duration::from_secs(1), seen, action);
            (0..30).for_each(|_| look(Kiosk::Silent, None));
            look(Kiosk::Silent, Some(Action::Kill(Duration::from_secs(30))));
            look(Kiosk::Gone, Some(Action::ReportFailure(Duration::from_secs(2))));
            (0..99).for_each(|_| look(Kiosk::Silent, None));
            (0..9).for_each(|_| look(Kiosk::Reporting, None));
            assert_eq!(Totals::sum(read_counts(folder.path()).unwrap().values()).lost_seconds, expected);
        }
    }
}
