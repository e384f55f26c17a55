//! Divides the words into groups by their lengths, and chooses a strategy for each.
//!
//! The choice rests on estimates of time, for a line of random letters. If the line is not like
//! that, a strategy runs out of its budget. Times are in nanoseconds for each letter of the line.

use std::ops::Range;

use super::grams::{LONGEST_PART, MAX_ENTRIES};
use super::search::{Search, Strategy};
use super::slices::LONGEST_WORD;
use super::{BOMB, JEWEL};
use crate::aho_corasick::Word;
use crate::budget::Budget;
use crate::platform::{BLOCK, Sampling, Simd, WIDEST_VECTOR_STRIDE};

/// Words of this length and more count as equally long, since the same grams suit them all.
const LONG: usize = LONGEST_PART;
/// How much of the line is looked at.
const SAMPLE: usize = 1 << 12;
/// A pass of their own over the line takes little time for this many words.
pub(super) const FEW_WORDS: usize = 32;

/// Searches that between them cover `words`, of which the jewels come first.
pub(super) fn choose<'a, S: Simd>(mut words: Vec<Word<'a>>, line: &[u8]) -> Vec<Search<'a>> {
    let (sample, mut searches) = (&line[..line.len().min(SAMPLE)], Vec::new());
    // In long mines, a search for jewels alone can skip the rest of a mine after the first.
    let jewels = words.partition_point(|word| word.rank == JEWEL);
    let has_long_mines = sample.iter().filter(|&&byte| byte == b' ').count() < SAMPLE / 512;
    let bombs = words.len() - jewels;
    if has_long_mines && (1..=FEW_WORDS).contains(&bombs) && jewels > 2 * FEW_WORDS {
        searches = choose::<S>(
            words.extract_if(.., |word| word.rank == BOMB).collect(),
            line,
        );
    }
    while !words.is_empty() {
        let estimates = Estimates::new::<S>(&words, sample, line.len());
        let lengths = estimates.first_group();
        let is_own = |word: &Word<'_>| word.letters.len().min(LONG) < lengths.end;
        let group = match words.iter().all(is_own) {
            true => std::mem::take(&mut words),
            false => words.extract_if(.., |word| is_own(word)).collect(),
        };
        let search = estimates.search(group, lengths, line);
        if let Strategy::Lanes(lanes) = &search.strategy {
            words.retain(|&word| !lanes.covers(word));
        }
        searches.push(search);
    }
    searches
}

struct Estimates {
    /// For each length, the number of words and of their letters.
    counts: [(usize, usize); LONG + 1],
    /// The chance that a letter of a word equals one of the line.
    agreement: f64,
    alphabet: f64,
    line_length: f64,
    has_vectors: bool,
}

