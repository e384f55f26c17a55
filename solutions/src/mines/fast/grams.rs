//! Looks up short pieces of the line, grams, in a hash table of pieces of the words.
//!
//! This is fastest for many words, since its first test reads one bit of a table that fits in the
//! cache, unlike their automaton. It is also fastest for long words, since it then reads a gram
//! only every few letters. The hash only chooses which words to compare.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::Marks;
use crate::aho_corasick::Word;
use crate::budget::Budget;
use crate::platform::{BLOCK, Simd, ones, with_block};

pub(super) const LONGEST_GRAM: usize = 32;
pub(super) const LONGEST_STRIDE: usize = 32;

const STEPS_PER_LOOK_UP: usize = 5;
const NO_ENTRY: u32 = u32::MAX;
/// A filter of up to this many items stays in the fastest cache, so it may as well be sparser.
const SMALL_FILTER: usize = 1 << 12;
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Which grams are read. Every word has at least `length + stride - 1` letters.
#[derive(Clone, Copy)]
pub(super) struct Sampling {
    length: usize,
    /// Grams are read at multiples of this, so one is among each word's first `stride` grams.
    stride: usize,
}

#[derive(Clone, Copy)]
struct Bucket {
    /// A bit for each entry, chosen by its hash. Most look-ups fail on this test.
    tags: u32,
    first: u32,
}

impl Bucket {
    const EMPTY: Self = Self {
        tags: 0,
        first: NO_ENTRY,
    };
}

pub(super) struct Grams {
    sampling: Sampling,
    /// A bit for each value of a hash's top bits, about one in 32 of them set.
    filter: Vec<u32>,
    /// One for each item of `filter`.
    buckets: Vec<Bucket>,
    /// Entry `word * LONGEST_STRIDE + offset` is a gram of a word. This links it to the next in its
    /// bucket, at index `word * stride + offset`.
    links: Vec<u32>,
    /// Where the grams of the current chunk that pass the filter start, and an entry for each.
    candidates: Vec<(usize, u32)>,
}

