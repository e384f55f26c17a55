//! Mines: list the mines that hold a jewel and no bomb.

mod explain;
mod fast;
mod model;
mod naive;
mod prefix_hashing;
mod survey;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use crate::budget::Budget;
use crate::challenge::Challenge;
use crate::input::InputError;
use crate::printer::{Field, Printer};
use survey::Survey;

pub(crate) struct Mines;

impl Challenge for Mines {
    type Input<'a> = Survey<'a>;
    type Answer = Vec<usize>;

    const CROSS_CHECK: &'static str = "prefix hashing";

    fn parse(input: &[u8]) -> Result<Survey<'_>, InputError> {
        Survey::parse(input)
    }

    fn print(indices: &Vec<usize>, out: &mut dyn Write) -> io::Result<()> {
        indices
            .iter()
            .try_for_each(|index| writeln!(out, "{index}"))
    }

    fn naive(survey: &Survey<'_>, budget: &mut Budget) -> Option<Vec<usize>> {
        naive::solve(survey, budget)
    }

    fn model(survey: &Survey<'_>) -> Vec<usize> {
        model::solve(survey)
    }

    fn cross_check(survey: &Survey<'_>) -> Vec<usize> {
        prefix_hashing::solve(survey)
    }

    fn fast(survey: &Survey<'_>, out: &mut dyn Write) -> io::Result<()> {
        let mut printer = Printer::new(out);
        fast::solve(survey, |index| printer.print(Field::new(index, b'\n')));
        printer.finish()
    }

    fn explain(survey: &Survey<'_>, output: &[u8]) -> Option<String> {
        let mut right = Vec::new();
        fast::solve(survey, |index| right.push(index));
        explain::explain(survey, &right, output)
    }
}
