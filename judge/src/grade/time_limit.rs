//! Infers the time limit of a package that states none, from its example submissions.

use std::mem;
use std::time::Duration;

use anyhow::Result;
use problems::{ExampleSubmission, Expectation, Limits, Outcome};
use serde::{Deserialize, Serialize};

use super::judging::{Judging, SkipPolicy};
use super::submission::Submission;
use super::test_runner::Timing;
use crate::check::Case;
use crate::program::{Host, Program};
use crate::report::{TestResult, Verdict, failures};
use crate::system::{digest, read_json, write_json};
use crate::task::{FALLBACK_TIME_LIMIT, Task, accepted_examples, generate_tests};

/// The most that a submission is given for a test while it is timed.
const WHILE_TIMING: Duration = Duration::from_secs(60);

/// What the example submissions say of the time limit.
#[derive(Deserialize, Serialize)]
struct Inference {
    limit: Option<Duration>,
    warnings: Vec<String>,
}

/// An example submission, with the tests on which it bounds the time limit.
struct Bound<'a> {
    name: &'a str,
    program: Program,
    cases: Vec<&'a Case>,
}

/// Gives the task a time limit, if it has none. That does not depend on the tests asked for.
pub(crate) fn settle_time_limit(host: &Host, task: &mut Task) -> Result<()> {
    if task.problem.limits.time.is_some() {
        return Ok(());
    }
    let mut inferred = None;
    if (task.problem.submissions.iter()).any(|example| has_rule(example, is_lower_bound)) {
        let groups = mem::replace(&mut task.problem.groups, task.default_groups.clone());
        let cases = mem::take(&mut task.cases);
        let inference = generate_tests(host, task).and_then(|()| infer(host, task));
        (task.problem.groups, task.cases) = (groups, cases);
        let Inference { limit, warnings } = inference?;
        warnings.iter().for_each(|warning| host.warn(warning));
        inferred = limit;
    }
    if inferred.is_none() {
        host.warn(format!(
            "{} states no time limit, and has no accepted submission that runs here to infer one \
             from: using {FALLBACK_TIME_LIMIT:?}; --time-limit sets another",
            task.problem.name
        ));
    }
    task.is_time_limit_inferred = inferred.is_some();
    task.problem.limits.time = inferred.or(Some(FALLBACK_TIME_LIMIT));
    Ok(())
}

/// Whether the time limit must leave a margin above the runs that this is about.
pub(crate) fn is_lower_bound(rule: &Expectation) -> bool {
    rule.bounds_time_limit && !rule.permitted.contains(&Outcome::TimeLimit)
}

/// Whether the time limit must leave a margin below the slowest of the runs that this is about.
pub(crate) fn is_upper_bound(rule: &Expectation) -> bool {
    rule.bounds_time_limit && rule.required == [Outcome::TimeLimit]
}

fn has_rule(example: &ExampleSubmission, applies: fn(&Expectation) -> bool) -> bool {
    example.expectations.iter().any(applies)
}

