//! Small inputs for stress tests.

use std::ops::RangeInclusive;

use super::input::Strings;
use super::packing::{Role, build_input};
use super::{many_words, packed_cases};
use crate::input::Input;
use crate::random::Random;
use crate::search_case::SearchCase;
use crate::shapes::ALPHABET;

pub(super) fn input(random: &mut Random) -> Vec<u8> {
    let role = *random.pick(&[Role::Jewel, Role::Bomb]);
    match random.below(10) {
        0..5 => {
            let case = SearchCase::small(random);
            build_input(vec![case.word], case.texts, role, random).render()
        }
        5 => {
            let (words, texts) = packed_cases::suffix_chain(random.within(2..=5), b"abcd", random);
            build_input(words, texts, role, random).render()
        }
        6..8 => packed_cases::nested_case(&ALPHABET[..random.within(2..=3)], 30, random).render(),
        _ => {
            let alphabet = &ALPHABET[..*random.pick(&[2, 2, 3, 4, 26])];
            let mut list = |lengths: RangeInclusive<usize>| -> Strings {
                let count = random.within(1..=3);
                let word = |_| random.string_within(lengths.clone(), alphabet);
                (0..count).map(word).collect()
            };
            let (jewels, bombs) = (list(1..=4), list(1..=5));
            let line = random.within(1..=150);
            many_words::plant(&jewels, &bombs, alphabet, line, 8, random)
        }
    }
}
