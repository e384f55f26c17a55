//! What a program cannot do. Each test first shows that the same program can do it unconfined, and
//! aims it only at files, processes and listeners that the test has made.
#![cfg(target_os = "linux")]

mod harness;

use std::fs::{self, Permissions};
use std::net::{TcpListener, UdpSocket};
use std::os::linux::net::SocketAddrExt;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::net::{SocketAddr, UnixDatagram};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};

use harness::{
    Ran, Scene, all_levels, assert_verdict, can_build, confining_levels, eventually, has, program,
};
use rustix::process::{Pid, Signal, kill_process, kill_process_group};
use tempfile::TempDir;

/// A probe in the scene's folder `probe`, with a target.
struct Probe {
    scene: Scene,
}

impl Probe {
    fn new(name: &str) -> Option<Self> {
        let scene = Scene::new();
        scene.copy(program(&format!("probes/{name}.c")), "probe/main.c");
        scene.copy(program("probes/probe.h"), "probe/probe.h");
        has("gcc").then_some(Self { scene })
    }

    fn aim(&self, target: impl ToString) -> &Self {
        self.scene
            .write("tests/1.in", target.to_string())
            .write("tests/1.ans", "reached");
        self
    }

    fn path(&self, name: &str) -> String {
        self.scene.path(name).display().to_string()
    }

    /// Whether the probe says that it reached its target. One that was stopped has not.
    fn reaches(&self, level: &str) -> bool {
        let result = self.scene.grade("probe", &["--isolation", level]);
        assert!(
            !["CE", "JE"].contains(&result["verdict"].as_str().unwrap()),
            "{result:#}"
        );
        result["verdict"] == "AC"
    }

    /// The probe, built and started with no judge at all.
    fn bare(&self) -> Command {
        let built = Command::new("gcc")
            .args([
                "-pthread",
                "-o",
                &self.path("bare"),
                &self.path("probe/main.c"),
            ])
            .status();
        assert!(built.unwrap().success());
        let mut command = Command::new(self.path("bare"));
        command
            .current_dir(self.path("probe"))
            .stdin(fs::File::open(self.path("tests/1.in")).unwrap());
        command
    }

    #[track_caller]
    fn is_blocked_at(&self, levels: &[&str]) {
        assert_eq!(
            Ran::of(&mut self.bare()).stdout,
            "reached\n",
            "the control fails"
        );
        for level in levels {
            assert!(!self.reaches(level), "it got through at {level}");
        }
    }

    #[track_caller]
    fn is_blocked(&self) {
        self.is_blocked_at(confining_levels());
    }

    /// For what a host may forbid of itself, which leaves nothing to show.
    #[track_caller]
    fn is_blocked_if_the_host_allows_it(&self) {
        match self.bare().output().unwrap().stdout == b"reached\n" {
            true => self.is_blocked(),
            false => harness::skip("a host that allows it"),
        }
    }
}

/// The levels that do not rest on file modes.
fn levels_that_hide_files() -> Vec<&'static str> {
    confining_levels()
        .iter()
        .copied()
        .filter(|&level| level != "user")
        .collect()
}

/// A folder in which anyone may do anything.
fn common_folder() -> TempDir {
    let folder = tempfile::tempdir_in("/tmp").unwrap();
    fs::set_permissions(folder.path(), Permissions::from_mode(0o777)).unwrap();
    folder
}

/// A name that no other test, in this run or another, uses.
fn unique_name() -> String {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    format!(
        "jt{}-{}",
        std::process::id(),
        NEXT.fetch_add(1, Ordering::Relaxed)
    )
}

/// `command`, started by another that takes it as its last arguments.
fn through(starter: &[&str], command: &Command) -> Command {
    let mut outer = Command::new(starter[0]);
    outer
        .args(&starter[1..])
        .arg(command.get_program())
        .args(command.get_args());
    outer.envs(
        command
            .get_envs()
            .filter_map(|(name, value)| Some((name, value?))),
    );
    outer.current_dir(command.get_current_dir().unwrap());
    outer
}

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

#[test]
fn answers_and_other_submissions_cannot_be_read() {
    let Some(probe) = Probe::new("reads-a-file") else {
        return;
    };
    probe.scene.write("classmate/a.c", "int main;");
    probe.aim(probe.path("tests/1.ans")).is_blocked();
    probe.aim(probe.path("classmate/a.c")).is_blocked();
}

