//! A class's results as the JSON report, written one at a time.

use anyhow::Result;
use sandbox::Isolation;
use serde::ser::{Error, SerializeSeq};
use serde::{Serialize, Serializer};

use crate::report::{Graded, SCHEMA, TestResult};
use crate::workflow::class::Results;
use crate::workflow::gradebook::Gradebook;

#[derive(Serialize)]
struct ClassReport<'a> {
    schema: u32,
    problem: &'a str,
    isolation: Isolation,
    results: Rows<'a>,
}

struct Rows<'a>(&'a Results<'a>, &'a Gradebook);

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    graded: Graded,
    student_id: Option<&'a str>,
    late: bool,
    grade: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<TestResult>,
}

/// `gradebook` has a row for each member of the class.
pub(crate) fn class_report<'a>(
    results: &'a Results<'a>,
    gradebook: &'a Gradebook,
) -> impl Serialize {
    ClassReport {
        schema: SCHEMA,
        problem: &results.task.problem.name,
        isolation: results.host.isolation,
        results: Rows(results, gradebook),
    }
}

impl Serialize for Rows<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(results, gradebook) = self;
        let mut rows = serializer.serialize_seq(None)?;
        for (member, row) in results.class.members.iter().zip(&gradebook.rows) {
            let record = results.of(member).map_err(S::Error::custom)?;
            rows.serialize_element(&Row {
                graded: record.graded,
                student_id: row.student.id.as_deref(),
                late: row.late,
                grade: gradebook.grade(row),
                counterexample: record.counterexample,
            })?;
        }
        rows.end()
    }
}
