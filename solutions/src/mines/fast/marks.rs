//! Where words were found in one chunk of the line.

use std::ops::Range;

use crate::platform::{BLOCK, Simd, padded};

/// The ranks of the two kinds of word: a bomb outweighs any jewel.
pub(super) const JEWEL: u8 = 1;
pub(super) const BOMB: u8 = 2;

/// A bit for each byte of the chunk. To record a word, it is enough to mark any one of its letters.
#[derive(Default)]
pub(super) struct Marks {
    pub(super) chunk: Range<usize>,
    /// For each block, the letters of jewels and the letters of bombs.
    pub(super) blocks: Vec<[u64; 2]>,
    /// For each block, its white space. The line is padded with at least one space.
    pub(super) spaces: Vec<u64>,
}

impl Marks {
    /// Only the line's last chunk may end within a block. `None` if the chunk has a newline.
    pub(super) fn reset(
        &mut self,
        simd: impl Simd,
        line: &[u8],
        chunk: Range<usize>,
    ) -> Option<()> {
        let (blocks, tail) = line[chunk.clone()].as_chunks();
        let last = (chunk.end == line.len()).then(|| padded(tail));
        self.spaces
            .resize(blocks.len() + usize::from(last.is_some()), 0);
        let (whole, rest) = self.spaces.split_at_mut(blocks.len());
        let newlines = simd.run(
            #[inline(always)]
            || {
                let mut newlines = 0;
                for (masks, blocks) in [(whole, blocks), (rest, last.as_slice())] {
                    for (spaces, block) in masks.iter_mut().zip(blocks) {
                        *spaces = simd.spaces(block);
                        newlines |= simd.all_hold([block], [b'\n']);
                    }
                }
                newlines
            },
        );
        self.blocks.clear();
        self.blocks.resize(self.spaces.len(), [0; 2]);
        self.chunk = chunk;
        (newlines == 0).then_some(())
    }

    /// The positions in the line that some of the blocks cover.
    pub(super) fn positions(&self, blocks: &Range<usize>) -> Range<usize> {
        let position = |block| self.chunk.end.min(self.chunk.start + block * BLOCK);
        position(blocks.start)..position(blocks.end)
    }

    /// Marks `position` of the line if `found`, without a branch.
    #[inline(always)]
    pub(super) fn set(&mut self, position: usize, rank: u8, found: bool) {
        let offset = position - self.chunk.start;
        self.blocks[offset / BLOCK][usize::from(rank == BOMB)] |=
            u64::from(found) << (offset % BLOCK);
    }

    /// Whether some blocks end in a mine in which they have a mark of at least `rank`.
    pub(super) fn end_in_marked_mine(&self, blocks: Range<usize>, rank: u8) -> bool {
        for block in blocks.rev() {
            let ([jewels, bombs], spaces) = (self.blocks[block], self.spaces[block]);
            let marks = if rank == BOMB { bombs } else { jewels | bombs };
            if marks != 0 || spaces != 0 {
                // No byte is both, so the larger number has the last of them.
                return marks > spaces;
            }
        }
        false
    }
}
