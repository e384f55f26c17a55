//! Turns marks into the indices of mines, 64 letters at a time.
//!
//! In a mask of the letters, a mine is a run of ones. Adding the marks to that mask sends a carry
//! up each run that has one, into the space after it. So the cost does not depend on how many
//! mines or marks there are.

use super::Marks;
use crate::platform::{BLOCK, Simd, ones};

/// How many blocks are tested together for whether they have any mark.
const GROUP: usize = 8;

/// A mine that holds a jewel and no bomb.
pub(super) struct Mine {
    pub(super) index: usize,
    /// The position in the line just after its last letter.
    pub(super) end: usize,
}

#[derive(Default)]
pub(super) struct Collector {
    progress: Progress,
    /// The blocks in which some mine of the answer ends are first listed without a branch.
    endings: Vec<Ending>,
    mines: Vec<Mine>,
}

/// The mines that end in one block, each as the bit of the space after it.
#[derive(Clone, Copy, Default)]
struct Ending {
    all: u64,
    wanted: u64,
    /// How many mines have ended by the end of the block.
    count: usize,
    block: usize,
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
    /// The answer's mines that end in the marked chunk.
    pub(super) fn read(&mut self, simd: impl Simd, marks: &Marks) -> &[Mine] {
        self.mines.clear();
        if self.endings.len() < marks.blocks.len() {
            self.endings.resize(marks.blocks.len(), Ending::default());
        }
        simd.run(
            #[inline(always)]
            || {
                let (mut progress, endings, mut listed) = (self.progress, &mut self.endings[..], 0);
                let groups = marks.spaces.chunks(GROUP).zip(marks.blocks.chunks(GROUP));
                for (group, (spaces, blocks)) in groups.enumerate() {
                    if let (Ok(spaces), Ok(blocks)) = (spaces.try_into(), blocks.try_into())
                        && progress.pass_over(spaces, blocks)
                    {
                        continue;
                    }
                    for (block, (&spaces, &found)) in spaces.iter().zip(blocks).enumerate() {
                        endings[listed] = progress.read(group * GROUP + block, spaces, found);
                        listed += usize::from(endings[listed].wanted != 0);
                    }
                }
                for ending in &endings[..listed] {
                    self.mines.extend(ones(ending.wanted).map(|end| Mine {
                        index: ending.count - (ending.all >> end).count_ones() as usize,
                        end: marks.chunk.start + ending.block * BLOCK + end,
                    }));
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
    /// If these blocks change nothing but the count of mines, counts them and returns `true`.
    #[inline(always)]
    fn pass_over(&mut self, spaces: &[u64; GROUP], marks: &[[u64; 2]; GROUP]) -> bool {
        let any = |bits: &[u64]| bits.iter().fold(0, |all, bits| all | bits) != 0;
        if self.has_bomb && !any(spaces) {
            return true;
        }
        if self.has_jewel || self.has_bomb || any(marks.as_flattened()) {
            return false;
        }
        for &spaces in spaces {
            self.count(spaces);
        }
        true
    }

    /// Counts the mines that end in a block, and returns the spaces that end them.
    #[inline(always)]
    fn count(&mut self, spaces: u64) -> u64 {
        let ends = spaces & (!spaces << 1 | u64::from(self.in_mine));
        self.mines_ended += ends.count_ones() as usize;
        self.in_mine = spaces >> (BLOCK - 1) == 0;
        ends
    }

    #[inline(always)]
    fn read(&mut self, block: usize, spaces: u64, [jewels, bombs]: [u64; 2]) -> Ending {
        let all = self.count(spaces);
        let with_jewel = add(!spaces, jewels, &mut self.has_jewel);
        let with_bomb = add(!spaces, bombs, &mut self.has_bomb);
        Ending {
            all,
            wanted: all & with_jewel & !with_bomb,
            count: self.mines_ended,
            block,
        }
    }
}

#[inline(always)]
fn add(letters: u64, marks: u64, carry: &mut bool) -> u64 {
    // A mark is on a letter, so the sum carries exactly if its top bit is lost or that is marked.
    let sum = letters.wrapping_add(marks).wrapping_add(u64::from(*carry));
    *carry = (marks | letters & !sum) >> (BLOCK - 1) == 1;
    sum
}
