//! Chooses the piece of each word that the line is least likely to have.
//!
//! Words that start alike, or that are mostly like the line, still differ from it somewhere. How
//! rare a piece is follows from how often its runs of four letters occur in a sample of the line.

use std::ops::Range;

use crate::aho_corasick::Word;
use crate::platform::Sampling;

/// How many letters of the line are counted.
pub(super) const SAMPLE: usize = 1 << 15;

const RUN: usize = 4;
const SLOT_BITS: u32 = 14;
/// Of a long word, only this many letters at each end are considered.
const END: usize = 256;
/// Shorter grams are quicker to hash. They do if the words' rarest runs, taken together, occur at
/// no more than one position in this many.
const SHORT_GRAM: usize = 9;
const RARITY: usize = 10;

/// A sampling of every position, and where each word's gram starts in it.
pub(super) fn choose(words: &[Word<'_>], sample: &[u8]) -> (Sampling, Vec<u32>) {
    let shortest = words.iter().map(|word| word.letters.len()).min();
    let mut counts = vec![0_u16; 1 << SLOT_BITS];
    slots(&sample[..sample.len().min(SAMPLE)]).for_each(|slot| counts[slot] += 1);

    let least_count = |word: &Word<'_>| {
        let all = ends(word).flat_map(|end| slots(&word.letters[end]));
        all.map(|slot| usize::from(counts[slot]))
            .min()
            .unwrap_or(SAMPLE)
    };
    let mut left = words.iter().map(least_count);
    let are_rare = left
        .try_fold(sample.len() / RARITY, usize::checked_sub)
        .is_some();
    let longest = if are_rare { SHORT_GRAM } else { usize::MAX };
    let sampling = Sampling::new(shortest.unwrap_or(SHORT_GRAM).min(longest), 2);

    // The sum of these over a gram's runs is a rough logarithm of how often the gram occurs.
    let weights = Vec::from_iter(
        counts
            .iter()
            .map(|&count| (u32::from(count) + 1).pow(2).ilog2()),
    );
    let runs = (sampling.length + 1).saturating_sub(RUN).max(1);
    let mut sums = Vec::new();
    let start_in = |word: &Word<'_>| {
        let best_in = |end: Range<usize>| {
            let mut sum = 0;
            sums.clear();
            sums.push(sum);
            sums.extend(slots(&word.letters[end.clone()]).map(|slot| {
                sum += weights[slot];
                sum
            }));
            let grams = sums
                .iter()
                .zip(sums.iter().skip(runs))
                .zip(end.start as u32..);
            grams
                .map(|((before, after), start)| (after - before, start))
                .min()
        };
        ends(word)
            .filter_map(best_in)
            .min()
            .map_or(0, |(_, start)| start)
    };
    (sampling, words.iter().map(start_in).collect())
}

fn ends(word: &Word<'_>) -> impl Iterator<Item = Range<usize>> + use<> {
    let length = word.letters.len();
    let back = (length > 2 * END).then(|| length - END..length);
    let front = 0..if back.is_some() { END } else { length };
    std::iter::once(front).chain(back)
}

/// For each run of a text, where it is counted.
fn slots(text: &[u8]) -> impl Iterator<Item = usize> {
    text.windows(RUN).map(|run| {
        let number = u32::from_le_bytes(run.try_into().expect("a run has four letters"));
        (number.wrapping_mul(0x9e37_79b1) >> (u32::BITS - SLOT_BITS)) as usize
    })
}
