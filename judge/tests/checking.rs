//! How output is compared with an answer, or judged by a checker.

mod harness;

use harness::{Scene, all_levels, assert_verdict, at_all_levels_at_once, has, program, utf16};
use serde_json::Value;

/// The result of a program that prints `output`, against `answer`.
fn compared(output: &str, answer: &str, flags: &[&str]) -> Value {
    let scene = Scene::new();
    // The escapes keep the input's own line ends from being tidied.
    scene
        .write("tests/1.in", output.replace('\r', "<CR>"))
        .write("tests/1.ans", answer);
    scene.grade(&program("right/echoes-with-escapes.rs"), flags)
}

fn message(result: &Value) -> &str {
    result["tests"][0]["message"].as_str().unwrap()
}

#[test]
fn spacing_and_line_ends_do_not_matter() {
    for output in ["3\r\n", "3 \n\n", "3", "\t3"] {
        assert_verdict(&compared(output, "3\n", &[]), "AC");
    }
    assert_verdict(&compared("3 3", "3\n", &[]), "WA");
    assert_verdict(&compared("", "", &[]), "AC");
}

#[test]
fn a_test_saved_on_windows_reaches_the_program_clean_and_stays_as_it_was() {
    let source = program("right/prints-its-bytes.rs");
    let (input, answer) = ("é\n1\n", "195 169 10 49 10\n");
    let with_mark = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes();
    for save in [with_mark, utf16] {
        let scene = Scene::new();
        scene
            .write("tests/1.in", save(input))
            .write("tests/1.ans", save(answer));
        assert_verdict(&scene.grade(&source, &[]), "AC");
        assert_eq!(
            std::fs::read(scene.path("tests/1.in")).unwrap(),
            save(input)
        );
    }
}

#[test]
fn case_matters_unless_it_is_ignored_and_a_wa_says_so() {
    assert_eq!(
        message(&compared("yes", "YES", &[])),
        "line 1: expected YES, got yes (--ignore-case would accept this)"
    );
    assert_eq!(
        message(&compared("yes no", "YES YES", &[])),
        "line 1: expected YES, got yes"
    );
    assert_verdict(&compared("yes", "YES", &["--ignore-case"]), "AC");
}

#[test]
fn numbers_are_exact_unless_there_is_a_tolerance_and_a_wa_says_so() {
    assert!(
        message(&compared("0.3333333", "0.333333333", &[]))
            .ends_with("(--float-tolerance 1e-6 would accept this)")
    );
    assert_eq!(
        message(&compared("1000000001", "1000000000", &[])),
        "line 1: expected 1000000000, got 1000000001"
    );
    assert_verdict(
        &compared("0.3333333", "0.333333333", &["--float-tolerance", "1e-6"]),
        "AC",
    );
    assert_verdict(&compared("0", "inf", &["--float-tolerance", "1e-6"]), "WA");
}

#[test]
fn another_order_is_wa_that_points_to_a_checker() {
    assert!(message(&compared("2 1", "1 2", &[])).contains("use --checker"));
}

#[test]
fn a_checker_may_follow_testlib() {
    let flags = ["--checker", &program("checkers/testlib-same-tokens.c")];
    if has("gcc") {
        assert_verdict(&compared("2 1", "1 2", &flags), "AC");
        assert_eq!(
            message(&compared("2 2", "1 2", &flags)),
            "wrong answer 2 and 2"
        );
        assert_verdict(&compared("2", "1 2", &flags), "WA");
        let stated = [&flags[..], &["--checker-protocol", "testlib"]].concat();
        assert_verdict(&compared("2 1", "no numbers", &stated), "JE");
    }
}

#[test]
fn a_checker_may_follow_kattis_at_every_level() {
    let checker = program("checkers/kattis-any-odd-number.c");
    for level in all_levels().into_iter().filter(|_| has("gcc")) {
        assert_verdict(
            &compared("7", "1", &["--checker", &checker, "--isolation", level]),
            "AC",
        );
        assert_eq!(
            message(&compared(
                "8",
                "1",
                &["--checker", &checker, "--isolation", level]
            )),
            "8 is even"
        );
    }
}

