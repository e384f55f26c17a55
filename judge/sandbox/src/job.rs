//! The description of one run, and its result.

use std::io::PipeWriter;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Limits;

/// The signals with which a person or a system ends a process that has done nothing wrong.
#[doc(hidden)]
pub const STOP_SIGNALS: [i32; 7] = [
    libc::SIGHUP,
    libc::SIGINT,
    libc::SIGQUIT,
    libc::SIGKILL,
    libc::SIGTERM,
    libc::SIGUSR1,
    libc::SIGUSR2,
];

/// One run of a program.
#[non_exhaustive]
pub struct Job<'a> {
    /// The program's path inside the sandbox, then its arguments.
    pub command: Vec<String>,
    /// Variables to add to the clean environment.
    pub environment: Vec<(String, String)>,
    /// Its standard input.
    pub stdin: BorrowedFd<'a>,
    /// Its standard output.
    pub stdout: Stdout<'a>,
    /// Called periodically. The run is stopped once it returns `true`.
    pub cancelled: &'a dyn Fn() -> bool,
    /// Whether the run starts with [`STOP_SIGNALS`] blocked, and dies of `SIGSYS` at any call by
    /// which it could send one. If such a signal still ends it, that came from outside. It has an
    /// effect only on Linux.
    #[doc(hidden)]
    pub is_shielded: bool,
}

impl<'a> Job<'a> {
    /// A job with a clean environment that is never cancelled.
    pub fn new(command: Vec<String>, stdin: &'a impl AsFd, stdout: impl Into<Stdout<'a>>) -> Self {
        Self {
            command,
            environment: Vec::new(),
            stdin: stdin.as_fd(),
            stdout: stdout.into(),
            cancelled: &|| false,
            is_shielded: false,
        }
    }
}

/// Where a program's standard output goes.
pub enum Stdout<'a> {
    /// The caller keeps it open, and so decides when a reader sees end of file.
    Lent(BorrowedFd<'a>),
    /// Only the program holds it, so a reader sees end of file once the program closes it.
    Given(PipeWriter),
}

impl<'a> Stdout<'a> {
    /// Closes a given pipe, or returns a lent descriptor. Call it once the program has its copy.
    pub(crate) fn close_if_given(self) -> Option<BorrowedFd<'a>> {
        match self {
            Self::Lent(lent) => Some(lent),
            Self::Given(_) => None,
        }
    }
}

impl AsFd for Stdout<'_> {
    fn as_fd(&self) -> BorrowedFd<'_> {
        match self {
            Self::Lent(lent) => *lent,
            Self::Given(pipe) => pipe.as_fd(),
        }
    }
}

impl<'a, T: AsFd> From<&'a T> for Stdout<'a> {
    fn from(lent: &'a T) -> Self {
        Self::Lent(lent.as_fd())
    }
}

impl From<PipeWriter> for Stdout<'_> {
    fn from(pipe: PipeWriter) -> Self {
        Self::Given(pipe)
    }
}

/// The result of a run.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub end: End,
    /// The CPU time of all its threads and processes.
    pub cpu: Duration,
    /// The time from its start to its end.
    pub wall: Duration,
    /// Its peak resident memory, in bytes.
    pub memory: u64,
    /// The start and the end of its standard error.
    pub stderr: String,
}

impl Outcome {
    /// Whether it kept to its limits and exited with status 0.
    pub fn succeeded(&self) -> bool {
        self.end == End::Exited(0)
    }

    /// Catches a run that exceeded a limit after the last sample and then ended by itself.
    pub(crate) fn check_limits(mut self, limits: &Limits, output: u64) -> Self {
        if matches!(self.end, End::Exited(_) | End::Signalled(_)) {
            self.end = limits
                .exceeded_by(self.cpu, self.memory, output)
                .map_or(self.end, End::Exceeded);
        }
        self
    }
}

/// How a run ended.
#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize)]
#[non_exhaustive]
pub enum End {
    /// Its first process exited with this status.
    Exited(i32),
    /// Its first process died of this signal.
    Signalled(i32),
    /// It went past a limit.
    Exceeded(Limit),
    /// The caller cancelled it.
    Cancelled,
}

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::cpu`].
    Cpu,
    /// [`Limits::wall`].
    Wall,
    /// [`Limits::memory`].
    Memory,
    /// [`Limits::output`].
    Output,
    /// [`Limits::files`].
    Files,
    /// [`Limits::tasks`].
    Tasks,
}

impl Limits {
    pub(crate) fn exceeded_by(&self, cpu: Duration, memory: u64, output: u64) -> Option<Limit> {
        if memory > self.memory {
            Some(Limit::Memory)
        } else if output > self.output {
            Some(Limit::Output)
        } else if cpu > self.cpu {
            Some(Limit::Cpu)
        } else {
            None
        }
    }
}

/// How much has been written to a job's standard output; 0 for a pipe.
pub(crate) fn output_size(stdout: impl AsFd) -> u64 {
    rustix::fs::fstat(stdout).map_or(0, |stat| stat.st_size.unsigned_abs())
}
