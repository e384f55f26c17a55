//! The reference: exact, and linear at worst.
//!
//! The [`scanner`] reads the line in chunks, without splitting it into mines. A search marks a
//! letter of each word that it finds, and the [`collector`] turns the marks into indices. The
//! [`plan`] chooses among three strategies: [`slices`] for few short words, [`grams`] for many or
//! long words, and [`lanes`] for any. If the words' first grams cost too many
//! comparisons, their [`rarest`] are tried, and then lanes.
//!
//! A [`search`] skips the rest of a mine once it can find nothing new there, and [`short_walks`] do so
//! in eight mines at once. [`jewels_first`] does not search for bombs in the mines without a jewel.

mod collector;
mod grams;
mod indices;
mod jewels_first;
mod lanes;
mod marks;
mod pieces;
mod plan;
mod rarest;
mod scanner;
mod search;
mod short_walks;
mod slices;
#[cfg(test)]
pub(super) mod strategies;

use super::MinesInput;
use crate::aho_corasick::Word;
use crate::platform::{Simd, with_best_simd};
pub(super) use indices::Indices;
use jewels_first::JewelMines;
use marks::{BOMB, JEWEL, Marks};
use scanner::Scanner;

/// The indices of the answer. `None` if the line of mines is empty, or is several lines.
pub(super) fn solve(input: &MinesInput<'_>) -> Option<Indices> {
    with_best_simd!(|simd| solve_with(simd, input)).filter(|_| !input.line.is_empty())
}

fn solve_with(simd: impl Simd, input: &MinesInput<'_>) -> Option<Indices> {
    match JewelMines::find_if_few(simd, input) {
        Some(jewel_mines) => jewel_mines.without_bombs(simd, input),
        None => Scanner::new(simd, input.line, words(&input.jewels, &input.bombs)).indices(),
    }
}

fn words<'a>(jewels: &[&'a [u8]], bombs: &[&'a [u8]]) -> Vec<Word<'a>> {
    let jewels = Word::with_rank(jewels, JEWEL);
    jewels.chain(Word::with_rank(bombs, BOMB)).collect()
}
