//! Hands a problem to another system.

mod bundle;
mod gradescope;
mod kattis;
mod latex;
mod names;

pub(crate) use self::bundle::{Bundle, Content, Destination};
pub(crate) use self::gradescope::{Autograder, Binary, Setup, Visibility, export_gradescope};
pub(crate) use self::kattis::{KattisFormat, export_kattis};
pub(super) use self::names::{in_order, safe_name};
