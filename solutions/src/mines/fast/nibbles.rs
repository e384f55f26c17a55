//! Tests the first letters of several words at 64 positions at once.
//!
//! This is fastest for few words. They are divided into buckets, and two shuffle instructions look
//! up, for 32 bytes, which of eight buckets have a word with that letter in a given place. A word
//! can only start where its bucket passes in each of the first few places. For a short word alone
//! in its bucket that test is exact, so it costs nothing more however often the word occurs.

use super::{BOMB, Marks};
use crate::aho_corasick::Word;
use crate::budget::Budget;
use crate::platform::{BLOCK, NibbleTable, PLACES, Simd, ones, with_block};

const BUCKETS: usize = 8;
/// With more words than this, a bucket gives too many false positives.
const WORDS_PER_BUCKET: usize = 4;

pub(super) struct Nibbles<'a> {
    passes: Vec<Pass<'a>>,
}

/// One pass over the line, for up to eight buckets. A set of buckets is a byte, with a bit each.
#[derive(Default)]
struct Pass<'a> {
    /// One for each place that is tested.
    tables: Vec<NibbleTable>,
    buckets: Vec<Vec<Word<'a>>>,
    exact_jewels: u8,
    exact_bombs: u8,
}

impl<'a> Nibbles<'a> {
    /// The most words that one pass over the line can take.
    pub(super) const WORDS_PER_PASS: usize = BUCKETS * WORDS_PER_BUCKET;

    /// A piece of `rare_length` letters seldom matches by chance. Shorter words occur too often to
    /// compare, and get buckets of their own.
    pub(super) fn new(words: &[Word<'a>], rare_length: usize) -> Self {
        // Neighbours in this order are alike, so sharing a bucket adds the fewest false positives.
        let mut words = words.to_vec();
        words.sort_by_key(|word| (word.letters.len().min(PLACES), word.letters));
        let (common, rare) = words.split_at(
            words.partition_point(|word| word.letters.len() < rare_length.min(PLACES + 1)),
        );

        let passes = (common.len() + rare.len().div_ceil(WORDS_PER_BUCKET)).div_ceil(BUCKETS);
        let shared = (passes * BUCKETS - common.len()).min(rare.len());
        let share =
            |bucket: usize| &rare[bucket * rare.len() / shared..(bucket + 1) * rare.len() / shared];
        let buckets: Vec<_> = common.chunks(1).chain((0..shared).map(share)).collect();
        Self {
            passes: buckets
                .chunks(BUCKETS)
                .map(|buckets| Pass::new(buckets, rare_length))
                .collect(),
        }
    }

    pub(super) fn passes(&self) -> usize {
        self.passes.len()
    }

    /// Marks the words that start in the chunk. `None` if over budget.
    pub(super) fn mark(
        &self,
        simd: impl Simd,
        line: &[u8],
        marks: &mut Marks,
        budget: &mut Budget,
    ) -> Option<()> {
        self.passes
            .iter()
            .try_for_each(|pass| pass.mark(simd, line, marks, budget))
    }
}

impl<'a> Pass<'a> {
    fn new(buckets: &[&[Word<'a>]], rare_length: usize) -> Self {
        // A shared bucket also passes any mix of its words' letters, so more places must be tested.
        let shared = buckets.iter().any(|words| words.len() > 1);
        let longest = buckets
            .iter()
            .copied()
            .flatten()
            .map(|word| word.letters.len())
            .max();
        let places = longest.unwrap_or(0).min(if shared {
            PLACES
        } else {
            rare_length.min(PLACES)
        });
        let mut pass = Self {
            tables: vec![NibbleTable::default(); places],
            ..Self::default()
        };
        for (index, &words) in buckets.iter().enumerate() {
            let bucket = 1 << index;
            for (place, table) in pass.tables.iter_mut().enumerate() {
                for word in words {
                    match word.letters.get(place) {
                        Some(&letter) => table.insert(letter, bucket),
                        None => table.insert_everywhere(bucket),
                    }
                }
            }
            match words {
                [word] if word.letters.len() <= places && word.rank == BOMB => {
                    pass.exact_bombs |= bucket
                }
                [word] if word.letters.len() <= places => pass.exact_jewels |= bucket,
                _ => {}
            }
            pass.buckets.push(words.to_vec());
        }
        pass
    }

    fn mark(
        &self,
        simd: impl Simd,
        line: &[u8],
        marks: &mut Marks,
        budget: &mut Budget,
    ) -> Option<()> {
        let inexact = !(self.exact_jewels | self.exact_bombs);
        let classes = [self.exact_jewels, self.exact_bombs, inexact];
        simd.run(
            #[inline(always)]
            || {
                for (block, start) in marks.chunk.clone().step_by(BLOCK).enumerate() {
                    let [jewels, bombs, unconfirmed] = with_block(
                        &line[start..],
                        #[inline(always)]
                        |window| simd.nibble_hits(&self.tables, window, classes),
                    );
                    marks.blocks[block][0] |= jewels;
                    marks.blocks[block][1] |= bombs;
                    if unconfirmed != 0 {
                        self.compare(
                            simd,
                            line,
                            ones(unconfirmed).map(|bit| start + bit),
                            marks,
                            budget,
                        )?;
                    }
                }
                Some(())
            },
        )
    }

    /// Out of line, so that the scan keeps its registers.
    #[cold]
    #[inline(never)]
    fn compare(
        &self,
        simd: impl Simd,
        line: &[u8],
        positions: impl Iterator<Item = usize>,
        marks: &mut Marks,
        budget: &mut Budget,
    ) -> Option<()> {
        simd.run(
            #[inline(always)]
            || {
                for position in positions.take_while(|&position| position < line.len()) {
                    let text = &line[position..];
                    let passed = self
                        .tables
                        .iter()
                        .zip(text)
                        .map(|(table, &letter)| table.get(letter));
                    for bucket in ones(passed.fold(u8::MAX, |all, buckets| all & buckets).into()) {
                        for &word in &self.buckets[bucket] {
                            marks.compare(simd, word, text, position, budget)?;
                        }
                    }
                }
                Some(())
            },
        )
    }
}
