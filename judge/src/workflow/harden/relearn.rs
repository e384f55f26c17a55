//! Learns from a validator the rules that a few tests were too few to show.
//!
//! Without such a rule, a validator rejects nearly every generated input but the smallest. Those that
//! it does accept are enough to infer the rule from.

use anyhow::Result;
use input_format::{Format, Size};

use super::legality::MAX_SMALL_BYTES;
use super::search::Search;
use crate::check::Data;
use crate::workflow::infer::infer_from;

/// How many inputs show how well a description suits the validator, and how many of them may fail.
const TRIAL_INPUTS: usize = 24;
const MOST_REJECTED: usize = 2;
const TRIAL_SIZES: [Size; 3] = [Size::Small, Size::Typical, Size::Medium];
/// How many inputs are tried to learn from.
const EXAMPLES: usize = 120;
const EXAMPLE_SIZES: [Size; 3] = [Size::Tiny, Size::Small, Size::Tiny];

/// A description that the validator rejects fewer inputs of. `witnesses` are legal inputs that show
/// how far the ranges go.
pub(super) fn better_description(
    search: &Search<'_>,
    witnesses: &[Data],
) -> Result<Option<Format>> {
    let legality = &search.legality;
    let Some(format) = legality.format.as_ref().filter(|_| legality.is_inferred) else {
        return Ok(None);
    };
    let old = legality.old_tests.iter().map(|case| &case.input);
    // Reading large tests again would take the time that is needed to widen the result.
    if old.clone().map(Data::size).sum::<u64>() > 1000 * MAX_SMALL_BYTES {
        return Ok(None);
    }
    let mut examples = accepted(search, format, &TRIAL_SIZES, TRIAL_INPUTS)?;
    let score = examples.len();
    if score + MOST_REJECTED >= TRIAL_INPUTS {
        return Ok(None);
    }
    examples.extend(accepted(search, format, &EXAMPLE_SIZES, EXAMPLES)?);
    let inference = infer_from(&Vec::from_iter(old.chain(witnesses).chain(&examples)))?;
    let Some(format) = inference.format.filter(|_| inference.misfits.is_empty()) else {
        return Ok(None);
    };
    let is_better = accepted(search, &format, &TRIAL_SIZES, TRIAL_INPUTS)?.len() > score;
    Ok(is_better.then_some(format))
}

/// Generates so many inputs, as far as time allows, and returns those that the validator accepts.
fn accepted(
    search: &Search<'_>,
    format: &Format,
    sizes: &[Size],
    count: usize,
) -> Result<Vec<Data>> {
    let (numbers, workers) = (Vec::from_iter(0..count), &search.solvers.host.workers);
    let validator = || search.legality.validator();
    let inputs = workers.try_map_with(&numbers, validator, |validator, _, &number| {
        let generate = || format.generate(sizes[number % sizes.len()], search.seed_for(number));
        let input = (!search.budget.is_spent()).then(generate).flatten();
        Ok(match input.map(Data::from) {
            Some(input) => validator.accepts(&input)?.then_some(input),
            None => None,
        })
    })?;
    Ok(inputs.into_iter().flatten().collect())
}
