//! Find all: list every start of a pattern in a text, overlaps included.

use std::io::{self, Write};

use super::z_function::{self, z_function};
use crate::budget::Budget;
use crate::challenge::Challenge;
use crate::input::{InputError, Lines};
use crate::kmp::{ByteMatcher, Matcher};

pub(crate) struct FindAll;

pub(crate) struct Search<'a> {
    text: &'a [u8],
    pattern: &'a [u8],
}

impl Challenge for FindAll {
    type Input<'a> = Search<'a>;
    type Answer = Vec<usize>;

    const CROSS_CHECK: &'static str = z_function::NAME;

    fn parse(input: &[u8]) -> Result<Search<'_>, InputError> {
        let mut lines = Lines::new(input)?;
        let text = lines.word("the text")?;
        let pattern = lines.word("the pattern")?;
        lines.end("the pattern")?;
        Ok(Search { text, pattern })
    }

    fn print(starts: &Vec<usize>, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", starts.len())?;
        starts.iter().try_for_each(|start| writeln!(out, "{start}"))
    }

    fn naive(&Search { text, pattern }: &Search<'_>, budget: &mut Budget) -> Option<Vec<usize>> {
        let mut starts = Vec::new();
        for (start, window) in text.windows(pattern.len()).enumerate() {
            if budget.equal(pattern, window)? {
                starts.push(start);
            }
        }
        Some(starts)
    }

    fn model(Search { text, pattern }: &Search<'_>) -> Vec<usize> {
        Matcher::new(pattern).find_iter(text).collect()
    }

    fn cross_check(&Search { text, pattern }: &Search<'_>) -> Vec<usize> {
        let z = z_function(&[pattern, text].concat());
        (0..text.len())
            .filter(|start| z[pattern.len() + start] >= pattern.len())
            .collect()
    }

    fn fast(Search { text, pattern }: &Search<'_>, out: &mut dyn Write) -> io::Result<()> {
        Self::print(&ByteMatcher::new(pattern).find_iter(text).collect(), out)
    }
}
