//! The file of grades that a course site imports.

use super::student::Student;
use crate::workflow::sheet::{Cell, csv};

/// The columns that tell a course site whose grades a row holds.
pub(crate) struct ImportForm {
    pub(crate) headings: &'static [&'static str],
    pub(crate) cells: for<'a> fn(&'a Student) -> Vec<&'a str>,
    /// The heading and the content of a column that must come last.
    pub(crate) end: Option<[&'static str; 2]>,
}

impl ImportForm {
    /// Each student has one grade for each of `headings`.
    pub(crate) fn write(&self, headings: &[&str], rows: &[(&Student, Vec<Option<f64>>)]) -> String {
        let [end_heading, end] = [0, 1].map(|part| self.end.map(|end| Cell::Text(end[part])));
        let heads = self.headings.iter().chain(headings);
        let heads = heads.map(|head| Cell::Text(head)).chain(end_heading);
        let rows = rows.iter().map(|(student, grades)| {
            let identity = (self.cells)(student).into_iter().map(Cell::Text);
            let grades = grades.iter().map(|&grade| Cell::from(grade));
            identity.chain(grades).chain(end).collect()
        });
        csv([heads.collect()].into_iter().chain(rows))
    }
}
