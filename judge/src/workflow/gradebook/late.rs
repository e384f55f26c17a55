//! What late work loses.

use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Span};
use problems::LoadError;
use problems::yaml::Node;

use crate::system::{counted, number_in};
use crate::workflow::lms::Time;

const SECONDS_A_DAY: i64 = 24 * 60 * 60;

#[derive(Clone, Default)]
pub(crate) struct LatePolicy {
    pub(crate) due: Option<Time>,
    /// The course's time zone. `None` for this machine's.
    pub(crate) zone: Option<TimeZone>,
    /// Work that is no later than this is on time.
    pub(crate) grace: Span,
    /// The percentage of its grade that any late work loses.
    pub(crate) percent: f64,
    /// What it loses besides, for each day that has begun since the due date.
    pub(crate) percent_a_day: f64,
}

/// One student's own due date.
#[derive(Clone, Copy)]
pub(crate) enum Extension {
    Until(Time),
    By(Span),
}

/// What a download or a roster says of when some work came.
#[derive(Clone, Copy, Default)]
pub(crate) struct Arrival {
    pub(crate) time: Option<Time>,
    /// Whether the course site calls it late, if it tells.
    pub(crate) is_marked_late: Option<bool>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lateness {
    pub(crate) is_late: bool,
    /// When the work came, by the course's clock.
    pub(crate) time: Option<DateTime>,
    /// How many days had begun since it was due, if it is late and that is known.
    pub(crate) days: Option<usize>,
    /// The percentage of its grade that it loses.
    pub(crate) penalty: f64,
    /// Why a person should check this.
    pub(crate) doubt: Option<&'static str>,
}

impl LatePolicy {
    /// Reads the keys `due`, `timezone` and `late` of an assignment's file.
    pub(crate) fn read(top: &Node) -> Result<Self, LoadError> {
        let zone = |node: &Node| {
            let name = node.text()?;
            TimeZone::get(name).map_err(|_| {
                node.error(format!(
                    "this machine knows no time zone `{name}`; one is Europe/Paris"
                ))
            })
        };
        let mut policy = Self {
            due: top.read("due", |node| node.parsed(Time::deadline))?,
            zone: top.read("timezone", zone)?,
            ..Self::default()
        };
        if let Some(late) = top.get("late") {
            late.allow_keys(&["percent_a_day", "percent", "grace"])?;
            let percent = |key| late.read(key, |node| node.parsed(percent));
            policy.percent = percent("percent")?.unwrap_or(0.0);
            policy.percent_a_day = percent("percent_a_day")?.unwrap_or(0.0);
            policy.grace = (late.read("grace", |node| node.parsed(period))?).unwrap_or_default();
        }
        Ok(policy)
    }

    pub(crate) fn has_penalty(&self) -> bool {
        self.percent > 0.0 || self.percent_a_day > 0.0
    }

    pub(crate) fn is_shortened_by(&self, extension: Extension) -> bool {
        let zone = self.zone();
        matches!((self.due, extension), (Some(due), Extension::Until(own)) if own.in_zone(&zone) < due.in_zone(&zone))
    }

    pub(crate) fn zone(&self) -> TimeZone {
        self.zone.clone().unwrap_or_else(TimeZone::system)
    }

    /// One student's due date, on the course's clock.
    pub(crate) fn due_with(&self, extension: Option<Extension>) -> Option<DateTime> {
        let zone = self.zone();
        let due = self.due.map(|due| due.in_zone(&zone));
        match extension {
            Some(Extension::Until(own)) => Some(own.in_zone(&zone)),
            Some(Extension::By(span)) => due.map(|due| due.saturating_add(span)),
            None => due,
        }
    }

