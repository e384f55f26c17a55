//! How the level of isolation is chosen.

use std::process::Command;

use crate::harness::{self, Ran, Scene, all_levels, confining_levels, has, program};

#[test]
fn the_strongest_level_is_taken_and_a_missing_one_is_an_error() {
    let (scene, source) = (Scene::new().sums(), program("right/adds.rs"));
    let strongest = scene.judge(&["run", "tests", &source, "--json"]);
    assert_eq!(strongest.json()["isolation"], all_levels()[0]);
    scene
        .judge(&["run", "tests", &source, "--isolation", "none"])
        .exits(0)
        .remarks("warning: isolation is none");
    if !harness::is_root() {
        scene
            .judge(&["run", "tests", &source, "--isolation", "user"])
            .exits(2)
            .remarks("it needs root");
    }
}

#[test]
fn a_host_that_refuses_namespaces_gets_the_next_level_and_doctor_says_why() {
    if confining_levels().len() < 2 || !has("unshare") {
        return;
    }
    let scene = Scene::new().sums().with_own_cache();
    // In a user namespace of the test's own, no further namespace of these kinds may be made.
    let without_namespaces = |arguments: &[&str]| {
        let script = r#"for kind in user mnt; do echo 0 >/proc/sys/user/max_${kind}_namespaces; done; exec "$0" "$@""#;
        let mut command = Command::new("unshare");
        command
            .args(["--map-root-user", "sh", "-c", script])
            .arg(harness::binary())
            .args(arguments);
        Ran::of(
            command
                .current_dir(scene.path(""))
                .env("JUDGE_CACHE", scene.path("cache")),
        )
    };
    let source = program("right/adds.rs");
    assert_eq!(
        without_namespaces(&["run", "tests", &source, "--json"])
            .exits(0)
            .json()["isolation"],
        "landlock"
    );
    without_namespaces(&["run", "tests", &source, "--isolation", "namespaces"])
        .exits(2)
        .remarks("not available");
    without_namespaces(&["doctor"])
        .exits(0)
        .prints("Isolation: landlock")
        .prints("cannot create a user namespace");
}
