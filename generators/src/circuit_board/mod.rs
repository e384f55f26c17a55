//! Inputs of `circuit-board`.

mod families;
mod grid;
mod input;
mod occurrences;
mod packing;
mod small;

use crate::generator::Generator;
use crate::input::Input;
use input::BoardInput;

/// Inputs of `circuit-board`: a board, and a pattern to find in it.
pub static CIRCUIT_BOARD: Generator =
    Generator::new::<BoardInput>("circuit-board", families::FAMILIES, |random| {
        small::input(random).render()
    });
