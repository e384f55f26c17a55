//! The search for bytes, which skips the text that cannot start a match.

use std::iter;

use memchr::memmem::Finder;

use super::Matcher;

/// The most bytes that a skip looks for. Bounding it bounds the cost of restarting a skip.
const HEAD_LENGTH: usize = 32;

/// A [`Matcher`] for bytes that crosses ordinary text at the speed of vector instructions.
///
/// While no partial match is alive, it skips to the next occurrence of the pattern's first few
/// bytes. KMP takes over from there, so listing all overlapping matches is O(n) on any text,
/// where restarting a substring search after each match is O(n·m).
///
/// ```
/// use solutions::kmp::ByteMatcher;
///
/// assert!(ByteMatcher::new(b"ana").find_iter(b"bananas").eq([1, 3]));
/// ```
#[derive(Clone, Debug)]
pub struct ByteMatcher<'p> {
    matcher: Matcher<'p, u8>,
    head: Finder<'p>,
}

impl<'p> ByteMatcher<'p> {
    /// Prepares to search for `pattern`, in O(m).
    ///
    /// ```
    /// # use solutions::kmp::ByteMatcher;
    /// assert_eq!(ByteMatcher::new("é".as_bytes()).find("café".as_bytes()), Some(3));
    /// ```
    pub fn new(pattern: &'p [u8]) -> Self {
        let head = Finder::new(&pattern[..pattern.len().min(HEAD_LENGTH)]);
        Self {
            matcher: Matcher::new(pattern),
            head,
        }
    }

    /// Where the first match starts.
    ///
    /// ```
    /// # use solutions::kmp::ByteMatcher;
    /// assert_eq!(ByteMatcher::new(b"nab").find(b"bananas"), None);
    /// ```
    pub fn find(&self, text: &[u8]) -> Option<usize> {
        self.find_iter(text).next()
    }

    /// Where each match starts, overlaps included. Reads the text only as far as it is asked to.
    ///
    /// ```
    /// # use solutions::kmp::ByteMatcher;
    /// assert_eq!(ByteMatcher::new(b"aa").find_iter(&[b'a'; 1000]).count(), 999);
    /// ```
    pub fn find_iter(&self, text: &[u8]) -> impl Iterator<Item = usize> {
        let (mut position, mut matched) = (0, 0);
        iter::from_fn(move || {
            loop {
                if matched == 0 {
                    // The head's last byte is left to KMP, which notices if it completes a match.
                    let skipped = self.head.needle().len().checked_sub(1)?;
                    position += self.head.find(&text[position..])? + skipped;
                    matched = skipped;
                }
                let byte = text.get(position)?;
                position += 1;
                if self.matcher.advance(&mut matched, byte, |_, _| {}) {
                    return Some(position - self.matcher.pattern.len());
                }
            }
        })
    }
}
