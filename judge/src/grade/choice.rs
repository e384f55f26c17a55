//! Chooses the program to grade among those that a student handed in.
//!
//! Only the samples, or the first test of a problem that has none, play a part. So handing in
//! several programs is no way to have the best of them graded on the secret tests.

use std::cmp::Reverse;

use super::judging::Judging;
use super::score;
use super::submission::{BuildFailure, Content, Submission, build};
use crate::check::Case;
use crate::program::source::{Candidate, names};
use crate::program::{Author, Host, Program, Source};
use crate::report::{Graded, Verdict};
use crate::task::Task;

/// The most programs of one submission that are tried.
const MAX_TRIED: usize = 20;

/// A submission's program, and how sure the judge is of it.
pub(crate) struct Choice {
    pub(crate) program: Result<Program, BuildFailure>,
    main: Option<String>,
    pub(crate) review: Vec<String>,
}

/// A candidate that has been built and run on the samples.
struct Tried<'a> {
    candidate: Candidate<'a>,
    program: Result<Program, BuildFailure>,
    passed: usize,
}

pub(crate) fn choose(host: &Host, task: &Task, submission: &Submission) -> Choice {
    let mut review = submission.review.clone();
    let found = match submission.content {
        Content::Reference(_) => Ok((submission.build(host), None)),
        Content::Path(_, Author::Instructor) => (submission.source().map_err(BuildFailure::from))
            .map(|source| (build(host, &source), Some(source.original_name))),
        _ => find(host, task, submission, &mut review),
    };
    let (program, main) = found.unwrap_or_else(|failure| (Err(failure), None));
    Choice {
        program,
        main,
        review,
    }
}

impl Choice {
    /// The result that `grade` gives for the program, or the result of having none.
    pub(crate) fn grade_with(
        self,
        task: &Task,
        name: &str,
        grade: impl FnOnce(&Program) -> Graded,
    ) -> Graded {
        let mut graded = match self.program {
            Ok(program) => grade(&program),
            Err(failure) => score::not_built(task, name, failure),
        };
        graded.main = self.main;
        graded.review = [self.review, graded.review].concat();
        graded
    }
}

/// Returns the student's program and the name of its main file, and adds any doubts to `review`.
fn find(
    host: &Host,
    task: &Task,
    submission: &Submission,
    review: &mut Vec<String>,
) -> Result<(Result<Program, BuildFailure>, Option<String>), BuildFailure> {
    let (project, problem) = (submission.project()?, &task.problem.name);
    let pattern = task.main_pattern.as_ref();
    let mut candidates = pattern.map_or(Vec::new(), |pattern| project.matching(pattern, problem));
    if candidates.is_empty() {
        candidates = project.candidates(problem)?;
        review.extend(
            task.options
                .main
                .iter()
                .map(|asked| format!("no source file matches --main {asked}")),
        );
    }
    if let [only] = &candidates[..] {
        return Ok((
            build_for(host, task, only.source()),
            Some(only.name().to_owned()),
        ));
    }
    if candidates.len() > MAX_TRIED {
        let untried = names(candidates.split_off(MAX_TRIED).iter().map(Candidate::name));
        review.push(format!(
            "only {MAX_TRIED} of its programs were tried, and not {untried}"
        ));
    }

    let samples = task
        .samples(host)
        .map_err(|error| BuildFailure::judge_error(format!("{error:#}")))?;
    let results = host.workers.map(&candidates, |candidate| {
        try_on(host, task, candidate, samples)
    });
    let tried = candidates.into_iter().zip(results);
    let mut tried = Vec::from_iter(tried.map(|(candidate, (program, passed))| Tried {
        candidate,
        program,
        passed,
    }));
    tried.sort_by_key(|one| {
        let rank = one.candidate.rank;
        (
            Reverse(one.passed),
            rank.auxiliary_marks,
            rank.ignores_input,
            one.program.is_err(),
        )
    });
    // A program that the judge failed on might have been the right one.
    let is_ours = |one: &Tried<'_>| {
        one.program
            .as_ref()
            .is_err_and(|failure| failure.verdict == Verdict::JudgeError)
    };
    let is_settled = tried[0].passed == samples.len();
    let unjudged = tried.iter().position(|one| {
        is_ours(one) && (!is_settled || one.candidate.rank <= tried[0].candidate.rank)
    });
    let best = tried.remove(unjudged.unwrap_or(0));
    if unjudged.is_none() {
        let tests = if task.has_samples() {
            "the samples"
        } else {
            "the first test"
        };
        review.extend(doubt(&best, &tried, is_settled, tests));
    }
    Ok((best.program, Some(best.candidate.name().to_owned())))
}

fn build_for(host: &Host, task: &Task, mut source: Source) -> Result<Program, BuildFailure> {
    source.restore_code_page(|| task.is_in_code_page());
    build(host, &source)
}

/// Builds a candidate, and counts the samples that it passes.
fn try_on(
    host: &Host,
    task: &Task,
    candidate: &Candidate<'_>,
    samples: &[Case],
) -> (Result<Program, BuildFailure>, usize) {
    let program = match build_for(host, task, candidate.source()) {
        Ok(program) => program,
        failure => return (failure, 0),
    };
    let (mut runner, mut passed) = (Judging::as_usual(host, task, &program).test_runner(), 0);
    for sample in samples {
        let result = runner.run_test(sample, &|| false);
        match result.verdict {
            Verdict::Accepted => passed += 1,
            // A program that hangs on one sample is not waited for on each of them.
            Verdict::TimeLimit => break,
            Verdict::JudgeError => {
                let why = score::judge_error_in(&[result]).unwrap_or_default();
                return (Err(BuildFailure::judge_error(why)), 0);
            }
            _ => {}
        }
    }
    drop(runner);
    (Ok(program), passed)
}

/// Why a person might have chosen another program than `best`, which passes all of `tests` if the
/// choice `is_settled`. There is no doubt if its name and its results both speak for it.
fn doubt(best: &Tried<'_>, others: &[Tried<'_>], is_settled: bool, tests: &str) -> Option<String> {
    let (name, rank) = (best.candidate.name(), best.candidate.rank);
    let listed = |is_rival: &dyn Fn(&Tried<'_>) -> bool| {
        let rivals = others
            .iter()
            .filter(|one| is_rival(one) && !one.candidate.is_same_as(&best.candidate));
        Some(names(rivals.map(|one| one.candidate.name()))).filter(|list| !list.is_empty())
    };
    if !is_settled {
        let rivals = listed(&|one| {
            let other = one.candidate.rank;
            other <= rank || other.auxiliary_marks <= rank.auxiliary_marks && !other.is_library
        })?;
        return Some(format!(
            "no program passes {tests}; {name} was graded, and not {rivals}"
        ));
    }
    if let Some(rivals) = listed(&|one| one.passed == best.passed) {
        return Some(format!(
            "several programs pass {tests}; {name} was graded, and not {rivals}"
        ));
    }
    let rivals = listed(&|one| one.candidate.rank.looks_as_likely_as(rank))?;
    Some(format!(
        "only {name} passes {tests}, so it was graded, and not {rivals}"
    ))
}
