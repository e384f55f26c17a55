//! Turns marks into the indices of mines, 64 letters at a time.
//!
//! In a mask of the letters, a mine is a run of ones. Adding the marks to that mask sends a carry
//! up each run that has one, into the space after it. So the cost does not depend on how many
//! mines or marks there are.

use super::Marks;
use crate::platform::{BLOCK, Simd, ones, padded};

/// A mine that holds a jewel and no bomb.
pub(super) struct Mine {
    pub(super) index: usize,
    /// The position in the line just after its last letter.
    pub(super) end: usize,
}

#[derive(Default)]
pub(super) struct Collector {
    progress: Progress,
    mines: Vec<Mine>,
}

/// The state that is carried from one block to the next.
#[derive(Clone, Copy, Default)]
struct Progress {
    mines_ended: usize,
    in_mine: bool,
    has_jewel: bool,
    has_bomb: bool,
}

impl Collector {
    /// The answer's mines that end in the marked chunk. Only the line's last block may be partial.
    pub(super) fn read(&mut self, simd: impl Simd, line: &[u8], marks: &Marks) -> &[Mine] {
        self.mines.clear();
        simd.run(
            #[inline(always)]
            || {
                let mut progress = self.progress;
                let (blocks, tail) = line[marks.chunk.clone()].as_chunks();
                let mut start = marks.chunk.start;
                for (block, &marks) in blocks.iter().zip(&marks.blocks) {
                    progress.read(start, simd.spaces(block), marks, &mut self.mines);
                    start += BLOCK;
                }
                if marks.chunk.end == line.len() {
                    // The padding is the space that ends the last mine.
                    let marks = marks.blocks.get(blocks.len()).copied().unwrap_or_default();
                    progress.read(start, simd.spaces(&padded(tail)), marks, &mut self.mines);
                }
                self.progress = progress;
            },
        );
        &self.mines
    }

    pub(super) fn is_in_bombed_mine(&self) -> bool {
        self.progress.has_bomb
    }

    pub(super) fn is_in_mine_with_jewel(&self) -> bool {
        self.progress.has_jewel
    }
}

impl Progress {
    #[inline(always)]
    fn read(
        &mut self,
        start: usize,
        spaces: u64,
        [jewels, bombs]: [u64; 2],
        mines: &mut Vec<Mine>,
    ) {
        let letters = !spaces;
        let ends = spaces & (letters << 1 | u64::from(self.in_mine));
        let with_jewel = add(letters, jewels, &mut self.has_jewel);
        let with_bomb = add(letters, bombs, &mut self.has_bomb);
        for end in ones(ends & with_jewel & !with_bomb) {
            let index = self.mines_ended + (ends & !(u64::MAX << end)).count_ones() as usize;
            mines.push(Mine {
                index,
                end: start + end,
            });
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
