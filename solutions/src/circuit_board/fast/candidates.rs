//! The corners at which the pattern may still occur.

use super::BoardInput;
use crate::platform::BLOCK;

/// A bit for each corner, in rows of 64-bit blocks.
pub(super) struct Candidates {
    pub(super) rows: usize,
    /// The blocks in a row.
    pub(super) blocks: usize,
    /// The distance between rows in `bits`. It is 0 while all rows are the same and stored once.
    stride: usize,
    bits: Vec<u64>,
}

impl Candidates {
    /// Every corner at which the pattern fits on the board.
    pub(super) fn all(input: &BoardInput<'_>) -> Self {
        let (rows, cols) = input.placements();
        let block = |first: usize| u64::MAX >> (first + BLOCK).saturating_sub(cols);
        let bits: Vec<_> = (0..cols).step_by(BLOCK).map(block).collect();
        Self {
            rows,
            blocks: bits.len(),
            stride: 0,
            bits,
        }
    }

    /// The same shape with other `bits`, given row after row.
    pub(super) fn with_bits(self, bits: Vec<u64>) -> Self {
        Self {
            stride: self.blocks,
            bits,
            ..self
        }
    }

    pub(super) fn row(&self, row: usize) -> &[u64] {
        &self.bits[row * self.stride..][..self.blocks]
    }
}
