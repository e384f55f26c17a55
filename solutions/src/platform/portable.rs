//! Block operations in plain Rust, shaped so that a compiler can vectorise them on any processor.

use super::simd::{BLOCK, Block, NibbleTable, PLACES, Simd};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Simd for Portable {
    const SHUFFLES: bool = false;

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn equal(self, left: &Block, right: &Block) -> u64 {
        mask(|i| left[i] == right[i])
    }

    #[inline(always)]
    fn all_hold<const N: usize>(self, blocks: [&Block; N], letters: [u8; N]) -> u64 {
        mask(|i| (0..N).fold(true, |all, k| all & (blocks[k][i] == letters[k])))
    }

    #[inline(always)]
    fn spaces(self, block: &Block) -> u64 {
        mask(|i| (block[i] == b' ') | (block[i].wrapping_sub(b'\t') < 5) & (block[i] != 0x0b))
    }

    #[inline(always)]
    fn low_bits(self, block: &Block) -> [u64; 2] {
        [mask(|i| block[i] & 1 != 0), mask(|i| block[i] & 2 != 0)]
    }

    #[inline(always)]
    fn nibble_hits(
        self,
        tables: &[NibbleTable],
        window: &[u8; BLOCK + PLACES],
        classes: [u8; 3],
    ) -> [u64; 3] {
        let mut shared = [u8::MAX; BLOCK];
        for (place, table) in tables.iter().enumerate() {
            shared
                .iter_mut()
                .zip(&window[place..])
                .for_each(|(set, &byte)| *set &= table.get(byte));
        }
        classes.map(|class| mask(|i| shared[i] & class != 0))
    }
}

#[inline(always)]
fn mask(test: impl Fn(usize) -> bool) -> u64 {
    /// Multiplying by this gathers the low bits of eight bytes in the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut answers = [0; BLOCK];
    for (i, answer) in answers.iter_mut().enumerate() {
        *answer = u8::from(test(i));
    }
    let mut bits = [0; 8];
    for (byte, &eight) in bits.iter_mut().zip(answers.as_chunks().0) {
        *byte = (u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56) as u8;
    }
    u64::from_le_bytes(bits)
}
