//! Winnowing, after Schleimer, Wilkerson and Aiken (SIGMOD 2003): hash every run of k tokens, and keep
//! the least hash of each window. Two programs that share `k + window - 1` tokens share a fingerprint.

use super::normal_form::{NormalForm, Word, hash_bytes, hash_words};

struct Winnowing {
    k: usize,
    window: usize,
}

/// Short runs survive moved and inserted statements. Long ones are seldom shared by chance.
const OF_CODE: [Winnowing; 2] = [
    Winnowing { k: 4, window: 2 },
    Winnowing { k: 12, window: 4 },
];
/// Over the bytes of a string, so that a message still matches when a word of it is changed.
const OF_STRINGS: Winnowing = Winnowing { k: 8, window: 1 };
/// A long string is data, and must not outweigh the code.
const MAX_STRING_BYTES: usize = 80;

/// In order, and each once.
pub(super) fn fingerprints(program: &NormalForm) -> Vec<u64> {
    let mut all = Vec::new();
    for run in &program.runs {
        all.extend(of_run(run));
    }
    for text in program
        .strings
        .iter()
        .filter(|text| text.len() >= OF_STRINGS.k)
    {
        all.extend(OF_STRINGS.select(&text[..text.len().min(MAX_STRING_BYTES)], hash_bytes));
    }
    all.sort_unstable();
    all.dedup();
    all
}

pub(super) fn of_run(run: &[Word]) -> impl Iterator<Item = u64> {
    OF_CODE
        .iter()
        .flat_map(|winnowing| winnowing.select(run, hash_words))
}

impl Winnowing {
    /// `items` must not be empty. If they are too few for a run or a window, they make one.
    fn select<T>(&self, items: &[T], hash: fn(&[T]) -> u64) -> Vec<u64> {
        let hashes = Vec::from_iter(items.windows(self.k.min(items.len())).map(hash));
        let windows = hashes.windows(self.window.min(hashes.len()));
        let mut least =
            Vec::from_iter(windows.map(|window| window.iter().fold(u64::MAX, |a, &b| a.min(b))));
        least.dedup();
        least
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_long_enough_match_gives_a_shared_fingerprint(
            shared in vec(any::<u8>(), 15),
            around in [vec(any::<u8>(), 0..20), vec(any::<u8>(), 0..20)],
        ) {
            let select = |parts: [&[u8]; 2]| OF_CODE[1].select(&parts.concat(), hash_bytes);
            let (one, other) = (select([&around[0], &shared]), select([&shared, &around[1]]));
            prop_assert!(one.iter().any(|hash| other.contains(hash)));
        }
    }
}
