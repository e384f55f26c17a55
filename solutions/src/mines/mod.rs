//! Mines: list the mines that hold a jewel and no bomb.

mod explain;
mod fast;
mod input;
mod model;
mod naive;
mod prefix_hashing;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use crate::budget::Budget;
use crate::challenge::Challenge;
use crate::input::InputError;
use crate::printer::{Field, Printer};
use input::MinesInput;

pub(crate) struct Mines;

impl Challenge for Mines {
    type Input<'a> = MinesInput<'a>;
    type Answer = Vec<usize>;

    const CROSS_CHECK: &'static str = "prefix hashing";

    fn parse(input: &[u8]) -> Result<MinesInput<'_>, InputError> {
        MinesInput::parse(input)
    }

    fn print(indices: &Vec<usize>, out: &mut dyn Write) -> io::Result<()> {
        indices
            .iter()
            .try_for_each(|index| writeln!(out, "{index}"))
    }

    fn naive(input: &MinesInput<'_>, budget: &mut Budget) -> Option<Vec<usize>> {
        naive::solve(input, budget)
    }

    fn model(input: &MinesInput<'_>) -> Vec<usize> {
        model::solve(input)
    }

    fn cross_check(input: &MinesInput<'_>) -> Vec<usize> {
        prefix_hashing::solve(input)
    }

    fn fast(input: &MinesInput<'_>, out: &mut dyn Write) -> io::Result<()> {
        print_quickly(
            &fast::solve(input).expect("a parsed input has one line"),
            out,
        )
    }

    /// The search itself checks the line of mines, since another pass could take a quarter as long.
    fn parse_and_solve(input: &[u8], out: &mut dyn Write) -> Result<io::Result<()>, InputError> {
        let (unchecked, _) = MinesInput::parse_words(input)?;
        Ok(match fast::solve(&unchecked) {
            Some(indices) => print_quickly(&indices, out),
            None => Self::fast(&MinesInput::parse(input)?, out),
        })
    }

    fn explain(input: &MinesInput<'_>, output: &[u8]) -> Option<String> {
        explain::explain(input, &Vec::from_iter(fast::solve(input)?.iter()), output)
    }
}

fn print_quickly(indices: &fast::Indices, out: &mut dyn Write) -> io::Result<()> {
    let mut printer = Printer::new(out);
    (indices.iter()).for_each(|index| printer.print(Field::new(index, b'\n')));
    printer.finish()
}
