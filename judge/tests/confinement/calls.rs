//! The network, and the system calls that a program is refused.

use std::net::{TcpListener, UdpSocket};
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixDatagram, UnixListener};

use libc::*;

use crate::harness::{Ran, confining_levels, skip};
use crate::probe::{CONFINING, Probe, REACHED, answers, open_folder, set_mode, unique_name};

#[test]
fn the_network_and_local_sockets_are_out_of_reach() {
    let tcp = TcpListener::bind("127.0.0.1:0").unwrap();
    let udp = UdpSocket::bind("127.0.0.1:0").unwrap();
    let name = unique_name();
    let _abstract =
        UnixDatagram::bind_addr(&SocketAddr::from_abstract_name(&name).unwrap()).unwrap();
    let open = open_folder();
    let path = open.path().join("socket");
    let _named = UnixListener::bind(&path).unwrap();
    set_mode(&path, 0o777);
    for (probe, target) in [
        (
            "connects-by-tcp",
            tcp.local_addr().unwrap().port().to_string(),
        ),
        ("sends-by-udp", udp.local_addr().unwrap().port().to_string()),
        ("sends-to-an-abstract-socket", name),
        ("connects-to-a-socket-file", path.display().to_string()),
    ] {
        let Some(probe) = Probe::new(probe) else {
            return;
        };
        probe.aim(target).is_blocked_only_at(CONFINING);
    }
}

/// Each call is made with -1 for every argument that is not given, so a kernel refuses it as
/// invalid, and only a filter answers `ENOSYS`.
#[test]
fn calls_that_are_not_on_the_list_fail_with_enosys() {
    let Some(probe) = Probe::new("makes-a-call") else {
        return;
    };
    let with = |call: c_long, second: c_long| format!("{call} -1 {second}");
    let allowed = [
        with(SYS_read, -1),
        with(SYS_fcntl, F_GETFL.into()),
        with(SYS_ioctl, FIONREAD as c_long),
    ];
    probe.aim_at_each(allowed).is_never_blocked();

    #[rustfmt::skip]
    let whole = [
        SYS_socket, SYS_connect, SYS_bind, SYS_listen, SYS_accept4, SYS_socketpair,
        SYS_io_uring_setup, SYS_io_uring_enter, SYS_ptrace, SYS_process_vm_readv,
        SYS_process_vm_writev, SYS_perf_event_open, SYS_bpf, SYS_keyctl, SYS_add_key,
        SYS_request_key, SYS_shmat, SYS_shmctl, SYS_msgsnd, SYS_msgrcv, SYS_semop, SYS_semctl,
        SYS_mq_open, SYS_flock, SYS_inotify_init1, SYS_memfd_create, SYS_fallocate, SYS_truncate,
        SYS_fsetxattr, SYS_mknodat, SYS_unshare, SYS_setns, SYS_clone3, SYS_openat2, SYS_pidfd_open,
        SYS_pidfd_send_signal, SYS_rt_sigqueueinfo, SYS_prlimit64, SYS_sched_setaffinity,
    ];
    let mut refused = Vec::from(whole.map(|call| with(call, -1)));
    refused.extend([F_SETOWN, F_SETLK, F_SETLEASE].map(|command| with(SYS_fcntl, command.into())));
    refused.push(with(SYS_ioctl, TIOCSTI as c_long));
    // This pair of flags is invalid too.
    refused.push(format!("{SYS_clone} {}", CLONE_NEWUSER | CLONE_FS));

    // A kernel may be built without a few of them, which leaves nothing to show.
    let unconfined = answers(&mut probe.aim_at_each(&refused).judged("none"));
    let present = refused
        .iter()
        .zip(unconfined)
        .filter(|(_, said)| said == REACHED);
    let present = Vec::from_iter(present.map(|(call, _)| call));
    assert!(
        present.len() + 10 > refused.len(),
        "the control fails: {present:?}"
    );
    probe.aim_at_each(present).is_blocked_only_at(CONFINING);
}

#[test]
fn memory_that_nothing_would_count_is_refused() {
    for name in ["makes-shared-memory", "makes-a-file-in-memory"] {
        let Some(probe) = Probe::new(name) else {
            return;
        };
        probe.aim("x").is_blocked_only_at(CONFINING);
    }
}

/// The probe, unless the host itself forbids what it tries.
fn allowed_by_the_host(name: &str) -> Option<Probe> {
    let probe = Probe::new(name)?;
    let is_allowed = probe.aim("x").bare().output().unwrap().stdout == b"reached\n";
    if !is_allowed {
        skip(&format!("a host on which {name} works"));
    }
    is_allowed.then_some(probe)
}

#[test]
fn ways_around_the_filter_are_closed() {
    let names = [
        "sets-up-io-uring",
        "makes-a-user-namespace",
        "traces-its-child",
    ];
    for probe in names.into_iter().filter_map(allowed_by_the_host) {
        probe.is_blocked_only_at(CONFINING);
    }
}

#[test]
#[cfg(target_arch = "x86_64")]
fn a_call_for_another_architecture_kills_the_program() {
    let Some(probe) = allowed_by_the_host("makes-a-32-bit-call") else {
        return;
    };
    probe.says("none", REACHED);
    for level in confining_levels() {
        probe.says(level, "RTE: made a forbidden system call (SIGSYS)");
    }
}

/// The filter alone stops every other probe of these, so this shows that they are there as well.
#[test]
fn with_namespaces_a_program_shares_none_with_the_judge() {
    let Some(probe) = Probe::new("is-in-a-namespace") else {
        return;
    };
    let own = |kind| std::fs::read_link(format!("/proc/self/ns/{kind}")).unwrap();
    probe.aim_at_each(
        ["net", "ipc", "pid", "mnt", "uts"].map(|kind| own(kind).display().to_string()),
    );
    Ran::of(&mut probe.bare()).prints(REACHED);
    probe.is_blocked_only_at(&["namespaces"]);
}
