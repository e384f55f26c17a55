//! The cell: builds once what every run can safely share, then starts a warden for each.

use std::io::{self, PipeReader};
use std::os::unix::net::UnixStream;

use libc::{CLONE_NEWIPC, CLONE_NEWNS, CLONE_NEWPID};
use rustix::process::{Pid, Signal, set_parent_process_death_signal};

use super::ipc;
use super::monitor::{self, Handover};
use super::run_context::RunContext;
use crate::error::Context;
use crate::{End, Error, Isolation, sys};

/// Starts warden after warden, until the judge goes.
///
/// Making and unmaking namespaces is most of what a run costs, so the next warden gets ready
/// while the present one works.
pub(super) fn main(context: &RunContext<'_>, socket: &UnixStream) -> Result<i32, Error> {
    set_parent_process_death_signal(Some(Signal::KILL)).context("tie the sandbox to its keeper")?;
    ipc::send(socket, &Ok::<_, Error>(&context.paths), &[]).context("reach the judge")?;
    let (mut current, mut finished) = start_monitor(context, socket, None)?;
    loop {
        let next = start_monitor(context, socket, Some(finished));
        let reaped = sys::reap(Some(current), true).context("wait for a run")?;
        if reaped.is_none_or(|reaped| reaped.end != End::Exited(monitor::RUN_DONE)) {
            return Ok(0);
        }
        // The present run may have been using all the processes that the cgroup allows.
        (current, finished) = next.or_else(|_| start_monitor(context, socket, None))?;
    }
}

/// Returns the warden, and a pipe that closes when its turn is over.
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
        ipc::report_error(
            socket,
            monitor::main(context, socket, Handover { previous, own }),
        )
    });
    Ok((monitor.context("start a run")?, finished))
}
