//! `judge harden`, mostly on the problem of printing the largest of some numbers.

mod harness;

use std::collections::BTreeMap;
use std::process::Stdio;

use harness::{Ran, Scene, assert_verdict, eventually, has, program, zip};
use serde_json::{Value, json};

/// Few inputs fit it, so that a search soon ends.
const NARROW: &str = "n:1..4\na[n]:-1..1\n";
const GUESSED: &str = "n:1..4\na[n]:-2..2\nwhere distinct(a)  # guess\n";

/// The folder `tests`, whose tests every program beside it passes.
fn scene(description: &str) -> Option<Scene> {
    let scene = has("gcc").then(|| Scene::new().largest())?;
    let own = |name: &str| scene.path(&format!("largest/{name}.c"));
    scene
        .write("tests/1.in", "2\n1 0\n")
        .write("tests/1.out", "1\n")
        .write("tests/2.in", "3\n-1 0 1\n")
        .write("tests/2.out", "1\n")
        .write("given.format", description)
        .copy(own("submissions/accepted/scan"), "scan.c")
        .copy(own("submissions/wrong_answer/starts-from-zero"), "zero.c")
        .copy(own("input_validators/validate"), "validate.c")
        .copy(program("faulty/largest"), ".")
        .copy(program("harden"), ".");
    Some(scene)
}

/// The search has all the time that it wants, so a busy machine changes nothing.
fn harden(scene: &Scene, arguments: &str) -> Ran {
    scene.judge_line(&format!("harden {arguments} --out out --seconds 3600"))
}

fn report(scene: &Scene, programs_and_flags: &str) -> Value {
    let arguments = format!("tests {programs_and_flags} --format given.format --json");
    harden(scene, &arguments).exits(0).json()
}

fn verdict(scene: &Scene, source_and_flags: &str) -> Value {
    let ran = scene.judge_line(&format!("run out {source_and_flags} --json"));
    ran.result()["verdict"].take()
}

/// The numbers and the answer of each new test below a folder, by its input.
fn new_tests(scene: &Scene, folder: &str) -> BTreeMap<Vec<i64>, String> {
    let files = walkdir::WalkDir::new(scene.path(folder))
        .into_iter()
        .flatten();
    let is_new_input = |name: &str| name.starts_with("hardened-") && name.ends_with(".in");
    let inputs = files.filter(|file| is_new_input(&file.file_name().to_string_lossy()));
    let tests = inputs.map(|file| {
        let read = |ending| std::fs::read_to_string(file.path().with_extension(ending)).unwrap();
        let input = read("in");
        let numbers = input.split_whitespace().map(|word| word.parse().unwrap());
        (numbers.skip(1).collect(), read("ans"))
    });
    tests.collect()
}

#[track_caller]
fn assert_answers_are_right(scene: &Scene) {
    let tests = new_tests(scene, "out/data");
    assert!(!tests.is_empty());
    for (values, answer) in tests {
        assert_eq!(answer, format!("{}\n", values.iter().max().unwrap()));
    }
}

fn causes(report: &Value) -> Vec<&str> {
    let doubts = report["doubts"].as_array().unwrap().iter();
    doubts.map(|it| it["cause"].as_str().unwrap()).collect()
}

#[test]
fn wrong_programs_are_shown_by_the_smallest_inputs_and_the_folder_rejects_them() {
    let Some(scene) = scene(NARROW) else { return };
    let report = report(
        &scene,
        "zero.c drops-a-tie.c by-sorting.c --reference scan.c",
    );
    assert_eq!(report["programs"]["passing"], 3);
    assert_eq!(report["programs"]["shown_wrong"], 2);
    let findings = report["findings"].as_array().unwrap().iter();
    let by_program = findings.map(|it| (it["failures"][0]["programs"][0].to_string(), it));
    let by_program = BTreeMap::from_iter(by_program);
    assert_eq!(by_program["\"zero.c\""]["input"], "1\n-1\n");
    assert_eq!(by_program["\"zero.c\""]["expected"], "-1\n");
    assert_eq!(by_program["\"zero.c\""]["failures"][0]["output"], "0\n");
    assert_answers_are_right(&scene);
    for (source, expected) in [
        ("zero.c", "WA"),
        ("drops-a-tie.c", "WA"),
        ("by-sorting.c", "AC"),
    ] {
        assert_eq!(verdict(&scene, source), expected);
    }
    scene.judge_line("verify out").exits(0);
    scene.judge_line("stress out zero.c --seconds 600").exits(1);
    scene.judge_line("export kattis out --out package").exits(0);
    assert_eq!(scene.path("tests").read_dir().unwrap().count(), 4);
}