impl Grams {
    pub(super) fn new(words: &[Word<'_>], sampling: Sampling) -> Self {
        let entries = words.len() * sampling.stride;
        let size = entries
            .max((8 * entries).clamp(64, SMALL_FILTER))
            .next_power_of_two();
        let mut grams = Self {
            sampling,
            filter: vec![0; size],
            buckets: vec![Bucket::EMPTY; size],
            links: Vec::with_capacity(entries),
            candidates: Vec::new(),
        };
        for (index, word) in words.iter().enumerate() {
            for offset in 0..sampling.stride {
                let hash = sampling.hash(&word.letters[offset..]);
                let (slot, bit) = hash.place(size);
                grams.filter[slot] |= 1 << bit;
                let bucket = &mut grams.buckets[slot];
                bucket.tags |= hash.tag();
                grams.links.push(bucket.first);
                bucket.first = (index * LONGEST_STRIDE + offset) as u32;
            }
        }
        grams
    }

    /// Marks the words whose sampled gram starts in the chunk. `None` if over budget.
    ///
    /// Each stage is done for the whole chunk, and no branch in it waits on the table that it
    /// reads, so many cache misses are under way at once.
    pub(super) fn mark(
        &mut self,
        simd: impl Simd,
        words: &[Word<'_>],
        line: &[u8],
        marks: &mut Marks,
        budget: &mut Budget,
    ) -> Option<()> {
        self.find_candidates(simd, line, &marks.chunk);
        budget.spend(STEPS_PER_LOOK_UP * self.candidates.len())?;
        for (position, entry) in &mut self.candidates {
            let hash = self.sampling.hash(&line[*position..]);
            let bucket = self.buckets[hash.place(self.buckets.len()).0];
            *entry = select_unpredictable(bucket.tags & hash.tag() == 0, NO_ENTRY, bucket.first);
        }
        let mut pairs = Vec::new();
        loop {
            self.candidates.retain(|&(_, entry)| entry != NO_ENTRY);
            if self.candidates.is_empty() {
                return Some(());
            }
            budget.spend(STEPS_PER_LOOK_UP * self.candidates.len())?;
            pairs.clear();
            pairs.extend(self.candidates.iter_mut().map(|(position, entry)| {
                let index = *entry as usize / LONGEST_STRIDE;
                let offset = *entry as usize % LONGEST_STRIDE;
                *entry = self.links[index * self.sampling.stride + offset];
                let text = position
                    .checked_sub(offset)
                    .map_or(&[][..], |start| &line[start..]);
                let word = words[index];
                let ends_alike = text.get(word.letters.len() - 1) == word.letters.last();
                (ends_alike, word, text, *position)
            }));
            simd.run(
                #[inline(always)]
                || {
                    for &(_, word, text, position) in pairs.iter().filter(|pair| pair.0) {
                        marks.compare(simd, word, text, position, budget)?;
                    }
                    Some(())
                },
            )?;
        }
    }

    fn find_candidates(&mut self, simd: impl Simd, line: &[u8], chunk: &Range<usize>) {
        let Sampling { length, stride } = self.sampling;
        self.candidates.clear();
        simd.run(
            #[inline(always)]
            || {
                for first in
                    (chunk.start.next_multiple_of(stride)..chunk.end).step_by(BLOCK * stride)
                {
                    let passed = with_block(
                        &line[first..],
                        #[inline(always)]
                        |window| match (length, stride) {
                            // Each constant takes a load or a check out of the loop.
                            (..=8, 1) => self.filter(window, Sampling { length, stride: 1 }),
                            (..=8, _) => self.filter(window, Sampling { length, stride }),
                            _ => self.filter(window, self.sampling),
                        },
                    );
                    for position in ones(passed).map(|bit| first + bit * stride) {
                        if position < chunk.end {
                            self.candidates.push((position, NO_ENTRY));
                        }
                    }
                }
            },
        );
    }

    /// Which of the first 64 grams of `window` pass the filter.
    #[inline(always)]
    fn filter(&self, window: &[u8; BLOCK * LONGEST_STRIDE], sampling: Sampling) -> u64 {
        let mut passed = 0;
        for index in (0..BLOCK).rev() {
            let gram = &window[index * sampling.stride.min(LONGEST_STRIDE)..][..LONGEST_GRAM];
            let (slot, bit) = sampling.hash(gram).place(self.filter.len());
            passed = 2 * passed + u64::from(self.filter[slot] >> bit & 1);
        }
        passed
    }
}

impl Sampling {
    /// The longest grams that this stride allows, given the length of the shortest word.
    pub(super) fn new(shortest: usize, stride: usize) -> Self {
        let length = (shortest + 1 - stride).min(LONGEST_GRAM);
        Self { length, stride }
    }

    /// The hash of the gram at the start of `text`.
    #[inline(always)]
    fn hash(self, text: &[u8]) -> Hash {
        with_block(
            text,
            #[inline(always)]
            |gram: &[u8; LONGEST_GRAM]| {
                let mix =
                    |hash: u64, part: u64| (hash.rotate_left(32) ^ part).wrapping_mul(MULTIPLIER);
                let part = |index: usize| u64::from_le_bytes(gram.as_chunks().0[index]);
                let whole = if self.length <= 8 {
                    0
                } else {
                    (self.length - 1) / 8
                };
                let last = part(whole) & u64::MAX >> (8 * (8 * (whole + 1) - self.length));
                Hash(mix((0..whole).map(part).fold(0, mix), last))
            },
        )
    }
}

/// The top bits are the best mixed.
#[derive(Clone, Copy)]
struct Hash(u64);

impl Hash {
    /// An index below `size`, which is a power of two, and the number of a bit there.
    #[inline(always)]
    fn place(self, size: usize) -> (usize, usize) {
        let top = (self.0 >> (64 - 5 - size.trailing_zeros())) as usize;
        (top / 32, top % 32)
    }

    #[inline(always)]
    fn tag(self) -> u32 {
        1 << ((self.0 ^ self.0 >> 32).wrapping_mul(MULTIPLIER) >> 59)
    }
}
