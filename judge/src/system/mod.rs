//! Files, threads and messages on this machine. Nothing here knows of problems or programs.

pub(crate) mod cache;
pub(crate) mod digest;
pub(crate) mod whole_file;
pub(crate) mod workers;
