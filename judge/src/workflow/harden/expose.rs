//! Picks and shrinks the few inputs that show the programs' mistakes.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use anyhow::Result;
use input_format::shrink_text;

use super::legality::MAX_SMALL_BYTES;
use super::search::{Candidate, Search, Trial};
use super::solvers::{Solver, SolverId};
use super::trial::{Reply, Scale};
use crate::check::Data;
use crate::grade::Judging;
use crate::program::Program;
use crate::report::Verdict;

/// An input that is shrunk for one program may no longer show the others, which need another round.
const ROUNDS: usize = 3;
/// The most questions that one program's mistakes may raise.
const MAX_QUESTIONS_EACH: usize = 4;
/// The most smaller inputs that are run to shrink one.
const MAX_SHRINKING_RUNS: usize = 200;
/// Shrinking may run over the stage's time by this much, since a short input is worth waiting for.
const SHRINKING_GRACE: Duration = Duration::from_secs(2);
/// A time limit above this is not waited out.
const MAX_WAIT: Duration = Duration::from_secs(10);

/// For each solver, the sets of guesses that its known failures break.
struct Shown(Vec<Vec<BTreeSet<usize>>>);

impl Shown {
    fn by_kept_tests(search: &Search<'_>) -> Self {
        let mut shown = Self(vec![Vec::new(); search.solvers.all.len()]);
        let certain = search
            .kept
            .values()
            .filter(|trial| search.is_certain(trial));
        certain.for_each(|trial| shown.add(trial));
        shown
    }

    fn add(&mut self, trial: &Trial) {
        for id in self.news_in(trial) {
            self.0[id].push(broken_guesses(trial));
        }
    }

    /// The solvers that fail a trial, and are not known to fail one that assumes no more.
    fn news_in(&self, trial: &Trial) -> Vec<SolverId> {
        let broken = broken_guesses(trial);
        let is_news = |id: &SolverId| {
            let known = &self.0[*id];
            let has_room = known.len() < MAX_QUESTIONS_EACH || broken.is_empty();
            has_room && !known.iter().any(|known| known.is_subset(&broken))
        };
        let failing = trial.answer.failures.iter().map(|(id, _)| *id);
        failing.filter(is_news).collect()
    }
}

fn broken_guesses(trial: &Trial) -> BTreeSet<usize> {
    (trial.candidate.steps.iter().map(|&(guess, _)| guess)).collect()
}

/// Keeps tests until each failure in the pool is shown by one.
pub(super) fn failures(search: &mut Search<'_>) -> Result<()> {
    for round in 1..=ROUNDS {
        let picks = pick(search);
        if round == ROUNDS {
            return (picks.into_iter()).try_for_each(|(trial, _)| search.keep("found", trial));
        }
        let shrunk = search.solvers.host.workers.map(&picks, |(trial, id)| {
            let solver = &search.solvers.all[*id];
            let hangs = |(own, reply): &(SolverId, Reply)| own == id && reply.is_timeout();
            match trial.answer.failures.iter().any(hangs) {
                true => Ok(None),
                false => shrink(search, trial, solver, &solver.program),
            }
        });
        let mut smaller = Vec::new();
        for ((trial, _), shrunk) in picks.into_iter().zip(shrunk) {
            match shrunk? {
                Some(candidate) => smaller.push(candidate),
                None => search.keep("found", trial)?,
            }
        }
        search.solvers.forget_timeouts();
        let mut shown = Shown::by_kept_tests(search);
        for trial in search.try_all(smaller, Scale::Small)? {
            if search.is_certain(&trial) && !shown.news_in(&trial).is_empty() {
                shown.add(&trial);
                search.keep("found", trial)?;
            }
        }
    }
    Ok(())
}

/// Few trials that show all that is not shown yet, each with a solver that fails it. Those that
/// assume the least come first.
fn pick(search: &Search<'_>) -> Vec<(Trial, SolverId)> {
    let mut shown = Shown::by_kept_tests(search);
    let is_usable = |trial: &&Trial| !trial.answer.failures.is_empty() && search.is_certain(trial);
    let usable = Vec::from_iter(search.pool.iter().filter(is_usable));
    let next = || {
        let with_news = usable.iter().map(|trial| (*trial, shown.news_in(trial)));
        let (trial, news) =
            (with_news.filter(|(_, news)| !news.is_empty())).min_by_key(|(trial, news)| {
                let Candidate { steps, input, .. } = &trial.candidate;
                (
                    steps.len(),
                    search.legality.boldness(steps),
                    Reverse(news.len()),
                    input.size(),
                )
            })?;
        shown.add(trial);
        Some((trial.clone(), news[0]))
    };
    std::iter::from_fn(next).collect()
}

