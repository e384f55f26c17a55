//! An assignment's grades, from results that the site has stored.

use jiff::Timestamp;
use jiff::tz::TimeZone;

use crate::report::{NOT_HANDED_IN, Verdict};
use crate::workflow::gradebook::late::{self, Arrival, Extension, LatePolicy, Lateness};
use crate::workflow::gradebook::{Gradebook, Mark, Override, Row, Student, Totals};
use crate::workflow::lms::Time;

/// The late policy, on this machine's clock.
#[derive(Clone, Default)]
pub struct LateRules(LatePolicy);

/// How an assignment is graded.
pub struct Rules {
    pub name: String,
    /// Each problem's name and points. There must be at least one.
    pub problems: Vec<(String, f64)>,
    pub late: LateRules,
    /// Whether the best attempt counts, and not the latest.
    pub counts_best: bool,
}

/// One submission to a problem.
#[derive(Clone, Copy)]
pub struct Attempt {
    pub id: i64,
    pub at: Timestamp,
    /// Its verdict and its share of full marks. `None` while it waits to be graded.
    pub result: Option<(Verdict, f64)>,
}

/// What one student has done for an assignment, and what was decided for them.
pub struct Work {
    pub student: Student,
    /// As `assignment.yaml` has it, or empty.
    pub extension: String,
    /// For each problem, the attempts with the oldest first, and the override.
    pub problems: Vec<(Vec<Attempt>, Option<Override>)>,
    pub total_override: Option<Override>,
}

pub struct AssignmentGrades {
    pub(super) name: String,
    pub(super) totals: Totals,
    /// For each problem and student, the id of the attempt that counts.
    counted: Vec<Vec<Option<i64>>>,
}

/// One student's grade on one problem, or on all of them.
#[derive(Clone, Default)]
pub struct Grade {
    /// `None` if nothing was handed in, or if it could not be graded yet.
    pub points: Option<f64>,
    /// Whether a grade is missing although work was handed in.
    pub is_pending: bool,
    /// The id of the attempt that counts.
    pub attempt: Option<i64>,
    /// Such as `2 days late, 20% off`, or empty.
    pub lateness: String,
    pub by_hand: Option<Override>,
}

impl LateRules {
    pub fn new(
        due: Option<Timestamp>,
        grace: &str,
        percent: f64,
        percent_a_day: f64,
    ) -> Result<Self, String> {
        let grace = (!grace.trim().is_empty()).then(|| late::period(grace));
        Ok(Self(LatePolicy {
            due: due.map(Time::at),
            zone: Some(TimeZone::system()),
            grace: grace.transpose()?.unwrap_or_default(),
            percent,
            percent_a_day,
        }))
    }

    pub fn has_penalty(&self) -> bool {
        self.0.has_penalty()
    }

    /// Fails unless the text is a period, or a date that is not before the due date.
    pub fn check_extension(&self, text: &str) -> Result<(), String> {
        match self.0.is_shortened_by(Extension::read(text)?) {
            true => Err("this extension ends before the due date".to_owned()),
            false => Ok(()),
        }
    }

    /// A student's own due date, and the end of the grace period after it.
    pub fn due(&self, extension: &str) -> Option<[Timestamp; 2]> {
        let due = self.0.due_with(self.extension(extension))?;
        let zone = self.0.zone();
        let instant = |clock| {
            zone.to_ambiguous_timestamp(clock)
                .later()
                .unwrap_or(Timestamp::MAX)
        };
        Some([due, due.saturating_add(self.0.grace)].map(instant))
    }

    /// Such as `2 days late, 20% off`. It is empty for work that is on time.
    pub fn lateness_in_words(&self, at: Timestamp, extension: &str) -> String {
        in_words(&self.lateness(at, extension))
    }

    /// An extension lapses if the due date is later moved past it.
    fn extension(&self, text: &str) -> Option<Extension> {
        let extension = (!text.is_empty()).then(|| Extension::read(text).ok())?;
        extension.filter(|&it| self.0.due.is_some() && !self.0.is_shortened_by(it))
    }

    fn lateness(&self, at: Timestamp, extension: &str) -> Lateness {
        let arrival = Arrival {
            time: Some(Time::at(at)),
            is_marked_late: None,
        };
        self.0.lateness(arrival, self.extension(extension))
    }
}

