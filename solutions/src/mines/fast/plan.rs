//! Chooses a search for each group of words, and decides when it falls back to another.

use super::Marks;
use super::grams::{Grams, LONGEST_GRAM, LONGEST_STRIDE, Sampling};
use super::lanes::Lanes;
use super::nibbles::Nibbles;
use crate::aho_corasick::{Automaton, Word};
use crate::budget::Budget;
use crate::platform::Simd;

/// Up to this many letters of words, the busy part of their automaton stays in the cache.
const SMALL_AUTOMATON: usize = 20_000;
/// With more passes of `Nibbles` than this, one pass of an automaton is quicker.
const MAX_PASSES: usize = 3;
/// The stride from which grams beat even a small automaton.
const WINNING_STRIDE: usize = 2;
/// A gram must be long enough to let at most one position in this many pass by chance.
const SELECTIVITY: f64 = 100.0;
/// Beyond this many grams, building the table costs more than a longer stride saves.
const MAX_GRAMS: usize = 1 << 17;

pub(super) enum Strategy<'a> {
    Nibbles(Nibbles<'a>),
    Grams(Grams),
    Lanes(Box<Lanes>),
}

/// The search for one group of words.
pub(super) struct Search<'a> {
    pub(super) words: Vec<Word<'a>>,
    pub(super) strategy: Strategy<'a>,
    pub(super) budget: Budget,
    /// Whether the automaton to fall back on would be small.
    pub(super) small: bool,
}

/// Searches that between them cover `words`.
pub(super) fn choose<S: Simd>(words: Vec<Word<'_>>, line_length: usize) -> Vec<Search<'_>> {
    let shortest_gram = selective_length(&words).filter(|_| letters(&words) > SMALL_AUTOMATON);
    let is_short = |word: &Word<'_>| Some(word.letters.len()) < shortest_gram;
    if !words.iter().any(is_short) || words.iter().all(is_short) {
        return vec![Search::new::<S>(words, line_length)];
    }
    // Some words too short for grams must not force a large dictionary into an automaton.
    let (short, mut long): (Vec<_>, Vec<_>) = words.into_iter().partition(is_short);
    let mut searches = vec![Search::new::<S>(short, line_length)];
    if let Strategy::Lanes(lanes) = &searches[0].strategy {
        long.retain(|&word| !lanes.covers(word));
    }
    searches.push(Search::new::<S>(long, line_length));
    searches
}

fn letters(words: &[Word<'_>]) -> usize {
    words.iter().map(|word| word.letters.len()).sum()
}

impl<'a> Search<'a> {
    fn new<S: Simd>(words: Vec<Word<'a>>, line_length: usize) -> Self {
        let letters = letters(&words);
        let small = letters <= SMALL_AUTOMATON;
        let strategy = S::SHUFFLES
            .then(|| nibbles(&words))
            .flatten()
            .or_else(|| grams(&words, small))
            .unwrap_or_else(|| lanes(&words, line_length));
        // Falling back means building an automaton, so the first budget is about that cost.
        let budget = Budget::new(letters + line_length / 64);
        Self {
            words,
            strategy,
            budget,
            small,
        }
    }

    pub(super) fn mark(&mut self, simd: impl Simd, line: &[u8], marks: &mut Marks) {
        // The budget for a chunk is the extra time that the next search would need to scan it.
        let allowance = if self.small {
            marks.chunk.len() / 3
        } else {
            2 * marks.chunk.len()
        };
        loop {
            self.budget.earn(allowance);
            let outcome = match &mut self.strategy {
                Strategy::Nibbles(nibbles) => nibbles.mark(simd, line, marks, &mut self.budget),
                Strategy::Grams(grams) => {
                    grams.mark(simd, &self.words, line, marks, &mut self.budget)
                }
                Strategy::Lanes(lanes) => return lanes.mark(simd, line, marks),
            };
            if outcome.is_some() {
                return;
            }
            // The marks made so far are correct, so the next search only adds to them.
            let next = match self.strategy {
                Strategy::Nibbles(_) => grams(&self.words, self.small),
                _ => None,
            };
            self.strategy = next.unwrap_or_else(|| lanes(&self.words, line.len()));
        }
    }
}

fn lanes<'a>(words: &[Word<'_>], line_length: usize) -> Strategy<'a> {
    let table_size = Automaton::table_size_for(line_length);
    Strategy::Lanes(Box::new(Lanes::new(words, table_size)))
}

/// A search by nibbles, if it takes few enough passes to beat the words' automaton.
fn nibbles<'a>(words: &[Word<'a>]) -> Option<Strategy<'a>> {
    if words.len() > MAX_PASSES * Nibbles::WORDS_PER_PASS {
        return None;
    }
    // A hit costs more here than in `Grams`, which batches them, so require one more letter.
    let rare_length = selective_length(words).map_or(usize::MAX, |length| length + 1);
    let nibbles = Nibbles::new(words, rare_length);
    (nibbles.passes() <= MAX_PASSES).then_some(Strategy::Nibbles(nibbles))
}

/// A search by grams, if the words are long enough for it to beat their automaton.
fn grams<'a>(words: &[Word<'_>], small: bool) -> Option<Strategy<'a>> {
    let shortest = words.iter().map(|word| word.letters.len()).min()?;
    let spare = shortest.checked_sub(selective_length(words)?)?;
    // One spare letter goes to the gram, which makes chance hits rarer; the rest to the stride.
    let stride = spare
        .min(LONGEST_STRIDE)
        .min(MAX_GRAMS / words.len())
        .max(1);
    let sampling = Sampling::new(shortest, stride);
    (!small || stride >= WINNING_STRIDE).then(|| Strategy::Grams(Grams::new(words, sampling)))
}

/// The shortest gram that is selective enough, if the line has the words' letter frequencies.
fn selective_length(words: &[Word<'_>]) -> Option<usize> {
    let mut counts = [0.0; 256];
    for word in words.iter().step_by(1 + words.len() / 1000) {
        word.letters
            .iter()
            .take(64)
            .for_each(|&letter| counts[usize::from(letter)] += 1.0);
    }
    let total: f64 = counts.iter().sum();
    let same_letter: f64 = counts.iter().map(|count| (count / total).powi(2)).sum();
    (1..=LONGEST_GRAM)
        .find(|&length| words.len() as f64 * same_letter.powi(length as i32) * SELECTIVITY <= 1.0)
}
