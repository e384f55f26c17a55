//! Inputs of `mines`.

mod families;
mod input;
mod packing;
mod small;

use crate::generator::Generator;
use crate::shrink::{Input, shrink};
use input::Survey;

/// Inputs of `mines`: jewels, bombs, and a line of mines.
pub static MINES: Generator = Generator {
    name: "mines",
    families: families::FAMILIES,
    validate: |input| Survey::parse(input).map(drop),
    small_input: |random| small::survey(random).render(),
    shrink: shrink::<Survey>,
};