fn in_words(lateness: &Lateness) -> String {
    match lateness.penalty > 0.0 {
        true => format!("{}, {}% off", lateness.in_words(), lateness.penalty),
        false => lateness.in_words(),
    }
}

impl AssignmentGrades {
    pub fn new(rules: &Rules, class: &[Work]) -> Self {
        let (mut problems, mut counted) = (Vec::new(), Vec::new());
        for (index, (name, points)) in rules.problems.iter().enumerate() {
            let mut book = Gradebook {
                points: *points,
                ..Gradebook::new(1.0)
            };
            let rows = class.iter().map(|work| row(rules, &book, work, index));
            let (ids, rows) = rows.unzip();
            book.rows = rows;
            problems.push((name.clone(), book));
            counted.push(ids);
        }
        let mut totals = Totals::new(problems);
        totals.overrides = class.iter().map(|it| it.total_override.clone()).collect();
        Self {
            name: rules.name.clone(),
            totals,
            counted,
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn full_marks(&self) -> f64 {
        self.totals.points
    }

    /// A student's grade on one problem. Both are indices.
    pub fn part(&self, student: usize, problem: usize) -> Grade {
        let book = &self.totals.problems[problem].1;
        let (row, points) = (&book.rows[student], book.grade(&book.rows[student]));
        Grade {
            points,
            is_pending: points.is_none() && row.mark.is_some(),
            attempt: self.counted[problem][student],
            lateness: in_words(&row.lateness),
            by_hand: row.by_hand.clone(),
        }
    }

    pub fn total(&self, student: usize) -> Grade {
        let total = self.totals.row(student);
        let points = total.grade();
        Grade {
            points,
            is_pending: points.is_none() && total.parts().any(|part| part.row.mark.is_some()),
            attempt: None,
            lateness: if total.is_late() { "late" } else { "" }.to_owned(),
            by_hand: total.by_hand.cloned(),
        }
    }

    /// The file that `judge grade assignment.yaml --csv` writes.
    pub fn to_csv(&self) -> String {
        self.totals.to_csv()
    }
}

/// A student's row for one problem, and the id of the attempt that counts.
fn row(rules: &Rules, book: &Gradebook, work: &Work, problem: usize) -> (Option<i64>, Row) {
    let (attempts, by_hand) = &work.problems[problem];
    let with_mark = |lateness, mark| Row {
        mark,
        ..Row::new(work.student.clone(), lateness, None)
    };
    let mut graded = attempts.iter().filter_map(|attempt| {
        let (verdict, share) = attempt.result?;
        let lateness = rules.late.lateness(attempt.at, &work.extension);
        let note = if verdict.is_failure() {
            verdict.in_words()
        } else {
            ""
        };
        Some((
            Some(attempt.id),
            with_mark(lateness, Some(mark(verdict, share, note))),
        ))
    });
    let counted = match rules.counts_best {
        true => book.best_of(graded),
        false => graded.next_back(),
    };
    let (id, row) = counted.unwrap_or_else(|| {
        let stand_in = match attempts.is_empty() {
            false => Some(mark(Verdict::JudgeError, 0.0, "not graded yet")),
            true => (work.has_begun()).then(|| mark(Verdict::CompileError, 0.0, NOT_HANDED_IN)),
        };
        (None, with_mark(Lateness::default(), stand_in))
    });
    let by_hand = by_hand.clone();
    (id, Row { by_hand, ..row })
}

impl Work {
    /// Whether they get a grade, so that a problem that they left out counts as zero.
    fn has_begun(&self) -> bool {
        let gives_points = |change: &Option<Override>| {
            (change.as_ref()).is_some_and(|it| it.grade.is_some() || it.add.is_some())
        };
        let mut problems = self.problems.iter();
        gives_points(&self.total_override)
            || problems.any(|(attempts, change)| !attempts.is_empty() || gives_points(change))
    }
}

fn mark(verdict: Verdict, share: f64, note: &str) -> Mark {
    Mark {
        verdict,
        is_missing: note == NOT_HANDED_IN,
        score: (verdict != Verdict::JudgeError).then_some(share),
        language: None,
        groups: Vec::new(),
        note: note.to_owned(),
        main: None,
        review: String::new(),
    }
}
