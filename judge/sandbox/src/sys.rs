//! The system calls that have no safe wrapper. All of the sandbox's `unsafe` is here.

use std::io;
use std::time::Duration;

use rustix::process::{Pid, Resource, Rlimit, getrlimit, setrlimit};

use crate::{End, Limits};

/// A process that has ended, with what it and the children that it waited for used.
pub(crate) struct Reaped {
    pub(crate) pid: i32,
    pub(crate) end: End,
    pub(crate) cpu: Duration,
    pub(crate) memory: u64,
}

/// Reaps the child `pid`, or any child. Returns `None` if it is still running and `block` is false.
pub(crate) fn reap(pid: Option<Pid>, block: bool) -> io::Result<Option<Reaped>> {
    const MAXRSS_UNIT: u64 = if cfg!(target_vendor = "apple") {
        1
    } else {
        1024
    };
    let wanted = pid.map_or(-1, |pid| pid.as_raw_nonzero().get());
    let options = if block { 0 } else { libc::WNOHANG };
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, for which zero is a value.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: both pointers are to locals that outlive the call.
    let pid = checked(unsafe { libc::wait4(wanted, &raw mut status, options, &raw mut usage) })?;
    let time = |time: libc::timeval| {
        Duration::from_secs(time.tv_sec as u64) + Duration::from_micros(time.tv_usec as u64)
    };
    Ok((pid != 0).then(|| Reaped {
        pid,
        end: if libc::WIFEXITED(status) {
            End::Exited(libc::WEXITSTATUS(status))
        } else {
            End::Signalled(libc::WTERMSIG(status))
        },
        cpu: time(usage.ru_utime) + time(usage.ru_stime),
        memory: usage.ru_maxrss as u64 * MAXRSS_UNIT,
    }))
}

/// Sets the kernel's per-process limits, as a backstop for the limits that are measured.
pub(crate) fn set_rlimits(limits: &Limits) -> io::Result<()> {
    lower_rlimit(Resource::Core, 0)?;
    lower_rlimit(Resource::Nofile, 1024)?;
    lower_rlimit(Resource::Cpu, limits.cpu.as_secs().saturating_add(2))?;
    let largest_file = limits.output.max(limits.files);
    lower_rlimit(Resource::Fsize, largest_file.saturating_add(1))?;
    // The hard limit stays, because contest templates raise their own stack and stop if refused.
    let maximum = getrlimit(Resource::Stack).maximum;
    let stack = limits.memory.min(largest_stack());
    let current = Some(stack.min(maximum.unwrap_or(u64::MAX)));
    Ok(setrlimit(Resource::Stack, Rlimit { current, maximum })?)
}

/// glibc maps the whole stack limit for each new thread, and Linux refuses any one mapping that is
/// larger than the machine's memory. No program could fill the last part of that anyway.
fn largest_stack() -> u64 {
    #[cfg(target_os = "linux")]
    {
        let machine = rustix::system::sysinfo();
        let units = machine.totalram as u64 + machine.totalswap as u64;
        units * u64::from(machine.mem_unit) / 16 * 15
    }
    #[cfg(not(target_os = "linux"))]
    u64::MAX
}

/// Lowers both the soft and the hard limit, so that the program cannot raise it again.
pub(crate) fn lower_rlimit(resource: Resource, value: u64) -> io::Result<()> {
    let maximum = Some(value.min(getrlimit(resource).maximum.unwrap_or(u64::MAX)));
    let current = maximum;
    Ok(setrlimit(resource, Rlimit { current, maximum })?)
}

/// Makes a command call [`set_rlimits`] as it starts.
#[cfg(any(test, not(target_os = "linux")))]
pub(crate) fn set_rlimits_on_start(command: &mut std::process::Command, limits: Limits) {
    use std::os::unix::process::CommandExt;
    // SAFETY: `set_rlimits` makes system calls only: it takes no lock and allocates nothing.
    unsafe { command.pre_exec(move || set_rlimits(&limits)) };
}

fn checked<T: From<i8> + PartialEq>(result: T) -> io::Result<T> {
    if result == T::from(-1) {
        Err(io::Error::last_os_error())
    } else {
        Ok(result)
    }
}

#[cfg(target_os = "linux")]
pub(crate) use linux::*;

#[cfg(target_os = "linux")]
mod linux {
    use std::ffi::{CString, c_int};
    use std::io;
    use std::os::fd::{FromRawFd, OwnedFd};
    use std::os::unix::ffi::OsStrExt;
    use std::path::Path;
    use std::ptr::{null, null_mut};

    use rustix::process::Pid;

    use super::checked;

