//! Files, threads and messages on this machine. Nothing here knows of problems or programs.

pub(crate) mod atomic;
pub(crate) mod cache;
pub(crate) mod console;
pub(crate) mod digest;
pub(crate) mod environment;
pub(crate) mod progress;
pub(crate) mod text;
pub(crate) mod workers;
