//! Looks up short pieces of the line, grams, in a hash table of pieces of the words.
//!
//! Wins when the words are many, since its first test is one bit of a table that fits in the cache
//! where an automaton would not, and when they are long, since it then reads only a gram every few
//! letters. The hash only chooses which words to compare.

use super::Marks;
use crate::aho_corasick::Word;
use crate::budget::Budget;
use crate::machine::{Simd, with_block};

pub(super) const LONGEST_GRAM: usize = 16;
pub(super) const LONGEST_STRIDE: usize = 32;

/// The grams of the line that are filtered before any is looked up.
const BATCH: usize = 2048;
const STEPS_PER_LOOK_UP: usize = 2;
const NO_ENTRY: u32 = u32::MAX;

/// Which grams are read. Every word has at least `length + stride - 1` letters.
#[derive(Clone, Copy)]
pub(super) struct Sampling {
    pub(super) length: usize,
    /// The line's grams start at its multiples, so one is among each word's first `stride` grams.
    pub(super) stride: usize,
}

#[derive(Clone, Copy)]
struct Bucket {
    /// A bit for each entry, chosen by its hash, which turns most look-ups away.
    tags: u32,
    first: u32,
}

pub(super) struct Grams {
    sampling: Sampling,
    /// A bit for each hash. The sizes of this and of `buckets` are powers of two.
    filter: Vec<u32>,
    buckets: Vec<Bucket>,
    /// Entry `word * LONGEST_STRIDE + offset` is a gram of a word. This links it to the next in its
    /// bucket, at index `word * stride + offset`.
    links: Vec<u32>,
}

impl Grams {
    pub(super) fn new(words: &[Word<'_>], sampling: Sampling) -> Self {
        let entries = words.len() * sampling.stride;
        let size = entries.next_power_of_two();
        let mut grams = Self {
            sampling,
            filter: vec![0; size.max(1 << 12)],
            buckets: vec![
                Bucket {
                    tags: 0,
                    first: NO_ENTRY
                };
                size
            ],
            links: Vec::with_capacity(entries),
        };
        for (index, word) in words.iter().enumerate() {
            for offset in 0..sampling.stride {
                let hash = with_block(&word.letters[offset..], |gram| sampling.hash(gram));
                let slot = hash.slot(&grams.filter);
                grams.filter[slot] |= hash.filter_bit();
                let slot = hash.slot(&grams.buckets);
                let bucket = &mut grams.buckets[slot];
                bucket.tags |= hash.tag();
                grams.links.push(bucket.first);
                bucket.first = (index * LONGEST_STRIDE + offset) as u32;
            }
        }
        grams
    }

    /// Marks the words whose sampled gram starts in the chunk. `None` if over budget.
    pub(super) fn mark(
        &self,
        simd: impl Simd,
        words: &[Word<'_>],
        line: &[u8],
        marks: &mut Marks,
        budget: &mut Budget,
    ) -> Option<()> {
        let stride = self.sampling.stride;
        let (start, end) = (marks.chunk.start.next_multiple_of(stride), marks.chunk.end);
        let mut passed = [0; BATCH];
        let mut entries = [(0, 0); BATCH];
        simd.run(
            #[inline(always)]
            || {
                for first in (start..end).step_by(BATCH * stride) {
                    let text = &line[first..];
                    let count = (end - first).div_ceil(stride).min(BATCH);
                    let count = self.filter(text, count, &mut passed);
                    budget.spend(STEPS_PER_LOOK_UP * count)?;
                    let count = self.look_up(text, &passed[..count], &mut entries);
                    for &(at, mut entry) in &entries[..count] {
                        let position = first + at as usize;
                        while entry != NO_ENTRY {
                            let (word, offset) = (
                                entry as usize / LONGEST_STRIDE,
                                entry as usize % LONGEST_STRIDE,
                            );
                            let text = position
                                .checked_sub(offset)
                                .map_or(&[][..], |start| &line[start..]);
                            marks.compare(simd, words[word], text, position, budget)?;
                            entry = self.links[word * stride + offset];
                        }
                    }
                }
                Some(())
            },
        )
    }

    /// Lists where those of the first `count` grams of `text` start that pass the filter.
    #[inline(always)]
    fn filter(&self, text: &[u8], count: usize, passed: &mut [u32; BATCH]) -> usize {
        let (sampling, filter) = (self.sampling, &self.filter[..]);
        let mut kept = 0;
        for index in 0..count {
            let at = index * sampling.stride;
            let hash = with_block(&text[at..], |gram| sampling.hash(gram));
            // No branch depends on the table, here or below, so many reads are under way at once.
            passed[kept % BATCH] = at as u32;
            kept += usize::from(filter[hash.slot(filter)] & hash.filter_bit() != 0);
        }
        kept
    }

    /// Lists those of the grams that their bucket may hold, each with the bucket's first entry.
    #[inline(always)]
    fn look_up(&self, text: &[u8], passed: &[u32], entries: &mut [(u32, u32); BATCH]) -> usize {
        let mut kept = 0;
        for &at in passed {
            let hash = with_block(&text[at as usize..], |gram| self.sampling.hash(gram));
            let bucket = self.buckets[hash.slot(&self.buckets)];
            entries[kept] = (at, bucket.first);
            kept += usize::from(bucket.tags & hash.tag() != 0);
        }
        kept
    }
}

impl Sampling {
    #[inline(always)]
    fn hash(self, bytes: &[u8; LONGEST_GRAM]) -> Hash {
        let gram = u128::from_le_bytes(*bytes) & u128::MAX >> (8 * (LONGEST_GRAM - self.length));
        let folded = gram as u64 ^ ((gram >> 64) as u64).rotate_left(4);
        let product = u128::from(folded) * 0x9e37_79b9_7f4a_7c15;
        Hash(product as u64 ^ (product >> 64) as u64)
    }
}

#[derive(Clone, Copy)]
struct Hash(u64);

impl Hash {
    #[inline(always)]
    fn slot<T>(self, table: &[T]) -> usize {
        (self.0 >> 32) as usize & (table.len() - 1)
    }

    #[inline(always)]
    fn filter_bit(self) -> u32 {
        1 << (self.0 % 32)
    }

    #[inline(always)]
    fn tag(self) -> u32 {
        1 << (self.0 >> 59)
    }
}
