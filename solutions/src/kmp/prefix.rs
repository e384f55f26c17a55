//! The prefix function, and what can be read from it.

use super::{Equality, Exact};

/// The prefix function π: entry `i` is the length of the longest border of `items[..=i]`. O(n).
///
/// ```
/// use solutions::kmp::prefix_function;
///
/// assert_eq!(prefix_function(b"ababaca"), [0, 0, 1, 2, 3, 0, 1]);
/// ```
pub fn prefix_function<T: PartialEq>(items: &[T]) -> Vec<usize> {
    prefix_function_by(items, &Exact)
}

fn prefix_function_by<T>(items: &[T], equality: &impl Equality<T>) -> Vec<usize> {
    let mut pi = Vec::with_capacity(items.len());
    for item in items {
        pi.push(next_border(items, &pi, item, equality));
    }
    pi
}

/// The longest border of `items[..pi.len()]` followed by `next`.
fn next_border<T>(items: &[T], pi: &[usize], next: &T, equality: &impl Equality<T>) -> usize {
    let Some(mut border) = pi.last().copied() else {
        return 0;
    };
    // A border grows by at most one per element and shrinks at each turn: O(n) turns in all.
    while !equality.equal(&items[border], next) {
        if border == 0 {
            return 0;
        }
        border = pi[border - 1];
    }
    border + 1
}

/// The prefix function of a sequence that arrives one element at a time.
///
/// ```
/// use solutions::kmp::OnlinePrefixFunction;
///
/// let mut pi = OnlinePrefixFunction::new();
/// let values: Vec<_> = "aabda".chars().map(|letter| pi.push(letter)).collect();
/// assert_eq!(values, [0, 1, 0, 0, 1]);
/// ```
#[derive(Clone, Debug)]
pub struct OnlinePrefixFunction<T> {
    items: Vec<T>,
    pi: Vec<usize>,
}

impl<T: PartialEq> OnlinePrefixFunction<T> {
    /// Starts with the empty sequence.
    ///
    /// ```
    /// # use solutions::kmp::OnlinePrefixFunction;
    /// assert!(OnlinePrefixFunction::<u8>::new().values().is_empty());
    /// ```
    pub fn new() -> Self {
        Self {
            items: Vec::new(),
            pi: Vec::new(),
        }
    }

    /// Appends `item` and returns the length of the whole sequence's longest border. Amortised O(1).
    ///
    /// ```
    /// # use solutions::kmp::OnlinePrefixFunction;
    /// let mut pi = OnlinePrefixFunction::new();
    /// assert_eq!([pi.push(7), pi.push(7), pi.push(8)], [0, 1, 0]);
    /// ```
    pub fn push(&mut self, item: T) -> usize {
        let border = next_border(&self.items, &self.pi, &item, &Exact);
        self.items.push(item);
        self.pi.push(border);
        border
    }

    /// The prefix function of everything pushed so far.
    ///
    /// ```
    /// # use solutions::kmp::OnlinePrefixFunction;
    /// let mut pi = OnlinePrefixFunction::new();
    /// pi.push('a');
    /// pi.push('a');
    /// assert_eq!(pi.values(), [0, 1]);
    /// ```
    pub fn values(&self) -> &[usize] {
        &self.pi
    }
}

impl<T: PartialEq> Default for OnlinePrefixFunction<T> {
    fn default() -> Self {
        Self::new()
    }
}

/// Knuth's fallback table, of `pattern.len() + 1` entries.
///
/// Entry `i` is the index to try after `pattern[i]` has failed to match; `None` means that none
/// can match, and the search moves on in the text. It improves on the prefix function by skipping
/// the borders that would compare the same element again. The last entry is the longest border
/// of the whole pattern, where the search resumes after a match.
///
/// ```
/// use solutions::kmp::fallback_table;
///
/// assert_eq!(fallback_table(b"abab"), [None, Some(0), None, Some(0), Some(2)]);
/// ```
pub fn fallback_table<T: PartialEq>(pattern: &[T]) -> Vec<Option<usize>> {
    fallback_table_by(pattern, &Exact)
}

pub(super) fn fallback_table_by<T>(
    pattern: &[T],
    equality: &impl Equality<T>,
) -> Vec<Option<usize>> {
    let mut table = Vec::with_capacity(pattern.len() + 1);
    table.push(None);
    for border in prefix_function_by(pattern, equality) {
        let failed = pattern.get(table.len());
        let would_fail_again = failed.is_some_and(|item| equality.equal(item, &pattern[border]));
        table.push(if would_fail_again {
            table[border]
        } else {
            Some(border)
        });
    }
    table
}

/// The lengths of all non-empty borders of `items`, shortest first. `items` itself is not one.
///
/// ```
/// use solutions::kmp::borders;
///
/// assert_eq!(borders(b"abacaba"), [1, 3]);
/// ```
pub fn borders<T: PartialEq>(items: &[T]) -> Vec<usize> {
    let pi = prefix_function(items);
    let mut lengths = Vec::new();
    let mut border = pi.last().copied().unwrap_or(0);
    while border > 0 {
        lengths.push(border);
        border = pi[border - 1];
    }
    lengths.reverse();
    lengths
}

/// The least `p > 0` with `items[i] == items[i + p]` wherever both exist, or 0 for no items.
///
/// The period need not divide the length.
///
/// ```
/// use solutions::kmp::shortest_period;
///
/// assert_eq!(shortest_period(b"abcabca"), 3);
/// assert_eq!(shortest_period(b"abcd"), 4);
/// ```
pub fn shortest_period<T: PartialEq>(items: &[T]) -> usize {
    items.len() - prefix_function(items).last().unwrap_or(&0)
}
