//! Hunts for a small input on which a program is wrong, and makes it smaller.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use crate::check::case::Data;
use crate::grade::test_runner::{TestRunner, Timing};
use crate::program::host::Host;
use crate::program::run::Program;
use crate::report::{TestResult, Verdict};
use crate::task::tools::sandboxed::{Desk, Setter, setter};
use crate::task::tools::shrink;
use crate::task::{Task, testset};

/// No right program needs longer than this for a small input, and one that hangs must not stall
/// the hunt.
const MOST_TIME: Duration = Duration::from_secs(2);
/// Shrinking settles for what it has after this long.
const SHRINKING_TIME: Duration = Duration::from_secs(10);
/// More inputs are tried at once than there are cores on any machine that this is for.
const LANES: usize = 64;

/// What a hunt came to.
pub(crate) struct StressResult {
    pub(crate) tried: u64,
    pub(crate) found: Option<Counterexample>,
}

/// A valid input that a program fails.
pub(crate) struct Counterexample {
    pub(crate) input: Vec<u8>,
    pub(crate) answer: Vec<u8>,
    pub(crate) result: TestResult,
}

/// The programs that stress tests need, or what is missing.
pub(crate) fn stress_setter(host: &Host, task: &Task) -> Result<Setter> {
    let setter = setter(host, task)?;
    ensure!(
        setter.can_stress(),
        "{} cannot make small inputs: its generators/plan.yaml must have a `generator`, a \
             `naive` solution and `stress` recipes, as that of `judge new` does",
        task.problem.name
    );
    Ok(setter)
}

/// Tries the inputs of `seed` in order for up to `time`. The first that fails is the same
/// however many are tried at once.
pub(crate) fn find_counterexample(
    host: &Host,
    task: &Task,
    setter: &Setter,
    program: &Program,
    seed: u64,
    time: Duration,
) -> Result<StressResult> {
    let started = Instant::now();
    let (next, first_failure) = (AtomicU64::new(0), AtomicU64::new(u64::MAX));
    let worker = || StressWorker::new(host, task, setter, program);
    let search = |worker: &mut StressWorker<'_>| -> Option<(u64, Result<Counterexample>)> {
        loop {
            let is_over = started.elapsed() >= time && next.load(Relaxed) > 0
                || first_failure.load(Relaxed) != u64::MAX;
            let number = (!is_over).then(|| next.fetch_add(1, Relaxed))?;
            let input_seed = testset::seed_of(Some(seed), "stress", &number.to_string());
            if let Some(found) = worker.try_seed(input_seed).transpose() {
                first_failure.fetch_min(number, Relaxed);
                return Some((number, found));
            }
        }
    };
    let finds = host
        .workers
        .map_with(&[(); LANES], worker, |worker, _, ()| search(worker));
    let Some((number, found)) = finds
        .into_iter()
        .flatten()
        .min_by_key(|(number, _)| *number)
    else {
        return Ok(StressResult {
            tried: next.into_inner(),
            found: None,
        });
    };
    Ok(StressResult {
        tried: number + 1,
        found: Some(worker().shrink(found?)),
    })
}

/// All that it takes to try a program on an input, for one thread.
struct StressWorker<'a> {
    task: &'a Task,
    setter: &'a Setter,
    desk: Desk<'a>,
    test_runner: TestRunner<'a>,
}

impl<'a> StressWorker<'a> {
    fn new(host: &'a Host, task: &'a Task, setter: &'a Setter, program: &'a Program) -> Self {
        let timing = Timing::exactly(task.time_limit(program.language()).min(MOST_TIME));
        Self {
            task,
            setter,
            desk: setter.desk(host),
            test_runner: TestRunner::new(host, task, program, timing),
        }
    }

    fn try_seed(&mut self, seed: u64) -> Result<Option<Counterexample>> {
        let input = self
            .desk
            .small_input(seed)
            .context("cannot make a small input")?;
        let found = self.try_input(&input);
        // Validating only what is about to be reported saves a run on every other input.
        if !matches!(found, Ok(None))
            && let Some(why) = self.desk.objection(&input, &[])?
        {
            bail!("a `stress` recipe made an input that is not valid, with --seed {seed}: {why}");
        }
        found
    }

    fn try_input(&mut self, input: &Data) -> Result<Option<Counterexample>> {
        let answer = match self.task.problem.interactive {
            true => Data::empty(),
            false => self.desk.naive_answer(input)?,
        };
        let case = self
            .task
            .extra_case("this input", input.clone(), Some(answer.clone()))?;
        let result = self.test_runner.run_test(&case, &|| false);
        match result.verdict {
            Verdict::Accepted => Ok(None),
            Verdict::JudgeError => bail!("{}", result.message.unwrap_or_default()),
            _ => Ok(Some(Counterexample {
                input: input.bytes()?.to_vec(),
                answer: answer.bytes()?.to_vec(),
                result,
            })),
        }
    }

    /// Without a validator there is no telling whether a smaller input is still a fair one.
    fn shrink(&mut self, mut smallest: Counterexample) -> Counterexample {
        let (start, challenge) = (smallest.input.clone(), self.task.challenge);
        let deadline = Instant::now() + SHRINKING_TIME;
        let can_validate = self.setter.can_validate();
        let mut still_fails = |candidate: &[u8]| {
            let input = Data::from(candidate.to_vec());
            let is_fair = can_validate
                && Instant::now() < deadline
                && matches!(self.desk.objection(&input, &[]), Ok(None));
            let found = is_fair
                .then(|| self.try_input(&input).ok().flatten())
                .flatten();
            found.map(|found| smallest = found).is_some()
        };
        match challenge {
            Some(challenge) => drop(challenge.generator.shrink(&start, &mut still_fails)),
            None => drop(shrink::any_text(&start, deadline, &mut still_fails)),
        }
        smallest
    }
}
