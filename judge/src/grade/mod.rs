//! One submission on a task: compile, then run and check each test, then score.

pub(crate) mod judging;
pub(crate) mod own_input;
pub(crate) mod score;
pub(crate) mod submission;
pub(crate) mod test_runner;
pub(crate) mod time_limit;

use std::path::Path;

use anyhow::Result;

use crate::check::case::{Case, Data};
use crate::grade::judging::{SkipPolicy, run_cases_watching};
use crate::grade::submission::Submission;
use crate::grade::test_runner::Timing;
use crate::grade::time_limit::settle_time_limit;
use crate::program::host::Host;
use crate::report::{Graded, TestResult};
use crate::task::load::load;
use crate::task::testset::generate_tests;
use crate::task::{Task, TaskOptions};

/// Grades one submission. A failure of the judge's own comes back as the verdict `JE`.
pub(crate) fn grade(host: &Host, task: &Task, submission: &Submission) -> Graded {
    grade_watching(host, task, submission, |_| ())
}

/// The same, and tells `watch` of each test as it ends. Tests end in any order, and one that
/// is told of may yet count as skipped, if an earlier one in its group fails.
pub(crate) fn grade_watching(
    host: &Host,
    task: &Task,
    submission: &Submission,
    watch: impl Fn(&TestResult) + Sync,
) -> Graded {
    let program = match submission.build(host) {
        Ok(program) => program,
        Err(failure) => return score::not_built(task, &submission.name, failure),
    };
    let cases: Vec<&Case> = task.cases.iter().collect();
    let timing = Timing::forgiving(task.time_limit(program.language()));
    let tests = run_cases_watching(
        host,
        task,
        &program,
        &cases,
        timing,
        SkipPolicy::FailedGroups,
        &watch,
    );
    let language = program
        .language()
        .unwrap_or(&crate::program::language::RUST);
    score::tally(task, &submission.name, language, timing.limit, tests)
}

/// Loads a problem and makes its tests. `problem` is a built-in name, a folder or a zip.
pub(crate) fn prepare(host: &Host, problem: &Path, options: &TaskOptions) -> Result<Task> {
    let mut task = load(host, problem, options)?;
    generate_tests(host, &mut task)?;
    settle_time_limit(host, &mut task)?;
    warn_if_exposed(host, &task);
    Ok(task)
}

fn warn_if_exposed(host: &Host, task: &Task) {
    if let Some(Case {
        answer: Some(Data::File(answer)),
        ..
    }) = task.cases.last()
        && host.exposes(answer)
    {
        host.progress.warn(format_args!(
            "at isolation {}, programs can read the answers in {}; close that folder to others \
                 (chmod o= FOLDER), or move it to your home folder",
            host.isolation,
            task.problem.root.display()
        ));
    }
}
