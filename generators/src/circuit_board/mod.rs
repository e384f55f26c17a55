//! Inputs of `circuit-board`.

mod families;
mod grid;
mod input;
mod occurrences;
mod packing;
mod small;

use crate::generator::Generator;
use crate::shrink::{Input, shrink};
use input::Scan;

/// Inputs of `circuit-board`: a board, and a pattern to find in it.
pub static CIRCUIT_BOARD: Generator = Generator {
    name: "circuit-board",
    families: families::FAMILIES,
    validate: |input| Scan::parse(input).map(drop),
    small_input: |random| small::scan(random).render(),
    shrink: shrink::<Scan>,
};
