//! A class's grades as a spreadsheet, and the students of a roster.
//!
//! ```
//! use judge::gradebook::{Gradebook, read_roster};
//!
//! # fn main() -> anyhow::Result<()> {
//! let mut gradebook = Gradebook::new(100.0);
//! for student in read_roster(b"Name;ID\nAda Lovelace;1815\n")? {
//!     gradebook.add(student, false, None);
//! }
//! assert!(gradebook.to_csv().contains("Ada Lovelace,1815,,100"));
//! # Ok(())
//! # }
//! ```

mod exceptions;
pub(crate) mod late;
mod matching;
mod roster;
mod totals;
mod worksheet;

use anyhow::Result;

#[doc(hidden)]
pub use self::exceptions::Override;
pub(crate) use self::exceptions::{Exception, Exceptions};
use self::late::Lateness;
pub(crate) use self::matching::{students_called, teams};
pub(crate) use self::roster::Roster;
pub(crate) use self::totals::{Part, Total, Totals};
pub(crate) use self::worksheet::{Listed, Worksheet};
pub use super::lms::Student;
use super::sheet::{Cell, csv};
use crate::report::{Graded, GroupResult, Verdict};

/// The students of a course site's gradebook, a table with a column of names, or a list of names,
/// in any delimiter and encoding that a spreadsheet saves.
pub fn read_roster(file: &[u8]) -> Result<Vec<Student>> {
    Ok(Roster::read(file)?.students())
}

/// Rows of text as CSV, written as a gradebook is: no cell can become a formula.
pub fn write_table(rows: &[Vec<String>]) -> String {
    let rows = rows.iter();
    csv(rows.map(|row| row.iter().map(|text| Cell::Text(text)).collect()))
}

/// The grades of a class on one problem.
#[derive(Clone, Debug)]
pub struct Gradebook {
    pub(crate) max_score: f64,
    /// What full marks are scaled to.
    pub(crate) points: f64,
    pub(crate) rows: Vec<Row>,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) student: Student,
    pub(crate) lateness: Lateness,
    pub(crate) by_hand: Option<Override>,
    /// `None` if nothing was handed in.
    pub(crate) mark: Option<Mark>,
}

/// What a gradebook keeps of a result.
#[derive(Clone, Debug)]
pub(crate) struct Mark {
    pub(crate) verdict: Verdict,
    /// Whether the student handed in other problems of an assignment, and not this one.
    pub(crate) is_missing: bool,
    /// `None` if the judge failed.
    pub(crate) score: Option<f64>,
    pub(crate) language: Option<String>,
    pub(crate) groups: Vec<GroupResult>,
    /// One line on what went wrong.
    pub(crate) note: String,
    pub(crate) main: Option<String>,
    /// The reasons for a person to look at it, on one line.
    pub(crate) review: String,
}

impl Gradebook {
    /// An empty gradebook for a problem on which `max_score` is full marks.
    pub fn new(max_score: f64) -> Self {
        Self {
            max_score,
            points: max_score,
            rows: Vec::new(),
        }
    }

    /// Adds a row. Its grade is empty if there is no result, or if the judge failed.
    pub fn add(&mut self, student: Student, late: bool, result: Option<&Graded>) {
        let lateness = Lateness {
            is_late: late,
            ..Lateness::default()
        };
        self.rows.push(Row::new(student, lateness, result));
    }

    /// The file that `judge grade --csv` writes. No text in it can become a formula.
    pub fn to_csv(&self) -> String {
        let marks = || self.rows.iter().filter_map(|row| row.mark.as_ref());
        let mut groups: Vec<&str> = Vec::new();
        for group in marks().flat_map(|mark| &mark.groups) {
            if !group.name.is_empty() && !groups.contains(&&*group.name) {
                groups.push(&group.name);
            }
        }
        let heads = [
            "Student", "ID", "Grade", "Out of", "Late", "Verdict", "Language",
        ];
        let heads = heads
            .iter()
            .chain(&groups)
            .chain(&["Note", "Main", "Review"]);
        let heads = heads.map(|head| Cell::Text(head)).collect();
        let notes = Vec::from_iter(self.rows.iter().map(Row::note));
        let rows = self.rows.iter().zip(&notes).map(|(row, note)| {
            let mark = row.mark.as_ref();
            let mut cells = vec![
                Cell::Text(&row.student.name),
                Cell::from(row.student.id.as_deref()),
                Cell::from(self.grade(row)),
                Cell::Number(self.points),
                Cell::from(row.lateness.is_late.then_some("late")),
                Cell::from(mark.map(|mark| mark.verdict.code())),
                Cell::from(mark.and_then(|mark| mark.language.as_deref())),
            ];
            let score = |name| mark.and_then(|mark| mark.score_in(name));
            cells.extend(groups.iter().map(|name| Cell::from(score(name))));
            cells.push(Cell::Text(note));
            cells.push(Cell::from(mark.and_then(|mark| mark.main.as_deref())));
            cells.push(Cell::from(mark.map(|mark| &*mark.review)));
            cells
        });
        csv([heads].into_iter().chain(rows))
    }

