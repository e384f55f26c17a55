//! The test of a [`GramFilter`] in AVX2, for eight pairs of grams at once.
//!
//! A load of 32 bytes holds four letters of each of eight cores that are four letters apart. All
//! cores are hashed before any item is read, which keeps the chains of dependent instructions short.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use super::block::BLOCK;
use super::gram_filter::{FACTORS, GRAM_BLOCKS, GramFilter, GramWindow, MIXER};

/// Where in a block the first pair of each vector starts. A stride of 4 needs only the first two.
const STARTS: [usize; 4] = [0, 32, 2, 34];

/// Computes what [`GramFilter::hits_one_by_one`] does, with this many vectors for each block.
#[target_feature(enable = "avx2")]
pub(super) fn hits<const VECTORS: usize>(
    filter: &GramFilter,
    window: &GramWindow,
    hits: &mut [u64],
) {
    let text_of = |block: usize| {
        window[block * BLOCK..]
            .first_chunk()
            .expect("a block follows")
    };
    let mut hashed = [MaybeUninit::<[[__m256i; VECTORS]; 2]>::uninit(); GRAM_BLOCKS];
    let hashed = &mut hashed[..hits.len()];
    for (block, hashed) in hashed.iter_mut().enumerate() {
        let hashes = hashes_of_cores(filter, text_of(block));
        let mut slots = hashes;
        for slots in &mut slots {
            *slots = _mm256_srlv_epi32(*slots, all(filter.shift));
        }
        hashed.write([hashes, slots]);
    }
    let (items, length) = (&filter.items[..], filter.sampling.length.min(BLOCK / 2));
    for (block, (hits, hashed)) in hits.iter_mut().zip(hashed).enumerate() {
        // SAFETY: the loop above has written each of them.
        let ([hashes, slots], text) = (unsafe { hashed.assume_init_ref() }, text_of(block));
        let mut halves = [_mm256_setzero_si256(); 2];
        for vector in 0..VECTORS {
            // SAFETY: a hash that is shifted by `filter.shift` is an index of `filter.items`.
            let items = unsafe { look_up(items, &slots[vector]) };
            let outer = [
                load(text, STARTS[vector]),
                load(text, STARTS[vector] + length),
            ];
            let passed = test(items, hashes[vector], outer);
            let passed = if vector < 2 {
                passed
            } else {
                _mm256_slli_epi32::<16>(passed)
            };
            halves[vector % 2] = _mm256_or_si256(halves[vector % 2], passed);
        }
        let [low, high] = [
            _mm256_movemask_epi8(halves[0]),
            _mm256_movemask_epi8(halves[1]),
        ];
        *hits = u64::from(low.cast_unsigned()) | u64::from(high.cast_unsigned()) << 32;
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn hashes_of_cores<const VECTORS: usize>(
    filter: &GramFilter,
    text: &[u8; 2 * BLOCK],
) -> [__m256i; VECTORS] {
    let (whole, last_mask) = filter.sampling.parts();
    let mut sums = [all(last_mask); VECTORS];
    for (sum, start) in sums.iter_mut().zip(STARTS) {
        *sum = _mm256_and_si256(*sum, load(text, start + 1 + 4 * whole));
    }
    for (part, &factor) in FACTORS[..whole].iter().enumerate() {
        for (sum, start) in sums.iter_mut().zip(STARTS) {
            let product = _mm256_mullo_epi32(load(text, start + 1 + 4 * part), all(factor));
            *sum = _mm256_add_epi32(*sum, product);
        }
    }
    for sum in &mut sums {
        *sum = _mm256_mullo_epi32(
            _mm256_xor_si256(*sum, _mm256_srli_epi32::<15>(*sum)),
            all(MIXER),
        );
    }
    sums
}

/// The items at eight indices. Eight loads beat the gather instruction, on some processors by far.
///
/// # Safety
///
/// Each lane of `slots` is an index of `items`.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn look_up(items: &[u32], slots: &__m256i) -> __m256i {
    let lanes = std::ptr::from_ref(slots).cast::<u32>();
    // SAFETY: a vector is eight such numbers, and the caller vouches for their values. The reads are
    // volatile so that the compiler does not take the numbers out of a register, which is slower.
    let item = |lane: usize| unsafe {
        all(*items.get_unchecked(lanes.add(lane).read_volatile() as usize))
    };
    let pair = |lane: usize| _mm256_blend_epi32::<0b1010_1010>(item(lane), item(lane + 1));
    let four = |lane: usize| _mm256_blend_epi32::<0b1100_1100>(pair(lane), pair(lane + 2));
    _mm256_blend_epi32::<0b1111_0000>(four(0), four(4))
}

/// The top bits of each lane's first two bytes say whether the grams that start there pass. `outer`
/// has the letters before and after the cores.
#[inline]
#[target_feature(enable = "avx2")]
fn test(items: __m256i, hashes: __m256i, [before, after]: [__m256i; 2]) -> __m256i {
    let bit = |hashes, letters| {
        _mm256_sllv_epi32(
            items,
            _mm256_and_si256(_mm256_add_epi32(hashes, letters), all(31)),
        )
    };
    let (middle, high) = (
        _mm256_srli_epi32::<5>(hashes),
        _mm256_srli_epi32::<10>(hashes),
    );
    let first = _mm256_and_si256(bit(hashes, before), bit(middle, before));
    let second = _mm256_and_si256(bit(middle, after), bit(high, after));
    let second = _mm256_and_si256(_mm256_srli_epi32::<16>(second), all(0x8000));
    _mm256_or_si256(_mm256_srli_epi32::<24>(first), second)
}

#[inline]
#[target_feature(enable = "avx2")]
fn load(text: &[u8; 2 * BLOCK], start: usize) -> __m256i {
    // SAFETY: the slice has the 32 bytes that are loaded, and they need no alignment.
    unsafe { _mm256_loadu_si256(text[start..][..32].as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn all(value: u32) -> __m256i {
    _mm256_set1_epi32(value.cast_signed())
}
