//! Each limit stops a probe that takes too much, and lets the same probe take a little less.

use rustix::process::{Resource, getrlimit};

use crate::harness::{Ran, all_levels, at_all_levels_at_once, is_root};
use crate::probe::{BLOCKED, CONFINING, Probe, REACHED, answers};

const LIMITS: [&str; 6] = [
    "--time-limit",
    "5",
    "--memory-limit",
    "48",
    "--output-limit",
    "1",
];

/// Checks one limit at every level. A run that takes `too_much` must end in one of the `ways` that
/// are given for its level.
#[track_caller]
fn is_capped(what: &str, enough: u32, too_much: u32, ways: impl Fn(&str) -> Vec<&'static str>) {
    let Some(probe) = Probe::new("takes-an-amount") else {
        return;
    };
    Ran::of(&mut probe.aim(format!("{what} {too_much}")).bare()).prints(REACHED);
    // A limit that is sampled stops only a program that keeps what it has taken.
    probe.aim_at_each([
        format!("{what} {enough}"),
        format!("{what} {too_much} keep"),
    ]);
    for level in all_levels() {
        let said = answers(probe.judged(level).args(LIMITS));
        assert_eq!(said[0], REACHED, "{what} at {level}");
        let is_stopped = ways(level).iter().any(|way| said[1].starts_with(way));
        assert!(is_stopped, "{what} at {level}: {}", said[1]);
    }
}

#[test]
fn memory_is_capped() {
    is_capped("memory", 40, 56, |_| vec!["MLE"]);
}

#[test]
fn output_is_capped() {
    is_capped("output", 900, 1100, |_| {
        vec!["OLE: printed more than 1 MiB"]
    });
}

#[test]
fn processes_and_threads_are_capped() {
    for what in ["processes", "threads"] {
        // The kernel counts a separate user's tasks exactly.
        is_capped(what, 120, 140, |level| match is_root() && level != "none" {
            true => vec![BLOCKED],
            false => vec![BLOCKED, "RTE: started more than 128 processes and threads"],
        });
    }
}

/// A cgroup or the monitor stops the other probes first, but a host may have no cgroups.
#[test]
fn the_kernel_limits_the_users_tasks_too() {
    let Some(probe) = Probe::new("has-the-judges-limit-on-tasks") else {
        return;
    };
    let own = getrlimit(Resource::Nproc).maximum.unwrap_or(u64::MAX);
    probe.aim(own).is_blocked_only_at(CONFINING);
}

#[test]
fn the_scratch_folder_is_capped() {
    let ways = |level: &str| match level {
        "namespaces" => vec![BLOCKED],
        _ => vec!["OLE: wrote too many files"],
    };
    is_capped("files", 60, 68, ways);
    is_capped("entries", 4000, 4200, ways);
    is_capped("deleted-file", 60, 68, |_| vec![BLOCKED]);
}

#[test]
fn cpu_time_and_the_time_on_the_clock_are_capped() {
    for (what, too_much, verdict) in [
        ("cpu", 500, "TLE: used more than 0.2 s of CPU time"),
        ("sleep", 2500, "TLE: was still waiting or asleep after 1.3s"),
    ] {
        let Some(probe) = Probe::new("takes-an-amount") else {
            return;
        };
        probe.aim(format!("{what} {too_much}"));
        at_all_levels_at_once(|level| {
            let under = |limit| answers(probe.judged(level).args(["--time-limit", limit]));
            std::thread::scope(|scope| {
                scope.spawn(|| assert_eq!(under("30"), [REACHED], "at {level}"));
                assert_eq!(under("0.2"), [verdict], "at {level}");
            });
        });
    }
}

#[test]
fn a_cgroup_counts_what_sampling_misses() {
    let Some(probe) = Probe::new("takes-an-amount") else {
        return;
    };
    if sandbox::cgroup_version().is_none() {
        return;
    }
    let enough = ["30", "256"];
    for (target, too_little, verdict) in [
        ("unmapped-memory 200", ["30", "16"], "MLE"),
        ("brief-children 200", ["0.15", "256"], "TLE"),
    ] {
        probe.aim(target);
        let under = |level, [seconds, mib]: [&str; 2]| {
            let limits = ["--time-limit", seconds, "--memory-limit", mib];
            answers(
                probe
                    .judged(level)
                    .args(["--output-limit", "1"])
                    .args(limits),
            )
        };
        assert_eq!(under("none", enough), [REACHED], "the control fails");
        for level in all_levels() {
            let said = under(level, too_little);
            assert!(
                said[0].starts_with(verdict),
                "{target} at {level}: {said:?}"
            );
        }
    }
}
