//! Inputs of `mines`.

mod given_words;
mod input;
mod many_words;
mod packed_cases;
mod packing;
mod small;

use crate::generator::Generator;
use crate::recipe::Family;
use crate::search_case;
use input::MinesInput;

/// Inputs of `mines`: jewels, bombs, and a line of mines.
pub static MINES: Generator = Generator::new::<MinesInput>("mines", FAMILIES, small::input);

const FAMILIES: &[&[Family]] = &[
    &[
        given_words::SPELLED,
        many_words::PLANTED,
        many_words::DICTIONARY,
        given_words::EVERY_MINE,
        packed_cases::EVERY_WORD,
        given_words::SPLIT_WORDS,
        packed_cases::NESTED_WORDS,
        packed_cases::SUFFIX_CHAINS,
        many_words::NEAR_MISS,
    ],
    &search_case::families::<MinesInput>(),
];
