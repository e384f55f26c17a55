//! The cell: builds once what every run can safely share, then starts a warden for each.

use std::fs;
use std::io::{self, PipeReader};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;

use libc::{CLONE_NEWIPC, CLONE_NEWNET, CLONE_NEWNS, CLONE_NEWPID, CLONE_NEWUSER, CLONE_NEWUTS};
use rustix::process::{Pid, Signal, set_parent_process_death_signal};

use super::cgroup::{Cgroup, Gauges};
use super::identity::Identity;
use super::stage::Stage;
use super::warden::Turn;
use super::{filter, ipc, rules, system, tree, warden};
use crate::error::Context;
use crate::setup::Places;
use crate::{End, Error, Isolation, Setup, sys};

/// All that a warden and a program need to know.
pub(super) struct Cell<'a> {
    pub(super) setup: &'a Setup,
    pub(super) identity: &'a Identity,
    pub(super) places: Places,
    /// What a run may read.
    pub(super) readable: Vec<PathBuf>,
    pub(super) gauges: Gauges,
    /// The value for `RLIMIT_NPROC`, which counts all the tasks of a user.
    pub(super) user_tasks: u64,
}

impl<'a> Cell<'a> {
    pub(super) fn build(
        setup: &'a Setup,
        identity: &'a Identity,
        stage: &Stage,
        cgroup: Option<&Cgroup>,
        ask_for_ids: impl FnOnce() -> io::Result<()>,
    ) -> Result<Self, Error> {
        // If the host itself runs out of memory, a run goes before anything else does.
        let _ = fs::write("/proc/self/oom_score_adj", "1000");
        let mut cell = Self {
            setup,
            identity,
            places: stage.places.clone(),
            readable: [system::paths(), setup.toolchain.clone()].concat(),
            gauges: cgroup.map(Cgroup::join).unwrap_or_default(),
            user_tasks: setup.limits.tasks + identity.other_tasks(),
        };
        match setup.isolation {
            Isolation::Namespaces => {
                unshare(ask_for_ids)?;
                cell.places = tree::enter(setup, stage, &cell.readable)?;
            }
            Isolation::Landlock => drop(rules::version()?),
            _ => {}
        }
        if setup.isolation != Isolation::None {
            filter::allow_only_ordinary_calls()?;
        }
        Ok(cell)
    }

    /// Starts warden after warden, until the judge goes.
    ///
    /// Making and unmaking namespaces is most of what a run costs, so the next warden gets ready
    /// while the present one works.
    pub(super) fn serve(&self, socket: &UnixStream) -> Result<i32, Error> {
        set_parent_process_death_signal(Some(Signal::KILL))
            .context("tie the sandbox to its keeper")?;
        ipc::send(socket, &Ok::<_, Error>(&self.places), &[]).context("reach the judge")?;
        let (mut present, mut its_turn) = self.start_warden(socket, None)?;
        loop {
            let next = self.start_warden(socket, Some(its_turn));
            let reaped = sys::reap(Some(present), true).context("wait for a run")?;
            if reaped.is_none_or(|reaped| reaped.end != End::Exited(warden::SERVED)) {
                return Ok(0);
            }
            // The present run may have been using all the processes that the cgroup allows.
            (present, its_turn) = next.or_else(|_| self.start_warden(socket, None))?;
        }
    }

    /// Returns the warden, and a pipe that closes when its turn is over.
    fn start_warden(
        &self,
        socket: &UnixStream,
        previous: Option<PipeReader>,
    ) -> Result<(Pid, PipeReader), Error> {
        let namespaces = match self.setup.isolation {
            Isolation::Namespaces => CLONE_NEWPID | CLONE_NEWNS | CLONE_NEWIPC,
            _ => 0,
        };
        let (watched, own) = io::pipe().context("make a pipe")?;
        let warden = sys::fork(namespaces, || {
            ipc::report_error(socket, warden::main(self, socket, Turn { previous, own }))
        });
        Ok((warden.context("start a run")?, watched))
    }
}

/// Enters the namespaces that outlast a run, through a user namespace if that is the only way.
fn unshare(ask_for_ids: impl FnOnce() -> io::Result<()>) -> Result<(), Error> {
    let lasting = CLONE_NEWNS | CLONE_NEWNET | CLONE_NEWUTS;
    if sys::unshare(lasting).is_err() {
        sys::unshare(CLONE_NEWUSER | lasting).context("create a user namespace")?;
        ask_for_ids().context("map a user into a user namespace")?;
    }
    rustix::system::sethostname(b"sandbox").context("set up a namespace")
}
