//! The search for bytes, which skips the text that cannot start a match.

use std::iter;

use memchr::memmem::Finder;

use super::Matcher;

/// A [`Matcher`] for bytes that crosses ordinary text at the speed of vector instructions.
///
/// While no partial match is alive, it skips to the next match with [`memchr::memmem`]. KMP takes
/// over from there, so listing all overlapping matches is O(n) on any text, where restarting a
/// substring search after each match is O(n·m).
///
/// ```
/// use solutions::kmp::ByteMatcher;
///
/// assert!(ByteMatcher::new(b"ana").find_iter(b"bananas").eq([1, 3]));
/// ```
#[derive(Clone, Debug)]
pub struct ByteMatcher<'p> {
    matcher: Matcher<'p, u8>,
    finder: Finder<'p>,
}

impl<'p> ByteMatcher<'p> {
    /// Prepares to search for `pattern`, in O(m).
    ///
    /// ```
    /// # use solutions::kmp::ByteMatcher;
    /// assert_eq!(ByteMatcher::new("é".as_bytes()).find("café".as_bytes()), Some(3));
    /// ```
    pub fn new(pattern: &'p [u8]) -> Self {
        Self {
            matcher: Matcher::new(pattern),
            finder: Finder::new(pattern),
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
                    // The skip includes the match that it finds, so no byte is scanned twice. KMP
                    // reads the match's last byte, so that it goes on from the match's border.
                    let skipped = self.matcher.pattern.len().checked_sub(1)?;
                    position += self.finder.find(&text[position..])? + skipped;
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
