//! The keeper process: it reserves a user, a work folder and a cgroup. It stays outside the
//! sandbox, so that it can release them however the other processes end.

use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;

use rustix::fs::Mode;
use rustix::process::{getpid, getpriority_process, set_child_subreaper, setsid, umask};

use super::cgroup::Cgroup;
use super::identity::Identity;
use super::run_context::RunContext;
use super::work_folder::WorkFolder;
use super::{ipc, launcher, processes};
use crate::error::Context;
use crate::{Error, Setup, sys};

/// The keeper's entry point. Its standard input is the socket to the judge.
pub(super) fn main() -> i32 {
    let socket = sys::close_inherited().and_then(|()| io::stdin().as_fd().try_clone_to_owned());
    let Ok(socket) = socket.map(UnixStream::from) else {
        return 1;
    };
    ipc::report_error(&socket, run(&socket).map(|()| 0))
}

fn run(socket: &UnixStream) -> Result<(), Error> {
    // In a new session, Ctrl-C reaches only the judge, and no run has a terminal to write to.
    setsid().context("start a session")?;
    keep_low_priority();
    sys::block_signals();
    umask(Mode::from_raw_mode(0o022));
    set_child_subreaper(Some(getpid())).context("become a subreaper")?;
    let Some((setup, _)) = ipc::receive::<Setup>(socket).context("read from the judge")? else {
        return Ok(());
    };

    let identity = Identity::claim(setup.isolation)?;
    let work = WorkFolder::create(&setup, &identity)?;
    let cgroup = Cgroup::create(&setup.limits);
    let (mut to_launcher, mut to_keeper) = UnixStream::pair().context("make a socket pair")?;
    let launcher = sys::fork(0, || {
        // The keeper waits below until this end closes, so no monitor may inherit it.
        let request_id_map = move || {
            to_keeper.write_all(b"?")?;
            to_keeper.read_exact(&mut [0])
        };
        let context = RunContext::build(&setup, &identity, &work, cgroup.as_ref(), request_id_map);
        ipc::report_error(socket, context.and_then(|it| launcher::main(&it, socket)))
    })
    .context("start the sandbox")?;

    // Only a process outside a user namespace may map more ids into it than its creator's own.
    let mapped = match to_launcher.read_exact(&mut [0]) {
        Ok(()) => identity
            .map_into(launcher)
            .and_then(|()| to_launcher.write_all(b"!")),
        Err(_) => Ok(()),
    };
    if mapped.is_ok() {
        sys::reap(Some(launcher), true).context("wait for the sandbox")?;
    }
    processes::kill_descendants(drop);
    mapped.context("map a user into a user namespace")
}

/// Where the kernel shares the cores among sessions, a new session starts at full priority, whatever
/// that of its processes is. See "The autogroup feature" in sched(7).
fn keep_low_priority() {
    if let Ok(nice @ 1..) = getpriority_process(None) {
        let _ = std::fs::write("/proc/self/autogroup", nice.to_string());
    }
}
