//! Stress testing: searches for a small input that a program gets wrong, and then shrinks it.

mod worker;

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use problems::Layout;
use problems::hardened::FORMAT_FILE;

use self::worker::StressWorker;
use crate::program::{Host, Program};
use crate::report::TestResult;
use crate::system::quoted;
use crate::task::{NoSmallInput, SmallInputs, Task, seed_of};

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
    task.tools.description()?;
    task.tools.session(host)?;
    let name = &task.problem.name;
    if task.tools.small_inputs() == SmallInputs::None {
        let infer = match &task.storage.editable_folder {
            Some(folder) => {
                let folder = quoted(&folder.to_string_lossy());
                format!("`judge infer {folder} > {folder}/{FORMAT_FILE}`")
            }
            None => "`judge infer TESTS > FILE`, and give --format FILE".to_owned(),
        };
        let other_way = match task.problem.layout {
            Layout::Planned => ". Or give generators/plan.yaml a `generator` and `stress` recipes",
            _ => "",
        };
        bail!(
            "{name} cannot make small inputs, since nothing describes them; write a description \
             with {infer}{other_way}"
        );
    }
    ensure!(
        task.tools.can_solve(),
        "{name} has no solution to give the answers to new inputs; name a right one with \
         --reference SOURCE"
    );
    Ok(())
}

/// What a reader of this problem's counterexamples must know, if they may be illegal.
pub(crate) fn caveat(task: &Task) -> Option<&'static str> {
    (task.tools.small_inputs() == SmallInputs::Guessed).then_some(
        "a counterexample rests on a description that still has guesses; check that the \
         statement allows its input",
    )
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
    // The numbers of the seeds that gave no input, each with the reason.
    let unusable = Mutex::new(BTreeMap::new());
    let new_worker = || StressWorker::new(host, task, program);
    let is_over =
        || has_failed.load(Relaxed) || started.elapsed() >= time && next.load(Relaxed) > 0;
    let search = |worker: &mut StressWorker<'_>, _, _: &()| {
        while !is_over() {
            let number = next.fetch_add(1, Relaxed);
            let input_seed = seed_of(Some(seed), "stress", &number.to_string());
            match worker.try_seed(input_seed).transpose() {
                None => {}
                Some(Err(why)) if why.is::<NoSmallInput>() => {
                    let mut unusable = unusable.lock().unwrap_or_else(PoisonError::into_inner);
                    unusable.insert(number, why);
                }
                Some(found) => {
                    has_failed.store(true, Relaxed);
                    return Ok(Some((number, found)));
                }
            }
        }
        Ok(None)
    };
    let finds = host
        .workers
        .try_map_with(&[(); MAX_THREADS], new_worker, search)?;
    let earliest = finds.into_iter().flatten().min_by_key(|find| find.0);
    let (seeds, found) = match earliest {
        Some((number, found)) => (number + 1, Some(new_worker()?.shrink(found?))),
        None => (next.into_inner(), None),
    };
    let mut unusable = unusable
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    let tried = seeds - unusable.range(..seeds).count() as u64;
    match unusable.pop_first() {
        Some((_, why)) if tried == 0 => Err(why),
        _ => Ok(StressResult { tried, found }),
    }
}
