//! The program is found in projects as editors and students save them.
//!
//! Each file in `projects` is one project. It starts with the result that it must get, and then
//! has each of the project's files after a line `-- PATH --`. The problem is to add two numbers.

mod harness;

use std::fs;

use harness::{Scene, assert_verdict, can_build, checkout, program};
use serde_json::{Value, json};

fn with_three_tests() -> Scene {
    let scene = Scene::new().sums();
    scene
        .write("tests/2.in", "-5 5\n")
        .write("tests/2.ans", "0\n")
        .write("tests/3.in", "2000000000 2000000000\n")
        .write("tests/3.ans", "4000000000\n");
    scene
}

/// Grades one project. Returns what is wrong with its result, if anything is.
fn mistake_in(description: &str) -> Option<String> {
    let mut parts = description.split("\n-- ");
    let head = parts.next().unwrap();
    let stated = |key: &str| head.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(": "));
    let scene = with_three_tests();
    for part in parts {
        let (path, content) = part.split_once(" --").unwrap();
        scene.write(&format!("work/{path}"), format!("{}\n", content.trim_start()));
    }
    let main = stated("main").unwrap();
    if !can_build(main.trim_end_matches(".txt")) {
        return None;
    }
    let result = scene.grade("work", &Vec::from_iter(stated("flags").unwrap_or("").split_whitespace()));
    let is_right = result["verdict"] == stated("verdict").unwrap()
        && result["main"] == main
        && result["review"] == json!(Vec::from_iter(stated("review")))
        && stated("score").is_none_or(|score| result["score"] == score.parse::<u64>().unwrap());
    (!is_right).then(|| format!("{result:#}"))
}

#[test]
fn each_project_gets_its_result() {
    let folder = fs::read_dir(checkout().join("judge/tests/projects")).unwrap();
    let paths = Vec::from_iter(folder.map(|entry| entry.unwrap().path()));
    assert!(paths.len() >= 30);
    let mistakes = Vec::from_iter(paths.iter().filter_map(|path| {
        let mistake = mistake_in(&fs::read_to_string(path).unwrap())?;
        Some(format!("{}: {mistake}", path.display()))
    }));
    assert!(mistakes.is_empty(), "{}", mistakes.join("\n"));
}
