//! Stress testing: searches for a small input that a program gets wrong, and then shrinks it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use crate::check::Data;
use crate::grade::{TestRunner, Timing};
use crate::program::{Host, Program};
use crate::report::{TestResult, Verdict};
use crate::task::{Task, ToolSession, seed_of};

/// No right program needs longer than this for a small input. One that hangs is stopped here.
const MAX_TIME: Duration = Duration::from_secs(2);
/// After this long, shrinking stops and keeps the smallest input so far.
const SHRINKING_TIME: Duration = Duration::from_secs(10);
/// The most threads that search at once.
const MAX_THREADS: usize = 64;

pub(crate) struct StressResult {
    /// How many inputs were tried.
    pub(crate) tried: u64,
    pub(crate) found: Option<Counterexample>,
}

/// A valid input that a program fails.
#[derive(Debug)]
pub(crate) struct Counterexample {
    pub(crate) input: Vec<u8>,
    pub(crate) answer: Vec<u8>,
    pub(crate) result: TestResult,
}

/// Fails unless the problem has the tools that a stress test needs, and they compile.
pub(crate) fn ensure_can_stress(host: &Host, task: &Task) -> Result<()> {
    task.tools.session(host)?;
    ensure!(
        task.tools.can_stress(),
        "{} cannot make small inputs: its generators/plan.yaml must have a `generator`, a `naive` \
         solution and `stress` recipes, like the plan that `judge new` writes",
        task.problem.name
    );
    Ok(())
}

/// Tries the inputs of `seed` in order, for up to `time`. Call [`ensure_can_stress`] first.
///
/// It finds the same input however many threads search.
pub(crate) fn find_counterexample(
    host: &Host,
    task: &Task,
    program: &Program,
    seed: u64,
    time: Duration,
) -> Result<StressResult> {
    let started = Instant::now();
    let (next, has_failed) = (AtomicU64::new(0), AtomicBool::new(false));
    let new_worker = || StressWorker::new(host, task, program);
    let is_over =
        || has_failed.load(Relaxed) || started.elapsed() >= time && next.load(Relaxed) > 0;
    let search = |worker: &mut StressWorker<'_>, _, _: &()| {
        while !is_over() {
            let number = next.fetch_add(1, Relaxed);
            let input_seed = seed_of(Some(seed), "stress", &number.to_string());
            if let Some(found) = worker.try_seed(input_seed).transpose() {
                has_failed.store(true, Relaxed);
                return Ok(Some((number, found)));
            }
        }
        Ok(None)
    };
    let finds = host
        .workers
        .try_map_with(&[(); MAX_THREADS], new_worker, search)?;
    let earliest = finds.into_iter().flatten().min_by_key(|find| find.0);
    let (tried, found) = match earliest {
        Some((number, found)) => (number + 1, Some(new_worker()?.shrink(found?))),
        None => (next.into_inner(), None),
    };
    Ok(StressResult { tried, found })
}

/// What one thread needs in order to try a program on an input.
struct StressWorker<'a> {
    task: &'a Task,
    tools: Box<dyn ToolSession + 'a>,
    test_runner: TestRunner<'a>,
}

impl<'a> StressWorker<'a> {
    fn new(host: &'a Host, task: &'a Task, program: &'a Program) -> Result<Self> {
        let timing = Timing::exactly(task.time_limit(program.language()).min(MAX_TIME));
        Ok(Self {
            task,
            tools: task.tools.session(host)?,
            test_runner: TestRunner::new(host, task, program, timing),
        })
    }

    fn try_seed(&mut self, seed: u64) -> Result<Option<Counterexample>> {
        let input = self.tools.small_input(seed);
        let input = input.context("cannot make a small input")?;
        let found = self.try_input(&input);
        // Only an input that is about to be reported is validated, which saves a run on the others.
        if !matches!(found, Ok(None))
            && let Some(why) = self.tools.validate(&input, &[])?
        {
            bail!("a `stress` recipe made an input that is not valid, with --seed {seed}: {why}");
        }
        found
    }

    fn try_input(&mut self, input: &Data) -> Result<Option<Counterexample>> {
        // The naive solution is trusted over the reference, wherever it finishes in time.
        let answer = if self.task.problem.interactive {
            Data::empty()
        } else if let Some((_, answer)) = self.tools.cross_check(input)? {
            answer
        } else {
            self.tools.solve(input)?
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

    fn shrink(&mut self, mut smallest: Counterexample) -> Counterexample {
        // Without a validator, nothing can tell whether a smaller input is still legal.
        if !self.task.tools.can_validate() {
            return smallest;
        }
        let (task, start) = (self.task, smallest.input.clone());
        let deadline = Instant::now() + SHRINKING_TIME;
        task.tools.shrink(&start, deadline, &mut |candidate| {
            let input = Data::from(candidate.to_vec());
            let is_worth_trying =
                Instant::now() < deadline && matches!(self.tools.validate(&input, &[]), Ok(None));
            let found = is_worth_trying
                .then(|| self.try_input(&input).ok()?)
                .flatten();
            found.map(|found| smallest = found).is_some()
        });
        smallest
    }
}