#[test]
fn the_tests_and_one_solution_are_enough() {
    let Some(scene) = scene("") else { return };
    harden(&scene, "tests scan.c")
        .exits(0)
        .prints("small edits of the reference");
    assert!(scene.read("out/input.format").contains("# guess"));
    assert_answers_are_right(&scene);
    let is_as_seen = |values: &Vec<i64>| {
        (2..=3).contains(&values.len()) && values.iter().all(|value| value.abs() <= 1)
    };
    assert!(new_tests(&scene, "out/data/secret").keys().all(is_as_seen));
    scene.judge_line("verify out").exits(0);
}

#[test]
fn an_input_that_breaks_a_guess_is_a_question_until_the_edit_settles_it() {
    let Some(scene) = scene(GUESSED) else { return };
    let arguments = "tests drops-a-tie.c --reference scan.c --format given.format";
    harden(&scene, arguments)
        .exits(0)
        .prints("Shown wrong: 0 of the 1 program")
        .prints("No test has two equal values of a. 1 of 1 program failed")
        .prints("delete `where distinct(a)` on line 3 of out/input.format");
    assert_eq!(verdict(&scene, "drops-a-tie.c"), "AC");
    assert_eq!(verdict(&scene, "drops-a-tie.c --groups all"), "WA");

    let before = new_tests(&scene, "out/data/secret");
    scene.edit("out/input.format", "where distinct(a)  # guess\n", "");
    harden(&scene, arguments)
        .prints("Shown wrong: 1 of")
        .remarks("which you have edited");
    assert_eq!(scene.read("out/input.format"), "n:1..4\na[n]:-2..2\n");
    assert_eq!(verdict(&scene, "drops-a-tie.c"), "WA");
    let after = new_tests(&scene, "out/data/secret");
    assert!(before.keys().all(|input| after.contains_key(input)));
    assert!(new_tests(&scene, "out/data/unconfirmed").is_empty());

    scene.edit("out/input.format", "-2..2", "-1..1");
    harden(&scene, "tests --reference scan.c").exits(0);
    let narrowed = new_tests(&scene, "out/data");
    assert!(narrowed.keys().flatten().all(|value| value.abs() <= 1));
}

#[test]
fn a_validator_widens_the_guesses_to_its_limits_and_filters_every_input() {
    let Some(scene) = scene("n:2..3\na[n]:-1..1  # guess\n") else {
        return;
    };
    scene.edit("validate.c", "number < -99", "number == -2 || number < -40");
    scene.edit("given.format", "-1..1", "-3..1");
    report(&scene, "--reference scan.c --validator validate.c");
    assert!(scene.read("out/input.format").contains("a[n]:-40..99"));
    let values = Vec::from_iter(new_tests(&scene, "out/data").into_keys().flatten());
    assert!(values.contains(&99) && !values.contains(&-2));
}

#[test]
fn a_rule_that_the_tests_are_too_few_to_show_is_learned_from_the_validator() {
    let Some(scene) = scene("") else { return };
    let sorted = "int n, number, last = -99;";
    (scene.edit("validate.c", "int n, number;", sorted))
        .edit(
            "validate.c",
            "number < -99",
            "number < last || (last = number, 0)",
        )
        .write("tests/1.in", "2\n0 1\n");
    harden(&scene, "tests scan.c --validator validate.c").exits(0);
    let description = scene.read("out/input.format");
    for part in ["n:1..100 ", ":-99..99 ", "where sorted(a)"] {
        assert!(description.contains(part), "{description}");
    }
    let tests = new_tests(&scene, "out/data/secret");
    assert!(tests.keys().any(|values| values.len() == 100));
}

