//! What must hold for every description and every seed.

use std::time::{Duration, Instant};

use input_format::{Format, Size, infer, vary_text};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const SMALL_SIZES: [Size; 5] = [
    Size::Smallest,
    Size::Tiny,
    Size::Small,
    Size::Typical,
    Size::Medium,
];

fn texts() -> Vec<&'static str> {
    include_str!("examples.formats").split("---\n").collect()
}

fn formats() -> impl Strategy<Value = Format> {
    select(texts()).prop_map(|text| Format::parse(text).unwrap())
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(13),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn far_off() -> Instant {
    Instant::now() + Duration::from_secs(600)
}

/// The validator forgives stray spaces, but a program might not.
fn is_valid_and_tidy(format: &Format, input: &[u8]) -> bool {
    let mut lines = str::from_utf8(input).unwrap().lines();
    format.validate(input).is_ok() && lines.all(|line| line == line.trim() && !line.contains("  "))
}

/// A text with some pieces of descriptions put in, and some of its own cut out.
fn damaged(text: &str, edits: &[(Index, usize, &str)]) -> String {
    let mut letters = Vec::from_iter(text.chars());
    for (place, cut, piece) in edits {
        let start = place.index(letters.len() + 1);
        letters.splice(start..letters.len().min(start + cut), piece.chars());
    }
    letters.into_iter().collect()
}

fn damage() -> impl Strategy<Value = Vec<(Index, usize, &'static str)>> {
    let pieces = "||\n|\n  |\t| |..|:|[|]|(|)|{|}|\"|\\|#|# guess|-|^|*|/0|%|0|9|99999999999999999999|\
        1e99|.5|n|u|é|\u{a0}|,|where |lines|until \"\"|one of|sum(n)|len(n)|min(|earlier(n)|<=";
    let piece = select(Vec::from_iter(pieces.split('|').chain(["|"])));
    prop::collection::vec((any::<Index>(), 0..4usize, piece), 1..4)
}

/// There is a reason, or a description that accepts just the tests which it does not call misfits.
fn assert_inference_holds(tests: &[Vec<u8>]) {
    let sizes = Vec::from_iter(tests.iter().map(|test| test.len() as u64));
    let inference = infer(&sizes, &|index| Ok(Box::new(&tests[index][..]))).unwrap();
    assert_ne!(inference.format.is_some(), inference.reason.is_some());
    let Some(format) = inference.format else {
        return;
    };
    let refused = (0..tests.len()).filter(|&index| format.validate(&tests[index][..]).is_err());
    assert!(refused.eq(inference.misfits.iter().map(|(index, _)| *index)));
    assert!(5 * inference.misfits.len() <= tests.len());
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn there_is_a_valid_input_for_every_seed(
        format in formats(), size in select(&SMALL_SIZES[..]), seed: u64,
    ) {
        let input = format.generate(size, seed);
        prop_assert_eq!(&input, &format.generate(size, seed));
        prop_assert!(input.is_some_and(|input| is_valid_and_tidy(&format, &input)));
    }

    #[test]
    fn varied_inputs_are_valid(format in formats(), seed: u64) {
        let input = format.generate(Size::Small, seed).unwrap();
        if let Some(varied) = format.vary(&input, seed) {
            prop_assert!(varied != input && is_valid_and_tidy(&format, &varied));
        }
    }

    #[test]
    fn careful_edits_leave_counts_and_lengths_alone(seed: u64) {
        let format = Format::parse("n:1..9 m:1..9\na[n]:1..99\nk:1..9\nk lines\n  s:[a-z]{m} x:1..9");
        let (format, size) = (format.unwrap(), Size::Typical);
        let edited = vary_text(&format.generate(size, seed).unwrap(), seed);
        prop_assert!(edited.is_none_or(|edited| format.validate(&edited[..]).is_ok()));
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn every_input_that_the_shrinker_tries_is_valid(format in formats(), seed: u64) {
        let input = format.generate(Size::Tiny, seed).unwrap();
        let mut tries = seed;
        let shrunk = format.shrink(&input, far_off(), &mut |smaller| {
            assert!(is_valid_and_tidy(&format, smaller));
            tries = tries.wrapping_add(1);
            tries % 3 == 0
        });
        prop_assert!(format.validate(&shrunk[..]).is_ok());
        prop_assert!(shrunk.len() <= input.len());
    }

    #[test]
    fn an_inferred_description_accepts_the_inputs_that_it_came_from(
        format in formats(), size in select(&SMALL_SIZES[..4]), count in 1..8u64, seed: u64,
    ) {
        let tests = (0..count).map(|number| format.generate(size, seed ^ number).unwrap());
        assert_inference_holds(&Vec::from_iter(tests));
    }

    #[test]
    fn inference_copes_with_damaged_inputs(
        format in formats(), all_edits in prop::collection::vec(damage(), 1..8), seed: u64,
    ) {
        let tests = (0..).zip(&all_edits).map(|(number, edits)| {
            let input = format.generate(Size::Tiny, seed ^ number).unwrap();
            damaged(str::from_utf8(&input).unwrap(), edits).into_bytes()
        });
        assert_inference_holds(&Vec::from_iter(tests));
    }

    #[test]
    fn giving_up_a_guess_loses_no_input(text in select(texts()), which: Index, step: Index, seed: u64) {
        let format = Format::parse(&text.replace('\n', "  # guess\n")).unwrap();
        let mut guesses = format.guesses();
        guesses.retain(|guess| guess.steps() > 0);
        let guess = which.get(&guesses);
        let relaxed = format.relaxed(&[(guess, step.index(guess.steps()))]).unwrap();
        let input = format.generate(Size::Small, seed).unwrap();
        prop_assert!(relaxed.validate(&input[..]).is_ok());
    }
}

proptest! {
    #![proptest_config(config(5000))]

    #[test]
    fn a_damaged_description_is_refused_with_a_line_or_still_works(
        text in select(texts()), edits in damage(), seed: u64,
    ) {
        let input = Format::parse(text).unwrap().generate(Size::Tiny, seed).unwrap();
        let text = damaged(text, &edits);
        match Format::parse(&text) {
            Err(error) => {
                let message = error.to_string();
                let line = message.strip_prefix("line ").unwrap().split(':').next().unwrap();
                prop_assert!((1..=text.split('\n').count()).contains(&line.parse().unwrap()));
            }
            Ok(format) => {
                let _ = (format.validate(&input[..]), format.guesses());
                if let Some(input) = format.generate(Size::Tiny, seed).filter(|it| it.len() < 300) {
                    let shrunk = format.shrink(&input, far_off(), &mut |_| true);
                    prop_assert!(format.validate(&shrunk[..]).is_ok());
                }
            }
        }
    }

    #[test]
    fn a_damaged_input_is_refused_with_a_cause_or_still_valid(
        format in formats(), edits in damage(), seed: u64,
    ) {
        let input = String::from_utf8(format.generate(Size::Tiny, seed).unwrap()).unwrap();
        let input = damaged(&input, &edits);
        match format.validate(input.as_bytes()) {
            Err(why) => prop_assert!(why.to_string().starts_with(['l', '`'])),
            Ok(()) => {
                let saved_on_windows = format!("\u{feff}{}\r\n", input.replace('\n', "\r\n"));
                prop_assert!(format.validate(saved_on_windows.as_bytes()).is_ok());
            }
        }
    }
}
