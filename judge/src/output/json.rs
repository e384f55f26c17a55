//! The JSON reports on a class, an assignment and similar programs. Long lists are written an item at
//! a time.

use anyhow::Result;
use sandbox::Isolation;
use serde::ser::{Error, SerializeSeq};
use serde::{Serialize, Serializer};

use crate::report::{Graded, Report, SCHEMA, TestResult};
use crate::workflow::class::Grades;
use crate::workflow::gradebook::{Override, Totals};
use crate::workflow::similarity::Similarity;

#[derive(Serialize)]
struct AssignmentReport<'a, R> {
    schema: u32,
    assignment: &'a str,
    points: f64,
    problems: Vec<R>,
    totals: Vec<TotalRow<'a>>,
}

#[derive(Serialize)]
struct TotalRow<'a> {
    student: Option<&'a str>,
    student_id: Option<&'a str>,
    grade: Option<f64>,
    late: bool,
    #[serde(rename = "override", skip_serializing_if = "Option::is_none")]
    by_hand: Option<&'a Override>,
}

#[derive(Serialize)]
struct ClassReport<'a> {
    schema: u32,
    problem: &'a str,
    isolation: Isolation,
    points: f64,
    results: Rows<'a>,
}

/// A class's results on the problem at this index.
struct Rows<'a>(&'a Grades<'a>, usize);

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    graded: Graded,
    student_id: Option<&'a str>,
    submitted: Option<String>,
    late: bool,
    late_penalty: f64,
    grade: Option<f64>,
    #[serde(rename = "override", skip_serializing_if = "Option::is_none")]
    by_hand: Option<&'a Override>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<TestResult>,
}

pub(crate) fn class_report<'a>(grades: &'a Grades<'a>, problem: usize) -> impl Serialize {
    let (name, gradebook) = &grades.totals.problems[problem];
    ClassReport {
        schema: SCHEMA,
        problem: name,
        isolation: grades.host.isolation,
        points: gradebook.points,
        results: Rows(grades, problem),
    }
}

pub(crate) fn class_assignment_report<'a>(grades: &'a Grades<'a>) -> impl Serialize {
    let problems = (0..grades.totals.problems.len()).map(|problem| class_report(grades, problem));
    AssignmentReport::new(&grades.assignment.name, problems.collect(), &grades.totals)
}

/// The report of `judge run`, in which the work has no student.
pub(crate) fn assignment_report<'a>(
    name: &'a str,
    problems: Vec<Report>,
    totals: &'a Totals,
) -> impl Serialize {
    let mut report = AssignmentReport::new(name, problems, totals);
    report.totals.iter_mut().for_each(|row| row.student = None);
    report
}

impl<'a, R> AssignmentReport<'a, R> {
    fn new(assignment: &'a str, problems: Vec<R>, totals: &'a Totals) -> Self {
        let rows = totals.rows().map(|total| TotalRow {
            student: Some(&total.student.name),
            student_id: total.student.id.as_deref(),
            grade: total.grade(),
            late: total.is_late(),
            by_hand: total.by_hand,
        });
        Self {
            schema: SCHEMA,
            assignment,
            points: totals.points,
            problems,
            totals: rows.collect(),
        }
    }
}

impl Serialize for Rows<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Self(grades, problem) = self;
        let (_, gradebook) = &grades.totals.problems[problem];
        let mut rows = serializer.serialize_seq(None)?;
        for (member, row) in gradebook.rows.iter().enumerate() {
            let record = grades.record(member, problem).map_err(S::Error::custom)?;
            rows.serialize_element(&Row {
                graded: record.graded,
                student_id: row.student.id.as_deref(),
                submitted: row.lateness.time.map(|time| time.to_string()),
                late: row.lateness.is_late,
                late_penalty: row.lateness.penalty,
                grade: gradebook.grade(row),
                by_hand: row.by_hand.as_ref(),
                counterexample: record.counterexample,
            })?;
        }
        rows.end()
    }
}

#[derive(Serialize)]
struct SimilarityReport<'a> {
    schema: u32,
    pairs: Pairs<'a>,
    clusters: Vec<Vec<&'a str>>,
    short_programs: bool,
}

/// A team's pair is written once for each of its members.
struct Pairs<'a>(&'a Similarity<'a>);

#[derive(Serialize)]
struct PairRow<'a> {
    a: &'a str,
    b: &'a str,
    score: f32,
    a_id: Option<&'a str>,
    b_id: Option<&'a str>,
    a_file: Option<&'a str>,
    b_file: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    b_class: Option<&'a str>,
}

pub(crate) fn similarity_report<'a>(similarity: &'a Similarity<'a>) -> impl Serialize {
    let names = |cluster: Vec<usize>| {
        let students = cluster
            .into_iter()
            .flat_map(|author| &similarity.authors[author].students);
        students.map(|student| &*student.name).collect()
    };
    SimilarityReport {
        schema: SCHEMA,
        pairs: Pairs(similarity),
        clusters: similarity.clusters().into_iter().map(names).collect(),
        short_programs: similarity.are_programs_short(),
    }
}

impl Serialize for Pairs<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut rows = serializer.serialize_seq(None)?;
        for pair in &self.0.pairs {
            let ([one, other], files) = (self.0.authors_of(pair), self.0.files_of(pair));
            for a in &one.students {
                for b in &other.students {
                    rows.serialize_element(&PairRow {
                        a: &a.name,
                        b: &b.name,
                        score: pair.score,
                        a_id: a.id.as_deref(),
                        b_id: b.id.as_deref(),
                        a_file: files.map(|[file, _]| file),
                        b_file: files.map(|[_, file]| file),
                        b_class: other.class,
                    })?;
                }
            }
        }
        rows.end()
    }
}
