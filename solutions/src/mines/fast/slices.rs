//! Matches short words at 2,048 positions at once, with one AND for each of their letters.
//!
//! This is fastest for a few dozen words. It is exact, so its time does not depend on how often
//! they occur. The text is cut into eight stretches, and each letter gets a mask in which bit `k` of
//! byte `i` says whether stretch `k` has that letter at position `i`. Moving one letter on is then
//! moving one byte on, and a word starts where the masks of its letters, so moved, all have the bit.

use std::ops::Range;

use super::{BOMB, Marks};
use crate::aho_corasick::Word;
use crate::platform::{BLOCK, Simd, VECTOR, Vector, with_block};

pub(super) const LONGEST_WORD: usize = 32;
/// The blocks that are searched at a time.
pub(super) const UNIT: usize = 8 * STRETCH / BLOCK;

/// The result for a stretch fits in the registers.
const STRETCH: usize = 4 * BLOCK;
/// A mask also covers the rest of the words that start in the stretch.
const WIDTH: usize = STRETCH + LONGEST_WORD;

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Mask([[u8; VECTOR]; WIDTH / VECTOR]);

const EMPTY: Mask = Mask([[0; VECTOR]; _]);

pub(super) struct Slices {
    /// The letters that the words have, and a mask for each.
    letters: Vec<u8>,
    masks: Vec<Mask>,
    /// The jewels and the bombs, with each letter's index in its place.
    words: [Vec<Vec<u8>>; 2],
    /// For each pair of a byte's bits and each of its four values, where the text has that value.
    pairs: Box<[[Mask; 4]; 4]>,
}

impl Slices {
    /// No word is longer than [`LONGEST_WORD`].
    pub(super) fn new(words: &[Word<'_>]) -> Self {
        let mut letters = Vec::from_iter(words.iter().flat_map(|word| word.letters).copied());
        letters.sort_unstable();
        letters.dedup();
        let mut lists = [Vec::new(), Vec::new()];
        for word in words {
            let index = |letter| letters.partition_point(|known| known < letter) as u8;
            lists[usize::from(word.rank == BOMB)]
                .push(Vec::from_iter(word.letters.iter().map(index)));
        }
        // Loops of equal length in a row are easier for the processor to predict.
        lists.iter_mut().for_each(|list| list.sort_by_key(Vec::len));
        Self {
            masks: vec![EMPTY; letters.len()],
            letters,
            words: lists,
            pairs: Box::new([[EMPTY; 4]; 4]),
        }
    }

    /// Marks the words that start in these blocks.
    pub(super) fn mark(
        &mut self,
        simd: impl Simd,
        line: &[u8],
        blocks: Range<usize>,
        marks: &mut Marks,
    ) {
        for first in blocks.clone().step_by(UNIT) {
            let blocks = &mut marks.blocks[first..blocks.end.min(first + UNIT)];
            with_block(&line[marks.chunk.start + first * BLOCK..], |text| {
                simd.run(
                    #[inline(always)]
                    || self.find_letters(simd, text),
                );
            });
            for (kind, words) in self.words.iter().enumerate() {
                simd.run(
                    #[inline(always)]
                    || {
                        let Some(starts) = find_words(simd, &self.masks, words) else {
                            return;
                        };
                        let mut in_order = [0; UNIT];
                        for (part, starts) in starts.as_flattened().as_chunks().0.iter().enumerate()
                        {
                            for (stretch, bits) in
                                simd.low_bits::<8>(starts).into_iter().enumerate()
                            {
                                in_order[stretch * (STRETCH / BLOCK) + part] = bits;
                            }
                        }
                        blocks
                            .iter_mut()
                            .zip(in_order)
                            .for_each(|(marks, bits)| marks[kind] |= bits);
                    },
                );
            }
        }
    }

    #[inline(always)]
    fn find_letters(&mut self, simd: impl Simd, text: &[u8; 7 * STRETCH + WIDTH]) {
        let (text, ones) = (text.as_chunks().0, simd.vector(&[u8::MAX; VECTOR]));
        let (pairs, masks) = (&mut *self.pairs, &mut self.masks[..]);
        for at in 0..WIDTH / VECTOR {
            let mut bits = [ones; 8];
            for (stretch, bits) in bits.iter_mut().enumerate() {
                *bits = simd.vector(&text[stretch * (STRETCH / VECTOR) + at]);
            }
            transpose::<_, 4>(simd, &mut bits);
            transpose::<_, 2>(simd, &mut bits);
            transpose::<_, 1>(simd, &mut bits);
            for (&[low, high], masks) in bits.as_chunks().0.iter().zip(&mut *pairs) {
                let both = low & high;
                for (mask, bits) in
                    masks
                        .iter_mut()
                        .zip([(low | high) ^ ones, low ^ both, high ^ both, both])
                {
                    mask.0[at] = bits.bytes();
                }
            }
        }
        for (&letter, mask) in self.letters.iter().zip(masks) {
            let of = |pair: usize| &pairs[pair][usize::from(letter >> (2 * pair) & 3)].0;
            let [a, b, c, d] = [of(0), of(1), of(2), of(3)];
            for (at, bits) in mask.0.iter_mut().enumerate() {
                let low = simd.vector(&a[at]) & simd.vector(&b[at]);
                *bits = (low & simd.vector(&c[at]) & simd.vector(&d[at])).bytes();
            }
        }
    }
}

/// One of three steps that between them exchange, within each byte, bit `j` of row `k` with bit `k`
/// of row `j`.
#[inline(always)]
fn transpose<S: Simd, const DISTANCE: usize>(simd: S, rows: &mut [S::Vector; 8]) {
    let low_bits = simd.vector(&[u8::MAX / ((1 << DISTANCE) + 1); VECTOR]);
    for pair in 0..4 {
        let low = pair / DISTANCE * 2 * DISTANCE + pair % DISTANCE;
        let differs = (rows[low].shifted(-(DISTANCE as i32)) ^ rows[low + DISTANCE]) & low_bits;
        rows[low] = rows[low] ^ differs.shifted(DISTANCE as i32);
        rows[low + DISTANCE] = rows[low + DISTANCE] ^ differs;
    }
}

/// Where any of the words starts. `None` if none does.
#[inline(always)]
fn find_words(
    simd: impl Simd,
    masks: &[Mask],
    words: &[Vec<u8>],
) -> Option<[[u8; VECTOR]; STRETCH / VECTOR]> {
    let mut found = [simd.vector(&[0; VECTOR]); STRETCH / VECTOR];
    for word in words {
        let mut starts = [simd.vector(&[u8::MAX; VECTOR]); STRETCH / VECTOR];
        for (place, &letter) in word.iter().take(LONGEST_WORD).enumerate() {
            let moved = &masks[usize::from(letter)].0.as_flattened()[place..][..STRETCH];
            for (starts, moved) in starts.iter_mut().zip(moved.as_chunks().0) {
                *starts = *starts & simd.vector(moved);
            }
        }
        for (found, starts) in found.iter_mut().zip(starts) {
            *found = *found | starts;
        }
    }
    let (mut any, mut bytes) = (found[0], [[0; VECTOR]; _]);
    for (bytes, found) in bytes.iter_mut().zip(found) {
        (*bytes, any) = (found.bytes(), any | found);
    }
    (any.bytes() != [0; VECTOR]).then_some(bytes)
}
