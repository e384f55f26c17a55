//! The sandbox on Linux. It has four processes, each the child of the one before: the [`keeper`]
//! and the [`launcher`] last as long as the sandbox, and each run has a [`monitor`] and a
//! [`program`]. docs/sandbox.md has a table of what each does.
//!
//! Their only link to the judge is a socket. When it closes, they clean up and exit.

mod cgroup;
mod delegation;
mod identity;
mod ipc;
mod keeper;
mod landlock_rules;
mod launcher;
mod monitor;
mod oom_score;
mod processes;
mod program;
mod rootfs;
mod run_context;
mod seccomp;
mod system_paths;
mod toolchain_copy;
mod usage;
mod work_folder;

use std::net::Shutdown;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub(crate) use cgroup::version as cgroup_version;
use ipc::{Invocation, Request};
pub(crate) use toolchain_copy::within_reach;

use crate::error::Context;
use crate::setup::Paths;
use crate::{Error, Isolation, Job, Outcome, Setup};

/// The executable acts as a keeper when it is started with this `argv[0]`.
const KEEPER: &str = "judge-sandbox";

static CAN_BE_KEEPER: AtomicBool = AtomicBool::new(false);

pub(crate) fn init() {
    if std::env::args_os().next().unwrap_or_default() == KEEPER {
        std::process::exit(keeper::main());
    }
    CAN_BE_KEEPER.store(true, Ordering::Relaxed);
}

pub(crate) fn exposes(isolation: Isolation, file: &Path) -> bool {
    let Ok(file) = file.canonicalize() else {
        return false;
    };
    match isolation {
        Isolation::None => true,
        Isolation::User => identity::is_world_readable(&file),
        _ => system_paths::existing()
            .iter()
            .any(|shared| file.starts_with(shared)),
    }
}

/// The judge's end of a sandbox.
#[derive(Debug)]
pub(crate) struct Sandbox {
    socket: UnixStream,
    keeper: Child,
}

impl Sandbox {
    pub(crate) fn open(setup: &Setup) -> Result<(Self, Paths), Error> {
        if !CAN_BE_KEEPER.load(Ordering::Relaxed) {
            return Err(Error::new(
                "main must call init() before a sandbox is opened",
            ));
        }
        let (socket, keeper_end) = UnixStream::pair().context("make a socket pair")?;
        let temp_dir = std::path::absolute(std::env::temp_dir()).unwrap_or_default();
        let keeper = Command::new("/proc/self/exe")
            .arg0(KEEPER)
            .env_clear()
            .env("TMPDIR", temp_dir)
            .current_dir("/")
            .stdin(OwnedFd::from(keeper_end))
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .context("start the sandbox")?;
        let sandbox = Self { socket, keeper };
        ipc::send(&sandbox.socket, setup, &[]).context("send a message to the sandbox")?;
        let paths = sandbox.reply()?;
        Ok((sandbox, paths))
    }

    pub(crate) fn run(&mut self, job: Job<'_>) -> Result<Outcome, Error> {
        let request = Request::Run(Invocation {
            command: job.command,
            environment: job.environment,
            is_shielded: job.is_shielded,
        });
        // If sending fails, the sandbox has exited, and its last reply says why.
        if ipc::send(&self.socket, &request, &[job.stdin, job.stdout.as_fd()]).is_ok() {
            job.stdout.close_if_given();
            while !ipc::is_readable(&self.socket, Duration::from_millis(20)) {
                if (job.cancelled)() {
                    let _ = ipc::send(&self.socket, &Request::Cancel, &[]);
                    break;
                }
            }
        }
        self.reply()
    }

    fn reply<T: serde::de::DeserializeOwned>(&self) -> Result<T, Error> {
        match ipc::receive(&self.socket).context("read the sandbox's reply")? {
            Some((reply, _)) => reply,
            None => Err(Error::new("the sandbox ended unexpectedly")),
        }
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        let _ = self.socket.shutdown(Shutdown::Both);
        let _ = self.keeper.wait();
    }
}