#[test]
fn a_checker_that_crashes_is_je_and_the_run_goes_on() {
    let scene = Scene::new().sums();
    scene.write("tests/2.in", "2 2").write("tests/2.ans", "4");
    let run = |checker| {
        scene.judge(&[
            "run",
            "tests",
            &program("right/adds.rs"),
            "--json",
            "--checker-protocol",
            "testlib",
            "--checker",
            &program(checker),
        ])
    };
    if has("gcc") {
        let result = run("faulty/checker-that-crashes-on-1.c").exits(2).result();
        assert_eq!(
            [
                &result["verdict"],
                &result["tests"][0]["verdict"],
                &result["tests"][1]["verdict"]
            ],
            ["JE", "JE", "AC"]
        );
    }
    if has("python3") {
        assert_verdict(
            &run("faulty/checker-that-raises.py").exits(2).result(),
            "JE",
        );
    }
}

#[test]
fn a_checker_that_does_not_compile_stops_the_run() {
    let flags = [
        "run",
        "tests",
        &program("right/adds.rs"),
        "--checker",
        &program("faulty/lacks-a-semicolon.c"),
    ];
    if has("gcc") {
        Scene::new()
            .sums()
            .judge(&flags)
            .exits(2)
            .remarks("cannot build")
            .remarks("lacks-a-semicolon.c:1");
    }
}

fn guessing_game(checker: &str) -> Scene {
    let scene = Scene::new();
    scene.write(
        "tests/problem.yaml",
        "problem_format_version: 2025-09\ntype: interactive\nlimits: {time_limit: 0.2}\n",
    );
    scene
        .write("tests/data/secret/1.in", "37\n")
        .write("tests/data/secret/1.ans", "");
    scene.copy(program(checker), "tests/output_validator/checker.c");
    scene
}

/// The verdict of a program in a guessing game, which is the same at every level.
#[track_caller]
fn plays(checker: &str, source: &str, verdict: &str) {
    let scene = guessing_game(checker);
    if !has("gcc") {
        return;
    }
    let play = |level: &str| {
        let result = scene.grade(&program(source), &["--isolation", level]);
        assert_verdict(&result, verdict);
    };
    match verdict {
        "TLE" => at_all_levels_at_once(play),
        _ => all_levels().into_iter().for_each(play),
    }
}

#[test]
fn a_good_conversation_is_accepted() {
    plays(
        "checkers/hides-a-number.c",
        "right/guesses-by-halving.c",
        "AC",
    );
}

#[test]
fn a_rejected_program_may_finish_what_it_says_on_stderr() {
    let scene = guessing_game("checkers/hides-a-number.c");
    if has("gcc") {
        let result = scene.grade(&program("faulty/guesses-0-then-aborts.c"), &[]);
        assert_eq!(result["tests"][0]["evidence"]["stderr"], "no reply");
    }
}

#[test]
fn a_checker_may_close_its_output_to_end_the_input() {
    plays("checkers/closes-its-output.c", "right/echoes.c", "AC");
    plays("checkers/closes-its-output.c", "faulty/subtracts.c", "RTE");
}

#[test]
fn asking_for_ever_and_never_reading_does_not_hang() {
    plays(
        "checkers/hides-a-number.c",
        "faulty/prints-for-ever.c",
        "WA",
    );
    plays(
        "checkers/answers-for-ever.c",
        "faulty/prints-for-ever.c",
        "TLE",
    );
    plays(
        "checkers/hides-a-number.c",
        "faulty/forgets-to-flush.c",
        "TLE",
    );
}

#[test]
fn whoever_fails_first_in_a_conversation_is_to_blame() {
    plays(
        "checkers/hides-a-number.c",
        "faulty/guesses-0-then-aborts.c",
        "WA",
    );
    plays(
        "checkers/hides-a-number.c",
        "faulty/follows-a-null-pointer.c",
        "RTE",
    );
    plays(
        "faulty/follows-a-null-pointer.c",
        "right/guesses-by-halving.c",
        "JE",
    );
}
