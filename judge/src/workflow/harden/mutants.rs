//! Makes wrong programs out of the reference, so that there is something to catch even when nobody
//! has handed anything in.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::expose::shrink;
use super::legality::MAX_SMALL_BYTES;
use super::search::{Search, Trial};
use super::solvers::{Role, Solver};
use super::trial::Scale;
use crate::check::Case;
use crate::program::{C, PYTHON, Program, compile_mutant, map_compiling};
use crate::report::Verdict;
use crate::workflow::mutate::mutations;

const MAX_MUTANTS: usize = 200;
/// The most tests that are kept for mutants: graded ones, and unconfirmed ones.
const MAX_TESTS: [usize; 2] = [12, 4];
/// How long a mutant that passes all tests is tried on the pool. Most of those are right.
const TIME_EACH: Duration = Duration::from_secs(1);
/// With less time left than this, precompiling a header would leave fewer mutants tried, not more.
const TIME_TO_PREBUILD: Duration = Duration::from_secs(12);

enum Outcome<'a> {
    NotTried,
    FailsOldTest,
    FailsNewTest,
    Unproved,
    /// It passes every test, and fails this input.
    Survivor(Box<Program>, &'a Trial, Verdict),
}

pub(super) fn add_tests(search: &mut Search<'_>) -> Result<()> {
    let Some(id) = subject(search).filter(|_| search.legality.doubt.is_none()) else {
        return Ok(());
    };
    let mut pool = Vec::from_iter(
        search
            .pool
            .iter()
            .filter(|it| search.is_certain(it))
            .cloned(),
    );
    pool.sort_by_key(|trial| trial.candidate.steps.len());
    let mut added = [0, 0];
    for outcome in outcomes(search, &search.solvers.all[id], &pool)? {
        let counts = &mut search.mutants;
        counts.tried += usize::from(!matches!(outcome, Outcome::NotTried));
        counts.rejected_by_old_tests += usize::from(matches!(outcome, Outcome::FailsOldTest));
        counts.rejected_by_new_tests += usize::from(matches!(outcome, Outcome::FailsNewTest));
        let Outcome::Survivor(program, trial, verdict) = outcome else {
            continue;
        };
        let kind = usize::from(!trial.candidate.steps.is_empty());
        let fails = |search: &Search<'_>, trial: &Trial| -> Result<bool> {
            let mut asker = (search.solvers).asker(&search.solvers.all[id], &program, Scale::Small);
            Ok(asker
                .failure_on(&trial.case(search.solvers.task)?)
                .is_some())
        };
        let mut is_caught = false;
        for (_, trial) in search
            .kept
            .iter()
            .filter(|(name, _)| name.starts_with("mutant"))
        {
            is_caught = is_caught || fails(search, trial)?;
        }
        if !is_caught && added[kind] < MAX_TESTS[kind] {
            let smaller = match verdict {
                Verdict::TimeLimit => None,
                _ => shrink(search, trial, &search.solvers.all[id], &program)?,
            };
            let smaller = search.try_all(Vec::from_iter(smaller), Scale::Small)?.pop();
            let smaller = smaller.filter(|it| search.is_certain(it));
            search.keep("mutant", smaller.unwrap_or_else(|| trial.clone()))?;
            (added[kind], is_caught) = (added[kind] + 1, true);
        }
        search.mutants.rejected_by_new_tests += usize::from(is_caught && kind == 0);
    }
    Ok(())
}

/// A trusted solver with a source, in the language whose edits are the quickest to try.
fn subject(search: &Search<'_>) -> Option<usize> {
    let all = &search.solvers.all;
    let is_trusted = |id: &usize| {
        matches!(all[*id].role, Role::Reference | Role::Accepted) || Some(*id) == search.elected()
    };
    let ranked = (0..all.len()).filter(is_trusted).filter_map(|id| {
        let language = all[id].source.as_ref()?.language;
        Some((language != &C, language != &PYTHON, id))
    });
    let has_lost = |id: &usize| all[*id].role == Role::Reference && search.is_reference_suspect();
    ranked.min().map(|(.., id)| id).filter(|id| !has_lost(id))
}

fn outcomes<'p>(
    search: &Search<'_>,
    solver: &Solver,
    pool: &'p [Trial],
) -> Result<Vec<Outcome<'p>>> {
    let (solvers, task) = (&search.solvers, search.solvers.task);
    let Some(source) = &solver.source else {
        return Ok(Vec::new());
    };
    let text = source.files.main().text();
    let mut edits = Vec::from_iter(
        mutations::of(&text, source.language)
            .into_iter()
            .enumerate(),
    );
    // Time may run out, so those that come first should be spread over the whole source.
    edits.sort_by_cached_key(|(number, _)| search.seed_for(*number));
    edits.truncate(MAX_MUTANTS);
    let legal = search
        .kept
        .values()
        .filter(|it| it.candidate.steps.is_empty());
    let mut new = legal
        .map(|it| it.case(task))
        .collect::<Result<Vec<Case>>>()?;
    new.sort_by_key(|case| case.input.size());
    let (bar, deadline) = (search.announce(edits.len()), search.budget.after(0.8));

    let original = task.harnesses.apply(source)?;
    let mutant = |(_, edit): &(usize, mutations::Mutation)| {
        let mutant = source.with_main_text(edit.applied_to(&text));
        task.harnesses.apply(&mutant).map(Cow::into_owned)
    };
    let outcome_of = |edit: &_| {
        bar.advance();
        let is_late = || Instant::now() >= deadline;
        let mutant = (!is_late()).then(|| compile_mutant(solvers.host, &original, &mutant(edit)?));
        let Some(Ok(program)) = mutant.transpose()? else {
            return Ok(Outcome::NotTried);
        };
        let mut askers = [Scale::Small, Scale::Large].map(|it| solvers.asker(solver, &program, it));
        let mut failure_on =
            |case: &Case| askers[usize::from(case.input.size() > MAX_SMALL_BYTES)].failure_on(case);
        let old = search
            .legality
            .old_tests
            .iter()
            .map(|&case| (case, Outcome::FailsOldTest));
        for (case, outcome) in old.chain(new.iter().map(|case| (case, Outcome::FailsNewTest))) {
            if search.budget.is_spent() {
                return Ok(Outcome::NotTried);
            } else if failure_on(case).is_some() {
                return Ok(outcome);
            }
        }
        let started = Instant::now();
        for trial in pool.iter().take_while(|_| started.elapsed() < TIME_EACH) {
            if let Some(verdict) = failure_on(&trial.case(task)?) {
                return Ok(Outcome::Survivor(program.clone().into(), trial, verdict));
            }
        }
        Ok(Outcome::Unproved)
    };
    let has_time = deadline > Instant::now() + TIME_TO_PREBUILD;
    let sources = |edit: &_| Vec::from_iter(has_time.then(|| mutant(edit).ok()).flatten());
    map_compiling(solvers.host, &edits, sources, outcome_of)
        .into_iter()
        .collect()
}