#[test]
fn a_validator_that_hangs_on_an_illegal_input_rejects_it() {
    let Some(scene) = scene("n:1..2\na[n]:-1..1\n") else {
        return;
    };
    let hang = "if (n == 1) for (volatile int i = 0;;) i = 1;\n    while (n--)";
    scene.edit("validate.c", "while (n--)", hang);
    report(&scene, "--reference scan.c --validator validate.c");
    assert_answers_are_right(&scene);
    assert!(new_tests(&scene, "out/data").keys().all(|it| it.len() == 2));
}

#[test]
fn nothing_is_graded_if_the_reference_often_crashes_on_what_a_guess_allows() {
    let Some(scene) = scene("n:1..4\na[n]:-2..2  # guess\n") else {
        return;
    };
    scene.edit(
        "scan.c",
        "if (next > best)",
        "if (next == -2) return 1;\n        else if (next > best)",
    );
    let report = report(&scene, "zero.c --reference scan.c");
    assert_eq!(report["tests"]["added"], 0);
    assert_eq!(report["programs"]["wrong_if_confirmed"], 1);
    assert!(
        report["notes"]
            .to_string()
            .contains("a rule that the description lacks")
    );
}

#[test]
fn inputs_that_cannot_be_described_are_edited_and_not_graded() {
    let Some(scene) = scene("") else { return };
    scene
        .write("tests/1.in", "7\n1 0\n-3\n-4 -4 -2 -1 -5 -2\n")
        .write(
            "tests/2.in",
            "9 -8 -8\n-7\n-6 -5\n-4\n-3 -9 -2 -9 1\n"
                .repeat(30)
                .replacen("-7", "-7 -1", 9),
        );
    scene
        .judge_line("infer tests")
        .exits(1)
        .remarks("the inputs cannot be described");
    let report = harden(&scene, "tests --reference scan.c --json")
        .exits(0)
        .json();
    assert_eq!(report["tests"]["added"], 0);
    assert_ne!(report["tests"]["inputs_tried"], 0);
    assert!(
        report["notes"][0]
            .as_str()
            .unwrap()
            .contains("cannot be described")
    );
}

#[test]
fn infer_prints_a_description_that_the_other_commands_take() {
    let Some(scene) = scene("") else { return };
    for (name, input) in [
        ("3", "3\n-1 -1 1\n"),
        ("4", "2\n1 1\n"),
        ("short", "3\n1\n"),
    ] {
        (scene.write(&format!("tests/{name}.in"), input)).write(&format!("tests/{name}.out"), "1");
    }
    // The shell makes this file before the command that is to fill it starts.
    scene.write("tests/input.format", "");
    let ran = scene.judge_line("infer tests");
    ran.exits(0)
        .prints("a[n]:-1..1")
        .remarks("test short does not fit");
    scene.write("tests/input.format", &ran.stdout);
    let stress = "stress tests zero.c --reference scan.c --seconds 600";
    scene.judge_line(stress).exits(1).prints("-1 -1");
}

#[test]
fn the_naive_solution_outranks_the_reference() {
    let Some(scene) = scene(NARROW) else { return };
    let report = report(&scene, "--reference zero.c --naive by-sorting.c");
    assert_eq!(causes(&report), ["reference_loses"]);
    assert_eq!(report["doubts"][0]["input"], "1\n-1\n");
    assert_answers_are_right(&scene);
    assert_eq!(verdict(&scene, "zero.c"), "WA");
}

#[test]
fn a_naive_solution_that_contradicts_an_old_answer_leaves_only_answers_that_both_give() {
    let Some(scene) = scene(NARROW) else { return };
    (scene.write("tests/3.in", "1\n-1\n")).write("tests/3.out", "0\n");
    let report = report(&scene, "--reference zero.c --naive scan.c");
    assert_eq!(causes(&report), ["old_answer", "naive_alone"]);
    assert_answers_are_right(&scene);
}

#[test]
fn an_input_on_which_the_naive_solution_crashes_is_not_graded_on_a_guess() {
    let Some(scene) = scene("n:1..4\na[n]:-1..1  # guess\n") else {
        return;
    };
    let refusal = "if (n == 1) return 1;\n    while";
    (scene.copy(scene.path("scan.c"), "naive.c")).edit("naive.c", "while", refusal);
    let report = report(&scene, "--reference scan.c --naive naive.c");
    assert_eq!(causes(&report), ["others_crash"]);
    assert!(
        new_tests(&scene, "out/data/secret")
            .keys()
            .all(|it| it.len() > 1)
    );
}

