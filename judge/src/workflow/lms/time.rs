//! Dates and times, as course sites and instructors write them.

use jiff::civil::{self, DateTime};
use jiff::fmt::temporal::Pieces;
use jiff::tz::{Offset, TimeZone};

/// How the months' names start in English, French, Spanish, Portuguese, German and Dutch.
const MONTHS: [&str; 12] = [
    "jan ene",
    "feb fév fev",
    "mar mär mrt maa",
    "apr avr abr",
    "may mai mei",
    "jun juin",
    "jul juil",
    "aug aoû ago",
    "sep set",
    "oct okt out",
    "nov",
    "dec déc dic dez",
];

#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub(crate) struct Time {
    pub(crate) clock: DateTime,
    /// How far that clock is from UTC. `None` if it is the course's own.
    offset: Option<Offset>,
}

impl Time {
    pub(super) fn local(clock: DateTime) -> Self {
        let offset = None;
        Self { clock, offset }
    }

    #[cfg(feature = "site")]
    pub(crate) fn at(instant: jiff::Timestamp) -> Self {
        Self {
            clock: Offset::UTC.to_datetime(instant),
            offset: Some(Offset::UTC),
        }
    }

    /// Reads `2026-09-24 21:26:00`, which `Z`, `UTC` or `-0400` may follow.
    pub(crate) fn numeric(text: &str) -> Option<Self> {
        let text = text.trim().replace("UTC", "Z");
        let text = ["Z", "+", "-"].into_iter().fold(text, |text, start| {
            text.replace(&format!(" {start}"), start)
        });
        let pieces = Pieces::parse(&text).ok()?;
        let time = pieces.time().unwrap_or_default();
        let is_plain = pieces.time_zone_annotation().is_none();
        is_plain.then_some(Self {
            clock: pieces
                .date()
                .to_datetime(time)
                .with()
                .subsec_nanosecond(0)
                .build()
                .ok()?,
            offset: pieces.to_numeric_offset(),
        })
    }

    /// Reads a deadline. It lasts to the end of its minute, or of its day if it has no time.
    pub(crate) fn deadline(text: &str) -> Result<Self, String> {
        let read = || {
            let time = Self::numeric(text)?;
            let clock = match text.trim().as_bytes().get(10..)? {
                [] => time.clock.with().time(civil::time(23, 59, 59, 0)),
                [_, _, _, b':', _, _, b':', ..] => time.clock.with(),
                _ => time.clock.with().second(59),
            };
            let clock = clock.build().ok()?;
            Some(Self { clock, ..time })
        };
        read().ok_or_else(|| format!("`{text}` is not a date and a time, such as 2030-05-31 23:59"))
    }

    /// Reads a time as it is shown to people: `Sep 24, 2026 926 PM`, or `24 September 2026, 21:26`.
    pub(crate) fn in_words(text: &str) -> Option<Self> {
        let characters = Vec::from_iter(text.to_lowercase().chars());
        let kind = |c: &char| (c.is_ascii_digit(), c.is_alphabetic());
        let runs = characters.chunk_by(|left, right| kind(left) == kind(right));
        let runs = runs.filter(|run| run[0].is_alphanumeric());
        let words = Vec::from_iter(runs.map(String::from_iter));
        let is_year = |word: &String| word.len() == 4 && word.parse::<i16>().is_ok();
        let (date, rest) = words.split_at(words.iter().position(is_year)?);
        let (month, day, clock) = match rest {
            [_, month, day, clock @ ..] if date.is_empty() => {
                (month.parse().ok()?, day.parse().ok()?, clock)
            }
            _ => {
                // A weekday comes first, and may start like a month.
                let month = date.iter().rev().find_map(|word| {
                    let is_it =
                        |starts: &&str| starts.split(' ').any(|start| word.starts_with(start));
                    MONTHS.iter().position(is_it)
                })?;
                (
                    month as i8 + 1,
                    date.iter().find_map(|word| word.parse().ok())?,
                    &rest[1..],
                )
            }
        };
        let (digits, letters): (Vec<&str>, Vec<&str>) = (clock.iter().map(String::as_str))
            .partition(|word| word.starts_with(|c: char| c.is_ascii_digit()));
        let digits = digits.concat();
        let (hour, later) = digits.split_at_checked(2 - digits.len() % 2)?;
        let (minute, second) = later.split_at_checked(2)?;
        let hour: i8 = hour.parse().ok()?;
        let hour = match letters.concat() {
            half if half.ends_with("am") => hour % 12,
            half if half.ends_with("pm") => hour % 12 + 12,
            _ => hour,
        };
        let year = rest[0].parse().ok()?;
        let (minute, second) = (minute.parse().ok()?, second.parse().unwrap_or(0));
        let clock = DateTime::new(year, month, day, hour, minute, second, 0);
        clock.ok().map(Self::local)
    }

