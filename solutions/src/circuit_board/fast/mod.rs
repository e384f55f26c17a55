//! The reference: exact, and O(R·C + r·c) at worst.
//!
//! 1. [`probe_filter`] looks for the pattern at 64 corners at a time, for as long as that stays cheap.
//! 2. [`periods`] then uses the ways in which the pattern repeats, and the probes go on with less to do.
//! 3. [`baker_bird`] takes any rows that are left, in linear time whatever they hold.

mod baker_bird;
mod candidates;
mod matches;
mod periods;
mod probe_filter;
mod repetition;
mod row_candidates;
#[cfg(test)]
pub(super) mod strategies;

use super::input::{BoardInput, Grid};
use crate::aho_corasick::Automaton;
use crate::budget::Budget;
use crate::platform::{Simd, with_best_simd};
use candidates::Candidates;
use matches::Matches;

/// What each block of the board adds to the probes' budget. The first is about what it takes to find
/// where the board repeats, and the second about half of what Baker-Bird would take.
const EASY_STEPS_PER_BLOCK: usize = 11;
const STEPS_PER_BLOCK: usize = 96;

/// The search for the pattern, or what remains of it once the pattern is reduced to one tile.
struct Search<'a> {
    board: &'a Grid<'a>,
    tile: Grid<'a>,
    /// The rows of the tile that decide the others.
    compared_rows: Vec<usize>,
    /// At these corners, the pattern occurs exactly if those rows do. It occurs at no other.
    candidates: Candidates,
}

pub(super) fn solve(input: &BoardInput<'_>) -> Matches {
    with_best_simd!(|simd| solve_with(simd, input))
}

fn solve_with(simd: impl Simd, input: &BoardInput<'_>) -> Matches {
    let mut matches = Matches::new(input);
    if input.placements() == (0, 0) {
        return matches;
    }
    let (mut search, mut rows_done) = (Search::whole(input), 0);
    if input.pattern.area() > periods::SMALL_TILE {
        let budget = Budget::new(input.pattern.area() / 16 + input.board.area() / 128);
        rows_done = probe_filter::search(
            simd,
            &search,
            0,
            (budget, EASY_STEPS_PER_BLOCK),
            &mut matches,
        );
        if rows_done == search.candidates.rows {
            return matches;
        }
        search = periods::reduce(simd, input);
    }
    // Falling back costs an automaton and rereading a tile's height of rows, so start with that.
    let budget = Budget::new(4 * search.tile.area() + input.board.area() / 4);
    rows_done = probe_filter::search(
        simd,
        &search,
        rows_done,
        (budget, STEPS_PER_BLOCK),
        &mut matches,
    );
    baker_bird::search(
        &search,
        rows_done,
        Automaton::table_size_for(input.board.area()),
        &mut matches,
    );
    matches
}

impl<'a> Search<'a> {
    fn whole(input: &'a BoardInput<'a>) -> Self {
        let BoardInput { board, pattern } = input;
        Self {
            board,
            tile: pattern.clone(),
            compared_rows: Vec::from_iter(0..pattern.height()),
            candidates: Candidates::all(input),
        }
    }
}
