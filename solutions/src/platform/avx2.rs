//! Block operations in AVX2, two vectors to a block.

use std::arch::x86_64::*;
use std::ops::{BitAnd, BitOr, BitXor};

use super::avx2_grams;
use super::block::{BLOCK, Block};
use super::gram_filter::{GramFilter, GramWindow, WIDEST_VECTOR_STRIDE};
use super::simd::{Simd, VECTOR, Vector};

/// Proof that the processor has AVX2: only [`Avx2::detect`] makes a value of this type.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    /// The first 64 of `bytes`.
    #[inline(always)]
    fn load(self, bytes: &[u8]) -> [__m256i; 2] {
        let start = bytes[..BLOCK].as_ptr().cast::<__m256i>();
        // SAFETY: `self` proves AVX2. The slice has 64 bytes, and the loads need no alignment.
        unsafe { [_mm256_loadu_si256(start), _mm256_loadu_si256(start.add(1))] }
    }

    /// `table[i]` in place of each byte with low bits `i`, or 0 if the byte's top bit is set.
    #[inline(always)]
    fn look_up(self, table: &[u8; 16], indices: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2. The table has the 16 bytes loaded, which need no alignment.
        unsafe {
            _mm256_shuffle_epi8(
                _mm256_broadcastsi128_si256(_mm_loadu_si128(table.as_ptr().cast())),
                indices,
            )
        }
    }

    #[inline(always)]
    fn top_bits(self, low: __m256i, high: __m256i) -> u64 {
        // SAFETY: `self` proves AVX2.
        let (low, high) = unsafe { (_mm256_movemask_epi8(low), _mm256_movemask_epi8(high)) };
        u64::from(low.cast_unsigned()) | u64::from(high.cast_unsigned()) << 32
    }
}

/// Only an [`Avx2`] makes one, so it is a proof too.
#[derive(Clone, Copy)]
pub(super) struct Register(__m256i);

macro_rules! operator {
    ($name:ident, $method:ident, $instruction:ident) => {
        impl $name for Register {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: `self` proves AVX2.
                Self(unsafe { $instruction(self.0, other.0) })
            }
        }
    };
}
operator!(BitAnd, bitand, _mm256_and_si256);
operator!(BitOr, bitor, _mm256_or_si256);
operator!(BitXor, bitxor, _mm256_xor_si256);

impl Vector for Register {
    #[inline(always)]
    fn shifted(self, distance: i32) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe {
            match distance {
                0.. => _mm256_sll_epi64(self.0, _mm_cvtsi32_si128(distance)),
                _ => _mm256_srl_epi64(self.0, _mm_cvtsi32_si128(-distance)),
            }
        })
    }

    #[inline(always)]
    fn bytes(self) -> [u8; VECTOR] {
        // SAFETY: both types are any 32 bytes.
        unsafe { std::mem::transmute(self.0) }
    }
}

impl Simd for Avx2 {
    type Vector = Register;

    const IS_WIDE: bool = true;

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves that `detect` found all four features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn vector(self, bytes: &[u8; VECTOR]) -> Register {
        // SAFETY: `self` proves AVX2. The array has the 32 bytes loaded, which need no alignment.
        Register(unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) })
    }

    #[inline(always)]
    fn equal(self, left: &Block, right: &Block) -> u64 {
        let ([a, b], [c, d]) = (self.load(left), self.load(right));
        // SAFETY: `self` proves AVX2.
        unsafe { self.top_bits(_mm256_cmpeq_epi8(a, c), _mm256_cmpeq_epi8(b, d)) }
    }

    #[inline(always)]
    fn all_hold<const N: usize>(self, blocks: [&Block; N], letters: [u8; N]) -> u64 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let mut all = [_mm256_set1_epi8(-1); 2];
            for k in 0..N {
                let (halves, letter) = (
                    self.load(blocks[k]),
                    _mm256_set1_epi8(letters[k].cast_signed()),
                );
                for half in 0..2 {
                    all[half] =
                        _mm256_and_si256(all[half], _mm256_cmpeq_epi8(halves[half], letter));
                }
            }
            self.top_bits(all[0], all[1])
        }
    }

    #[inline(always)]
    fn spaces(self, block: &Block) -> u64 {
        // The five white-space bytes have different low nibbles, so one table look-up finds them.
        const SPACES: &[u8; 16] = b" \0\0\0\0\0\0\0\0\t\n\0\x0c\r\0\0";
        let [low, high] = self.load(block);
        let (low_space, high_space) = (self.look_up(SPACES, low), self.look_up(SPACES, high));
        // SAFETY: `self` proves AVX2.
        unsafe {
            self.top_bits(
                _mm256_cmpeq_epi8(low, low_space),
                _mm256_cmpeq_epi8(high, high_space),
            )
        }
    }

    #[inline(always)]
    fn low_bits<const N: usize>(self, block: &Block) -> [u64; N] {
        let ([low, high], mut masks) = (self.load(block), [0; N]);
        for (bit, mask) in masks.iter_mut().enumerate() {
            // SAFETY: `self` proves AVX2.
            *mask = unsafe {
                let to_top = _mm_cvtsi32_si128(7 - bit as i32);
                self.top_bits(
                    _mm256_sll_epi16(low, to_top),
                    _mm256_sll_epi16(high, to_top),
                )
            };
        }
        masks
    }

    #[inline(always)]
    fn gram_hits(self, filter: &GramFilter, window: &GramWindow, hits: &mut [u64]) {
        match filter.sampling.stride {
            // SAFETY: `self` proves AVX2.
            2 => unsafe { avx2_grams::hits::<4>(filter, window, hits) },
            // SAFETY: as above.
            WIDEST_VECTOR_STRIDE => unsafe { avx2_grams::hits::<2>(filter, window, hits) },
            _ => filter.hits_one_by_one(window, hits),
        }
    }
}
