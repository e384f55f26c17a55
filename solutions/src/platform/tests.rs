use std::array;

use proptest::prelude::*;

use super::*;
use crate::test_support::{alphabet, seeded, string};

fn mask(test: impl Fn(usize) -> bool) -> u64 {
    (0..BLOCK).filter(|&i| test(i)).map(|i| 1 << i).sum()
}

fn assert_operations_follow_their_definitions(simd: impl Simd, bytes: &[u8]) {
    let (left, right) = (&padded(bytes), &padded(&bytes[1..]));
    assert_eq!(simd.equal(left, right), mask(|i| left[i] == right[i]));
    let letters = [left[0], right[0]];
    assert_eq!(
        simd.all_hold([left, right], letters),
        mask(|i| [left[i], right[i]] == letters)
    );
    assert_eq!(
        simd.low_bits(left),
        [1, 2, 4, 8, 16, 32, 64, 128].map(|bit| mask(|i| left[i] & bit != 0))
    );
    let tail = bytes.len() / BLOCK * BLOCK;
    assert_eq!(
        on_tail([bytes], |blocks| simd.all_hold(blocks, [bytes[0]])),
        mask(|i| bytes.get(tail + i) == Some(&bytes[0]))
    );
}

fn assert_scans_stop_at_each_position(simd: impl Simd) {
    let plain = [b'x'; 150];
    for at in 0..plain.len() {
        let mut text = plain;
        text[at] = b'\t';
        assert_eq!(
            [simd.word_length(&text), simd.word_length(&plain[..at])],
            [at; 2]
        );
        let pairs = [
            (&plain[..], &text[..]),
            (&plain[..at], &plain),
            (&plain, &plain[..at]),
        ];
        assert_eq!(
            pairs.map(|(word, text)| simd.common_prefix(word, text)),
            [at; 3]
        );
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn block_operations_follow_their_definitions(
        bytes in alphabet().prop_flat_map(|letters| string(letters, 1..100)),
    ) {
        assert_operations_follow_their_definitions(Portable, &bytes);
        with_best_simd!(|simd| assert_operations_follow_their_definitions(simd, &bytes));
    }

    #[test]
    fn a_filter_passes_a_gram_of_a_word_wherever_that_starts(
        text in alphabet().prop_flat_map(|letters| string(letters, 300)),
        (start, length, power) in (0..200_usize, 2..=32_usize, 1..=5),
    ) {
        let sampling = Sampling { length, stride: 1_usize << power };
        let mut filter = GramFilter::new(sampling, 1);
        filter.insert(&text[start..]);
        let (mut portable, mut best) = ([0; 4], [0; 4]);
        Portable.gram_hits(&filter, &padded(&text), &mut portable);
        with_best_simd!(|simd| simd.gram_hits(&filter, &padded(&text), &mut best));
        assert_eq!(best, portable);
        assert!((start..start + sampling.stride - 1).any(|at| best[at / BLOCK] >> (at % BLOCK) & 1 == 1));
    }
}

#[test]
fn exactly_ascii_white_space_is_space() {
    for first in [0, 64, 128, 192] {
        let block = array::from_fn(|i| first + i as u8);
        let spaces = mask(|i| block[i].is_ascii_whitespace());
        assert_eq!(Portable.spaces(&block), spaces);
        assert_eq!(with_best_simd!(|simd| simd.spaces(&block)), spaces);
    }
}

#[test]
fn scans_stop_at_each_position() {
    assert_scans_stop_at_each_position(Portable);
    with_best_simd!(|simd| assert_scans_stop_at_each_position(simd));
}
