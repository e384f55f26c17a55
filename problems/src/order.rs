//! Natural sort order, in which `9` comes before `10`.

use std::cmp::Ordering;

/// Compares names, taking numbers by value and ignoring case. Only identical names are equal.
///
/// ```
/// let mut names = ["test10", "Test9", "test09b"];
/// names.sort_by(|a, b| problems::natural_order(a, b));
/// assert_eq!(names, ["Test9", "test09b", "test10"]);
/// ```
pub fn natural_order(a: &str, b: &str) -> Ordering {
    sort_key(a).cmp(sort_key(b)).then_with(|| a.cmp(b))
}

/// One item per character or number. A number sorts like `'0'`, then by length, then by digits.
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
