//! What stays the same for every run in one sandbox.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Isolation;

/// What one run may use, all of its processes together.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Limits {
    /// CPU time.
    pub cpu: Duration,
    /// Wall-clock time, not counting time spent waiting for a free core.
    pub wall: Duration,
    /// Resident memory, in bytes.
    pub memory: u64,
    /// Standard output, in bytes, where that is a file.
    pub output: u64,
    /// The total size of files, in bytes. It applies to the scratch and exchange folders
    /// separately.
    pub files: u64,
    /// Processes and threads.
    pub tasks: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            cpu: Duration::from_secs(10),
            wall: Duration::from_secs(20),
            memory: 1024 << 20,
            output: 256 << 20,
            files: 64 << 20,
            tasks: 128,
        }
    }
}

/// How to build a sandbox.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Setup {
    /// How runs are confined.
    pub isolation: Isolation,
    /// What each run may use.
    pub limits: Limits,
    /// Folders that a run may read, at their own paths, beside the system's programs and libraries.
    pub toolchain: Vec<PathBuf>,
    /// A folder that a run may read, at [`Sandbox::program_folder`](crate::Sandbox::program_folder).
    pub program: Option<PathBuf>,
    /// Whether runs start in a folder that they share with the caller and with one another.
    /// Without it, each starts in its own empty scratch folder.
    pub exchange: bool,
}

impl Setup {
    /// A sandbox that shares nothing.
    pub fn new(isolation: Isolation, limits: Limits) -> Self {
        Self {
            isolation,
            limits,
            toolchain: Vec::new(),
            program: None,
            exchange: false,
        }
    }
}

/// Where a sandbox's folders are, as a run sees them.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Paths {
    pub(crate) program: PathBuf,
    pub(crate) scratch: PathBuf,
    pub(crate) exchange: PathBuf,
    pub(crate) exchange_outside: PathBuf,
}

impl Paths {
    /// The paths of a sandbox that sees the host's file tree and keeps its files in `work`.
    pub(crate) fn on_host(setup: &Setup, work: &Path) -> Self {
        Self {
            program: setup.program.clone().unwrap_or_default(),
            scratch: work.join("scratch"),
            exchange: work.join("exchange"),
            exchange_outside: work.join("exchange"),
        }
    }

    /// The folder that a run starts in.
    pub(crate) fn working_folder(&self, setup: &Setup) -> &Path {
        if setup.exchange {
            &self.exchange
        } else {
            &self.scratch
        }
    }

    /// A run's whole environment: a few defaults, which the job's own variables override.
    pub(crate) fn environment(&self, own: &[(String, String)]) -> Vec<(String, String)> {
        let scratch = self.scratch.to_string_lossy();
        let base = [
            ("PATH", "/usr/local/bin:/usr/bin:/bin"),
            ("LANG", "C.UTF-8"),
            ("HOME", &scratch),
            ("TMPDIR", &scratch),
        ];
        base.into_iter()
            .filter(|(name, _)| own.iter().all(|(other, _)| other != name))
            .map(|(name, value)| (name.to_owned(), value.to_owned()))
            .chain(own.iter().cloned())
            .collect()
    }
}
