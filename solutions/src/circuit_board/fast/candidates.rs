//! The corners at which the pattern may still occur.

use super::BoardInput;
use crate::platform::BLOCK;

/// A bit for each corner, in rows of 64-bit blocks.
pub(super) struct Candidates {
    pub(super) rows: usize,
    /// The blocks in a row.
    pub(super) blocks: usize,
    /// The corners of any row at which the pattern fits on the board.
    pub(super) fitting: Vec<u64>,
    /// Row after row, once any others have been ruled out.
    bits: Option<Vec<u64>>,
}

impl Candidates {
    /// Every corner at which the pattern fits on the board.
    pub(super) fn all(input: &BoardInput<'_>) -> Self {
        let (rows, cols) = input.placements();
        let block = |first: usize| u64::MAX >> (first + BLOCK).saturating_sub(cols);
        let fitting = Vec::from_iter((0..cols).step_by(BLOCK).map(block));
        Self {
            rows,
            blocks: fitting.len(),
            fitting,
            bits: None,
        }
    }

    /// Keeps only the corners that are also in `bits`, all of which fit.
    #[inline(always)]
    pub(super) fn intersect(&mut self, bits: Vec<u64>) {
        match &mut self.bits {
            Some(own) => own
                .iter_mut()
                .zip(bits)
                .for_each(|(own, bits)| *own &= bits),
            None => self.bits = Some(bits),
        }
    }

    pub(super) fn row(&self, row: usize) -> &[u64] {
        (self.bits.as_ref()).map_or(&self.fitting, |bits| {
            &bits[row * self.blocks..][..self.blocks]
        })
    }
}
