//! Tests on 64 bytes at once. Each returns a mask with a bit per byte; bit 0 is the first byte.

use std::iter;
use std::ops::{BitAnd, BitOr, BitXor};

use super::block::{BLOCK, Block, padded};
use super::gram_filter::{GramFilter, GramWindow};

pub(crate) const VECTOR: usize = 32;

/// 256 bits that are worked on together.
pub(crate) trait Vector:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self>
{
    /// Moves the bits of each 64 up by this many, or down if that is negative.
    fn shifted(self, distance: i32) -> Self;

    fn bytes(self) -> [u8; VECTOR];
}

/// A set of instructions. Having a value of the type proves that the processor has them.
pub(crate) trait Simd: Copy {
    type Vector: Vector;

    /// Whether these work on 32 bytes at once, in [`Simd::gram_hits`] too.
    const IS_WIDE: bool;

    /// Calls `work` with these instructions enabled.
    ///
    /// They apply only to code that is inlined into it. So every hot loop is an `#[inline(always)]`
    /// closure passed to this, and what the loop calls is marked likewise.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;

    fn vector(self, bytes: &[u8; VECTOR]) -> Self::Vector;

    /// Where two blocks are equal.
    fn equal(self, left: &Block, right: &Block) -> u64;

    /// The positions `i` where `blocks[k][i] == letters[k]` for every `k`.
    fn all_hold<const N: usize>(self, blocks: [&Block; N], letters: [u8; N]) -> u64;

    /// Where a block has ASCII white space.
    fn spaces(self, block: &Block) -> u64;

    /// Which bytes have bit 0 set, which bit 1, and so on.
    fn low_bits<const N: usize>(self, block: &Block) -> [u64; N];

    /// For each of the first blocks of `window`, which of its sampled grams pass a filter.
    #[inline(always)]
    fn gram_hits(self, filter: &GramFilter, window: &GramWindow, hits: &mut [u64]) {
        filter.hits_one_by_one(window, hits)
    }

    /// How many bytes of `text` come before its first white space.
    fn word_length(self, text: &[u8]) -> usize {
        self.run(
            #[inline(always)]
            || {
                let (blocks, tail) = text.as_chunks();
                for (index, block) in blocks.iter().enumerate() {
                    let spaces = self.spaces(block);
                    if spaces != 0 {
                        return index * BLOCK + spaces.trailing_zeros() as usize;
                    }
                }
                text.len() - tail.len() + self.spaces(&padded(tail)).trailing_zeros() as usize
            },
        )
    }

    /// How many bytes at the start of `word` are also at the start of `text`.
    #[inline(always)]
    fn common_prefix(self, word: &[u8], text: &[u8]) -> usize {
        let mut done = 0;
        while done < word.len() {
            let (Some(left), Some(right)) =
                (word[done..].first_chunk(), text[done..].first_chunk())
            else {
                break;
            };
            let equal = self.equal(left, right);
            if equal != u64::MAX {
                return done + equal.trailing_ones() as usize;
            }
            done += BLOCK;
        }
        while let (Some(&left), Some(&right)) =
            (word[done..].first_chunk(), text[done..].first_chunk())
        {
            let different = u64::from_le_bytes(left) ^ u64::from_le_bytes(right);
            if different != 0 {
                return done + different.trailing_zeros() as usize / 8;
            }
            done += 8;
        }
        let end = word.len().min(text.len());
        // Reading some bytes again is quicker than reading the last few one by one.
        match (word[..end].last_chunk(), text[..end].last_chunk()) {
            (Some(&left), Some(&right)) => {
                end - 8
                    + (u64::from_le_bytes(left) ^ u64::from_le_bytes(right)).trailing_zeros()
                        as usize
                        / 8
            }
            _ => iter::zip(word, text).take_while(|(a, b)| a == b).count(),
        }
    }
}
