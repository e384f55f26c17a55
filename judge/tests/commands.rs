//! What the commands print, and how they end.

mod harness;

use harness::{Ran, Scene, assert_verdict, has, program};
use serde_json::{Value, json};

const CHALLENGES: [&str; 6] = [
    "circuit-board",
    "mines",
    "prefix-function",
    "find-all",
    "shortest-palindrome",
    "border-counts",
];

fn verdicts(result: &Value) -> Vec<&str> {
    result["tests"]
        .as_array()
        .unwrap()
        .iter()
        .map(|test| test["verdict"].as_str().unwrap())
        .collect()
}

#[test]
fn the_bare_command_grades_every_reference_solution_with_no_compiler() {
    let scene = Scene::new();
    let ran = Ran::of(
        scene
            .command(&[])
            .env("PATH", "")
            .env("HOME", scene.path("")),
    );
    ran.exits(0).prints("all accepted");
    for name in CHALLENGES {
        ran.prints(&format!("{name}: reference"));
    }
    assert!(!ran.stdout.contains('\x1b'), "colour in a pipe");
}

#[test]
fn the_bare_command_grades_the_submissions_folder_if_there_is_one() {
    let scene = Scene::new();
    scene.copy(
        program("right/mines-by-contains.rs"),
        "submissions/mines/right.rs",
    );
    scene.copy(
        program("faulty/mines-state-survives-the-space.rs"),
        "submissions/mines/wrong.rs",
    );
    scene
        .write("submissions/mines/.DS_Store", "")
        .write("submissions/mine/lost.rs", "");
    let ran = scene.judge(&["--groups", "basics"]);
    ran.exits(1)
        .prints("1 of 2 accepted")
        .remarks("did you mean `mines`?");
}

#[test]
fn list_and_show_describe_every_challenge() {
    let scene = Scene::new();
    let list = scene.judge(&["list"]);
    for name in CHALLENGES {
        list.exits(0).prints(name);
        scene
            .judge(&["show", name])
            .exits(0)
            .prints("Input")
            .prints("memory 512 MiB");
    }
}

#[test]
fn the_json_report_has_its_fixed_fields() {
    let source = program("faulty/mines-state-survives-the-space.rs");
    let ran = Scene::new().judge(&["run", "mines", &source, "--json", "--groups", "basics"]);
    let (report, result) = (ran.exits(1).json(), ran.result());
    assert_eq!(
        [&report["schema"], &report["problem"]],
        [&json!(1), &json!("mines")]
    );
    let fields = [
        "source",
        "student",
        "language",
        "verdict",
        "score",
        "max_score",
        "message",
    ]
    .map(|name| result.get(name).unwrap());
    assert_eq!(
        json!(fields),
        json!([source, null, "rust", "WA", 0, 40, null])
    );
    let failed = result["tests"]
        .as_array()
        .unwrap()
        .iter()
        .find(|test| test["verdict"] == "WA")
        .unwrap();
    assert!(failed["name"].as_str().unwrap().starts_with("basics/"));
    assert!(failed["message"].as_str().unwrap().starts_with("line "));
    assert!(
        ["cpu_ms", "wall_ms", "memory_kib"]
            .iter()
            .all(|name| failed[name].as_f64().unwrap() > 0.0)
    );
}

#[test]
fn a_group_scores_all_or_nothing_whatever_the_jobs() {
    if !has("gcc") {
        return;
    }
    let scene = Scene::new().largest();
    let source = "largest/submissions/wrong_answer/starts-from-zero.c";
    for jobs in ["1", "8"] {
        let result = scene
            .judge(&["run", "largest", source, "--json", "--jobs", jobs])
            .exits(1)
            .result();
        assert_eq!(verdicts(&result), ["AC", "WA", "SKIP", "AC"]);
        assert_eq!(
            json!([result["score"], result["max_score"]]),
            json!([70, 100])
        );
    }
    let all = scene
        .judge(&["run", "largest", source, "--json", "--groups", "all"])
        .result();
    assert_eq!(all["max_score"], 105);
}

#[test]
fn without_groups_every_test_runs_and_is_worth_a_point() {
    let scene = Scene::new().sums();
    scene
        .write("tests/2.in", "1 1")
        .write("tests/2.ans", "5")
        .write("tests/10.in", "2 2")
        .write("tests/10.ans", "4");
    let result = scene.grade(&program("right/adds.rs"), &[]);
    assert_eq!(verdicts(&result), ["AC", "WA", "AC"]);
    assert_eq!(json!([result["score"], result["max_score"]]), json!([2, 3]));
}

