//! The programs that make a problem's tests.

pub(crate) mod sandboxed;
pub(crate) mod shrink;
