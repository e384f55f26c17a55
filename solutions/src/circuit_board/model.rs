//! KMP along the rows, then KMP down the columns. O(u·R·C) for u distinct pattern rows.
//!
//! Give each distinct row of the pattern an id. The pattern is then a column of ids:
//!
//! ```text
//! pattern  ids      board    the id of the row that starts at each cell
//!   XO      0       XOXO     0 1 0 -
//!   OX      1       OXOO     1 0 - -
//!   XO      0       XOXO     0 1 0 -
//! ```
//!
//! It occurs wherever that column of ids occurs in a column of the right-hand table.

use super::{BoardInput, Corner};
use crate::kmp::Matcher;

pub(super) fn solve(BoardInput { board, pattern }: &BoardInput<'_>) -> Vec<Corner> {
    // A row's id is its index among the distinct rows.
    let mut distinct_rows = pattern.rows.clone();
    distinct_rows.sort();
    distinct_rows.dedup();
    let id_of = |row| distinct_rows.binary_search(row).ok();
    let pattern_ids: Vec<Option<usize>> = pattern.rows.iter().map(id_of).collect();

    let across: Vec<_> = distinct_rows.iter().map(|row| Matcher::new(row)).collect();
    let down = Matcher::new(&pattern_ids);

    // KMP never looks back, so each column can be searched as the table's rows are made, and
    // only one row of the table is needed at a time.
    let mut columns = vec![down.stream(); board.width];
    let mut corners = Vec::new();
    for board_row in &board.rows {
        // Distinct rows of one length cannot start at the same cell, so no id is overwritten.
        let mut ids = vec![None; board.width];
        for (id, matcher) in across.iter().enumerate() {
            for col in matcher.find_iter(board_row) {
                ids[col] = Some(id);
            }
        }
        for (col, column) in columns.iter_mut().enumerate() {
            if let Some(row) = column.push(&ids[col]) {
                corners.push(Corner { col, row });
            }
        }
    }

    // They were found row by row, but are wanted by column, then row.
    corners.sort();
    corners
}
