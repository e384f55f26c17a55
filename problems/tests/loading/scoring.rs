use problems::Scoring::{AllOrNothing, Min, Sum};

use crate::fixture::{Fixture, groups_of};

/// Two groups of two tests, with these settings for `secret`, `secret/a` and `secret/b`.
fn grouped(fixture: Fixture, file: &str, settings: [&str; 3]) -> Fixture {
    let fixture = fixture.tests("secret/a/1 secret/a/2 secret/b/1 secret/b/2");
    (["secret", "secret/a", "secret/b"].iter().zip(settings))
        .fold(fixture, |fixture, (name, text)| {
            fixture.file(&format!("data/{name}/{file}"), text)
        })
}

fn modern(settings: [&str; 3]) -> Fixture {
    grouped(
        Fixture::package("type: scoring"),
        "test_group.yaml",
        settings,
    )
}

fn legacy(settings: [&str; 3]) -> Fixture {
    grouped(Fixture::legacy("type: scoring"), "testdata.yaml", settings).file(
        "data/testdata.yaml",
        "grader_flags: ignore_sample\non_reject: continue",
    )
}

#[test]
fn tests_without_groups_share_a_hundred_points() {
    let problem = Fixture::package("type: scoring")
        .tests("secret/1 secret/more/2")
        .load();
    assert_eq!(
        groups_of(&problem),
        [("sample", 0.0, Sum), ("secret", 100.0, Sum)]
    );
}

#[test]
fn groups_have_their_own_points_and_requirements() {
    let second = "max_score: 70\nscore_aggregation: min\nrequire_pass: secret/a";
    let problem = modern(["require_pass: sample", "max_score: 30", second]).load();
    assert_eq!(
        groups_of(&problem)[1..],
        [("secret/a", 30.0, AllOrNothing), ("secret/b", 70.0, Min)]
    );
    assert_eq!(problem.groups[2].requires, ["sample", "secret/a"]);
    assert_eq!(problem.warnings, [""; 0]);
    modern(["", "require_pass: secret/b", ""]).is_refused("`secret/b` is not an earlier group");
}

#[test]
fn the_draft_spelling_is_understood() {
    let problem = modern([
        "",
        "scoring: {score: 5}",
        "scoring: {score: 6, aggregation: sum}",
    ])
    .load();
    assert_eq!(
        groups_of(&problem)[1..],
        [("secret/a", 5.0, AllOrNothing), ("secret/b", 6.0, Sum)]
    );
}

#[test]
fn groups_that_stand_or_fall_together_become_one() {
    let least = modern(["score_aggregation: min", "max_score: 30", "max_score: 70"]).load();
    assert_eq!(groups_of(&least)[1..], [("secret", 30.0, AllOrNothing)]);
    let whole = modern(["score_aggregation: pass-fail", "", ""]).load();
    assert_eq!(groups_of(&whole)[1..], [("secret", 100.0, AllOrNothing)]);
    assert_eq!(whole.groups[1].tests.len(), 4);
}

#[test]
fn the_legacy_grader_is_flattened() {
    let problem = legacy(["accept_score: 20", "grader_flags: min", ""]).load();
    assert_eq!(
        groups_of(&problem),
        [
            ("sample", 0.0, Sum),
            ("secret/a", 20.0, AllOrNothing),
            ("secret/b", 40.0, Sum)
        ]
    );
    assert_eq!(problem.warnings, [""; 0]);
    let averaged = legacy(["accept_score: 100\ngrader_flags: avg", "", ""]).load();
    assert_eq!(
        groups_of(&averaged)[1..],
        [("secret/a", 50.0, Sum), ("secret/b", 50.0, Sum)]
    );
}

#[test]
fn scores_that_can_only_be_approximated_are_named() {
    legacy(["grading: custom", "", ""]).warns("custom graders");
    legacy(["grader_flags: max", "", ""]).warns("`max`");
    legacy(["reject_score: 1", "", ""]).warns("`reject_score`");
    legacy(["", "on_reject: break", ""]).warns("`on_reject: break`");
    modern(["max_score: unbounded", "", ""]).warns("unbounded");
}
