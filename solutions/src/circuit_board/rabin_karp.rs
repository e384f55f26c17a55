//! The cross-check: a rolling hash along the rows, and another of those down the columns. O(R·C).

use super::{BoardInput, Corner};
use crate::fingerprint::Base;

pub(super) fn solve(input: &BoardInput<'_>) -> Vec<Corner> {
    let BoardInput { board, pattern } = input;
    let (rows, cols) = input.placements();
    if rows == 0 {
        return Vec::new();
    }
    let of_row = |row: &&[u8]| Base::ACROSS.fingerprint(row.iter().map(|&cell| cell.into()));
    let wanted = Base::DOWN.fingerprint(pattern.rows.iter().map(of_row));

    let across = Base::ACROSS.window(pattern.width);
    let mut prefixes = Vec::new();
    let mut extend = |columns: &mut [u64], row: usize| {
        Base::ACROSS.prefixes(board.rows[row], &mut prefixes);
        for (col, column) in columns.iter_mut().enumerate() {
            let slice = across.between(prefixes[col], prefixes[col + pattern.width]);
            *column = Base::DOWN.append(*column, slice);
        }
    };

    // Each column's fingerprint down to just above the pattern's top row, and down to its last.
    let (mut above, mut through) = (vec![0; cols], vec![0; cols]);
    (0..pattern.height() - 1).for_each(|row| extend(&mut through, row));
    let down = Base::DOWN.window(pattern.height());
    let mut corners = Vec::new();
    for row in 0..rows {
        extend(&mut through, row + pattern.height() - 1);
        let found = (0..cols).filter(|&col| down.between(above[col], through[col]) == wanted);
        corners.extend(found.map(|col| Corner { col, row }));
        extend(&mut above, row);
    }
    corners.sort();
    corners
}
