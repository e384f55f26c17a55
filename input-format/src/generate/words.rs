//! The ways in which the letters of a word are chosen.

use crate::alphabet::Alphabet;
use crate::random::Dice;

#[derive(Clone, Copy, Debug)]
pub(super) enum Texture {
    Random,
    Runs,
    /// One letter, with a few others among it.
    Sparse,
    Periodic,
    Palindrome,
    /// Starts and ends of earlier words, so that words overlap and contain one another.
    Echo,
    /// It starts as one earlier word does, or else ends as it does, so that the shorter is in the longer.
    Nested {
        at_end: bool,
    },
}

impl Texture {
    pub(super) fn new(dice: &mut Dice) -> Self {
        use Texture::*;
        let nested = Nested {
            at_end: dice.one_in(2),
        };
        dice.one_of([
            Random, Random, Runs, Sparse, Periodic, Palindrome, Echo, Echo, nested, nested, nested,
        ])
    }

    /// A word of this length. Letters that are not taken from `earlier` words come from `palette`.
    pub(super) fn draw(
        self,
        length: usize,
        palette: &[char],
        earlier: &[Vec<char>],
        dice: &mut Dice,
    ) -> Vec<char> {
        let letter = |dice: &mut Dice| palette[dice.below(palette.len())];
        let (mut word, period) = (Vec::with_capacity(length), 1 + dice.below(4));
        while word.len() < length {
            let (index, left) = (word.len(), length - word.len());
            match self {
                Self::Runs => word.resize(index + 1 + dice.below(left.min(8)), letter(dice)),
                Self::Sparse if !dice.one_in(8) => word.push(palette[0]),
                Self::Periodic if index >= period => word.push(word[index - period]),
                Self::Palindrome if left <= index => word.push(word[left - 1]),
                Self::Echo if !earlier.is_empty() && !dice.one_in(4) => {
                    let source = &earlier[dice.below(earlier.len())];
                    let taken = match dice.one_in(2) {
                        true => source.len(),
                        false => dice.below(source.len() + 1),
                    };
                    word.extend(match dice.one_in(2) {
                        true => &source[..taken.min(left)],
                        false => &source[source.len() - taken.min(left)..],
                    });
                    word.extend((word.len() == index).then(|| letter(dice)));
                }
                _ => word.push(letter(dice)),
            }
        }
        if let (Self::Nested { at_end }, Some(latest)) = (self, earlier.last()) {
            let source = if dice.one_in(2) {
                latest
            } else {
                &earlier[dice.below(earlier.len())]
            };
            let shared = length.min(source.len());
            match at_end {
                true => word[length - shared..].copy_from_slice(&source[source.len() - shared..]),
                false => word[..shared].copy_from_slice(&source[..shared]),
            }
        }
        // A pattern that fails in one place catches a program that looks only at part of it.
        if length > 0 && matches!(self, Self::Periodic | Self::Palindrome) && dice.one_in(3) {
            word[dice.below(length)] = letter(dice);
        }
        word
    }
}

/// Up to `count` letters of an alphabet. The same `key` picks the same letters from alphabets that
/// share them, in either case.
pub(super) fn palette(alphabet: &Alphabet, count: usize, key: usize) -> Vec<char> {
    let mut letters = alphabet.letters().to_vec();
    let rank = |&letter: &char| {
        let code = letter.to_ascii_lowercase() as usize;
        let scrambled = (code + key).wrapping_mul(2 * key + 40_503) % 251;
        match key % 4 {
            0 | 1 => (!letter.is_alphanumeric(), code),
            2 => (!"azAZ09".contains(letter), scrambled),
            _ => (false, scrambled),
        }
    };
    letters.sort_by_cached_key(rank);
    letters.truncate(count);
    if alphabet.contains(' ') {
        letters.extend(std::iter::repeat_n(' ', letters.len().div_ceil(6)));
    }
    letters
}

/// Replaces spaces at the ends of a text and beside other spaces, which few statements allow.
pub(super) fn mend_spaces(word: &mut [char], alphabet: &Alphabet) {
    let letters = alphabet.letters().iter();
    let visible = letters.filter(|letter| !letter.is_whitespace());
    let Some(&stand_in) = visible.min_by_key(|letter| !letter.is_alphanumeric()) else {
        return;
    };
    for index in 0..word.len() {
        let is_loose = index == 0 || index + 1 == word.len() || word[index - 1].is_whitespace();
        if word[index].is_whitespace() && is_loose {
            word[index] = stand_in;
        }
    }
}
