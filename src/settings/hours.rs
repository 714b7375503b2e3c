//! Opening hours and closed dates: how they are written, and when they say that the exhibit is open.

use std::ops::{Range, RangeInclusive};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use jiff::civil::{Date, DateTime};
use serde::{Deserialize, Serialize};
use toml_edit::Value;

use super::declarations::Hours;
use super::document::Entry;
use super::field::{Field, Kind};
use crate::files::text::excerpt;

const MINUTES_IN_A_DAY: u32 = 24 * 60;

/// The hours of one day.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum DayHours {
    /// Those of `hours.usual`.
    Usual,
    /// In minutes from the day's start. They may run on into the next day.
    Open(Vec<Range<u32>>),
}

/// Each is a date, two with " to " between them, or `*-MM-DD`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ClosedDates(Vec<String>);

impl Hours {
    /// By the clock on the wall, so a change of the clocks needs no rule of its own.
    pub fn include(&self, time: DateTime) -> bool {
        let minute = 60 * time.hour() as u32 + time.minute() as u32;
        self.include_minute(time.date(), minute)
            || time.date().yesterday().is_ok_and(|date| self.include_minute(date, minute + MINUTES_IN_A_DAY))
    }

    fn include_minute(&self, date: Date, minute: u32) -> bool {
        let Self { monday, tuesday, wednesday, thursday, friday, saturday, sunday, .. } = self;
        let week = [monday, tuesday, wednesday, thursday, friday, saturday, sunday];
        let is_within = match (week[date.weekday().to_monday_zero_offset() as usize], &self.usual) {
            (DayHours::Open(spans), _) | (_, DayHours::Open(spans)) => {
                spans.iter().any(|it| it.contains(&minute))
            }
            _ => minute < MINUTES_IN_A_DAY,
        };
        is_within
            && !self
                .closed
                .0
                .iter()
                .any(|text| dates_in(text, date.year()).is_ok_and(|it| it.contains(&date)))
    }
}

impl DayHours {
    pub(super) fn always() -> Self {
        Self::Open(Vec::from_iter(Some(0..MINUTES_IN_A_DAY)))
    }

    fn parse(text: &str) -> Result<Self> {
        Ok(match text.trim().to_lowercase().as_str() {
            "usual" => Self::Usual,
            "always" => Self::always(),
            "closed" => Self::Open(Vec::new()),
            spans => Self::Open(spans.split(',').map(span).collect::<Result<_>>()?),
        })
    }
}

fn span(text: &str) -> Result<Range<u32>> {
    let minutes = |time: &str| {
        let (hour, minute) = time.trim().split_once([':', '.']).unwrap_or((time.trim(), "00"));
        let hour = hour.parse::<u32>().ok().filter(|&hour| hour < 48)?;
        Some(60 * hour + minute.parse::<u32>().ok().filter(|&count| count < 60 && minute.len() == 2)?)
    };
    let (start, end) = text
        .split_once(['-', '–'])
        .and_then(|(start, end)| minutes(start).filter(|&start| start < MINUTES_IN_A_DAY).zip(minutes(end)))
        .context("write \"always\", \"closed\", or times on the 24-hour clock such as \"10:00-17:00\"")?;
    let end = if end == 0 { MINUTES_IN_A_DAY } else { end };
    ensure!(
        start < end,
        "it closes before it opens; write 17:00 for five in the afternoon, or 25:00 for one at night"
    );
    Ok(start..end)
}

/// The days that one of [`ClosedDates`] stands for, in this `year` if it is in every year.
fn dates_in(text: &str, year: i16) -> Result<RangeInclusive<Date>> {
    let date = |text: &str| {
        let date = text.trim().replacen('*', &format!("{year:04}"), 1).parse::<Date>().ok();
        date.context("write a date as YEAR-MONTH-DAY, such as \"2030-12-25\", or \"*-12-25\" for every year")
    };
    let (first, last) = text.split_once(" to ").unwrap_or((text, text));
    let dates = date(first)?..=date(last)?;
    ensure!(
        !dates.is_empty(),
        "it ends before it begins; put the earlier date first, or split it at New Year"
    );
    Ok(dates)
}

impl Field for DayHours {
    fn kind() -> Kind {
        Kind::Text
    }

