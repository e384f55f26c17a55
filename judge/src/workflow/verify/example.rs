//! One of a problem's own submissions, graded for what it says about the tests.

use std::time::Duration;

use problems::{Expectation, Layout, Outcome, TestData};

use super::expectations;
use crate::check::case::Case;
use crate::grade::judging::{SkipPolicy, run_cases};
use crate::grade::submission::{Content, Submission};
use crate::grade::test_runner::Timing;
use crate::program::host::Host;
use crate::program::run::Program;
use crate::report::{TestResult, Verdict};
use crate::task::{Task, testset};

pub(crate) struct ExampleResult {
    pub(crate) name: String,
    /// One for each test that was run, in the order of the plan.
    pub(crate) tests: Vec<TestResult>,
    /// How it fell short of what its folder says, in words that follow its name.
    pub(crate) violations: Vec<String>,
    /// The one test that rejects it, if that test changes with the seed.
    pub(super) only_random_rejection: Option<String>,
    pub(super) expectations: Vec<Expectation>,
    /// What its language multiplies the time limit by.
    pub(super) time_factor: f64,
}

pub(super) enum NotGraded {
    /// It is in a language that the judge lacks.
    UnsupportedLanguage(String),
    CompileError(String),
    JudgeError(String),
}

impl ExampleResult {
    pub(crate) fn rejections(&self) -> impl Iterator<Item = &TestResult> {
        self.tests.iter().filter(|test| test.verdict.is_failure())
    }

    pub(crate) fn passed_everything(&self) -> bool {
        !self.tests.is_empty() && self.rejections().next().is_none()
    }
}

pub(super) fn try_submission(
    host: &Host,
    task: &Task,
    submission: &Submission,
    expectations: &[Expectation],
) -> Result<ExampleResult, NotGraded> {
    let program = submission
        .build(host)
        .map_err(|failure| match failure.verdict {
            Verdict::JudgeError => NotGraded::JudgeError(failure.why),
            _ if failure.language.is_none() => NotGraded::UnsupportedLanguage(failure.why),
            _ => NotGraded::CompileError(failure.why),
        })?;
    let limits = &task.problem.limits;
    let mut timing = Timing::forgiving(task.time_limit(program.language()));
    timing.cut_off = timing
        .cut_off
        .max(timing.limit.mul_f64(limits.too_slow_margin));

    // A planned problem's folders name verdicts on the default groups; a package's, on all.
    let is_planned = task.problem.layout == Layout::Planned;
    let is_reference = matches!(submission.content, Content::Reference(_));
    let is_due = |case: &&Case| is_reference || !task.problem.groups[case.group].optional;
    let cases: Vec<&Case> = task.cases.iter().filter(is_due).collect();
    let is_random = |name: &str| is_random(host, task, name);
    let mut tests = match is_planned {
        true => run_until_convinced(host, task, &program, &cases, timing, is_random),
        false => run_cases(host, task, &program, &cases, timing, SkipPolicy::Never),
    };
    if expectations
        .iter()
        .all(|expectation| !expectation.permitted.contains(&Outcome::TimeLimit))
    {
        time_again(host, task, &program, &cases, timing, &mut tests);
    }
    if let Some(fault) = tests
        .iter()
        .find(|test| test.verdict == Verdict::JudgeError)
    {
        return Err(NotGraded::JudgeError(format!(
            "on {}: {}",
            fault.name,
            fault.message.as_deref().unwrap_or_default()
        )));
    }

    let first_failure = tests.iter().position(|test| test.verdict.is_failure());
    let judged = &tests[..first_failure
        .filter(|_| is_planned)
        .map_or(tests.len(), |first| first + 1)];
    let mut rejections = tests.iter().filter(|test| test.verdict.is_failure());
    let only_rejection = rejections.next().filter(|_| rejections.next().is_none());
    Ok(ExampleResult {
        name: submission.name.clone(),
        violations: expectations
            .iter()
            .filter_map(|expectation| expectations::violation(task, expectation, judged))
            .collect(),
        only_random_rejection: only_rejection
            .map(|test| test.name.clone())
            .filter(|name| is_random(name)),
        expectations: expectations.to_vec(),
        time_factor: task.time_factor(program.language()),
        tests,
    })
}

/// Runs tests in order until a rejection is beyond doubt: it rests on more than one random
/// test, and if it is for time, on a run that was far too slow.
fn run_until_convinced(
    host: &Host,
    task: &Task,
    program: &Program,
    cases: &[&Case],
    timing: Timing,
    is_random: impl Fn(&str) -> bool,
) -> Vec<TestResult> {
    let mut tests: Vec<TestResult> = Vec::new();
    while tests.len() < cases.len() {
        let more = run_cases(
            host,
            task,
            program,
            &cases[tests.len()..],
            timing,
            SkipPolicy::AllRemaining,
        );
        tests.extend(
            more.into_iter()
                .take_while(|test| test.verdict != Verdict::Skipped),
        );
        let rejections: Vec<_> = tests
            .iter()
            .filter(|test| test.verdict.is_failure())
            .collect();
        let is_near_miss = |test: &&TestResult| {
            test.verdict == Verdict::TimeLimit && time_of(test) < timing.cut_off
        };
        if !rejections.iter().all(is_near_miss)
            && (rejections.len() > 1 || !is_random(&rejections[0].name))
        {
            break;
        }
    }
    tests
}

/// Repeats, with nothing else running, each accepted run that seems to eat into the margin.
fn time_again(
    host: &Host,
    task: &Task,
    program: &Program,
    cases: &[&Case],
    timing: Timing,
    tests: &mut [TestResult],
) {
    let allowed = timing.limit.div_f64(task.problem.limits.accepted_margin);
    let mut test_runner = crate::grade::test_runner::TestRunner::new(host, task, program, timing);
    for (test, case) in tests.iter_mut().zip(cases) {
        if test.verdict == Verdict::Accepted && time_of(test) > allowed {
            *test = test_runner.run_test_exclusively(case, &|| false);
            if time_of(test) > allowed {
                return;
            }
        }
    }
}

/// Whether a test's input changes with the seed.
fn is_random(host: &Host, task: &Task, name: &str) -> bool {
    let Some(((_, test), case)) = task
        .tests()
        .zip(&task.cases)
        .find(|(_, case)| case.name == name)
    else {
        return false;
    };
    let TestData::Recipe(recipe) = &test.data else {
        return false;
    };
    let other_seed = testset::seed_of(task.options.seed, name, recipe) ^ 1;
    let generate = || {
        task.tools
            .session(host)?
            .generate(recipe, other_seed)?
            .bytes()
    };
    generate().ok() != case.input.bytes().ok()
}

/// The time that a run would have needed: for one that ran out of it asleep, that on the clock.
pub(super) fn time_of(test: &TestResult) -> Duration {
    let was_asleep = test.verdict == Verdict::TimeLimit && test.cpu_ms < test.wall_ms / 4.0;
    Duration::from_secs_f64(
        if was_asleep {
            test.wall_ms
        } else {
            test.cpu_ms
        } / 1000.0,
    )
}
