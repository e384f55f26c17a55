//! Prefix function: print π(s).

use std::io::{self, Write};

use super::z_function::{self, z_function};
use crate::budget::Budget;
use crate::challenge::Challenge;
use crate::input::InputError;
use crate::kmp;

pub(crate) struct PrefixFunction;

impl Challenge for PrefixFunction {
    type Input<'a> = &'a [u8];
    type Answer = Vec<usize>;

    const CROSS_CHECK: &'static str = z_function::NAME;

    fn parse(input: &[u8]) -> Result<&[u8], InputError> {
        super::parse_string(input)
    }

    fn print(pi: &Vec<usize>, out: &mut dyn Write) -> io::Result<()> {
        let mut separator = "";
        for border in pi {
            write!(out, "{separator}{border}")?;
            separator = " ";
        }
        writeln!(out)
    }

    fn naive(s: &&[u8], budget: &mut Budget) -> Option<Vec<usize>> {
        let longest_border = |end: usize| {
            let mut length = end - 1;
            while !budget.equal(&s[..length], &s[end - length..end])? {
                length -= 1;
            }
            Some(length)
        };
        (1..=s.len()).map(longest_border).collect()
    }

    fn model(s: &&[u8]) -> Vec<usize> {
        kmp::prefix_function(s)
    }

    fn cross_check(s: &&[u8]) -> Vec<usize> {
        // The longest border that ends at a letter is the earliest copy of a prefix that covers it.
        let mut pi = vec![0; s.len()];
        let mut covered = 0;
        for (start, length) in z_function(s).into_iter().enumerate().skip(1) {
            covered = covered.max(start);
            while covered < start + length {
                pi[covered] = covered - start + 1;
                covered += 1;
            }
        }
        pi
    }
}
