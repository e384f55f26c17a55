//! What a program can do to other processes, what it inherits, and what is left when it ends.

use std::fs;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process, kill_process_group};

use crate::harness::{Ran, all_levels, confining_levels, eventually, has, is_root, program};
use crate::probe::{
    BLOCKED, CONFINING, HIDING, Probe, REACHED, answers, open_folder, through, unique_name,
};

fn process_named(name: &str) -> Option<Pid> {
    let is_named = |folder: &Path| {
        fs::read_to_string(folder.join("stat"))
            .is_ok_and(|stat| stat.contains(&format!("({name}) S")))
    };
    let found = fs::read_dir("/proc")
        .unwrap()
        .flatten()
        .find(|entry| is_named(&entry.path()))?;
    Pid::from_raw(found.file_name().to_str()?.parse().ok()?)
}

/// A judge whose program, `leaves-a-child`, stays until the judge is ended.
struct Staying {
    judge: Child,
    /// The name of the program's child.
    name: String,
}

impl Staying {
    fn start(probe: &Probe, level: &str, temporary: &Path) -> Self {
        let name = unique_name();
        let mut command = probe.aim(format!("{name} stay")).judged(level);
        command.args(["--time-limit", "200"]);
        // Tests that a script starts in the background ignore SIGINT, and so would their judge.
        let judge = through(&["env", "--default-signal=INT"], &command)
            .env("TMPDIR", temporary)
            .process_group(0)
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let staying = Self { judge, name };
        eventually("the program started", || {
            process_named(&staying.name).is_some()
        });
        staying
    }

    fn child(&self) -> Pid {
        process_named(&self.name).unwrap()
    }
}

impl Drop for Staying {
    fn drop(&mut self) {
        let _ = self.judge.kill();
        let _ = self.judge.wait();
    }
}

#[test]
fn another_process_cannot_be_signalled_or_read() {
    let (Some(signals), Some(reads)) =
        (Probe::new("signals-a-process"), Probe::new("reads-a-file"))
    else {
        return;
    };
    let mut other = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    // 0 stands for the probe's own process group.
    signals.aim(0).is_never_blocked();
    signals.aim(other.id()).is_blocked_only_at(CONFINING);
    reads.aim("/proc/self/cmdline").is_never_blocked();
    reads
        .aim(format!("/proc/{}/environ", other.id()))
        .is_blocked_only_at(CONFINING);
    reads
        .aim(format!("/proc/{}/cmdline", other.id()))
        .is_blocked_only_at(HIDING);
    drop(other.stdin.take());
    assert!(other.wait().unwrap().success());
}

#[test]
fn a_program_cannot_kill_its_monitor() {
    let Some(probe) = Probe::new("kills-its-parent") else {
        return;
    };
    let unconfined = answers(&mut probe.aim("x").judged("none"));
    assert!(
        unconfined[0].starts_with("JE: "),
        "the control fails: {unconfined:?}"
    );
    for level in confining_levels() {
        probe.says(level, BLOCKED);
    }
}

#[test]
fn a_program_cannot_reach_another_that_runs_at_the_same_time() {
    let probes = ["leaves-a-child", "signals-a-process", "lists-a-folder"].map(Probe::new);
    let [Some(stays), Some(signals), Some(lists)] = probes else {
        return;
    };
    for level in confining_levels() {
        let temporary = open_folder();
        let other = Staying::start(&stays, level, temporary.path());
        let work = fs::read_dir(temporary.path())
            .unwrap()
            .flatten()
            .map(|entry| entry.path());
        // A separate user gets a copy of the program, whose mode is open.
        let folders =
            work.flat_map(|work| ["scratch", "program", "root"].map(|name| work.join(name)));
        let folders = folders.filter(|folder| folder.exists());
        lists.aim_at_each(folders.map(|folder| folder.display().to_string()));
        for probe in [&lists, signals.aim(other.child())] {
            probe.says("none", REACHED);
            probe.says(level, BLOCKED);
        }
    }
}

#[test]
fn the_judges_variables_descriptors_and_terminal_are_not_inherited() {
    let probes = [
        "reads-a-variable",
        "writes-to-a-descriptor",
        "has-a-terminal",
    ]
    .map(Probe::new);
    let [Some(variable), Some(descriptor), Some(terminal)] = probes else {
        return;
    };
    variable.aim("PATH").is_never_blocked();
    descriptor.aim(2).is_never_blocked();
    let on_a_terminal = terminal.build(&program("starts-on-a-terminal.c"), "starter");
    let script = r#"SECRET=x exec "$0" "$@" 7>log <tests/1.in"#;
    let with_secrets = |command| through(&[&on_a_terminal, "sh", "-c", script], &command);
    for probe in [variable.aim("SECRET"), descriptor.aim(7), terminal.aim("x")] {
        Ran::of(&mut with_secrets(probe.bare())).prints(REACHED);
        for level in all_levels() {
            let said = answers(&mut with_secrets(probe.judged(level)));
            assert_eq!(
                said,
                [BLOCKED],
                "{} at {level}",
                probe.scene.read("tests/1.in")
            );
        }
    }
}

