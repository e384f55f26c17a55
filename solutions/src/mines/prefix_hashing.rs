//! The cross-check: at each letter, a binary search for the longest prefix of a word that starts
//! there, comparing fingerprints. O(m + n log d) for d distinct word lengths.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::MinesInput;
use crate::fingerprint::{Base, Window};

const JEWEL: u8 = 1;
const BOMB: u8 = 2;

pub(super) fn solve(input: &MinesInput<'_>) -> Vec<usize> {
    let dictionary = Dictionary::new(input);
    let mut prefixes = Vec::new();
    let mut indices = Vec::new();
    for (index, mine) in input.mines().enumerate() {
        Base::ACROSS.prefixes(mine, &mut prefixes);
        let mut kinds = 0;
        for start in 0..mine.len() {
            kinds |= dictionary.kinds_that_start(&prefixes[start..]);
            if kinds & BOMB != 0 {
                break;
            }
        }
        if kinds == JEWEL {
            indices.push(index);
        }
    }
    indices
}

struct Dictionary {
    /// The distinct lengths of the words, ascending.
    lengths: Vec<(usize, Window)>,
    /// For each prefix of a word that has one of those lengths, the kinds of word that it starts with.
    kinds: HashMap<u64, u8, BuildHasherDefault<FingerprintHasher>>,
}

impl Dictionary {
    fn new(input: &MinesInput<'_>) -> Self {
        let jewels = input.jewels.iter().map(|&word| (word, JEWEL));
        let mut words: Vec<_> = jewels
            .chain(input.bombs.iter().map(|&word| (word, BOMB)))
            .collect();
        // Shortest first, so that a word finds all the words that it starts with already entered.
        words.sort_by_key(|(word, _)| word.len());

        let mut dictionary = Self {
            lengths: Vec::new(),
            kinds: HashMap::default(),
        };
        let mut prefixes = Vec::new();
        for (word, kind) in words {
            if dictionary
                .lengths
                .last()
                .is_none_or(|&(length, _)| length < word.len())
            {
                dictionary
                    .lengths
                    .push((word.len(), Base::ACROSS.window(word.len())));
            }
            Base::ACROSS.prefixes(word, &mut prefixes);
            let mut inherited = 0;
            for &(length, _) in &dictionary.lengths {
                let kinds = dictionary.kinds.entry(prefixes[length]).or_default();
                *kinds |= inherited | if length == word.len() { kind } else { 0 };
                inherited = *kinds;
            }
        }
        dictionary
    }

    /// The kinds of word that a text starts with, given a mine's fingerprints from there on.
    fn kinds_that_start(&self, prefixes: &[u64]) -> u8 {
        let (mut low, mut high) = (0, self.lengths.len());
        let mut kinds = 0;
        // Most letters start no word, which the shortest length shows at once.
        let mut probe = 0;
        while low < high {
            let (length, window) = self.lengths[probe];
            match prefixes
                .get(length)
                .and_then(|&end| self.kinds.get(&window.between(prefixes[0], end)))
            {
                Some(&found) => (kinds, low) = (found, probe + 1),
                None => high = probe,
            }
            probe = low.midpoint(high);
        }
        kinds
    }
}

/// The keys are hashes already, so one multiplication mixes them enough.
#[derive(Default)]
struct FingerprintHasher(u64);

impl Hasher for FingerprintHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = (self.0 ^ key).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
