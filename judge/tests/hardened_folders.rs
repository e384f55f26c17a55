//! The other commands, on the folders that `judge harden` writes.

mod harness;

use harness::{Scene, has, program};
use serde_json::Value;

const RIGHT: &str = "largest/submissions/accepted/scan.c";
const WRONG: &str = "largest/submissions/wrong_answer/starts-from-zero.c";

/// Has a description in `given.format`, and in `folder` two tests that the wrong program passes.
fn with_tests_in(folder: &str) -> Option<Scene> {
    let scene = has("gcc").then(|| Scene::new().largest())?;
    scene.write("given.format", "n:1..100\na[n]:-99..99\n");
    for (name, input, answer) in [("9", "2\r\n5 1\r\n", "5"), ("10", "1\n7\n", "7")] {
        scene.write(&format!("{folder}/{name}.in"), input);
        scene.write(&format!("{folder}/{name}.ans"), answer);
    }
    Some(scene)
}

/// Hardens a problem, with more flags, into the folder `hard`.
fn harden(scene: &Scene, problem_and_flags: &str) {
    let flags = "--format given.format --seconds 2 --seed 1 --out hard";
    let ran = scene.judge_line(&format!("harden {problem_and_flags} {flags}"));
    assert_ne!(ran.status, 2, "{ran:?}");
}

fn assert_every_command_works(scene: &Scene) {
    scene.copy(scene.path(RIGHT), "class/ada.c");
    for (line, status) in [
        (&*format!("run hard {RIGHT} --groups all"), 0),
        (&format!("stress hard {WRONG} --seconds 600"), 1),
        ("grade hard class --stress 0.1", 0),
        ("gen hard --out generated", 0),
        ("verify hard", 0),
        ("export kattis hard --out exported", 0),
        (&format!("run exported {RIGHT}"), 0),
        ("export gradescope hard --out autograder", 0),
    ] {
        scene.judge_line(line).exits(status);
    }
}

#[test]
fn every_command_works_on_a_hardened_plain_folder() {
    let Some(scene) = with_tests_in("tests") else {
        return;
    };
    let validator = "largest/input_validators/validate.c";
    harden(
        &scene,
        &format!("tests --reference {RIGHT} --validator {validator}"),
    );
    assert_every_command_works(&scene);
    assert!(scene.path("exported/input_validators/validate.c").is_file());
}

#[test]
fn every_command_works_on_a_hardened_archive_of_a_scored_package() {
    let Some(scene) = with_tests_in("scored/data/secret") else {
        return;
    };
    scene
        .write("scored/problem.yaml", "type: scoring")
        .write(
            "scored/data/testdata.yaml",
            "range: 0 100\naccept_score: 50",
        )
        .copy(scene.path(RIGHT), "scored/submissions/accepted/scan.c")
        .tar("scored", "scored.tar", &[]);
    harden(&scene, "scored.tar");
    assert_every_command_works(&scene);
    let result = scene.judge(&["run", "hard", RIGHT, "--json"]).result();
    assert_eq!([&result["score"], &result["max_score"]], [100.0, 100.0]);
}

#[test]
fn every_command_works_on_a_hardened_plan() {
    let Some(scene) = with_tests_in("unused") else {
        return;
    };
    harden(&scene, "largest");
    assert_every_command_works(&scene);
}

#[test]
fn the_old_tests_give_the_same_verdicts_and_points_without_the_flags() {
    for (flags, output) in [
        ("--float-tolerance 0.2", "5.5"),
        ("--checker checker.c", "05"),
    ] {
        let Some(scene) = with_tests_in("tests") else {
            return;
        };
        scene.copy(program("checkers/cms-counts-matches.c"), "checker.c");
        scene.write(
            "five.c",
            format!("#include <stdio.h>\nint main() {{ puts(\"{output}\"); }}"),
        );
        harden(&scene, &format!("tests --reference {RIGHT} {flags}"));
        let old_tests = |problem: &str| -> Vec<[Value; 2]> {
            let result = scene
                .judge_line(&format!("run {problem} five.c --json"))
                .result();
            let tests = result["tests"].as_array().unwrap().iter().take(2);
            Vec::from_iter(tests.map(|test| ["verdict", "score"].map(|key| test[key].clone())))
        };
        let before = old_tests(&format!("tests {flags}"));
        assert_eq!([&before[0][0], &before[1][0]], ["AC", "WA"]);
        assert_eq!(old_tests("hard"), before);
    }
}
