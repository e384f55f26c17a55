//! Where words were found in one chunk of the line.

use std::ops::Range;

use crate::aho_corasick::Word;
use crate::budget::{Budget, LETTERS_PER_STEP, STEPS_PER_COMPARISON};
use crate::platform::{BLOCK, Simd};

/// The ranks of the two kinds of word: a bomb outweighs any jewel.
pub(super) const JEWEL: u8 = 1;
pub(super) const BOMB: u8 = 2;

/// A bit for each byte of the chunk. To record a word, it is enough to mark any one of its letters.
#[derive(Default)]
pub(super) struct Marks {
    pub(super) chunk: Range<usize>,
    /// For each block, the letters of jewels and the letters of bombs.
    pub(super) blocks: Vec<[u64; 2]>,
}

impl Marks {
    pub(super) fn reset(&mut self, chunk: Range<usize>) {
        self.blocks.clear();
        self.blocks.resize(chunk.len().div_ceil(BLOCK), [0; 2]);
        self.chunk = chunk;
    }

    /// Marks `position` of the line if `found`, without a branch.
    #[inline(always)]
    pub(super) fn set(&mut self, position: usize, rank: u8, found: bool) {
        let offset = position - self.chunk.start;
        self.blocks[offset / BLOCK][usize::from(rank == BOMB)] |=
            u64::from(found) << (offset % BLOCK);
    }

    /// Marks `position` of the line if `text` starts with `word`. `None` if over budget.
    #[inline(always)]
    pub(super) fn compare(
        &mut self,
        simd: impl Simd,
        word: Word<'_>,
        text: &[u8],
        position: usize,
        budget: &mut Budget,
    ) -> Option<()> {
        let common = simd.common_prefix(word.letters, text);
        self.set(position, word.rank, common == word.letters.len());
        budget.spend(STEPS_PER_COMPARISON + common / LETTERS_PER_STEP)
    }
}
