//! Small strings for stress tests.

use super::input::Lines;
use crate::input::Input;
use crate::random::Random;
use crate::search_case::SearchCase;
use crate::shapes::{self, ALPHABET};

/// A string that mostly begins and ends with the same word, and holds parts of it between.
pub(super) fn bordered(random: &mut Random) -> Vec<u8> {
    let string = if random.one_in(5) {
        random_word(random)
    } else {
        let SearchCase { word, mut texts } = SearchCase::small(random);
        texts.truncate(random.below(8));
        [word.as_slice(), &texts.concat(), &word].concat()
    };
    Lines([string]).render()
}

/// A string that mostly begins with palindromes inside palindromes.
pub(super) fn mirrored(random: &mut Random) -> Vec<u8> {
    let mut string = if random.one_in(2) {
        random_word(random)
    } else {
        shapes::small_word(random)
    };
    for _ in 0..random.below(3) {
        let middle = random.below(2);
        string.extend(string.clone().iter().rev().skip(middle));
        string.extend(random.string_within(0..=2, b"ab"));
        if random.one_in(2) {
            let start = string[..random.within(1..=string.len())].to_vec();
            string.extend(start.iter().rev());
        }
    }
    Lines([string]).render()
}

pub(super) fn search(random: &mut Random) -> Vec<u8> {
    if random.one_in(5) {
        return Lines([random_word(random), random.string_within(1..=4, b"ab")]).render();
    }
    let SearchCase { word, texts } = SearchCase::small(random);
    Lines([texts.concat(), word]).render()
}

fn random_word(random: &mut Random) -> Vec<u8> {
    let letters = *random.pick(&[1, 2, 2, 3, 26]);
    random.string_within(1..=12, &ALPHABET[..letters])
}
