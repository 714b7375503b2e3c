//! An instant, with what the clock on the wall says then.

use std::time::SystemTime;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;

#[derive(Clone, Copy)]
pub struct LocalTime {
    pub instant: SystemTime,
    pub clock: DateTime,
}

impl LocalTime {
    /// A clock beyond the calendar's end gives its last day, in 9999.
    pub fn at(instant: SystemTime, zone: &TimeZone) -> Self {
        Self { instant, clock: zone.to_datetime(Timestamp::try_from(instant).unwrap_or(Timestamp::MAX)) }
    }

    /// In the computer's time zone, which this may read from the disk.
    pub fn here(instant: SystemTime) -> Self {
        Self::at(instant, &TimeZone::system())
    }

    /// As `YYYY-MM-DD`.
    pub fn date(self) -> String {
        self.clock.date().to_string()
    }
}

impl Default for LocalTime {
    fn default() -> Self {
        Self::at(SystemTime::UNIX_EPOCH, &TimeZone::UTC)
    }
}
