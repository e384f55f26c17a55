//! The static report on a class: one page for the instructor, and one to hand to each student.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::Result;
use askama::Template;

use super::result::Failure;
use super::{Audience, SIGNATURE, STYLESHEET, render};
use crate::output::summary::group_name;
use crate::program::{SourceFile, is_code};
use crate::report::{Verdict, slowest_ms};
use crate::system::{atomic, counted, printable, start_of_file};
use crate::workflow::class::{Member, Results, Statistics};
use crate::workflow::gradebook::{Gradebook, Row, Student};

const STUDENTS: &str = "students";
const MAX_TESTS: usize = 8;
const MAX_FILES: usize = 20;

#[derive(Template)]
#[template(path = "class.html")]
struct ClassPage<'a> {
    title: String,
    isolation: &'a str,
    gradebook: &'a Gradebook,
    statistics: Statistics,
    lines: Vec<Line<'a>>,
    absent: &'a [Student],
}

/// A student in the class's table.
struct Line<'a> {
    row: &'a Row,
    page: String,
    needs_review: bool,
    has_counterexample: bool,
    /// The slowest test, as a percentage of the time limit.
    time: Option<f64>,
}

#[derive(Template)]
#[template(path = "student.html")]
struct StudentPage<'a> {
    title: &'a str,
    gradebook: &'a Gradebook,
    row: &'a Row,
    result: String,
    counterexample: Option<Failure>,
    listings: Vec<String>,
    files_left_out: usize,
}

#[derive(Template)]
#[template(path = "histogram.html")]
struct Histogram<'a> {
    counts: &'a [usize; 11],
    /// The label and CSS class of the last bar, which counts full marks or runs over the limit.
    last: &'a str,
}

/// Writes the report into `folder`. `gradebook` has a row for each member of the class.
pub(crate) fn write_report(
    folder: &Path,
    results: &Results<'_>,
    gradebook: &Gradebook,
    absent: &[Student],
    audience: Audience,
) -> Result<()> {
    let problem = &results.task.problem;
    let mut page = ClassPage {
        title: printable(problem.title.as_ref().unwrap_or(&problem.name)),
        isolation: results.host.isolation.name(),
        gradebook,
        statistics: Statistics::new(results.task),
        lines: Vec::new(),
        absent,
    };
    let mut taken = BTreeSet::new();
    for (member, row) in results.class.members.iter().zip(&gradebook.rows) {
        let record = results.of(member)?;
        let (name, mut listings) = (
            page_name(&row.student, &mut taken),
            listings(results, member),
        );
        let files_left_out = listings.len().saturating_sub(MAX_FILES);
        listings.truncate(MAX_FILES);
        let own = StudentPage {
            title: &page.title,
            gradebook,
            row,
            result: super::result(&record.graded, audience),
            counterexample: record.counterexample.clone().map(|mut test| {
                if audience == Audience::Student {
                    test.remove_secrets(true);
                }
                Failure::new(&test)
            }),
            listings: listings
                .iter()
                .map(|file| super::listing(&file.path.to_string_lossy(), &file.content))
                .collect(),
            files_left_out,
        };
        atomic::write(&folder.join(STUDENTS).join(&name), render(&own))?;

        let slowest = slowest_ms(&record.graded.tests);
        page.statistics.add(&record.graded);
        page.lines.push(Line {
            row,
            page: format!("{STUDENTS}/{name}"),
            needs_review: record.needs_review(),
            has_counterexample: record.counterexample.is_some(),
            time: slowest.map(|time| 100.0 * time / record.graded.time_limit_ms),
        });
    }
    atomic::write(&folder.join("index.html"), render(&page))?;
    remove_stale_pages(&folder.join(STUDENTS), &taken);
    Ok(())
}

/// The code files that a member handed in.
fn listings(results: &Results<'_>, member: &Member) -> Vec<SourceFile> {
    let upload = &results.class.uploads[member.upload];
    let mut files = upload.files(&results.host.cache).unwrap_or_default();
    files.retain(|file| is_code(&file.path) && !file.content.is_empty());
    files
}

/// A name that is safe in any file system and in a link, and is not yet `taken`.
fn page_name(student: &Student, taken: &mut BTreeSet<String>) -> String {
    let words = |text: &str, most: usize| {
        let text: String = text.to_lowercase().chars().take(most).collect();
        let words = text
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty());
        Vec::from_iter(words.map(str::to_owned))
    };
    let id = student.id.as_deref().unwrap_or_default();
    let stem = [words(&student.name, 36), words(id, 20)].concat().join("-");
    let stem = if stem.is_empty() { "student" } else { &stem };
    let (mut name, mut count) = (format!("{stem}.html"), 1);
    while !taken.insert(name.clone()) {
        count += 1;
        name = format!("{stem}-{count}.html");
    }
    name
}

/// Removes an earlier report's pages for students who are gone, so that none is handed back.
fn remove_stale_pages(folder: &Path, current: &BTreeSet<String>) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_ours = || {
            let start = start_of_file(&entry.path(), 256);
            start.is_ok_and(|start| String::from_utf8_lossy(&start).contains(SIGNATURE))
        };
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.ends_with(".html") && !current.contains(&name) && is_ours() {
            let _ = fs::remove_file(entry.path());
        }
    }
}

impl ClassPage<'_> {
    fn scores(&self) -> Histogram<'_> {
        let (counts, last) = (&self.statistics.scores, "full");
        Histogram { counts, last }
    }

    fn times(&self) -> Histogram<'_> {
        let (counts, last) = (&self.statistics.times, "over");
        Histogram { counts, last }
    }

    fn has_items_to_review(&self) -> bool {
        self.lines
            .iter()
            .any(|line| line.needs_review || line.has_counterexample)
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
