//! Looks up short pieces of the line, grams, in a hash table of pieces of the words.
//!
//! This is fastest for many words, since its first test reads a filter that fits in the cache,
//! unlike their automaton. It is also fastest for long words, since it then reads a gram only every
//! few letters. The hash only chooses which words to compare.
//!
//! Each stage is done for many grams before the next begins, and no branch in it waits on the table
//! that it reads, so many cache misses are under way at once.

use std::ops::Range;

use super::Marks;
use crate::aho_corasick::Word;
use crate::budget::Budget;
use crate::platform::{
    BLOCK, GRAM_BLOCKS, GramFilter, HugeTable, LONGEST_GRAM, Sampling, Simd, huge_page_vec, padded,
    prefetch, with_block,
};

/// An entry's number has 32 bits.
pub(super) const MAX_ENTRIES: usize = 1 << 30;

/// The candidates of this many blocks stay in the fastest cache.
const BATCH: usize = 64;
const STEPS_PER_LOOK_UP: usize = 3;
/// Entries are numbered from 1.
const NO_ENTRY: u32 = 0;
/// How many letters an entry holds.
const CHECKED: usize = 8;
/// How many letters of a word go into its entries, at most.
pub(super) const LONGEST_PART: usize = 2 * LONGEST_GRAM;
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// A gram of a word. A word has `stride - 1` of them in a row, so that one is always sampled. The
/// entries are in the order of the words.
#[derive(Clone, Copy, Default)]
struct Entry {
    /// Letters from elsewhere in the word, which rule out most false hits. A short word is whole.
    letters: u64,
    /// The next entry in its bucket. Those of bombs come first.
    next: u32,
    /// Where those letters start, counted from the gram.
    distance: i8,
    /// How many bits of `letters` are unused.
    unused_bits: u8,
    is_whole: bool,
    rank: u8,
}

/// A gram of the line, by its distance from the start of the batch, and an entry that it may be.
type Candidate = (u32, u32);

pub(super) struct Grams {
    pub(super) sampling: Sampling,
    /// Where each word's first gram starts in it. Without this, that is at its front.
    pub(super) starts: Option<Vec<u32>>,
    filter: GramFilter,
    /// The first entry for each value of a hash's top bits.
    buckets: HugeTable,
    shift: u32,
    entries: Vec<Entry>,
    candidates: Vec<Candidate>,
    /// The candidates that agree with their entry, and whose word must be compared in full.
    likely: Vec<Candidate>,
    found: Found,
}

/// The highest rank that full comparisons have found in each mine of a batch. Nothing lower needs
/// to be compared there.
#[derive(Default)]
struct Found {
    /// For each block, its spaces and the number of those before it. The latter numbers the mines.
    blocks: Vec<(u64, usize)>,
    ranks: Vec<u8>,
}

