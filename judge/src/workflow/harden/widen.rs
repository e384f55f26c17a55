//! Settles guesses by asking a validator, which knows the limits that the tests do not show.

use anyhow::Result;
use input_format::Size;

use super::legality::{Legality, Steps, Validator};
use super::search::Search;
use crate::check::Data;

/// How many inputs the validator must reject before a step is given up. It may have other reasons.
const TRIES: usize = 4;
const SIZES: [Size; 4] = [Size::Tiny, Size::Smallest, Size::Small, Size::Typical];

/// Widens the description as far as the validator agrees.
///
/// A validator that accepts even the boldest step may not look at that value at all, so the guess
/// stays. Only one that checks most ranges is believed when it lets a rule be broken.
pub(super) fn by_validator(search: &mut Search<'_>) -> Result<()> {
    let (legality, budget) = (&search.legality, &search.budget);
    if !legality.has_validator || legality.guesses.is_empty() {
        return Ok(());
    }
    let bar = search.announce(legality.guesses.len());
    let mut probe = Probe {
        legality,
        validator: legality.validator()?,
        taken: Steps::new(),
    };
    let (mut checked, mut unchecked) = (0, 0);
    let guesses = || (legality.guesses.iter().enumerate()).filter(|(_, it)| it.steps() > 0);
    for (index, guess) in guesses().filter(|(_, guess)| guess.is_bound()) {
        // The steps before `allowed` are allowed, and those from `refused` on are not.
        let (mut allowed, mut refused) = (0, guess.steps());
        while allowed < refused && !budget.is_spent() {
            // Most bounds are right already, and large inputs are slow, so it starts near.
            let step = (8 * allowed).min((allowed + refused) / 2);
            match probe.is_allowed(index, step)? {
                true => allowed = step + 1,
                false => refused = step,
            }
        }
        if refused == guess.steps() {
            unchecked += usize::from(allowed == refused);
        } else {
            checked += 1;
            probe
                .taken
                .extend(allowed.checked_sub(1).map(|step| (index, step)));
        }
        bar.advance();
    }
    for (index, guess) in guesses().filter(|(_, it)| !it.is_bound() && checked > unchecked) {
        let mut allowed = 0;
        while allowed < guess.steps() && probe.is_allowed(index, allowed)? {
            allowed += 1;
        }
        probe
            .taken
            .extend(allowed.checked_sub(1).map(|step| (index, step)));
        bar.advance();
    }
    if let Some(widened) = legality.relaxed(&probe.taken) {
        search.widened += probe.taken.len();
        drop(probe);
        search.legality.set_format(widened);
    }
    Ok(())
}

struct Probe<'a> {
    legality: &'a Legality<'a>,
    validator: Validator<'a>,
    taken: Steps,
}

impl Probe<'_> {
    /// Whether the validator accepts an input that needs this very step.
    fn is_allowed(&mut self, guess: usize, step: usize) -> Result<bool> {
        let legality = self.legality;
        let with = |step: Option<usize>| {
            let steps = self
                .taken
                .iter()
                .copied()
                .chain(step.map(|step| (guess, step)));
            legality.resolved(&steps.collect())
        };
        let (steps, previous) = (with(Some(step)), with(step.checked_sub(1)));
        let formats = legality.format.as_ref().and_then(|format| {
            let wider = format.relaxed_towards(&steps, &steps[steps.len() - 1..])?;
            Some((wider, format.relaxed(&previous)?))
        });
        let Some((wider, narrower)) = formats else {
            return Ok(false);
        };
        let sizes = (0..8 * TRIES as u64).zip(SIZES.into_iter().cycle());
        let inputs = sizes.map_while(|(seed, size)| wider.generate(size, seed));
        let beyond = inputs.filter(|input| narrower.validate(&input[..]).is_err());
        for input in beyond.take(TRIES) {
            if self.validator.accepts(&Data::from(input))? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