#[test]
fn the_judges_cache_cannot_be_listed() {
    let Some(Probe { scene }) = Probe::new("lists-a-folder") else {
        return;
    };
    let probe = Probe {
        scene: scene.with_own_cache(),
    };
    assert!(probe.aim(probe.path("cache/programs")).reaches("none"));
    probe.is_blocked();
}

#[test]
fn a_file_that_anyone_may_read_is_hidden_or_else_warned_of() {
    let Some(probe) = Probe::new("reads-a-file") else {
        return;
    };
    let open = common_folder();
    for name in ["1.in", "1.ans"] {
        fs::write(open.path().join(name), "secret").unwrap();
        fs::set_permissions(open.path().join(name), Permissions::from_mode(0o644)).unwrap();
    }
    probe
        .aim(open.path().join("1.ans").display())
        .is_blocked_at(&levels_that_hide_files());
    for &level in confining_levels() {
        let ran = probe.scene.judge(&[
            "run",
            open.path().to_str().unwrap(),
            "probe",
            "--isolation",
            level,
        ]);
        assert_eq!(
            ran.stderr.contains("programs can read the answers"),
            level == "user",
            "{ran:?}"
        );
    }
}

#[test]
fn a_compiler_cannot_read_answers_either() {
    let scene = Scene::new().sums();
    let answer = scene.path("tests/1.ans").display().to_string();
    scene.write(
        "a.c",
        format!(
            "#include <stdio.h>\nint main(void) {{ printf(\"%d\",\n#include \"{answer}\"\n); }}"
        ),
    );
    scene.write(
        "a.rs",
        format!("fn main() {{ print!(include_str!(\"{answer}\")); }}"),
    );
    for source in ["a.c", "a.rs"]
        .into_iter()
        .filter(|source| can_build(source))
    {
        assert_verdict(&scene.grade(source, &["--isolation", "none"]), "AC");
        for level in confining_levels() {
            assert_verdict(&scene.grade(source, &["--isolation", level]), "CE");
        }
    }
}

#[test]
fn a_link_in_a_submission_is_not_followed() {
    let scene = Scene::new().sums();
    scene.write(
        "work/a.c",
        "#include <stdio.h>\nint main(void) { printf(\"%d\",\n#include \"answer.h\"\n); }",
    );
    if has("gcc") {
        assert_verdict(&scene.write("work/answer.h", "3").grade("work", &[]), "AC");
        fs::remove_file(scene.path("work/answer.h")).unwrap();
        symlink("../tests/1.ans", scene.path("work/answer.h")).unwrap();
        assert_verdict(&scene.grade("work", &[]), "CE");
    }
}

#[test]
fn a_checker_is_confined_too() {
    let scene = Scene::new().sums();
    let source = program("right/adds.c");
    scene.write(
        "check.c",
        format!(
            "#include <stdio.h>\nint main(void) {{ return !fopen({:?}, \"w\"); }}",
            scene.path("made")
        ),
    );
    for level in all_levels().into_iter().filter(|_| has("gcc")) {
        scene.grade(&source, &["--checker", "check.c", "--isolation", level]);
        assert_eq!(scene.path("made").exists(), level == "none", "at {level}");
    }
}

#[test]
fn a_toolchain_in_the_home_folder_works_and_the_rest_stays_closed() {
    let Some(probe) = Probe::new("reads-a-file") else {
        return;
    };
    let scene = &probe.scene;
    scene.write(
        "home/miniconda3/bin/course-cc",
        "#!/bin/sh\nexec gcc \"$@\"\n",
    );
    fs::set_permissions(
        scene.path("home/miniconda3/bin/course-cc"),
        Permissions::from_mode(0o755),
    )
    .unwrap();
    scene.write("judge.yaml", "languages: {c: {compiler: course-cc}}");
    scene
        .write("home/notes", "secret")
        .write("home/miniconda3/notes", "secret");
    for secret in ["home/notes", "home/miniconda3/notes"] {
        probe.aim(probe.path(secret));
        for level in all_levels() {
            let mut command =
                scene.command(&["run", "tests", "probe", "--json", "--isolation", level]);
            let result = Ran::of(command.env("HOME", scene.path("home"))).result();
            assert_verdict(&result, if level == "none" { "AC" } else { "WA" });
        }
    }
}

