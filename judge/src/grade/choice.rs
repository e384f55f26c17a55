//! Chooses the program to grade among those that a student handed in.
//!
//! Only the samples, or the first test of a problem that has none, play a part. So handing in
//! several programs is no way to have the best of them graded on the secret tests.

use std::cmp::Reverse;

use super::judging::Judging;
use super::submission::{BuildFailure, Content, Submission, build};
use super::{outputs, score};
use crate::check::Case;
use crate::program::source::{Candidate, names};
use crate::program::{Author, Host, Program, Source, SourceError};
use crate::report::{Graded, Verdict};
use crate::task::Task;

/// The most programs of one submission that are tried.
pub(super) const MAX_TRIED: usize = 50;

/// A submission's program, and how sure the judge is of it.
pub(crate) struct Choice {
    pub(crate) program: Result<Program, BuildFailure>,
    pub(super) main: Option<String>,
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

/// The outputs that were handed in, if the problem asks for those and gets no program instead.
pub(crate) fn choose_outputs(host: &Host, task: &Task, submission: &Submission) -> Option<Choice> {
    let mut review = submission.review.clone();
    let is_matched = matches!(submission.content, Content::Matched { .. });
    let asks = task.problem.execution.takes_outputs && !is_matched;
    let program = asks
        .then(|| outputs::collect(host, task, submission, &mut review))?
        .transpose()?;
    Some(Choice {
        program,
        main: None,
        review,
    })
}

pub(crate) fn choose(host: &Host, task: &Task, submission: &Submission) -> Choice {
    if let Some(outputs) = choose_outputs(host, task, submission) {
        return outputs;
    }
    let review = submission.review.clone();
    let (program, main) = match &submission.content {
        Content::Matched { main, program } => (program.clone(), Some(main.clone())),
        Content::Reference(_) => (submission.build(host, task), None),
        Content::Path(_, Author::Instructor) => match submission.source() {
            Ok(source) => (build(host, task, &source), Some(source.original_name)),
            Err(error) => (Err(error.into()), None),
        },
        _ => {
            let found = find(host, task, submission);
            return found.unwrap_or_else(|error| Choice::none(error.into(), review));
        }
    };
    Choice {
        program,
        main,
        review,
    }
}

impl Choice {
    pub(super) fn none(failure: BuildFailure, review: Vec<String>) -> Self {
        Self {
            program: Err(failure),
            main: None,
            review,
        }
    }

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
        if task.problem.execution.takes_outputs && self.main.is_some() {
            let why = "the problem asks for outputs, and this program was run to make them";
            graded.review.push(why.to_owned());
        }
        graded.main = self.main;
        graded.review = [self.review, graded.review].concat();
        graded
    }
}

/// Finds the program among a student's files.
fn find(host: &Host, task: &Task, submission: &Submission) -> Result<Choice, SourceError> {
    let mut review = submission.review.clone();
    let (project, problem) = (submission.project()?, &task.problem.name);
    let pattern = task.main_pattern.as_ref();
    let mut candidates = pattern.map_or(Vec::new(), |pattern| {
        project.matching(pattern, &submission.name, problem)
    });
    let is_asked_for = !candidates.is_empty();
    if !is_asked_for {
        candidates = match project.candidates(problem) {
            // With a harness, any file may be the one that it calls.
            Err(_) if task.harnesses.has_main() && project.has_code() => {
                project.programs_and_strays().1
            }
            found => found?,
        };
        let asked = task.options.main.as_ref();
        review.extend(asked.map(|asked| format!("no source file matches --main {asked}")));
    }
    if candidates.len() > MAX_TRIED {
        let untried = names(candidates.split_off(MAX_TRIED).iter().map(Candidate::name));
        review.push(format!(
            "only {MAX_TRIED} of its programs were tried, and not {untried}"
        ));
    }
    let candidates = Vec::from_iter(&candidates);
    Ok(choose_among(host, task, &candidates, is_asked_for, review))
}

/// Chooses one of `candidates`, of which there is at least one. They match `--main` if it
/// `is_asked_for`. Any doubt is added to `review`.
pub(super) fn choose_among(
    host: &Host,
    task: &Task,
    candidates: &[&Candidate<'_>],
    is_asked_for: bool,
    mut review: Vec<String>,
) -> Choice {
    let best = match candidates {
        [only] if is_asked_for || only.overlooked().is_empty() => {
            Ok(Tried::on(&[], host, task, only))
        }
        _ => best_of(host, task, candidates, &mut review),
    };
    match best {
        Ok(best) => Choice {
            program: best.program,
            main: Some(best.candidate.name().to_owned()),
            review: review.into_iter().chain(best.doubt).collect(),
        },
        Err(failure) => Choice::none(failure, review),
    }
}

fn best_of<'a>(
    host: &Host,
    task: &Task,
    candidates: &[&'a Candidate<'a>],
    review: &mut Vec<String>,
) -> Result<Tried<'a>, BuildFailure> {
    let samples = task
        .samples(host)
        .map_err(|error| BuildFailure::judge_error(format!("{error:#}")))?;
    let candidates = without_uninstalled(host, candidates, review);
    let mut tried = host.workers.map(&candidates, |candidate| {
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

/// Leaves out the candidates in unusual languages that this machine lacks, unless all of them are.
fn without_uninstalled<'a>(
    host: &Host,
    candidates: &[&'a Candidate<'a>],
    review: &mut Vec<String>,
) -> Vec<&'a Candidate<'a>> {
    let (kept, left): (Vec<&Candidate<'_>>, Vec<_>) = (candidates.iter())
        .partition(|one| one.language.is_usual() || host.toolchain(one.language).is_ok());
    if kept.is_empty() {
        return left;
    }
    review.extend(left.iter().map(|one| {
        let (name, language) = (one.name(), one.language.name);
        format!("{name} was not tried, since {language} is not installed")
    }));
    kept
}

impl<'a> Tried<'a> {
    /// Builds a candidate, and counts the samples that it passes.
    fn on(samples: &[Case], host: &Host, task: &Task, candidate: &'a Candidate<'a>) -> Self {
        let source = settled_source(task, candidate);
        let mut passed = 0;
        let program = build(host, task, &source).and_then(|program| {
            passed = count_passed(
                Judging::as_usual(host, task, &program),
                &Vec::from_iter(samples),
            )?;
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

/// A candidate's source, in the code page that goes with the task's tests.
pub(super) fn settled_source(task: &Task, candidate: &Candidate<'_>) -> Source {
    let (mut source, [inputs, tests]) = (candidate.source(), task.foreign_text());
    source.settle_code_page(inputs, tests);
    source
}

pub(super) fn count_passed(judging: Judging<'_>, samples: &[&Case]) -> Result<usize, BuildFailure> {
    let (mut runner, mut passed) = (judging.test_runner(), 0);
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
