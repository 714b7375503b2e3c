//! The sums of a day, or of any span of days. No visit has a record of its own.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Visits are counted by their length, in classes that part at these minutes.
pub const LENGTH_STEPS: [u32; 4] = [1, 3, 5, 10];

/// Totals by local date, as `YYYY-MM-DD`.
pub type Counts = BTreeMap<String, Totals>;

/// Something to count.
#[derive(Clone, Debug, PartialEq)]
pub enum Counted {
    VisitBegan,
    /// It is counted on the day on which it began.
    VisitEnded {
        seconds: f64,
        finished_tour: bool,
        language: String,
    },
    /// Seconds in which the exhibit should have been open, and a fault kept it from working.
    Lost(f64),
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Totals {
    /// A file has these in a table of their own. An earlier release's have none of the rest.
    #[serde(skip)]
    pub visits: u64,
    /// By the hour in which they began.
    pub by_hour: [u64; 24],
    /// This and the next three are of the visits whose end was seen.
    pub by_length: [u64; LENGTH_STEPS.len() + 1],
    pub seconds: f64,
    pub finished_tour: u64,
    pub languages: BTreeMap<String, u64>,
    pub lost_seconds: f64,
}

impl Totals {
    /// One thing, in this local `hour`.
    pub(super) fn of(counted: Counted, hour: usize) -> Self {
        let mut totals = Self::default();
        match counted {
            Counted::VisitBegan => (totals.visits, totals.by_hour[hour]) = (1, 1),
            Counted::VisitEnded { seconds, finished_tour, language } => {
                totals.by_length
                    [LENGTH_STEPS.partition_point(|&minutes| f64::from(60 * minutes) <= seconds)] = 1;
                (totals.seconds, totals.finished_tour) = (seconds, finished_tour.into());
                totals.languages.insert(language.to_lowercase(), 1);
            }
            Counted::Lost(seconds) => totals.lost_seconds = seconds,
        }
        totals
    }

    pub fn sum<'a>(all: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut sum = Self::default();
        all.into_iter().for_each(|totals| sum.add(totals));
        sum
    }

    pub fn add(&mut self, other: &Self) {
        // TOML has no larger number.
        let add = |count: &mut u64, more: &u64| *count = count.saturating_add(*more).min(i64::MAX as u64);
        add(&mut self.visits, &other.visits);
        add(&mut self.finished_tour, &other.finished_tour);
        self.by_hour.iter_mut().zip(&other.by_hour).for_each(|(count, more)| add(count, more));
        self.by_length.iter_mut().zip(&other.by_length).for_each(|(count, more)| add(count, more));
        other
            .languages
            .iter()
            .for_each(|(code, more)| add(self.languages.entry(code.clone()).or_default(), more));
        let to_hundredths = |seconds: f64| (100.0 * seconds).round() / 100.0;
        self.seconds = to_hundredths(self.seconds + other.seconds);
        self.lost_seconds = to_hundredths(self.lost_seconds + other.lost_seconds);
    }

    /// Whether more is known than the number of visits.
    pub fn has_details(&self) -> bool {
        *self != Self { visits: self.visits, ..Self::default() }
    }

    /// How many visits' ends were seen.
    pub fn ended(&self) -> u64 {
        self.by_length.iter().fold(0, |sum, &count| sum.saturating_add(count))
    }

    pub fn mean_seconds(&self) -> Option<f64> {
        (self.ended() > 0).then(|| self.seconds / self.ended() as f64)
    }
}
