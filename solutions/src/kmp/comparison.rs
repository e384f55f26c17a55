//! The unit of work that a traced search reports.

/// One comparison of a text element with a pattern element.
///
/// ```
/// use solutions::kmp::Matcher;
///
/// let mut seen = Vec::new();
/// Matcher::new(b"ab").trace(b"aab", |c| seen.push((c.text_index, c.pattern_index, c.equal)));
/// assert_eq!(seen, [(0, 0, true), (1, 1, false), (1, 0, true), (2, 1, true)]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// The index of the text's element.
    pub text_index: usize,
    /// The index of the pattern's element. The pattern lies at `text_index - pattern_index`.
    pub pattern_index: usize,
    /// Whether the two matched.
    pub equal: bool,
}
