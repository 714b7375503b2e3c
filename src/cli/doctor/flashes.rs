//! The doctor's test of a tour for harmful flashing.

use anyhow::{Result, anyhow};

use super::findings::Findings;
use crate::app::offline::{FlashCheck, TourFlashes};
use crate::exhibit::Tour;
use crate::settings::Settings;

const SUBJECT: &str = "flashes";

/// Gives a fault for each stretch of the tour that fails.
pub fn check(findings: &mut Findings, settings: &Settings) {
    for finding in try_tour(settings).unwrap_or_else(|error| vec![Err(error)]) {
        findings.need(SUBJECT, finding);
    }
}

fn try_tour(settings: &Settings) -> Result<Vec<Result<String>>> {
    let (tour, TourFlashes { worst, failures }) = (Tour::load(settings)?, FlashCheck::tour(settings)?);
    if failures.is_empty() {
        let percent = 100.0 * worst.share_of_limit;
        return Ok(vec![Ok(format!(
            "the tour passes WCAG 2.3.1, with at most {percent:.0}% of the area that may flash"
        ))]);
    }
    let faults = failures.into_iter().map(|(seconds, worst)| {
        Err(anyhow!(
            "from {:.1} to {:.1} s, in the chapter {:?}, {:.1} times the area that WCAG 2.3.1 allows has more than three \
             {}flashes a second; lower flight.time_scale there, or show fewer beacons, pictures or moving labels",
            seconds.start,
            seconds.end,
            tour.chapter_name(seconds.start.midpoint(seconds.end)),
            worst.share_of_limit,
            if worst.is_red { "red " } else { "" }
        ))
    });
    Ok(faults.collect())
}
