//! The KMP search, over a whole text or one that arrives in pieces.

use super::prefix::fallback_table_by;
use super::{Comparison, Equality, Exact};

/// A pattern with its [fallback table](super::fallback_table), built once in O(m) and reused.
///
/// A search of n elements makes at most 2n comparisons: each one either moves on in the text or
/// slides the pattern forward.
///
/// ```
/// use solutions::kmp::Matcher;
///
/// let matcher = Matcher::new(&[3, 1, 3]);
/// assert_eq!(matcher.find(&[0, 3, 1, 3]), Some(1));
/// assert_eq!(matcher.find(&[3, 1, 4]), None);
/// ```
#[derive(Clone, Debug)]
pub struct Matcher<'p, T, E = Exact> {
    pub(super) pattern: &'p [T],
    fallback: Vec<Option<usize>>,
    equality: E,
}

impl<'p, T: PartialEq> Matcher<'p, T> {
    /// Prepares to search for `pattern`, comparing with `==`.
    ///
    /// ```
    /// # use solutions::kmp::Matcher;
    /// assert_eq!(Matcher::new(&["to", "be"]).find(&["not", "to", "be"]), Some(1));
    /// ```
    pub fn new(pattern: &'p [T]) -> Self {
        Self::with_equality(pattern, Exact)
    }
}

impl<'p, T, E: Equality<T>> Matcher<'p, T, E> {
    /// Prepares to search for `pattern`, comparing with `equality`.
    ///
    /// ```
    /// # use solutions::kmp::{IgnoreAsciiCase, Matcher};
    /// assert_eq!(Matcher::with_equality(b"kmp", IgnoreAsciiCase).find(b"KMP"), Some(0));
    /// ```
    pub fn with_equality(pattern: &'p [T], equality: E) -> Self {
        let fallback = fallback_table_by(pattern, &equality);
        Self {
            pattern,
            fallback,
            equality,
        }
    }

    /// Where the first match starts.
    ///
    /// ```
    /// # use solutions::kmp::Matcher;
    /// assert_eq!(Matcher::new(b"ababc").find(b"abababc"), Some(2));
    /// ```
    pub fn find(&self, text: &[T]) -> Option<usize> {
        self.find_iter(text).next()
    }

    /// Where each match starts, overlaps included. Reads the text only as far as it is asked to.
    ///
    /// ```
    /// # use solutions::kmp::Matcher;
    /// assert!(Matcher::new(b"aa").find_iter(b"aaaa").eq([0, 1, 2]));
    /// ```
    pub fn find_iter(&self, text: &[T]) -> impl Iterator<Item = usize> {
        let mut stream = self.stream();
        text.iter().filter_map(move |item| stream.push(item))
    }

    /// Starts a search of a text that arrives piece by piece.
    ///
    /// ```
    /// # use solutions::kmp::Matcher;
    /// let matcher = Matcher::new(b"ab");
    /// let mut stream = matcher.stream();
    /// assert_eq!([stream.push(&b'a'), stream.push(&b'b')], [None, Some(0)]);
    /// ```
    pub fn stream(&self) -> Stream<'_, T, E> {
        Stream {
            matcher: self,
            matched: 0,
            position: 0,
        }
    }

    /// Searches all of `text`, shows `observe` each comparison in turn, and returns the starts.
    ///
    /// ```
    /// # use solutions::kmp::Matcher;
    /// let mut comparisons = 0;
    /// let starts = Matcher::new(b"aab").trace(b"aaaaab", |_| comparisons += 1);
    /// assert_eq!((starts, comparisons), (vec![3], 9));
    /// ```
    pub fn trace(&self, text: &[T], mut observe: impl FnMut(Comparison)) -> Vec<usize> {
        let mut matched = 0;
        let mut starts = Vec::new();
        for (text_index, item) in text.iter().enumerate() {
            let report = |pattern_index, equal| {
                observe(Comparison {
                    text_index,
                    pattern_index,
                    equal,
                })
            };
            if self.advance(&mut matched, item, report) {
                starts.push(text_index + 1 - self.pattern.len());
            }
        }
        starts
    }

    /// Extends a partial match of `matched` elements by `item`. Returns whether a match ends there.
    #[inline]
    pub(super) fn advance(
        &self,
        matched: &mut usize,
        item: &T,
        mut report: impl FnMut(usize, bool),
    ) -> bool {
        // `matched` stays below the pattern's length, so only an empty pattern skips the loop.
        while let Some(expected) = self.pattern.get(*matched) {
            let equal = self.equality.equal(expected, item);
            report(*matched, equal);
            if equal {
                *matched += 1;
                let complete = *matched == self.pattern.len();
                if complete {
                    *matched = self.fallback[*matched].unwrap_or(0);
                }
                return complete;
            }
            match self.fallback[*matched] {
                Some(shorter) => *matched = shorter,
                None => break,
            }
        }
        *matched = 0;
        false
    }
}

/// A search in progress, made by [`Matcher::stream`]. It keeps two numbers and none of the text.
///
/// Starts count from the first element fed, across chunks.
///
/// ```
/// use solutions::kmp::Matcher;
///
/// let matcher = Matcher::new(b"ruby");
/// let mut stream = matcher.stream();
/// assert_eq!(stream.feed(b"a ru"), []);
/// assert_eq!(stream.feed(b"by"), [2]);
/// ```
#[derive(Debug)]
pub struct Stream<'m, T, E = Exact> {
    matcher: &'m Matcher<'m, T, E>,
    matched: usize,
    position: usize,
}

impl<'m, T, E: Equality<T>> Stream<'m, T, E> {
    /// Reads one element. If a match ends with it, returns where that match starts.
    ///
    /// ```
    /// # use solutions::kmp::Matcher;
    /// let matcher = Matcher::new(&[5, 5]);
    /// let mut stream = matcher.stream();
    /// assert_eq!([5, 5, 5].map(|item| stream.push(&item)), [None, Some(0), Some(1)]);
    /// ```
    #[inline]
    pub fn push(&mut self, item: &T) -> Option<usize> {
        self.position += 1;
        let complete = self.matcher.advance(&mut self.matched, item, |_, _| {});
        complete.then(|| self.position - self.matcher.pattern.len())
    }

    /// Reads all of `chunk`, and returns the starts of the matches that end in it.
    ///
    /// ```
    /// # use solutions::kmp::Matcher;
    /// let matcher = Matcher::new(b"aa");
    /// let mut stream = matcher.stream();
    /// assert_eq!(stream.feed(b"aa"), [0]);
    /// assert_eq!(stream.feed(b"aa"), [1, 2]);
    /// ```
    pub fn feed(&mut self, chunk: &[T]) -> Vec<usize> {
        chunk.iter().filter_map(|item| self.push(item)).collect()
    }

    /// Starts a new text: forgets the partial match, and counts from 0 again.
    ///
    /// ```
    /// # use solutions::kmp::Matcher;
    /// let matcher = Matcher::new(b"ab");
    /// let mut stream = matcher.stream();
    /// stream.push(&b'a');
    /// stream.reset();
    /// assert_eq!(stream.feed(b"bab"), [1]);
    /// ```
    pub fn reset(&mut self) {
        (self.matched, self.position) = (0, 0);
    }
}

// A derived `Clone` would require `T: Clone` and `E: Clone`, though both are only borrowed.
impl<T, E> Clone for Stream<'_, T, E> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}
