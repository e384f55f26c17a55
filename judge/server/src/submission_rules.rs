//! The rules for accepting a submission, which are the same for pages and for the API.

use std::fmt;
use std::time::Duration;

use crate::clock::{MINUTE, Moment};
use crate::store::{Access, Assignment, IncomingSubmission, RecentActivity};

pub(crate) const MAX_SOURCE_KIB: usize = 256;
const MAX_FILENAME_BYTES: usize = 200;
/// The `Retry-After` for too many waiting submissions. It is a guess: grading time is unknown.
const RETRY_WHILE_WAITING: Duration = Duration::from_secs(10);

/// Why a submission is refused.
#[derive(Debug, PartialEq)]
pub(crate) enum SubmitError {
    Closed(SubmitWindow),
    Filename,
    Empty,
    TooLarge { bytes: usize },
    TooOften { limit: u32, wait: Duration },
    TooManyWaiting { limit: u32, wait: Duration },
}

/// Whether a student may submit to a problem now, and until when.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SubmitWindow {
    Open,
    Until(Moment),
    Extended(Moment),
    Ended(Moment),
    Closed,
}

impl SubmitWindow {
    /// An extension overrides a deadline or a closed problem, but never shortens the window.
    pub(crate) fn of(problem: &Assignment, now: Moment) -> Self {
        let extension = problem.extension.filter(|&until| now <= until);
        match (problem.access, problem.deadline, extension) {
            (Access::Hidden, ..) | (Access::Closed, _, None) => Self::Closed,
            (Access::Open, None, _) => Self::Open,
            (Access::Closed, _, Some(until)) => Self::Extended(until),
            (_, Some(deadline), Some(until)) if until > deadline => Self::Extended(until),
            (_, Some(deadline), _) if now <= deadline => Self::Until(deadline),
            (_, Some(deadline), _) => {
                Self::Ended(problem.extension.unwrap_or(deadline).max(deadline))
            }
        }
    }

    pub(crate) fn is_open(self) -> bool {
        !matches!(self, Self::Ended(_) | Self::Closed)
    }
}

pub(crate) fn check_file(incoming: &IncomingSubmission<'_>) -> Result<(), SubmitError> {
    let (filename, bytes) = (incoming.filename, incoming.source.len());
    if filename.trim().is_empty()
        || filename.len() > MAX_FILENAME_BYTES
        || filename.contains(char::is_control)
    {
        Err(SubmitError::Filename)
    } else if bytes > MAX_SOURCE_KIB << 10 {
        Err(SubmitError::TooLarge { bytes })
    } else if incoming.source.trim_ascii().is_empty() {
        Err(SubmitError::Empty)
    } else {
        Ok(())
    }
}

/// `limit` bounds both what a user submits in a minute and what they have waiting.
pub(crate) fn check_rate_limit(
    recent: &RecentActivity,
    limit: u32,
    now: Moment,
) -> Result<(), SubmitError> {
    if recent.in_last_minute >= limit.into() {
        let free_at = recent.first_in_last_minute.unwrap_or(now) + MINUTE;
        let wait = Duration::from_secs((free_at.0 - now.0).max(1).unsigned_abs());
        Err(SubmitError::TooOften { limit, wait })
    } else if recent.waiting >= limit.into() {
        let wait = RETRY_WHILE_WAITING;
        Err(SubmitError::TooManyWaiting { limit, wait })
    } else {
        Ok(())
    }
}

impl fmt::Display for SubmitWindow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Open => write!(f, "open"),
            Self::Until(deadline) => write!(f, "open until {deadline}"),
            Self::Extended(until) => write!(f, "extended until {until}"),
            Self::Ended(deadline) => write!(f, "closed since {deadline}"),
            Self::Closed => write!(f, "closed"),
        }
    }
}

impl fmt::Display for SubmitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Closed(window) => write!(f, "this problem is {window}"),
            Self::Filename => write!(
                f,
                "the filename must be one line of 1 to {MAX_FILENAME_BYTES} bytes, such as main.cpp"
            ),
            Self::Empty => write!(f, "the source is empty"),
            Self::TooLarge { bytes } => write!(
                f,
                "the source is {} KiB, and the limit is {MAX_SOURCE_KIB} KiB",
                bytes.div_ceil(1 << 10)
            ),
            Self::TooOften { limit, wait } => write!(
                f,
                "the limit is {limit} submissions a minute; try again in {} s",
                wait.as_secs()
            ),
            Self::TooManyWaiting { limit, .. } => write!(
                f,
                "the limit is {limit} submissions waiting to be graded; try again when one is done"
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::SubmitWindow::*;
    use super::*;

    fn at_100(access: Access, deadline: Option<i64>, extension: Option<i64>) -> SubmitWindow {
        let problem = Assignment {
            id: 1,
            name: String::new(),
            title: String::new(),
            revision: String::new(),
            access,
            deadline: deadline.map(Moment),
            extension: extension.map(Moment),
        };
        SubmitWindow::of(&problem, Moment(100))
    }

    #[test]
    fn a_deadline_includes_its_last_second() {
        assert_eq!(at_100(Access::Open, Some(100), None), Until(Moment(100)));
        assert_eq!(at_100(Access::Open, Some(99), None), Ended(Moment(99)));
    }

    #[test]
    fn an_extension_lengthens_and_never_shortens() {
        for (access, deadline, extension, expected) in [
            (Access::Open, Some(50), 150, Extended(Moment(150))),
            (Access::Closed, None, 150, Extended(Moment(150))),
            (Access::Open, Some(200), 150, Until(Moment(200))),
            (Access::Open, None, 50, Open),
            (Access::Open, Some(50), 70, Ended(Moment(70))),
            (Access::Hidden, None, 150, Closed),
        ] {
            assert_eq!(at_100(access, deadline, Some(extension)), expected);
        }
    }

    #[test]
    fn a_rate_limit_error_says_when_to_try_again() {
        let check = |in_last_minute, waiting| {
            let first_in_last_minute = Some(Moment(55));
            let recent = RecentActivity {
                in_last_minute,
                first_in_last_minute,
                waiting,
            };
            check_rate_limit(&recent, 3, Moment(100)).map_err(|error| error.to_string())
        };
        assert_eq!(check(2, 2), Ok(()));
        assert!(check(3, 0).unwrap_err().ends_with("try again in 15 s"));
        assert!(check(0, 3).unwrap_err().contains("3 submissions waiting"));
    }
}
