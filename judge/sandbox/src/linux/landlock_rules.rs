//! The `landlock` level: the host's file tree, with all but a few paths forbidden.

use std::os::fd::OwnedFd;
use std::path::PathBuf;

use landlock::{
    ABI, Access, AccessFs, AccessNet, PathBeneath, Ruleset, RulesetAttr, RulesetCreatedAttr,
    RulesetError, RulesetStatus, Scope, path_beneath_rules,
};
use rustix::fs::{FileType, fcntl_get_seals, fstat};

use super::system_paths::DEVICES;
use crate::error::Context;
use crate::setup::Paths;
use crate::{Error, Setup, sys};

/// The newest version whose rights are asked for. An older kernel enforces those that it has, and
/// the system call filter stands in for the rest.
const ABI_WANTED: ABI = ABI::V6;

/// Runtimes read these to size their heaps and thread pools. The rest of `/proc` is forbidden,
/// because it shows other processes' arguments.
const MACHINE_INFO: [&str; 5] = [
    "/proc/self",
    "/proc/cpuinfo",
    "/proc/meminfo",
    "/proc/stat",
    "/sys/devices/system/cpu",
];

pub(super) fn version() -> Result<i32, Error> {
    sys::landlock_version().context("use Landlock, which needs Linux 5.13 with it enabled")
}

/// Confines this process and all that it starts.
pub(super) fn restrict(
    setup: &Setup,
    paths: &Paths,
    readable: &[PathBuf],
    streams: [&OwnedFd; 2],
) -> Result<(), Error> {
    match enforce(setup, paths, readable, streams).context("apply Landlock rules")? {
        RulesetStatus::NotEnforced => Err(Error::new("the kernel does not enforce Landlock rules")),
        _ => Ok(()),
    }
}

fn enforce(
    setup: &Setup,
    paths: &Paths,
    readable: &[PathBuf],
    streams: [&OwnedFd; 2],
) -> Result<RulesetStatus, RulesetError> {
    let all = AccessFs::from_all(ABI_WANTED);
    let read = AccessFs::from_read(ABI_WANTED);
    let read_write = AccessFs::ReadFile | AccessFs::WriteFile | AccessFs::Truncate;
    let program = setup.program.as_ref().map(|_| &paths.program);
    let exchange = setup.exchange.then_some(&paths.exchange);
    let writable = [&paths.scratch].into_iter().chain(exchange);
    let mut rules = Ruleset::default()
        .handle_access(all)?
        .handle_access(AccessNet::from_all(ABI_WANTED))?
        .scope(Scope::from_all(ABI_WANTED))?
        .create()?
        .add_rules(path_beneath_rules(readable.iter().chain(program), read))?
        .add_rules(path_beneath_rules(MACHINE_INFO, read))?
        .add_rules(path_beneath_rules(DEVICES, read_write))?
        .add_rules(path_beneath_rules(writable, all))?;
    // Lets /dev/stdin and /dev/stdout be opened. Pipes and memfds need no rule, and accept none.
    for stream in streams.into_iter().filter(|stream| is_on_disk(stream)) {
        rules = rules.add_rule(PathBeneath::new(stream, read_write))?;
    }
    Ok(rules.restrict_self()?.ruleset)
}

fn is_on_disk(stream: &OwnedFd) -> bool {
    let is_nameless_file = |stat: rustix::fs::Stat| {
        FileType::from_raw_mode(stat.st_mode).is_file() && stat.st_nlink == 0
    };
    // A file in a tmpfs also reports seals, but unlike our memfds it always has `SEAL`.
    let is_memfd =
        fcntl_get_seals(stream).is_ok_and(|seals| !seals.contains(rustix::fs::SealFlags::SEAL));
    fstat(stream).is_ok_and(is_nameless_file) && !is_memfd
}
