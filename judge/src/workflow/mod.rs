//! Work that takes many gradings. It returns data, and leaves the printing to its caller.

pub(crate) mod assignment;
pub(crate) mod class;
pub mod gradebook;
pub(crate) mod harden;
pub(crate) mod infer;
pub(crate) mod lms;
pub(crate) mod mutate;
pub(crate) mod sheet;
pub(crate) mod similarity;
pub(crate) mod stress;
pub(crate) mod verify;