#[test]
fn a_limit_on_the_command_line_is_the_same_for_every_language() {
    let scene = Scene::new();
    let limit = |flags: &[&str]| {
        let arguments = [
            "run",
            "mines",
            &program("right/adds.py"),
            "--json",
            "--groups",
            "samples",
        ];
        scene.judge(&[&arguments, flags].concat()).result()["time_limit_ms"]
            .as_f64()
            .unwrap()
    };
    assert!(limit(&[]) > 5000.0);
    assert_eq!(limit(&["--time-limit", "1.5"]), 1500.0);
}

#[test]
fn the_first_failure_is_shown_with_a_command_that_repeats_it() {
    if !has("gcc") {
        return;
    }
    let scene = Scene::new().sums();
    scene.copy(program("faulty/subtracts.c"), "O'Neil.c");
    let ran = scene.judge(&["run", "tests", "O'Neil.c", "--memory-limit", "99"]);
    ran.exits(1)
        .prints("WA on 1: line 1: expected 3, got -1")
        .prints("input:\n      1 2\n")
        .prints("stderr:\n      thinking\n");
    let repeat = ran.stdout.split("repeat: judge ").nth(1).unwrap();
    assert_eq!(
        repeat.trim(),
        r"run tests 'O'\''Neil.c' --test 1 --memory-limit 99"
    );
    scene
        .judge(&["run", "tests", "O'Neil.c", "--test", "1"])
        .exits(1)
        .prints("expected 3, got -1");
}

#[test]
fn a_programs_text_cannot_drive_the_terminal() {
    let scene = Scene::new().sums();
    scene.write(
        "a.rs",
        r#"fn main() { print!("\x1b]0;x\x07"); eprint!("\x1b[2J\r"); }"#,
    );
    let ran = Ran::of(
        scene
            .command(&["run", "tests", "a.rs"])
            .env("CLICOLOR_FORCE", "1"),
    );
    ran.prints(r"\u{1b}]0;x\u{7}")
        .prints(r"\u{1b}[2J")
        .prints("\x1b[1m");
    let plain = Ran::of(
        scene
            .command(&["run", "tests", "a.rs"])
            .env("CLICOLOR_FORCE", "1")
            .env("NO_COLOR", "1"),
    );
    assert!(!plain.stdout.contains('\x1b'));
}

#[test]
fn an_own_input_is_checked_against_the_reference_and_explained() {
    let scene = Scene::new().sums();
    scene
        .write("mine.txt", "1\r\nab\r\n1\r\nz\r\na b ab")
        .write("broken.txt", "1\n")
        .write("sum.txt", "20 22");
    let run =
        |problem, source, input| scene.judge(&["run", problem, &program(source), "--input", input]);
    run("mines", "right/mines-by-contains.rs", "mine.txt")
        .exits(0)
        .prints("2\n")
        .prints("AC");
    run(
        "mines",
        "faulty/mines-state-survives-the-space.rs",
        "mine.txt",
    )
    .exits(1)
    .prints("mine 1 ");
    run("mines", "right/mines-by-contains.rs", "broken.txt")
        .exits(2)
        .remarks("broken.txt: line 2");
    run("tests", "right/adds.rs", "sum.txt")
        .exits(0)
        .prints("42\n")
        .prints("not checked");
}

#[test]
fn a_missing_compiler_is_je_and_says_how_to_install_it() {
    let scene = Scene::new().sums();
    let mut command = scene.command(&[
        "run",
        "tests",
        &program("right/adds-in-class-foo.java"),
        "--json",
    ]);
    let ran = Ran::of(
        command
            .env("PATH", "")
            .env("HOME", scene.path(""))
            .env_remove("JAVA_HOME"),
    );
    assert_verdict(&ran.exits(2).result(), "JE");
    ran.prints("Java needs javac")
        .prints("apt install default-jdk");
}

