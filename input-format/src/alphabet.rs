//! The characters that a word may have.

use std::fmt;

/// A set of characters.
#[derive(Clone, Debug, Default, Eq, PartialEq)]
pub(crate) struct Alphabet {
    /// In order, and each once.
    letters: Vec<char>,
    /// A bit for each of them that is ASCII.
    ascii: u128,
}

impl Alphabet {
    pub(crate) fn letters(&self) -> &[char] {
        &self.letters
    }

    pub(crate) fn contains(&self, letter: char) -> bool {
        match letter.is_ascii() {
            true => self.ascii >> letter as u32 & 1 == 1,
            false => self.letters.binary_search(&letter).is_ok(),
        }
    }
}

impl FromIterator<char> for Alphabet {
    fn from_iter<I: IntoIterator<Item = char>>(letters: I) -> Self {
        let mut letters = Vec::from_iter(letters);
        letters.sort_unstable();
        letters.dedup();
        let ascii = letters.iter().filter(|letter| letter.is_ascii());
        let ascii = ascii.map(|&letter| 1 << letter as u32).sum();
        Self { letters, ascii }
    }
}

/// Writes it as a description does, as in `[a-z_]`.
impl fmt::Display for Alphabet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let escaped = |letter: char| match letter {
            '\t' => r"\t".to_owned(),
            '\\' | ']' | '-' => format!(r"\{letter}"),
            _ => letter.to_string(),
        };
        let runs = (self.letters).chunk_by(|&left, &right| left as u32 + 1 == right as u32);
        let runs = runs.map(|run| match *run {
            [first, _, _, .., last] => format!("{}-{}", escaped(first), escaped(last)),
            _ => run.iter().copied().map(escaped).collect(),
        });
        write!(out, "[{}]", String::from_iter(runs))
    }
}
