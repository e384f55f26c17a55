//! Knuth-Morris-Pratt string matching, over slices of anything comparable.
//!
//! A *border* of a string is a shorter string that is both its prefix and its suffix. When a
//! partial match fails, its borders are the only partial matches still alive, so a search never
//! has to step back in the text.
//!
//! | to | use |
//! | --- | --- |
//! | search any slice, whole or as it arrives | [`Matcher`], [`Stream`] |
//! | search bytes as fast as possible | [`ByteMatcher`] |
//! | spend exactly one step on each byte | [`Automaton`] |
//! | see the tables | [`prefix_function`], [`OnlinePrefixFunction`], [`fallback_table`] |
//! | study one string | [`borders`], [`shortest_period`] |
//! | watch each comparison | [`Matcher::trace`], [`naive_trace`] |
//!
//! Matches may overlap, and an empty pattern has none.
//!
//! ```
//! use solutions::kmp::Matcher;
//!
//! let starts: Vec<_> = Matcher::new(b"ABAB").find_iter(b"ABABCABABABD").collect();
//! assert_eq!(starts, [0, 5, 7]);
//! ```

mod automaton;
mod bytes;
mod comparison;
mod equality;
mod matcher;
mod naive;
mod prefix;

pub use automaton::Automaton;
pub use bytes::ByteMatcher;
pub use comparison::Comparison;
pub use equality::{Equality, Exact, IgnoreAsciiCase};
pub use matcher::{Matcher, Stream};
pub use naive::{naive_search, naive_trace};
pub use prefix::{OnlinePrefixFunction, borders, fallback_table, prefix_function, shortest_period};
