//! What holds of every generator, whatever the recipe, the seed or the bytes.

use std::collections::HashSet;

use generators::{ALL, Generator};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

/// Each family with the names of its parameters, as the manual lists them.
fn families(generator: &Generator) -> Vec<(String, Vec<String>)> {
    let manual = generator.manual();
    let paragraphs: Vec<&str> = manual.split("\n\n").collect();
    let before = |line: &str, mark| line.split(mark).next().unwrap().trim().to_owned();
    let family = |paragraph: &&str| {
        let parameters = paragraph.lines().skip(1).map(|line| before(line, '='));
        (before(paragraph, ':'), parameters.collect())
    };
    let between_title_and_notation = &paragraphs[1..paragraphs.len() - 1];
    between_title_and_notation.iter().map(family).collect()
}

#[test]
fn every_family_makes_a_valid_input_from_its_defaults() {
    for generator in ALL {
        for (family, _) in families(generator) {
            for seed in 0..5 {
                let input = generator.generate(&family, &[], seed);
                let input = input.unwrap_or_else(|error| panic!("{family}: {error}"));
                assert_eq!(generator.validate(&input), Ok(()), "{family}");
            }
        }
    }
}

#[test]
fn small_inputs_are_valid_small_and_varied() {
    for generator in ALL {
        let inputs: HashSet<Vec<u8>> = (0..500).map(|seed| generator.small_input(seed)).collect();
        assert!(inputs.len() > 400, "{generator:?}: {}", inputs.len());
        for input in inputs {
            assert_eq!(generator.validate(&input), Ok(()), "{generator:?}");
            assert!(input.len() < 4096, "{generator:?}: {}", input.len());
        }
    }
}

/// FNV-1a, which unlike the standard library's hasher is the same in every release.
fn digest(bytes: impl IntoIterator<Item = u8>) -> u64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, step)
}

/// A line of `released.txt` is never changed: a changed family takes a new name or parameter.
#[test]
fn a_released_recipe_gives_the_same_bytes_for_ever() {
    let mut pinned = HashSet::new();
    for line in include_str!("released.txt").lines() {
        let words: Vec<&str> = line.split(' ').collect();
        let [expected, challenge, family, parameters @ ..] = words.as_slice() else {
            panic!("expected a digest, a challenge and a recipe: {line}");
        };
        let generator = ALL.iter().find(|one| one.name() == *challenge).unwrap();
        let input = |seed| generator.generate(family, parameters, seed).unwrap();
        let found = digest([0, 1, u64::MAX].into_iter().flat_map(input));
        assert_eq!(format!("{found:016x}"), *expected, "{line}");
        pinned.insert((*challenge, family.to_string()));
    }
    for generator in ALL {
        for (family, _) in families(generator) {
            let family = (generator.name(), family);
            assert!(
                pinned.contains(&family),
                "{family:?} is not in released.txt"
            );
        }
    }
}

/// Right and wrong values of every kind of parameter. Those in range are small, to be quick.
const VALUES: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "7",
    "-1",
    "99999999999",
    "18446744073709551615",
    "",
    "é",
    "1x1",
    "1x9",
    "9x1",
    "4x5",
    "0x3",
    "99999x99999",
    "all",
    "#",
    "a",
    "z",
    "zz,z",
    "ab,b",
    "zimin:9+z",
    "a^99999999999",
    "columns",
    "bomb",
    "none",
    "start",
    "end",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_recipe_gives_a_valid_input_or_an_error(
        generator in select(&ALL[..]),
        family: Index,
        settings in prop::collection::vec((any::<Index>(), select(VALUES)), 1..3),
        seed: u64,
    ) {
        let (family, names) = family.get(&families(generator)).clone();
        let setting = |(name, value): &(Index, &str)| format!("{}={value}", name.get(&names));
        let settings: Vec<String> = settings.iter().map(setting).collect();
        let settings: Vec<&str> = settings.iter().map(String::as_str).collect();
        match generator.generate(&family, &settings, seed) {
            Ok(input) => prop_assert_eq!(generator.validate(&input), Ok(())),
            Err(error) => prop_assert!(!error.to_string().contains("invalid input"), "{}", error),
        }
    }

    #[test]
    fn arbitrary_bytes_are_refused_with_a_line(generator in select(&ALL[..]), mut bytes: Vec<u8>) {
        bytes.push(0);
        let error = generator.validate(&bytes).unwrap_err();
        prop_assert!(error.to_string().starts_with("line "));
    }

    #[test]
    fn a_damaged_input_is_refused_or_is_exactly_as_the_generator_would_write_it(
        generator in select(&ALL[..]),
        seed: u64,
        place: Index,
        removed in 0..3usize,
        inserted in prop::collection::vec(select(&b"\n\r 019a#\xff"[..]), 0..3),
    ) {
        let mut input = generator.small_input(seed);
        let start = place.index(input.len());
        input.splice(start..input.len().min(start + removed), inserted);
        // With nothing to cut, shrinking only reads the input and writes it again.
        prop_assert_eq!(generator.shrink(&input, &mut |_| false), input);
    }

    #[test]
    fn shrinking_tries_only_new_valid_inputs_and_returns_the_last_that_failed(
        generator in select(&ALL[..]),
        seed: u64,
    ) {
        let input = generator.small_input(seed);
        let (mut tried, mut last) = (HashSet::new(), input.clone());
        let shrunk = generator.shrink(&input, &mut |candidate| {
            assert_eq!(generator.validate(candidate), Ok(()));
            assert!(candidate.len() < last.len() && tried.insert(candidate.to_vec()));
            let fails = candidate.len() % 3 != 0;
            if fails {
                last = candidate.to_vec();
            }
            fails
        });
        prop_assert_eq!(shrunk, last);
    }
}
