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

mod cell;
mod matching;
mod roster;
mod sheet;
mod worksheet;

use anyhow::Result;

use self::cell::Cell;
use self::roster::Roster;
pub(crate) use self::worksheet::Worksheet;
use crate::report::{Graded, GroupResult, Verdict};
use crate::system::printable;

/// A member of a class.
#[derive(Clone, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub struct Student {
    /// The name to show. Two students may share one.
    pub name: String,
    /// What the course site knows them by.
    pub id: Option<String>,
}

impl Student {
    /// A student of this name and id.
    pub fn new(name: impl Into<String>, id: Option<String>) -> Self {
        let name = name.into();
        Self { name, id }
    }

    /// Their name and id, on one line that is safe to show.
    pub(crate) fn label(&self) -> String {
        let id = self.id.as_ref().map(|id| format!(" ({id})"));
        let label = format!("{}{}", self.name, id.unwrap_or_default());
        printable(&label.replace(char::is_whitespace, " "))
    }
}

/// Where a download or a roster comes from, which tells what its ids mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lms {
    Canvas,
    AnonymousCanvas,
    Moodle,
    Gradescope,
    Unknown,
}

/// The students of a Canvas gradebook, a Moodle worksheet, a table with a column of names, or a
/// list of names, in any delimiter and encoding that a spreadsheet saves.
pub fn read_roster(file: &[u8]) -> Result<Vec<Student>> {
    Ok(Roster::read(file)?.students())
}

/// Rows of text as CSV, written as a gradebook is: no cell can become a formula.
pub fn write_table(rows: &[Vec<String>]) -> String {
    let rows = rows.iter();
    cell::csv(rows.map(|row| row.iter().map(|text| Cell::Text(text)).collect()))
}

/// The grades of a class on one problem.
#[derive(Clone, Debug)]
pub struct Gradebook {
    pub(crate) max_score: f64,
    /// What full marks are scaled to.
    pub(crate) points: f64,
    /// The percentage of its grade that late work loses.
    pub(crate) late_penalty: f64,
    pub(crate) rows: Vec<Row>,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) student: Student,
    pub(crate) late: bool,
    /// `None` if nothing was handed in.
    pub(crate) mark: Option<Mark>,
}

/// What a gradebook keeps of a result.
#[derive(Clone, Debug)]
pub(crate) struct Mark {
    pub(crate) verdict: Verdict,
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
            late_penalty: 0.0,
            rows: Vec::new(),
        }
    }

    /// Adds a row. Its grade is empty if there is no result, or if the judge failed.
    pub fn add(&mut self, student: Student, late: bool, result: Option<&Graded>) {
        let mark = result.map(Mark::of);
        self.rows.push(Row {
            student,
            late,
            mark,
        });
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
        let rows = self.rows.iter().map(|row| {
            let mark = row.mark.as_ref();
            let mut cells = vec![
                Cell::Text(&row.student.name),
                Cell::from(row.student.id.as_deref()),
                Cell::from(self.grade(row)),
                Cell::Number(self.points),
                Cell::from(row.late.then_some("late")),
                Cell::from(mark.map(|mark| mark.verdict.code())),
                Cell::from(mark.and_then(|mark| mark.language.as_deref())),
            ];
            let score = |name| mark.and_then(|mark| mark.score_in(name));
            cells.extend(groups.iter().map(|name| Cell::from(score(name))));
            cells.push(Cell::Text(mark.map_or("no submission", |mark| &mark.note)));
            cells.push(Cell::from(mark.and_then(|mark| mark.main.as_deref())));
            cells.push(Cell::from(mark.map(|mark| &*mark.review)));
            cells
        });
        cell::csv([heads].into_iter().chain(rows))
    }

    /// The file that Canvas imports. It has no further columns, which Canvas would take for new
    /// assignments, and no row of points possible, which would change this assignment.
    pub(crate) fn to_canvas_csv(&self, assignment: &str) -> String {
        let heads = [
            "Student",
            "ID",
            "SIS User ID",
            "SIS Login ID",
            "Section",
            assignment,
        ];
        let rows = self.rows.iter().map(|row| {
            let Student { name, id } = &row.student;
            let texts = [name, id.as_deref().unwrap_or_default(), "", "", ""].map(Cell::Text);
            [&texts[..], &[Cell::from(self.grade(row))]].concat()
        });
        cell::csv([heads.map(Cell::Text).to_vec()].into_iter().chain(rows))
    }

    pub(crate) fn count(&self, verdict: Verdict) -> usize {
        let marks = self.rows.iter().filter_map(|row| row.mark.as_ref());
        marks.filter(|mark| mark.verdict == verdict).count()
    }

    pub(crate) fn median(&self) -> Option<f64> {
        let mut grades: Vec<f64> = self.rows.iter().filter_map(|row| self.grade(row)).collect();
        grades.sort_by(f64::total_cmp);
        let (low, high) = (
            grades.get(grades.len().checked_sub(1)? / 2)?,
            grades[grades.len() / 2],
        );
        Some(((low + high) * 50.0).round() / 100.0)
    }

    /// A row's score, scaled and with any penalty, to the hundredth that course sites keep.
    pub(crate) fn grade(&self, row: &Row) -> Option<f64> {
        let mark = row.mark.as_ref()?;
        let earned = match self.max_score > 0.0 {
            true => mark.score? / self.max_score,
            false => mark
                .score
                .map(|_| mark.verdict == Verdict::Accepted)?
                .into(),
        };
        let kept = 100.0 - if row.late { self.late_penalty } else { 0.0 };
        Some((earned * self.points * kept).round() / 100.0)
    }
}

impl Mark {
    fn of(result: &Graded) -> Self {
        let is_sound = !result.has_judge_error();
        let failure = result.first_failure();
        let failure = failure.map(|test| format!("{} on {}", test.verdict.in_words(), test.name));
        let cause = result.message.as_deref().map(cause);
        Self {
            verdict: result.overall_verdict(),
            score: is_sound.then_some(result.score),
            language: result.language.clone(),
            groups: result.groups.clone(),
            note: cause.or(failure).unwrap_or_default(),
            main: result.main.clone(),
            review: result.review.join(". "),
        }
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
