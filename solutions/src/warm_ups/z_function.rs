//! The Z-function, which answers the same questions as the prefix function by other means.

pub(super) const NAME: &str = "Z-function";

/// Entry `i` is the length of the longest common prefix of `text` and `text[i..]`. O(n).
pub(super) fn z_function(text: &[u8]) -> Vec<usize> {
    let mut z = vec![text.len(); text.len()];
    // `text[left..right]` is the copy of a prefix that reaches furthest.
    let (mut left, mut right) = (0, 0);
    for i in 1..text.len() {
        let mut length = if i < right {
            z[i - left].min(right - i)
        } else {
            0
        };
        while text.get(i + length) == Some(&text[length]) {
            length += 1;
        }
        z[i] = length;
        if i + length > right {
            (left, right) = (i, i + length);
        }
    }
    z
}
