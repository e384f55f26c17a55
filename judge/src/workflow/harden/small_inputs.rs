//! The stages that try small inputs, which show most mistakes.

use anyhow::Result;
use input_format::{Size, vary_text};

use super::legality::MAX_SMALL_BYTES;
use super::search::{Candidate, Search};
use super::trial::Scale;
use super::{coverage, expose};

/// How many inputs each stage tries, if time allows.
const SMALL_INPUTS: usize = 600;
const INPUTS_BEYOND: usize = 500;

/// Where small inputs come from, in turn. `None` is an edit of an old test.
const SOURCES: [Option<Size>; 12] = {
    use Size::{Medium, Small, Smallest, Tiny, Typical};
    [
        Some(Tiny),
        Some(Small),
        None,
        Some(Smallest),
        Some(Typical),
        Some(Tiny),
        Some(Small),
        Some(Medium),
        Some(Tiny),
        Some(Small),
        None,
        Some(Medium),
    ]
};

/// Tries inputs that keep the description, or careful edits of the old tests if there is none.
pub(super) fn within_description(search: &mut Search<'_>) -> Result<()> {
    let old = search.legality.smallest_old_inputs(MAX_SMALL_BYTES);
    let make = |search: &Search<'_>, number: usize| {
        let (seed, size) = (search.seed_for(number), SOURCES[number % SOURCES.len()]);
        // The smaller old tests are edited more often.
        let rank = (seed % 1000).pow(2) as usize * old.len() / 1_000_000;
        Some(match (&search.legality.format, size) {
            (Some(format), Some(size)) => Candidate::new(format.generate(size, seed)?, Some(size)),
            (Some(format), None) => Candidate::new(format.vary(old.get(rank)?, seed)?, None),
            (None, _) => Candidate::new(vary_text(old.get(rank)?, seed)?, None),
        })
    };
    let limits = (SMALL_INPUTS, search.budget.after(0.75));
    search.pool = search.explore(limits, Scale::Small, &make)?;
    if search.legality.rests_on_guesses() && search.legality.doubt.is_none() {
        search.legality.doubt = search.suspicion.hidden_rule();
    }
    search.unproven.clear();
    expose::failures(search)?;
    coverage::add_small(search)
}

/// Tries inputs that break one guess, or several.
pub(super) fn beyond_guesses(search: &mut Search<'_>) -> Result<()> {
    let guesses = &search.legality.guesses;
    // The nearest milestones are the likeliest to be legal, so they come first.
    let at_rank = |rank| {
        (0..guesses.len()).filter_map(move |it| Some((it, *guesses[it].milestones.get(rank)?)))
    };
    let ranks = guesses.iter().map(|guess| guess.milestones.len()).max();
    let singles = Vec::from_iter((0..ranks.unwrap_or(0)).flat_map(at_rank));
    let rules = Vec::from_iter(
        singles
            .iter()
            .copied()
            .filter(|it| !guesses[it.0].is_bound()),
    );
    if singles.is_empty() || search.legality.doubt.is_some() {
        return Ok(());
    }
    let make = |search: &Search<'_>, number: usize| {
        let (legality, seed) = (&search.legality, search.seed_for(number));
        let next = |among: &[(usize, usize)]| among[number / 3 % among.len()];
        let steps = match number % 3 {
            // There are many ways to break a rule, and few of them may show a mistake.
            0 if !rules.is_empty() => vec![next(&rules)],
            // Some mistakes need several at once, such as that every number is negative.
            2 => legality.with_others(next(&singles), seed),
            _ => vec![next(&singles)],
        };
        let format = (legality.format.as_ref()?).relaxed_towards(&legality.resolved(&steps))?;
        let size = [Size::Tiny, Size::Small, Size::Typical][seed as usize % 3];
        let mut inputs = (0..8).map_while(|it| format.generate(size, seed.wrapping_add(it)));
        let input = inputs.find(|input| !legality.fits(input))?;
        Some(Candidate {
            steps: legality.fewest_steps(&input, steps),
            ..Candidate::new(input, Some(size))
        })
    };
    let limits = (INPUTS_BEYOND, search.budget.after(0.7));
    let trials = search.explore(limits, Scale::Small, &make)?;
    search.pool.extend(trials);
    expose::failures(search)
}
