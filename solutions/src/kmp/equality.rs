//! What it means for two elements to match.

/// Decides whether two elements match. Every `Fn(&T, &T) -> bool` is one.
///
/// It must be an equivalence (reflexive, symmetric and transitive), because a matcher infers how
/// the text compares from how the pattern compares with itself. A wildcard is not: with one, the
/// matches are unspecified.
///
/// ```
/// use solutions::kmp::Matcher;
///
/// let same_parity = |a: &u32, b: &u32| a % 2 == b % 2;
/// assert_eq!(Matcher::with_equality(&[1, 1], same_parity).find(&[2, 7, 9]), Some(1));
/// ```
pub trait Equality<T> {
    /// Whether `a` matches `b`.
    ///
    /// ```
    /// use solutions::kmp::{Equality, IgnoreAsciiCase};
    ///
    /// assert!(IgnoreAsciiCase.equal(&b'q', &b'Q'));
    /// ```
    fn equal(&self, a: &T, b: &T) -> bool;
}

/// Matches by `==`, as [`Matcher::new`](super::Matcher::new) does.
///
/// ```
/// use solutions::kmp::{Exact, Matcher};
///
/// assert_eq!(Matcher::with_equality(b"a", Exact).find(b"Aa"), Some(1));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Exact;

/// Matches bytes or characters, taking `A` to `Z` for `a` to `z`.
///
/// ```
/// use solutions::kmp::{IgnoreAsciiCase, Matcher};
///
/// assert_eq!(Matcher::with_equality(b"ruby", IgnoreAsciiCase).find(b"a RUBY"), Some(2));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct IgnoreAsciiCase;

impl<T: PartialEq> Equality<T> for Exact {
    fn equal(&self, a: &T, b: &T) -> bool {
        a == b
    }
}

impl Equality<u8> for IgnoreAsciiCase {
    fn equal(&self, a: &u8, b: &u8) -> bool {
        a.eq_ignore_ascii_case(b)
    }
}

impl Equality<char> for IgnoreAsciiCase {
    fn equal(&self, a: &char, b: &char) -> bool {
        a.eq_ignore_ascii_case(b)
    }
}

impl<T, F: Fn(&T, &T) -> bool> Equality<T> for F {
    fn equal(&self, a: &T, b: &T) -> bool {
        self(a, b)
    }
}
