//! `judge trace`.

use anyhow::{Result, ensure};
use clap::Args;

use super::Status;
use crate::output::terminal::trace;
use crate::system::console;

/// The drawing grows with the square of this.
const MAX_CHARACTERS: usize = 500;

/// Show Knuth-Morris-Pratt step by step
#[derive(Args)]
pub(super) struct Trace {
    /// What to search for
    pattern: String,
    /// What to search in
    text: String,
}

impl Trace {
    pub(super) fn execute(self) -> Result<Status> {
        ensure!(
            !self.pattern.is_empty(),
            "the pattern is empty, so there is nothing to trace"
        );
        let longest = self.pattern.chars().count().max(self.text.chars().count());
        ensure!(
            longest <= MAX_CHARACTERS,
            "a trace draws at most {MAX_CHARACTERS} characters, and this has {longest}"
        );
        console::print(trace::render(&self.pattern, &self.text))?;
        Ok(Status::Success)
    }
}
