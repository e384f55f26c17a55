//! Runs programs under limits, confined as strongly as the host allows, with no set-up.
//!
//! A [`Sandbox`] is opened once for a program and then runs it any number of times. No run can
//! reach the host or another run. docs/sandbox.md says what each [`Isolation`] stops.
//!
//! ```no_run
//! use sandbox::{Isolation, Job, Limits, Sandbox, Setup, Spool};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! sandbox::init();
//! let (isolation, _) = Isolation::strongest();
//! let mut sandbox = Sandbox::open(&Setup::new(isolation, Limits::default()))?;
//! let (input, output) = (Spool::input(&b"hello\n"[..], 6)?, Spool::output(1024)?);
//! let outcome = sandbox.run(Job::new(vec!["/bin/cat".into()], &input, &output))?;
//! assert!(outcome.succeeded());
//! # Ok(())
//! # }
//! ```

mod error;
mod folder;
mod isolation;
mod job;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(any(test, not(target_os = "linux")))]
#[cfg_attr(target_os = "linux", allow(dead_code))]
mod portable;
mod probe;
mod setup;
mod spool;
mod stderr;
#[allow(unsafe_code)]
mod sys;

use std::path::{Path, PathBuf};

pub use error::Error;
#[doc(hidden)]
pub use folder::link_or_copy;
pub use isolation::Isolation;
pub use job::{End, Job, Limit, Outcome, STOP_SIGNALS, Stdout};
#[cfg(target_os = "linux")]
use linux as host;
#[cfg(not(target_os = "linux"))]
use portable as host;
pub use setup::{Limits, Setup};
pub use spool::Spool;

/// Must be the first call in `main` of any program that opens a [`Sandbox`].
///
/// A sandbox is managed by a fresh copy of the running executable, so that it inherits none of the
/// caller's memory, threads or files. In that copy this function does not return.
pub fn init() {
    host::init();
}

/// A place to run one program, many times.
#[derive(Debug)]
pub struct Sandbox {
    host: host::Sandbox,
    paths: setup::Paths,
}

impl Sandbox {
    /// Builds the sandbox. Dropping it removes every trace of it.
    pub fn open(setup: &Setup) -> Result<Self, Error> {
        let (host, paths) = host::Sandbox::open(setup)?;
        Ok(Self { host, paths })
    }

    /// Where a run finds the files of [`Setup::program`].
    pub fn program_folder(&self) -> &Path {
        &self.paths.program
    }

    /// Where the caller finds the folder of [`Setup::exchange`].
    ///
    /// A run may leave links and special files there: read it with care.
    pub fn exchange_folder(&self) -> &Path {
        &self.paths.exchange_outside
    }

    /// Where a run finds the folder of [`Setup::exchange`].
    pub fn exchange_folder_inside(&self) -> &Path {
        &self.paths.exchange
    }

    /// Removes everything from the exchange folder.
    pub fn clear_exchange(&mut self) -> Result<(), Error> {
        use error::Context;
        folder::empty(self.exchange_folder()).context("clear the sandbox's folder")
    }

    /// Runs a job, and returns when the last of its processes is gone.
    pub fn run(&mut self, job: Job<'_>) -> Result<Outcome, Error> {
        self.host.run(job)
    }
}

/// Returns `prefix`, or a copy of it if the sandbox's user cannot read its subfolders `parts`.
///
/// A root caller runs programs as another user, who cannot enter a toolchain under `/root`.
pub fn within_reach(isolation: Isolation, prefix: &Path, parts: &[&str]) -> Result<PathBuf, Error> {
    host::within_reach(isolation, prefix, parts)
}

/// Whether a confined program could read this file although nothing shares it.
pub fn exposes(isolation: Isolation, file: &Path) -> bool {
    host::exposes(isolation, file)
}

/// The version of the cgroups that enforce limits here, or `None` if none can be written.
pub fn cgroup_version() -> Option<u8> {
    host::cgroup_version()
}
