//! Runs the old tests: to see who passes them, and whether their own answers can be believed.

use std::collections::BTreeSet;
use std::time::Duration;

use anyhow::{Result, bail, ensure};

use super::legality::{Legality, MAX_SMALL_BYTES};
use super::report::{Cause, Doubt, Side, excerpt};
use super::solvers::{Role, Solver, SolverId, Solvers};
use super::trial::{Panel, Scale};
use super::vote::Vote;
use crate::check::{Case, CheckerRunner};
use crate::grade::{Judging, SkipPolicy};
use crate::report::{TestResult, Verdict};
use crate::system::start_of;

/// The most tests whose answers are looked into.
const MAX_SUSPECTS: usize = 20;
const HARDLY_LONGER: Duration = Duration::from_millis(20);
/// How many of the smallest tests the reference is run on with sanitizers.
const SANITIZED_TESTS: usize = 3;

#[derive(Default)]
pub(super) struct Audit {
    /// The old answers that the programs contradict.
    pub(super) doubts: Vec<Doubt>,
    /// The trusted programs that were left out, and why.
    pub(super) notes: Vec<String>,
    /// Whether one trusted solver alone contradicts an old answer, so that the reference may be wrong.
    pub(super) is_reference_suspect: bool,
}

/// Leaves in `solvers` only those that pass every test with an answer that is not in doubt.
pub(super) fn audit(solvers: &mut Solvers<'_>, legality: &Legality<'_>) -> Result<Audit> {
    let (host, task, cases) = (solvers.host, solvers.task, &legality.old_tests);
    let mut results = host.map("running the old tests", &solvers.all, |solver| {
        let judging = Judging::as_usual(host, task, &solver.program);
        judging.run(cases.iter().copied(), SkipPolicy::AllAfterTimeLimit)
    });
    // A program is also cut off for a long output.
    let mut answers = cases.iter().filter_map(|case| case.answer.as_ref());
    let has_short_answers = answers.all(|answer| answer.size() <= MAX_SMALL_BYTES / 16);
    for (solver, results) in solvers.all.iter_mut().zip(&results) {
        if let Some(test) = results.iter().find(|it| it.verdict == Verdict::JudgeError) {
            let why = test.message.as_deref().unwrap_or_default();
            bail!("cannot judge {} on {}: {why}", solver.name, test.name);
        }
        solver.usual_time = results.first().map_or(Duration::ZERO, TestResult::cpu_time);
        let is_quick = |test: &TestResult| test.cpu_time() <= solver.usual_time + HARDLY_LONGER;
        solver.is_always_quick = has_short_answers && results.iter().all(is_quick);
    }

    let mut audit = Audit::default();
    for (index, case) in cases.iter().enumerate() {
        let verdicts = Vec::from_iter(results.iter().map(|tests| tests[index].verdict));
        if audit.doubts.len() < MAX_SUSPECTS && audit.contradicts(solvers, case, &verdicts)? {
            (results.iter_mut()).for_each(|tests| tests[index].verdict = Verdict::Accepted);
        }
    }
    let mut results = results.iter();
    solvers.all.retain(|solver| {
        let failure = results
            .next()
            .into_iter()
            .flatten()
            .find(|it| fails(solver, it));
        if let Some(test) = failure.filter(|_| solver.role != Role::Other) {
            let why = test.message.as_deref().unwrap_or_default();
            let (name, test) = (&solver.name, &test.name);
            audit.notes.push(format!(
                "{name} was left out, since it fails the old test {test}: {why}."
            ));
        }
        failure.is_none()
    });
    solvers.appoint_reference();
    let families = BTreeSet::from_iter(solvers.all.iter().map(|solver| solver.family));
    ensure!(
        solvers.with_role(Role::Reference).is_some() || families.len() > 1,
        "nothing can give the answers: that takes a --reference that passes the tests, or two \
         programs that pass and are not near-copies. {}",
        audit.notes.join(" ")
    );
    solvers.add_sanitized()?;
    while let Some(note) = replace_unsafe_reference(solvers, cases)? {
        audit.notes.push(note);
    }
    Ok(audit)
}

