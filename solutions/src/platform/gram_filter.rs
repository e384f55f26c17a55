//! A Bloom filter of grams: short pieces of text, all of one length.
//!
//! Reading the filter is most of the cost of a test, so two neighbouring grams share one read. The
//! letters that they have in common, their core, choose an item of 32 bits. Each gram's remaining
//! letter chooses two bits there.

use super::block::{BLOCK, with_block};
use super::huge_pages::HugeTable;

pub(crate) const LONGEST_GRAM: usize = 32;
/// Up to this stride, vector instructions test eight pairs of grams at once.
pub(crate) const WIDEST_VECTOR_STRIDE: usize = 4;
/// How many blocks are tested in one call, and those with the rest of the grams that start there.
pub(crate) const GRAM_BLOCKS: usize = 16;
pub(super) type GramWindow = [u8; (GRAM_BLOCKS + 1) * BLOCK];

/// A core is read in parts of four letters. Each but the last is multiplied by one of these.
pub(super) const FACTORS: [u32; 7] = [
    0x9e37_79b1,
    0xc2b2_ae3d,
    0x27d4_eb2f,
    0x1656_67b1,
    0xcc9e_2d51,
    0x7feb_352d,
    0x846c_a68b,
];
pub(super) const MIXER: u32 = 0x85eb_ca6b;

/// In items. A filter of up to this size stays in the fastest cache, so it may as well be sparse.
const SMALL_SIZE: usize = 1 << 12;

/// Which grams of a text are read: a pair at each multiple of `stride`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sampling {
    /// From 2 to [`LONGEST_GRAM`].
    pub(crate) length: usize,
    /// A power of two, from 2 to a block.
    pub(crate) stride: usize,
}

impl Sampling {
    /// The longest grams with this stride of which any word of `shortest` letters has one that is read.
    pub(crate) fn new(shortest: usize, stride: usize) -> Self {
        let length = (shortest + 2 - stride).min(LONGEST_GRAM);
        Self { length, stride }
    }

    /// How many parts come before a core's last, and the bits of that which belong to the core.
    #[inline(always)]
    pub(super) fn parts(self) -> (usize, u32) {
        let last = (self.length - 2) % LONGEST_GRAM;
        (last / 4, u32::MAX >> (24 - 8 * (last % 4)))
    }

    #[inline(always)]
    fn hash_of_core(self, text: &[u8]) -> u32 {
        with_block(
            text,
            #[inline(always)]
            |core: &[u8; LONGEST_GRAM]| {
                let (whole, last_mask) = self.parts();
                let part = |index: usize| u32::from_le_bytes(core.as_chunks().0[index]);
                let mut sum = part(whole) & last_mask;
                for (index, &factor) in FACTORS[..whole].iter().enumerate() {
                    sum = sum.wrapping_add(part(index).wrapping_mul(factor));
                }
                (sum ^ sum >> 15).wrapping_mul(MIXER)
            },
        )
    }
}

pub(crate) struct GramFilter {
    pub(super) sampling: Sampling,
    /// Its length is `1 << (32 - shift)`. The vector instructions rely on that.
    pub(super) items: HugeTable,
    pub(super) shift: u32,
}

impl GramFilter {
    /// An empty filter with room for this many words.
    pub(crate) fn new(sampling: Sampling, words: usize) -> Self {
        let grams = words * sampling.stride;
        let size = (4 * grams)
            .clamp(64, SMALL_SIZE)
            .max(grams / 2)
            .next_power_of_two();
        Self {
            sampling,
            items: HugeTable::zeros(size),
            shift: u32::BITS - size.trailing_zeros(),
        }
    }

    /// Makes one of the first `stride - 1` grams of `word` pass, wherever in a text the word starts.
    #[inline(always)]
    pub(crate) fn insert(&mut self, word: &[u8]) {
        let Sampling { length, stride } = self.sampling;
        let hash = self.sampling.hash_of_core(word);
        self.items[(hash >> self.shift) as usize] |= two_bits(hash >> 5, word[length - 1]);
        for start in 0..stride - 1 {
            let hash = self.sampling.hash_of_core(&word[start + 1..]);
            self.items[(hash >> self.shift) as usize] |= two_bits(hash, word[start]);
        }
    }

    /// For each of up to [`GRAM_BLOCKS`] blocks, which of its sampled grams pass. This takes no
    /// vector instructions.
    #[inline(always)]
    pub(super) fn hits_one_by_one(&self, window: &GramWindow, hits: &mut [u64]) {
        let (sampling, items) = (self.sampling, &self.items[..]);
        for (block, hits) in hits.iter_mut().enumerate() {
            let (text, mut start) = (&window[block * BLOCK..][..2 * BLOCK], 0);
            *hits = 0;
            while start < BLOCK {
                let hash = sampling.hash_of_core(&text[start + 1..]);
                let missing = !items[(hash >> self.shift) as usize];
                let first = missing & two_bits(hash, text[start]) == 0;
                let second = missing & two_bits(hash >> 5, text[start + sampling.length]) == 0;
                *hits |= (u64::from(first) | u64::from(second) << 1) << start;
                start += sampling.stride;
            }
        }
    }
}

#[inline(always)]
fn two_bits(hash: u32, letter: u8) -> u32 {
    let bit = |hash: u32| (1_u32 << 31).wrapping_shr(hash.wrapping_add(letter.into()));
    bit(hash) | bit(hash >> 5)
}
