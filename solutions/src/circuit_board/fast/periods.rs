//! Reduces a pattern that repeats to one tile.
//!
//! This helps on stripes, checks and blank areas, where matches and near misses overlap so much
//! that comparing each would read every cell thousands of times. If the pattern repeats every p
//! rows and q columns, it occurs exactly where its top-left p × q tile does and the board repeats
//! in the same way over the pattern's area. Comparing the board with a shifted copy of itself
//! checks that for 64 cells at a time, whatever the pattern's size.

use super::{BoardInput, Candidates, Grid, Search};
use crate::kmp::shortest_period;
use crate::platform::{BLOCK, Simd, huge_page_vec, padded};

pub(super) fn reduce<'a>(simd: impl Simd, input: &'a BoardInput<'a>) -> Search<'a> {
    let BoardInput { board, pattern } = input;
    let down = Some(shortest_period(&pattern.rows)).filter(|period| 2 * period <= pattern.height());
    let height = down.unwrap_or(pattern.height());
    let across = shared_period(&pattern.rows[..height]);
    if down.is_none() && across.is_none() {
        return Search::whole(input);
    }
    let candidates = simd.run(
        #[inline(always)]
        || repeating_corners(simd, input, down, across),
    );
    Search {
        board,
        tile: pattern.crop(height, across.unwrap_or(pattern.width)),
        candidates,
    }
}

/// The shortest period of all `rows` together, if it is at most half their length.
fn shared_period(rows: &[&[u8]]) -> Option<usize> {
    let mut shared = 1;
    for row in rows {
        // By Fine and Wilf's theorem, a period that short is a multiple of the row's shortest.
        // So `shared` at least doubles each time that it changes.
        if row[shared..] != row[..row.len() - shared] {
            let own = shortest_period(row);
            shared = (own..=row.len() / 2)
                .step_by(own)
                .find(|period| period % shared == 0)?;
        }
    }
    Some(shared).filter(|period| 2 * period <= rows[0].len())
}

/// The corners from which the board has the given periods over the pattern's area.
#[inline(always)]
fn repeating_corners(
    simd: impl Simd,
    input: &BoardInput<'_>,
    down: Option<usize>,
    across: Option<usize>,
) -> Candidates {
    let BoardInput {
        board: Grid { rows, .. },
        pattern,
    } = input;
    let all = Candidates::all(input);
    // The pattern's last `down` rows need no test of their own: each is compared with one above.
    let tested_rows = pattern.height() - down.unwrap_or(0);
    let height = all.rows + tested_rows - 1;
    let mut bits = huge_page_vec(height * all.blocks);
    for row in 0..height {
        bits.extend_from_slice(all.row(0));
        let corners = &mut bits[row * all.blocks..];
        if let Some(period) = down {
            keep_equal_runs(simd, rows[row], rows[row + period], pattern.width, corners);
        }
        if let Some(period) = across {
            keep_equal_runs(
                simd,
                rows[row],
                &rows[row][period..],
                pattern.width - period,
                corners,
            );
        }
    }
    keep_tall_runs(&mut bits, all.blocks, tested_rows);
    all.with_bits(bits)
}

/// Keeps bit `x` only if `left` and `right` agree on `x..x + length`. `right` may be the shorter.
#[inline(always)]
fn keep_equal_runs(simd: impl Simd, left: &[u8], right: &[u8], length: usize, bits: &mut [u64]) {
    let (right_blocks, tail) = right.as_chunks();
    let (left_blocks, left_tail) = left[..right.len()].as_chunks();
    let mut runs = Runs {
        length,
        next_difference: right.len(),
        bits,
    };
    runs.read(
        right_blocks.len(),
        !simd.equal(&padded(left_tail), &padded(tail)),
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
