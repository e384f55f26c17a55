//! Baker-Bird: the model, with one Aho-Corasick pass in place of a KMP pass per distinct row.
//!
//! This is the fallback for boards with many large, overlapping matches or near misses that no
//! period of the pattern explains. Its time does not depend on them.

use std::array;

use super::{Matches, Search};
use crate::aho_corasick::{Automaton, LANES, State, Word};
use crate::kmp::Matcher;
use crate::platform::BLOCK;

/// Adds the matches in row `first_row` and below.
pub(super) fn search(
    search: &Search<'_>,
    first_row: usize,
    table_size: usize,
    matches: &mut Matches,
) {
    let Search {
        board,
        tile,
        candidates,
        ..
    } = search;
    if first_row == candidates.rows {
        return;
    }
    // A row's id is the state in which it ends. All have one length, so no other state equals it.
    let words: Vec<_> = Word::with_rank(&tile.rows, 1).collect();
    let (across, ids) = Automaton::with_ends(&words, table_size);
    let down = Matcher::new(&ids);

    let mut columns = vec![down.stream(); board.width - tile.width + 1];
    let mut states = vec![[State::START; LANES]; board.width];
    for rows in board.rows[first_row..candidates.rows + tile.height() - 1].chunks(LANES) {
        let lanes: [_; LANES] = array::from_fn(|lane| &rows[lane % rows.len()][..states.len()]);
        across.walk(
            [State::START; LANES],
            0..states.len(),
            |lane, col| lanes[lane][col],
            |lane, col, state| states[col][lane] = state,
        );

        let blocks = columns
            .chunks_mut(BLOCK)
            .zip(states[tile.width - 1..].chunks(BLOCK));
        for (block, (columns, states)) in blocks.enumerate().take(candidates.blocks) {
            // For each lane, the top row of the matches that end in it, and their columns.
            let mut found = [(0, 0); LANES];
            for (bit, (column, states)) in columns.iter_mut().zip(states).enumerate() {
                for (state, (top, bits)) in states[..rows.len()].iter().zip(&mut found) {
                    if let Some(start) = column.push(state) {
                        *top = first_row + start;
                        *bits |= 1 << bit;
                    }
                }
            }
            for (top, bits) in found {
                matches.add(top, block, bits & candidates.row(top)[block]);
            }
        }
    }
}