#[test]
fn settings_change_the_flags_and_a_broken_toolchain_is_never_the_students_fault() {
    if !has("gcc") {
        return;
    }
    let scene = Scene::new().sums();
    scene.write(
        "a.c",
        "#include <stdio.h>\nint main(void) { printf(\"%d\", SUM); }",
    );
    for (flags, verdict) in [
        ("[-O2]", "CE"),
        ("[-DSUM=3]", "AC"),
        ("[-DSUM=4]", "WA"),
        ("[--no-such-flag]", "JE"),
    ] {
        scene.write(
            "judge.yaml",
            format!("version: 1\nlanguages:\n  c:\n    flags: {flags}\n"),
        );
        assert_verdict(&scene.grade("a.c", &[]), verdict);
    }
    for (settings, message) in [
        (
            "languages:\n  c:\n    flag: []\n",
            "judge.yaml: line 3: unknown key `flag`; did you mean `flags`?",
        ),
        ("languages: {cobol: {}}", "unknown language `cobol`"),
        ("languages: {c: {compiler: ./mine}}", "absolute path"),
        ("version: 2", "version 2"),
    ] {
        scene
            .write("judge.yaml", settings)
            .judge(&["run", "tests", "a.c"])
            .exits(2)
            .remarks("judge.yaml")
            .remarks(message);
    }
}

#[test]
fn a_program_is_compiled_once_for_its_content_and_level() {
    let scene = Scene::new().sums().with_own_cache();
    scene
        .copy(program("right/adds.rs"), "a.rs")
        .copy(program("right/adds.rs"), "same.rs");
    let programs_after = |source, flags: &[&str]| {
        assert_verdict(&scene.grade(source, flags), "AC");
        std::fs::read_dir(scene.path("cache/programs"))
            .unwrap()
            .count()
    };
    assert_eq!(
        [programs_after("a.rs", &[]), programs_after("same.rs", &[])],
        [1, 1]
    );
    scene.edit("a.rs", "input", "text");
    assert_eq!(programs_after("a.rs", &[]), 2);
    if !harness::confining_levels().is_empty() {
        assert_eq!(programs_after("a.rs", &["--isolation", "none"]), 3);
    }
}

#[test]
fn a_mistake_on_the_command_line_is_named() {
    let (scene, source) = (Scene::new().sums(), program("right/adds.rs"));
    for (arguments, message) in [
        (&["run", "mnies", &source][..], "did you mean `mines`?"),
        (&["run", "mines", "nowhere.c"], "cannot read nowhere.c"),
        (
            &["run", "mines", &source, "--groups", "basic"],
            "did you mean `basics`?",
        ),
        (
            &["run", "tests", &source, "--groups", "basics"],
            "has no groups",
        ),
        (&["run", "tests", &source, "--test", "2"], "has no test `2`"),
        (
            &["run", "tests", &source, "--time-limit", "nan"],
            "a number of seconds",
        ),
        (
            &["run", "tests", &source, "--memory-limit", "0"],
            "--memory-limit",
        ),
        (&["run", "tests", &source, "--jobs", "0"], "--jobs"),
        (
            &["run", "tests", &source, "--isolation", "vm"],
            "the levels are",
        ),
        (&["stress", "tests", &source], "cannot make small inputs"),
        (&["trace", "", "abc"], "the pattern is empty"),
    ] {
        scene.judge(arguments).exits(2).remarks(message);
    }
}

#[test]
fn a_file_of_no_known_language_is_ce_unless_its_language_is_given() {
    let scene = Scene::new().sums();
    scene
        .copy(program("right/adds.rs"), "answer")
        .write("huge.c", vec![b' '; 17 << 20]);
    assert!(
        scene.grade("answer", &[])["message"]
            .as_str()
            .unwrap()
            .contains("no source file in a known language")
    );
    assert_verdict(&scene.grade("answer", &["--language", "rust"]), "AC");
    assert!(
        scene.grade("huge.c", &[])["message"]
            .as_str()
            .unwrap()
            .contains("too large")
    );
}

#[test]
fn trace_draws_the_tables_and_each_comparison() {
    let ran = Scene::new().judge(&["trace", "ababaca", "abababaca"]);
    ran.exits(0)
        .prints("prefix function  0 0 1 2 3 0 1\n")
        .prints("fallback         - 0 - 0 - 3 - 1\n");
    ran.prints("      abababaca\n    7   ababaca ")
        .prints("text[5] b != c pattern[5]: fall back to 3");
    ran.prints("matches at 2\n10 comparisons; naive search makes 14; the bound is 2n = 18\n");
}

#[test]
fn doctor_reports_compilers_isolation_and_noise() {
    Scene::new()
        .judge(&["doctor"])
        .exits(0)
        .prints("ok  Rust")
        .prints("Isolation: ")
        .prints("equal runs");
}
