//! A course's submission site. docs/server.md is its manual.
//!
//! `web` takes a submission and `store` commits it together with its job. A `grader`, in this
//! process or on another machine, takes the job, gets the problem from the `catalog`, and stores
//! the result. Processes share the database and nothing else.

mod admission;
mod catalog;
mod clock;
mod commands;
mod folder;
mod grader;
mod secret;
mod standing;
mod store;
mod web;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    judge::init();
    match commands::run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            log(format_args!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}

/// Writes a line to standard error. A closed log must not stop the site, as `eprintln` would.
fn log(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}
