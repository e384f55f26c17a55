//! Scores results as the Kattis format's default grader does, folder by folder.

use std::collections::HashMap;

use problems::grader::{Acceptance, Aggregation, Grader, Member, exceeds};

use crate::report::{TestResult, Verdict};

/// A folder's score that its range does not allow, which is the problem's fault.
pub(crate) struct OutOfRange {
    /// The last test that went into the score.
    pub(super) test: String,
    pub(crate) why: String,
}

/// The result of a test or of a folder.
struct Outcome<'a> {
    is_accepted: bool,
    /// Whether every test that it needed has a verdict.
    is_complete: bool,
    /// What each test adds to its score, by the test's name.
    parts: Vec<(&'a str, f64)>,
}

impl Outcome<'_> {
    fn score(&self) -> f64 {
        self.parts.iter().map(|(_, part)| part).sum()
    }
}

/// What each test adds to the submission's score. A test without a result adds nothing, and does
/// not count as a failure.
pub(super) fn points_by_test<'a>(
    grader: &'a Grader,
    results: &HashMap<&str, &TestResult>,
) -> Result<HashMap<&'a str, f64>, OutOfRange> {
    Ok(of_folder(grader, results)?.parts.into_iter().collect())
}

/// Whether the grader rejects a submission with these results as a whole.
pub(super) fn rejects(grader: &Grader, results: &HashMap<&str, &TestResult>) -> bool {
    of_folder(grader, results).is_ok_and(|outcome| !outcome.is_accepted)
}

fn of_test<'a>(name: &'a str, result: Option<&TestResult>) -> Outcome<'a> {
    let has_verdict =
        |test: &TestResult| test.verdict == Verdict::Accepted || test.verdict.rejects();
    Outcome {
        is_accepted: result.is_none_or(|test| test.verdict == Verdict::Accepted),
        is_complete: result.is_some_and(has_verdict),
        parts: vec![(name, result.map_or(0.0, |test| test.score))],
    }
}

fn of_folder<'a>(
    grader: &'a Grader,
    results: &HashMap<&str, &TestResult>,
) -> Result<Outcome<'a>, OutOfRange> {
    let mut members = Vec::new();
    for member in &grader.members {
        let outcome = match member {
            Member::Test(name) => of_test(name, results.get(name.as_str()).copied()),
            Member::Folder(inner) => of_folder(inner, results)?,
        };
        let is_last = grader.stops_at_failure && !outcome.is_accepted;
        members.push(outcome);
        if is_last {
            break;
        }
    }

    let scores = Vec::from_iter(members.iter().map(Outcome::score));
    let score = grader.aggregation.of(&scores);
    let mut accepted = members.iter().map(|member| member.is_accepted);
    let mut outcome = Outcome {
        is_accepted: match grader.acceptance {
            Acceptance::All => accepted.all(|it| it),
            Acceptance::Any => accepted.any(|it| it),
            Acceptance::Last => accepted.next_back() == Some(true),
            Acceptance::Always => true,
        },
        is_complete: members.iter().all(|member| member.is_complete),
        parts: Vec::new(),
    };
    let chosen = scores.iter().position(|&own| own == score);
    for (index, member) in members.into_iter().enumerate() {
        let weight = match grader.aggregation {
            Aggregation::Sum => 1.0,
            Aggregation::Average => 1.0 / scores.len() as f64,
            Aggregation::Min | Aggregation::Max => f64::from(u8::from(chosen == Some(index))),
        };
        let parts = member.parts.into_iter();
        (outcome.parts).extend(parts.map(|(test, part)| (test, part * weight)));
    }

    // A range may start above 0, and a rejected folder may still score nothing.
    let (low, high) = (*grader.range.start(), *grader.range.end());
    let floor = if outcome.is_accepted {
        low
    } else {
        low.min(0.0)
    };
    let is_outside = exceeds(score, high) || outcome.is_complete && exceeds(floor, score);
    let mut tests = outcome.parts.iter().map(|&(test, _)| test);
    match tests.rfind(|test| is_outside && results.contains_key(test)) {
        Some(test) => Err(OutOfRange {
            test: test.to_owned(),
            why: format!(
                "the score of {} comes to {score}, and its range is {low} to {high}",
                grader.folder.trim_end_matches('/')
            ),
        }),
        None => Ok(outcome),
    }
}
