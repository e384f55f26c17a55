//! What the launcher builds once, and every run in the sandbox shares.

use std::io;
use std::path::PathBuf;

use libc::{CLONE_NEWNET, CLONE_NEWNS, CLONE_NEWUSER, CLONE_NEWUTS};

use super::cgroup::{Cgroup, Counters};
use super::identity::Identity;
use super::work_folder::WorkFolder;
use super::{landlock_rules, rootfs, seccomp, system_paths};
use crate::error::Context;
use crate::setup::Paths;
use crate::{Error, Isolation, Setup, sys};

/// Everything that a monitor and a program need to know about their sandbox.
pub(super) struct RunContext<'a> {
    pub(super) setup: &'a Setup,
    pub(super) identity: &'a Identity,
    pub(super) paths: Paths,
    /// What a run may read.
    pub(super) readable: Vec<PathBuf>,
    pub(super) counters: Counters,
    /// The value for `RLIMIT_NPROC`, which counts all the tasks of a user.
    pub(super) user_tasks: u64,
}

impl<'a> RunContext<'a> {
    pub(super) fn build(
        setup: &'a Setup,
        identity: &'a Identity,
        work: &WorkFolder,
        cgroup: Option<&Cgroup>,
        request_id_map: impl FnOnce() -> io::Result<()>,
    ) -> Result<Self, Error> {
        let mut context = Self {
            setup,
            identity,
            paths: work.paths.clone(),
            readable: [system_paths::existing(), setup.toolchain.clone()].concat(),
            counters: cgroup.map(Cgroup::join).unwrap_or_default(),
            user_tasks: setup.limits.tasks + identity.other_tasks(),
        };
        match setup.isolation {
            Isolation::Namespaces => {
                unshare(request_id_map)?;
                context.paths = rootfs::enter(setup, work, &context.readable)?;
            }
            Isolation::Landlock => drop(landlock_rules::version()?),
            _ => {}
        }
        if setup.isolation != Isolation::None {
            seccomp::allow_only_ordinary_calls()?;
        }
        Ok(context)
    }
}

/// Enters the namespaces that all runs share, through a user namespace if that is the only way.
fn unshare(request_id_map: impl FnOnce() -> io::Result<()>) -> Result<(), Error> {
    let lasting = CLONE_NEWNS | CLONE_NEWNET | CLONE_NEWUTS;
    if sys::unshare(lasting).is_err() {
        sys::unshare(CLONE_NEWUSER | lasting).context("create a user namespace")?;
        request_id_map().context("map a user into a user namespace")?;
    }
    rustix::system::sethostname(b"sandbox").context("set up a namespace")
}
