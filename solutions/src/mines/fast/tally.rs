//! Turns marks into the indices of mines, 64 letters at a time.
//!
//! In a mask of the letters, a mine is a run of ones. Adding the marks to that mask sends a carry
//! up each run that has one, into the space after it. So the cost does not depend on how many
//! mines or marks there are.

use super::Marks;
use crate::machine::{BLOCK, Simd, ones, padded};

#[derive(Default)]
pub(super) struct Tally {
    progress: Progress,
    indices: Vec<usize>,
}

/// What one block hands to the next.
#[derive(Clone, Copy, Default)]
struct Progress {
    mines_ended: usize,
    in_mine: bool,
    has_jewel: bool,
    has_bomb: bool,
}

impl Tally {
    /// The answers among the mines that end in `chunk`. Only the last chunk may end in mid-block.
    pub(super) fn read(&mut self, simd: impl Simd, chunk: &[u8], marks: &Marks) -> &[usize] {
        self.indices.clear();
        simd.run(
            #[inline(always)]
            || {
                let mut progress = self.progress;
                let (blocks, tail) = chunk.as_chunks();
                for (block, &marks) in blocks.iter().zip(&marks.blocks) {
                    progress.read(simd.spaces(block), marks, &mut self.indices);
                }
                if let Some(&marks) = marks.blocks.get(blocks.len()) {
                    progress.read(simd.spaces(&padded(tail)), marks, &mut self.indices);
                }
                self.progress = progress;
            },
        );
        &self.indices
    }

    pub(super) fn is_in_bombed_mine(&self) -> bool {
        self.progress.has_bomb
    }

    /// The last mine, if it is an answer and no space has ended it.
    pub(super) fn finish(&mut self) -> &[usize] {
        let Progress {
            mines_ended,
            has_jewel,
            has_bomb,
            ..
        } = self.progress;
        self.indices.clear();
        self.indices
            .extend((has_jewel && !has_bomb).then_some(mines_ended));
        &self.indices
    }
}

impl Progress {
    #[inline(always)]
    fn read(&mut self, spaces: u64, [jewels, bombs]: [u64; 2], indices: &mut Vec<usize>) {
        let letters = !spaces;
        let ends = spaces & (letters << 1 | u64::from(self.in_mine));
        let with_jewel = add(letters, jewels, &mut self.has_jewel);
        let with_bomb = add(letters, bombs, &mut self.has_bomb);
        for end in ones(ends & with_jewel & !with_bomb) {
            indices.push(self.mines_ended + (ends & !(u64::MAX << end)).count_ones() as usize);
        }
        self.mines_ended += ends.count_ones() as usize;
        self.in_mine = letters >> (BLOCK - 1) == 1;
    }
}

#[inline(always)]
fn add(letters: u64, marks: u64, carry: &mut bool) -> u64 {
    let sum = u128::from(letters) + u128::from(marks) + u128::from(*carry);
    *carry = sum >> BLOCK != 0;
    sum as u64
}
