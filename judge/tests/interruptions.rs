//! A signal from outside is never a student's verdict. Each test signals only descendants of the
//! judge that it has started.
#![cfg(target_os = "linux")]

mod harness;

use std::fs;
use std::process::{Child, Stdio};

use harness::{Scene, all_levels, assert_verdict, can_build, eventually, has, program};
use rustix::process::{Pid, PidfdFlags, Signal, kill_process, pidfd_open, pidfd_send_signal};
use serde_json::Value;

/// The name that a waiting program takes.
const WAITING: &str = "waiting";
const WAITS: &str = "right/adds-once-sigwinch-comes.c";

/// A judge that is grading.
struct Grading {
    judge: Child,
    /// The processes that [`Self::next`] has returned.
    seen: Vec<Pid>,
}

impl Grading {
    fn start(scene: &Scene, source: &str, flags: &[&str]) -> Self {
        let run = ["run", "tests", source, "--json", "--time-limit", "60"];
        let mut command = scene.command(&[&run, flags].concat());
        command.stdout(Stdio::piped()).stderr(Stdio::null());
        Self {
            judge: command.spawn().unwrap(),
            seen: Vec::new(),
        }
    }

    /// Waits for a new descendant that has a thread of this name.
    fn next(&mut self, name: &str) -> Pid {
        let mut found = None;
        eventually(&format!("{name} started"), || {
            assert!(
                self.judge.try_wait().unwrap().is_none(),
                "{name} did not start"
            );
            let mut all = descendants(Pid::from_child(&self.judge)).into_iter();
            found = all.find(|pid| {
                !self.seen.contains(pid) && of_threads(*pid, "comm").lines().any(|it| it == name)
            });
            found.is_some()
        });
        self.seen.extend(found);
        found.unwrap()
    }

    fn signal(&mut self, name: &str, signal: Signal) -> &mut Self {
        kill_process(self.next(name), signal).unwrap();
        self
    }

    fn result(&mut self) -> Value {
        let mut report: Value = serde_json::from_reader(self.judge.stdout.take().unwrap()).unwrap();
        report["results"][0].take()
    }
}

impl Drop for Grading {
    fn drop(&mut self) {
        let _ = self.judge.kill();
        let _ = self.judge.wait();
    }
}

/// The text of this file for each of a process's threads.
fn of_threads(pid: Pid, file: &str) -> String {
    let threads = fs::read_dir(format!("/proc/{pid}/task"))
        .into_iter()
        .flatten()
        .flatten();
    threads
        .flat_map(|thread| fs::read_to_string(thread.path().join(file)))
        .collect()
}

/// Parents come first.
fn descendants(pid: Pid) -> Vec<Pid> {
    let children = of_threads(pid, "children");
    let children = children
        .split_whitespace()
        .filter_map(|child| Pid::from_raw(child.parse().ok()?));
    children
        .flat_map(|child| [vec![child], descendants(child)].concat())
        .collect()
}

fn waiting_scene() -> Option<Scene> {
    let scene = Scene::new().sums();
    scene.write("tests/1.in", format!("1 2 {WAITING}\n"));
    has("gcc").then_some(scene)
}

#[test]
fn a_program_that_is_stopped_from_outside_runs_again() {
    let Some(scene) = waiting_scene() else { return };
    for level in all_levels() {
        for signal in [Signal::TERM, Signal::KILL, Signal::HUP, Signal::INT] {
            let mut grading = Grading::start(&scene, &program(WAITS), &["--isolation", level]);
            grading
                .signal(WAITING, signal)
                .signal(WAITING, Signal::WINCH);
            assert_verdict(&grading.result(), "AC");
        }
    }
}

#[test]
fn a_program_that_is_stopped_every_time_is_shielded_or_else_je() {
    let Some(scene) = waiting_scene() else { return };
    for level in all_levels() {
        for (signal, verdict) in [(Signal::TERM, "AC"), (Signal::KILL, "JE")] {
            let mut grading = Grading::start(&scene, &program(WAITS), &["--isolation", level]);
            grading.signal(WAITING, signal).signal(WAITING, signal);
            let third = grading.next(WAITING);
            kill_process(third, signal).unwrap();
            if verdict == "AC" {
                kill_process(third, Signal::WINCH).unwrap();
            }
            let result = grading.result();
            assert_verdict(&result, verdict);
            let message = result["tests"][0]["message"].to_string();
            assert_eq!(message.contains("killed from outside"), verdict == "JE");
        }
    }
}

#[test]
fn a_program_that_ends_itself_is_rte() {
    let (scene, source) = (Scene::new(), program("faulty/kills-itself.c"));
    let ways = [
        "abort", "clone", "exit", "group", "kill", "limit", "raise", "timer",
    ];
    for way in ways {
        scene
            .write(&format!("tests/{way}.in"), way)
            .write(&format!("tests/{way}.ans"), "3");
    }
    for level in all_levels().into_iter().filter(|_| can_build(&source)) {
        let result = scene.grade(&source, &["--isolation", level]);
        for index in 0..ways.len() {
            let test = &result["tests"][index];
            assert_verdict(test, "RTE");
            assert!(!test["message"].to_string().contains("SIGSYS"), "{test}");
        }
    }
    let scene = Scene::new().sums();
    for (name, text) in [
        ("a.py", "raise KeyboardInterrupt"),
        (
            "A.java",
            "class A { public static void main(String[] a) { System.exit(143); } }",
        ),
    ] {
        if can_build(name) {
            assert_verdict(&scene.write(name, text).grade(name, &[]), "RTE");
        }
    }
}

