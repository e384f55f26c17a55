//! The static report on a class: one page for the instructor, and one to hand to each student.

use std::path::Path;

use anyhow::Result;
use askama::Template;

use super::pages::PageFolder;
use super::student::student_page;
use super::{Audience, SIGNATURE, STYLESHEET, render, write_similarity};
use crate::output::summary::{group_name, percentage};
use crate::report::{Verdict, slowest_ms};
use crate::system::{atomic, printable};
use crate::workflow::class::{Grades, Record, Statistics};
use crate::workflow::gradebook::{Part, Student, Total, Totals, Worksheet};
use crate::workflow::similarity::{CLUSTER_SCORE, Similarity};

const STUDENTS: &str = "students";
/// The folder of the pages on similar programs. No student's page links to it.
const SIMILARITY: &str = "similarity";
const MAX_TESTS: usize = 8;

#[derive(Template)]
#[template(path = "class.html")]
struct ClassPage<'a> {
    title: String,
    isolation: &'a str,
    is_bare_problem: bool,
    totals: &'a Totals,
    /// One for each problem.
    panels: Vec<Panels>,
    lines: Vec<Line<'a>>,
    absent: Vec<Student>,
    /// How many pairs of students have a high score of similarity.
    similar_pairs: usize,
}

/// How the class did on one problem.
#[derive(Template)]
#[template(path = "panels.html")]
struct Panels {
    name: String,
    /// That of its headings.
    level: usize,
    statistics: Statistics,
}

/// A student in the class's table.
struct Line<'a> {
    total: Total<'a>,
    page: String,
    cells: Vec<Cell<'a>>,
}

/// A student's result on one problem.
struct Cell<'a> {
    part: Part<'a>,
    needs_review: bool,
    has_counterexample: bool,
    /// The slowest test, as a percentage of the time limit.
    time: Option<f64>,
}

#[derive(Template)]
#[template(path = "histogram.html")]
struct Histogram<'a> {
    counts: &'a [usize; 11],
    /// The label and CSS class of the last bar, which counts full marks or runs over the limit.
    last: &'a str,
}

/// Writes the report into `folder`.
pub(crate) fn write_report(
    folder: &Path,
    grades: &Grades<'_>,
    audience: Audience,
    similarity: &Similarity<'_>,
) -> Result<()> {
    let assignment = grades.assignment;
    let panels = assignment.problems.iter().map(|problem| Panels {
        name: printable(&problem.name),
        level: if assignment.is_bare_problem { 2 } else { 3 },
        statistics: Statistics::new(&problem.task),
    });
    let mut page = ClassPage {
        title: printable(assignment.titles().last().unwrap_or(&"")),
        isolation: grades.host.isolation.name(),
        is_bare_problem: assignment.is_bare_problem,
        totals: &grades.totals,
        panels: panels.collect(),
        lines: Vec::new(),
        absent: grades.worksheet.map(Worksheet::absent).unwrap_or_default(),
        similar_pairs: similarity.pairs_from(CLUSTER_SCORE).len(),
    };
    write_similarity(&folder.join(SIMILARITY), &page.title, similarity)?;
    let mut students = PageFolder::new(folder.join(STUDENTS));
    for total in grades.totals.rows() {
        let records = (0..page.panels.len()).map(|problem| grades.record(total.index, problem));
        let records: Vec<Record> = records.collect::<Result<_>>()?;
        let own = student_page(&page.title, grades, total, &records, audience);
        let name = students.write(&page_stem(total.student), &own)?;
        for (panels, record) in page.panels.iter_mut().zip(&records) {
            panels.statistics.add(&record.graded);
        }
        let cells = total.parts().zip(&records).map(|(part, record)| Cell {
            part,
            needs_review: record.needs_review(),
            has_counterexample: record.counterexample.is_some(),
            time: slowest_ms(&record.graded.tests)
                .map(|time| 100.0 * time / record.graded.time_limit_ms),
        });
        page.lines.push(Line {
            total,
            page: format!("{STUDENTS}/{name}"),
            cells: cells.collect(),
        });
    }
    atomic::write(&folder.join("index.html"), render(&page))?;
    students.remove_stale_pages();
    Ok(())
}

/// A name that is safe in any file system and in a link.
fn page_stem(student: &Student) -> String {
    let words = |text: &str, most: usize| {
        let text: String = text.to_lowercase().chars().take(most).collect();
        let words = text
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty());
        Vec::from_iter(words.map(str::to_owned))
    };
    let id = student.id.as_deref().filter(|&id| id != student.name);
    let stem = [words(&student.name, 36), words(id.unwrap_or_default(), 20)]
        .concat()
        .join("-");
    if stem.is_empty() {
        "student".to_owned()
    } else {
        stem
    }
}

impl ClassPage<'_> {
    fn accepted(&self) -> usize {
        self.lines
            .iter()
            .filter(|line| line.total.is_accepted())
            .count()
    }

    fn has_items_to_review(&self) -> bool {
        let mut cells = self.lines.iter().flat_map(|line| &line.cells);
        cells.any(|cell| cell.needs_review || cell.has_counterexample)
    }
}

impl Panels {
    fn scores(&self) -> Histogram<'_> {
        let (counts, last) = (&self.statistics.scores, "full");
        Histogram { counts, last }
    }

    fn times(&self) -> Histogram<'_> {
        let (counts, last) = (&self.statistics.times, "over");
        Histogram { counts, last }
    }

    fn mean(&self, total: &f64) -> String {
        format!("{:.1}", total / self.statistics.students.max(1) as f64)
    }
}

impl Histogram<'_> {
    fn height(&self, count: &usize) -> usize {
        count * 100 / self.counts.iter().copied().max().unwrap_or(0).max(1)
    }
}

fn badge(verdict: &Verdict) -> String {
    super::verdict(*verdict)
}