impl Grams {
    /// The sampling suits the shortest word, and no bomb comes before a jewel.
    pub(super) fn new(words: &[Word<'_>], sampling: Sampling, starts: Option<Vec<u32>>) -> Self {
        let count = words.len() * (sampling.stride - 1);
        let size = (2 * count).next_power_of_two().max(256);
        let mut grams = Self {
            sampling,
            starts,
            filter: GramFilter::new(sampling, words.len()),
            buckets: HugeTable::zeros(size),
            shift: u64::BITS - size.trailing_zeros(),
            entries: huge_page_vec(count + 1),
            candidates: vec![(0, 0); BATCH * BLOCK + 4],
            likely: vec![(0, 0); BATCH * BLOCK],
            found: Found::default(),
        };
        grams.entries.push(Entry::default());
        for (index, &word) in words.iter().enumerate() {
            grams.insert(word, grams.first_start(index));
        }
        grams
    }

    fn insert(&mut self, word: Word<'_>, first_start: usize) {
        let length = word.letters.len().min(LONGEST_PART);
        let skipped = first_start.min(word.letters.len() - length);
        // In a copy, every gram can be read in whole pieces.
        let mut part = [0; LONGEST_PART + LONGEST_GRAM];
        part[..length].copy_from_slice(&word.letters[skipped..][..length]);
        let (first, count) = (first_start - skipped, length.min(CHECKED));
        let after = length - first - self.sampling.length;
        let checked = if first > after { 0 } else { length - count };
        self.filter.insert(&part[first..]);
        for start in first..first + self.sampling.stride - 1 {
            let (bucket, number) = (self.bucket_of(&part[start..]), self.entries.len() as u32);
            self.entries.push(Entry {
                letters: eight_letters(&part, checked),
                next: std::mem::replace(&mut self.buckets[bucket as usize], number),
                distance: checked.wrapping_sub(start) as i8,
                unused_bits: 8 * (CHECKED - count) as u8,
                is_whole: count == word.letters.len(),
                rank: word.rank,
            });
        }
    }

    #[inline(always)]
    fn first_start(&self, word: usize) -> usize {
        self.starts
            .as_ref()
            .map_or(0, |starts| starts[word] as usize)
    }

    /// The bucket of the gram at the start of `text`.
    #[inline(always)]
    fn bucket_of(&self, text: &[u8]) -> u32 {
        let (mut end, mix) = (self.sampling.length, |hash: u64| {
            hash.wrapping_mul(MULTIPLIER)
        });
        let mut hash = mix(eight_letters(text, 0) << (8 * CHECKED.saturating_sub(end)));
        while end > CHECKED {
            end -= CHECKED;
            hash = mix(hash.rotate_left(32) ^ eight_letters(text, end));
        }
        (hash >> self.shift) as u32
    }

    /// Marks the words whose sampled gram starts in these blocks. `None` if over budget.
    pub(super) fn mark(
        &mut self,
        simd: impl Simd,
        words: &[Word<'_>],
        line: &[u8],
        blocks: Range<usize>,
        marks: &mut Marks,
        budget: &mut Budget,
    ) -> Option<()> {
        for first in blocks.clone().step_by(BATCH) {
            let batch = first..blocks.end.min(first + BATCH);
            let positions = marks.positions(&batch);
            let start = positions.start;
            let mut count = self.find_candidates(simd, &line[start..], positions.len());
            self.found.ranks.clear();
            while count > 0 {
                budget.spend(STEPS_PER_LOOK_UP * count)?;
                let likely;
                (count, likely) = self.check_entries(simd, line, start, count, marks);
                if likely > 0 {
                    self.found.prepare(&marks.spaces[batch.clone()]);
                    self.compare(simd, words, (line, start), likely, marks, budget)?;
                    count = self.drop_needless(simd, count);
                }
            }
        }
        Some(())
    }

    /// Lists the grams that start in the first `length` letters of `text` and may be a word's, and
    /// counts them.
    fn find_candidates(&mut self, simd: impl Simd, text: &[u8], length: usize) -> usize {
        let mut candidates = std::mem::take(&mut self.candidates);
        let count = simd.run(
            #[inline(always)]
            || {
                let count = self.list_hits(simd, text, length, &mut candidates);
                for (at, bucket) in &mut candidates[..count] {
                    *bucket = self.bucket_of(&text[*at as usize..]);
                    prefetch(&self.buckets, *bucket as usize);
                }
                let buckets = &self.buckets[..];
                retain(&mut candidates[..count], |(_, entry)| {
                    *entry = buckets[*entry as usize];
                    *entry != NO_ENTRY
                })
            },
        );
        self.candidates = candidates;
        count
    }

    #[inline(always)]
    fn list_hits(
        &self,
        simd: impl Simd,
        text: &[u8],
        length: usize,
        candidates: &mut [Candidate],
    ) -> usize {
        let mut hits = [0; BATCH];
        let hits = &mut hits[..length.div_ceil(BLOCK)];
        for (group, hits) in hits.chunks_mut(GRAM_BLOCKS).enumerate() {
            with_block(
                &text[group * GRAM_BLOCKS * BLOCK..],
                #[inline(always)]
                |window| simd.gram_hits(&self.filter, window, hits),
            );
        }
        if let Some(last) = hits.get_mut(length / BLOCK) {
            *last &= !(u64::MAX << (length % BLOCK));
        }
        let mut count = 0;
        if hits.iter().fold(0, |any, hits| any | hits) == 0 {
            return 0;
        }
        for (block, mut hits) in hits.iter().copied().enumerate() {
            // Four at a time, whether or not there are that many, saves most branches.
            let end = count + hits.count_ones() as usize;
            loop {
                for candidate in &mut candidates[count..][..4] {
                    candidate.0 = (block * BLOCK) as u32 + hits.trailing_zeros();
                    hits &= hits.wrapping_sub(1);
                }
                count += 4;
                if hits == 0 {
                    break;
                }
            }
            count = end;
        }
        count
    }

    /// Tests each candidate against its entry, and moves it on to the next. Returns how many are
    /// left, and how many have become likely.
    fn check_entries(
        &mut self,
        simd: impl Simd,
        line: &[u8],
        start: usize,
        count: usize,
        marks: &mut Marks,
    ) -> (usize, usize) {
        simd.run(
            #[inline(always)]
            || {
                let (entries, likely, mut likely_count) =
                    (&self.entries[..], &mut self.likely[..], 0);
                let candidates = &mut self.candidates[..count];
                candidates
                    .iter()
                    .for_each(|&(_, entry)| prefetch(entries, entry as usize));
                let left = retain(
                    candidates,
                    #[inline(always)]
                    |candidate| {
                        let (position, entry) =
                            (start + candidate.0 as usize, entries[candidate.1 as usize]);
                        let letters = eight_letters(
                            line,
                            position.wrapping_add_signed(entry.distance.into()),
                        );
                        likely[likely_count] = *candidate;
                        likely_count +=
                            usize::from((letters ^ entry.letters) << entry.unused_bits == 0);
                        candidate.1 = entry.next;
                        entry.next != NO_ENTRY
                    },
                );
                let unsure = retain(&mut likely[..likely_count], |&mut (at, entry)| {
                    let Entry { is_whole, rank, .. } = entries[entry as usize];
                    marks.set(start + at as usize, rank, is_whole);
                    !is_whole
                });
                (left, unsure)
            },
        )
    }

    /// Compares the words of the likely candidates in full. `None` if over budget.
    fn compare(
        &mut self,
        simd: impl Simd,
        words: &[Word<'_>],
        (line, start): (&[u8], usize),
        count: usize,
        marks: &mut Marks,
        budget: &mut Budget,
    ) -> Option<()> {
        let each = self.sampling.stride as u32 - 1;
        simd.run(
            #[inline(always)]
            || {
                let likely = &self.likely[..count];
                let word_of = |entry: u32| words[((entry - 1) / each) as usize];
                likely
                    .iter()
                    .for_each(|&(_, entry)| prefetch(word_of(entry).letters, 0));
                for &(at, entry) in likely {
                    let (mine, word) = (self.found.mine_at(at), word_of(entry));
                    if self.found.ranks[mine] >= word.rank {
                        continue;
                    }
                    let position = start + at as usize;
                    let word_start = position.checked_sub(
                        self.first_start(((entry - 1) / each) as usize)
                            + ((entry - 1) % each) as usize,
                    );
                    let text = word_start.map_or(&[][..], |first| &line[first..]);
                    if budget.starts_with(simd, text, word.letters)? {
                        marks.set(position, word.rank, true);
                        self.found.ranks[mine] = word.rank;
                    }
                }
                Some(())
            },
        )
    }

    /// Drops the candidates whose entries can add nothing to their mine, and counts the others.
    fn drop_needless(&mut self, simd: impl Simd, count: usize) -> usize {
        simd.run(
            #[inline(always)]
            || {
                retain(
                    &mut self.candidates[..count],
                    #[inline(always)]
                    |&mut (at, entry)| {
                        self.found.ranks[self.found.mine_at(at)] < self.entries[entry as usize].rank
                    },
                )
            },
        )
    }
}

impl Found {
    /// Numbers the batch's mines, unless that has been done.
    fn prepare(&mut self, spaces: &[u64]) {
        if self.ranks.is_empty() {
            let mut count = 0;
            self.blocks.clear();
            for &spaces in spaces {
                self.blocks.push((spaces, count));
                count += spaces.count_ones() as usize;
            }
            self.ranks.resize(count + 1, 0);
        }
    }

    #[inline(always)]
    fn mine_at(&self, at: u32) -> usize {
        let (spaces, before) = self.blocks[at as usize / BLOCK];
        before + (spaces & !(u64::MAX << (at as usize % BLOCK))).count_ones() as usize
    }
}

/// The letters from `start` on, as a number. Those outside `text` are spaces.
#[inline(always)]
fn eight_letters(text: &[u8], start: usize) -> u64 {
    u64::from_le_bytes(match text.get(start..start.wrapping_add(CHECKED)) {
        Some(letters) => letters.try_into().expect("the range has that length"),
        None => padded(text.get(start..).unwrap_or_default()),
    })
}

/// Moves the candidates that `keeps` accepts to the front, without a branch, and counts them.
#[inline(always)]
fn retain(candidates: &mut [Candidate], mut keeps: impl FnMut(&mut Candidate) -> bool) -> usize {
    let mut kept = 0;
    for index in 0..candidates.len() {
        let mut candidate = candidates[index];
        let is_kept = keeps(&mut candidate);
        candidates[kept] = candidate;
        kept += usize::from(is_kept);
    }
    kept
}
