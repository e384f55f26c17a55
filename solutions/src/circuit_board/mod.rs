//! Circuit board: find every occurrence of a rectangular pattern in a board.

mod drawing;
mod explain;
mod fast;
mod input;
mod model;
mod naive;
mod rabin_karp;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use crate::budget::Budget;
use crate::challenge::Challenge;
use crate::input::InputError;
use input::BoardInput;

/// The top-left cell of an occurrence. The derived order is that of the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Corner {
    col: usize,
    row: usize,
}

pub(crate) struct CircuitBoard;

impl Challenge for CircuitBoard {
    type Input<'a> = BoardInput<'a>;
    type Answer = Vec<Corner>;

    const CROSS_CHECK: &'static str = "Rabin-Karp";

    fn parse(input: &[u8]) -> Result<BoardInput<'_>, InputError> {
        BoardInput::parse(input)
    }

    fn print(corners: &Vec<Corner>, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", corners.len())?;
        corners
            .iter()
            .try_for_each(|Corner { row, col }| writeln!(out, "{row} {col}"))
    }

    fn naive(input: &BoardInput<'_>, budget: &mut Budget) -> Option<Vec<Corner>> {
        naive::solve(input, budget)
    }

    fn model(input: &BoardInput<'_>) -> Vec<Corner> {
        model::solve(input)
    }

    fn cross_check(input: &BoardInput<'_>) -> Vec<Corner> {
        rabin_karp::solve(input)
    }

    fn fast(input: &BoardInput<'_>, out: &mut dyn Write) -> io::Result<()> {
        fast::solve(input).print(out)
    }

    fn explain(input: &BoardInput<'_>, output: &[u8]) -> Option<String> {
        explain::explain(input, &fast::solve(input).corners(), output)
    }
}