/// A smaller input on which `program` still differs from the author of the trial's answer. It is
/// `solver`'s program, or an edit of it.
pub(super) fn shrink(
    search: &Search<'_>,
    trial: &Trial,
    solver: &Solver,
    program: &Program,
) -> Result<Option<Candidate>> {
    let (solvers, legality, candidate) = (&search.solvers, &search.legality, &trial.candidate);
    let (author, mut validator) = (&solvers.all[trial.answer.author], legality.validator()?);
    let mut author = solvers.asker(author, &author.program, Scale::Small);
    let mut suspect = solvers.asker(solver, program, Scale::Small);
    let mut runs = 0;
    let mut still_fails = |input: &[u8]| {
        if !(legality.irregularities(input).iter()).all(|step| candidate.steps.contains(step)) {
            return false;
        }
        runs += 1;
        let input = Data::from(input.to_vec());
        let mut verdict = || {
            validator.accepts(&input).ok()?.then_some(())?;
            let answer = Data::Bytes(author.reply(&input).ok()?.output()?.clone());
            suspect.failure_on(
                &solvers
                    .task
                    .extra_case("", input.clone(), Some(answer))
                    .ok()?,
            )
        };
        runs <= MAX_SHRINKING_RUNS && verdict().is_some_and(|it| it != Verdict::TimeLimit)
    };
    let input = candidate.input.bytes()?;
    let deadline = (search.budget.deadline + SHRINKING_GRACE).min(Instant::now() + SHRINKING_GRACE);
    let smaller = match legality.relaxed(&candidate.steps) {
        _ if candidate.input.size() > MAX_SMALL_BYTES => return Ok(None),
        Some(format) => format.shrink(&input, deadline, &mut still_fails),
        None if legality.has_validator => shrink_text(&input, deadline, &mut still_fails),
        None => return Ok(None),
    };
    Ok((smaller != *input).then(|| Candidate {
        steps: legality.fewest_steps(&smaller, candidate.steps.clone()),
        ..Candidate::new(smaller, None)
    }))
}

/// Gives the whole time limit to programs that have only been cut off, one on each core.
pub(super) fn wait_for_slow(search: &mut Search<'_>) -> Result<()> {
    let (solvers, task) = (&search.solvers, search.solvers.task);
    let legal = || {
        search
            .kept
            .iter()
            .filter(|(_, it)| it.candidate.steps.is_empty())
    };
    let smallest_wait = |id: SolverId| {
        let failures = legal().filter_map(|(name, trial)| {
            let index = trial
                .answer
                .failures
                .iter()
                .position(|(own, _)| *own == id)?;
            Some((name.clone(), trial, index))
        });
        let failures = Vec::from_iter(failures);
        let is_slow = |(_, trial, index): &(_, &Trial, usize)| {
            matches!(trial.answer.failures[*index].1, Reply::Slow)
        };
        let is_open = failures.iter().all(is_slow)
            && task.time_limit(solvers.all[id].program.language()) <= MAX_WAIT;
        failures
            .into_iter()
            .filter(|_| is_open)
            .min_by_key(|(_, trial, _)| trial.candidate.input.size())
    };
    let waits = Vec::from_iter((0..solvers.all.len()).filter_map(smallest_wait));
    if waits.is_empty() {
        return Ok(());
    }
    let (bar, deadline) = (
        search.announce(waits.len()),
        search.budget.deadline.max(Instant::now() + SHRINKING_GRACE),
    );
    let results = solvers.host.workers.map(&waits, |(name, trial, index)| {
        let program = &solvers.all[trial.answer.failures[*index].0].program;
        let mut judging = Judging::as_usual(solvers.host, task, program);
        judging.timing.cut_off = judging.timing.limit;
        let case = trial
            .case(task)
            .ok()
            .filter(|_| Instant::now() < deadline)?;
        let result = judging.test_runner().run_test(&case, &|| false);
        bar.advance();
        Some((name.clone(), *index, result))
    });
    for (name, index, result) in results.into_iter().flatten() {
        let Some(trial) = search.kept.get_mut(&name) else {
            continue;
        };
        trial.answer.failures[index].1 = match result.verdict.rejects() {
            true => Reply::Failed(result.verdict, result.message.unwrap_or_default()),
            false => Reply::NotRun,
        };
    }
    Ok(())
}
