//! Moments in time, kept in seconds and shown in the server's time zone.

use std::fmt;
use std::ops::{Add, Sub};
use std::time::Duration;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::{AmbiguousOffset, TimeZone};

pub(crate) const MINUTE: Duration = Duration::from_secs(60);
pub(crate) const HOUR: Duration = Duration::from_secs(60 * 60);
pub(crate) const DAY: Duration = Duration::from_secs(24 * 60 * 60);

/// Seconds since 1970.
#[derive(
    Clone,
    Copy,
    Debug,
    Eq,
    Ord,
    PartialEq,
    PartialOrd,
    serde::Deserialize,
    serde::Serialize,
    sqlx::Type,
)]
#[sqlx(transparent)]
pub(crate) struct Moment(pub(crate) i64);

impl Moment {
    pub(crate) fn now() -> Self {
        Timestamp::now().into()
    }

    pub(crate) fn timestamp(self) -> Timestamp {
        Timestamp::from_second(self.0).unwrap_or(Timestamp::MAX)
    }

    pub(crate) fn start_of_minute(self) -> Self {
        Self(self.0 - self.0.rem_euclid(60))
    }

    /// Reads a form's date and time. A deadline of 23:59 lasts to the end of that minute.
    pub(crate) fn deadline(text: &str, zone: &TimeZone) -> Result<Self, String> {
        let unreadable = || format!("`{text}` is not a date and a time, such as 2030-05-31 23:59");
        let local = DateTime::strptime("%Y-%m-%d %H:%M", text.trim().replace('T', " "))
            .and_then(|minute| minute.with().second(59).build())
            .map_err(|_| unreadable())?;
        let candidates = zone.to_ambiguous_timestamp(local);
        if matches!(candidates.offset(), AmbiguousOffset::Gap { .. }) {
            return Err(format!("there is no `{text}`: the clocks go forward then"));
        }
        let moment = candidates.later().map_err(|_| unreadable())?;
        Ok(Self(moment.as_second()))
    }

    /// Formats it as the value of a `datetime-local` field.
    pub(crate) fn for_form(self) -> String {
        self.format("%Y-%m-%dT%H:%M")
    }

    fn format(self, pattern: &str) -> String {
        let local = self.timestamp().to_zoned(TimeZone::system());
        local.strftime(pattern).to_string()
    }
}

/// The name of the time zone in which times are shown and read.
pub(crate) fn zone_name() -> String {
    let name = TimeZone::system().iana_name().map(str::to_owned);
    name.unwrap_or_else(|| Moment::now().format("%Z"))
}

impl From<Timestamp> for Moment {
    fn from(instant: Timestamp) -> Self {
        Self(instant.as_second())
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format("%Y-%m-%d %H:%M %Z"))
    }
}

impl Add<Duration> for Moment {
    type Output = Self;

    fn add(self, span: Duration) -> Self {
        Self(self.0.saturating_add_unsigned(span.as_secs()))
    }
}

impl Sub<Duration> for Moment {
    type Output = Self;

    fn sub(self, span: Duration) -> Self {
        Self(self.0.saturating_sub_unsigned(span.as_secs()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_berlin(text: &str) -> Result<String, String> {
        let zone = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
        let moment = Moment::deadline(text, &zone)?;
        Ok(Timestamp::from_second(moment.0).unwrap().to_string())
    }

    #[test]
    fn a_deadline_is_the_end_of_its_minute_in_the_time_zone() {
        assert_eq!(
            in_berlin("2030-01-31T23:59").unwrap(),
            "2030-01-31T22:59:59Z"
        );
        assert_eq!(
            in_berlin("2030-07-31 23:59").unwrap(),
            "2030-07-31T21:59:59Z"
        );
    }

    #[test]
    fn a_time_that_comes_twice_is_the_later_and_one_that_never_comes_is_refused() {
        assert_eq!(
            in_berlin("2030-10-27T02:30").unwrap(),
            "2030-10-27T01:30:59Z"
        );
        assert!(
            in_berlin("2030-03-31T02:30")
                .unwrap_err()
                .contains("clocks")
        );
    }

    #[test]
    fn what_is_no_date_is_quoted() {
        for text in [
            "tomorrow",
            "2030-02-30T10:00",
            "2030-01-31",
            "9999-12-31T23:59",
        ] {
            assert!(in_berlin(text).unwrap_err().contains(text));
        }
    }
}
