//! `judge export kattis`. The format's own tools check exports in `.ci/kattis-tools`.

mod harness;

use harness::{Scene, assert_verdict, has, program};

const PLAN: &str = "\
version: 1
time_factors: {python: 5}
groups:
  - {name: samples, points: 0}
  - {name: small, points: 30}
  - {name: large, points: 70}
  - {name: extra, points: 10, optional: true}
";

/// The planned problem `two-sum`, whose `small` group a program that subtracts passes.
fn planned() -> Scene {
    let scene = Scene::new();
    let settings = "name: Two & Sum\ncredits: Ada\nlicense: cc0\nlimits: {time_limit: 0.5}";
    scene
        .write("two-sum/problem.yaml", settings)
        .write("two-sum/generators/plan.yaml", PLAN)
        .write("two-sum/statement/problem.en.md", "Add `a_1` and $a_2$.\n")
        .write("two-sum/data/sample/1.in", "1 0\r\n")
        .write("two-sum/data/secret/small/1.in", "2 0\n")
        .write("two-sum/data/secret/large/1.in", "3 4\n")
        .write("two-sum/data/secret/extra/1.in", "5 6\n")
        .copy(
            program("packages/validates-two-numbers.c"),
            "two-sum/input_validators/two.c",
        )
        .copy(
            program("right/adds.c"),
            "two-sum/submissions/accepted/adds.c",
        )
        .copy(
            program("faulty/subtracts.c"),
            "two-sum/submissions/wrong_answer/my sol.c",
        );
    scene
}

fn export(scene: &Scene, problem: &str, out: &str, format: &str) -> harness::Ran {
    scene.judge(&[
        "export", "kattis", problem, "--out", out, "--format", format,
    ])
}

#[test]
fn a_package_stands_alone_and_says_what_it_could_not_hold() {
    if !has("gcc") {
        return;
    }
    let scene = planned();
    (scene
        .judge(&["export", "kattis", "two-sum", "--out", "twosum"])
        .exits(0))
    .prints("3 tests and 2 submissions")
    .remarks("`extra` is left out")
    .remarks("no time factors")
    .remarks("pass-fail")
    .remarks("no hyphen");
    std::fs::remove_dir_all(scene.path("two-sum")).unwrap();
    scene.judge(&["verify", "twosum"]).exits(0);

    assert_eq!(scene.read("twosum/data/sample/1.in"), "1 0\n");
    assert_eq!(scene.read("twosum/data/secret/2-large/1.ans"), "7\n");
    assert!(
        scene
            .read("twosum/data/secret/1-small/test_group.yaml")
            .contains("case_sensitive")
    );
    assert!(
        scene
            .path("twosum/submissions/wrong_answer/my-sol.c")
            .is_file()
    );
    assert_eq!(
        scene.read("twosum/statement/problem.en.tex"),
        "\\problemname{Two \\& Sum}\n\nAdd \\texttt{a\\_1} and $a_2$.\n"
    );
    let settings = scene.read("twosum/problem.yaml");
    for kept in [
        "version: 2025-09",
        "uuid:",
        "Ada",
        "cc0",
        "time_resolution: 0.5",
    ] {
        assert!(settings.contains(kept), "no {kept} in {settings}");
    }
}

#[test]
fn a_legacy_zip_gives_the_same_scores_as_its_problem() {
    if !has("gcc") {
        return;
    }
    let scene = planned();
    export(&scene, "two-sum", "twosum.zip", "legacy").exits(0);
    for problem in ["two-sum", "twosum.zip"] {
        let result = scene
            .judge(&["run", problem, &program("faulty/subtracts.c"), "--json"])
            .result();
        assert_verdict(&result, "WA");
        assert_eq!(
            (&result["score"], &result["max_score"]),
            (&30.into(), &100.into())
        );
        assert_eq!(result["time_limit_ms"], 500);
    }
}

#[test]
fn only_submissions_whose_verdicts_hold_under_one_limit_are_kept() {
    if !has("gcc") {
        return;
    }
    let scene = planned();
    // 0.3 s is within the limit, but without the margin that either verdict needs.
    let near = program("packages/adds-after-working.c");
    scene
        .copy(&near, "two-sum/submissions/accepted/near.c")
        .copy(&near, "two-sum/submissions/time_limit_exceeded/near.c")
        .copy(
            program("faulty/spins.c"),
            "two-sum/submissions/rejected/spins.c",
        );
    (export(&scene, "two-sum", "twosum", "2025-09").exits(0))
        .remarks("accepted/near.c, time_limit_exceeded/near.c");
    assert!(
        scene
            .path("twosum/submissions/time_limit_exceeded/spins.c")
            .is_file()
    );
    assert!(!scene.path("twosum/submissions/accepted/near.c").exists());
}

#[test]
fn a_java_file_gets_the_name_of_its_class() {
    if !has("gcc") || !has("javac") {
        return;
    }
    let scene = planned();
    scene
        .write("two-sum/problem.yaml", "limits: {time_limit: 10}")
        .copy(
            program("right/adds-in-class-foo.java"),
            "two-sum/submissions/accepted/other.java",
        );
    export(&scene, "two-sum", "twosum", "2025-09").exits(0);
    assert!(
        scene
            .path("twosum/submissions/accepted/other/Foo.java")
            .is_file()
    );
}

#[test]
fn a_package_with_a_validator_converts_between_the_versions() {
    if !has("gcc") {
        return;
    }
    let scene = Scene::new();
    scene
        .write("old/problem.yaml", "validation: custom\nvalidator_flags: 2")
        .write("old/data/secret/1.in", "5 1\n")
        .write("old/data/secret/1.ans", "6\n")
        .copy(
            program("packages/scripted-validator"),
            "old/output_validators/near",
        );
    export(&scene, "old", "new", "2025-09")
        .exits(0)
        .remarks("no accepted submission");
    export(&scene, "new", "again.zip", "legacy").exits(0);
    for problem in ["new", "again.zip"] {
        scene
            .judge(&["run", problem, &program("faulty/subtracts.c")])
            .exits(0);
    }
}

#[test]
fn a_plain_folder_keeps_its_order_and_is_told_what_it_lacks() {
    let scene = Scene::new();
    for name in ["9", "10"] {
        scene
            .write(&format!("tests/in{name}.txt"), name)
            .write(&format!("tests/out{name}.txt"), "");
    }
    (export(&scene, "tests", "My-Tests", "2025-09").exits(0))
        .remarks("no statement")
        .remarks("no input validator")
        .remarks("rename `My-Tests` to `mytests`");
    assert_eq!(scene.read("My-Tests/data/secret/1-9.in"), "9");
    assert_eq!(scene.read("My-Tests/data/secret/2-10.in"), "10");
}

#[test]
fn nothing_is_written_over_and_a_failure_writes_nothing() {
    let scene = Scene::new().sums();
    export(&scene, "tests", "tests", "legacy")
        .exits(2)
        .remarks("already exists");
    assert_eq!(scene.read("tests/1.in"), "1 2\n");

    if has("gcc") {
        let scene = planned();
        scene.write("two-sum/data/secret/large/1.in", "3\n");
        export(&scene, "two-sum", "twosum", "legacy")
            .exits(2)
            .remarks("not valid");
        assert!(!scene.path("twosum").exists());
    }
}
