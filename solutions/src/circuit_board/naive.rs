//! The definition: lay the pattern on every cell and compare. O(R·C·r·c).

use super::{Corner, Scan};
use crate::budget::Budget;

pub(super) fn solve(scan: &Scan<'_>, budget: &mut Budget) -> Option<Vec<Corner>> {
    let (rows, cols) = scan.placements();
    let mut corners = Vec::new();
    for row in 0..rows {
        for col in 0..cols {
            let corner = Corner { col, row };
            if occurs_at(scan, corner, budget)? {
                corners.push(corner);
            }
        }
    }
    corners.sort();
    Some(corners)
}

fn occurs_at(scan: &Scan<'_>, corner: Corner, budget: &mut Budget) -> Option<bool> {
    for (&wanted, found) in scan.pattern.rows.iter().zip(&scan.board.rows[corner.row..]) {
        if !budget.agree(wanted, &found[corner.col..])? {
            return Some(false);
        }
    }
    Some(true)
}
