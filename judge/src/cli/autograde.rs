//! `judge autograde`, which only the scripts of `judge export gradescope` call.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use sandbox::Isolation;

use super::Status;
use crate::output::export::Autograder;
use crate::system::{console, printable};

/// Grade the submission in a Gradescope container
#[derive(Args)]
pub(super) struct Autograde {
    /// The folder that holds source, submission and results
    root: PathBuf,
    /// Only build the checker and make the tests
    #[arg(long)]
    prepare: bool,
    /// Require this isolation level
    #[arg(long, value_name = "NAME")]
    isolation: Option<Isolation>,
}

impl Autograde {
    pub(super) fn execute(self) -> Result<Status> {
        let autograder = Autograder::open(&self.root, self.isolation);
        if self.prepare {
            return autograder.map(|_| Status::Success);
        }
        // Gradescope shows what is printed to instructors, and not to students.
        match autograder.and_then(|autograder| autograder.grade()) {
            Ok(notes) => console::print(notes)?,
            Err(cause) => {
                Autograder::write_judge_error(&self.root)?;
                console::print(printable(&format!(
                    "Why the autograder failed:\n{cause:#}\n"
                )))?;
            }
        }
        Ok(Status::Success)
    }
}
