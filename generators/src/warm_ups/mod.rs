//! Inputs of the four warm-ups, which all read lines of lowercase letters.

mod families;
mod input;
mod small;

use crate::generator::Generator;
use crate::random::Random;
use crate::recipe::Family;
use crate::shrink::{Input, shrink};
use input::Lines;

/// Inputs of `prefix-function`: one string.
pub static PREFIX_FUNCTION: Generator =
    warm_up::<1>("prefix-function", families::ONE_STRING, small::bordered);

/// Inputs of `find-all`: a text, then a pattern.
pub static FIND_ALL: Generator = warm_up::<2>("find-all", families::SEARCH, small::search);

/// Inputs of `shortest-palindrome`: one string.
pub static SHORTEST_PALINDROME: Generator =
    warm_up::<1>("shortest-palindrome", families::ONE_STRING, small::mirrored);

/// Inputs of `border-counts`: one string.
pub static BORDER_COUNTS: Generator =
    warm_up::<1>("border-counts", families::ONE_STRING, small::bordered);

const fn warm_up<const LINES: usize>(
    name: &'static str,
    families: &'static [&'static [Family]],
    small_input: fn(&mut Random) -> Vec<u8>,
) -> Generator {
    Generator {
        name,
        families,
        validate: |input| Lines::<LINES>::parse(input).map(drop),
        small_input,
        shrink: shrink::<Lines<LINES>>,
    }
}
