//! Small inputs for stress tests.

use super::families;
use super::input::Survey;
use super::packing::{Role, cast};
use crate::random::Random;
use crate::shapes::ALPHABET;
use crate::trials::Trial;

pub(super) fn survey(random: &mut Random) -> Survey {
    let role = *random.pick(&[Role::Jewel, Role::Bomb]);
    match random.below(10) {
        0..5 => {
            let trial = Trial::small(random);
            cast(vec![trial.word], trial.texts, role, random)
        }
        5 => {
            let (words, texts) = families::suffix_chain(random.within(2..=5), b"abcd", random);
            cast(words, texts, role, random)
        }
        6..8 => families::nest(&ALPHABET[..random.within(2..=3)], 30, random),
        _ => {
            let alphabet = &ALPHABET[..*random.pick(&[2, 2, 3, 4, 26])];
            let mut list = |lengths: std::ops::RangeInclusive<usize>| -> Vec<Vec<u8>> {
                let count = random.within(1..=3);
                let word = |_| random.string_within(lengths.clone(), alphabet);
                (0..count).map(word).collect()
            };
            let (jewels, bombs) = (list(1..=4), list(1..=5));
            let line = random.within(1..=150);
            families::plant(jewels, bombs, alphabet, line, 8, random)
        }
    }
}
