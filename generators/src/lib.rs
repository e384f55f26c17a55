//! Inputs for the built-in challenges.
//!
//! Each challenge has a [`Generator`], which makes inputs from recipes, validates inputs, makes
//! small ones for stress tests and shrinks those that fail. A recipe is the name of a family and
//! its parameters. With a seed, it gives the same bytes on every machine and in every release.
//!
//! ```
//! use generators::FIND_ALL;
//!
//! let input = FIND_ALL.generate("spelled", &["text=fibonacci:8", "pattern=ab^2"], 0)?;
//! assert_eq!(input, b"abaababa\nabab\n");
//! assert!(FIND_ALL.validate(&input).is_ok());
//! # Ok::<(), generators::RecipeError>(())
//! ```

mod circuit_board;
mod collisions;
mod generator;
mod input;
mod mines;
mod random;
mod reader;
mod recipe;
mod search_case;
mod shapes;
mod shrink;
mod warm_ups;
mod word_spec;

pub use circuit_board::CIRCUIT_BOARD;
pub use generator::Generator;
pub use mines::MINES;
pub use reader::InvalidInput;
pub use recipe::RecipeError;
pub use warm_ups::{BORDER_COUNTS, FIND_ALL, PREFIX_FUNCTION, SHORTEST_PALINDROME};

/// The generator of every built-in challenge.
pub static ALL: [&Generator; 6] = [
    &CIRCUIT_BOARD,
    &MINES,
    &PREFIX_FUNCTION,
    &FIND_ALL,
    &SHORTEST_PALINDROME,
    &BORDER_COUNTS,
];
