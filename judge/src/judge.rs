//! The public `Judge`. Each method only calls a function of one of the layers.

use std::path::Path;

use anyhow::Result;
use sandbox::Isolation;

use crate::grade::{Submission, grade, prepare};
use crate::program::{Host, Options};
use crate::report::{Graded, Report, TestResult};
use crate::task::{Task, TaskOptions, solve_if_asked};

/// Must be the first call in `main` of any program that grades.
///
/// Sandboxes and the built-in reference solutions are fresh copies of the running executable. In
/// those copies this function does not return.
pub fn init() {
    sandbox::init();
    solve_if_asked();
}

/// Builds, runs and checks programs on this machine.
#[derive(Debug)]
pub struct Judge {
    pub(crate) host: Host,
}

impl Judge {
    /// Probes the machine. Warns on standard error if programs cannot be confined.
    pub fn new(options: &Options) -> Result<Self> {
        Host::new(options).map(|host| Self { host })
    }

    /// How programs are confined.
    pub fn isolation(&self) -> Isolation {
        self.host.isolation
    }

    /// Loads a problem and generates its tests. `problem` is a built-in name, a folder or a zip.
    pub fn prepare(&self, problem: &Path, options: &TaskOptions) -> Result<Task> {
        prepare(&self.host, problem, options)
    }

    /// Grades one submission. If the judge itself fails, the verdict is `JE`.
    pub fn grade(&self, task: &Task, submission: &Submission) -> Graded {
        self.grade_watching(task, submission, |_| ())
    }

    /// Like [`Self::grade`], and calls `watch` with each test as it ends.
    ///
    /// Tests end in any order. A test that `watch` has seen may still count as skipped in the
    /// result, if an earlier test of its group fails.
    pub fn grade_watching(
        &self,
        task: &Task,
        submission: &Submission,
        watch: impl Fn(&TestResult) + Sync,
    ) -> Graded {
        grade(&self.host, task, submission, watch)
    }
}

impl Task {
    /// Gathers results into a report.
    pub fn report(&self, judge: &Judge, results: Vec<Graded>) -> Report {
        Report::new(&self.problem.name, judge.isolation(), results)
    }
}
