//! Small boards for stress tests.

use super::families::{self, Sizes};
use super::input::{BoardInput, PRINTABLE};
use super::packing::{Axis, lay_out};
use crate::random::Random;
use crate::search_case::SearchCase;
use crate::shapes;

pub(super) fn input(random: &mut Random) -> BoardInput {
    match random.below(22) {
        0..5 => lay_out(SearchCase::small(random), Axis::Rows),
        5..12 => lay_out(SearchCase::small(random), Axis::Columns),
        12..14 => {
            let width = random.within(5..=12);
            let rows = (0..random.within(2..=5)).map(|_| shapes::nested(width, random));
            families::restarting_rows(&rows.collect::<Vec<_>>())
        }
        14..16 => {
            let tile = (random.within(1..=3), random.within(1..=3));
            let flaws = random.below(4);
            families::tiled(sizes(6, random), tile, b".#", flaws, random)
        }
        16 => families::planted(sizes(3, random), PRINTABLE, random.below(6), random),
        17..19 => {
            let size = (random.within(3..=8), random.within(4..=8));
            families::tangled_rows(size, b".#", 5, random)
        }
        _ => {
            let letters = &b".#X"[..random.within(2..=3)];
            families::planted(sizes(4, random), letters, random.below(6), random)
        }
    }
}

fn sizes(largest_pattern: usize, random: &mut Random) -> Sizes {
    let board = (random.within(1..=14), random.within(1..=14));
    let mut side = |limit: usize| random.within(1..=limit.min(largest_pattern));
    let pattern = (side(board.0), side(board.1));
    Sizes { board, pattern }
}
