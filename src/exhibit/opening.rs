//! Whether the exhibit is to be open: by its hours, unless the staff have said otherwise.

use std::time::{Duration, SystemTime};

use super::local_time::LocalTime;
use crate::settings::Hours;

#[derive(Default)]
pub struct Opening {
    /// The end of an evening for which the staff have opened it.
    pub evening_until: Option<SystemTime>,
    /// Whether they have closed it for the rest of the present opening hours.
    is_closed_early: bool,
}

impl Opening {
    pub fn open_for_evening(&mut self, hours: &Hours, now: LocalTime) {
        let until = now.instant + Duration::from_secs_f64(3600.0 * hours.evening);
        *self = Self { evening_until: Some(until), is_closed_early: false };
    }

    pub fn close(&mut self) {
        *self = Self { evening_until: None, is_closed_early: true };
    }

    pub fn is_open(&mut self, hours: &Hours, now: LocalTime) -> bool {
        let is_within_hours = hours.include(now.clock);
        self.is_closed_early &= is_within_hours;
        self.evening_until.take_if(|until| *until <= now.instant);
        self.evening_until.is_some() || is_within_hours && !self.is_closed_early
    }
}

#[cfg(test)]
mod tests {
    use jiff::tz::TimeZone;
    use jiff::{SignedDuration, Timestamp};

    use super::*;
    use crate::settings::Settings;

    /// The times in UTC at which it opens and closes in Berlin, over the two days from `start`.
    fn changes(start: &str, staff: impl Fn(&mut Opening, &Hours, LocalTime)) -> Vec<String> {
        let hours = Settings::load(None, &["hours.usual=10:00-17:00".into()]).unwrap().hours;
        let (start, zone) = (start.parse::<Timestamp>().unwrap(), TimeZone::get("Europe/Berlin").unwrap());
        let (mut opening, mut was_open, mut changes) = (Opening::default(), false, Vec::new());
        for minute in 0..2 * 24 * 60 {
            let time = start + SignedDuration::from_mins(minute);
            let now =
                LocalTime::at(SystemTime::UNIX_EPOCH + Duration::from_secs(time.as_second() as u64), &zone);
            staff(&mut opening, &hours, now);
            if opening.is_open(&hours, now) != was_open {
                was_open ^= true;
                changes.push(time.to_string()[8..16].to_owned());
            }
        }
        changes
    }

    #[test]
    fn it_keeps_its_local_hours_when_the_clocks_change() {
        assert_eq!(
            changes("2030-03-30T00:00Z", |_, _, _| ()),
            ["30T09:00", "30T16:00", "31T08:00", "31T15:00"]
        );
        assert_eq!(
            changes("2030-10-26T00:00Z", |_, _, _| ()),
            ["26T08:00", "26T15:00", "27T09:00", "27T16:00"]
        );
    }

    #[test]
    fn the_staff_close_it_early_and_open_it_for_an_evening_and_the_next_day_is_as_usual() {
        let changes = changes("2030-01-01T00:00Z", |opening, hours, now| {
            match (now.clock.day(), now.clock.hour(), now.clock.minute()) {
                (1, 15, 0) => opening.close(),
                (1, 19, 30) => opening.open_for_evening(hours, now),
                _ => {}
            }
        });
        assert_eq!(changes, ["01T09:00", "01T14:00", "01T18:30", "01T23:30", "02T09:00", "02T16:00"]);
    }
}
