//! The commands of release 0.1.0, and the files that it wrote, still work.
//!
//! Never change a file in `0.1.0` to make a test pass: users have such files too. Its README says
//! how they were made. `outsider.rs` tests the libraries in the same way.

#[path = "../harness/mod.rs"]
mod harness;

use std::fs;
use std::mem::discriminant;

use harness::{Scene, assert_verdict, checkout, has};
use serde_json::{Value, json};

const PROBLEM: &str = "autograder/source/problem/sum";
const SETTINGS: &str = "autograder/source/judge.yaml";
const SUBTRACTS: &str = "class/hoppergrace_LATE_1042_52002_subtracts.c";

/// JSON fields whose values depend on the machine or on a search, or are words for a person to read.
const FREE_VALUES: &str = "cpu_ms wall_ms memory_kib isolation counterexample message output";

/// A folder with a copy of the released files.
fn released() -> Scene {
    let scene = Scene::new();
    scene.copy(checkout().join("judge/tests/released/0.1.0"), ".");
    scene
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

/// The lines of a file that are not comments.
fn entries(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.starts_with('#'))
}

fn read_json(scene: &Scene, name: &str) -> Value {
    serde_json::from_str(&scene.read(name)).unwrap()
}

/// Asserts that `new` has every field of `old`, with the same value. Within [`FREE_VALUES`], only
/// the types must be the same.
fn assert_keeps(old: &Value, new: &Value, path: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, old) in old {
                let path = format!("{path}.{key}");
                let new = new.get(key).unwrap_or_else(|| panic!("{path} is gone"));
                assert_keeps(old, new, &path);
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                assert_keeps(old, new, &format!("{path}[{index}]"));
            }
        }
        (Value::Array(_), _) => panic!("{path} is {new}"),
        _ if path.split('.').any(|key| words(FREE_VALUES).contains(&key)) => {
            assert_eq!(discriminant(old), discriminant(new), "{path} is {new}");
        }
        _ => assert_eq!(old, new, "{path}"),
    }
}

#[test]
fn every_command_and_flag_is_accepted() {
    // A final `--help` stops the command from running, once all before it has been parsed.
    let scene = released();
    scene.judge(&words("run --no-such-flag --help")).exits(2);
    scene
        .judge(&words("run --isolation no-such-level --help"))
        .exits(2);

    for line in entries(&scene.read("commands.txt")) {
        let (commands, arguments) = line.split_once(": ").unwrap();
        let choices = words(arguments)
            .into_iter()
            .map(|word| word.split('|').collect());
        let choices: Vec<Vec<&str>> = choices.collect();
        for command in commands.split(", ") {
            for turn in 0..choices.iter().map(Vec::len).max().unwrap() {
                let mut call = words(command);
                call.extend(choices.iter().map(|choice| choice[turn % choice.len()]));
                call.extend((command != "judge help").then_some("--help"));
                let ran = scene.judge(&call[1..]);
                assert_eq!(ran.status, 0, "{}\n{}", call.join(" "), ran.stderr);
            }
        }
    }
}

#[test]
fn the_built_in_locks_keep_every_released_line() {
    for line in entries(&released().read("locks.txt")) {
        let (name, hashes) = line.split_once(' ').unwrap();
        let lock = fs::read_to_string(checkout().join("testdata").join(name)).unwrap();
        let hash = |line: &str| blake3::hash(line.as_bytes()).to_hex()[..8].to_owned();
        let present: Vec<String> = lock.lines().map(hash).collect();
        for (number, released) in (1..).zip(words(hashes)) {
            assert!(
                present.iter().any(|hash| hash == released),
                "line {number} of the released testdata/{name} has changed or is gone"
            );
        }
    }
}

