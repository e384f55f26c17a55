//! Failures of the sandbox itself, as opposed to those of the program in it.

use std::fmt::Display;

use serde::{Deserialize, Serialize};

/// The sandbox could not do its work. This says nothing about the program in it.
#[derive(Clone, Debug, Deserialize, Serialize, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

/// Turns an error into "cannot STEP: CAUSE".
pub(crate) trait Context<T> {
    fn context(self, step: impl Display) -> Result<T, Error>;
}

impl<T, E: Display> Context<T> for Result<T, E> {
    fn context(self, step: impl Display) -> Result<T, Error> {
        self.map_err(|cause| Error(format!("cannot {step}: {cause}")))
    }
}
