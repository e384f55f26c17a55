//! Runs one program on many tests at once, and skips the tests that a failure makes pointless.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use problems::Scoring;

use crate::check::case::Case;
use crate::grade::test_runner::{TestRunner, Timing};
use crate::program::host::Host;
use crate::program::run::Program;
use crate::report::{TestResult, Verdict};
use crate::task::Task;

/// Which tests are skipped once one has failed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SkipPolicy {
    /// Those that can no longer change the score.
    FailedGroups,
    Never,
    AllRemaining,
}

pub(crate) fn run_cases(
    host: &Host,
    task: &Task,
    program: &Program,
    cases: &[&Case],
    timing: Timing,
    skip: SkipPolicy,
) -> Vec<TestResult> {
    run_cases_watching(host, task, program, cases, timing, skip, &|_| ())
}

/// The results are the same however many tests run at once.
pub(crate) fn run_cases_watching(
    host: &Host,
    task: &Task,
    program: &Program,
    cases: &[&Case],
    timing: Timing,
    skip: SkipPolicy,
    watch: &(dyn Fn(&TestResult) + Sync),
) -> Vec<TestResult> {
    let failures = Failures::new(task, skip);
    let test_runner = || TestRunner::new(host, task, program, timing);
    let mut results = host
        .workers
        .map_with(cases, test_runner, |test_runner, index, case| {
            let result = test_runner.run_test(case, &|| failures.should_skip(index, case));
            failures.note(index, case, &result);
            watch(&result);
            result
        });
    // A test may have finished before an earlier one failed.
    let in_order = Failures::new(task, skip);
    for (index, (result, case)) in results.iter_mut().zip(cases).enumerate() {
        if in_order.should_skip(index, case) {
            *result = TestResult::not_run(&case.name, Verdict::Skipped, None);
        }
        in_order.note(index, case, result);
    }
    results
}

/// The index of the first failed test of each group, so far.
struct Failures<'a> {
    task: &'a Task,
    skip: SkipPolicy,
    first: Vec<AtomicUsize>,
}

impl<'a> Failures<'a> {
    fn new(task: &'a Task, skip: SkipPolicy) -> Self {
        Self {
            task,
            skip,
            first: task
                .problem
                .groups
                .iter()
                .map(|_| AtomicUsize::new(usize::MAX))
                .collect(),
        }
    }

    fn note(&self, index: usize, case: &Case, result: &TestResult) {
        // A group that was skipped has not been passed, for those that require it.
        if result.verdict.rejects() || result.verdict == Verdict::Skipped {
            self.first[case.group].fetch_min(index, Relaxed);
        }
    }

    fn should_skip(&self, index: usize, case: &Case) -> bool {
        let groups = &self.task.problem.groups;
        let own = &groups[case.group];
        let mut failed = (0..groups.len()).filter(|&group| self.first[group].load(Relaxed) < index);
        failed.any(|group| match self.skip {
            SkipPolicy::Never => false,
            SkipPolicy::AllRemaining => true,
            SkipPolicy::FailedGroups if group == case.group => own.scoring != Scoring::Sum,
            SkipPolicy::FailedGroups => own.requires.contains(&groups[group].name),
        })
    }
}
