//! Finds where the board repeats, by comparing it with a shifted copy of itself. That takes 64 cells
//! at a time, whatever the size of the area that must repeat.

use super::{Candidates, Grid};
use crate::platform::{BLOCK, Simd, huge_page_vec, on_tail};

/// A move down and across. An area has it as a period if no cell differs from the one it leads to.
#[derive(Clone, Copy)]
pub(super) struct Shift {
    pub(super) down: usize,
    pub(super) across: isize,
}

impl Shift {
    /// The parts of a row and of the row that this leads to, such that their cells pair up.
    #[inline(always)]
    pub(super) fn overlap<'a>(self, grid: &Grid<'a>, row: usize) -> [&'a [u8]; 2] {
        let length = grid.width - self.across.unsigned_abs();
        let (from, to) = ((-self.across).max(0) as usize, self.across.max(0) as usize);
        [
            &grid.rows[row][from..][..length],
            &grid.rows[row + self.down][to..][..length],
        ]
    }
}

/// Keeps only the corners from which `board` has all of `periods`, over an area of the size of
/// `part`. If there are several, one is straight down and the other straight across.
pub(super) fn keep_repeating(
    simd: impl Simd,
    board: &Grid<'_>,
    part: &Grid<'_>,
    periods: &[Shift],
    candidates: &mut Candidates,
) {
    // The last rows need no test of their own: each is compared with one above.
    let tested_rows = part.height() - periods.iter().map(|period| period.down).max().unwrap_or(0);
    if periods.len() > 1 && 2 * tested_rows < part.height() {
        // Some rows are then compared with no other, and still need their test across.
        return (periods.chunks(1))
            .for_each(|one| keep_repeating(simd, board, part, one, candidates));
    }
    let (blocks, height) = (candidates.blocks, candidates.rows + tested_rows - 1);
    let mut bits = huge_page_vec(height * blocks);
    simd.run(
        #[inline(always)]
        || {
            for row in 0..height {
                bits.extend_from_slice(&candidates.fitting);
                for period in periods {
                    let [left, right] = period.overlap(board, row);
                    let length = part.width - period.across.unsigned_abs();
                    keep_equal_runs(simd, left, right, length, &mut bits[row * blocks..]);
                }
            }
            keep_tall_runs(&mut bits, blocks, tested_rows);
            candidates.intersect(bits);
        },
    );
}

/// Keeps bit `x` only if `left` and `right` agree on `x..x + length`.
#[inline(always)]
fn keep_equal_runs(simd: impl Simd, left: &[u8], right: &[u8], length: usize, bits: &mut [u64]) {
    let (left_blocks, right_blocks) = (left.as_chunks().0, right.as_chunks().0);
    let mut runs = Runs {
        length,
        next_difference: right.len(),
        bits,
    };
    runs.read(
        right_blocks.len(),
        on_tail(
            [left, right],
            #[inline(always)]
            |[left, right]| !simd.equal(left, right),
        ),
    );
    for (block, (left, right)) in left_blocks.iter().zip(right_blocks).enumerate().rev() {
        runs.read(block, !simd.equal(left, right));
    }
}

/// Reads a row's differences from right to left, and clears each bit whose run contains one.
struct Runs<'a> {
    length: usize,
    /// The first difference to the right of the next block.
    next_difference: usize,
    bits: &'a mut [u64],
}

impl Runs<'_> {
    #[inline(always)]
    fn read(&mut self, block: usize, different: u64) {
        let start = block * BLOCK;
        let with_room = (self.next_difference + 1).saturating_sub(start + self.length);
        if different == 0 && with_room >= BLOCK {
            return;
        }
        if let Some(bits) = self.bits.get_mut(block) {
            *bits &= !u64::MAX.unbounded_shl(with_room as u32) & !smear(different, self.length);
        }
        if different != 0 {
            self.next_difference = start + different.trailing_zeros() as usize;
        }
    }
}

/// Sets the `length - 1` bits below each set bit.
#[inline(always)]
fn smear(mut bits: u64, length: usize) -> u64 {
    if length >= BLOCK {
        return u64::MAX.unbounded_shr(bits.leading_zeros());
    }
    let mut covered = 1;
    while covered < length {
        let shift = covered.min(length - covered);
        bits |= bits >> shift;
        covered += shift;
    }
    bits
}

/// Keeps a bit only if it is also set in the `height - 1` rows below, where that many rows exist.
///
/// The rows are cut into bands of `height`, so that each run is the end of one band and the start
/// of the next: two passes, whatever the height.
#[inline(always)]
fn keep_tall_runs(bits: &mut [u64], blocks: usize, height: usize) {
    let intersect =
        |row: &mut [u64], other: &[u64]| row.iter_mut().zip(other).for_each(|(a, b)| *a &= b);
    let mut rest = bits;
    while let Some((band, below)) = rest.split_at_mut_checked(height * blocks) {
        let mut running = vec![u64::MAX; blocks];
        for row in band.chunks_exact_mut(blocks).rev() {
            intersect(&mut running, row);
            row.copy_from_slice(&running);
        }
        running.fill(u64::MAX);
        for (row, last) in band
            .chunks_exact_mut(blocks)
            .skip(1)
            .zip(below.chunks_exact(blocks))
        {
            intersect(&mut running, last);
            intersect(row, &running);
        }
        rest = below;
    }
}
