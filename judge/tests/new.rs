//! `judge new`, and the problem that it makes.

mod harness;

use harness::{Scene, has};

fn works_with_every_command(language: &str, ending: &str) {
    let scene = Scene::new();
    scene
        .judge(&["new", "pairs", "--language", language])
        .exits(0);
    let verified = scene.judge(&["verify", "pairs"]);
    verified.exits(0);
    assert!(!format!("{verified:?}").contains("warning"), "{verified:?}");

    scene.judge(&["gen", "pairs", "--out", "made"]).exits(0);
    assert_eq!(scene.read("made/large/all-equal.ans"), "44999850000\n");

    let source = |name: &str| format!("pairs/submissions/{name}.{ending}");
    let result = scene
        .judge(&["run", "pairs", &source("accepted/fast"), "--json"])
        .result();
    assert_eq!(result["score"], 100);

    let wrong = source("wrong_answer/neighbours_only");
    scene
        .judge(&["stress", "pairs", &wrong, "--seed", "1", "--out", "found"])
        .exits(1);
    assert!(scene.read("found/failure.in").len() < 40);
}

#[test]
fn a_python_problem_works_with_every_command() {
    if has("python3") {
        works_with_every_command("python", "py");
    }
}

#[test]
fn a_cpp_problem_works_with_every_command() {
    if has("g++") {
        works_with_every_command("cpp", "cpp");
    }
}

#[test]
fn any_folder_name_makes_a_title_and_each_problem_has_its_own_uuid() {
    let scene = Scene::new();
    for folder in ["a/o'neil: #1-é", "b/o'neil: #1-é"] {
        scene.judge(&["new", folder]).exits(0);
        scene
            .judge(&["show", folder])
            .exits(0)
            .prints("O'neil: #1 É");
    }
    let settings = |folder| scene.read(&format!("{folder}/o'neil: #1-é/problem.yaml"));
    assert_ne!(settings("a"), settings("b"));
}

#[test]
fn an_empty_folder_is_filled_and_a_used_one_is_left_alone() {
    let scene = Scene::new();
    scene.judge(&["new", "."]).exits(0);
    scene.write("problem.yaml", "mine");
    scene
        .judge(&["new", "."])
        .exits(2)
        .remarks("already exists");
    scene
        .judge(&["new", "problem.yaml"])
        .exits(2)
        .remarks("already exists");
    assert_eq!(scene.read("problem.yaml"), "mine");
}

#[test]
fn a_mistake_in_the_plan_gets_the_file_the_line_and_the_nearest_key() {
    let scene = Scene::new();
    scene.judge(&["new", "pairs"]).exits(0);
    let plan = scene.read("pairs/generators/plan.yaml");
    scene.write(
        "pairs/generators/plan.yaml",
        plan.replace("time_factors", "time_factor"),
    );
    (scene.judge(&["verify", "pairs"]).exits(2))
        .remarks("generators/plan.yaml:4: unknown key `time_factor`; did you mean `time_factors`?");
}
