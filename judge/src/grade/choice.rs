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
use crate::program::{Author, Host, Program};
use crate::report::{Graded, Verdict};
use crate::task::Task;

/// The most programs of one submission that are tried.
const MAX_TRIED: usize = 50;

/// A submission's program, and how sure the judge is of it.
pub(crate) struct Choice {
    pub(crate) program: Result<Program, BuildFailure>,
    main: Option<String>,
    pub(crate) review: Vec<String>,
}

/// A candidate that has been built, and run on the samples if it has rivals.
struct Tried<'a> {
    candidate: &'a Candidate<'a>,
    program: Result<Program, BuildFailure>,
    /// A doubt about the files that it was built from.
    doubt: Option<String>,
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
    let mut candidates = pattern.map_or(Vec::new(), |pattern| {
        project.matching(pattern, &submission.name, problem)
    });
    let is_asked_for = !candidates.is_empty();
    if !is_asked_for {
        candidates = project.candidates(problem)?;
        let asked = task.options.main.as_ref();
        review.extend(asked.map(|asked| format!("no source file matches --main {asked}")));
    }
    if candidates.len() > MAX_TRIED {
        let untried = names(candidates.split_off(MAX_TRIED).iter().map(Candidate::name));
        review.push(format!(
            "only {MAX_TRIED} of its programs were tried, and not {untried}"
        ));
    }
    let best = match &candidates[..] {
        [only] if is_asked_for || only.overlooked().is_empty() => Tried::on(&[], host, task, only),
        _ => best_of(host, task, &candidates, review)?,
    };
    review.extend(best.doubt);
    Ok((best.program, Some(best.candidate.name().to_owned())))
}

fn best_of<'a>(
    host: &Host,
    task: &Task,
    candidates: &'a [Candidate<'a>],
    review: &mut Vec<String>,
) -> Result<Tried<'a>, BuildFailure> {
    let samples = task
        .samples(host)
        .map_err(|error| BuildFailure::judge_error(format!("{error:#}")))?;
    let mut tried = host.workers.map(&Vec::from_iter(candidates), |candidate| {
        Tried::on(samples, host, task, candidate)
    });
    tried.sort_by_key(|one| {
        let rank = one.candidate.rank;
        (
            Reverse(one.passed),
            rank.ignores_input,
            rank.auxiliary_marks,
            one.program.is_err(),
        )
    });
    let is_settled = tried[0].passed == samples.len();
    // A program that the judge failed on might have been the right one.
    let is_unjudged = |one: &Tried<'_>| {
        let is_ours = |failure: &BuildFailure| failure.verdict == Verdict::JudgeError;
        one.program.as_ref().is_err_and(is_ours)
            && (!is_settled || one.candidate.rank <= tried[0].candidate.rank)
    };
    if let Some(index) = tried.iter().position(is_unjudged) {
        return Ok(tried.remove(index));
    }
    let best = tried.remove(0);
    let tests = match task.has_samples() {
        true => "the samples",
        false => "the first test",
    };
    review.extend(doubt(&best, &tried, is_settled, tests));
    Ok(best)
}

impl<'a> Tried<'a> {
    /// Builds a candidate, and counts the samples that it passes.
    fn on(samples: &[Case], host: &Host, task: &Task, candidate: &'a Candidate<'a>) -> Self {
        let (mut source, [inputs, tests]) = (candidate.source(), task.foreign_text());
        source.settle_code_page(inputs, tests);
        let mut passed = 0;
        let program = build(host, &source).and_then(|program| {
            passed = count_passed(host, task, &program, samples)?;
            Ok(program)
        });
        Self {
            candidate,
            program,
            doubt: source.files.doubt,
            passed,
        }
    }
}

fn count_passed(
    host: &Host,
    task: &Task,
    program: &Program,
    samples: &[Case],
) -> Result<usize, BuildFailure> {
    let (mut runner, mut passed) = (Judging::as_usual(host, task, program).test_runner(), 0);
    for sample in samples {
        let result = runner.run_test(sample, &|| false);
        match result.verdict {
            Verdict::Accepted => passed += 1,
            // A program that hangs on one sample is not waited for on each of them.
            Verdict::TimeLimit => break,
            Verdict::JudgeError => {
                let why = score::judge_error_in(&[result]).unwrap_or_default();
                return Err(BuildFailure::judge_error(why));
            }
            _ => {}
        }
    }
    Ok(passed)
}

/// Why a person might have chosen another program than `best`, which passes all of `tests` if the
/// choice `is_settled`. There is no doubt if its name and its results both speak for it.
fn doubt(best: &Tried<'_>, others: &[Tried<'_>], is_settled: bool, tests: &str) -> Option<String> {
    let (name, rank) = (best.candidate.name(), best.candidate.rank);
    let rivals = |is_rival: &dyn Fn(&Tried<'_>) -> bool| {
        let rivals = others
            .iter()
            .filter(|one| is_rival(one) && !one.candidate.is_same_as(best.candidate));
        Vec::from_iter(rivals.map(|one| one.candidate.name()))
    };
    let looks_as_likely = |one: &Tried<'_>| one.candidate.rank.looks_as_likely_as(rank);
    let could_solve = |Tried {
                           candidate: other, ..
                       }: &Tried<'_>| {
        !other.rank.ignores_input && !other.uses(best.candidate) && !best.candidate.uses(other)
    };
    let as_good = rivals(&|one| one.passed == best.passed);
    let (reason, rivals) = if !is_settled {
        let tried = rivals(&|one| looks_as_likely(one) || could_solve(one));
        (
            format!("no program passes {tests}; {name} was graded"),
            [tried, best.candidate.overlooked()].concat(),
        )
    } else if !as_good.is_empty() {
        (
            format!("several programs pass {tests}; {name} was graded"),
            as_good,
        )
    } else {
        (
            format!("only {name} passes {tests}, so it was graded"),
            rivals(&looks_as_likely),
        )
    };
    (!rivals.is_empty()).then(|| format!("{reason}, and not {}", names(rivals)))
}