    /// Runs `child` in a new process with these new namespaces, which exits with what it returns.
    ///
    /// Only the keeper and its descendants call this, and none of them ever starts a thread.
    pub(crate) fn fork(namespaces: c_int, child: impl FnOnce() -> i32) -> io::Result<Pid> {
        let pid = if namespaces == 0 {
            // SAFETY: the caller has one thread, so the child inherits no lock that is held.
            checked(unsafe { libc::fork() })?
        } else {
            let flags = libc::c_long::from(namespaces | libc::SIGCHLD);
            // SAFETY: as above; with no stack and no sharing flags, this is `fork`.
            checked(unsafe {
                libc::syscall(libc::SYS_clone, flags, 0usize, 0usize, 0usize, 0usize)
            })? as i32
        };
        Pid::from_raw(pid).ok_or(()).or_else(|()| {
            // A panic must not unwind into the parent's code.
            let status = std::panic::catch_unwind(std::panic::AssertUnwindSafe(child));
            // SAFETY: `_exit` has no preconditions, and runs none of the parent's destructors.
            unsafe { libc::_exit(status.unwrap_or(101)) }
        })
    }

    /// Moves this process into new namespaces.
    pub(crate) fn unshare(namespaces: c_int) -> io::Result<()> {
        // SAFETY: no caller asks for `CLONE_FILES`, so every open descriptor stays valid.
        checked(unsafe { libc::unshare(namespaces) }).map(drop)
    }

    /// Replaces this process, or returns why it could not.
    pub(crate) fn execute(command: &[CString], environment: &[CString]) -> io::Error {
        let pointers = |strings: &[CString]| -> Vec<_> {
            strings
                .iter()
                .map(|string| string.as_ptr())
                .chain([null()])
                .collect()
        };
        let (command, environment) = (pointers(command), pointers(environment));
        // SAFETY: both arrays end in null, and point to strings that outlive the call.
        unsafe { libc::execve(command[0], command.as_ptr(), environment.as_ptr()) };
        io::Error::last_os_error()
    }

    /// Closes every descriptor above standard error that whoever started the judge left open.
    pub(crate) fn close_inherited() -> io::Result<()> {
        let names = std::fs::read_dir("/proc/self/fd")?
            .flatten()
            .map(|entry| entry.file_name());
        let open: Vec<c_int> = names
            .filter_map(|name| name.to_str()?.parse().ok())
            .collect();
        for descriptor in open.into_iter().filter(|&descriptor| descriptor > 2) {
            // SAFETY: the keeper calls this first, when nothing in it owns a descriptor.
            unsafe { libc::close(descriptor) };
        }
        Ok(())
    }

    /// Gives every signal its default action, whatever was inherited, and blocks them all.
    pub(crate) fn block_signals() {
        for signal in 1..32 {
            // SAFETY: the default action is valid for any signal; those that cannot change are refused.
            unsafe { libc::signal(signal, libc::SIG_DFL) };
        }
        mask(libc::SIG_BLOCK, &[]);
    }

    pub(crate) fn unblock_signals_except(kept: &[c_int]) {
        mask(libc::SIG_UNBLOCK, kept);
    }

    fn mask(how: c_int, except: &[c_int]) {
        // SAFETY: the set is a local, filled in before it is read.
        unsafe {
            let mut all = std::mem::zeroed();
            libc::sigfillset(&raw mut all);
            for &signal in except {
                libc::sigdelset(&raw mut all, signal);
            }
            libc::sigprocmask(how, &raw const all, null_mut());
        }
    }

    /// A descriptor that becomes readable when a child ends. Signals must be blocked.
    pub(crate) fn child_signals() -> io::Result<OwnedFd> {
        // SAFETY: the set is a local, filled in before it is read; the new descriptor has no other owner.
        unsafe {
            let mut set = std::mem::zeroed();
            libc::sigemptyset(&raw mut set);
            libc::sigaddset(&raw mut set, libc::SIGCHLD);
            let flags = libc::SFD_CLOEXEC | libc::SFD_NONBLOCK;
            checked(libc::signalfd(-1, &raw const set, flags)).map(|fd| OwnedFd::from_raw_fd(fd))
        }
    }

    /// Makes a mount and all mounts below it read-only and `nosuid`. It needs Linux 5.12.
    pub(crate) fn make_read_only(path: &Path) -> io::Result<()> {
        const READ_ONLY_NO_SUID: u64 = 0x1 | 0x2;
        let path = CString::new(path.as_os_str().as_bytes())?;
        // `struct mount_attr`: set, clear, propagation, user namespace.
        let attributes: [u64; 4] = [READ_ONLY_NO_SUID, 0, 0, 0];
        // SAFETY: both pointers are to locals that outlive the call, and the size is the array's.
        let result = unsafe {
            libc::syscall(
                libc::SYS_mount_setattr,
                libc::AT_FDCWD,
                path.as_ptr(),
                libc::AT_RECURSIVE,
                attributes.as_ptr(),
                size_of_val(&attributes),
            )
        };
        checked(result).map(drop)
    }

    /// The version of Landlock that the kernel offers.
    pub(crate) fn landlock_version() -> io::Result<i32> {
        const ASK_VERSION: u32 = 1;
        // SAFETY: with this flag the kernel reads no memory.
        let version = unsafe {
            libc::syscall(
                libc::SYS_landlock_create_ruleset,
                null::<u8>(),
                0usize,
                ASK_VERSION,
            )
        };
        checked(version).map(|version| version as i32)
    }
}
