//! Finds out which isolation levels work on this host.

use crate::error::Context;
use crate::{End, Error, Isolation, Job, Limits, Sandbox, Setup, Spool};

impl Isolation {
    /// Opens a sandbox at this level and runs an empty job, since hosts fail at different steps.
    pub fn probe(self) -> Result<(), Error> {
        let mut sandbox = Sandbox::open(&Setup::new(self, Limits::default()))?;
        let nothing = Spool::output(0).context("make a temporary file")?;
        let outcome = sandbox.run(Job::new(Vec::new(), &nothing, &nothing))?;
        match outcome.end {
            End::Exited(0) => Ok(()),
            end => Err(Error::new(format!("a trial run ended in {end:?}"))),
        }
    }

    /// The strongest level that works here, and why each stronger one does not.
    pub fn strongest() -> (Self, Vec<(Self, Error)>) {
        let mut failures = Vec::new();
        for level in [Self::Namespaces, Self::Landlock, Self::User] {
            match level.probe() {
                Ok(()) => return (level, failures),
                Err(why) => failures.push((level, why)),
            }
        }
        (Self::None, failures)
    }
}
