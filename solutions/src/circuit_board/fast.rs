//! Baker-Bird: the model, with one Aho-Corasick pass in place of a KMP pass per pattern row.

use super::{Corner, Scan};
use crate::kmp::Matcher;
use crate::trie::Trie;

pub(super) fn solve(scan: &Scan<'_>) -> Vec<Corner> {
    let Scan { board, pattern } = scan;
    if scan.placements() == (0, 0) {
        return Vec::new();
    }
    let (trie, ids) = Trie::new(&pattern.rows);
    let down = Matcher::new(&ids);
    let mut columns = vec![down.stream(); board.width];
    let mut corners = Vec::new();
    for board_row in &board.rows {
        let mut state = 0;
        for (end, &cell) in board_row.iter().enumerate() {
            state = trie.step(state, cell);
            if let Some(row) = columns[end].push(&state) {
                corners.push(Corner {
                    col: end + 1 - pattern.width,
                    row,
                });
            }
        }
    }
    corners.sort();
    corners
}
