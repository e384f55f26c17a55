//! The scores, the feedback and the time limit that a Kattis package gives.

mod harness;

use harness::{Scene, assert_verdict, has, program};
use serde_json::Value;

const LEGACY: &str = "type: scoring\nlimits: {time_limit: 5}\n";
const CURRENT: &str = "problem_format_version: 2025-09\ntype: scoring\nlimits: {time_limit: 5}\n";

/// A package whose answers are all "ok". Each test has its name, and the output that it gets.
fn package(settings: &str, tests: &[(&str, &str)], folders: &[(&str, &str)]) -> Scene {
    let scene = Scene::new();
    scene.write("tests/problem.yaml", settings);
    for (name, output) in tests {
        scene.write(&format!("tests/data/{name}.in"), output);
        scene.write(&format!("tests/data/{name}.ans"), "ok");
    }
    for (folder, settings) in folders {
        let settings = settings.replace(", ", "\n");
        scene.write(&format!("tests/data/{folder}/testdata.yaml"), settings);
    }
    scene
}

fn with_validator(scene: Scene) -> Scene {
    let validator = program("packages/writes-what-it-is-told.c");
    scene.copy(validator, "tests/output_validators/told.c");
    scene
}

fn grade(scene: &Scene, flags: &[&str]) -> Value {
    scene.grade(&program("right/echoes.c"), flags)
}

/// The score and the most that it could be, such as `3/10`, or else `JE`.
fn points(scene: &Scene) -> String {
    let result = grade(scene, &[]);
    let mut tests = result["tests"].as_array().unwrap().iter();
    match tests.any(|test| test["verdict"] == "JE") {
        true => "JE".to_owned(),
        false => format!("{}/{}", result["score"], result["max_score"]),
    }
}

#[test]
fn the_legacy_grader_combines_tests_as_its_settings_say() {
    if !has("gcc") {
        return;
    }
    let tests = [("secret/1", "ok"), ("secret/2", "no"), ("secret/3", "ok")];
    for (settings, expected) in [
        ("", "6/18"),
        ("on_reject: continue", "12/18"),
        ("on_reject: continue, reject_score: -1", "11/18"),
        ("reject_score: 2", "8/18"),
        ("grader_flags: avg", "3/6"),
        ("grader_flags: avg, on_reject: continue", "4/6"),
        ("grader_flags: min max no_errors", "6/6"),
        ("grader_flags: min", "0/6"),
        ("grader_flags: min, reject_score: 1", "1/6"),
        ("range: 10 18, grader_flags: always_accept", "JE"),
    ] {
        let settings = format!("accept_score: 6, {settings}");
        let scene = package(LEGACY, &tests, &[("secret", &settings)]);
        assert_eq!(points(&scene), expected, "{settings}");
    }
}

#[test]
fn a_rejected_folder_ends_the_grading_unless_its_flags_accept_it() {
    if !has("gcc") {
        return;
    }
    let tests = [
        ("sample/1", "ok"),
        ("sample/2", "no"),
        ("secret/a/1", "ok"),
        ("secret/b/1", "no"),
        ("secret/c/1", "ok"),
    ];
    for (root, sample, secret, expected) in [
        ("", "", "", "1/32"),
        ("", "grader_flags: always_accept", "", "11/32"),
        ("", "grader_flags: accept_if_any_accepted", "", "11/32"),
        ("on_reject: continue", "", "", "21/32"),
        ("grader_flags: ignore_sample", "", "", "0/30"),
        (
            "grader_flags: ignore_sample, on_reject: continue",
            "",
            "",
            "20/30",
        ),
        (
            "grader_flags: max ignore_sample, on_reject: continue",
            "",
            "",
            "10/10",
        ),
        ("on_reject: continue", "", "grader_flags: max", "11/12"),
        ("on_reject: continue", "", "grader_flags: min", "1/12"),
    ] {
        let secret = format!("accept_score: 10, {secret}");
        let folders = [(".", root), ("sample", sample), ("secret", &secret)];
        let scene = package(LEGACY, &tests, &folders);
        assert_eq!(points(&scene), expected, "{folders:?}");
    }
    let result = grade(&package(LEGACY, &tests, &[]), &[]);
    assert_eq!(result["tests"][4]["verdict"], "SKIP");
    assert!(result["review"].to_string().contains("no score"));
    let forgiving = package(LEGACY, &tests, &[(".", "grader_flags: always_accept")]);
    assert_eq!(grade(&forgiving, &[])["review"].to_string(), "[]");
}

