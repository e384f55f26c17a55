//! From the results of tests to a submission's verdict and score.

use std::time::Duration;

use problems::{Scoring, TestGroup};

use crate::grade::submission::BuildFailure;
use crate::program::language::Language;
use crate::report::{Graded, GroupResult, TestResult, Verdict};
use crate::task::Task;

/// `tests` has a result for each of the task's cases.
pub(crate) fn tally(
    task: &Task,
    source: &str,
    language: &Language,
    limit: Duration,
    tests: Vec<TestResult>,
) -> Graded {
    let mut rest = &tests[..];
    let groups = task.problem.groups.iter().map(|group| {
        let own;
        (own, rest) = rest.split_at(group.tests.len().min(rest.len()));
        group_result(group, verdict_of(own), score_of(group, own), own.len())
    });
    let mut graded = graded(
        source,
        Some(language),
        limit,
        groups.collect(),
        verdict_of(&tests),
    );
    let fault = tests
        .iter()
        .find(|test| test.verdict == Verdict::JudgeError);
    graded.message = fault.map(|test| {
        format!(
            "on {}: {}",
            test.name,
            test.message.as_deref().unwrap_or_default()
        )
    });
    graded.tests = tests;
    graded
}

pub(crate) fn not_built(
    task: &Task,
    source: &str,
    BuildFailure {
        verdict,
        language,
        why,
    }: BuildFailure,
) -> Graded {
    let groups = task
        .problem
        .groups
        .iter()
        .map(|group| group_result(group, Verdict::Skipped, 0.0, 0));
    Graded {
        message: Some(why),
        ..graded(
            source,
            language,
            task.time_limit(language),
            groups.collect(),
            verdict,
        )
    }
}

/// That of the first failed test.
pub(crate) fn verdict_of(tests: &[TestResult]) -> Verdict {
    let verdicts = || tests.iter().map(|test| test.verdict);
    let skipped = verdicts().find(|&verdict| verdict == Verdict::Skipped);
    verdicts()
        .find(|verdict| verdict.is_failure())
        .or(skipped)
        .unwrap_or(Verdict::Accepted)
}

/// What some of a group's tests earn.
pub(crate) fn score_of<'a>(
    group: &TestGroup,
    tests: impl IntoIterator<Item = &'a TestResult>,
) -> f64 {
    let mut tests = tests.into_iter();
    let share = match group.scoring {
        Scoring::Sum => tests.map(|test| test.credit).sum::<f64>() / group.tests.len() as f64,
        Scoring::Min => tests
            .map(|test| test.credit)
            .reduce(f64::min)
            .unwrap_or(0.0),
        _ => f64::from(u8::from(
            tests.all(|test| test.verdict == Verdict::Accepted),
        )),
    };
    rounded(share * group.points)
}

fn group_result(group: &TestGroup, verdict: Verdict, score: f64, test_count: usize) -> GroupResult {
    let max_score = rounded(group.points);
    GroupResult {
        name: group.name.clone(),
        verdict,
        score,
        max_score,
        public: group.public,
        test_count,
    }
}

fn graded(
    source: &str,
    language: Option<&Language>,
    limit: Duration,
    groups: Vec<GroupResult>,
    verdict: Verdict,
) -> Graded {
    Graded {
        source: source.to_owned(),
        student: None,
        language: language.map(|language| language.id.to_owned()),
        verdict,
        score: rounded(groups.iter().map(|group| group.score).sum()),
        max_score: rounded(groups.iter().map(|group| group.max_score).sum()),
        message: None,
        time_limit_ms: rounded(limit.as_secs_f64() * 1000.0),
        groups,
        tests: Vec::new(),
    }
}

/// Without the dust that binary fractions leave, and never minus zero.
fn rounded(points: f64) -> f64 {
    (points * 1e6).round() / 1e6 + 0.0
}