/// Times the examples. The result is cached, so that everyone who is graded on this machine gets
/// the same limit.
fn infer(host: &Host, task: &Task) -> Result<Inference> {
    let (lower, unbuilt) = bounds(host, task, is_lower_bound);
    let (upper, _) = bounds(host, task, is_upper_bound);
    let describe = |bound: &Bound<'_>| {
        let tests = bound.cases.iter().map(|case| {
            let checking = format!("{:?}", (case.comparison, &case.checker_arguments));
            (&case.name, case.input.size(), checking)
        });
        digest::of((bound.name, &bound.program.folder, Vec::from_iter(tests)))
    };
    let limits = &task.problem.limits;
    let margins = (limits.accepted_margin, limits.too_slow_margin);
    let key = digest::of((
        [&lower, &upper].map(|bounds| Vec::from_iter(bounds.iter().map(describe))),
        format!(
            "{:?}",
            (margins, limits.time_resolution, &limits.time_factors)
        ),
        (&unbuilt, limits.memory_mib, limits.output_mib),
        // These decide whether an accepted example passes, and so whether its time counts.
        (&task.problem.execution.streams, task.checker.fingerprint()),
    ));
    let entry = host.cache.entry("timings", &key)?;
    if let Some(cached) = read_json(&entry) {
        return Ok(cached);
    }

    let mut warnings = Vec::new();
    let mut left_out = Vec::from_iter(unbuilt.iter().map(|name| format!("{name} (not built)")));
    let runs = host.map("timing the example submissions", &lower, |bound| {
        let judging = Judging::new(host, task, &bound.program, Timing::exactly(WHILE_TIMING));
        judging.run(bound.cases.iter().copied(), SkipPolicy::AllAfterTimeLimit)
    });
    let accepted = Vec::from_iter(accepted_examples(&task.problem).map(|example| &*example.name));
    let (mut slowest, mut is_any_accepted_timed) = (None, accepted.is_empty());
    for (bound, tests) in lower.iter().zip(&runs) {
        if tests.iter().any(|test| test.verdict == Verdict::TimeLimit) {
            left_out.push(format!("{} (over {WHILE_TIMING:?})", bound.name));
            continue;
        }
        // It may have failed before it did its work, as for want of a library.
        if accepted.contains(&bound.name) {
            let failure = failures(tests).next();
            left_out.extend(
                failure.map(|test| format!("{} ({} on {})", bound.name, test.verdict, test.name)),
            );
            is_any_accepted_timed |= failure.is_none();
        }
        let factor = task.time_factor(bound.program.language());
        let timed = tests
            .iter()
            .filter(|test| test.verdict != Verdict::JudgeError);
        slowest = slowest.max(timed.map(|test| test.cpu_time().div_f64(factor)).max());
    }
    let least = match is_any_accepted_timed {
        true => Duration::ZERO,
        false => FALLBACK_TIME_LIMIT,
    };
    let limit = slowest.map(|slowest| lowest_allowed(limits, slowest).max(least));
    if let Some(limit) = limit {
        if !left_out.is_empty() {
            warnings.push(format!(
                "the time limit of {limit:?} is inferred without {}; --time-limit sets another",
                left_out.join(", ")
            ));
        }
        warnings.extend(too_fast(host, task, &upper, limit).map(|name| {
            format!(
                "{name} is meant to be too slow, but is within the margin of the inferred time \
                 limit of {limit:?}; --time-limit sets another"
            )
        }));
    }
    let inference = Inference { limit, warnings };
    let has_failed = |test: &TestResult| test.verdict == Verdict::JudgeError;
    if limit.is_some() && !runs.iter().flatten().any(has_failed) {
        write_json(&entry, &inference)?;
    }
    Ok(inference)
}

/// The examples with a rule that `applies`, and the names of those that cannot be built here.
fn bounds<'a>(
    host: &Host,
    task: &'a Task,
    applies: fn(&Expectation) -> bool,
) -> (Vec<Bound<'a>>, Vec<&'a str>) {
    let examples = task.problem.submissions.iter();
    let examples = Vec::from_iter(examples.filter(|example| has_rule(example, applies)));
    let programs = host.workers.map(&examples, |example| {
        Submission::example(example).build(host, task).ok()
    });
    let (mut bounds, mut unbuilt) = (Vec::new(), Vec::new());
    for (example, program) in examples.into_iter().zip(programs) {
        let is_covered = |case: &&Case| {
            let mut rules = example.expectations.iter().filter(|rule| applies(rule));
            rules.any(|rule| (rule.tests.as_ref()).is_none_or(|names| names.contains(&case.name)))
        };
        let (name, cases) = (&*example.name, task.cases.iter().filter(is_covered));
        match program {
            Some(program) => bounds.push(Bound {
                name,
                program,
                cases: cases.collect(),
            }),
            None => unbuilt.push(name),
        }
    }
    (bounds, unbuilt)
}

/// The examples that should be too slow by a margin, and pass all of their tests within it.
fn too_fast<'a>(
    host: &Host,
    task: &Task,
    upper: &[Bound<'a>],
    limit: Duration,
) -> impl Iterator<Item = &'a str> + use<'a> {
    let passed = host.map("timing the too-slow submissions", upper, |bound| {
        let factor = task.time_factor(bound.program.language());
        let timing = Timing::exactly(limit.mul_f64(factor * task.problem.limits.too_slow_margin));
        let judging = Judging::new(host, task, &bound.program, timing);
        let tests = judging.run(bound.cases.iter().copied(), SkipPolicy::AllRemaining);
        let has_passed = tests.iter().all(|test| test.verdict == Verdict::Accepted);
        (has_passed && !tests.is_empty()).then_some(bound.name)
    });
    passed.into_iter().flatten()
}

/// The lowest limit that leaves the slowest accepted run its margin.
pub(crate) fn lowest_allowed(limits: &Limits, slowest: Duration) -> Duration {
    let steps = slowest
        .mul_f64(limits.accepted_margin)
        .div_duration_f64(limits.time_resolution);
    limits.time_resolution.mul_f64(steps.ceil().max(1.0))
}
