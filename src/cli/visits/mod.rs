//! `kerrscope visits`.

mod csv_file;
mod text;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use jiff::ToSpan;
use jiff::civil::Date;

use crate::app::inputs;
use crate::exhibit::{LENGTH_STEPS, Records, Totals, read_counts};
use crate::files::{cannot_write, write_atomically};
use crate::settings::Settings;

/// A hundred years.
const MOST_DAYS: usize = 36_525;

#[derive(Args)]
pub struct Options {
    /// The first day, as 2030-01-31 [default: the first on record]
    #[arg(long, value_name = "DATE", value_parser = parse_date)]
    from: Option<Date>,
    /// The last day [default: the last on record]
    #[arg(long, value_name = "DATE", value_parser = parse_date)]
    to: Option<Date>,
    /// Writes a row for each day, for a spreadsheet: to this file, or else to standard output
    #[arg(long, value_name = "FILE")]
    csv: Option<Option<PathBuf>>,
}

fn parse_date(text: &str) -> Result<Date, &'static str> {
    text.parse().map_err(|_| "write YEAR-MONTH-DAY, such as 2030-01-31")
}

pub fn execute(options: &Options, settings: &Settings, config: Option<&Path>) -> Result<()> {
    let records = Records::new(&settings.kiosk.records);
    let folder =
        records.folder().context("kiosk.records is \"none\", so no visit is counted; give it a folder")?;
    let (days, classes) = (days(options, folder)?, length_classes());
    if days.is_empty() {
        tracing::warn!(
            "{} has no visits for those days. Give the exhibit's --config; only a kiosk counts",
            folder.display()
        );
    }
    match &options.csv {
        Some(Some(path)) => {
            inputs(settings, config).check_output("the table", path, "--csv")?;
            write_atomically(path, &csv_file::table(&days, &classes)?).with_context(|| cannot_write(path))
        }
        Some(None) => Ok(io::stdout().write_all(&csv_file::table(&days, &classes)?)?),
        None => Ok(io::stdout().write_all(text::report(&days, &classes).as_bytes())?),
    }
}

/// Every day of the span, with or without visits.
fn days(&Options { from, to, .. }: &Options, folder: &Path) -> Result<Vec<(Date, Totals)>> {
    ensure!(from.zip(to).is_none_or(|(from, to)| from <= to), "--from is after --to; swap them");
    let mut counts = read_counts(folder)?;
    let mut dates = Vec::new();
    for day in counts.keys() {
        let date = parse_date(day).ok().filter(|date| date.to_string() == *day);
        dates.push(date.with_context(|| {
            format!(
                "{} has the day {day:?}; write it as YEAR-MONTH-DAY",
                folder.join("visits.toml").display()
            )
        })?);
    }
    let Some((first, last)) = from.or(dates.first().copied()).zip(to.or(dates.last().copied())) else {
        return Ok(Vec::new());
    };
    let span = Vec::from_iter(first.series(1.day()).take_while(|&date| date <= last).take(MOST_DAYS + 1));
    ensure!(span.len() <= MOST_DAYS, "{first} to {last} is over a hundred years; give --from and --to");
    Ok(span.into_iter().map(|date| (date, counts.remove(&date.to_string()).unwrap_or_default())).collect())
}

/// The name of each class of length, in minutes.
fn length_classes() -> Vec<String> {
    let between = LENGTH_STEPS.windows(2).map(|pair| format!("{} to {} min", pair[0], pair[1]));
    let [shortest, .., longest] = LENGTH_STEPS;
    [format!("under {shortest} min")]
        .into_iter()
        .chain(between)
        .chain([format!("over {longest} min")])
        .collect()
}
