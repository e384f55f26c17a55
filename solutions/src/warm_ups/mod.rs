//! Four small challenges, each one use of the prefix function.
//!
//! Their models are linear already. Their cross-checks use the Z-function instead.

mod border_counts;
mod find_all;
mod prefix_function;
mod shortest_palindrome;
#[cfg(test)]
mod tests;
mod z_function;

pub(crate) use border_counts::BorderCounts;
pub(crate) use find_all::FindAll;
pub(crate) use prefix_function::PrefixFunction;
pub(crate) use shortest_palindrome::ShortestPalindrome;

use crate::input::{InputError, Lines};

/// Reads an input that is a single string.
fn parse_string(input: &[u8]) -> Result<&[u8], InputError> {
    let mut lines = Lines::new(input)?;
    let string = lines.word("the string")?;
    lines.end("the string")?;
    Ok(string)
}
