//! Descriptions of a problem's inputs, as in the file `input.format`.
//!
//! A description is at once a validator, a generator and a shrinker. This crate maps bytes to
//! bytes, and runs no programs. docs/input-format.md defines the language.
//!
//! ```
//! use input_format::{Format, Size};
//!
//! let format = Format::parse("n:1..10^5\na[n]:1..n\nwhere distinct(a)")?;
//! let permutation = format.generate(Size::Small, 7).unwrap();
//! assert!(format.validate(&permutation[..]).is_ok());
//!
//! let why = format.validate(&b"2\n1 3\n"[..]).unwrap_err();
//! assert!(why.to_string().starts_with("line 2: a is 3, and must be at most 2"));
//! # Ok::<(), input_format::ParseError>(())
//! ```

mod alphabet;
mod format;
mod generate;
mod guess;
mod infer;
mod layout;
mod lines;
mod number;
mod parse;
mod random;
mod read;
mod regularity;
mod rules;
mod shrink;
mod shrink_text;
mod values;
mod vary;

pub use self::format::Format;
pub use self::generate::Size;
#[doc(hidden)]
pub use self::guess::Guess;
pub use self::infer::{Inference, OpenInput, infer};
pub use self::parse::ParseError;
pub use self::read::Invalid;
#[doc(hidden)]
pub use self::regularity::Regularity;
pub use self::shrink_text::shrink_text;
#[doc(hidden)]
pub use self::vary::vary_text;
