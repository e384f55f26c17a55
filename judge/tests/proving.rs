//! `verify`, `verify --mutate` and `stress`.

mod harness;

use std::fs;

use harness::{Scene, has, program};

const PLAN: &str = "largest/generators/plan.yaml";
const WRONG: &str = "largest/submissions/wrong_answer/starts-from-zero.c";

fn largest() -> Option<Scene> {
    has("gcc").then(|| Scene::new().largest())
}

/// A right solution that first uses this much CPU time.
fn slowed(scene: &Scene, name: &str, milliseconds: u32) {
    let right = scene.read("largest/submissions/accepted/scan.c");
    let wait = format!("while (clock() < CLOCKS_PER_SEC / 1000 * {milliseconds}) {{}}\n    int n");
    scene.write(
        &format!("largest/submissions/{name}"),
        format!("#include <time.h>\n{}", right.replace("int n", &wait)),
    );
}

#[test]
fn a_sound_problem_is_verified_and_each_rejection_is_named() {
    let Some(scene) = largest() else { return };
    scene.copy(
        program("faulty/spins.c"),
        "largest/submissions/time_limit_exceeded/spins.c",
    );
    scene.write("largest/submissions/accepted/scan.hs", "");
    let ran = scene.judge(&["verify", "largest"]);
    ran.exits(0)
        .prints("all 5 inputs are valid")
        .prints("has its margins")
        .prints("scan.hs is Haskell");
    let row = ran
        .stdout
        .lines()
        .find(|line| line.contains("starts-from-zero.c"))
        .unwrap();
    assert!(
        row.contains("WA") && row.ends_with("basics/all-minus-one"),
        "{row}"
    );
    assert!(!ran.stdout.contains("random"));
}

#[test]
fn a_wrong_submission_that_passes_is_a_fault() {
    let Some(scene) = largest() else { return };
    scene.edit(PLAN, "3 -1 -1", "3 1 1");
    scene
        .judge(&["verify", "largest"])
        .exits(1)
        .prints("starts-from-zero.c passes every test, and should get WA");
}

#[test]
fn a_submission_with_another_verdict_than_its_folders_is_a_fault() {
    let Some(scene) = largest() else { return };
    scene.copy(scene.path(WRONG), "largest/submissions/accepted/zero.c");
    scene.copy(
        program("faulty/follows-a-null-pointer.c"),
        "largest/submissions/wrong_answer/crashes.c",
    );
    scene.copy(
        program("faulty/lacks-a-semicolon.c"),
        "largest/submissions/wrong_answer/broken.c",
    );
    let ran = scene.judge(&["verify", "largest"]);
    ran.exits(1)
        .prints("zero.c gets WA on basics/all-minus-one")
        .prints("crashes.c gets RTE")
        .prints("broken.c does not compile");
}

#[test]
fn a_mistake_that_only_one_random_test_catches_is_warned_of() {
    let Some(scene) = largest() else { return };
    scene.edit(PLAN, "3 -1 -1", "9 -99 -1");
    scene.judge(&["verify", "largest"]).exits(0).prints(
        "only basics/all-minus-one rejects wrong_answer/starts-from-zero.c, and it is random",
    );
}

#[test]
fn an_invalid_input_or_a_wrong_answer_file_is_a_fault() {
    for (file, old, new, fault) in [
        (
            "largest/data/sample/1.in",
            "1 5",
            "-500 5",
            "the input of samples/1 is not valid",
        ),
        (
            "largest/data/sample/1.ans",
            "5",
            "6",
            "scan.c gets WA on samples/1",
        ),
        (
            PLAN,
            "3 -1 -1",
            "3 500 500",
            "basics/all-minus-one: its input is not valid",
        ),
    ] {
        let Some(scene) = largest() else { return };
        scene
            .edit(file, old, new)
            .judge(&["verify", "largest"])
            .exits(1)
            .prints(fault);
    }
}

#[test]
fn a_time_limit_without_its_margins_gets_a_suggestion() {
    let Some(scene) = largest() else { return };
    slowed(&scene, "accepted/slow.c", 260);
    scene
        .judge(&["verify", "largest"])
        .exits(1)
        .prints("accepted/slow.c needs")
        .prints("suggested time limit: 1 s");
    slowed(&scene, "time_limit_exceeded/barely.c", 440);
    scene
        .judge(&["verify", "largest"])
        .exits(1)
        .prints("barely.c needs only")
        .prints("no limit has both margins");
}

#[test]
fn mutation_proves_a_hole_and_add_closes_it() {
    let Some(scene) = largest() else { return };
    // With equal numbers in every test, it does not show that the first is never compared.
    scene
        .edit(PLAN, "20 1 99", "20 7 7")
        .edit(PLAN, "100 1 99", "100 8 8");
    scene.write("largest/data/sample/1.in", "2\n5 1\n");
    let mutate = |more: &[&str]| {
        let arguments = [
            "verify",
            "largest",
            "--mutate",
            "--solution",
            "largest/submissions/accepted/scan.c",
            "--seconds",
            "0.5",
        ];
        scene.judge(&[&arguments, more].concat())
    };
    mutate(&["--add"])
        .exits(1)
        .prints("hole: the tests accept line")
        .prints("input:\n      2\n")
        .prints("added ");
    assert!(
        fs::read_dir(scene.path("largest/data/secret/basics"))
            .unwrap()
            .count()
            > 0
    );
    mutate(&[]).exits(0).prints("no proved hole");
}

#[test]
fn stress_shrinks_a_failure_in_an_instructors_problem() {
    let Some(scene) = largest() else { return };
    let ran = scene.judge(&[
        "stress",
        "largest",
        WRONG,
        "--seed",
        "1",
        "--seconds",
        "600",
        "--out",
        "found",
    ]);
    ran.exits(1)
        .prints("seed 1")
        .prints("expected:\n      -1\n    got:\n      0\n");
    assert_eq!(
        [
            scene.read("found/failure.in"),
            scene.read("found/failure.ans")
        ],
        ["1\n-1\n", "-1\n"]
    );
}

#[test]
fn stress_finds_and_shrinks_a_bug_in_a_challenge() {
    let scene = Scene::new();
    for (challenge, source, explanation) in [
        ("mines", "faulty/mines-state-survives-the-space.rs", "mine "),
        (
            "find-all",
            "faulty/find-all-falls-back-twice-at-most.rs",
            "expected",
        ),
    ] {
        let source = program(source);
        let search = |jobs| {
            scene.judge(&[
                "stress",
                challenge,
                &source,
                "--seed",
                "1",
                "--seconds",
                "600",
                "--out",
                ".",
                "--jobs",
                jobs,
            ])
        };
        let ran = search("1");
        ran.exits(1).prints(explanation);
        assert!(scene.read("failure.in").len() <= 48, "{}", ran.stdout);
        assert_eq!(search("3").stdout, ran.stdout);
        let again = scene.judge(&["run", challenge, &source, "--input", "failure.in"]);
        assert_eq!(again.exits(1).stderr, "", "the shrunk input is not valid");
    }
}

#[test]
fn stress_finds_nothing_in_a_right_program() {
    let scene = Scene::new();
    let ran = scene.judge(&[
        "stress",
        "mines",
        &program("right/mines-by-contains.rs"),
        "--seconds",
        "0.5",
        "--out",
        "found",
    ]);
    ran.exits(0).prints("nothing found");
    assert!(!scene.path("found").exists());
}
