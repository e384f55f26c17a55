//! Settles guesses by asking a validator, which knows the limits that the tests do not show.

use std::collections::HashSet;
use std::time::Instant;

use anyhow::Result;
use input_format::{Format, Guess, Size};

use super::legality::Validator;
use super::relearn;
use super::search::Search;
use crate::check::Data;

/// How many inputs the validator must reject before a step is given up. It may have other reasons.
const TRIES: usize = 4;
const SIZES: [Size; 4] = [Size::Tiny, Size::Smallest, Size::Small, Size::Typical];
/// So many steps in a row may add no input, if values must be even or prime.
const WIDEST_GAP: usize = 4;
/// One guess may hold another back, as a narrow range does the length of a list of distinct values.
const MOST_ROUNDS: usize = 5;

/// Why a guess is given up no further.
#[derive(Clone, Copy, Eq, PartialEq)]
enum Stop {
    Refused,
    /// No input was found that needs the next step, or time ran out.
    Untried,
    /// The validator accepts even the boldest step, so it may not look at that at all.
    Unchecked,
}

/// How far the validator lets one guess be given up.
struct Reach {
    /// The furthest step that it allows, and an input that needs it.
    allowed: Option<(usize, Data)>,
    stop: Stop,
}

/// What the validator has been asked so far.
#[derive(Default)]
struct Inquiry {
    /// Whether it checks most ranges. Only then is it believed when it lets a rule be broken.
    is_strict: Option<bool>,
    /// The claims of the ranges that it does not check. These stay guesses.
    unchecked: HashSet<String>,
    /// The accepted inputs that widened the description.
    witnesses: Vec<Data>,
}

/// Widens the description as far as the validator agrees.
pub(super) fn by_validator(search: &mut Search<'_>) -> Result<()> {
    if !search.legality.has_validator || search.legality.guesses.is_empty() {
        return Ok(());
    }
    let _bar = search.announce(1);
    let mut inquiry = Inquiry::default();
    inquiry.widen(search, search.budget.after(0.65))?;
    if let Some(format) = relearn::better_description(search, &inquiry.witnesses)? {
        search.legality.set_format(format);
    }
    inquiry.widen(search, search.budget.deadline)
}

impl Inquiry {
    fn widen(&mut self, search: &mut Search<'_>, deadline: Instant) -> Result<()> {
        for _ in 0..MOST_ROUNDS {
            let Some(widened) = self.round(search, deadline)? else {
                break;
            };
            search.is_widened = true;
            search.legality.set_format(widened);
        }
        Ok(())
    }

    /// Tries each guess by itself. Returns the description without those that gave way, if any did.
    fn round(&mut self, search: &Search<'_>, deadline: Instant) -> Result<Option<Format>> {
        let legality = &search.legality;
        let Some(format) = &legality.format else {
            return Ok(None);
        };
        let is_open = |guess: &&Guess| guess.steps() > 0 && !self.unchecked.contains(&guess.claim);
        let guesses = Vec::from_iter(legality.guesses.iter().filter(is_open));
        let workers = &search.solvers.host.workers;
        let validator = || legality.validator();
        let reaches = workers.try_map_with(&guesses, validator, |validator, _, guess| {
            reach(format, guess, validator, deadline)
        })?;
        let bounds = |stop| {
            let all = guesses.iter().zip(&reaches);
            all.filter(move |(guess, reach)| guess.is_bound() && reach.stop == stop)
        };
        let is_strict = bounds(Stop::Refused).count() > bounds(Stop::Unchecked).count();
        let is_strict = *self.is_strict.get_or_insert(is_strict);
        (self.unchecked).extend(bounds(Stop::Unchecked).map(|(guess, _)| guess.claim.clone()));

        let mut steps = Vec::new();
        for (guess, reach) in guesses.into_iter().zip(reaches) {
            let is_believed = match reach.stop {
                Stop::Refused if guess.is_bound() => true,
                Stop::Unchecked if guess.is_bound() => false,
                _ => is_strict,
            };
            if let Some((step, witness)) = reach.allowed.filter(|_| is_believed) {
                steps.push((guess, step));
                self.witnesses.push(witness);
            }
        }
        Ok(format.relaxed(&steps).filter(|_| !steps.is_empty()))
    }
}

fn reach(
    format: &Format,
    guess: &Guess,
    validator: &mut Validator<'_>,
    deadline: Instant,
) -> Result<Reach> {
    // The steps before `low` are allowed, and those from `high` on are not.
    let (mut low, mut high) = (0, guess.steps());
    let (mut allowed, mut stop) = (None, Stop::Unchecked);
    while low < high {
        // Most bounds are right already, and large inputs are slow, so it starts near.
        let first = (8 * low).min((low + high) / 2);
        let mut outcome = Err(Stop::Untried);
        for step in (first..high).take(WIDEST_GAP) {
            if matches!(outcome, Err(Stop::Untried)) && Instant::now() < deadline {
                outcome = try_step(format, (guess, step), validator)?.map(|input| (step, input));
            }
        }
        match outcome {
            Ok((step, witness)) => (low, allowed) = (step + 1, Some((step, witness))),
            Err(why) => (high, stop) = (first, why),
        }
    }
    Ok(Reach { allowed, stop })
}

/// An input that needs this very step, and that the validator accepts.
fn try_step(
    format: &Format,
    (guess, step): (&Guess, usize),
    validator: &mut Validator<'_>,
) -> Result<Result<Data, Stop>> {
    let previous = Vec::from_iter(step.checked_sub(1).map(|step| (guess, step)));
    let formats = (format.relaxed_towards(&[(guess, step)])).zip(format.relaxed(&previous));
    let mut stop = Stop::Untried;
    if let Some((wider, narrower)) = formats {
        let sizes = (0..8 * TRIES as u64).zip(SIZES.into_iter().cycle());
        let inputs = sizes.map_while(|(seed, size)| wider.generate(size, seed));
        let beyond = inputs.filter(|input| narrower.validate(&input[..]).is_err());
        for input in beyond.take(TRIES).map(Data::from) {
            if validator.accepts(&input)? {
                return Ok(Ok(input));
            }
            stop = Stop::Refused;
        }
    }
    Ok(Err(stop))
}
