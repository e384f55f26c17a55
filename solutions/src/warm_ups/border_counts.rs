//! Border counts: how often each prefix of s that is also its suffix occurs in s.

use std::io::{self, Write};

use super::z_function::{self, z_function};
use crate::budget::Budget;
use crate::challenge::Challenge;
use crate::input::InputError;
use crate::kmp;

pub(crate) struct BorderCounts;

pub(crate) struct Border {
    length: usize,
    occurrences: usize,
}

impl Challenge for BorderCounts {
    type Input<'a> = &'a [u8];
    type Answer = Vec<Border>;

    const CROSS_CHECK: &'static str = z_function::NAME;

    fn parse(input: &[u8]) -> Result<&[u8], InputError> {
        super::parse_string(input)
    }

    fn print(borders: &Vec<Border>, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", borders.len())?;
        borders
            .iter()
            .try_for_each(|border| writeln!(out, "{} {}", border.length, border.occurrences))
    }

    fn naive(s: &&[u8], budget: &mut Budget) -> Option<Vec<Border>> {
        let mut borders = Vec::new();
        for length in 1..=s.len() {
            let prefix = &s[..length];
            if budget.equal(prefix, &s[s.len() - length..])? {
                let mut occurrences = 0;
                for window in s.windows(length) {
                    occurrences += usize::from(budget.equal(prefix, window)?);
                }
                borders.push(Border {
                    length,
                    occurrences,
                });
            }
        }
        Some(borders)
    }

    fn model(s: &&[u8]) -> Vec<Border> {
        // Each prefix occurs once as itself, and wherever it occurs, its longest border ends too.
        // Going from long to short, a prefix's count is complete before it is passed on.
        let pi = kmp::prefix_function(s);
        let mut occurrences = vec![1; s.len() + 1];
        for length in (1..=s.len()).rev() {
            occurrences[pi[length - 1]] += occurrences[length];
        }
        let lengths = kmp::borders(s).into_iter().chain([s.len()]);
        with_counts(lengths, |length| occurrences[length])
    }

    fn cross_check(s: &&[u8]) -> Vec<Border> {
        // A prefix occurs at each letter whose entry is at least its length.
        let z = z_function(s);
        let mut sorted = z.clone();
        sorted.sort_unstable();
        let at_least = |length| s.len() - sorted.partition_point(|&entry| entry < length);
        let lengths = (1..=s.len()).filter(|&length| z[s.len() - length] == length);
        with_counts(lengths, at_least)
    }
}

fn with_counts(
    lengths: impl Iterator<Item = usize>,
    count: impl Fn(usize) -> usize,
) -> Vec<Border> {
    let border = |length| Border {
        length,
        occurrences: count(length),
    };
    lengths.map(border).collect()
}