#[test]
fn a_program_has_none_of_roots_privileges() {
    let Some(probe) = Probe::new("has-a-privilege") else {
        return;
    };
    if is_root() {
        probe.aim_at_each(["user", "group", "groups", "capabilities"]);
        for level in all_levels() {
            let said = answers(&mut through(
                &["setpriv", "--groups", "0"],
                &probe.judged(level),
            ));
            assert_eq!(
                said,
                [if level == "none" { REACHED } else { BLOCKED }; 4],
                "at {level}"
            );
        }
    }
    // A root that has only one user id, as in some containers, cannot change user.
    if confining_levels().contains(&"namespaces") && has("unshare") {
        let probe = Probe {
            scene: probe.scene.with_own_cache(),
        };
        for level in all_levels().into_iter().filter(|&level| level != "user") {
            let judge = probe.aim("capabilities").judged(level);
            let said = answers(&mut through(&["unshare", "--map-root-user"], &judge));
            assert_eq!(
                said,
                [if level == "none" { REACHED } else { BLOCKED }],
                "at {level}"
            );
        }
    }
}

#[test]
fn a_program_cannot_leave_the_group_that_is_killed_at_its_end() {
    let Some(probe) = Probe::new("leaves-its-process-group") else {
        return;
    };
    // With namespaces, the whole namespace is killed.
    probe
        .aim_at_each(["setsid", "setpgid"])
        .is_blocked_only_at(&["landlock", "user"]);
}

#[test]
fn no_process_survives_a_run() {
    let Some(probe) = Probe::new("leaves-a-child") else {
        return;
    };
    let name = unique_name();
    let control = probe.aim(&name).bare().stdout(Stdio::null()).status();
    assert!(control.unwrap().success());
    eventually("the control left its child", || {
        process_named(&name).is_some()
    });
    kill_process(process_named(&name).unwrap(), Signal::KILL).unwrap();
    eventually("that child went", || process_named(&name).is_none());
    for level in all_levels() {
        // The second test keeps the sandbox open, whose end would also kill the first one's child.
        let later = unique_name();
        let mut judge = probe
            .aim_at_each([&name, &format!("{later} stay")])
            .judged(level);
        let judge = judge
            .args(["--time-limit", "200"])
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let staying = Staying { judge, name: later };
        eventually("the second test started", || {
            process_named(&staying.name).is_some()
        });
        assert_eq!(process_named(&name), None, "at {level}");
    }
}

/// The folders of the cgroups that the sandbox has put a process in.
fn cgroups_of(pid: Pid) -> Vec<String> {
    let memberships = fs::read_to_string(format!("/proc/{pid}/cgroup")).unwrap();
    let ours = memberships.lines().filter(|line| line.contains("/judge-"));
    let folder = |line: &str| {
        Some(format!(
            "/sys/fs/cgroup/{}",
            line.split_once(':')?.1.replace(':', "")
        ))
    };
    ours.filter_map(folder).collect()
}

#[test]
fn nothing_survives_a_judge_that_is_interrupted_or_killed() {
    let Some(probe) = Probe::new("leaves-a-child") else {
        return;
    };
    for level in all_levels() {
        for signal in [Signal::INT, Signal::KILL] {
            let temporary = open_folder();
            let mut staying = Staying::start(&probe, level, temporary.path());
            let files = || fs::read_dir(temporary.path()).unwrap().count();
            let cgroups = cgroups_of(staying.child());
            assert!(files() > 0 && cgroups.iter().all(|folder| Path::new(folder).exists()));
            assert_eq!(cgroups.is_empty(), sandbox::cgroup_version().is_none());

            kill_process_group(Pid::from_child(&staying.judge), signal).unwrap();
            assert_eq!(
                staying.judge.wait().unwrap().signal(),
                Some(signal.as_raw())
            );
            eventually("the program went", || {
                process_named(&staying.name).is_none()
            });
            eventually("its files went", || files() == 0);
            eventually("its cgroups went", || {
                cgroups.iter().all(|folder| !Path::new(folder).exists())
            });
        }
    }
}
