//! The reference: exact, and O(R·C + r·c) at worst.
//!
//! 1. [`periods`] reduces a pattern that repeats to one tile of it, and rules out the corners
//!    where the board does not repeat likewise.
//! 2. [`probe_filter`] looks for the tile at 64 corners at a time, for as long as that stays cheap.
//! 3. [`baker_bird`] takes any rows that are left, in linear time whatever they hold.

mod baker_bird;
mod candidates;
mod matches;
mod periods;
mod probe_filter;
mod row_candidates;
#[cfg(test)]
pub(super) mod strategies;

use super::input::{BoardInput, Grid};
use crate::aho_corasick::Automaton;
use crate::budget::Budget;
use crate::platform::{Simd, with_best_simd};
use candidates::Candidates;
use matches::Matches;

/// Up to this many cells, comparing them all is cheaper than finding where the board repeats.
const SMALL_PATTERN: usize = 16;

/// The search that remains once the pattern is reduced to one tile.
struct Search<'a> {
    board: &'a Grid<'a>,
    tile: Grid<'a>,
    /// At these corners, the pattern occurs exactly if the tile does. It occurs at no other.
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
    let search = if input.pattern.area() <= SMALL_PATTERN {
        Search::whole(input)
    } else {
        periods::reduce(simd, input)
    };
    // Falling back costs an automaton and rereading a tile's height of rows, so start with that.
    let budget = Budget::new(8 * search.tile.area() + input.board.area() / 4);
    let rows_done = probe_filter::search(simd, &search, budget, &mut matches);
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
            tile: pattern.crop(pattern.height(), pattern.width),
            candidates: Candidates::all(input),
        }
    }
}
