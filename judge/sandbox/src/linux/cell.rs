//! The cell: builds once what every run can safely share, then starts a warden for each.

use std::io::{self, PipeReader};
use std::os::unix::net::UnixStream;

use libc::{CLONE_NEWIPC, CLONE_NEWNS, CLONE_NEWPID};
use rustix::process::{Pid, Signal, set_parent_process_death_signal};

use super::ipc;
use super::run_context::RunContext;
use super::warden::{self, Turn};
use crate::error::Context;
use crate::{End, Error, Isolation, sys};

/// Starts warden after warden, until the judge goes.
///
/// Making and unmaking namespaces is most of what a run costs, so the next warden gets ready
/// while the present one works.
pub(super) fn main(context: &RunContext<'_>, socket: &UnixStream) -> Result<i32, Error> {
    set_parent_process_death_signal(Some(Signal::KILL)).context("tie the sandbox to its keeper")?;
    ipc::send(socket, &Ok::<_, Error>(&context.places), &[]).context("reach the judge")?;
    let (mut present, mut its_turn) = start_warden(context, socket, None)?;
    loop {
        let next = start_warden(context, socket, Some(its_turn));
        let reaped = sys::reap(Some(present), true).context("wait for a run")?;
        if reaped.is_none_or(|reaped| reaped.end != End::Exited(warden::SERVED)) {
            return Ok(0);
        }
        // The present run may have been using all the processes that the cgroup allows.
        (present, its_turn) = next.or_else(|_| start_warden(context, socket, None))?;
    }
}

/// Returns the warden, and a pipe that closes when its turn is over.
fn start_warden(
    context: &RunContext<'_>,
    socket: &UnixStream,
    previous: Option<PipeReader>,
) -> Result<(Pid, PipeReader), Error> {
    let namespaces = match context.setup.isolation {
        Isolation::Namespaces => CLONE_NEWPID | CLONE_NEWNS | CLONE_NEWIPC,
        _ => 0,
    };
    let (watched, own) = io::pipe().context("make a pipe")?;
    let warden = sys::fork(namespaces, || {
        ipc::report_error(
            socket,
            warden::main(context, socket, Turn { previous, own }),
        )
    });
    Ok((warden.context("start a run")?, watched))
}
