//! A class's results as the JSON report, written one at a time.

use std::io::{self, BufWriter, Write};

use anyhow::{Context, Result};
use sandbox::Isolation;
use serde::ser::{Error, SerializeSeq};
use serde::{Serialize, Serializer};

use crate::report::{self, Graded, TestResult};
use crate::workflow::class::Results;
use crate::workflow::gradebook::Gradebook;

#[derive(Serialize)]
struct Report<'a> {
    schema: u32,
    problem: String,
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

impl Results<'_> {
    /// `gradebook` has a row for each member of the class.
    pub(crate) fn print_json(&self, gradebook: &Gradebook) -> Result<()> {
        let head = report::Report::new(&self.task.problem.name, self.host.isolation, Vec::new());
        let report = Report {
            schema: head.schema,
            problem: head.problem,
            isolation: head.isolation,
            results: Rows(self, gradebook),
        };
        let mut out = BufWriter::new(io::stdout().lock());
        let written = serde_json::to_writer_pretty(&mut out, &report).map_err(io::Error::from);
        match written
            .and_then(|()| writeln!(out))
            .and_then(|()| out.flush())
        {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            written => written.context("cannot write the report to standard output"),
        }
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