/// A reference that trips a sanitizer on an old test would do so on most new ones, and leave none.
/// So an accepted submission takes its place, if there is one. Returns a note that says so.
fn replace_unsafe_reference(solvers: &mut Solvers<'_>, cases: &[&Case]) -> Result<Option<String>> {
    let roles = [Role::Reference, Role::Sanitized, Role::Accepted];
    let [Some(reference), Some(sanitized), Some(_)] = roles.map(|it| solvers.with_role(it)) else {
        return Ok(None);
    };
    let sanitized = &solvers.all[sanitized];
    let mut asker = solvers.asker(sanitized, &sanitized.program, Scale::Small);
    let mut note = None;
    for case in cases.iter().take(SANITIZED_TESTS) {
        if let Some(why) = asker.reply(&case.input)?.sanitizer_finding() {
            let (name, test) = (&solvers.all[reference].name, &case.name);
            note = Some(format!(
                "{name} was left out, since it trips a sanitizer on the old test {test}, where it {why}."
            ));
            break;
        }
    }
    drop(asker);
    if note.is_some() {
        (solvers.all).retain(|it| !matches!(it.role, Role::Reference | Role::Sanitized));
        solvers.appoint_reference();
        solvers.add_sanitized()?;
    }
    Ok(note)
}

/// The naive solution need not be quick.
fn fails(solver: &Solver, test: &TestResult) -> bool {
    match solver.role {
        Role::Naive => test.verdict == Verdict::WrongAnswer,
        _ => test.verdict != Verdict::Accepted,
    }
}

impl Audit {
    /// Whether the programs contradict a test's answer, given their verdicts on it.
    fn contradicts(
        &mut self,
        solvers: &mut Solvers<'_>,
        case: &Case,
        verdicts: &[Verdict],
    ) -> Result<bool> {
        let with =
            |verdict| Vec::from_iter((0..verdicts.len()).filter(|&id| verdicts[id] == verdict));
        let (passing, wrong) = (with(Verdict::Accepted), with(Verdict::WrongAnswer));
        let is_trusted = |id: &SolverId| solvers.all[*id].role != Role::Other;
        // Many students may fail a hard test in the same way, so they count only where no trusted
        // program passes it, and hardly any other.
        let is_worth_a_look = wrong.iter().any(is_trusted)
            || wrong.len() > 4 * passing.len() && !passing.iter().any(is_trusted);
        if !is_worth_a_look {
            return Ok(false);
        }
        let replies = (solvers.ask(Panel::Everybody, &[&case.input], Scale::Large)?).concat();
        let mut checker = CheckerRunner::new(solvers.host, &solvers.task.checker);
        let vote = Vote::count(solvers, &mut checker, &case.input, &replies)?;
        let support = BTreeSet::from_iter(passing.iter().map(|&id| solvers.all[id].family)).len();
        let mut rivals = vote
            .camps
            .iter()
            .filter(|camp| wrong.contains(&camp.members[0]));
        let Some(rival) = rivals.find(|camp| {
            let is_backed = vote.votes(camp) > 1 || is_trusted(&camp.members[0]);
            is_backed && vote.votes(camp) > support
                || vote.has(camp, Role::Naive) && (vote.votes(camp) > 1 || support < 3)
        }) else {
            return Ok(false);
        };
        let (is_alone, has_naive) = (vote.votes(rival) == 1, vote.has(rival, Role::Naive));
        self.is_reference_suspect |= is_alone;
        let answer = case
            .answer
            .as_ref()
            .map(|it| start_of(it.open()?, 4096).map_err(anyhow::Error::from));
        let old = Side {
            programs: vec![format!("the answer of {}", case.name)],
            output: Some(excerpt(&answer.transpose()?.unwrap_or_default())),
            ..Side::default()
        };
        self.doubts.push(Doubt {
            test: Some(case.name.clone()),
            ..Doubt::new(
                Cause::OldAnswer,
                &start_of(case.input.open()?, 4096)?,
                [vec![old], vote.sides()].concat(),
            )
        });
        drop(checker);
        solvers.is_naive_suspect |= is_alone && has_naive;
        Ok(true)
    }
}
