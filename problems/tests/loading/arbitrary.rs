//! Arbitrary input for each parser. The seed is fixed, so a failure comes back on every run.

use std::collections::HashSet;

use problems::text::decode;
use problems::{Problem, natural_order};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::fixture::{Fixture, names_of, zip};
use crate::plans::{PLAN, planned};
use crate::text::{saved_forms, streamed};

const SETTINGS: [(&str, &str); 5] = [
    ("generators/plan.yaml", PLAN),
    (
        "problem.yaml",
        "type: scoring\nlimits: {time_limit: 1, memory: 9}\nconstants: {a: {value: 1}}",
    ),
    (
        "data/secret/test_group.yaml",
        "max_score: 5\noutput_validator_args: [float_tolerance, 1]",
    ),
    (
        "data/testdata.yaml",
        "range: 0 9\ngrader_flags: min\ninput_validator_flags: {a: b}",
    ),
    (
        "submissions/submissions.yaml",
        "acc*/{a,b}.py:\n  score: [0, 1]\n  s*/*: {required: [AC]}",
    ),
];

/// Places, and the bytes to put there.
fn damage() -> impl Strategy<Value = Vec<(Index, u8)>> {
    vec(
        (
            any::<Index>(),
            prop_oneof![any::<u8>(), select(&b" \n:-[]{},*&!|>'\"#?09e."[..])],
        ),
        1..4,
    )
}

fn damaged(original: &[u8], damage: &[(Index, u8)]) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for (place, byte) in damage {
        *place.get_mut(&mut bytes) = *byte;
    }
    bytes
}

/// Either outcome is allowed, but each has its promises to keep.
fn check(outcome: Result<Problem, problems::LoadError>, fixture: &Fixture) {
    match outcome {
        Ok(problem) => {
            let names = names_of(&problem);
            assert!(!names.is_empty() && !names.contains(&""));
            assert_eq!(names.iter().collect::<HashSet<_>>().len(), names.len());
            assert!(problem.groups.iter().all(|group| group.points.is_finite()));
        }
        Err(error) => assert!(
            error
                .to_string()
                .starts_with(fixture.beside("sum").to_str().unwrap())
        ),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_settings_load_or_are_refused((name, text) in select(&SETTINGS[..]), damage in damage()) {
        let fixture = if text == PLAN { planned(PLAN) } else { Fixture::package("type: scoring") };
        let fixture = fixture.tests("secret/1").files("submissions/accepted/a.py input_validators/a");
        let fixture = fixture.file(name, damaged(text.as_bytes(), &damage));
        check(fixture.try_load(), &fixture);
    }

    #[test]
    fn any_bytes_as_yaml_load_or_are_refused(bytes in vec(any::<u8>(), 0..200)) {
        let fixture = Fixture::package("").file("problem.yaml", bytes);
        check(fixture.try_load(), &fixture);
    }

    #[test]
    fn damaged_zips_load_or_are_refused(damage in damage()) {
        let bytes = zip(&[("t/1.in", "1 2"), ("t/1.ans", "3"), ("t/2.in", "->1.in")]);
        let fixture = Fixture::new().file("a.zip", damaged(&bytes, &damage));
        check(Problem::load(&fixture.path("a.zip"), &fixture.beside("scratch")), &fixture);
    }

    #[test]
    fn any_names_pair_or_are_refused(names in vec("(in|OUT|a|test|\\.txt|[._ -]|[01]|İ|é){1,4}", 0..30)) {
        let names = names.iter().filter(|name| !matches!(name.as_str(), "." | ".."));
        let fixture = names.fold(Fixture::new(), |all, name| all.file(name, "").file(&format!("{name}.ans"), ""));
        check(fixture.try_load(), &fixture);
    }

    #[test]
    fn natural_order_is_a_total_order(mut names in vec("[01aA9.İ]{0,4}", 0..12)) {
        names.sort_by(|a, b| natural_order(a, b));
        for (index, a) in names.iter().enumerate() {
            for b in &names[index..] {
                prop_assert_eq!(natural_order(a, b).is_lt(), a != b);
            }
        }
    }

    #[test]
    fn any_bytes_stream_alike_in_pieces_of_any_size(
        bytes in vec(prop_oneof![any::<u8>(), select(&b"\r\n\0\xFF\xFE"[..])], 0..1500),
        arriving in 1..9_usize,
        taken in 1..9_usize,
    ) {
        prop_assert_eq!(streamed(&bytes, arriving, taken), streamed(&bytes, usize::MAX, usize::MAX));
        prop_assert!(!decode(&bytes).contains('\r'));
    }

    #[test]
    fn every_line_end_becomes_one_line_feed(text in "[a\r\n]{0,1500}", size in 1..2000_usize) {
        let plain = text.replace("\r\r\n", "$").replace("\r\n", "$").replace(['\r', '$'], "\n");
        prop_assert_eq!(streamed(text.as_bytes(), size, size), plain.into_bytes());
    }

    #[test]
    fn any_text_survives_being_saved_on_windows(text in "([ -~\n]{3}\\PC){0,40}") {
        for form in saved_forms(&text) {
            prop_assert_eq!(streamed(&form, 5, 5), text.as_bytes());
        }
    }
}