/// Each of these sleeps for ever under the name [`WAITING`], so only JE can end its grading.
#[test]
fn java_and_python_run_again_although_they_catch_signals() {
    let java = r#"class A { public static void main(String[] a) {
        new Thread(() -> { for (;;) java.util.concurrent.locks.LockSupport.park(); }, "waiting").start();
    } }"#;
    let python = "import ctypes, time\nctypes.CDLL(None).prctl(15, b'waiting')\ntime.sleep(600)";
    let scene = Scene::new().sums();
    let in_a_thread = "import ctypes, threading, time
def work():
    threading.main_thread().join()
    ctypes.CDLL(None).prctl(15, b'waiting')
    time.sleep(600)
threading.Thread(target=work).start()";
    for (name, text) in [("A.java", java), ("a.py", python), ("b.py", in_a_thread)] {
        if can_build(name) {
            let mut grading = Grading::start(scene.write(name, text), name, &[]);
            for signal in [Signal::INT, Signal::TERM, Signal::KILL] {
                grading.signal(WAITING, signal);
            }
            assert_verdict(&grading.result(), "JE");
        }
    }
}

#[test]
fn killing_the_sandboxs_own_processes_is_je_or_harmless() {
    let Some(scene) = waiting_scene() else { return };
    for level in all_levels() {
        // The keeper, the launcher and the monitor. Killing a keeper would leave its files behind.
        for (index, signal) in [Signal::TERM, Signal::KILL, Signal::KILL]
            .into_iter()
            .enumerate()
        {
            let mut grading = Grading::start(&scene, &program(WAITS), &["--isolation", level]);
            let waiting = grading.next(WAITING);
            let handle = pidfd_open(waiting, PidfdFlags::empty()).unwrap();
            let mut above = descendants(Pid::from_child(&grading.judge));
            above.retain(|&pid| descendants(pid).contains(&waiting));
            kill_process(above[index], signal).unwrap();
            // The program may have gone with its sandbox.
            let _ = pidfd_send_signal(handle, Signal::WINCH);
            let result = grading.result();
            let allowed: [&[&str]; 3] = [&["AC"], &["AC", "JE"], &["JE"]];
            assert!(
                allowed[index].contains(&result["verdict"].as_str().unwrap()),
                "{result:#}"
            );
        }
    }
}

#[test]
fn either_side_of_a_conversation_may_be_stopped() {
    let Some(scene) = waiting_scene() else { return };
    let checker = r#"#include <stdio.h>
        #include <sys/prctl.h>
        int main(void) {
            int sum;
            prctl(PR_SET_NAME, "asking");
            puts("1 2 waiting");
            fflush(stdout);
            return scanf("%d", &sum) == 1 && sum == 3 ? 42 : 43;
        }"#;
    fs::remove_dir_all(scene.path("tests")).unwrap();
    scene
        .write(
            "tests/problem.yaml",
            "problem_format_version: 2025-09\ntype: interactive\n",
        )
        .write("tests/data/secret/1.in", "")
        .write("tests/data/secret/1.ans", "")
        .write("tests/output_validator/checker.c", checker);
    let mut grading = Grading::start(&scene, &program(WAITS), &[]);
    grading
        .signal(WAITING, Signal::TERM)
        .signal(WAITING, Signal::WINCH);
    assert_verdict(&grading.result(), "AC");

    let mut grading = Grading::start(&scene, &program(WAITS), &[]);
    grading.next(WAITING);
    assert_verdict(&grading.signal("asking", Signal::TERM).result(), "JE");
}

#[test]
fn a_compiler_that_is_stopped_runs_again_and_leaves_nothing_in_the_cache() {
    if !has("g++") {
        return;
    }
    // The header keeps the compiler busy for long enough to be found.
    let source = program("right/adds-with-every-header.cpp");
    let scene = Scene::new().sums().with_own_cache();
    let mut grading = Grading::start(&scene, &source, &[]);
    for signal in [Signal::TERM, Signal::HUP, Signal::KILL] {
        grading.signal("cc1plus", signal);
    }
    assert_verdict(&grading.result(), "JE");

    let mut grading = Grading::start(&scene, &source, &[]);
    assert_verdict(&grading.signal("cc1plus", Signal::KILL).result(), "AC");
}

/// Unlike GCC, rustc sends signals in the course of its work, and catches SIGINT in a thread.
#[test]
fn rustc_runs_again_too() {
    let scene = Scene::new().sums().with_own_cache();
    // The constant keeps the compiler busy for long enough to be found.
    let source = "const N: u32 = { let mut n = 0; while n < 200_000 { n += 1 } n };
        fn main() { print!(\"{}\", N.min(3)) }";
    // The first grading finds the toolchain, for which it also starts rustc.
    assert_verdict(&scene.grade(&program("right/adds.rs"), &[]), "AC");
    let mut grading = Grading::start(scene.write("a.rs", source), "a.rs", &[]);
    grading
        .signal("rustc", Signal::TERM)
        .signal("ctrl-c", Signal::INT);
    assert_verdict(&grading.result(), "AC");
}

#[test]
fn a_source_that_quotes_a_killed_compiler_is_ce() {
    let scene = Scene::new().sums();
    let quotation = "gcc: fatal error: Killed signal terminated program cc1";
    scene.write(
        "a.c",
        format!("#error {quotation}\n{quotation}\nint main(void) {{}}\n"),
    );
    if has("gcc") {
        assert_verdict(&scene.grade("a.c", &[]), "CE");
    }
}