#[test]
fn a_score_above_full_marks_is_je() {
    if !has("gcc") {
        return;
    }
    // Grading stops before the folder that would bring the minimum down to 1.
    let tests = [
        ("secret/a/1", "ok"),
        ("secret/a/2", "no"),
        ("secret/b/1", "ok"),
    ];
    let folders = [
        ("secret", "grader_flags: min"),
        ("secret/a", "grader_flags: sum, accept_score: 9"),
    ];
    assert_eq!(points(&package(LEGACY, &tests, &folders)), "JE");
}

#[test]
fn a_legacy_validator_s_scores_must_stay_in_the_range() {
    if !has("gcc") {
        return;
    }
    let settings = format!("{LEGACY}validation: custom score");
    for (first, second, expected) in [
        ("ok score. 45", "ok score. 4.5", "49.5/50"),
        ("ok score. 45", "no score. 0", "45/50"),
        ("ok score. 45", "no score. 3", "JE"),
        ("ok score. 45", "ok score. 6", "JE"),
        ("ok score. 51", "no", "JE"),
        ("ok score. -1", "ok score. 6", "JE"),
    ] {
        let tests = [("secret/1", first), ("secret/2", second)];
        let scene = with_validator(package(&settings, &tests, &[("secret", "range: 0 50")]));
        assert_eq!(points(&scene), expected, "{first}, {second}");
    }
    let settings = format!("{LEGACY}validation: custom");
    let unscored = package(&settings, &[("secret/1", "ok score. 1")], &[]);
    assert_eq!(points(&with_validator(unscored)), "JE");
}

#[test]
fn a_score_that_the_current_format_does_not_allow_is_je() {
    if !has("gcc") {
        return;
    }
    for (output, aggregation, expected) in [
        ("ok score. 20", "sum", "70/100"),
        ("ok score. 50.00001", "sum", "100/100"),
        ("ok score. 60", "min", "60/100"),
        ("ok score. 60", "sum", "JE"),
        ("ok score. -1", "sum", "JE"),
        ("ok score. nan", "sum", "JE"),
        ("ok score_multiplier. 1.5", "sum", "JE"),
        ("ok score. 1 score_multiplier. 1", "sum", "JE"),
        ("no score. 20", "sum", "JE"),
        ("ok score. 20", "pass-fail", "JE"),
    ] {
        let tests = [
            ("sample/1", "ok score. 999"),
            ("secret/1", output),
            ("secret/2", "ok"),
        ];
        let secret = format!("score_aggregation: {aggregation}");
        let scene = with_validator(package(CURRENT, &tests, &[("secret", &secret)]));
        assert_eq!(points(&scene), expected, "{output} in {aggregation}");
    }
}

#[test]
fn the_minimum_of_partly_solved_groups_is_exact() {
    if !has("gcc") {
        return;
    }
    let tests = [
        ("secret/a/1", "no"),
        ("secret/a/2", "ok"),
        ("secret/b/1", "ok"),
    ];
    let folders = [
        ("secret", "score_aggregation: min"),
        ("secret/a", "max_score: 80, score_aggregation: sum"),
        ("secret/b", "max_score: 70"),
    ];
    assert_eq!(points(&package(CURRENT, &tests, &folders)), "40/70");
}

#[test]
fn a_language_or_a_size_that_the_package_rules_out_is_not_graded() {
    if !has("gcc") {
        return;
    }
    let tests = [("secret/1", "ok")];
    let result = grade(&package("languages: [python3]", &tests, &[]), &[]);
    assert_verdict(&result, "CE");
    assert!(result["message"].to_string().contains("only in Python"));

    let scene = package("languages: c cpp\nlimits: {code: 1}", &tests, &[]);
    assert_verdict(&grade(&scene, &[]), "AC");
    let source = std::fs::read_to_string(program("right/echoes.c")).unwrap();
    scene.write("long.c", source + &"// More.\n".repeat(120));
    assert_verdict(&scene.grade("long.c", &[]), "CE");
}

