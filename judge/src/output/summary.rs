//! The figures that every form of a result shows, and how they are written.

use crate::report::{GroupResult, TestResult, Verdict, slowest_ms};
use crate::system::printable;

/// What every form of the report on similar programs says.
pub(super) const NOT_PROOF: &str =
    "A score is a reason to look, not proof. Read both programs, and ask the students.";
pub(crate) const TOO_SHORT: &str = "these programs are so short, or have so much in common, that \
    independent solutions look alike and the scores say little";

/// One row of a result's table of groups.
pub(super) struct GroupSummary<'a> {
    pub(super) result: &'a GroupResult,
    pub(super) passed: usize,
    /// The most that any of its tests used.
    pub(super) cpu_ms: f64,
    pub(super) memory_kib: u64,
}

impl<'a> GroupSummary<'a> {
    pub(super) fn new((result, tests): (&'a GroupResult, &[TestResult])) -> Self {
        let is_passed = |test: &&TestResult| test.verdict == Verdict::Accepted;
        Self {
            result,
            passed: tests.iter().filter(is_passed).count(),
            cpu_ms: slowest_ms(tests).unwrap_or(0.0),
            memory_kib: tests.iter().map(|test| test.memory_kib).max().unwrap_or(0),
        }
    }
}

/// A group's name for display. The one group of a plain folder has no name of its own.
pub(super) fn group_name(name: &str) -> String {
    printable(if name.is_empty() { "tests" } else { name })
}

pub(super) fn seconds(milliseconds: f64) -> String {
    format!("{:.2} s", milliseconds / 1000.0)
}

pub(super) fn mebibytes(kib: u64) -> String {
    format!("{} MiB", kib.div_ceil(1024))
}

/// What a student can be told about a failure on a secret test.
pub(super) fn general_advice(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::WrongAnswer => {
            "The program ran to its end, but its output is not the answer. This test is secret: \
             its name is a clue to what it tries."
        }
        Verdict::TimeLimit => {
            "The program did not end in time. This test is secret: try the largest inputs that \
             the statement allows."
        }
        Verdict::MemoryLimit => {
            "The program used more memory than it may. This test is secret: try the largest \
             inputs that the statement allows."
        }
        Verdict::OutputLimit => {
            "The program printed more than it may. This test is secret: look for a loop that \
             never ends, or for debugging output."
        }
        Verdict::RunTimeError => {
            "The program crashed, or ended with a status other than 0. This test is secret: try \
             the smallest and the largest inputs that the statement allows."
        }
        _ => "The judge could not finish this test.",
    }
}

/// A score of similarity.
pub(super) fn percentage(share: f32) -> String {
    format!("{:.0}%", share * 100.0)
}
