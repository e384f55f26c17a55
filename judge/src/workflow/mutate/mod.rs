//! Mutation testing: makes small edits to a right solution, and looks for a wrong one that passes.

pub(super) mod mutations;

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use problems::Layout;

use super::stress::{Counterexample, ensure_can_stress, find_counterexample};
use crate::check::Case;
use crate::grade::{Judging, SkipPolicy, Submission, Timing};
use crate::program::{C, CPP, Host, JAVA, PYTHON, RUST, Source, compile_mutant, map_compiling};
use crate::report::{TestResult, Verdict};
use crate::system::{atomic, digest};
use crate::task::{Task, accepted_examples, ensure_extensible, folder_of, has_room_beside};

/// A test with a shorter input than this takes a program next to no time.
const TINY_BYTES: u64 = 1000;
/// How many times slower than the solution a mutant may be on such a test, and not count as hanging.
const SLOWDOWN: u32 = 3;

/// The outcomes of all the mutants of one solution.
#[derive(Default)]
pub(crate) struct MutationReport {
    pub(crate) solution: String,
    pub(crate) not_compiled: usize,
    pub(crate) rejected: usize,
    /// How many passed both the tests and the stress test. Most of these edits change nothing.
    pub(crate) unproved: usize,
    pub(crate) wrong_survivors: Vec<WrongSurvivor>,
}

/// An edit that the tests accept, and an input that proves it wrong.
pub(crate) struct WrongSurvivor {
    pub(crate) edit: String,
    pub(crate) counterexample: Counterexample,
}

enum MutantOutcome {
    NotCompiled,
    Rejected,
    Unproved,
    Wrong(Counterexample),
}

/// The error for a solution that passes the tests and is wrong even before it is mutated.
#[derive(Debug, thiserror::Error)]
#[error("{0} passes the tests, but is wrong even before it is mutated")]
pub(crate) struct WrongSolution(pub(crate) String, pub(crate) Counterexample);

/// Grades every mutant of `solution`, or by default of an accepted submission. Each mutant that
/// passes is stress-tested for `time`.
pub(crate) fn mutate(
    host: &Host,
    task: &Task,
    solution: Option<Submission>,
    time: Duration,
) -> Result<MutationReport> {
    ensure_can_stress(host, task)?;
    let solution = solution.or_else(|| Submission::given_reference(task));
    let submission = solution.map_or_else(|| best_to_mutate(host, task), Ok)?;
    let source = submission.source()?;
    // Small tests first: they reject most mutants, at a fraction of the cost.
    let mut cases: Vec<&Case> = task.cases.iter().collect();
    cases.sort_by_key(|case| case.input.size());
    let (tiny, rest) = cases.split_at(cases.partition_point(|case| case.input.size() < TINY_BYTES));
    let runner = MutantRunner {
        host,
        task,
        original: &*task.harnesses.apply(&source)?,
        tiny,
        rest,
        tiny_time: time_for_tiny_tests(host, task, &submission, tiny),
        time,
    };
    match runner.outcome_of(&source)? {
        MutantOutcome::Unproved => {}
        MutantOutcome::Wrong(counterexample) => {
            bail!(WrongSolution(submission.name, counterexample))
        }
        _ => bail!(
            "{} fails the tests even before it is mutated",
            submission.name
        ),
    }

    let text = source.files.main().text();
    let mutations = mutations::of(&text, source.language);
    let title = format!("grading mutants of {}", submission.name);
    let bar = host.progress.bar(title, mutations.len());
    let mutant = |mutation: &mutations::Mutation| source.with_main_text(mutation.applied_to(&text));
    let sources =
        |mutation: &_| Vec::from_iter(task.harnesses.apply(&mutant(mutation)).map(Cow::into_owned));
    let outcomes = map_compiling(host, &mutations, sources, |mutation| {
        bar.step(|| runner.outcome_of(&mutant(mutation)))
    });
    drop(bar);
    let mut report = MutationReport {
        solution: submission.name,
        ..MutationReport::default()
    };
    for (outcome, mutation) in outcomes.into_iter().zip(&mutations) {
        match outcome? {
            MutantOutcome::NotCompiled => report.not_compiled += 1,
            MutantOutcome::Rejected => report.rejected += 1,
            MutantOutcome::Unproved => report.unproved += 1,
            MutantOutcome::Wrong(counterexample) => report.wrong_survivors.push(WrongSurvivor {
                edit: mutation.describe(&text),
                counterexample,
            }),
        }
    }
    Ok(report)
}

