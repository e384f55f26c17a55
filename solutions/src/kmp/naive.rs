//! The brute-force search, which tries every start. It is the baseline for comparisons with KMP.

use super::Comparison;

/// Where each match starts, by trying the pattern at every position. O(n·m) at worst.
///
/// ```
/// use solutions::kmp::naive_search;
///
/// assert_eq!(naive_search(b"ABAB", b"ABABCABAB"), [0, 5]);
/// ```
pub fn naive_search<T: PartialEq>(pattern: &[T], text: &[T]) -> Vec<usize> {
    naive_trace(pattern, text, |_| {})
}

/// Does a [`naive_search`], and shows `observe` each comparison in turn.
///
/// ```
/// use solutions::kmp::naive_trace;
///
/// let mut comparisons = 0;
/// let starts = naive_trace(b"aab", b"aaaaab", |_| comparisons += 1);
/// assert_eq!((starts, comparisons), (vec![3], 12));
/// ```
pub fn naive_trace<T: PartialEq>(
    pattern: &[T],
    text: &[T],
    mut observe: impl FnMut(Comparison),
) -> Vec<usize> {
    if pattern.is_empty() || pattern.len() > text.len() {
        return Vec::new();
    }
    let matches_at = |start: &usize| {
        pattern.iter().enumerate().all(|(pattern_index, expected)| {
            let text_index = start + pattern_index;
            let equal = *expected == text[text_index];
            observe(Comparison {
                text_index,
                pattern_index,
                equal,
            });
            equal
        })
    };
    (0..=text.len() - pattern.len())
        .filter(matches_at)
        .collect()
}