    pub(crate) fn count(&self, verdict: Verdict) -> usize {
        let rows = self.rows.iter();
        rows.filter(|row| row.verdict() == Some(verdict)).count()
    }

    /// A row's score, scaled, and with any penalty and any change by hand.
    pub(crate) fn grade(&self, row: &Row) -> Option<f64> {
        self.exact_grade(row).map(hundredths)
    }

    /// The attempt that earns most. Of equal ones it is the last that has a program and is on time.
    /// One that the judge failed on might have earned most, so it gives way only to full marks.
    pub(crate) fn best_of<T>(&self, attempts: impl Iterator<Item = (T, Row)>) -> Option<(T, Row)> {
        let rank = |row: &Row| {
            let grade = self.grade(row);
            let has_program = row.mark.as_ref().is_some_and(|it| it.language.is_some());
            let is_full = grade >= Some(self.points);
            (
                is_full,
                grade.is_none(),
                grade,
                has_program,
                !row.lateness.is_late,
            )
        };
        attempts.reduce(|best, next| {
            if rank(&next.1) >= rank(&best.1) {
                next
            } else {
                best
            }
        })
    }

    fn exact_grade(&self, row: &Row) -> Option<f64> {
        let share = row
            .mark
            .as_ref()
            .and_then(|mark| mark.share_of(self.max_score));
        let computed =
            share.map(|share| share * self.points * (100.0 - row.lateness.penalty) / 100.0);
        (row.by_hand.as_ref()).map_or(computed, |change| change.applied_to(computed))
    }
}

impl Row {
    pub(crate) fn new(student: Student, lateness: Lateness, result: Option<&Graded>) -> Self {
        Self {
            student,
            lateness,
            by_hand: None,
            mark: result.map(Mark::of),
        }
    }

    pub(crate) fn verdict(&self) -> Option<Verdict> {
        self.mark.as_ref().map(|mark| mark.verdict)
    }

    /// Why it is not full marks, and any change by hand.
    pub(crate) fn note(&self) -> String {
        let own = self
            .mark
            .as_ref()
            .map_or("no submission", |mark| &mark.note);
        let Lateness { penalty, days, .. } = self.lateness;
        let notes = [
            Some(own.to_owned()).filter(|note| !note.is_empty()),
            (days.filter(|_| penalty > 0.0))
                .map(|_| format!("{}, {penalty}% off", self.lateness.in_words())),
            self.by_hand.as_ref().map(Override::to_string),
        ];
        Vec::from_iter(notes.into_iter().flatten()).join("; ")
    }
}

/// Rounds as course sites do. A half that arithmetic has left a little short still goes up.
pub(crate) fn hundredths(points: f64) -> f64 {
    (points * 100.0 + 1e-7).round() / 100.0
}

impl Mark {
    fn of(result: &Graded) -> Self {
        let is_sound = !result.has_judge_error();
        let failure = result.first_failure();
        let failure = failure.map(|test| format!("{} on {}", test.verdict.in_words(), test.name));
        let cause = result.message.as_deref().map(cause);
        Self {
            verdict: result.overall_verdict(),
            is_missing: result.is_missing(),
            score: is_sound.then_some(result.score),
            language: result.language.clone(),
            groups: result.groups.clone(),
            note: cause.or(failure).unwrap_or_default(),
            main: result.main.clone(),
            review: result.review.join(". "),
        }
    }

    /// The share of full marks that it earned.
    pub(crate) fn share_of(&self, max_score: f64) -> Option<f64> {
        Some(match max_score > 0.0 {
            true => self.score? / max_score,
            false => self
                .score
                .map(|_| self.verdict == Verdict::Accepted)?
                .into(),
        })
    }

    fn score_in(&self, group: &str) -> Option<f64> {
        let group = self.groups.iter().find(|own| own.name == group)?;
        self.score.map(|_| group.score)
    }
}

/// The line of a message that names the error. A compiler's first line is often only a place.
fn cause(message: &str) -> String {
    const LONGEST: usize = 300;
    let mut lines = message.lines();
    let line = (lines.clone())
        .find(|line| line.to_lowercase().contains("error"))
        .or(lines.next());
    let line = line.unwrap_or_default().trim();
    line.chars().take(LONGEST).collect()
}