/// Picks an accepted submission: a model if there is one, in the language that is quickest to try.
fn best_to_mutate(host: &Host, task: &Task) -> Result<Submission> {
    let accepted = accepted_examples(&task.problem);
    let rank = |submission: &Submission| {
        let language = submission.source().ok()?.language;
        host.toolchain(language).ok()?;
        let quickest_first = [&C, &CPP, &RUST, &PYTHON, &JAVA];
        let speed = quickest_first
            .iter()
            .take_while(|&&known| known != language)
            .count();
        Some((!submission.name.to_lowercase().contains("model"), speed))
    };
    let ranked = accepted
        .map(Submission::example)
        .filter_map(|submission| Some((rank(&submission)?, submission)));
    let best = ranked
        .min_by_key(|(rank, _)| *rank)
        .map(|(_, submission)| submission);
    best.context("there is no accepted submission to mutate, in a language that this machine has")
}

/// A mutant that hangs does so on the smallest tests too, and need not be waited for in full.
fn time_for_tiny_tests(
    host: &Host,
    task: &Task,
    solution: &Submission,
    tiny: &[&Case],
) -> Duration {
    let tests = solution.build(host, task).map(|program| {
        let judging = Judging::as_usual(host, task, &program);
        judging.run(tiny.iter().copied(), SkipPolicy::AllRemaining)
    });
    let slowest = tests.iter().flatten().map(TestResult::cpu_time).max();
    (slowest.unwrap_or_default() * SLOWDOWN).max(task.options.quick_limits.mutant)
}

struct MutantRunner<'a> {
    host: &'a Host,
    task: &'a Task,
    original: &'a Source,
    tiny: &'a [&'a Case],
    rest: &'a [&'a Case],
    tiny_time: Duration,
    /// How long a mutant that passes is stress-tested.
    time: Duration,
}

impl MutantRunner<'_> {
    fn outcome_of(&self, source: &Source) -> Result<MutantOutcome> {
        let Self { host, task, .. } = self;
        let Ok(program) = compile_mutant(host, self.original, &*task.harnesses.apply(source)?)?
        else {
            return Ok(MutantOutcome::NotCompiled);
        };
        let limit = task.time_limit(program.language());
        for (cases, limit) in [(self.tiny, limit.min(self.tiny_time)), (self.rest, limit)] {
            let judging = Judging::new(host, task, &program, Timing::exactly(limit));
            let tests = judging.run(cases.iter().copied(), SkipPolicy::AllRemaining);
            match tests.into_iter().find(|test| test.verdict.is_failure()) {
                Some(test) if test.verdict == Verdict::JudgeError => {
                    return Err(anyhow!(test.message.unwrap_or_default()));
                }
                Some(_) => return Ok(MutantOutcome::Rejected),
                None => {}
            }
        }
        let seed = task.options.seed.unwrap_or(0);
        let found = find_counterexample(host, task, &program, seed, self.time)?.found;
        Ok(found.map_or(MutantOutcome::Unproved, MutantOutcome::Wrong))
    }
}

/// The folder for new tests. It is that of a plan's first secret group with points, or of a Kattis
/// package's last secret test.
pub(crate) fn folder_for_new_tests(task: &Task) -> Result<PathBuf> {
    let problem = &task.problem;
    ensure!(
        problem.layout != Layout::Plain,
        "--add needs a problem's folder; `judge harden` makes one from a folder of tests"
    );
    ensure_extensible(problem)?;
    let root = task.storage.editable_folder.as_ref().context(
        "--add needs a problem's own folder: it cannot change an archive or a built-in challenge",
    )?;
    let mut secret = problem.groups.iter().filter(|group| !group.public);
    let group = match problem.layout {
        Layout::Planned => secret.find(|group| group.points > 0.0),
        _ => secret.next_back(),
    };
    let test = group.and_then(|group| group.tests.last());
    let test = test.context("--add needs a secret group that is worth points")?;
    ensure!(
        has_room_beside(problem, test),
        "--add cannot add a test, since that would take the package's score above its `range`"
    );
    Ok(root.join(folder_of(problem, test)))
}

/// Saves a counterexample as a test. Its name is a hash, so that equal inputs make one test.
pub(crate) fn add_as_test(counterexample: &Counterexample, folder: &Path) -> Result<PathBuf> {
    let hash = digest::of_content(&counterexample.input);
    let path = folder.join(format!("hole-{}.in", &hash[..8]));
    atomic::write(&path.with_extension("ans"), &counterexample.answer)?;
    atomic::write(&path, &counterexample.input)?;
    Ok(path)
}