#[test]
fn a_problem_gives_the_tests_in_its_lock_and_the_lock_refuses_others() {
    if !has("gcc") {
        return;
    }
    // With an empty cache, so that this judge is the one that makes the tests.
    let scene = released().with_own_cache();
    let generate = |flags| scene.judge(&words(&format!("gen {PROBLEM} {flags}")));
    let lock = format!("{PROBLEM}/generators/plan.lock");
    let released_lock = scene.read(&lock);

    generate("--groups all --out default").exits(0);
    assert_eq!(scene.read("default/large/random.in"), "535 411\n");
    assert_eq!(scene.read("default/large/random.ans"), "946\n");
    generate("--seed 4711 --out private").exits(0);
    assert_eq!(
        scene.read("private/large/random.in"),
        scene.read("autograder/source/tests/2.in")
    );

    scene.edit(
        &format!("{PROBLEM}/generators/generate.c"),
        "seed / bound",
        "seed / 7",
    );
    generate("")
        .exits(2)
        .remarks("large/random")
        .remarks("--update-lock");
    assert_eq!(scene.read(&lock), released_lock);
}

#[test]
fn every_key_of_the_settings_has_its_effect() {
    if !has("gcc") || !has("python3") {
        return;
    }
    let scene = released().sums();
    scene.write(
        "needs-flags.c",
        "#include <stdio.h>\nint main(void) { printf(\"%d\", THREE); }",
    );
    scene.write("needs-run-flags.py", "assert False\nprint(3)");
    let grade = |source| scene.grade(source, &["--settings", SETTINGS]);
    assert_verdict(&grade("needs-flags.c"), "AC");
    assert_verdict(&grade("needs-run-flags.py"), "AC");
    scene.edit(SETTINGS, "gcc", "no-such-compiler");
    assert_verdict(&grade("needs-flags.c"), "JE");
}

#[test]
fn a_report_is_read_and_written_again_with_all_of_its_fields() {
    let scene = released();
    let read = |name| serde_json::from_str::<judge::Report>(&scene.read(name)).unwrap();
    assert_keeps(&read_json(&scene, "run.json"), &json!(read("run.json")), "");
    let verdicts = read("grade.json")
        .results
        .into_iter()
        .map(|result| result.verdict.code());
    assert_eq!(Vec::from_iter(verdicts), ["WA", "AC", "CE"]);
}

#[test]
fn run_and_grade_print_every_released_field() {
    if !has("gcc") {
        return;
    }
    let scene = released();
    let run = scene.judge(&["run", PROBLEM, SUBTRACTS, "--json"]);
    assert_keeps(&read_json(&scene, "run.json"), &run.exits(1).json(), "run");

    let flags = "--json --groups large --stress 60 --points 10 --late-penalty 50";
    let grade = format!("grade {PROBLEM} class {flags} --fresh --isolation none");
    let grade = scene.judge(&words(&grade));
    assert_keeps(
        &read_json(&scene, "grade.json"),
        &grade.exits(0).json(),
        "grade",
    );
}

#[test]
fn an_autograder_grades_on_its_own_tests_by_its_own_rules() {
    if !has("gcc") {
        return;
    }
    let scene = released();
    // The tests came with the export, so the generator must not be needed.
    scene.write(&format!("{PROBLEM}/generators/generate.c"), "broken");
    let grade = |source: String| {
        scene.write("autograder/submission/main.c", source);
        scene
            .judge(&words("autograde autograder --isolation none"))
            .exits(0);
        read_json(&scene, "autograder/results/results.json")
    };
    let results = grade(scene.read(SUBTRACTS));
    // That release ended with a hidden test for instructors, which hid the student's total too.
    let mut released = read_json(&scene, "results.json");
    let hidden = released["tests"].as_array_mut().unwrap().pop().unwrap();
    assert_eq!(hidden["visibility"], "hidden");
    assert_keeps(&released, &results, "results");

    let adds = scene.read(&format!("{PROBLEM}/submissions/accepted/adds.c"));
    let within_tolerance = adds.replace(r#""%d\n", a + b"#, r#""%f\n", a + b + THREE * 1e-4"#);
    assert_ne!(adds, within_tolerance);
    assert_eq!(grade(within_tolerance)["score"], 21.0);
}
