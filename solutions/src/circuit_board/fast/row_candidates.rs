//! The corners of one row that the probe filter has not ruled out.

use crate::platform::{BLOCK, ones};

/// A bit for each corner, and a bit for each non-empty block, so that empty blocks cost nothing.
#[derive(Default)]
pub(super) struct RowCandidates {
    corners: Vec<u64>,
    occupied: Vec<u64>,
}

impl RowCandidates {
    #[inline(always)]
    pub(super) fn reset(&mut self, corners: &[u64]) {
        self.corners.clear();
        self.corners.extend_from_slice(corners);
        self.occupied.clear();
        for blocks in corners.chunks(BLOCK) {
            let bits = blocks
                .iter()
                .enumerate()
                .map(|(block, &bits)| u64::from(bits != 0) << block);
            self.occupied.push(bits.fold(0, |all, bit| all | bit));
        }
    }

    /// In each non-empty block, keeps only the corners in the mask from `test`. That may be asked
    /// about the first `whole` blocks, and `last` is the mask for the one after them.
    #[inline(always)]
    pub(super) fn retain(
        &mut self,
        whole: usize,
        test: impl Fn(usize) -> u64,
        last: impl Fn() -> u64,
    ) {
        let (corners, rest) = self.corners.split_at_mut(whole);
        for (group, corners) in corners.chunks_mut(BLOCK).enumerate() {
            let (first, own) = (group * BLOCK, u64::MAX >> (BLOCK - corners.len()));
            let (occupied, mut left) = (self.occupied[group], 0);
            // Whether a block becomes empty is unpredictable, so neither loop has a branch on it.
            if occupied & own == own {
                for (bit, bits) in corners.iter_mut().enumerate() {
                    *bits &= test(first + bit);
                    left |= u64::from(*bits != 0) << bit;
                }
            } else {
                for bit in ones(occupied & own) {
                    corners[bit] &= test(first + bit);
                    left |= u64::from(corners[bit] != 0) << bit;
                }
            }
            self.occupied[group] = occupied & !own | left;
        }
        if let Some(bits) = rest.first_mut().filter(|bits| **bits != 0) {
            *bits &= last();
            self.occupied[whole / BLOCK] &= !(u64::from(*bits == 0) << (whole % BLOCK));
        }
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, col: usize) {
        let block = col / BLOCK;
        self.corners[block] &= !(1 << (col % BLOCK));
        self.occupied[block / BLOCK] &= !(u64::from(self.corners[block] == 0) << (block % BLOCK));
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.occupied.iter().all(|&blocks| blocks == 0)
    }

    /// Each occupied block, with its corners.
    #[inline(always)]
    pub(super) fn blocks(&self) -> impl Iterator<Item = (usize, u64)> {
        let groups = self.occupied.iter().enumerate();
        let blocks =
            groups.flat_map(|(group, &bits)| ones(bits).map(move |bit| group * BLOCK + bit));
        blocks.map(|block| (block, self.corners[block]))
    }

    #[inline(always)]
    pub(super) fn block_count(&self) -> usize {
        count_ones(&self.occupied)
    }

    #[inline(always)]
    pub(super) fn count(&self) -> usize {
        count_ones(&self.corners)
    }

    /// The first candidate in column `col` or after it.
    #[inline(always)]
    pub(super) fn first_from(&self, col: usize) -> Option<usize> {
        let mut block = col / BLOCK;
        let mut bits = self.corners.get(block)? & u64::MAX << (col % BLOCK);
        while bits == 0 {
            block += 1;
            bits = *self.corners.get(block)?;
        }
        Some(block * BLOCK + bits.trailing_zeros() as usize)
    }
}

#[inline(always)]
fn count_ones(words: &[u64]) -> usize {
    words.iter().map(|bits| bits.count_ones() as usize).sum()
}
