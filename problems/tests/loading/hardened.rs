//! What `judge harden` adds to a folder: a description, unconfirmed tests and a plan that sums.

use problems::Scoring::{AllOrNothing, Sum};

use crate::fixture::{Fixture, groups_of, names_of, tests_of};
use crate::plans::{PLAN, planned};

#[test]
fn a_description_is_found_in_any_kind_of_folder_and_is_no_test() {
    let plain = Fixture::new().files("1.in 1.out output.format");
    assert_eq!(plain.load().input_format, None);
    let plain = Fixture::new().files("1.in 1.out");
    for fixture in [plain, Fixture::legacy(""), planned(PLAN)] {
        let before = fixture.load();
        let fixture = fixture.files("input.format");
        let after = fixture.load();
        assert_eq!(after.input_format, Some(fixture.path("input.format")));
        assert_eq!(names_of(&after), names_of(&before));
        assert_eq!(after.warnings, before.warnings);
    }
}

#[test]
fn unconfirmed_tests_are_an_optional_group_without_points_in_every_package() {
    let packages = [
        Fixture::legacy(""),
        Fixture::legacy("type: scoring"),
        Fixture::package(""),
        Fixture::package("type: scoring"),
        planned(PLAN),
    ];
    for fixture in packages {
        let fixture = fixture.tests("secret/basics/1").file(
            "data/secret/test_group.yaml",
            "output_validator_args: [float_tolerance, 0.5]",
        );
        let before = fixture.load();
        let after = fixture.tests("unconfirmed/a unconfirmed/b").load();
        let groups = [groups_of(&before), vec![("unconfirmed", 0.0, Sum)]];
        assert_eq!(groups_of(&after), groups.concat());
        assert!(after.groups.last().unwrap().optional);
        assert_eq!(after.warnings, before.warnings);
        let last = *tests_of(&after).last().unwrap();
        assert_eq!(last.name, "unconfirmed/b");
        assert_eq!(last.comparison.absolute_tolerance, Some(0.5));
        assert_eq!(last.scores.accepted, 0.0);
    }
}

#[test]
fn an_unconfirmed_test_needs_an_answer_and_its_group_needs_its_name() {
    planned(PLAN)
        .files("data/unconfirmed/a.in")
        .warns("data/unconfirmed/a.in: left out, since it has no answer");
    let clashing = planned(PLAN.replace("huge", "unconfirmed"));
    assert!(!clashing.load().groups[2].is_unconfirmed);
    clashing
        .tests("unconfirmed/a")
        .is_refused("give the plan's group another name");
}

#[test]
fn a_scored_package_loads_while_an_added_test_has_only_its_answer() {
    let scored = || Fixture::package("type: scoring").tests("secret/1");
    scored()
        .files("data/secret/hardened-a.ans")
        .warns("left out, since it has no input");
    scored()
        .files("data/secret/a.ans")
        .is_refused("this answer has no input");
}

#[test]
fn a_group_of_a_plan_may_give_each_test_a_share() {
    let with = |keys: &str| planned(PLAN.replace("points: 40", keys));
    for (keys, points, scoring, each) in [
        ("scoring: sum", 2.0, Sum, 1.0),
        ("scoring: sum\n    points: 40", 40.0, Sum, 20.0),
        (
            "scoring: pass-fail\n    points: 40",
            40.0,
            AllOrNothing,
            40.0,
        ),
    ] {
        let problem = with(keys).load();
        assert_eq!(groups_of(&problem)[1], ("basics", points, scoring));
        assert_eq!(tests_of(&problem)[1].scores.accepted, each);
    }
    with("scoring: pass-fail").is_refused("points");
    with("scoring: summ").is_refused("sum");
}
