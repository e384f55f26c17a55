//! A search that is fed its text.

use super::{Equality, Exact, Matcher};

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
    pub(super) fn new(matcher: &'m Matcher<'m, T, E>) -> Self {
        Self {
            matcher,
            matched: 0,
            position: 0,
        }
    }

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

// A derived `Clone` would ask it of `T` and `E`, which are only borrowed.
impl<T, E> Clone for Stream<'_, T, E> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}
