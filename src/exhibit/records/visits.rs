//! The number of visits on each day, and nothing about who made them.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::settings::{Sheet, VERSION, write_atomically};

/// Visits by date.
pub(super) type Counts = BTreeMap<String, u32>;

/// Adds `new` to the counts in the file at `path`.
pub(super) fn add(path: &Path, new: &Counts) -> Result<()> {
    let text = if path.exists() { crate::text::read(path)? } else { String::new() };
    let mut counts = parse(path, &text).or_else(|error| set_aside(path, &error).map(|()| Counts::new()))?;
    for (date, visits) in new {
        let count = counts.entry(date.clone()).or_default();
        *count = count.saturating_add(*visits);
    }
    let days = toml::to_string(&counts)?;
    let text = format!("# Visits on each day (UTC).\nversion = {VERSION}\n\n[visits]\n{days}");
    Ok(write_atomically(path, text.as_bytes())?)
}

pub(super) fn parse(path: &Path, text: &str) -> Result<Counts> {
    let sheet = Sheet::parse(path, text)?;
    sheet.root().allow_only(&["version", "visits"])?;
    let Some(visits) = sheet.root().get("visits") else { return Ok(Counts::new()) };
    let days = visits.as_root().children()?;
    days.iter().map(|day| Ok((day.name.clone(), day.count(0.0..=f64::from(u32::MAX))?))).collect()
}

fn set_aside(path: &Path, error: &anyhow::Error) -> Result<()> {
    let mut names = (1..u32::MAX).map(|number| path.with_extension(format!("damaged-{number}.toml")));
    let aside = names.find(|name| !name.exists()).unwrap_or_default();
    fs::rename(path, &aside)?;
    tracing::warn!("{error:#}. The file is kept as {}, and counting starts again", aside.display());
    Ok(())
}

/// The UTC date of a Unix time, as `YYYY-MM-DD`.
pub(super) fn date(unix_seconds: u64) -> String {
    let (mut year, mut month, mut day) = (1970u64, 1, unix_seconds / 86_400);
    loop {
        let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let length = match month {
            2 => 28 + u64::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if day < length {
            return format!("{year}-{month:02}-{:02}", day + 1);
        }
        day -= length;
        (year, month) = if month == 12 { (year + 1, 1) } else { (year, month + 1) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_follow_the_calendar() {
        let dates = [0, 951_782_400, 1_735_689_599, 4_107_542_400].map(date);
        assert_eq!(dates, ["1970-01-01", "2000-02-29", "2024-12-31", "2100-03-01"]);
    }

    #[test]
    fn counts_add_up_and_damaged_files_are_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("visits.toml");
        let one = Counts::from([("2030-01-02".to_owned(), 1)]);
        for (number, damaged) in [(1, "[visits]\n2030-01-01 = "), (2, "version = 2")] {
            fs::write(&path, damaged).unwrap();
            add(&path, &one).unwrap();
            add(&path, &one).unwrap();
            assert!(fs::read_to_string(&path).unwrap().ends_with("[visits]\n2030-01-02 = 2\n"));
            let aside = folder.path().join(format!("visits.damaged-{number}.toml"));
            assert_eq!(fs::read_to_string(aside).unwrap(), damaged);
        }
    }
}
