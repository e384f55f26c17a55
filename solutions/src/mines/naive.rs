//! The definition: try every word at every letter of every mine.

use super::MinesInput;
use crate::budget::Budget;

pub(super) fn solve(input: &MinesInput<'_>, budget: &mut Budget) -> Option<Vec<usize>> {
    let mut indices = Vec::new();
    for (index, mine) in input.mines().enumerate() {
        if holds_any(mine, &input.jewels, budget)? && !holds_any(mine, &input.bombs, budget)? {
            indices.push(index);
        }
    }
    Some(indices)
}

fn holds_any(mine: &[u8], words: &[&[u8]], budget: &mut Budget) -> Option<bool> {
    for &word in words {
        // Even a word too long for the mine takes time to pass over.
        budget.spend(1)?;
        for window in mine.windows(word.len()) {
            if budget.equal(word, window)? {
                return Some(true);
            }
        }
    }
    Some(false)
}
