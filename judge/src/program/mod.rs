//! From source files to a process that runs under limits.

pub(crate) mod compile;
pub(crate) mod file;
pub(crate) mod host;
pub(crate) mod language;
pub(crate) mod lexer;
pub(crate) mod run;
pub(crate) mod settings;
pub(crate) mod source;
pub(crate) mod toolchain;