#[test]
fn a_reference_that_answers_at_random_gives_no_test() {
    let Some(scene) = scene(NARROW).filter(|_| has("python3")) else {
        return;
    };
    let report = report(&scene, "--reference random-with-four.py");
    assert_eq!(causes(&report), ["unstable"]);
    assert_eq!(report["tests"]["added"], 0);
}

#[test]
fn an_input_that_lacks_what_all_tests_have_in_common_is_a_question() {
    let Some(scene) = scene("n:2..3\na[n]:-9..9  # guess\n") else {
        return;
    };
    for (name, input, answer) in [("1", "2 5 -4", 5), ("2", "3 3 -9 7", 7), ("3", "2 -1 2", 2)] {
        scene.write(&format!("tests/{name}.in"), input.replacen(' ', "\n", 1));
        scene.write(&format!("tests/{name}.out"), answer.to_string());
    }
    let report = report(&scene, "zero.c --reference scan.c");
    assert_eq!(report["programs"]["shown_wrong"], 0);
    assert_eq!(
        report["questions"][0]["claim"],
        "In every test, the values of a add up to 1."
    );
    let graded = new_tests(&scene, "out/data/secret");
    assert!(!graded.is_empty() && graded.keys().all(|it| it.iter().sum::<i64>() == 1));
}

#[test]
fn another_run_needs_the_same_safeguards_and_does_not_bring_back_a_deleted_test() {
    let Some(scene) = scene(NARROW) else { return };
    let flags = "zero.c --reference scan.c --validator validate.c";
    let first = report(&scene, flags);
    let test = format!(
        "out/data/secret/tests/{}",
        first["findings"][0]["test"].as_str().unwrap()
    );
    std::fs::remove_file(scene.path(&format!("{test}.in"))).unwrap();
    harden(&scene, "tests --reference scan.c")
        .exits(2)
        .remarks("was made with --validator");
    for _ in 0..2 {
        report(&scene, flags);
        assert!(!scene.path(&format!("{test}.in")).exists());
    }
}

#[test]
fn a_reference_that_most_programs_contradict_gives_no_answer() {
    let Some(scene) = scene(NARROW) else { return };
    let report = report(
        &scene,
        "scan.c by-sorting.c by-recursion.c --reference zero.c",
    );
    assert_eq!(causes(&report), ["reference_outvoted"]);
    assert_eq!(report["programs"]["shown_wrong"], 0);
    assert_answers_are_right(&scene);
}

#[test]
fn without_a_reference_a_majority_decides_in_which_copies_vote_once() {
    let Some(scene) = scene(NARROW) else { return };
    for (student, name) in [("ann", "top"), ("bo", "most"), ("cy", "high")] {
        let copy = scene.read("zero.c").replace("best", name);
        scene.write(&format!("class/{student}.c"), copy);
    }
    scene.copy(scene.path("by-sorting.c"), "class/di.c");
    let recursion = scene.read("by-recursion.c");
    scene.write("class/ed.zip", zip(&[("main.c", recursion.as_bytes())]));
    let report = report(&scene, "class");
    assert_eq!(
        report["findings"][0]["failures"][0]["programs"],
        json!(["ann", "bo", "cy"])
    );
    assert_answers_are_right(&scene);
    scene.judge_line("verify out").exits(0);
}

#[test]
fn an_input_on_which_the_reference_trips_a_sanitizer_is_no_test() {
    let Some(scene) = scene(NARROW) else { return };
    let report = report(&scene, "--reference reads-past-its-array.c");
    assert_eq!(causes(&report), ["sanitizer"]);
    assert!(
        report["doubts"][0]["sides"]
            .to_string()
            .contains("heap-buffer-overflow")
    );
    assert!(new_tests(&scene, "out/data").keys().all(|it| it.len() <= 3));
}

