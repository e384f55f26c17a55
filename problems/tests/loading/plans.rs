use problems::Scoring::AllOrNothing;
use problems::{Comparison, Layout, TestData};

use crate::fixture::{Fixture, groups_of, names_of, tests_of};

pub(crate) const PLAN: &str = "\
version: 1
time_factors: {python: 20}
generator: generators/generate.py
stress: [random n=8]
groups:
  - name: samples
    points: 0
  - name: basics
    points: 40
    tests:
      no: random   n=1
      010: random n=2
  - name: huge
    points: 60
    optional: true
    tests: {largest: random n=9}
";

pub(crate) fn planned(plan: impl AsRef<[u8]>) -> Fixture {
    Fixture::package("")
        .files("generators/generate.py submissions/accepted/b.py submissions/accepted/a.py")
        .file("generators/plan.yaml", plan)
}

#[test]
fn a_plan_gives_groups_recipes_and_tools() {
    let fixture = planned(PLAN)
        .files("data/secret/basics/bare.in")
        .tests("secret/basics/full");
    let problem = fixture.load();
    assert_eq!(problem.layout, Layout::Planned);
    assert_eq!(
        names_of(&problem),
        [
            "samples/1",
            "basics/no",
            "basics/010",
            "basics/bare",
            "basics/full",
            "huge/largest"
        ]
    );
    assert_eq!(groups_of(&problem)[1], ("basics", 40.0, AllOrNothing));
    let flags: Vec<_> = problem
        .groups
        .iter()
        .map(|group| (group.public, group.optional))
        .collect();
    assert_eq!(flags, [(true, false), (false, false), (false, true)]);

    let tests = tests_of(&problem);
    assert_eq!(tests[1].data, TestData::Recipe("random n=1".into()));
    assert_eq!(
        tests[3].data,
        TestData::Input(fixture.path("data/secret/basics/bare.in"))
    );
    assert!(matches!(tests[4].data, TestData::Files { .. }));
    assert_eq!(
        problem.tools.reference,
        Some(fixture.path("submissions/accepted/a.py"))
    );
    assert_eq!(
        problem.tools.generator,
        Some(fixture.path("generators/generate.py"))
    );
    assert_eq!(problem.tools.stress, ["random n=8"]);
    assert_eq!(problem.limits.time_factors["python"], 20.0);
    assert_eq!(problem.warnings, [""; 0]);
}

#[test]
fn comparison_is_exact_until_arguments_are_given() {
    let fixture = planned(PLAN);
    assert!(
        tests_of(&fixture.load())
            .iter()
            .all(|test| test.comparison == Comparison::default())
    );
    let fixture = fixture.file("data/test_group.yaml", "output_validator_args: []");
    assert!(
        tests_of(&fixture.load())
            .iter()
            .all(|test| test.comparison.ignore_case)
    );
}

#[test]
fn a_plan_saved_on_windows_reads_the_same() {
    let text = format!("\u{FEFF}{}", PLAN.replace('\n', "\r\n"));
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16, &utf16[2..]] {
        assert_eq!(
            names_of(&planned(bytes).load()),
            names_of(&planned(PLAN).load())
        );
    }
}

#[test]
fn a_mistake_gets_its_file_its_line_and_advice() {
    let cases = [
        (
            "version: 1",
            "version: 2\nnew: 1",
            "plan.yaml:1: this plan is of version 2",
        ),
        ("version: 1", "", "`version` is missing"),
        (
            "python",
            "pyhton",
            "plan.yaml:2: unknown key `pyhton`; did you mean `python`?",
        ),
        (
            "generate.py",
            "../../outside.py",
            ":3: there is no `generators/../../outside.py`",
        ),
        (
            "points: 40",
            "point: 40",
            ":9: unknown key `point`; did you mean `points`?",
        ),
        ("points: 40", "points: -1", ":9: `points` needs a number"),
        ("010:", "../up:", ":12: `../up` is not a safe name"),
        ("010:", "NO:", ":12: the name `NO` is used twice"),
        ("random n=2", "", ":12: `010` needs a recipe"),
        (
            "name: huge",
            "name: basics",
            ":13: the name `basics` is used twice",
        ),
        ("name: huge", "name: all", "`all` stands for every group"),
        (
            "{largest: random n=9}",
            "{}",
            ":13: the group `huge` has no tests",
        ),
    ];
    for (right, wrong, message) in cases {
        planned(PLAN.replace(right, wrong)).is_refused(message);
    }
    planned(PLAN)
        .files("data/secret/basics/no.in")
        .is_refused("the name `no` is used twice");
}

#[test]
fn tests_outside_the_plan_are_named() {
    planned(PLAN)
        .tests("secret/basic/1")
        .warns("data/secret/basic: its tests are in no group");
    planned(PLAN)
        .tests("secret/1")
        .warns("data/secret: its tests are in no group");
}
