//! Block operations in plain Rust, shaped so that a compiler can vectorise them on any processor.

use std::array;
use std::ops::{BitAnd, BitOr, BitXor};

use super::block::{BLOCK, Block};
use super::simd::{Simd, VECTOR, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

#[derive(Clone, Copy)]
pub(crate) struct Numbers([u64; VECTOR / 8]);

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl $name for Numbers {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(array::from_fn(|i| self.0[i].$method(other.0[i])))
            }
        }
    };
}
operator!(BitAnd, bitand);
operator!(BitOr, bitor);
operator!(BitXor, bitxor);

impl Vector for Numbers {
    #[inline(always)]
    fn shifted(self, distance: i32) -> Self {
        Self(self.0.map(|bits| {
            if distance < 0 {
                bits >> -distance
            } else {
                bits << distance
            }
        }))
    }

    #[inline(always)]
    fn bytes(self) -> [u8; VECTOR] {
        let mut bytes = [0; VECTOR];
        bytes.copy_from_slice(self.0.map(u64::to_le_bytes).as_flattened());
        bytes
    }
}

impl Simd for Portable {
    type Vector = Numbers;

    const IS_WIDE: bool = false;

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn vector(self, bytes: &[u8; VECTOR]) -> Numbers {
        Numbers(array::from_fn(|i| {
            u64::from_le_bytes(bytes.as_chunks().0[i])
        }))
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
    fn low_bits<const N: usize>(self, block: &Block) -> [u64; N] {
        array::from_fn(|bit| mask(|i| block[i] >> bit & 1 != 0))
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
