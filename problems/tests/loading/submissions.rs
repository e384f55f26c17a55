use problems::Outcome::{Accepted, TimeLimit, WrongAnswer};

use crate::fixture::Fixture;

fn with_rules(rules: &str) -> Fixture {
    Fixture::package("")
        .tests("secret/1-easy secret/2-hard secret/3-huge")
        .files("submissions/time_limit_exceeded/slow.py")
        .file("submissions/submissions.yaml", rules)
}

#[test]
fn folders_name_verdicts_and_accepted_comes_first() {
    let fixture = Fixture::legacy("").files(
        "submissions/time_limit_exceeded/slow.py submissions/accepted/two/Main.java \
         submissions/accepted/README.md submissions/acepted/lost.py",
    );
    let submissions = fixture.load().submissions;
    let names: Vec<_> = submissions
        .iter()
        .map(|submission| &submission.name)
        .collect();
    assert_eq!(names, ["accepted/two", "time_limit_exceeded/slow.py"]);
    assert_eq!(submissions[0].expectations[0].permitted, [Accepted]);
    assert_eq!(
        submissions[1].expectations[0].permitted,
        [Accepted, WrongAnswer, TimeLimit]
    );
    fixture
        .warns("submissions/acepted: left out, as it names no verdict; did you mean `accepted`?");
}

#[test]
fn a_folder_s_name_amends_its_rule_and_a_pattern_adds_one() {
    let fixture = with_rules(
        "time_limit_exceeded: {permitted: [WA, TLE]}\n\
         '*/slow.{py,cpp}': {message: late, score: [1, 2], use_for_time_limit: false}",
    );
    let [usual, added] = &fixture.load().submissions[0].expectations[..] else {
        panic!("not two")
    };
    assert_eq!(usual.permitted, [WrongAnswer, TimeLimit]);
    assert_eq!(usual.required, [TimeLimit]);
    assert_eq!(
        (added.message.as_deref(), added.score),
        (Some("late"), Some((1.0, 2.0)))
    );
    assert!(usual.bounds_time_limit && !added.bounds_time_limit);
}

#[test]
fn a_rule_may_be_about_some_tests() {
    let cases: [(&str, &[&str]); 3] = [
        ("sample", &["sample/1"]),
        ("secret/*-h{ard,uge}", &["secret/2-hard", "secret/3-huge"]),
        ("*/*e*s*", &["secret/1-easy"]),
    ];
    for (pattern, tests) in cases {
        let problem = with_rules(&format!("'*':\n  '{pattern}': {{permitted: [AC]}}")).load();
        assert_eq!(
            problem.submissions[0].expectations[1]
                .tests
                .as_deref()
                .unwrap(),
            tests
        );
    }
}

#[test]
fn rules_that_cannot_hold_are_reported() {
    with_rules("slow.py: {required: [TLE]}").warns("`slow.py` matches no submission");
    with_rules("'*': {secret/1: {required: [TLE]}}").warns("`secret/1` matches no test");
    with_rules("'*': {language: python2}").warns("slow.py: left out, as it is in `python2`");
    let constant = Fixture::package("constants: {n: 1}").file("submissions/accepted/a.py", "{{n}}");
    constant.warns("constants are not filled into submissions");
    with_rules("'*':\n  permited: [AC]").is_refused(":2: unknown key `permited`; did you mean");
    with_rules("'*': {required: [MLE]}").is_refused("`MLE` is not known");
    with_rules("'a{b': {}").is_refused("a brace without its partner");
    with_rules(&format!("'{}': {{}}", "{a,b}".repeat(40))).is_refused("limit of 1024 patterns");
}