#[test]
fn an_accepted_submission_stands_in_for_a_reference_that_trips_on_an_old_test() {
    let Some(scene) = scene(NARROW) else { return };
    scene
        .write("package/problem.yaml", "name: Largest")
        .write("package/data/secret/1.in", "4\n1 0 0 0\n")
        .write("package/data/secret/1.ans", "1\n")
        .copy(scene.path("scan.c"), "package/submissions/accepted/scan.c");
    let flags = "--reference reads-past-its-array.c --format given.format";
    let ran = harden(&scene, &format!("package {flags}"));
    ran.exits(0).prints("trips a sanitizer on the old test");
    assert!(new_tests(&scene, "out/data").keys().any(|it| it.len() == 4));
    assert_answers_are_right(&scene);
}

#[test]
fn an_old_answer_that_the_programs_contradict_is_reported() {
    let Some(scene) = scene(NARROW) else { return };
    scene
        .write("tests/3.in", "1\n1\n")
        .write("tests/3.out", "7\n");
    let backed = report(&scene, "by-sorting.c --reference scan.c");
    assert_eq!(causes(&backed), ["old_answer"]);
    assert_eq!(backed["doubts"][0]["test"], "3");
    assert_eq!(backed["programs"]["passing"], 1);
    assert_answers_are_right(&scene);
    // With nothing to back the reference, it may as well be the one that is wrong.
    assert_eq!(report(&scene, "--reference scan.c")["tests"]["added"], 0);
}

#[test]
fn a_program_that_only_rounds_differently_is_not_called_wrong() {
    let Some(scene) = scene(NARROW) else { return };
    scene
        .write("tests/1.out", "0.500000000\n")
        .write("tests/2.out", "0.000000000\n")
        .write("float.c", scene.read("mean.c").replace("double", "float"));
    let report = report(&scene, "float.c --reference mean.c");
    assert_eq!(causes(&report), ["rounding"]);
    assert_eq!(verdict(&scene, "float.c"), "AC");
}

#[test]
fn a_program_that_hangs_is_given_the_whole_time_limit_before_it_is_called_wrong() {
    let Some(scene) = scene(NARROW) else { return };
    let report = report(&scene, "hangs-on-zero.c --reference scan.c --time-limit 1");
    assert_verdict(&report["findings"][0]["failures"][0], "TLE");
    assert_eq!(report["programs"]["shown_wrong"], 1);
}

#[test]
fn the_page_keeps_what_programs_print_as_text() {
    let Some(scene) = scene(NARROW) else { return };
    let marked_up = "if (best == 0) puts(\"<b>\"); printf(";
    scene.write(
        "<i>.c",
        scene.read("zero.c").replacen("printf(", marked_up, 1),
    );
    report(&scene, "<i>.c --reference scan.c --html page");
    let page = scene.read("page/index.html");
    assert!(page.contains("&#60;b&#62;") && page.contains("&#60;i&#62;.c"));
    assert!(!page.contains("<i>.c"));
}

#[test]
fn a_run_that_is_killed_keeps_what_it_had_found() {
    let Some(scene) = scene(&NARROW.replace('\n', "  # guess\n")) else {
        return;
    };
    let line =
        "harden tests zero.c --reference scan.c --format given.format --out out --seconds 3600";
    let mut command = scene.command(&Vec::from_iter(line.split(' ')));
    let mut running = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    eventually("a wrong program was reported", || {
        let report = std::fs::read_to_string(scene.path("out/report.txt"));
        report.is_ok_and(|report| report.contains("Shown wrong: 1"))
    });
    running.kill().and_then(|()| running.wait()).unwrap();
    assert_eq!(verdict(&scene, "zero.c"), "WA");
}

#[test]
fn what_cannot_work_is_refused_before_anything_is_written() {
    let Some(scene) = scene("n:1..4\na[m]:1..9") else {
        return;
    };
    scene.write("nothing.format", "s:[a-z]");
    for (arguments, cause) in [
        ("tests", "name a right one with --reference"),
        (
            "tests scan.c --format given.format",
            "given.format: line 2: `m` is not defined",
        ),
        (
            "tests scan.c --format nothing.format",
            "the description fits none of the tests",
        ),
        ("tests scan.c --validator zero.c", "it must exit with 42"),
        (
            "tests zero.c zero.c",
            "two programs that pass and are not near-copies",
        ),
        ("tests missing.c", "cannot read missing.c"),
    ] {
        harden(&scene, arguments).exits(2).remarks(cause);
        assert!(!scene.path("out").exists());
    }
}
