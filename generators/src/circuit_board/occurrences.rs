//! Checks the statement's limit on the number of occurrences.
//!
//! The count uses a rolling hash. A collision can only raise it, so no input over the limit passes.

use super::grid::Grid;

const MODULUS: u64 = (1 << 61) - 1;
const ACROSS: u64 = 0x0b7e_1516_28ae_d2a7;
const DOWN: u64 = 0x043f_6a88_85a3_08d3;

pub(super) fn exceed(limit: usize, board: &Grid, pattern: &Grid) -> bool {
    let ((rows, columns), (height, width)) = (board.size(), pattern.size());
    (rows - height + 1) * (columns - width + 1) > limit && count(board, pattern) > limit
}

fn count(board: &Grid, pattern: &Grid) -> usize {
    let (mut wanted, mut count) = (0, 0);
    each_window(pattern, pattern, |hash| wanted = hash);
    each_window(board, pattern, |hash| count += usize::from(hash == wanted));
    count
}

/// Visits the hash of each window of the grid that has the pattern's size.
fn each_window(grid: &Grid, pattern: &Grid, mut visit: impl FnMut(u64)) {
    let (height, width) = pattern.size();
    let down = RollingHash::new(DOWN, height);
    let across = RollingHash::new(ACROSS, width);
    let mut strips = vec![0; grid.size().1];
    for (row, cells) in grid.rows().enumerate() {
        for (column, strip) in strips.iter_mut().enumerate() {
            let leaving = row.checked_sub(height).map_or(0, |old| grid[(old, column)]);
            *strip = down.roll(*strip, cells[column].into(), leaving.into());
        }
        if row + 1 < height {
            continue;
        }
        let mut hash = 0;
        for (column, &strip) in strips.iter().enumerate() {
            let leaving = column.checked_sub(width).map_or(0, |old| strips[old]);
            hash = across.roll(hash, strip, leaving);
            if column + 1 >= width {
                visit(hash);
            }
        }
    }
}

struct RollingHash {
    base: u64,
    /// Minus the base to the power of the window's length.
    cancel: u64,
}

impl RollingHash {
    fn new(base: u64, length: usize) -> Self {
        let power = (0..length).fold(1, |power, _| reduce(product(power, base)));
        Self {
            base,
            cancel: MODULUS - power,
        }
    }

    fn roll(&self, hash: u64, entering: u64, leaving: u64) -> u64 {
        reduce(product(hash, self.base) + product(leaving, self.cancel) + u128::from(entering))
    }
}

fn product(left: u64, right: u64) -> u128 {
    u128::from(left) * u128::from(right)
}

/// The remainder of a value below 2^124, using 2^61 ≡ 1.
fn reduce(value: u128) -> u64 {
    let once = (value as u64 & MODULUS) + (value >> 61) as u64;
    let twice = (once & MODULUS) + (once >> 61);
    twice.checked_sub(MODULUS).unwrap_or(twice)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::circuit_board::small;
    use crate::random::Random;

    #[test]
    fn the_count_agrees_with_the_definition() {
        for seed in 0..200 {
            let input = small::input(&mut Random::new(seed));
            let board: Vec<&[u8]> = input.board.rows().collect();
            let (height, width) = input.pattern.size();
            let mut expected = 0;
            for band in board.windows(height) {
                for left in 0..=band[0].len() - width {
                    let window = band.iter().map(|row| &row[left..left + width]);
                    expected += usize::from(window.eq(input.pattern.rows()));
                }
            }
            assert_eq!(count(&input.board, &input.pattern), expected, "seed {seed}");
        }
    }
}