    /// Days are counted on the course's clock, so a change to summer time costs nobody a day.
    pub(crate) fn lateness(&self, arrival: Arrival, extension: Option<Extension>) -> Lateness {
        let zone = self.zone();
        let due = self.due_with(extension);
        let time = arrival.time.map(|time| time.in_zone(&zone));
        let is_marked = arrival.is_marked_late == Some(true);
        let (is_late, days, doubt) = match time.zip(due) {
            Some((time, due)) if time > due.saturating_add(self.grace) => {
                let is_denied = arrival.is_marked_late == Some(false);
                let doubt = "it came after the due date, but the course site does not mark it late";
                (
                    true,
                    Some(begun_days(time.duration_since(due))),
                    is_denied.then_some(doubt),
                )
            }
            Some(_) => (false, None, None),
            None if !is_marked => (false, None, None),
            None if extension.is_some() => {
                let doubt =
                    "it is marked late and has no time, so it is taken to be within its extension";
                (false, None, Some(doubt))
            }
            None => {
                let needs_time = self.percent_a_day > 0.0 || !self.grace.is_zero();
                let doubt = "it is marked late and has no time, so it is taken to be one day late";
                (true, None, needs_time.then_some(doubt))
            }
        };
        let penalty = self.percent + self.percent_a_day * days.unwrap_or(1) as f64;
        Lateness {
            is_late,
            time,
            days,
            penalty: if is_late { penalty.min(100.0) } else { 0.0 },
            doubt: doubt.filter(|_| self.has_penalty()),
        }
    }
}

impl Lateness {
    /// `2 days late`, `late`, or nothing.
    pub(crate) fn in_words(&self) -> String {
        match self.days {
            Some(days) => format!("{} late", counted(days, "day")),
            None => if self.is_late { "late" } else { "" }.to_owned(),
        }
    }
}

impl Extension {
    pub(crate) fn read(text: &str) -> Result<Self, String> {
        let read = Time::deadline(text).map(Self::Until);
        read.or_else(|_| period(text).map(Self::By)).map_err(|_| {
            format!(
                "`{text}` is neither a date such as 2030-05-31 23:59 nor a period such as 2 days"
            )
        })
    }
}

fn begun_days(delay: SignedDuration) -> usize {
    ((delay.as_secs() - 1) / SECONDS_A_DAY + 1) as usize
}

/// Reads `15 minutes`, `2 days` or `1h 30m`.
pub(crate) fn period(text: &str) -> Result<Span, String> {
    let span = text
        .trim()
        .parse()
        .ok()
        .filter(|span: &Span| !span.is_negative());
    span.ok_or_else(|| format!("`{text}` is not a period, such as 15 minutes or 2 days"))
}

/// Reads `10` or `10%`.
pub fn percent(text: &str) -> Result<f64, String> {
    number_in(
        text.trim_end_matches(['%', ' ']),
        "a percentage",
        0.0..=100.0,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn policy() -> LatePolicy {
        LatePolicy {
            due: Time::deadline("2026-10-31 23:59").ok(),
            zone: TimeZone::posix("EST5EDT,M3.2.0,M11.1.0").ok(),
            grace: period("15 minutes").unwrap(),
            percent: 5.0,
            percent_a_day: 10.0,
        }
    }

    #[test]
    fn each_day_that_has_begun_costs_its_share_once_the_grace_period_is_over() {
        for (time, extension, penalty) in [
            ("2026-11-01 00:14:59", "", 0.0),
            ("2026-11-01 00:15:00", "", 15.0),
            ("2026-11-01 04:10:00 Z", "", 0.0),
            // The clocks went back, so this is nearly 25 hours after the due date.
            ("2026-11-02 04:59:59 Z", "", 15.0),
            ("2026-11-02 00:00:00", "", 25.0),
            ("2027-01-01 00:00:00", "", 100.0),
            ("2026-11-03 00:10:00", "2 days", 0.0),
            ("2026-11-03 09:00:00", "2 days", 15.0),
            ("2026-11-03 09:00:00", "2026-11-03", 0.0),
        ] {
            let arrival = Arrival {
                time: Time::numeric(time),
                is_marked_late: None,
            };
            let found = policy().lateness(arrival, Extension::read(extension).ok());
            assert_eq!((found.penalty, found.doubt), (penalty, None), "{time}");
        }
    }

    #[test]
    fn a_penalty_that_rests_on_a_guess_says_so() {
        for (time, is_marked, extension, penalty) in [
            ("", true, "", 15.0),
            ("", true, "1 day", 0.0),
            ("2026-11-01 12:00:00", false, "", 15.0),
        ] {
            let arrival = Arrival {
                time: Time::numeric(time),
                is_marked_late: Some(is_marked),
            };
            let found = policy().lateness(arrival, Extension::read(extension).ok());
            assert_eq!((found.penalty, found.doubt.is_some()), (penalty, true));
        }
    }
}