    pub(crate) fn has_offset(self) -> bool {
        self.offset.is_some()
    }

    /// What the course's own clocks showed then.
    pub(crate) fn in_zone(self, zone: &TimeZone) -> DateTime {
        let instant = (self.offset).and_then(|offset| offset.to_timestamp(self.clock).ok());
        instant.map_or(self.clock, |instant| zone.to_datetime(instant))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_new_york(time: Option<Time>) -> String {
        let zone = TimeZone::posix("EST5EDT,M3.2.0,M11.1.0").unwrap();
        time.map_or(String::new(), |time| time.in_zone(&zone).to_string())
    }

    #[test]
    fn a_month_may_be_a_word_and_the_clock_may_lack_its_colon() {
        for (text, time) in [
            ("Sep 24, 2026 926 PM", "2026-09-24T21:26:00"),
            ("Sep 8, 2026 112\u{202f}PM", "2026-09-08T13:12:00"),
            ("Oct 1, 2026 1205 AM", "2026-10-01T00:05:00"),
            ("Oct 1, 2026 1205 p.m.", "2026-10-01T12:05:00"),
            ("Jan 9, 2026 11_55 AM", "2026-01-09T11:55:00"),
            ("Wednesday, 10 June 2026, 2:14 PM", "2026-06-10T14:14:00"),
            ("mardi 7 juillet 2026, 09:05:07", "2026-07-07T09:05:07"),
            ("24 de septiembre de 2026 2126", "2026-09-24T21:26:00"),
            ("Feb 30, 2026 926 PM", ""),
            ("Sep 24, 2026", ""),
            ("May Smith", ""),
        ] {
            assert_eq!(in_new_york(Time::in_words(text)), time, "{text}");
        }
    }

    #[test]
    fn a_time_with_an_offset_is_put_on_the_courses_clock() {
        for (text, time) in [
            ("2026-12-02 02:52:07.938335000 Z", "2026-12-01T21:52:07"),
            ("2026-07-02 02:52:07 UTC", "2026-07-01T22:52:07"),
            (
                "2026-07-02 02:52:07.000000000 -07:00",
                "2026-07-02T05:52:07",
            ),
            ("2026-07-02T02:52", "2026-07-02T02:52:00"),
        ] {
            assert_eq!(in_new_york(Time::numeric(text)), time, "{text}");
        }
    }

    #[test]
    fn a_deadline_lasts_to_the_end_of_what_it_states() {
        for (text, time) in [
            ("2026-09-24", "2026-09-24T23:59:59"),
            ("2026-09-24 17:00", "2026-09-24T17:00:59"),
            ("2026-09-24 17:00:00", "2026-09-24T17:00:00"),
            ("2026-09-24 17:00 +02:00", "2026-09-24T11:00:59"),
            ("24/09/2026", ""),
            ("2026-09-24 5:00 PM", ""),
        ] {
            assert_eq!(in_new_york(Time::deadline(text).ok()), time, "{text}");
        }
    }
}
