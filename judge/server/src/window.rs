//! Whether a student may submit to a problem now, and until when.

use std::fmt;

use crate::clock::Moment;
use crate::store::{Access, Assignment, ProblemRow};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SubmitWindow {
    Open,
    Until(Moment),
    Extended(Moment),
    /// Work is late, and is taken until `until` or for ever.
    Late {
        due: Moment,
        until: Option<Moment>,
    },
    Ended(Moment),
    Opens(Moment),
    Closed,
    Hidden,
}

impl SubmitWindow {
    /// An extension overrides a deadline or a closed problem, but never shortens the window.
    pub(crate) fn of(problem: &ProblemRow, now: Moment) -> Self {
        if let Some(assignment) = &problem.assignment {
            return Self::of_assignment(assignment, now);
        }
        let extension = problem.extension.filter(|&until| now <= until);
        match (problem.access, problem.deadline, extension) {
            (Access::Hidden, ..) => Self::Hidden,
            (Access::Closed, _, None) => Self::Closed,
            (Access::Open, None, _) => Self::Open,
            (Access::Closed, _, Some(until)) => Self::Extended(until),
            (_, Some(deadline), Some(until)) if until > deadline => Self::Extended(until),
            (_, Some(deadline), _) if now <= deadline => Self::Until(deadline),
            (_, Some(deadline), _) => {
                Self::Ended(problem.extension.unwrap_or(deadline).max(deadline))
            }
        }
    }

    /// Late work is taken until the closing time, which an extension moves as far as the due date.
    /// Without a closing time, it is taken only if it loses something.
    pub(crate) fn of_assignment(assignment: &Assignment, now: Moment) -> Self {
        if !assignment.has_opened(now) {
            return assignment.opens_at.map_or(Self::Hidden, Self::Opens);
        }
        let rules = assignment.late_rules();
        let own = rules
            .due(&assignment.extension)
            .map(|times| times.map(Moment::from));
        let (Some(usual), Some([due, end_of_grace])) = (assignment.due_at, own) else {
            return Self::Open;
        };
        let until = match assignment.closes_at {
            Some(closes_at) => Some(Moment(closes_at.0 + (due.0 - usual.0)).max(end_of_grace)),
            None => (!rules.has_penalty()).then_some(end_of_grace),
        };
        match until {
            Some(until) if now > until => Self::Ended(until),
            _ if now > end_of_grace => Self::Late { due, until },
            _ if due > usual => Self::Extended(due),
            _ => Self::Until(due),
        }
    }

    pub(crate) fn is_open(self) -> bool {
        matches!(
            self,
            Self::Open | Self::Until(_) | Self::Extended(_) | Self::Late { .. }
        )
    }
}

impl fmt::Display for SubmitWindow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Open => write!(f, "open"),
            Self::Until(deadline) => write!(f, "open until {deadline}"),
            Self::Extended(until) => write!(f, "extended until {until}"),
            Self::Late { due, until } => {
                write!(f, "overdue since {due}, and takes late work")?;
                until.map_or(Ok(()), |until| write!(f, " until {until}"))
            }
            Self::Ended(deadline) => write!(f, "closed since {deadline}"),
            Self::Opens(moment) => write!(f, "hidden until {moment}"),
            Self::Closed => write!(f, "closed"),
            Self::Hidden => write!(f, "hidden"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::SubmitWindow::*;
    use super::*;

    fn at_100(access: Access, deadline: Option<i64>, extension: Option<i64>) -> SubmitWindow {
        let problem = ProblemRow {
            access,
            deadline: deadline.map(Moment),
            extension: extension.map(Moment),
            ..ProblemRow::default()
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
            (Access::Hidden, None, 150, Hidden),
        ] {
            assert_eq!(at_100(access, deadline, Some(extension)), expected);
        }
    }

    #[test]
    fn an_assignment_takes_late_work_only_if_it_says_so() {
        let late = |due, until: Option<i64>| Late {
            due: Moment(due),
            until: until.map(Moment),
        };
        for (now, percent, closes_at, extension, expected) in [
            (5, 0.0, None, "", Opens(Moment(10))),
            (160, 0.0, None, "", Until(Moment(100))),
            (161, 0.0, None, "", Ended(Moment(160))),
            (161, 10.0, None, "", late(100, None)),
            (161, 0.0, Some(500), "", late(100, Some(500))),
            (501, 10.0, Some(500), "", Ended(Moment(500))),
            (501, 10.0, Some(500), "2 minutes", late(220, Some(620))),
            (200, 0.0, None, "2 minutes", Extended(Moment(220))),
            (50, 0.0, None, "1969-12-01", Until(Moment(100))),
        ] {
            let assignment = Assignment {
                opens_at: Some(Moment(10)),
                due_at: Some(Moment(100)),
                closes_at: closes_at.map(Moment),
                grace: "1 minute".to_owned(),
                percent,
                extension: extension.to_owned(),
                ..Assignment::default()
            };
            assert_eq!(
                SubmitWindow::of_assignment(&assignment, Moment(now)),
                expected
            );
        }
    }
}
