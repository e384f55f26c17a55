//! The definition: lay the pattern on every cell and compare. O(R·C·r·c).

use super::{BoardInput, Corner};
use crate::budget::Budget;

pub(super) fn solve(input: &BoardInput<'_>, budget: &mut Budget) -> Option<Vec<Corner>> {
    let (rows, cols) = input.placements();
    let mut corners = Vec::new();
    for row in 0..rows {
        for col in 0..cols {
            let corner = Corner { col, row };
            if occurs_at(input, corner, budget)? {
                corners.push(corner);
            }
        }
    }
    corners.sort();
    Some(corners)
}

fn occurs_at(input: &BoardInput<'_>, corner: Corner, budget: &mut Budget) -> Option<bool> {
    let board_rows = &input.board.rows[corner.row..];
    for (&wanted, found) in input.pattern.rows.iter().zip(board_rows) {
        if !budget.equal(wanted, &found[corner.col..])? {
            return Some(false);
        }
    }
    Some(true)
}
