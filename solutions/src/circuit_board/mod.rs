//! Circuit board: find every occurrence of a rectangular pattern in a board.

mod crop;
mod explain;
mod fast;
mod model;
mod naive;
mod rabin_karp;
mod scan;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use crate::budget::Budget;
use crate::challenge::Challenge;
use crate::input::InputError;
use scan::Scan;

/// The top-left cell of an occurrence. The derived order is that of the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Corner {
    col: usize,
    row: usize,
}

pub(crate) struct CircuitBoard;

impl Challenge for CircuitBoard {
    type Input<'a> = Scan<'a>;
    type Answer = Vec<Corner>;

    const CROSS_CHECK: &'static str = "Rabin-Karp";

    fn parse(input: &[u8]) -> Result<Scan<'_>, InputError> {
        Scan::parse(input)
    }

    fn print(corners: &Vec<Corner>, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", corners.len())?;
        corners
            .iter()
            .try_for_each(|Corner { row, col }| writeln!(out, "{row} {col}"))
    }

    fn naive(scan: &Scan<'_>, budget: &mut Budget) -> Option<Vec<Corner>> {
        naive::solve(scan, budget)
    }

    fn model(scan: &Scan<'_>) -> Vec<Corner> {
        model::solve(scan)
    }

    fn cross_check(scan: &Scan<'_>) -> Vec<Corner> {
        rabin_karp::solve(scan)
    }

    fn fast(scan: &Scan<'_>, out: &mut dyn Write) -> io::Result<()> {
        fast::solve(scan).print(out)
    }

    fn explain(scan: &Scan<'_>, output: &[u8]) -> Option<String> {
        explain::explain(scan, &fast::solve(scan).corners(), output)
    }
}
