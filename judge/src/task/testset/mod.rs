//! Makes a problem's tests from its plan, proves each, and keeps them.

mod cache;
mod lock;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Context, Result, bail};
use problems::{Test, TestData};

use self::cache::{Record, TestCache};
use self::lock::Lock;
use crate::check::CheckerRunner;
use crate::check::case::Data;
use crate::check::protocol::{CheckResult, CheckerInput};
use crate::program::host::Host;
use crate::system::digest;
use crate::task::Task;
use crate::task::tools::sandboxed::{Desk, setter};

/// Fills in a task's cases, making those that are missing or stale.
pub(crate) fn make_tests(host: &Host, task: &mut Task) -> Result<()> {
    let records = make_unpinned(host, task)?;
    if task.options.seed.is_none() && !records.is_empty() {
        Lock::of(task)?.map_or(Ok(()), |lock| lock.check(&task.problem.name, &records))?;
    }
    Ok(())
}

/// Makes a task's tests and pins them. Returns where.
pub(crate) fn make_and_pin_tests(host: &Host, task: &mut Task) -> Result<std::path::PathBuf> {
    let records = make_unpinned(host, task)?;
    Lock::write(task, &records)
}

fn make_unpinned(host: &Host, task: &mut Task) -> Result<Vec<Record>> {
    let to_make: Vec<&Test> = task
        .tests()
        .map(|(_, test)| test)
        .filter(|test| !is_given(test))
        .collect();
    let (test_cache, records) = if to_make.is_empty() {
        (None, Vec::new())
    } else {
        let test_cache = TestCache::open(&host.cache, task)?;
        let records = generate_missing(host, &test_cache, task, &to_make)?;
        (Some(test_cache), records)
    };
    let case = |(group, test): (usize, &Test)| {
        let (input, answer) = match &test.data {
            TestData::Files { input, answer } => (input.clone(), answer.clone()),
            _ => test_cache.as_ref()?.files(&test.name),
        };
        Some(task.case(group, test, Data::File(input), Some(Data::File(answer))))
    };
    task.cases = task.tests().filter_map(case).collect();
    Ok(records)
}

fn generate_missing(
    host: &Host,
    test_cache: &TestCache,
    task: &Task,
    tests: &[&Test],
) -> Result<Vec<Record>> {
    let setter = setter(host, task)?;
    let fingerprint = setter.fingerprint();
    let mut orders = Vec::new();
    for &test in tests {
        let origin = origin(test)?;
        let key = digest::of((
            &fingerprint,
            &origin,
            task.options.seed,
            &test.validator_arguments,
        ));
        orders.push((test, origin, key));
    }
    if let Some(records) = orders
        .iter()
        .map(|(test, _, key)| test_cache.find(&test.name, key))
        .collect()
    {
        return Ok(records);
    }

    let _turn = test_cache.lock()?;
    let bar = host.progress.bar(
        format!("making the tests of {}", task.problem.name),
        orders.len(),
    );
    let has_failed = AtomicBool::new(false);
    let seats = || (setter.desk(host), CheckerRunner::new(host, &task.checker));
    let made = host.workers.map_with(
        &orders,
        seats,
        |(desk, checker_runner), _, (test, origin, key)| {
            (!has_failed.load(Relaxed)).then(|| {
                let record = test_cache.find(&test.name, key).map_or_else(
                    || {
                        test_cache.put(
                            &test.name,
                            origin,
                            key,
                            &make(task, test, desk, checker_runner)?,
                        )
                    },
                    Ok,
                );
                bar.advance();
                record
                    .inspect_err(|_| has_failed.store(true, Relaxed))
                    .with_context(|| format!("cannot make test {}", test.name))
            })
        },
    );
    let records: Vec<Record> = made.into_iter().flatten().collect::<Result<_>>()?;
    let mut unconfirmed = records
        .iter()
        .filter(|record| record.confirmed_by.is_none());
    if let Some(first) = unconfirmed.next().filter(|_| !task.problem.interactive) {
        host.progress.warn(format_args!(
                "no second solution confirms {} of the answers, such as {}; add another accepted submission",
                1 + unconfirmed.count(),
                first.name
            ));
    }
    Ok(records)
}

/// Why a test that could be made cannot be trusted.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct InvalidTest(String);

/// A test that has been made and proved.
struct GeneratedTest {
    input: Data,
    answer: Data,
    confirmed_by: Option<String>,
}

fn make(
    task: &Task,
    test: &Test,
    desk: &mut Desk<'_>,
    checker_runner: &mut CheckerRunner<'_>,
) -> Result<GeneratedTest> {
    let input = match &test.data {
        TestData::Recipe(recipe) => {
            desk.generate(recipe, seed_of(task.options.seed, &test.name, recipe))?
        }
        TestData::Input(path) => Data::File(path.clone()),
        _ => bail!("its kind of data is not known"),
    };
    if let Some(why) = desk.objection(&input, &test.validator_arguments)? {
        bail!(InvalidTest(format!("its input is not valid: {why}")));
    }
    // The checker of an interactive problem knows the answer from the input.
    if task.problem.interactive {
        return Ok(GeneratedTest {
            input,
            answer: Data::empty(),
            confirmed_by: None,
        });
    }
    let answer = desk.answer(&input)?;
    let Some((method, opinion)) = desk.second_opinion(&input)? else {
        return Ok(GeneratedTest {
            input,
            answer,
            confirmed_by: None,
        });
    };
    let case = task.case(0, test, input.clone(), Some(answer.clone()));
    let given = CheckerInput {
        case: &case,
        input: &input,
        is_first_pass: true,
    };
    if let CheckResult::Wrong(how) = checker_runner.check(&given, &opinion.spool()?)? {
        bail!(InvalidTest(format!(
            "the reference solution and {method} disagree: {how}"
        )));
    }
    Ok(GeneratedTest {
        input,
        answer,
        confirmed_by: Some(method),
    })
}

fn is_given(test: &Test) -> bool {
    matches!(test.data, TestData::Files { .. })
}

/// Stands for what the plan says of a test: its recipe, or its input.
fn origin(test: &Test) -> Result<String> {
    Ok(match &test.data {
        TestData::Input(path) => digest::of_content(&Data::File(path.clone()).bytes()?),
        TestData::Recipe(recipe) => digest::of_content(single_spaced(recipe).as_bytes()),
        _ => String::new(),
    })
}

/// A test's seed: a hash of the master seed and its line, so that adding a test moves no other.
///
/// Lock files pin this, so it never changes. It fits a signed 64-bit integer.
pub(crate) fn seed_of(master: Option<u64>, name: &str, recipe: &str) -> u64 {
    let master = master.map_or("default".to_owned(), |seed| seed.to_string());
    let own_name = name.rsplit('/').next().unwrap_or(name);
    let hash = blake3::hash(format!("{master}\n{own_name}: {}", single_spaced(recipe)).as_bytes());
    hash.as_bytes()
        .first_chunk()
        .copied()
        .map_or(0, u64::from_le_bytes)
        >> 1
}

fn single_spaced(recipe: &str) -> String {
    recipe.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seed_depends_on_the_master_seed_and_the_line_alone() {
        let seed = seed_of(None, "basics/a", "random n=5");
        assert_eq!(seed, seed_of(None, "large/a", " random  n=5"));
        assert_ne!(seed, seed_of(Some(0), "basics/a", "random n=5"));
        assert_ne!(seed, seed_of(None, "basics/b", "random n=5"));
        assert_ne!(seed, seed_of(None, "basics/a", "random n=6"));
    }
}
