//! The launcher process: it builds the [`RunContext`] once, then starts a monitor for each run.

use std::io::{self, PipeReader};
use std::os::unix::net::UnixStream;

use libc::{CLONE_NEWIPC, CLONE_NEWNS, CLONE_NEWPID};
use rustix::process::{Pid, Signal, set_parent_process_death_signal};

use super::ipc;
use super::monitor::{self, Handover};
use super::run_context::RunContext;
use crate::error::Context;
use crate::{End, Error, Isolation, sys};

/// Starts one monitor after another, until the judge closes its socket.
///
/// Creating and destroying namespaces is most of the cost of a run, so the next monitor prepares
/// itself while the current one works.
pub(super) fn main(context: &RunContext<'_>, socket: &UnixStream) -> Result<i32, Error> {
    set_parent_process_death_signal(Some(Signal::KILL))
        .context("set the sandbox's parent-death signal")?;
    ipc::send(socket, &Ok::<_, Error>(&context.paths), &[]).context("reply to the judge")?;
    let (mut current, mut finished) = start_monitor(context, socket, None)?;
    loop {
        let next = start_monitor(context, socket, Some(finished));
        let reaped = sys::reap(Some(current), true).context("wait for a run")?;
        if reaped.is_none_or(|reaped| reaped.end != End::Exited(monitor::RUN_DONE)) {
            return Ok(0);
        }
        // Starting `next` fails if the current run was using every task that the cgroup allows.
        (current, finished) = next.or_else(|_| start_monitor(context, socket, None))?;
    }
}

/// Returns the monitor's id, and a pipe that closes when its run has been cleaned up.
fn start_monitor(
    context: &RunContext<'_>,
    socket: &UnixStream,
    previous: Option<PipeReader>,
) -> Result<(Pid, PipeReader), Error> {
    let namespaces = match context.setup.isolation {
        Isolation::Namespaces => CLONE_NEWPID | CLONE_NEWNS | CLONE_NEWIPC,
        _ => 0,
    };
    let (finished, own) = io::pipe().context("make a pipe")?;
    let monitor = sys::fork(namespaces, || {
        let handover = Handover { previous, own };
        ipc::report_error(socket, monitor::main(context, socket, handover))
    });
    Ok((monitor.context("start a run")?, finished))
}
