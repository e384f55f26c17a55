//! Adds tests for the mistakes of programs that nobody has written yet: at the boundaries, with
//! answers of every kind, and of full size.

use std::cmp::Reverse;
use std::collections::HashMap;

use anyhow::Result;
use input_format::Size;

use super::expose;
use super::search::{Candidate, Search, Trial};
use super::solvers::Role;
use super::trial::Scale;
use super::vote::words;

/// The name and the number of the tests that are kept from each source of small inputs.
const QUOTAS: [(Option<Size>, &str, usize); 6] = [
    (Some(Size::Smallest), "boundary", 3),
    (Some(Size::Tiny), "tiny", 7),
    (Some(Size::Small), "small", 4),
    (Some(Size::Typical), "random", 1),
    (Some(Size::Medium), "medium", 4),
    (None, "edited", 1),
];

/// How many are kept if edits of the old tests are the only source.
const EDITS_KEPT: usize = 8;

const LARGE_SIZES: [Size; 3] = [Size::Largest, Size::Large, Size::Largest];
/// How many large inputs are tried, and how many of them are kept.
const LARGE_TRIED: usize = 12;
const LARGE_KEPT: usize = 4;

pub(super) fn add_small(search: &mut Search<'_>) -> Result<()> {
    // Tests that show nothing, and may be illegal, would only be more for the instructor to read.
    if search.legality.doubt.is_some() {
        return Ok(());
    }
    // Without programs to show which mistakes people make, it takes more tests to meet them by luck.
    let factor = if search.solvers.with_role(Role::Other).is_none() {
        2
    } else {
        1
    };
    let mut kinds = Kinds::default();
    for (size, name, quota) in QUOTAS {
        let quota = match search.legality.format {
            Some(_) => quota * factor,
            None => EDITS_KEPT,
        };
        let trials = search.pool.iter().filter(|it| it.candidate.size == size);
        let trials = Vec::from_iter(trials.filter(|it| is_gradable(search, it)).cloned());
        for trial in kinds.most_varied(trials, quota)? {
            search.keep(name, trial)?;
        }
    }
    Ok(())
}

pub(super) fn add_large(search: &mut Search<'_>) -> Result<()> {
    if search.legality.doubt.is_some() || search.legality.format.is_none() {
        return Ok(());
    }
    let make = |search: &Search<'_>, number: usize| {
        let size = LARGE_SIZES[number % LARGE_SIZES.len()];
        let input = (search.legality.format.as_ref()?).generate(size, search.seed_for(number))?;
        Some(Candidate::new(input, Some(size)))
    };
    let limits = (LARGE_TRIED, search.budget.deadline);
    let trials = search.explore(limits, Scale::Large, &make)?;
    let gradable = Vec::from_iter(trials.iter().filter(|it| is_gradable(search, it)).cloned());
    for trial in Kinds::default().most_varied(gradable, LARGE_KEPT)? {
        search.keep("large", trial)?;
    }
    // The large inputs join the pool only for as long as it takes to keep those that show more.
    let small = search.pool.len();
    search.pool.extend(trials);
    expose::failures(search)?;
    search.pool.truncate(small);
    Ok(())
}

fn is_gradable(search: &Search<'_>, trial: &Trial) -> bool {
    trial.candidate.steps.is_empty() && search.is_certain(trial)
}

/// How often each kind of answer has been picked.
#[derive(Default)]
struct Kinds(HashMap<String, usize>);

impl Kinds {
    /// Picks answers of kinds that are rare so far, and of those the longest inputs, which give a
    /// mistake the most room to show.
    fn most_varied(&mut self, trials: Vec<Trial>, count: usize) -> Result<Vec<Trial>> {
        let with_kind = |trial: Trial| Ok((kind_of(&trial.answer.text.bytes()?), trial));
        let mut left = trials
            .into_iter()
            .map(with_kind)
            .collect::<Result<Vec<_>>>()?;
        let mut picked = Vec::new();
        while picked.len() < count {
            let rank = |&index: &usize| {
                let (kind, trial) = &left[index];
                (self.0.get(kind), Reverse(trial.candidate.input.size()))
            };
            let Some(best) = (0..left.len()).min_by_key(rank) else {
                break;
            };
            let (kind, trial) = left.remove(best);
            *self.0.entry(kind).or_default() += 1;
            picked.push(trial);
        }
        Ok(picked)
    }
}

/// Tells apart answers such as `YES`, `-1`, `0`, a small number, a large one, and a long list.
pub(super) fn kind_of(answer: &[u8]) -> String {
    let (count, first) = (words(answer).count(), words(answer).next());
    let first = String::from_utf8_lossy(first.unwrap_or_default());
    let first = match first.parse::<f64>() {
        Ok(number) if number.abs() > 1.0 => {
            format!("{}{}", number < 0.0, number.abs().log10() as u32 / 2)
        }
        Ok(number) if number.fract() != 0.0 => "fraction".to_owned(),
        _ => first.chars().take(3).collect(),
    };
    format!("{:?} {first}", count.checked_ilog(3))
}
