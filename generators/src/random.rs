//! Random choices that are the same in every release.
//!
//! Only ChaCha8's raw output is guaranteed to be stable. `rand`'s ranges, shuffles and seed
//! expansion may differ between its versions, so they are implemented here.

use std::ops::RangeInclusive;

use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};

pub(crate) struct Random(ChaCha8Rng);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        Self(ChaCha8Rng::from_seed(key))
    }

    /// A number in `0..bound`. The bias is below `bound / 2^64`.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.0.next_u64()) * bound as u128) >> 64) as usize
    }

    pub(crate) fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    pub(crate) fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == 0
    }

    pub(crate) fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    /// A letter of the alphabet other than `letter`, or `letter` if there is no other.
    pub(crate) fn other_than(&mut self, letter: u8, alphabet: &[u8]) -> u8 {
        let others: Vec<u8> = alphabet.iter().copied().filter(|&x| x != letter).collect();
        others.get(self.below(others.len())).map_or(letter, |&x| x)
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// A random string. Each letter takes only 16 random bits, since a board has thirty million.
    pub(crate) fn string(&mut self, length: usize, alphabet: &[u8]) -> Vec<u8> {
        let mut string = vec![0; length];
        for chunk in string.chunks_mut(4) {
            let mut bits = self.0.next_u64();
            for letter in chunk {
                *letter = alphabet[(usize::from(bits as u16) * alphabet.len()) >> 16];
                bits >>= 16;
            }
        }
        string
    }

    pub(crate) fn string_within(
        &mut self,
        lengths: RangeInclusive<usize>,
        alphabet: &[u8],
    ) -> Vec<u8> {
        let length = self.within(lengths);
        self.string(length, alphabet)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seed_zero_gives_the_chacha8_keystream_of_the_zero_key() {
        let keystream = [0x3e, 0x00, 0xef, 0x2f, 0x89, 0x5f, 0x40, 0xd6];
        assert_eq!(Random::new(0).0.next_u64().to_le_bytes(), keystream);
    }

    #[test]
    fn a_range_yields_both_of_its_ends_and_nothing_beyond() {
        let mut random = Random::new(1);
        let mut drawn: Vec<usize> = (0..200).map(|_| random.within(3..=6)).collect();
        drawn.sort_unstable();
        drawn.dedup();
        assert_eq!(drawn, [3, 4, 5, 6]);
    }
}
