//! The visits as a table for a spreadsheet.

use std::collections::BTreeSet;

use anyhow::Result;
use jiff::civil::Date;

use crate::exhibit::Totals;

/// `classes` name those of length. A day from a release that counted only visits has its other cells empty.
pub fn table(days: &[(Date, Totals)], classes: &[String]) -> Result<Vec<u8>> {
    let languages = BTreeSet::from_iter(days.iter().flat_map(|(_, totals)| totals.languages.keys()));
    let mut header =
        ["date", "visits", "finished_tour", "mean_seconds", "lost_seconds"].map(String::from).to_vec();
    header.extend(classes.iter().map(|class| class.replace(' ', "_")));
    header.extend((0..24).map(|hour| format!("hour_{hour:02}")));
    header.extend(languages.iter().map(|code| format!("language_{code}")));
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(&header)?;
    for (date, totals) in days {
        let mut row = vec![date.to_string(), totals.visits.to_string()];
        if totals.has_details() || totals.visits == 0 {
            // Whole numbers, which a spreadsheet reads alike in every country.
            let mean = totals.mean_seconds().map(|seconds| format!("{seconds:.0}"));
            row.extend([
                totals.finished_tour.to_string(),
                mean.unwrap_or_default(),
                format!("{:.0}", totals.lost_seconds),
            ]);
            let spoken = languages.iter().map(|&code| totals.languages.get(code).unwrap_or(&0));
            row.extend(totals.by_length.iter().chain(&totals.by_hour).chain(spoken).map(u64::to_string));
        }
        row.resize(header.len(), String::new());
        table.write_record(row)?;
    }
    Ok(table.into_inner()?)
}
