//! Files, threads and messages on this machine. Nothing here knows of problems or programs.

pub(crate) mod atomic;
mod cache;
pub(crate) mod console;
pub(crate) mod digest;
mod environment;
mod files;
mod progress;
mod text;
mod workers;

pub(crate) use self::cache::{Cache, read_json, write_json};
pub(crate) use self::console::{BAD, BOLD, FAINT, GOOD, WARNING, paint, without_colour};
pub(crate) use self::digest::stamp;
pub(crate) use self::environment::{checkout, output_of, variable};
pub(crate) use self::files::{
    cannot, has_extension, read_versioned, read_yaml, sorted_entries, start_of, start_of_file,
};
pub(crate) use self::progress::{Bar, Progress};
pub(crate) use self::text::{
    composed, counted, first_lines, indented, last_lines, number_in, printable, quoted,
};
pub(crate) use self::workers::Workers;
