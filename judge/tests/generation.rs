//! How tests are made, proved, kept and pinned.

mod harness;

use std::collections::BTreeMap;
use std::fs;
use std::process::Stdio;

use harness::{Scene, checkout, eventually, has};
use walkdir::WalkDir;

/// The files that `gen` writes, by their paths.
fn generated(scene: &Scene, arguments: &[&str]) -> BTreeMap<String, String> {
    let out = scene.path("out");
    scene
        .judge(&[&["gen", "--out", "out"], arguments].concat())
        .exits(0);
    let files = WalkDir::new(&out)
        .into_iter()
        .flatten()
        .filter(|entry| entry.path().is_file());
    let read = |file: walkdir::DirEntry| {
        (
            file.path()
                .strip_prefix(&out)
                .unwrap()
                .display()
                .to_string(),
            fs::read_to_string(file.path()).unwrap(),
        )
    };
    let files = files.map(read).collect();
    fs::remove_dir_all(out).unwrap();
    files
}

fn largest() -> Option<Scene> {
    has("gcc").then(|| Scene::new().largest())
}

const PLAN: &str = "largest/generators/plan.yaml";

#[test]
fn gen_writes_each_test_under_its_group() {
    let Some(scene) = largest() else { return };
    let files = generated(&scene, &["largest"]);
    let names = [
        "basics/all-minus-one",
        "basics/positive",
        "large/longest",
        "samples/1",
    ];
    assert!(
        files.keys().cloned().eq(names
            .iter()
            .flat_map(|name| [format!("{name}.ans"), format!("{name}.in")]))
    );
    assert_eq!(
        [
            &files["basics/all-minus-one.in"],
            &files["basics/all-minus-one.ans"]
        ],
        ["3\n-1 -1 -1\n", "-1\n"]
    );
}

#[test]
fn a_private_seed_gives_other_tests_and_the_same_ones_each_time() {
    let with = |seed: &[&str]| {
        generated(
            &Scene::new().with_own_cache(),
            &[&["mines", "--groups", "basics"], seed].concat(),
        )
    };
    let (public, private) = (with(&[]), with(&["--seed", "7"]));
    assert!(public.keys().eq(private.keys()));
    assert_ne!(public, private);
    assert_eq!(private, with(&["--seed", "7"]));
}

#[test]
fn adding_a_test_moves_no_other() {
    let Some(scene) = largest() else { return };
    let before = generated(&scene, &["largest"]);
    scene.edit(
        PLAN,
        "      positive:",
        "      another: \"20 1 99\"\n      positive:",
    );
    let after = generated(&scene, &["largest"]);
    assert!(before.iter().all(|(name, content)| after[name] == *content));
    assert_ne!(after["basics/another.in"], after["basics/positive.in"]);
}

#[test]
fn a_changed_plan_generator_or_kept_file_is_made_again() {
    let Some(scene) = largest().map(Scene::with_own_cache) else {
        return;
    };
    let test = || {
        generated(&scene, &["largest"])
            .remove("basics/all-minus-one.in")
            .unwrap()
    };
    assert_eq!(test(), "3\n-1 -1 -1\n");
    scene.edit(PLAN, "3 -1 -1", "2 -1 -1");
    assert_eq!(test(), "2\n-1 -1\n");
    scene.edit(
        "largest/generators/generate.c",
        "atoi(words[1])",
        "atoi(words[1]) / 2",
    );
    assert_eq!(test(), "1\n-1\n");
    let mut kept = WalkDir::new(scene.path("cache/testdata"))
        .into_iter()
        .flatten();
    fs::write(
        kept.find(|entry| entry.file_name() == "all-minus-one.in")
            .unwrap()
            .path(),
        "1\n",
    )
    .unwrap();
    assert_eq!(test(), "1\n-1\n");
}

#[test]
fn an_invalid_input_a_disagreement_or_a_crash_stops_generation_and_names_the_test() {
    for (file, old, new, message) in [
        (
            PLAN,
            "3 -1 -1",
            "3 500 500",
            "its input is not valid: input_validators/validate.c",
        ),
        (PLAN, "3 -1 -1", "3", "a recipe is three numbers"),
        (
            "largest/submissions/accepted/scan.c",
            "printf(\"%d\\n\", best)",
            "printf(\"%d\\n\", best < 0 ? 0 : best)",
            "compare-all.c disagree",
        ),
    ] {
        let Some(scene) = largest() else { return };
        scene
            .edit(file, old, new)
            .judge(&["gen", "largest", "--out", "out"])
            .exits(2)
            .remarks("basics/all-minus-one")
            .remarks(message);
        assert!(!scene.path("out").exists());
    }
}

#[test]
fn a_lock_pins_the_default_seed_against_a_changed_generator() {
    let Some(scene) = largest() else { return };
    scene.judge(&["gen", "largest", "--update-lock"]).exits(0);
    scene
        .edit(PLAN, "20 1 99", "21 1 99")
        .judge(&["gen", "largest"])
        .exits(0);
    scene.edit("largest/generators/generate.c", "ULL + 1", "ULL + 3");
    scene
        .judge(&["gen", "largest"])
        .exits(2)
        .remarks("large/longest")
        .remarks("--update-lock");
    scene.judge(&["gen", "largest", "--seed", "1"]).exits(0);
    scene.judge(&["gen", "largest", "--update-lock"]).exits(0);
    scene.judge(&["gen", "largest"]).exits(0);
}

#[test]
fn every_default_test_is_pinned_and_together_they_fit_200_mb() {
    let (scene, mut megabytes) = (Scene::new(), 0.0);
    for name in problems::built_in::names() {
        let summary = scene.judge(&["gen", name]).exits(0).stdout.clone();
        megabytes += summary
            .split(", ")
            .nth(1)
            .unwrap()
            .trim_end_matches(" MB")
            .parse::<f64>()
            .unwrap();
        let problem =
            problems::Problem::load(&checkout().join("problems").join(name), &scene.path(""))
                .unwrap();
        let tests = problem.groups.iter().flat_map(|group| &group.tests);
        let made = tests.filter(|test| !matches!(test.data, problems::TestData::Files { .. }));
        let lock = fs::read_to_string(checkout().join(format!("testdata/{name}.lock"))).unwrap();
        let pinned = lock
            .lines()
            .skip(1)
            .map(|line| line.rsplit(' ').next().unwrap());
        assert!(
            made.map(|test| &test.name).eq(pinned),
            "run `judge gen {name} --update-lock`"
        );
    }
    assert!(megabytes <= 200.0, "{megabytes} MB");
}

#[test]
fn judges_that_are_killed_or_run_at_once_leave_only_whole_tests() {
    let scene = Scene::new().with_own_cache();
    let start = || {
        scene
            .command(&["gen", "prefix-function"])
            .stdout(Stdio::null())
            .spawn()
            .unwrap()
    };
    let kept = || {
        WalkDir::new(scene.path("cache/testdata"))
            .into_iter()
            .flatten()
            .map(|entry| entry.file_name().to_string_lossy().into_owned())
    };
    let mut killed = start();
    eventually("a test was begun", || {
        kept().any(|name| name.ends_with(".in"))
    });
    killed.kill().unwrap();
    killed.wait().unwrap();
    for mut judge in [start(), start(), start()] {
        assert!(judge.wait().unwrap().success());
    }
    assert!(!kept().any(|name| name.starts_with('.')));
    assert!(
        generated(&scene, &["prefix-function"]) == generated(&Scene::new(), &["prefix-function"])
    );
}