impl Estimates {
    fn new<S: Simd>(words: &[Word<'_>], sample: &[u8], line_length: usize) -> Self {
        let mut counts = [(0, 0); LONG + 1];
        for word in words {
            let (count, letters) = &mut counts[word.letters.len().min(LONG)];
            (*count, *letters) = (*count + 1, *letters + word.letters.len());
        }
        let some_words = words.iter().step_by(1 + words.len() / 200);
        let in_words = shares(some_words.flat_map(|word| word.letters.iter().take(LONG)));
        let in_line = shares(sample.iter());
        let agreement: f64 = in_words
            .iter()
            .zip(in_line)
            .map(|(word, line)| word * line)
            .sum();
        Self {
            counts,
            // Long words of nearly one letter still differ somewhere, so grams are worth a try.
            agreement: agreement.min(0.65),
            alphabet: in_words.iter().filter(|&&share| share > 0.0).count() as f64,
            line_length: line_length.max(1) as f64,
            has_vectors: S::IS_WIDE,
        }
    }

    /// The lengths of the first group, in the division that takes the least time.
    fn first_group(&self) -> Range<usize> {
        let mut starts = Vec::from_iter((1..=LONG).filter(|&length| self.counts[length].0 > 0));
        starts.dedup_by(|start, before| *start < *before + *before / 4);
        starts.push(LONG + 1);
        // For each start, the time for all the words from there on, and the end of their first group.
        let mut best = vec![(0.0, 0); starts.len()];
        for first in (0..starts.len() - 1).rev() {
            let time = |next: usize| {
                let lengths = starts[first]..starts[next];
                let own = self
                    .slices(&lengths)
                    .min(self.grams(&lengths).0)
                    .min(self.lanes(&lengths));
                (own + best[next].0, starts[next])
            };
            best[first] = quickest((first + 1..starts.len()).map(time));
        }
        starts[0]..best[0].1
    }

    fn search<'a>(&self, words: Vec<Word<'a>>, lengths: Range<usize>, line: &[u8]) -> Search<'a> {
        let ((grams, sampling), lanes) = (self.grams(&lengths), self.lanes(&lengths));
        let strategy = if self.slices(&lengths) <= grams.min(lanes) {
            Strategy::slices(&words, self.slices(&lengths))
        } else if grams < lanes {
            Strategy::grams(&words, sampling, None)
        } else {
            Strategy::lanes(&words, line, 0)
        };
        // Grams that do worse than expected give way soon to the rarest ones. Those give way only if
        // lanes would be quicker, and a line that is so like the words leads lanes through all of
        // their trie. If the words are long, such a line is likely to repeat, which lanes skip.
        let letters = self.total(&lengths).1;
        let (building, missing) = match letters / words.len() < LONG {
            true => (2 * letters, (letters as f64 / 100_000.0).min(12.0)),
            false => (letters / 8, 0.0),
        };
        let allowance = |first: usize, time: f64| {
            (
                Budget::new(first + line.len() / 128),
                (BLOCK as f64 * time) as usize,
            )
        };
        let first = allowance(letters / 8, (0.2 + 1.5 * grams).min(lanes));
        Search::new(
            words,
            strategy,
            [first, allowance(building, (lanes - 0.3).min(3.0) + missing)],
        )
    }

    /// The number of words of these lengths, and of their letters.
    fn total(&self, lengths: &Range<usize>) -> (usize, usize) {
        let all = self.counts[lengths.clone()].iter();
        all.fold((0, 0), |sum, own| (sum.0 + own.0, sum.1 + own.1))
    }

    fn slices(&self, lengths: &Range<usize>) -> f64 {
        let (words, letters) = self.total(lengths);
        let operations =
            70.0 + 4.0 * self.alphabet.min(letters as f64) + (2 * words + letters) as f64;
        match self.total(&((LONGEST_WORD + 1).clamp(lengths.start, lengths.end)..lengths.end)) {
            (0, _) => operations * if self.has_vectors { 0.0009 } else { 0.0018 },
            _ => f64::INFINITY,
        }
    }

    fn grams(&self, lengths: &Range<usize>) -> (f64, Sampling) {
        let (words, shortest) = (self.total(lengths).0, lengths.start);
        let time = |sampling: Sampling| {
            let stride = sampling.stride;
            let (grams, parts) = ((words * stride) as f64, sampling.length.div_ceil(4) as f64);
            let filter = match self.has_vectors && stride <= WIDEST_VECTOR_STRIDE {
                true => 0.65 + 0.05 * parts,
                false => 2.0 + 0.7 * parts,
            };
            let (misses, false_hits) = if grams > 30_000.0 {
                (1.5, 0.02)
            } else {
                (1.0, 0.003)
            };
            let hits = grams * self.agreement.powi(sampling.length as i32) + false_hits;
            let scan = misses * (filter + (5.0 + 2.0 * parts) * hits) / stride as f64;
            (scan + 15.0 * misses * grams / self.line_length, sampling)
        };
        let strides = (1..=5).map(|power| 1 << power);
        let possible =
            strides.filter(|&stride| stride <= shortest && words * stride <= MAX_ENTRIES);
        let samplings = possible.flat_map(|stride| {
            [shortest, shortest.min(stride + 11)].map(|used| Sampling::new(used, stride))
        });
        quickest(
            samplings
                .map(time)
                .chain([(f64::INFINITY, Sampling::new(2, 2))]),
        )
    }

    fn lanes(&self, lengths: &Range<usize>) -> f64 {
        let (mut longer, letters) = self.total(lengths);
        // The nodes that have children, and those of them that a random line often comes to.
        let (mut nodes, mut busy, mut possible) = (0.0, 0.0, 1.0);
        for depth in 0..lengths.end.min(LONG) {
            longer -= if depth >= lengths.start {
                self.counts[depth].0
            } else {
                0
            };
            let here = f64::min(longer as f64, possible);
            nodes += here;
            busy += if possible <= 30.0 * here { here } else { 0.0 };
            possible *= self.alphabet;
        }
        // Each doubling beyond what fits in the cache adds to the misses.
        let scan = 0.8 + 0.6 * (busy * (self.alphabet + 1.0) / 100_000.0).max(1.0).log2();
        scan + (60.0 * nodes + 8.0 * letters as f64) / self.line_length
    }
}

/// The share that each byte has among `letters`.
fn shares<'a>(letters: impl Iterator<Item = &'a u8>) -> [f64; 256] {
    let mut counts = [0_u32; 256];
    letters.for_each(|&letter| counts[usize::from(letter)] += 1);
    let total = counts.iter().sum::<u32>().max(1);
    counts.map(|count| f64::from(count) / f64::from(total))
}

fn quickest<T>(choices: impl Iterator<Item = (f64, T)>) -> (f64, T) {
    let least = choices.min_by(|left, right| left.0.total_cmp(&right.0));
    least.expect("there is a choice")
}
