//! Results as text for a terminal.

pub(crate) mod class;
pub(crate) mod findings;
pub(crate) mod harden;
pub(crate) mod result;
pub(crate) mod similarity;
pub(crate) mod statement;
mod table;
pub(crate) mod trace;

pub(crate) use self::table::Table;
