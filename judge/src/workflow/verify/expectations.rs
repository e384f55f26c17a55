//! Compares a submission's results with what its folder and submissions.yaml expect.

use problems::{Expectation, Outcome};

use crate::grade::score;
use crate::report::{TestResult, Verdict};
use crate::task::Task;

/// How the results break the expectation, if they do, in words that follow the submission's name.
pub(super) fn violation(
    task: &Task,
    expectation: &Expectation,
    tests: &[TestResult],
) -> Option<String> {
    let tests: Vec<&TestResult> = tests
        .iter()
        .filter(|test| is_about(expectation, test))
        .collect();
    let ends_in = |test: &TestResult, outcomes: &[Outcome]| {
        outcomes.iter().any(|&outcome| fits(test.verdict, outcome))
    };
    if let Some(test) = tests
        .iter()
        .find(|test| !ends_in(test, &expectation.permitted))
    {
        let why = test.message.as_ref();
        let why = why.map_or(String::new(), |message| format!(" ({message})"));
        return Some(format!(
            "gets {} on {}{why}, and may get only {}",
            test.verdict,
            test.name,
            codes(&expectation.permitted)
        ));
    }
    // Where only some groups were asked for, an expectation may be about none of their tests.
    if tests.is_empty() {
        return None;
    }
    let required = &expectation.required;
    if !tests.iter().any(|test| ends_in(test, required)) {
        let got = tests.iter().find(|test| test.verdict.is_failure());
        let got = got.map_or("passes every test".to_owned(), |test| {
            format!("gets {} on {}", test.verdict, test.name)
        });
        return Some(format!("{got}, and should get {}", codes(required)));
    }
    let mut messages = tests.iter().filter_map(|test| test.message.as_ref());
    if let Some(wanted) = &expectation.message
        && !messages.any(|message| message.contains(wanted))
    {
        return Some(format!("never makes the checker say `{wanted}`"));
    }
    let (lowest, highest) = expectation.score?;
    let score = match score::of_groups(task, &tests) {
        Ok(scores) => score::rounded(scores.iter().sum()),
        Err(fault) => return Some(format!("cannot be scored: {}", fault.why)),
    };
    let wanted = if lowest == highest {
        lowest.to_string()
    } else {
        format!("{lowest} to {highest}")
    };
    (!(lowest - 1e-6..=highest + 1e-6).contains(&score))
        .then(|| format!("scores {score}, and should score {wanted}"))
}

pub(super) fn is_about(expectation: &Expectation, test: &TestResult) -> bool {
    expectation
        .tests
        .as_ref()
        .is_none_or(|names| names.contains(&test.name))
}

/// The Kattis format has no MLE or OLE. MLE counts as RTE, and judges count OLE as WA or as RTE.
fn fits(verdict: Verdict, outcome: Outcome) -> bool {
    match outcome {
        Outcome::Accepted => verdict == Verdict::Accepted,
        Outcome::WrongAnswer => matches!(verdict, Verdict::WrongAnswer | Verdict::OutputLimit),
        Outcome::TimeLimit => verdict == Verdict::TimeLimit,
        Outcome::RunTimeError => matches!(
            verdict,
            Verdict::RunTimeError | Verdict::MemoryLimit | Verdict::OutputLimit
        ),
    }
}

fn codes(outcomes: &[Outcome]) -> String {
    let code = |outcome: &Outcome| match outcome {
        Outcome::Accepted => "AC",
        Outcome::WrongAnswer => "WA",
        Outcome::TimeLimit => "TLE",
        Outcome::RunTimeError => "RTE",
    };
    outcomes.iter().map(code).collect::<Vec<_>>().join(" or ")
}
