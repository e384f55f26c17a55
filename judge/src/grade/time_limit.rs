//! Infers the time limit of a package that states none, from its accepted submissions.

use std::time::Duration;

use anyhow::Result;
use problems::Limits;

use super::judging::{Judging, SkipPolicy};
use super::submission::Submission;
use super::test_runner::Timing;
use crate::program::Host;
use crate::report::{TestResult, Verdict};
use crate::system::{digest, read_json, write_json};
use crate::task::{FALLBACK_TIME_LIMIT, Task, accepted_examples};

/// The most that an accepted submission is given while it is timed.
const WHILE_TIMING: Duration = Duration::from_secs(60);

pub(crate) fn settle_time_limit(host: &Host, task: &mut Task) -> Result<()> {
    if task.problem.limits.time.is_some() {
        return Ok(());
    }
    let limits = &task.problem.limits;
    let limit = match slowest_accepted(host, task)? {
        Some(slowest) => lowest_allowed(limits, slowest),
        None => {
            host.warn(format!(
                "{} states no time limit, and has no accepted submission that runs here to infer \
                     one from: using {FALLBACK_TIME_LIMIT:?}; --time-limit sets another",
                task.problem.name
            ));
            FALLBACK_TIME_LIMIT
        }
    };
    task.problem.limits.time = Some(limit);
    Ok(())
}

/// The slowest run of any accepted submission. It is measured once and cached, so that everyone who
/// is graded on this machine gets the same limit.
fn slowest_accepted(host: &Host, task: &Task) -> Result<Option<Duration>> {
    let examples: Vec<_> = accepted_examples(&task.problem).collect();
    let programs = host.workers.map(&examples, |example| {
        Submission::example(example).build(host).ok()
    });
    let programs: Vec<_> = programs.into_iter().flatten().collect();
    let tests: Vec<_> = task
        .cases
        .iter()
        .map(|case| (&case.name, case.input.size()))
        .collect();
    let folders: Vec<_> = programs.iter().map(|program| &program.folder).collect();
    let entry = host.cache.entry("timings", &digest::of((tests, folders)))?;
    if let Some(cached) = read_json(&entry) {
        return Ok(Some(cached));
    }

    let runs = host.map("timing accepted submissions", &programs, |program| {
        let judging = Judging::new(host, task, program, Timing::exactly(WHILE_TIMING));
        judging.run(&task.cases, SkipPolicy::AllRemaining)
    });
    let is_passed = |test: &&TestResult| test.verdict == Verdict::Accepted;
    let passed = runs.iter().flatten().filter(is_passed);
    let slowest = passed.map(TestResult::cpu_time).max();
    if let Some(slowest) = slowest {
        write_json(&entry, &slowest)?;
    }
    Ok(slowest)
}

/// The lowest limit that leaves the slowest accepted run its margin.
pub(crate) fn lowest_allowed(limits: &Limits, slowest: Duration) -> Duration {
    let steps = slowest
        .mul_f64(limits.accepted_margin)
        .div_duration_f64(limits.time_resolution);
    limits.time_resolution.mul_f64(steps.ceil().max(1.0))
}
