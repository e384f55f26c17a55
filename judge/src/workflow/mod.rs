//! Work that takes many gradings. It returns data, and leaves the printing to its caller.

pub(crate) mod class;
pub mod gradebook;
pub(crate) mod harden;
pub(crate) mod infer;
pub(crate) mod mutate;
pub(crate) mod stress;
pub(crate) mod verify;
