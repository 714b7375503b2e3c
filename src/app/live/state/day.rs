//! Where the exhibit's day stands.

use std::time::SystemTime;

use crate::exhibit::Opening;

#[derive(Default)]
pub struct Day {
    pub opening: Opening,
    pub(super) is_closed: bool,
    /// For how long a visit has gone on since closing time.
    pub(super) overtime: f64,
    pub(super) visit: Option<CountedVisit>,
}

/// What is known of the visit under way. It goes into the totals as it ends.
pub(super) struct CountedVisit {
    pub(super) began: SystemTime,
    /// Without any countdown.
    pub(super) seconds: f64,
    pub(super) finished_tour: bool,
    pub(super) language: String,
    /// The show's count of them, in the last step.
    pub(super) tours_finished: u64,
}
