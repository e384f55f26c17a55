//! Inputs of `circuit-board`.

mod families;
mod grid;
mod input;
mod occurrences;
mod packing;
mod small;

use crate::generator::Generator;
use crate::shrink::{Input, shrink};
use input::BoardInput;

/// Inputs of `circuit-board`: a board, and a pattern to find in it.
pub static CIRCUIT_BOARD: Generator = Generator {
    name: "circuit-board",
    families: families::FAMILIES,
    validate: |input| BoardInput::parse(input).map(drop),
    small_input: |random| small::input(random).render(),
    shrink: shrink::<BoardInput>,
};
