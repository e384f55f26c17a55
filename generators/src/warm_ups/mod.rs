//! Inputs of the four warm-ups, which all read lines of lowercase letters.

mod families;
mod input;
mod small;

use crate::generator::Generator;
use families::{ONE_STRING, SEARCH};
use input::Lines;

/// Inputs of `prefix-function`: one string.
pub static PREFIX_FUNCTION: Generator =
    Generator::new::<Lines<1>>("prefix-function", ONE_STRING, small::bordered);

/// Inputs of `find-all`: a text, then a pattern.
pub static FIND_ALL: Generator = Generator::new::<Lines<2>>("find-all", SEARCH, small::search);

/// Inputs of `shortest-palindrome`: one string.
pub static SHORTEST_PALINDROME: Generator =
    Generator::new::<Lines<1>>("shortest-palindrome", ONE_STRING, small::mirrored);

/// Inputs of `border-counts`: one string.
pub static BORDER_COUNTS: Generator =
    Generator::new::<Lines<1>>("border-counts", ONE_STRING, small::bordered);
