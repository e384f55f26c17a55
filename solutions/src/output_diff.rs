//! Parses a submission's output and compares it with the answer, in order to explain a mistake.

use crate::input::{number, tokens};
use crate::message::excerpt;

/// The numbers in `output`, or a message about the first token that is not a number.
pub(crate) fn numbers(output: &[u8]) -> Result<Vec<usize>, String> {
    let mut numbers = Vec::new();
    for (index, line) in output.split(|&byte| byte == b'\n').enumerate() {
        for token in tokens(line) {
            numbers.push(number(token).ok_or_else(|| {
                format!(
                    "line {} of the output has `{}`, but the answer is only whole numbers from 0",
                    index + 1,
                    excerpt(token)
                )
            })?);
        }
    }
    Ok(numbers)
}

/// How a printed list differs from the right one, which is sorted and has no repeats.
pub(crate) enum Difference<T> {
    /// The right items, but the first of these is printed just before the second.
    Order(T, T),
    /// The right items, but this one more than once.
    Repeated(T),
    /// Both lists are sorted, and at least one is not empty.
    Items { missed: Vec<T>, extra: Vec<T> },
}

impl<T: Copy + Ord> Difference<T> {
    pub(crate) fn between(right: &[T], printed: &[T]) -> Option<Self> {
        let mut sorted = printed.to_vec();
        sorted.sort_unstable();
        let repeated = sorted
            .windows(2)
            .find(|pair| pair[0] == pair[1])
            .map(|pair| pair[0]);
        sorted.dedup();
        if sorted != right {
            return Some(Self::Items {
                missed: without(right, &sorted),
                extra: without(&sorted, right),
            });
        }
        let descent = printed.windows(2).find(|pair| pair[0] > pair[1]);
        repeated
            .map(Self::Repeated)
            .or(descent.map(|pair| Self::Order(pair[0], pair[1])))
    }
}

/// Whether `printed` holds just the items of the sorted list `right`, in any order.
pub(crate) fn same_items<T: Ord>(right: &[T], printed: impl ExactSizeIterator<Item = T>) -> bool {
    printed.len() == right.len() && {
        let mut sorted: Vec<_> = printed.collect();
        sorted.sort_unstable();
        sorted == right
    }
}

fn without<T: Copy + Ord>(items: &[T], sorted: &[T]) -> Vec<T> {
    items
        .iter()
        .copied()
        .filter(|item| sorted.binary_search(item).is_err())
        .collect()
}