    fn read(&mut self, entry: &Entry, _: RangeInclusive<f64>) -> Result<()> {
        let text = entry.text()?;
        *self = Self::parse(text)
            .map_err(|error| entry.fault(format!("{} is {}: {error}", entry.name, excerpt(text))))?;
        Ok(())
    }

    fn write(&self, _: &Path) -> Value {
        let time = |minutes: u32| format!("{}:{:02}", minutes / 60, minutes % 60);
        match self {
            Self::Usual => "usual".into(),
            _ if *self == Self::always() => "always".into(),
            Self::Open(spans) if spans.is_empty() => "closed".into(),
            Self::Open(spans) => {
                Vec::from_iter(spans.iter().map(|it| format!("{}-{}", time(it.start), time(it.end))))
                    .join(", ")
                    .into()
            }
        }
    }
}

impl Field for ClosedDates {
    fn kind() -> Kind {
        Kind::Words
    }

    /// A date may be written with quotes or without, and a single one needs no brackets.
    fn read(&mut self, entry: &Entry, _: RangeInclusive<f64>) -> Result<()> {
        const LEAP_YEAR: i16 = 2028;
        let mut all = Vec::new();
        for member in entry.members("a list").unwrap_or_else(|_| vec![entry.clone()]) {
            let text = match member.value().and_then(Value::as_datetime) {
                Some(date) => date.to_string(),
                None => member.text()?.to_owned(),
            };
            for dates in text.split(',').map(str::trim).filter(|dates| !dates.is_empty()) {
                dates_in(dates, LEAP_YEAR).map_err(|error| {
                    member.fault(format!("{} has {}: {error}", entry.name, excerpt(dates)))
                })?;
                all.push(dates.to_owned());
            }
        }
        self.0 = all;
        Ok(())
    }

    fn write(&self, _: &Path) -> Value {
        self.0.iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::Settings;
    use crate::tests::Folder;

    fn load(text: &str) -> Result<Settings> {
        Settings::load(Some(&Folder::new().save("mine.toml", format!("version = 2\n[hours]\n{text}"))), &[])
    }

    #[test]
    fn a_week_with_a_lunch_a_late_night_and_closed_dates() {
        let settings = load(
            "usual = '10 – 17.30'\nmonday = 'Closed'\ntuesday = '9:30-13:00, 14:00-0:00'\nfriday = '18:00-25:00'\n\
             closed = [2030-01-09, '*-02-28 to *-03-01', '2030-01-17 to 2030-01-18']",
        )
        .unwrap();
        // The first of January 2030 is a Tuesday.
        let open =
            "01-01T09:30 01-01T23:59 01-02T10:00 01-02T17:29 01-05T00:59 01-16T12:00 01-19T12:00 03-02T12:00";
        let closed = "01-01T09:29 01-01T13:00 01-02T00:00 01-02T17:30 01-05T01:00 01-07T12:00 01-09T12:00 01-17T12:00 \
                      01-19T00:30 02-28T12:00";
        for (times, is_open) in [(open, true), (closed, false)] {
            for time in times.split_whitespace() {
                assert_eq!(
                    settings.hours.include(format!("2030-{time}").parse().unwrap()),
                    is_open,
                    "{time}"
                );
            }
        }
        let folder = Folder::new();
        let saved = folder.path().join("saved.toml");
        settings.save(&saved).unwrap();
        assert_eq!(Settings::load(Some(&saved), &[]).unwrap(), settings);
    }

    #[test]
    fn what_could_mean_two_things_is_refused_with_its_line_and_the_mend() {
        for (text, mend) in [
            ("usual = '10:00-5:00'", "17:00 for five"),
            ("sunday = '10am-5pm'", "24-hour clock"),
            ("sunday = '9.5-17'", "24-hour clock"),
            ("closed = ['01/05/2030']", "YEAR-MONTH-DAY"),
            ("closed = '2030-02-30'", "YEAR-MONTH-DAY"),
            ("closed = ['*-12-24 to *-01-02']", "New Year"),
        ] {
            let error = format!("{:#}", load(text).unwrap_err());
            assert!(error.contains("mine.toml, line 3") && error.contains(mend), "{error}");
        }
    }
}
