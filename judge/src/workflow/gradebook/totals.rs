//! The grades of a class on all the problems of an assignment.

use super::exceptions::Override;
use super::{Gradebook, Row, hundredths};
use crate::grade::score;
use crate::report::Verdict;
use crate::workflow::lms::Student;
use crate::workflow::sheet::{Cell, csv};

pub(crate) struct Totals {
    /// Each problem's name and grades. All have the same students, in the same order.
    pub(crate) problems: Vec<(String, Gradebook)>,
    /// What full marks on all problems are scaled to.
    pub(crate) points: f64,
    /// For each student, the change by hand to their total.
    pub(crate) overrides: Vec<Option<Override>>,
}

/// One student's grades.
#[derive(Clone, Copy)]
pub(crate) struct Total<'a> {
    totals: &'a Totals,
    pub(crate) index: usize,
    pub(crate) student: &'a Student,
    pub(crate) by_hand: Option<&'a Override>,
}

/// One student's grade on one problem.
pub(crate) struct Part<'a> {
    pub(crate) name: &'a str,
    pub(crate) points: f64,
    pub(crate) grade: Option<f64>,
    pub(crate) row: &'a Row,
}

impl Totals {
    /// Without scaling or changes by hand. There must be at least one problem.
    pub(crate) fn new(problems: Vec<(String, Gradebook)>) -> Self {
        Self {
            points: sum_of_points(&problems),
            overrides: vec![None; problems[0].1.rows.len()],
            problems,
        }
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = Total<'_>> + Clone {
        (0..self.overrides.len()).map(|index| self.row(index))
    }

    pub(crate) fn row(&self, index: usize) -> Total<'_> {
        Total {
            totals: self,
            index,
            student: &self.problems[0].1.rows[index].student,
            by_hand: self.overrides[index].as_ref(),
        }
    }

    /// The points of the problems together, before any scaling.
    pub(crate) fn sum_of_points(&self) -> f64 {
        sum_of_points(&self.problems)
    }

    pub(crate) fn median(&self) -> Option<f64> {
        let mut grades = Vec::from_iter(self.rows().filter_map(Total::grade));
        grades.sort_by(f64::total_cmp);
        let low = grades.get(grades.len().checked_sub(1)? / 2)?;
        Some(hundredths((low + grades[grades.len() / 2]) / 2.0))
    }

    /// The judge's own form, with a column for each problem.
    pub(crate) fn to_csv(&self) -> String {
        let names = self.problems.iter().map(|(name, _)| name.as_str());
        let heads = ["Student", "ID", "Grade", "Out of", "Late"].into_iter();
        let heads = heads.chain(names).chain(["Note", "Review"]);
        let remarks = Vec::from_iter(self.rows().map(|row| [row.notes(), row.review()]));
        let rows = self.rows().zip(&remarks).map(|(row, remarks)| {
            let mut cells = vec![
                Cell::Text(&row.student.name),
                Cell::from(row.student.id.as_deref()),
                Cell::from(row.grade()),
                Cell::Number(self.points),
                Cell::from(row.is_late().then_some("late")),
            ];
            cells.extend(row.parts().map(|part| Cell::from(part.grade)));
            cells.extend(remarks.iter().map(|text| Cell::Text(text)));
            cells
        });
        csv([heads.map(Cell::Text).collect()].into_iter().chain(rows))
    }
}

fn sum_of_points(problems: &[(String, Gradebook)]) -> f64 {
    score::rounded(problems.iter().map(|(_, book)| book.points).sum())
}

impl<'a> Total<'a> {
    pub(crate) fn parts(self) -> impl Iterator<Item = Part<'a>> {
        self.totals.problems.iter().map(move |(name, book)| {
            let row = &book.rows[self.index];
            Part {
                name,
                points: book.points,
                grade: book.grade(row),
                row,
            }
        })
    }

    /// `None` if the judge failed on any problem. It is rounded only at the end, so that three
    /// thirds make full marks.
    pub(crate) fn grade(self) -> Option<f64> {
        let books = || self.totals.problems.iter().map(|(_, book)| book);
        let earned = books().map(|book| book.exact_grade(&book.rows[self.index]));
        let offered = self.totals.sum_of_points();
        let scale = if offered > 0.0 {
            self.totals.points / offered
        } else {
            0.0
        };
        let computed = earned.sum::<Option<f64>>().map(|sum| sum * scale);
        let grade = self.by_hand.map_or(computed, |it| it.applied_to(computed));
        grade.map(hundredths)
    }

    pub(crate) fn is_late(self) -> bool {
        self.parts().any(|part| part.row.lateness.is_late)
    }

    pub(crate) fn is_accepted(self) -> bool {
        self.parts()
            .all(|part| part.row.verdict() == Some(Verdict::Accepted))
    }

    pub(crate) fn has_override(self) -> bool {
        self.by_hand.is_some() || self.parts().any(|part| part.row.by_hand.is_some())
    }

    fn notes(self) -> String {
        let own = self.by_hand.map(|change| format!("total: {change}"));
        self.by_problem(Row::note, own)
    }

    fn review(self) -> String {
        let review = |row: &Row| row.mark.as_ref().map(|mark| mark.review.clone());
        self.by_problem(|row| review(row).unwrap_or_default(), None)
    }

    fn by_problem(self, text: impl Fn(&Row) -> String, last: Option<String>) -> String {
        let texts = self.parts().map(|part| (part.name, text(part.row)));
        let texts = texts.filter(|(_, text)| !text.is_empty());
        let texts = texts.map(|(name, text)| format!("{name}: {text}"));
        Vec::from_iter(texts.chain(last)).join(". ")
    }
}