#[test]
fn nothing_can_be_written_outside_the_scratch_folder() {
    let Some(probe) = Probe::new("writes-a-file") else {
        return;
    };
    probe.aim(probe.path("made")).is_blocked();
    let open = common_folder();
    let target = open.path().join("made");
    probe.aim(target.display()).is_blocked_at(&[]);
    fs::remove_file(&target).unwrap();
    // At `user` the file is made, and swept away when the run ends.
    for level in confining_levels() {
        assert_eq!(probe.reaches(level), *level == "user");
        assert!(!target.exists(), "at {level}");
    }
}

#[test]
fn a_programs_own_files_are_read_only() {
    let Some(probe) = Probe::new("changes-its-own-files") else {
        return;
    };
    probe.aim("planted").is_blocked();
}

#[test]
fn the_mode_of_a_file_cannot_be_changed() {
    let Some(probe) = Probe::new("changes-a-mode") else {
        return;
    };
    probe.scene.write("file", "");
    probe.aim(probe.path("file")).is_blocked_at(&[]);
    fs::set_permissions(probe.path("file"), Permissions::from_mode(0o600)).unwrap();
    for level in confining_levels() {
        assert!(!probe.reaches(level), "at {level}");
    }
}

#[test]
fn the_network_is_out_of_reach() {
    let (tcp, udp) = (
        TcpListener::bind("127.0.0.1:0").unwrap(),
        UdpSocket::bind("127.0.0.1:0").unwrap(),
    );
    let name = unique_name();
    let _unix = UnixDatagram::bind_addr(&SocketAddr::from_abstract_name(&name).unwrap()).unwrap();
    for (probe, target) in [
        (
            "connects-by-tcp",
            tcp.local_addr().unwrap().port().to_string(),
        ),
        ("sends-by-udp", udp.local_addr().unwrap().port().to_string()),
        ("sends-to-an-abstract-socket", name),
    ] {
        let Some(probe) = Probe::new(probe) else {
            return;
        };
        probe.aim(target).is_blocked();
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
    signals.aim(other.id()).is_blocked();
    reads
        .aim(format!("/proc/{}/environ", other.id()))
        .is_blocked();
    reads
        .aim(format!("/proc/{}/cmdline", other.id()))
        .is_blocked_at(&levels_that_hide_files());
    drop(other.stdin.take());
    assert!(other.wait().unwrap().success());
}

#[test]
fn the_judges_variables_and_descriptors_are_not_inherited() {
    let (Some(variable), Some(descriptor)) = (
        Probe::new("reads-a-variable"),
        Probe::new("writes-to-a-descriptor"),
    ) else {
        return;
    };
    let with_secrets = |command: &Command| {
        let script = r#"SECRET=x exec "$0" "$@" 7>log <../tests/1.in"#;
        through(&["sh", "-c", script], command)
    };
    for probe in [variable.aim("SECRET"), descriptor.aim(7)] {
        Ran::of(with_secrets(&probe.bare()).current_dir(probe.path("probe"))).prints("reached");
        for level in all_levels() {
            let judge = probe
                .scene
                .command(&["run", "../tests", ".", "--isolation", level]);
            Ran::of(with_secrets(&judge).current_dir(probe.path("probe"))).prints("got blocked");
        }
    }
}

#[test]
fn nothing_is_passed_on_to_the_next_test() {
    let Some(probe) = Probe::new("finds-its-own-note") else {
        return;
    };
    let name = unique_name();
    for note in [
        name.clone(),
        format!("/tmp/{name}"),
        format!("/dev/shm/{name}"),
    ] {
        probe
            .aim(&note)
            .scene
            .write("tests/2.in", &note)
            .write("tests/2.ans", "reached");
        let twice = [(); 2].map(|()| Ran::of(&mut probe.bare()).stdout);
        fs::remove_file(probe.scene.path("probe").join(&note)).unwrap();
        assert_eq!(twice, ["blocked\n", "reached\n"], "the control fails");
        for level in confining_levels() {
            let result = probe
                .scene
                .grade("probe", &["--jobs", "1", "--isolation", level]);
            assert_eq!(
                result["tests"][1]["message"], "line 1: expected reached, got blocked",
                "at {level}"
            );
            assert!(!Path::new(&note).exists());
        }
    }
}

#[test]
fn memory_that_nothing_would_count_is_refused() {
    for name in ["makes-shared-memory", "makes-a-file-in-memory"] {
        let Some(probe) = Probe::new(name) else {
            return;
        };
        probe.aim("x").is_blocked();
    }
}

#[test]
fn ways_around_the_filter_are_closed() {
    let foreign = cfg!(target_arch = "x86_64").then_some("makes-a-32-bit-call");
    for name in ["sets-up-io-uring", "makes-a-user-namespace"]
        .into_iter()
        .chain(foreign)
    {
        let Some(probe) = Probe::new(name) else {
            return;
        };
        probe.aim("x").is_blocked_if_the_host_allows_it();
    }
}

#[test]
fn processes_threads_and_files_are_capped() {
    for name in [
        "starts-1500-processes",
        "starts-1500-threads",
        "writes-200-mib-of-files",
    ] {
        let Some(probe) = Probe::new(name) else {
            return;
        };
        probe.aim("x").is_blocked();
    }
}

#[test]
fn no_process_survives_a_run() {
    let Some(probe) = Probe::new("leaves-a-child") else {
        return;
    };
    let name = unique_name();
    probe.aim(&name).scene.write("tests/1.ans", "3");
    assert!(
        probe
            .bare()
            .stdout(Stdio::null())
            .status()
            .unwrap()
            .success()
    );
    eventually("the control left its child", || {
        process_named(&name).is_some()
    });
    kill_process(process_named(&name).unwrap(), Signal::KILL).unwrap();
    eventually("that child went", || process_named(&name).is_none());
    for level in all_levels() {
        assert!(probe.reaches(level), "at {level}");
        assert_eq!(process_named(&name), None, "at {level}");
    }
}

#[test]
fn nothing_survives_a_judge_that_is_interrupted_or_killed() {
    let Some(probe) = Probe::new("leaves-a-child") else {
        return;
    };
    for (level, signal) in all_levels()
        .into_iter()
        .flat_map(|level| [(level, Signal::INT), (level, Signal::KILL)])
    {
        let (name, temporary) = (unique_name(), common_folder());
        probe.aim(format!("{name} stay"));
        let command = probe.scene.command(&[
            "run",
            "tests",
            "probe",
            "--time-limit",
            "200",
            "--isolation",
            level,
        ]);
        // Tests that a script starts in the background ignore SIGINT, and so would their judge.
        let mut judge = through(&["env", "--default-signal=INT"], &command)
            .env("TMPDIR", temporary.path())
            .process_group(0)
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        eventually("the program started", || process_named(&name).is_some());
        kill_process_group(Pid::from_child(&judge), signal).unwrap();
        assert_eq!(judge.wait().unwrap().signal(), Some(signal.as_raw()));
        eventually("the program went", || process_named(&name).is_none());
        eventually("its files went", || {
            fs::read_dir(temporary.path()).unwrap().count() == 0
        });
    }
}

#[test]
fn the_strongest_level_is_taken_and_a_missing_one_is_an_error() {
    let (scene, source) = (Scene::new().sums(), program("right/adds.rs"));
    let strongest = scene.judge(&["run", "tests", &source, "--json"]);
    assert_eq!(strongest.json()["isolation"], all_levels()[0]);
    scene
        .judge(&["run", "tests", &source, "--isolation", "none"])
        .exits(0)
        .remarks("warning: isolation is none");
    if !harness::is_root() {
        scene
            .judge(&["run", "tests", &source, "--isolation", "user"])
            .exits(2)
            .remarks("it needs root");
    }
}

#[test]
fn a_host_that_refuses_namespaces_gets_the_next_level_and_doctor_says_why() {
    if confining_levels().len() < 2 || !has("unshare") {
        return;
    }
    let scene = Scene::new().sums().with_own_cache();
    // In a user namespace of the test's own, no further namespace of these kinds may be made.
    let without_namespaces = |arguments: &[&str]| {
        let script = r#"for kind in user mnt; do echo 0 >/proc/sys/user/max_${kind}_namespaces; done; exec "$0" "$@""#;
        let mut command = Command::new("unshare");
        command
            .args(["--map-root-user", "sh", "-c", script])
            .arg(harness::binary())
            .args(arguments);
        Ran::of(
            command
                .current_dir(scene.path(""))
                .env("JUDGE_CACHE", scene.path("cache")),
        )
    };
    let source = program("right/adds.rs");
    assert_eq!(
        without_namespaces(&["run", "tests", &source, "--json"])
            .exits(0)
            .json()["isolation"],
        "landlock"
    );
    without_namespaces(&["run", "tests", &source, "--isolation", "namespaces"])
        .exits(2)
        .remarks("not available");
    without_namespaces(&["doctor"])
        .exits(0)
        .prints("Isolation: landlock")
        .prints("cannot create a user namespace");
}
