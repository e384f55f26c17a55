//! Knuth-Morris-Pratt, and the solutions to the built-in challenges.
//!
//! [`kmp`] is the string-matching library. Each challenge has a [`Solver`], which answers an input
//! by any [`Method`], confirms an answer independently, and explains a wrong one.
//!
//! ```
//! use solutions::{MINES, Method};
//!
//! let input = b"1\nruby\n1\ntnt\nmud oldruby rubytnt\n";
//! assert_eq!(MINES.solve(input, Method::Fast)?, b"1\n");
//! # Ok::<(), solutions::InputError>(())
//! ```

pub mod kmp;

mod aho_corasick;
mod budget;
mod challenge;
mod circuit_board;
mod fingerprint;
mod input;
mod message;
mod method;
mod mines;
mod output_diff;
mod platform;
mod printer;
mod solver;
#[cfg(test)]
mod test_support;
mod warm_ups;

pub use input::InputError;
pub use method::{Method, UnknownMethod};
pub use solver::Solver;

/// Finds every occurrence of a rectangular pattern in a board.
pub static CIRCUIT_BOARD: Solver = Solver::of::<circuit_board::CircuitBoard>();

/// Lists the mines that hold a jewel and no bomb.
pub static MINES: Solver = Solver::of::<mines::Mines>();

/// Prints the prefix function of a string.
pub static PREFIX_FUNCTION: Solver = Solver::of::<warm_ups::PrefixFunction>();

/// Lists every start of a pattern in a text, overlaps included.
pub static FIND_ALL: Solver = Solver::of::<warm_ups::FindAll>();

/// Prints the shortest palindrome that ends in a string.
pub static SHORTEST_PALINDROME: Solver = Solver::of::<warm_ups::ShortestPalindrome>();

/// Counts the occurrences of each prefix of a string that is also its suffix.
pub static BORDER_COUNTS: Solver = Solver::of::<warm_ups::BorderCounts>();
