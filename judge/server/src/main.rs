//! A course's submission site. docs/server.md is its manual.
//!
//! `web` accepts a submission, and `store` commits it together with its job. The `grader`, in this
//! process or on another machine, takes the job, gets the problem from `problem_files`, and stores
//! the result. Processes share the database and nothing else.

mod clock;
mod commands;
mod data_folder;
mod grader;
mod grades;
mod output;
mod problem_files;
mod problem_settings;
mod provider;
mod secret;
mod shutdown;
mod standing;
mod store;
mod submission_rules;
mod web;
mod window;
mod work;

use std::process::ExitCode;

fn main() -> ExitCode {
    judge::init();
    match commands::run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::log(format_args!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}