#[test]
fn a_student_gets_the_team_s_message_and_never_the_judges() {
    if !has("gcc") {
        return;
    }
    let tests = [
        ("sample/1", "no judgemessage. private-1"),
        ("sample/2", "no judgemessage. private-2 teammessage. hint-2"),
        ("secret/1", "no judgemessage. private-3 teammessage. hint-3"),
        ("secret/2", "ok teammessage. hint-4"),
    ];
    let result = grade(&with_validator(package(CURRENT, &tests, &[])), &[]);
    let graded: judge::Graded = serde_json::from_value(result).unwrap();
    let messages = |graded: &judge::Graded| {
        let tests = graded.tests.iter();
        Vec::from_iter(tests.map(|test| test.message.clone().unwrap_or_default()))
    };
    assert_eq!(
        messages(&graded),
        ["private-1", "private-2", "private-3", "hint-4"]
    );
    assert_eq!(
        messages(&graded.without_secrets()),
        ["", "hint-2", "hint-3", "hint-4"]
    );
    let page = judge::html::result(&graded, judge::html::Audience::Student);
    assert!(page.contains("hint-3") && !page.contains("private-3"));
}

#[test]
fn every_example_that_may_not_be_too_slow_bounds_the_limit_whatever_tests_are_asked_for() {
    if !has("gcc") {
        return;
    }
    // Its 0.3 s times 5 is rounded up to 2 s. It prints nothing, so it is wrong on both tests.
    let settings = "problem_format_version: 2025-09\n\
                    limits: {time_multipliers: {ac_to_time_limit: 5}}";
    let scene = package(settings, &[("sample/1", "ok"), ("secret/1", "ok")], &[]);
    let slow = program("packages/adds-after-working.c");
    scene
        .copy(program("right/echoes.c"), "tests/submissions/accepted/a.c")
        .copy(slow, "tests/submissions/rejected/slow.c");
    assert_eq!(grade(&scene, &[])["time_limit_ms"], 1000);

    let rules = "rejected/slow.c: {secret: {permitted: [WA]}}";
    scene.write("tests/submissions/submissions.yaml", rules);
    for flags in [
        &["--test", "sample/1"][..],
        &["--groups", "sample"],
        &["--input", "tests/data/sample/1.in"],
        &[],
    ] {
        assert_eq!(grade(&scene, flags)["time_limit_ms"], 2000, "{flags:?}");
    }

    let place = "tests/submissions/time_limit_exceeded/fast.c";
    scene.copy(program("right/echoes.c"), place);
    let ran = scene.judge(&["run", "tests", place]);
    ran.remarks("fast.c is meant to be too slow");
}

#[test]
fn an_accepted_example_that_fails_here_does_not_set_a_short_limit() {
    if !has("gcc") {
        return;
    }
    let scene = package("name: Echo", &[("secret/1", "ok")], &[]);
    scene.copy(
        program("faulty/follows-a-null-pointer.c"),
        "tests/submissions/accepted/a.c",
    );
    let ran = scene.judge(&["run", "tests", &program("right/echoes.c"), "--json"]);
    ran.remarks("without accepted/a.c (RTE on secret/1)");
    assert_eq!(ran.result()["time_limit_ms"], 10_000);
}

#[test]
fn a_tolerance_of_one_or_more_gets_a_warning() {
    let tests = [("secret/1", "ok")];
    let scene = package("validator_flags: float_tolerance 1e6", &tests, &[]);
    scene
        .judge(&["gen", "tests"])
        .remarks("a tolerance of 1000000");
    let source = program("right/adds.rs");
    for (tolerance, warns) in [("1", true), ("0.5", false)] {
        let ran = scene.judge(&["run", "tests", &source, "--float-tolerance", tolerance]);
        assert_eq!(ran.stderr.contains("integers included"), warns);
    }
}

#[test]
fn a_folder_is_not_taken_for_the_challenge_of_its_name() {
    let (scene, adds) = (Scene::new(), program("right/adds.rs"));
    scene.write("mines/main.py", "print(1)");
    let shown = scene.judge(&["show", "mines"]);
    shown.exits(0).remarks("using the built-in challenge");

    scene.write("mines/1.in", "1 2").write("mines/1.ans", "3");
    let ran = scene.judge(&["run", "mines", &adds]);
    ran.exits(0).remarks("using the folder ./mines");

    let plan = "version: 1\ngroups: [{name: own, points: 1}]";
    scene
        .write("find-all/problem.yaml", "limits: {time_limit: 5}")
        .write("find-all/generators/plan.yaml", plan)
        .write("find-all/data/secret/own/1.in", "1 2")
        .copy(&adds, "find-all/submissions/accepted/adds.rs");
    scene.judge(&["run", "./find-all", &adds]).exits(0);
}
