//! Picks the tests on which a checker is tried before anyone is graded.

use anyhow::{Context, Result, bail};
use problems::{TestData, TestGroup};

use super::seed_of;
use super::tools::ProblemTools;
use crate::check::{Case, Data};
use crate::program::Host;

const MAX_TESTS: usize = 3;

/// The smallest tests that are files, or else the first test of the plan.
pub(super) fn trial_cases(
    host: &Host,
    groups: &[TestGroup],
    tools: &dyn ProblemTools,
    seed: Option<u64>,
) -> Result<Vec<Case>> {
    let mut tests = groups.iter().flat_map(|group| &group.tests);
    let files = tests.clone().filter_map(|test| match &test.data {
        TestData::Files { input, answer } => {
            let [input, answer] = [input, answer].map(|path| Data::File(path.clone()));
            Some(Case::of(0, test, input, Some(answer)))
        }
        _ => None,
    });
    let mut cases = Vec::from_iter(files);
    if !cases.is_empty() {
        cases.sort_by_cached_key(|case| case.data().map(Data::size).sum::<u64>());
        cases.truncate(MAX_TESTS);
        return Ok(cases);
    }

    let test = tests.next().context("the problem has no tests")?;
    let mut session = tools.session(host)?;
    let mut make = || {
        let input = match &test.data {
            TestData::Recipe(line) => session.generate(line, seed_of(seed, &test.name, line))?,
            TestData::Input(path) => Data::File(path.clone()),
            _ => bail!("this judge does not know its kind of data"),
        };
        let answer = session.solve(&input)?;
        Ok(vec![Case::of(0, test, input, Some(answer))])
    };
    make().with_context(|| format!("cannot make test {}", test.name))
}
