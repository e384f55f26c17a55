//! The order in which a person would list names.

use std::cmp::Ordering;

/// Compares names with numbers by value and letters in either case. Only equal names tie.
///
/// ```
/// let mut names = ["test10", "Test9", "test09b"];
/// names.sort_by(|a, b| problems::natural_order(a, b));
/// assert_eq!(names, ["Test9", "test09b", "test10"]);
/// ```
pub fn natural_order(a: &str, b: &str) -> Ordering {
    sort_key(a).cmp(sort_key(b)).then_with(|| a.cmp(b))
}

/// Each character, or each number as `'0'` with its length and its digits.
fn sort_key(mut rest: &str) -> impl Iterator<Item = (char, usize, &str)> {
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        if first.is_ascii_digit() {
            let length = rest.bytes().take_while(u8::is_ascii_digit).count();
            let digits = rest[..length].trim_start_matches('0');
            rest = &rest[length..];
            Some(('0', digits.len(), digits))
        } else {
            rest = &rest[first.len_utf8()..];
            Some((first.to_lowercase().next().unwrap_or(first), 0, ""))
        }
    })
}
